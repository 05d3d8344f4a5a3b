"""A study's tables as people read them."""

import math
from collections.abc import Callable, Iterator, Mapping

from ..models import INDIVIDUAL
from ..report import words
from ..report.sections import Line, Listing

UNSOLVED = "beyond the solver"


def _value(column: str, text: str) -> str:
    if column == "model" or not text or math.isinf(float(text)):
        return text.upper().replace("INF", "∞")
    return f"{float(f'{float(text):.4g}'):,.10g}"


def setting(values: Mapping[str, str]) -> str:
    return ", ".join(
        _value(c, text) if c == "model" else f"{c.removesuffix('_base')} = {_value(c, text)}"
        for c, text in values.items()
    )


def _is_general(line: Line) -> bool:
    """Whether its model is more than one of the paper's two."""
    return line["model"] == "population" or any(float(line.get(c) or 0) for c in INDIVIDUAL)


class Results:
    """One study's lines of each table."""

    def __init__(self, tables: Mapping[str, list[Line]]) -> None:
        self.tables, cells = tables, tables["extinction_times"]
        columns = ["model"] * (cells[0]["compare"] != "none")  # else the parameters decide it
        columns += [c for c in cells[0] if c.endswith("_base") or c.startswith(("lambda_", "f_"))]
        columns += [c for c in INDIVIDUAL if c in cells[0]] + ["x0", "threshold"]
        columns += ["alpha"] * (len({cell["alpha"] for cell in cells} - {"inf"}) > 1)
        self.swept = [c for c in columns if len({cell[c] for cell in cells}) > 1]
        self.fixed = {c: cells[0][c] for c in columns if c not in self.swept and cells[0][c]}
        self.unit = "year" if tables["red_list"] else "time unit"
        self.horizons = list(dict.fromkeys(line["horizon"] for line in tables["extinction_risk"]))

    def by(self, table: str, horizon: str) -> list[Line]:
        return [line for line in self.tables[table] if line["horizon"] == horizon]

    def place(self, line: Line) -> dict[str, str]:
        return {column: line[column] for column in self.swept if column in line}

    def at(self, line: Line) -> str:
        return f" ({setting(self.place(line))})" if self.place(line) else ""

    def within(self, horizon: str) -> str:
        plural = "" if float(horizon) == 1 else "s"
        return f"within {float(horizon):,g} {self.unit}{plural}"

    def target(self, line: Line) -> str:
        if line.get("criterion") == "mean_time":
            return f"a mean time of {float(line['target']):,g}"
        return f"a risk of at most {100 * float(line['target']):g}% {self.within(line['horizon'])}"

    def viable(self, line: Line) -> str:
        if not line["K_exact"]:
            return f"K is {UNSOLVED}"
        K, limit, x0 = float(line["K_exact"]), float(line["limit_exact"]), line["x0_min"]
        for_time = line["criterion"] == "mean_time"
        return words.viable_K(K, line["status_exact"], limit, float(x0) if x0 else None, for_time)

    def harvest(self, line: Line) -> str:
        if not line["harvest_max"]:
            return f"the harvest is {UNSOLVED}"
        amount, risk = float(line["harvest_max"]), float(line["risk_unharvested"])
        sustainable = float(line["harvest_sustainable"])
        return words.maximum_harvest(amount, line["status_exact"], risk, sustainable, self.unit)

    def listing(self, title: str, table: str, note: str, **cells: Callable[[Line], str]) -> Listing:
        found = self.tables[table]
        keys = list(self.place(found[0])) if found else []
        header = [c.removesuffix("_base") for c in keys] + [c.replace("_", " ") for c in cells]
        rows = [
            [_value(c, line[c]) for c in keys]
            + [
                cell(line) if line["horizon"] or "K_min" in line else UNSOLVED
                for cell in cells.values()
            ]
            for line in found
        ]
        return Listing(title, header, rows, note, table)


def listings(study: Results) -> Iterator[Listing]:
    def shown(column: str, form: Callable[[float], str] = words.percent) -> Callable[[Line], str]:
        return lambda line: form(float(line[column])) if line[column] else UNSOLVED

    def simulated(line: Line) -> str:
        middle, low, high = (100 * float(line[c]) for c in ("risk", "risk_low", "risk_high"))
        return f"{middle:.3g}% ({low:.3g} to {high:.3g})"

    yield study.listing(
        "Risk of extinction",
        "extinction_risk",
        "Risks and medians are solved for. The simulation checks them, with a 95% interval.",
        Within=shown("horizon", words.size),
        Risk=shown("risk_exact"),
        Simulated=simulated,
        Median_time=shown("median_exact", words.size),
    )
    yield study.listing(
        "The smallest viable K",
        "minimum_viable_K",
        "No K will do where a population of x0 runs too much risk before it has time to grow.",
        For=study.target,
        Answer=study.viable,
    )
    if study.tables["maximum_harvest"]:
        yield study.listing(
            "The largest safe harvest",
            "maximum_harvest",
            "The same number is taken, or released, whatever the population's size.",
            For=study.target,
            Answer=study.harvest,
        )
    if any(map(_is_general, study.tables["threats"])):
        yield study.listing(
            "With one threat fewer",
            "threats",
            words.THREATS_CAVEAT,
            Without=lambda line: line["threat"],
            Within=shown("horizon", words.size),
            Risk_now=shown("risk_exact"),
            Risk_then=shown("risk_without"),
        )
    yield study.listing(
        "Red List criterion E",
        "red_list",
        "",
        Category=lambda line: line["category"],
        Needs=lambda line: f"{float(line['risk_limit']):.0%} {study.within(line['horizon'])}",
        Risk=shown("risk_exact"),
        Met=lambda line: "yes" if line["met"] == "True" else "no",
    )
