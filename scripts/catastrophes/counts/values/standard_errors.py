"""Standard errors, from the cells of the columns that hold errors, intervals or variances."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice
from statistics import median

import numpy as np

from ...checks import LARGEST
from ..arrays import Floats, Mask
from ..layout.entries import ErrorCells
from ..layout.error_columns import ErrorColumns
from ..layout.table import Table
from ..options import Options
from ..wording import quoted
from .cells import SPREADSHEET_ERROR, Cell, Fault, folded
from .counts import half_width, missing_codes
from .numbers import SPAN, parse_numbers

LARGEST_CV = 3
"""A column of coefficients of variation that are mostly above this is in percent."""


@dataclass(frozen=True)
class ParsedErrors:
    """An item for each distinct cell, or pair of cells, in the columns of errors."""

    se: Floats
    relative: Mask
    """Whether `se` is a share of the count."""
    faults: dict[int, Fault]


def parse_errors(
    table: Table, distinct: list[ErrorCells], counts: Iterable[Cell], options: Options
) -> ParsedErrors:
    """The counts help to show the decimal mark."""
    missing, missing_numbers = missing_codes(options)
    pieces = [_pieces(source, cells, missing) for source, cells in distinct]
    parsed = iter(parse_numbers(chain(*pieces, counts), options.decimal))
    found = ParsedErrors(np.full(len(distinct), math.nan), np.zeros(len(distinct), bool), {})
    for i, ((source, cells), own) in enumerate(zip(distinct, pieces, strict=True)):
        figures = list(islice(parsed, len(own)))
        if not source or not figures or missing_numbers & set(figures):
            continue
        sizes = [x for x in figures if isinstance(x, float) and abs(x) <= LARGEST]
        if len(sizes) < len(figures) or (len(sizes) == 1 and sizes[0] < 0):
            cause = f"{' to '.join(map(quoted, cells))} in {table.listed(source.columns)}"
            fault = Fault("se", f"{cause} is no standard error or interval; mend it")
            found.faults[i] = next((x for x in figures if isinstance(x, Fault)), fault)
        else:
            found.se[i], found.relative[i] = _error(table, source, cells, sizes)
    shares = found.relative & np.isfinite(found.se)
    if shares.any() and median(found.se[shares]) > LARGEST_CV:
        found.se[shares] /= 100
    return found


def _error(
    table: Table, source: ErrorColumns, cells: tuple[Cell, ...], sizes: list[float]
) -> tuple[float, bool]:
    """A standard error, and whether it is a share of the count."""
    if len(sizes) == 2:
        return abs(sizes[1] - sizes[0]) / 2 / half_width(source.level), False
    if source.kind == "variance":
        return math.sqrt(sizes[0]), False
    size = sizes[0] / half_width(source.level) if source.kind == "interval" else sizes[0]
    # In the heading of an interval, the sign belongs to its level.
    heading = "" if source.kind == "interval" else table.names[source.columns[0]]
    if "%" in f"{heading}{cells[0]}":
        return size / 100, True
    return size, source.kind == "cv"


def _pieces(
    source: ErrorColumns | None, cells: tuple[Cell, ...], missing: frozenset[str]
) -> list[Cell]:
    """The numbers of an error; none if it is unknown."""
    texts = [folded(cell) for cell in cells]
    if not source or any(text in missing or SPREADSHEET_ERROR.fullmatch(text) for text in texts):
        return []
    if source.kind == "interval" and (ends := SPAN.fullmatch(texts[0])):
        return list(ends.groups())
    return [
        cell if isinstance(cell, float) else text.removeprefix("+/-").strip("± %")
        for cell, text in zip(cells, texts, strict=True)
    ]
