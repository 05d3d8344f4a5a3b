"""Find the counts that two stray quotes, such as ditto or inch marks, have made into one cell.

A quoted cell may hold separators and line breaks, so such a file breaks no rule. It gives itself
away when the text in that cell has a time and a count just where the table's rows have them.
"""

import re
from collections.abc import Iterator

from ..values.cells import MISSING, Cell, Fault, folded
from ..values.numbers import is_number_or_date
from .columns import Columns
from .table import Table

LINE_END = re.compile(r"\r\n?|\n")
REMEDY = 'remove the quote, or put the whole cell in quotes and write its own as ""'


def refuse_swallowed_rows(table: Table, columns: Columns) -> None:
    """To be called once the rows have been gone through."""
    for start, end, cells in table.source.multiline:
        if any(_is_data(row, columns) for row in _rows_within(cells, table, columns)):
            cause = f"a quoted cell runs on to line {end}, and takes in rows of counts; {REMEDY}"
            raise Fault("counts", cause).at(start)


def swallowed_cells(table: Table, columns: Columns, cells: list[Cell]) -> Fault | None:
    """For a row that is too short: whether it is whole once a quoted cell is split."""
    for i, cell in enumerate(cells[: _last_needed(columns)]):
        if str(table.source.separator) not in str(cell):
            continue
        whole = [*cells[:i], *_split(str(cell), table), *cells[i + 1 :]]
        if len(whole) == len(table.names) and _is_data(whole, columns):
            return Fault("counts", f"a quoted cell takes in the cells after it; {REMEDY}")
    return None


def _rows_within(cells: list[Cell], table: Table, columns: Columns) -> Iterator[list[Cell]]:
    """Each line of the cells that have several, as it would be read without their quotes."""
    for i, cell in enumerate(cells):
        first, *later = (_split(line, table) for line in LINE_END.split(str(cell)))
        yield from later
        if later and i < _last_needed(columns):  # or else the row has kept its own counts
            yield [*cells[:i], *first]
            if i + len(first) == len(table.names):  # the first line is a whole row, so is the last
                yield [*later[-1], *cells[i + 1 :]]


def _split(text: str, table: Table) -> list[Cell]:
    separator = table.source.separator
    return list(re.split(" +", text) if separator == " " else text.split(separator))


def _last_needed(columns: Columns) -> int:
    return max([*columns.time, *columns.counts])


def _is_data(cells: list[Cell], columns: Columns) -> bool:
    if len(cells) <= _last_needed(columns):
        return False
    counts = [cells[i] for i in columns.counts if folded(cells[i]) not in MISSING]
    has_time = not columns.time or any(map(str.isdigit, str(cells[columns.time[0]])))
    return has_time and bool(counts) and all(map(is_number_or_date, counts))
