"""Find the line that names the columns, below any titles."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from .cells import Cell, Row, folded, is_value, label
from .options import Options

SAMPLE = 300
"""How many rows are looked at to find the header, and to see what each column holds."""

TIME = re.compile(
    r"(sample|survey|census|event|obs)?(time|year|date|day)s?|t|yr|month|week|hours?|generation|"
    r"season|datetime|timestamp|an|année|annee|jahr|datum|año|ano|anno|fecha|jaar|år|rok|год|年"
)
DATED = re.compile(
    r"(?:x|y|yr|year)?[ _]?((?:1[5-9]|20)\d\d(?:[-/–]\d+){0,2}|\d\d?[-/.]\d\d?[-/.]\d{2,4})(?:\.0)?"
)


@dataclass(frozen=True)
class Table:
    line: int
    names: list[str]
    sample: list[Row]
    """The first rows below the header."""
    rest: Iterator[Row]
    source: str
    separator: str | None
    """None in a workbook."""

    def rows(self) -> Iterator[Row]:
        return chain(self.sample, self.rest)


def word(name: Cell) -> str:
    """A heading without its case, punctuation or unit in brackets."""
    return re.sub(r"[(\[].*|[\W_]", "", folded(name))


def dated_columns(names: list[str], options: Options) -> dict[int, str]:
    """The columns of a wide table, and the time of each; none in a long table."""
    if options.time or options.count or options.layout == "long":
        return {}
    found = {i: time[1] for i, name in enumerate(names) if (time := DATED.fullmatch(folded(name)))}
    if options.layout == "wide":
        return {i: name for i, name in enumerate(names) if is_value(name)} | found
    if len(found) < 3:
        return {}
    first = min(found)  # from there on a heading that is not quite a time is a fault, not a note
    return {i: n for i, n in enumerate(names) if i > first and re.match(r"\d{4}", n)} | found


def find_table(
    rows: Iterator[Row], options: Options, source: str, separator: str | None
) -> Table | None:
    below = (row for row in rows if row[0] >= (options.header or 0))
    head = list(islice(below, SAMPLE))
    place = _header(head, options)
    if place is None:
        return None
    line, cells = head[place]
    names, sample = [label(cell) for cell in cells], head[place + 1 :]
    # R writes no heading over its row numbers.
    numbered = [(len(row), row[0]) for _, row in sample[:2]]
    if separator != "," and numbered == [(len(names) + 1, "1"), (len(names) + 1, "2")]:
        names.insert(0, "")
    return Table(line, names, sample, below, source, separator)


def _header(head: list[Row], options: Options) -> int | None:
    if options.header:
        return 0 if head and head[0][0] == options.header else None
    asked = {folded(name) for name in (*options.time, *options.count, *options.series)}
    best, best_rank, run = None, (0, False, False, 0), 0
    for place, (_, cells) in enumerate(head):
        names = [name for name in map(label, cells) if name]
        values = sum(map(is_value, names))
        wide = len(dated_columns(names, options)) > max(values / 2, 1)
        timed = wide or any(TIME.fullmatch(word(name)) for name in names)
        rank = (len(asked & set(map(folded, names))), timed, wide or not values, len(names))
        run = run + 1 if values else 0
        if len(names) > 1 and any(rank[:3]) and rank > best_rank:
            best, best_rank, run = place, rank, 0
        if best_rank[1] and best_rank[2] and run >= (1 if best_rank[3] >= len(names) else 3):
            break  # the data has begun
    return best
