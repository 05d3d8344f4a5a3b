"""Find the line that names the columns, below any titles."""

import re
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import dropwhile, islice, pairwise
from typing import NamedTuple

from ..formats.source import Source
from ..options import Options
from ..values.cells import MISSING, MONTH, Cell, Row, folded, is_value, label, shown
from ..values.dates import QUARTER
from ..values.durations import DECADE, duration
from ..values.times import FOOTNOTE
from .vocabulary import COUNT, TIME, word

SAMPLE = 300
"""How many rows are looked at to find the header, and to see what each column holds."""

DATED = re.compile(
    r"(?:x|y|yr|year)?[ _]?((?:1[5-9]|20)\d\d(?:[-/–]\d+){0,2}|\d\d?[-/.]\d\d?[-/.]\d{2,4})(?:\.0)?"
)
COUNT_IN_YEAR = re.compile(rf"(?:{COUNT.pattern})[ _.]?(?P<year>(?:1[5-9]|20)\d\d)")
LETTERED = re.compile(r"[a-z][-_ .]?\d+")
"""D1 and T1 may be a well and a transect, as well as a day and a time."""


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
        cells = self.filled(column)
        return not cells or any(map(is_value, cells))

    def holds_text(self, column: int) -> bool:
        return not all(map(is_value, self.filled(column)))

    def matching(self, pattern: re.Pattern[str], among: Iterable[int]) -> list[int]:
        return [i for i in among if pattern.fullmatch(word(self.names[i]))]

    def with_unit(self, column: int) -> str:
        """The heading, and what a row of units below it adds."""
        first = self.sample[0][1]
        if column >= len(first) or any(re.match(r"\W*\d", label(cell)) for cell in first):
            return self.names[column]
        return f"{self.names[column]} {label(first[column])}"

    def shown(self, column: int) -> str:
        """With its position, where the name does not single it out."""
        name = self.names[column]
        if not name:
            return f"column {column + 1}"
        position = f" (column {column + 1})" if self.names.count(name) > 1 else ""
        return shown(name, most=200) + position

    def listed(self, columns: Iterable[int]) -> str:
        return ", ".join(map(self.shown, columns))


def dated_columns(names: list[str], options: Options) -> dict[int, str]:
    """The columns of a wide table, and the time of each; none in a long table."""
    if options.time or options.count or options.layout == "long":
        return {}
    texts = [FOOTNOTE.sub("", folded(name)) for name in names]
    found = {
        i: time[1] + folded(names[i]).removeprefix(text)
        for i, text in enumerate(texts)
        if (time := DATED.fullmatch(text))
    }
    worded = {i: said for i, text in enumerate(texts) if (said := _worded_time(names[i], text))}
    if options.layout == "wide":
        return {i: name for i, name in enumerate(names) if is_value(name)} | worded | found
    if not any(re.fullmatch(r"\D+0+", texts[i]) for i in worded):
        worded = {i: time for i, time in worded.items() if not LETTERED.fullmatch(texts[i])}
    if not any(TIME.fullmatch(word(name)) for name in names):
        found = worded | found
    if len(found) < 3:
        return {}
    first = min(found)  # from there on a heading that is not quite a time is a fault, not a note
    return {i: n for i, n in enumerate(names) if i > first and re.match(r"\d{4}", n)} | found


def _worded_time(name: str, text: str) -> str | None:
    """The time in a heading such as Day0, 06:00, Jan-19 or count_2019."""
    if found := COUNT_IN_YEAR.fullmatch(text):
        return found["year"]
    is_date = (MONTH.search(text) or ":" in text) and is_value(text)
    is_duration = duration(text) and not DECADE.fullmatch(text)
    return name if is_date or is_duration or QUARTER.fullmatch(text) else None


def find_table(rows: Iterator[Row], options: Options, source: Source) -> Table | None:
    below = dropwhile(lambda row: row[0] < (options.header or 0), rows)
    head = list(islice(below, SAMPLE))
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
    all_numbers = all(is_value(cell) for cell in rows[0][1:])
    numbered = all(re.search(r"\d", name) for name in names)
    return full and all_numbers and numbered and not is_value(rows[0][0])


class _Rank(NamedTuple):
    """How like a header a row is. The first of equals is taken, as units come second."""

    asked_for: int = 0
    has_time: bool = False
    only_headings: bool = False
    width: int = 0


def _header(head: list[Row], options: Options) -> int | None:
    if options.header:
        return 0 if head and head[0][0] == options.header else None
    # A number may be a column's position, and would be found among the counts.
    given = (*options.time, *options.count, *options.series)
    asked = {folded(name) for name in given if not re.fullmatch(r"\d{1,3}", name)}
    chosen, best, below = None, _Rank(), 0
    for place, (_, cells) in enumerate(head):
        names = [name for name in map(label, cells) if name]
        values = sum(map(is_value, names))
        wide = len(dated_columns(names, options)) > max(values / 2, 1)
        wide = wide and (_are_in_order(cells) or _are_close(cells))  # or else they are counts
        timed = wide or any(TIME.fullmatch(word(name)) for name in names)
        rank = _Rank(len(asked & set(map(folded, names))), timed, wide or not values, len(names))
        below = below + 1 if values else 0
        fits_under = (
            values
            and chosen is not None
            and best.only_headings
            and (rank.width <= best.width or _are_counts_under(head[chosen][1], cells))
        )
        if fits_under and rank.asked_for <= best.asked_for:
            if best.has_time and best.asked_for == len(asked - {"*", "none"}) and below > 2:
                break  # the data has begun
        elif rank.width > 1 and any(rank[:3]) and rank > best:
            chosen, best, below = place, rank, 0
    return chosen


def _are_counts_under(header: list[Cell], cells: list[Cell]) -> bool:
    """Whether each number has a heading of its own, and they do not run as years would."""
    if len(header) == len(cells) - 1:
        header = ["", *header]
    places = [i for i, cell in enumerate(cells) if is_value(cell)]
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
    """As the years of surveys are: evenly spaced, or mostly within three of each other."""
    gaps = [later - earlier for earlier, later in pairwise(sorted(_whole_numbers(cells)))]
    return len(gaps) > 1 and min(gaps) > 0 and (len(set(gaps)) == 1 or statistics.median(gaps) <= 3)
