"""A study's tables as people read them."""

from collections.abc import Callable, Iterator, Mapping

from ..models import INDIVIDUAL
from ..report import words
from ..report.sections import Line, Listing

UNSOLVED = "beyond the solver"

Column = Callable[[Line], str]
"""What one column of a listing shows of a table's line."""


def _value(column: str, text: str) -> str:
    if column == "model" or not text:
        return text.upper()
    return words.setting(float(text))


def setting(values: Mapping[str, str]) -> str:
    """Such as "LRC, K = 1,000"."""
    return ", ".join(
        _value(column, text)
        if column == "model"
        else f"{column.removesuffix('_base')} = {_value(column, text)}"
        for column, text in values.items()
    )


def _is_general(line: Line) -> bool:
    """Whether its model is more than one of the paper's two."""
    return line["model"] == "population" or any(float(line.get(c) or 0) for c in INDIVIDUAL)


def _grid_columns(cells: list[Line]) -> list[str]:
    """Those that place a cell in its study's grid."""
    first = cells[0]
    columns = [] if first["compare"] == "none" else ["model"]  # else the parameters decide it
    columns += [c for c in first if c.endswith("_base") or c.startswith(("lambda_", "f_"))]
    columns += [c for c in INDIVIDUAL if c in first] + ["x0", "threshold"]
    if len({cell["alpha"] for cell in cells} - {"inf"}) > 1:
        columns.append("alpha")
    return columns


class Results:
    """One study's lines of each table, and the phrases that describe a line."""

    def __init__(self, tables: Mapping[str, list[Line]]) -> None:
        self.tables, cells = tables, tables["extinction_times"]
        columns = _grid_columns(cells)
        self.swept = [c for c in columns if len({cell[c] for cell in cells}) > 1]
        self.fixed = {c: cells[0][c] for c in columns if c not in self.swept and cells[0][c]}
        self.unit = "year" if tables["red_list"] else "time unit"
        self.horizons = list(dict.fromkeys(line["horizon"] for line in tables["extinction_risk"]))

    def by(self, table: str, horizon: str) -> list[Line]:
        """A table's lines for one horizon."""
        return [line for line in self.tables[table] if line["horizon"] == horizon]

    def place(self, line: Line) -> dict[str, str]:
        """A line's values of the parameters that are swept."""
        return {column: line[column] for column in self.swept if column in line}

    def at(self, line: Line) -> str:
        """Its place in brackets, if the study has more than one."""
        return f" ({setting(self.place(line))})" if self.place(line) else ""

    def within(self, horizon: str) -> str:
        plural = "" if float(horizon) == 1 else "s"
        return f"within {words.as_given(float(horizon))} {self.unit}{plural}"

    def target(self, line: Line) -> str:
        target = float(line["target"])
        if line.get("criterion") == "mean_time":
            return f"a mean time of {words.as_given(target)}"
        return f"a risk of at most {words.percent_as_given(target)} {self.within(line['horizon'])}"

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

    def listing(self, title: str, table: str, note: str, shown: Mapping[str, Column]) -> Listing:
        """A row for each of the table's lines: its place, and then the columns shown."""
        found = self.tables[table]
        swept = list(self.place(found[0])) if found else []
        rows = []
        for line in found:
            # A scenario that the solver refused has one line, with no horizon.
            is_solved = line["horizon"] or line.get("criterion") == "mean_time"
            answers = [show(line) if is_solved else UNSOLVED for show in shown.values()]
            rows.append([*(_value(column, line[column]) for column in swept), *answers])
        header = [*(column.removesuffix("_base") for column in swept), *shown]
        return Listing(title, header, rows, note, table)


def _shown(column: str, form: Callable[[float], str] = words.percent) -> Column:
    return lambda line: form(float(line[column])) if line[column] else UNSOLVED


def _simulated_risk(line: Line) -> str:
    return words.percent_between(*(float(line[c]) for c in ("risk", "risk_low", "risk_high")))


def listings(study: Results) -> Iterator[Listing]:
    def needs(line: Line) -> str:
        limit = words.percent_as_given(float(line["risk_limit"]))
        return f"{limit} {study.within(line['horizon'])}"

    yield study.listing(
        "Risk of extinction",
        "extinction_risk",
        "Risks and medians are solved for. The simulation checks them, with a 95% interval.",
        {
            "Within": _shown("horizon", words.size),
            "Risk": _shown("risk_exact"),
            "Simulated": _simulated_risk,
            "Median time": _shown("median_exact", words.size),
        },
    )
    yield study.listing(
        "The smallest viable K",
        "minimum_viable_K",
        "No K will do where a population of x0 runs too much risk before it has time to grow.",
        {"For": study.target, "Answer": study.viable},
    )
    if study.tables["maximum_harvest"]:
        yield study.listing(
            "The largest safe harvest",
            "maximum_harvest",
            "The same number is taken, or released, whatever the population's size.",
            {"For": study.target, "Answer": study.harvest},
        )
    if any(map(_is_general, study.tables["threats"])):
        yield study.listing(
            "With one threat fewer",
            "threats",
            words.THREATS_CAVEAT,
            {
                "Without": lambda line: line["threat"],
                "Within": _shown("horizon", words.size),
                "Risk now": _shown("risk_exact"),
                "Risk then": _shown("risk_without"),
            },
        )
    yield study.listing(
        "Red List criterion E",
        "red_list",
        "",
        {
            "Category": lambda line: line["category"],
            "Needs": needs,
            "Risk": _shown("risk_exact"),
            "Met": lambda line: "yes" if line["met"] == "True" else "no",
        },
    )
