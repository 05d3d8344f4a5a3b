"""The tables of fits, read back and sorted by series, for the page to put into words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ..report.sections import Line, lines

Row = Mapping[str, Any]
"""Numbers are floats, and a blank one is absent."""

TEXT = {
    *("fit", "series", "replicate", "model", "parameter", "status"),
    *("action", "note", "category", "period"),
}
SATURATED = 0.9  # a risk at which most actions look alike


@dataclass(frozen=True)
class Findings:
    """One series' rows of each table."""

    models: list[Row] = field(default_factory=list)
    parameters: list[Row] = field(default_factory=list)
    history: list[Row] = field(default_factory=list)
    risk: list[Row] = field(default_factory=list)
    what_if: list[Row] = field(default_factory=list)
    red_list: list[Row] = field(default_factory=list)
    decline: list[Row] = field(default_factory=list)

    @property
    def usable(self) -> bool:
        return bool(self.history)

    @property
    def flags(self) -> list[str]:
        status = self.models[0]["status"]
        if not self.usable:
            return [status]
        return [] if status == "ok" else status.split("; ")

    def probability(self, kind: str) -> float:
        """Of the models whose name holds `kind`."""
        return float(sum(row["probability"] for row in self.models if kind in row["model"]))

    def estimates(self, kind: str) -> dict[str, Row]:
        """By parameter, under the likeliest of those models."""
        models = [row for row in self.models if kind in row["model"]]
        best = max(models, key=lambda row: row["probability"])["model"]
        return {row["parameter"]: row for row in self.parameters if row["model"] == best}

    def by(self, column: str) -> dict[Any, "Findings"]:
        """Split by replicate or threshold. A table without that column goes whole to each part."""
        values = dict.fromkeys(row[column] for row in self.risk)
        return {
            value: replace(
                self,
                **{
                    table: [row for row in rows if row.get(column, value) == value]
                    for table, rows in vars(self).items()
                },
            )
            for value in values
        }

    @property
    def lowest(self) -> "Findings":
        """At the lowest threshold."""
        return next(iter(self.by("threshold").values()))

    @property
    def ranked_actions(self) -> list[Row]:
        """Best first, at the longest horizon by which extinction is not yet all but sure."""
        open_ = [row["horizon"] for row in self.what_if if row["risk_without_action"] < SATURATED]
        horizon = max(open_, default=self.risk[0]["horizon"])
        rows = [row for row in self.what_if if row["horizon"] == horizon]
        return sorted(rows, key=lambda row: -row["gain"])


TABLES = tuple(table.name for table in fields(Findings))


def _parsed(line: Line) -> Row:
    row: dict[str, Any] = {}
    for column, text in line.items():
        if column in TEXT:
            row[column] = text
        elif text:
            row[column] = text == "True" if text in ("True", "False") else float(text)
    return row


def read(paths: Mapping[str, str], fits: Sequence[str]) -> dict[str, dict[str, Findings]]:
    """By fit and series."""
    found: dict[str, dict[str, Findings]] = {fit: {} for fit in fits}
    for table in TABLES if fits else ():
        for row in map(_parsed, lines(paths, f"fit_{table}")):
            getattr(found[row["fit"]].setdefault(row["series"], Findings()), table).append(row)
    return found
