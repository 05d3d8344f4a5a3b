"""Tell the rows of data from notes, totals, repeated headers and rows that were split wrongly."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import chain

from ..values.cells import Cell, Fault, Row, folded, label
from ..values.numbers import is_number_or_date
from .columns import Columns
from .stray_quotes import refuse_swallowed_rows, swallowed_cells
from .table import Table
from .vocabulary import TOTAL

UNSPLIT = "with another separator"
REPEAT, NOTES, TOTALS = "repeating the header", "of notes", "of totals"
"""These and UNSPLIT are the kinds of odd row, in the words of the account."""
JOINED = re.compile(r"\d[;,|\s]+\d[\d.]*(\s*[;,|\t]|$)|^\d[-\d./]* +\d")
"""A time and a count in one cell, as when a line has another separator than the header."""


@dataclass(frozen=True)
class OddRows:
    skipped: Counter[str] = field(default_factory=Counter)
    """Rows that are not data, by kind."""
    ragged: dict[int, Fault] = field(default_factory=dict)
    """By line."""
    unsplit: dict[int, str] = field(default_factory=dict)
    """The text of each line that has another separator."""


def data_rows(table: Table, columns: Columns, odd_rows: OddRows) -> Iterator[Row]:
    """Each is as wide as the header. What is odd about the others goes to `odd_rows`."""
    width, wide = len(table.names), not columns.time
    usual_width = Counter(len(cells) for _, cells in table.sample).most_common(1)[0][0]
    is_plain_time, after_title = cache(is_number_or_date), False
    for line, cells in chain(table.sample, table.rest):
        if (size := len(cells)) < width:
            cells = cells + [""] * (width - size)
        may_be_odd = wide or not is_plain_time(cells[columns.time[0]])
        if may_be_odd and (kind := _kind_of_odd_row(table, columns, line, cells)):
            if kind == REPEAT and after_title and not (wide or columns.series):
                cause = "starts another table under its own title; put the titles in a column"
                raise Fault("series", f"{cause}, and name it with `series`").at(line)
            if kind == UNSPLIT:
                odd_rows.unsplit[line] = str(cells[0])
            after_title = after_title or kind == NOTES
            odd_rows.skipped[kind] += 1
            continue
        after_title = False
        if size != width and (separator := table.source.separator):
            # Some programs drop the empty cells that end a row, and others add one.
            is_too_long = size > width and (size != usual_width or any(map(label, cells[width:])))
            if is_too_long or (size < width and separator == " "):
                cause = f"has {size} cells under {width} headings; mend it, or set `separator`"
                odd_rows.ragged[line] = Fault("separator", cause)
            elif size < width and (fault := swallowed_cells(table, columns, cells[:size])):
                odd_rows.ragged[line] = fault
        yield line, cells
    refuse_swallowed_rows(table, columns)


def _kind_of_odd_row(table: Table, columns: Columns, line: int, cells: list[Cell]) -> str | None:
    """What a row with no plain time is, if it is not data."""
    if all(label(cell) == name for cell, name in zip(cells, table.names, strict=False)):
        return REPEAT
    if not columns.time and any(cells[i] != "" for i in columns.counts):
        return None
    texts = [text for text in map(folded, cells) if text]
    if columns.time and any(map(TOTAL.fullmatch, texts[:2])):
        return TOTALS
    if columns.time == [0] and re.match(r"#\d", label(cells[0])):  # commented out
        return NOTES
    if len(texts) == 1 and JOINED.search(str(cells[0]).strip()):
        return UNSPLIT
    is_doubtful_text = len(texts) <= 1 and not any(label(cells[i]) for i in columns.counts)
    return NOTES if is_doubtful_text or _holds_units(table, columns, line, cells) else None


def _holds_units(table: Table, columns: Columns, line: int, cells: list[Cell]) -> bool:
    """Whether it comes right below the header of a long table, and has no number."""
    if not columns.time or line != table.sample[0][0]:
        return False
    time_has_figure = any(re.search(r"(?<![a-z])\d", label(cells[i])) for i in columns.time)
    return not time_has_figure and not any(is_number_or_date(folded(cell)) for cell in cells)
