"""Counts from cells."""

from ..checks import LARGEST
from .cells import MISSING, Cell, Doubt, folded, number, numbers, shown
from .options import Options


def counts(cells: list[Cell], options: Options) -> list[float | Doubt | None]:
    """Each cell's count, or what is wrong with it, or None if it is missing."""
    words = MISSING | set(map(folded, options.missing))
    codes = {number(word, "point") for word in options.missing} - {None}
    absent = [folded(cell) in words for cell in cells]
    values = numbers(
        ("" if gone else c for c, gone in zip(cells, absent, strict=True)), options.decimal
    )
    results: list[float | Doubt | None] = []
    for cell, gone, value in zip(cells, absent, values, strict=True):
        if gone or value in codes:
            results.append(None)
        elif isinstance(value, Doubt):
            results.append(value)
        elif value is not None and 0 <= value <= LARGEST:
            results.append(value + 0.0)
        else:
            cause = (
                "is not a number"
                if value is None
                else "is negative"
                if value < 0
                else "is too large"
            )
            remedy = "mend it, or add it to `missing` if it stands for no count"
            results.append(Doubt("missing", f"the count {shown(cell)} {cause}; {remedy}"))
    return results
