"""The tables of a study's part of the summary page."""

import math
from collections.abc import Iterator, Sequence

from ..report import words
from ..report.sections import Listing
from .results import Results, Row, alpha_of, reading, stage

UNFOUND = {
    "incomplete": "some values of the grid have no number, and one of those may be the best",
    "tau_too_long": "no best is named, as at some values τ is infinite or too long to simulate",
    "no_value": "no best is named, as no value of the grid has a number",
}
MOST_SPELT = 6
"""A longer grid is given by its ends."""


def _with_error(value: float, se: float) -> str:
    """The error to two digits, and the value to the same place."""
    if not (se > 1e-6 * abs(value) and 1e-3 <= se < 1e8):
        return words.size(value) + (f" ± {words.size(float(f'{se:.2g}'))}" if se > 0 else "")
    places = 1 - math.floor(math.log10(float(f"{se:.2g}")))
    return " ± ".join(f"{round(number, places):,.{max(places, 0)}f}" for number in (value, se))


def _lacking(row: Row) -> str:
    return f"no number ({row['status']})"


def tau_text(row: Row) -> str:
    value, se = reading(row, "tau")
    if math.isinf(value) and math.isfinite(row["log10_tau_exact"]):
        return words.power_of_ten(row["log10_tau_exact"] * math.log(10))
    return _lacking(row) if math.isnan(value) else _with_error(value, se)


def average_text(row: Row) -> str:
    value, se = reading(row, "average")
    cut = (
        f" up to time {words.as_given(row['horizon'])}"
        if math.isnan(row["average_exact"]) and row["horizon"] > 0
        else ""
    )
    return _lacking(row) if math.isnan(value) else _with_error(value, se) + cut


def risk_text(row: Row) -> str:
    if not math.isnan(row["risk_exact"]):
        return words.percent(row["risk_exact"])
    if math.isnan(row["risk"]):
        return _lacking(row)
    if not row["risk"]:  # no trial died, which is no proof that none can
        return f"at most {words.percent(row['risk_high'])}"
    return words.percent_between(row["risk"], row["risk_low"], row["risk_high"])


def value_text(row: Row) -> str:
    """Of an optimum."""
    cut = f" up to time {words.as_given(row['horizon'])}" if row["horizon"] > 0 else ""
    return _with_error(row["value"], row["value_se"]) + cut


def ties(row: Row) -> str:
    low, high = words.size(row["best_low"]), words.size(row["best_high"])
    if low == high:
        return "clearly the best of the values tried"
    return f"{low} to {high} cannot be told from it"


def listings(results: Results) -> Iterator[Listing]:
    yield _model(results)
    if results.optimise:
        yield _optima(results, results.optimise["parameter"], results.optimise["maximise"])
    yield _cells(results)
    if "exponents" in results.tables:
        yield _exponents(results)


def _grid(values: Sequence[float]) -> str:
    if len(values) > MOST_SPELT:
        return (
            f"{len(values)} values from {words.setting(values[0])} to {words.setting(values[-1])}"
        )
    return " or ".join(map(words.setting, values))


def _model(results: Results) -> Listing:
    design = results.design
    rows = [[f"d{name}/dt", f"`{text}`"] for name, text in design.equations.items()]
    rows += [[f"average {name}", f"`{text}`"] for name, text in design.averages.items()]
    grids = {column: _grid(values) for column, values in design.grids.items()}
    named = [f"{name} = {grids.pop(column)}" for name, column in design.parameters.items()]
    rows += [["parameters", "; ".join(named)]] if named else []
    rows += [["chance and start", "; ".join(f"{key} = {text}" for key, text in grids.items())]]
    note = "Catastrophes come at rate lambda and leave a fraction f. " * bool(design.kinds)
    note += "The strength of the noise is sigma. " * bool(design.sigma)
    return Listing(
        "The model", ["Part", "As typed"], rows, note + "The size at time 0 is x0.", prose=True
    )


def _place(results: Results, row: Row) -> dict[str, str]:
    """The first cells of a row, by their headings."""
    way = {"Model": stage(alpha_of(row))} if len(results.design.alphas) > 1 else {}
    return way | {f"{c} ": words.setting(value) for c, value in results.setting(row).items()}


def _listing(
    results: Results, title: str, table: str, rows: Sequence[dict[str, str]], note: str = ""
) -> Listing:
    source = f"{results.design.study}/{table}"
    return Listing(title, list(rows[0]), [list(row.values()) for row in rows], note, source)


def _cells(results: Results) -> Listing:
    design, times = results.design, results.tables["extinction_times"]
    rows = [_place(results, row) | {"τ": tau_text(row)} for row in times]
    for horizon in dict.fromkeys([design.horizons[0], design.horizons[-1]]):
        for row, risk in zip(rows, results.rows("extinction_risk", horizon=horizon), strict=True):
            row[f"Risk by {words.as_given(horizon)}"] = risk_text(risk)
    for name in design.averages:
        for row, average in zip(rows, results.rows("averages", name=name), strict=True):
            row[f"Average {name}"] = average_text(average)
    for name in design.racing:
        for row, time in zip(rows, times, strict=True):
            row[f"{name} first"] = words.share(time[f"first_{name}"]) if time["trials"] else ""
    note = "One catastrophe may take several at once, so the shares can add up to more than 100%."
    return _listing(results, "Every cell", "extinction_times", rows, note * bool(design.racing))


def _optima(results: Results, parameter: str, goal: str) -> Listing:
    def number(value: float) -> str:
        return "" if math.isnan(value) else words.size(value)

    rows = []
    for row in results.tables["optima"]:
        is_found = not math.isnan(row["best"])
        is_range = row["best_low"] < row["best_high"]
        flags = {"at the grid's edge": row["at_edge"], "dies early": row["dies_early"]}
        notes = [flag for flag, value in flags.items() if value == "True"]
        rows.append(
            _place(results, row)
            | {
                f"Best {parameter}": number(row["best"]),
                "As good": f"{number(row['best_low'])} to {number(row['best_high'])}" * is_range,
                f"Highest {goal}": value_text(row) if is_found else "",
                "τ there": number(row["tau"]),
            }
            | {
                f"Average {name}": number(row[f"average_{name}"])
                for name in results.design.averages
                if name != goal.strip()
            }
            | {"Note": ", ".join(notes + [row["status"]] * (row["status"] != "found"))}
        )
    return _listing(results, "The optimum", "optima", rows)


def _exponents(results: Results) -> Listing:
    def nu(row: Row) -> str:
        if not math.isnan(row["nu_exact_fit"]):
            return f"{row['nu_exact_fit']:.3f}"
        return _lacking(row) if math.isnan(row["nu"]) else f"{row['nu']:.3f} ± {row['nu_se']:.3f}"

    found = results.tables["exponents"]
    rows = [_place(results, row) | {"ν": nu(row)} for row in found]
    span = f"{words.setting(found[0]['K_from'])} to {words.setting(found[0]['K_to'])}"
    return _listing(
        results, "How τ grows with K", "exponents", rows, f"τ ~ K^ν, fitted from K = {span}."
    )
