"""Signs that a table, though it can be read, does not hold what it is taken to."""

import re
from collections.abc import Iterator

from .cells import number
from .columns import Columns
from .headers import Table
from .headings import AMOUNT, words

LOG = re.compile(rf"(?:log|ln|lg)(?:{AMOUNT.pattern})? ?(?P<base>10|2|e)?|logged|logarithm")
MICROBES = {"cfu", "pfu", "copies", "titer", "titre"}
LARGEST_LOG = 15
"""Microbes are counted in thousands or more; figures below this, with fractions, are logs."""
UNDO = {"10": "10 to the power of it", "2": "2 to the power of it", "e": "its exponential"}


def logged(table: Table, column: int) -> str | None:
    """A sentence, if the column seems to hold logarithms."""
    parts = words(table.with_unit(column))
    phrase = " ".join(parts)
    if found := re.search(rf"\b(?:{LOG.pattern})\b", phrase):
        base = found["base"] or ("e" if found[0].startswith("ln") else "")
    elif MICROBES & set(parts) and not re.search(r"\b10\b|\be \d|million|thousand", phrase):
        sizes = [number(cell, "point") or number(cell, "comma") for cell in table.filled(column)]
        read = [size for size in sizes if size]
        if not read or max(read) > LARGEST_LOG or all(size.is_integer() for size in read):
            return None
        base = ""
    else:
        return None
    undo = UNDO.get(base, "10 to the power of it, or its exponential for a natural log")
    return (
        f"The column {table.shown(column)} looks logged, but was read as plain counts. If it holds "
        f"logarithms, any risk from it is wrong: replace each value by {undo}."
    )


def about_columns(table: Table, columns: Columns) -> Iterator[tuple[int, str]]:
    """Sentences, each with the place of its column among those of counts."""
    if not columns.time:
        return
    time = columns.time[0]
    twins = [i for i, name in enumerate(table.names) if name == table.names[time]]
    for place, column in enumerate(columns.counts):
        if sentence := logged(table, column):
            yield place, sentence
        own = max((i for i in twins if i < column), default=time)
        pairs = zip(table.cells(own), table.cells(time), strict=True) if own != time else ()
        if any(cell and cell != other for cell, other in pairs):
            yield (
                place,
                f"The counts in {table.shown(column)} were given the times in column {time + 1}, "
                f"but stand beside other times; for those, set `time` to {own + 1}.",
            )
