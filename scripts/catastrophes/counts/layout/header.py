"""Find the line that names the columns, below any titles."""

import re
import statistics
from collections.abc import Iterator
from itertools import dropwhile, islice, pairwise
from typing import NamedTuple

from ..formats.source import Source
from ..options import Options
from ..values.cells import Cell, Row, folded, label
from ..values.numbers import is_number_or_date
from .table import SAMPLE_ROWS, Table
from .vocabulary import TIME, bare_name
from .wide_tables import time_headings

ROWS_THAT_SHOW_DATA = 3
"""After so many rows of numbers under a full header, no better one is looked for."""
CLOSE_YEARS = 3
"""Surveys are mostly no further apart than this, whereas counts that look like years are."""


def find_table(rows: Iterator[Row], options: Options, source: Source) -> Table | None:
    below = dropwhile(lambda row: row[0] < (options.header or 0), rows)
    head = list(islice(below, SAMPLE_ROWS))
    place = _header(head, options)
    if place is None:
        return None
    line, cells = head[place]
    names, sample = [label(cell) for cell in cells], head[place + 1 :]
    if source.separator != "," and _has_row_names(names, [row for _, row in sample]):
        names.insert(0, "")
    return Table(source, line, names, sample, below)


def _has_row_names(names: list[str], rows: list[list[Cell]]) -> bool:
    """R writes no heading over the numbers or names of its rows."""
    if len(rows) < 2 or any(len(row) != len(names) + 1 for row in rows[:2]):
        return False
    if [row[0] for row in rows[:2]] == ["1", "2"]:
        return True
    full = all(len(row) == len(names) + 1 and label(row[-1]) for row in rows)
    all_numbers = all(is_number_or_date(cell) for cell in rows[0][1:])
    numbered = all(re.search(r"\d", name) for name in names)
    return full and all_numbers and numbered and not is_number_or_date(rows[0][0])


class _Rank(NamedTuple):
    """How like a header a row is. The first of equals is taken, as units come second."""

    asked_for: int = 0
    has_time: bool = False
    only_headings: bool = False
    width: int = 0

    @property
    def may_be_header(self) -> bool:
        return self.width > 1 and bool(self.asked_for or self.has_time or self.only_headings)


def _header(head: list[Row], options: Options) -> int | None:
    """The place of the row that is most like a header, before the data begins."""
    if options.header:
        return 0 if head and head[0][0] == options.header else None
    # A number may be a column's position, and would be found among the counts.
    given = (*options.time, *options.count, *options.series)
    asked = {folded(name) for name in given if not re.fullmatch(r"\d{1,3}", name)}
    chosen, best, rows_of_numbers = None, _Rank(), 0
    for place, (_, cells) in enumerate(head):
        rank, has_numbers = _rank(cells, asked, options)
        rows_of_numbers = rows_of_numbers + 1 if has_numbers else 0
        is_data = (
            has_numbers
            and chosen is not None
            and best.only_headings
            and (rank.width <= best.width or _are_counts_under(head[chosen][1], cells))
            and rank.asked_for <= best.asked_for
        )
        if is_data:
            is_complete = best.has_time and best.asked_for == len(asked - {"*", "none"})
            if is_complete and rows_of_numbers >= ROWS_THAT_SHOW_DATA:
                break
        elif rank.may_be_header and rank > best:
            chosen, best, rows_of_numbers = place, rank, 0
    return chosen


def _rank(cells: list[Cell], asked: set[str], options: Options) -> tuple[_Rank, bool]:
    """How like a header a row is, and whether it holds numbers."""
    names = [name for name in map(label, cells) if name]
    numbers = sum(map(is_number_or_date, names))
    is_wide = len(time_headings(names, options)) > max(numbers / 2, 1)
    is_wide = is_wide and (_are_in_order(cells) or _are_close(cells))  # or else they are counts
    rank = _Rank(
        asked_for=len(asked & set(map(folded, names))),
        has_time=is_wide or any(TIME.fullmatch(bare_name(name)) for name in names),
        only_headings=is_wide or not numbers,
        width=len(names),
    )
    return rank, bool(numbers)


def _are_counts_under(header: list[Cell], cells: list[Cell]) -> bool:
    """Whether each number has a heading of its own, and they do not run as years would."""
    if len(header) == len(cells) - 1:
        header = ["", *header]
    places = [i for i, cell in enumerate(cells) if is_number_or_date(cell)]
    headings = {label(header[i]) for i in places if i < len(header)} - {""}
    if len(headings) < len(places):
        return False
    return not (_are_close(cells) and _are_in_order(cells))


def _whole_numbers(cells: list[Cell]) -> list[int]:
    return [int(text) for text in map(label, cells) if text.isdecimal() and len(text) < 5]


def _are_in_order(cells: list[Cell]) -> bool:
    whole = _whole_numbers(cells)
    return sorted(whole) in (whole, whole[::-1])


def _are_close(cells: list[Cell]) -> bool:
    """As the years of surveys are: evenly spaced, or mostly close to each other."""
    gaps = [later - earlier for earlier, later in pairwise(sorted(_whole_numbers(cells)))]
    return (
        len(gaps) > 1
        and min(gaps) > 0
        and (len(set(gaps)) == 1 or statistics.median(gaps) <= CLOSE_YEARS)
    )
