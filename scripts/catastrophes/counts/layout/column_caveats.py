"""Signs that a table, though it can be read, does not hold what it is taken to."""

import re
from collections.abc import Iterator

from ...report.caveats import Caveat
from ..values.numbers import number
from .columns import Columns
from .table import Table
from .vocabulary import AMOUNT, MICROBES, words_in

LOOKS_LOGGED = "looks logged"
LOG = re.compile(rf"(?:log|ln|lg)(?:{AMOUNT.pattern})? ?(?P<base>10|2|e)?|logged|logarithm")
SCALED = re.compile(r"\b10\b|\be \d|million|thousand")
LARGEST_LOG = 60
"""That of the largest count, to base 2."""
LARGEST_LOG10 = 15
"""Microbes are counted in thousands or more; figures below this, with fractions, are logs."""
UNDO = {
    "10": "10 to the power of it",
    "2": "2 to the power of it",
    "e": "its exponential",
    None: "10 to the power of it, or by its exponential if the log is natural",
}


def remedy_if_logged(table: Table, column: int) -> str | None:
    """The remedy, if the column seems to hold logarithms."""
    parts = words_in(table.with_unit(column))
    phrase = " ".join(parts)
    found = re.search(rf"\b(?:{LOG.pattern})\b", phrase)
    of_microbes = MICROBES & set(parts) and not SCALED.search(phrase)
    if not (found or of_microbes):
        return None
    cells = (number(cell, "point") or number(cell, "comma") for cell in table.filled(column))
    sizes = [size for size in cells if size]
    if max(sizes, default=0) > (LARGEST_LOG if found else LARGEST_LOG10):
        return None
    if not found and all(size.is_integer() for size in sizes):
        return None
    base = found and (found["base"] or ("e" if found[0].startswith("ln") else None))
    return f"replace each value by {UNDO[base]}"


def column_caveats(table: Table, columns: Columns) -> Iterator[tuple[int, Caveat]]:
    """Caveats, each with the place of its column among those of counts."""
    if not columns.time:
        return
    time = columns.time[0]
    twins = [i for i, name in enumerate(table.names) if name == table.names[time]]
    for place, column in enumerate(columns.counts):
        if undo := remedy_if_logged(table, column):
            text = (
                f"The column {table.quoted(column)} looks logged, but was read as plain counts. "
                f"If it holds logarithms, any risk from it is wrong: {undo}."
            )
            yield place, Caveat(LOOKS_LOGGED, text)
        own = max((i for i in twins if i < column), default=time)
        pairs = zip(table.cells(own), table.cells(time), strict=True) if own != time else ()
        if any(cell and cell != other for cell, other in pairs):
            text = (
                f"The counts in {table.quoted(column)} were given the times in column {time + 1}, "
                f"but stand beside other times; for those, set `time` to {own + 1}."
            )
            yield place, Caveat("other times", text)
