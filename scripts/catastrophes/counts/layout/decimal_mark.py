"""The decimal mark that a table's other columns show, for counts such as 1.214 that show none."""

import math
import re
from typing import NamedTuple

from ..values.cells import Cell
from ..values.numbers import is_number_or_date, number
from .column_lookup import other_columns
from .columns import Columns
from .table import Table
from .vocabulary import NAME, REMARKS, TIME, words_in

OTHER = {"point": "comma", "comma": "point"}
NO_WITNESS = re.compile(r"lat(itude)?|lon(g|gitude)?|[xy]|id|code|version")
"""Positions and codes are written with a point in any language."""


class Witness(NamedTuple):
    """A cell that can be read with only one decimal mark."""

    mark: str
    column: int
    cell: Cell


def mark_shown_elsewhere(table: Table, columns: Columns, counts: list[Cell]) -> Witness | None:
    """None unless the other columns agree, and the counts themselves do not speak against them."""
    if any(map(_only_mark, counts)):
        return None
    witnesses = [
        Witness(mark, column, row[column])
        for column in _measurements(table, columns)
        for _, row in table.sample
        if column < len(row) and (mark := _only_mark(row[column]))
    ]
    if len({witness.mark for witness in witnesses}) != 1:
        return None
    return witnesses[0] if _suits(witnesses[0].mark, counts) else None


def _only_mark(cell: Cell) -> str | None:
    marks = [mark for mark in OTHER if number(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None


def _measurements(table: Table, columns: Columns) -> list[int]:
    free = other_columns(table, [*columns.time, *columns.counts, *columns.series])
    labels = {i for pattern in (NAME, REMARKS, TIME) for i in table.matching(pattern, free)}
    labels |= {i for i in free if any(map(NO_WITNESS.fullmatch, words_in(table.names[i])))}
    return [i for i in free if i not in labels and _is_mostly_numbers(table.filled(i))]


def _is_mostly_numbers(cells: list[str]) -> bool:
    return sum(map(is_number_or_date, cells)) >= len(cells) / 2


def _suits(mark: str, counts: list[Cell]) -> bool:
    """Beside a count of 987, 1.214 is more likely 1214, whatever the other columns show."""
    readings = [(number(cell, mark), number(cell, OTHER[mark])) for cell in counts]
    sizes = [(math.log(a), math.log(b)) for a, b in readings if a and b and a > 0]
    plain = [ours for ours, other in sizes if ours == other]
    doubtful = [(ours, other) for ours, other in sizes if ours != other]
    if not (plain and doubtful):
        return True
    (ours, other), largest = min(doubtful), max(plain)
    return abs(ours - largest) < abs(other - largest)
