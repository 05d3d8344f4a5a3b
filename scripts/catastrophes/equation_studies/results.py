"""A study's tables, read back for its figure and for the summary."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..dag import plans
from ..report import words
from ..report.tables import read_rows
from .design import Design

Row = Mapping[str, Any]
Setting = Mapping[str, float]


class Reading(NamedTuple):
    """The number to quote: exact, with no error, if there is one. NaN if there is none."""

    value: float
    se: float


def reading(row: Row, quantity: str) -> Reading:
    """Of tau, risk or average."""
    if not math.isnan(exact := row[f"{quantity}_exact"]):
        return Reading(exact, 0)
    return Reading(row[quantity], row.get(f"{quantity}_se", math.nan))


def alpha_of(row: Row) -> float | None:
    return None if math.isnan(row["alpha"]) else row["alpha"]


def stage(alpha: float | None) -> str:
    """A place on the way to the limit, in words."""
    if alpha is None:
        return "as given"
    return "in the limit" if math.isinf(alpha) else f"at α = {words.setting(alpha)}"


def spelt(setting: Setting) -> str:
    return ", ".join(
        f"{column.removeprefix('parameters.')} = {words.setting(value)}"
        for column, value in setting.items()
    )


@dataclass(frozen=True)
class Results:
    design: Design
    tables: Mapping[str, Sequence[Row]]
    optimise: Mapping[str, str] | None  # as in the config

    @classmethod
    def read(cls, grid: str, paths: Mapping[str, str], optimise: Any) -> "Results":
        """A table that the study does not have is left out, or given as []."""
        tables = {name: read_rows(path) for name, path in paths.items() if path}
        return cls(plans.read(grid).design, tables, optimise)

    def rows(self, table: str, where: Mapping[str, Any] | None = None, **more: Any) -> list[Row]:
        """Those with these values, of the columns that the table has. `alpha` may be None."""
        wanted = {**(where or {}), **more}
        return [
            row
            for row in self.tables.get(table, ())
            if all(
                (alpha_of(row) if column == "alpha" else row.get(column, value)) == value
                for column, value in wanted.items()
            )
        ]

    def setting(self, row: Row) -> dict[str, float]:
        """What tells this row from others at the same α."""
        return {column: row[column] for column in self.design.swept if column in row}

    @property
    def searched(self) -> str | None:
        """The column of the parameter that is optimised."""
        return self.design.parameters[self.optimise["parameter"]] if self.optimise else None
