"""A table below its header, and what the first rows show about each column."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..formats.source import Source
from ..values.cells import MISSING, UNSAVED, Row, folded, label
from ..values.numbers import is_number_or_date, number
from ..wording import quoted
from .vocabulary import bare_name, names_dilution

SAMPLE_ROWS = 300
"""How many rows are looked at to find the header, and to see what each column holds."""


@dataclass(frozen=True)
class Table:
    source: Source
    line: int
    names: list[str]
    sample: list[Row]
    """The first rows below the header."""
    rest: Iterator[Row]

    def cells(self, column: int) -> list[str]:
        """Those of the sample, folded."""
        return [folded(row[column]) if column < len(row) else "" for _, row in self.sample]

    def filled(self, column: int) -> list[str]:
        return [cell for cell in self.cells(column) if cell not in MISSING]

    def may_hold_numbers(self, column: int) -> bool:
        cells = [cell for cell in self.filled(column) if cell != folded(UNSAVED)]
        return not cells or any(map(is_number_or_date, cells))

    def holds_text(self, column: int) -> bool:
        return not all(map(is_number_or_date, self.filled(column)))

    def holds_dilutions(self, column: int) -> bool:
        name, cells = bare_name(self.names[column]), self.filled(column)
        if name == "dilutedby":  # a factor, or a person
            return self.may_hold_numbers(column)
        if name != "df":
            return names_dilution(self.names[column])
        return bool(cells) and all(map(_is_round_factor, cells))

    def matching(self, pattern: re.Pattern[str], among: Iterable[int]) -> list[int]:
        return [i for i in among if pattern.fullmatch(bare_name(self.names[i]))]

    def with_unit(self, column: int) -> str:
        """The heading, and what a row of units below it adds."""
        first = self.sample[0][1]
        if column >= len(first) or any(re.match(r"\W*\d", label(cell)) for cell in first):
            return self.names[column]
        return f"{self.names[column]} {label(first[column])}"

    def quoted(self, column: int) -> str:
        """With its position, where the name does not single it out."""
        name = self.names[column]
        if not name:
            return f"column {column + 1}"
        position = f" (column {column + 1})" if self.names.count(name) > 1 else ""
        return quoted(name, most=200) + position

    def listed(self, columns: Iterable[int]) -> str:
        return ", ".join(map(self.quoted, columns))


def _is_round_factor(cell: str) -> bool:
    """As 10, 2000, 10^6 and 1:100 are, and degrees of freedom seldom are."""
    if (size := number(cell, "point")) is None:
        return bool(re.fullmatch(r"(?:\d ?[x×*] ?)?10\W{1,3}\d+|1 ?[:/] ?\d+", cell))
    return size > 0 and (math.log10(size).is_integer() or size % 50 == 0)
