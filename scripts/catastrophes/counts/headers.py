"""Find the line that names the columns, below any titles."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import dropwhile, islice
from typing import NamedTuple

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


class Source(NamedTuple):
    description: str
    lines: int
    separator: str | None = None
    """None in a workbook."""


@dataclass(frozen=True)
class Table:
    source: Source
    line: int
    names: list[str]
    sample: list[Row]
    """The first rows below the header."""
    rest: Iterator[Row]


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


def find_table(rows: Iterator[Row], options: Options, source: Source) -> Table | None:
    below = dropwhile(lambda row: row[0] < (options.header or 0), rows)
    head = list(islice(below, SAMPLE))
    place = _header(head, options)
    if place is None:
        return None
    line, cells = head[place]
    names, sample = [label(cell) for cell in cells], head[place + 1 :]
    # R writes no heading over its row numbers.
    numbered = [(len(row), row[0]) for _, row in sample[:2]]
    if source.separator != "," and numbered == [(len(names) + 1, "1"), (len(names) + 1, "2")]:
        names.insert(0, "")
    return Table(source, line, names, sample, below)


class _Rank(NamedTuple):
    """How like a header a row is. The first of equals is taken, as units come second."""

    asked_for: int = 0
    has_time: bool = False
    only_headings: bool = False
    width: int = 0


def _header(head: list[Row], options: Options) -> int | None:
    if options.header:
        return 0 if head and head[0][0] == options.header else None
    asked = {folded(name) for name in (*options.time, *options.count, *options.series)}
    chosen, best, below = None, _Rank(), 0
    for place, (_, cells) in enumerate(head):
        names = [name for name in map(label, cells) if name]
        values = sum(map(is_value, names))
        wide = len(dated_columns(names, options)) > max(values / 2, 1)
        timed = wide or any(TIME.fullmatch(word(name)) for name in names)
        rank = _Rank(len(asked & set(map(folded, names))), timed, wide or not values, len(names))
        below = below + 1 if values else 0
        fits_under = values and best.only_headings and rank.width <= best.width
        if fits_under and rank.asked_for <= best.asked_for:
            if best.has_time and best.asked_for == len(asked - {"*", "none"}) and below > 2:
                break  # the data has begun
        elif rank.width > 1 and any(rank[:3]) and rank > best:
            chosen, best, below = place, rank, 0
    return chosen
