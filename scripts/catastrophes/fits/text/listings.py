"""A fit's tables as the page shows them."""

from collections.abc import Callable, Iterator, Mapping

from ...report import words
from ...report.sections import Listing
from ..clock import Clock, signed_percent
from ..findings import Findings, Row
from . import phrases as say

SUPPORTED = 0.1  # the probability from which a model's parameters are in sight
Columns = Mapping[str, Callable[[Row], str]]


def populations(series: Mapping[str, Findings]) -> dict[str, Findings]:
    """Replicates go by their own names."""
    return {
        replicate or name: part
        for name, own in series.items()
        for replicate, part in own.by("replicate").items()
    }


def _listing(
    title: str, table: str, rows: list[Row], columns: Columns, note: str = "", folded: bool = False
) -> Listing:
    """It names the series if there are several, and leaves out a column that is all blank."""
    names = [row.get("replicate") or row["series"] for row in rows]
    cells = {"Series": names} if len(set(names)) > 1 else {}
    for heading, show in columns.items():
        if any(column := [show(row) for row in rows]):
            cells[heading] = column
    if remarks := [*dict.fromkeys(filter(None, cells.get("Note", ())))]:  # too wide for a cell
        marks = {remark: f"({n})" for n, remark in enumerate(remarks, 1)}
        cells["Note"] = [marks.get(remark, "") for remark in cells["Note"]]
        note = " ".join([note, *(f"{mark} {remark}" for remark, mark in marks.items())])
    lines = list(zip(*cells.values(), strict=True))
    return Listing(title, list(cells), lines, note, f"fit_{table}", folded)


def of_numbers(series: Mapping[str, Findings], clock: Clock) -> Iterator[Listing]:
    def every(table: str) -> list[Row]:
        return [row for own in series.values() for row in getattr(own, table)]

    def last(row: Row) -> str:
        if "last_count" not in row:
            return ""
        return f"{say.count(row['last_count'])} ({clock.timescale.show(row['last_time'])})"

    def threshold(row: Row) -> str:
        reached = ", reached" if say.is_there_already(row) else ""
        return say.count(row["threshold"]) + reached

    start: Columns = {"Last count": last, "Threshold": threshold}
    within: Columns = {"Within": lambda row: clock.duration(row["horizon"])}
    columns = {**within, "Risk (95% interval)": say.risk, **start, **OTHER_RISKS}
    yield _listing("Risk of falling to the threshold", "risk", every("risk"), columns)
    ranked = sorted(
        every("what_if"),
        key=lambda r: (r["series"], r["replicate"], r["threshold"], r["horizon"], -r["gain"]),
    )
    note = "A gain is the fall in the risk, in percentage points."
    yield _listing("What if", "what_if", ranked, {**within, **WHAT_IF, **start, **NOTE}, note)
    note = "Under each category is the probability of a fall of at least that much."
    columns = {**DECLINE, "Last count": last, **NOTE}
    yield _listing("Red List criterion A", "decline", every("decline"), columns, note)
    note = "The probability is that of being the gravest category whose limit is reached."
    yield _listing(
        "Red List criterion E", "red_list", every("red_list"), {**RED_LIST, **start}, note
    )
    yield from _of_models(series, clock)


def _of_models(series: Mapping[str, Findings], clock: Clock) -> Iterator[Listing]:
    models: list[Row] = []
    supported: list[Row] = []
    others: list[Row] = []
    for own in series.values():
        ranked = sorted(own.models, key=lambda row: -row["probability"])
        models += ranked
        for model in ranked:
            rows = [row for row in own.parameters if row["model"] == model["model"]]
            (supported if model["probability"] >= SUPPORTED else others).extend(rows)
    yield _listing("Models", "models", models, MODELS, folded=True)
    note = f"Rates are per {clock.timescale.unit or 'time unit'}."
    yield _listing(
        "Parameters of the likely models", "parameters", supported, PARAMETERS, note, True
    )
    title = f"Parameters of models with a probability below {SUPPORTED}"
    yield _listing(title, "parameters", others, PARAMETERS, note, folded=True)


def _going_on(row: Row) -> str:
    return say.percent(row["risk_if_trend_goes_on"]) if "risk_if_trend_goes_on" in row else ""


def _range(row: Row, column: str, show: Callable[[float], str]) -> str:
    return f"{show(row[column])} ({show(row[f'{column}_low'])} to {show(row[f'{column}_high'])})"


NOTE: Columns = {"Note": lambda row: str(row["note"])}
OTHER_RISKS: Columns = {
    "If the trend goes on": _going_on,
    "Ignoring catastrophes": lambda row: say.percent(row["risk_without_catastrophes"]),
}
WHAT_IF: Columns = {
    "Action": lambda row: str(row["action"]),
    "Risk": say.risk,
    "Gain": lambda row: _range(row, "gain", say.points),
}
DECLINE: Columns = {
    "Period": lambda row: f"{row['period']} {words.size(row['years'])} years",
    "Change": lambda row: _range(row, "change", signed_percent),
    "30%, Vulnerable": lambda row: say.probability(row["p30"]),
    "50%, Endangered": lambda row: say.probability(row["p50"]),
    "80%, Critically Endangered": lambda row: say.probability(row["p80"]),
}
RED_LIST: Columns = {
    "Category": lambda row: str(row["category"]),
    "Probability": lambda row: say.probability(row["probability"]),
    "Needs": lambda row: f"{row['risk_limit']:.0%} in {words.size(row['horizon'])} years",
    "Risk": say.risk,
}
MODELS: Columns = {
    "Model": lambda row: str(row["model"]),
    "Probability": lambda row: say.probability(row["probability"]),
}
PARAMETERS: Columns = {
    "Model": lambda row: str(row["model"]),
    "Parameter": lambda row: f"{row['parameter']}: {say.PARAMETERS[row['parameter']]}",
    "Median (95% interval)": say.estimate,
    "Only echoes its prior": lambda row: "yes" if row["echoes_prior"] else "",
}
