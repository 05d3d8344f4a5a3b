"""Counts and their standard errors, from cells."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice
from statistics import NormalDist, median

import numpy as np

from ...checks import LARGEST
from ..arrays import Floats, Mask
from ..layout.entries import Error
from ..layout.error_columns import Margin, level, role
from ..layout.header import Table
from ..options import Options
from .cells import BROKEN, FORMS, MISSING, SPAN, Cell, Doubt, folded, number, numbers, shown

PLAIN, ABSENT, ERROR_CELL = "plain", "missing", "error cell"
WITH_ERRORS = ("margin", "percent", "interval", "bracket")
LARGEST_CV = 3
"""A column of coefficients of variation that are mostly above this is in percent."""


@dataclass(frozen=True)
class Values:
    """An item for each distinct cell. NaN where it is missing or has a doubt."""

    count: Floats
    se: Floats
    present: Mask
    forms: dict[int, str]
    """Of those that are no plain number or blank: a key of FORMS, or ERROR_CELL."""
    doubts: dict[int, Doubt]


def counts(cells: list[Cell], heading: str, options: Options) -> Values:
    """The heading may say what follows a ±."""
    words, codes = _missing(options)
    said = role(heading)
    stated = said.kind if said and said.kind in ("se", "sd", "interval") else None
    written = [_written(cell, words, stated) for cell in cells]
    read = iter(numbers(chain.from_iterable(pieces for _, pieces in written), options.decimal))
    count, se = np.full((2, len(cells)), math.nan)
    values = Values(count, se, np.zeros(len(cells), bool), {}, {})
    for i, (form, pieces) in enumerate(written):
        figures = list(islice(read, len(pieces)))
        if form not in (PLAIN, ABSENT):
            values.forms[i] = form
        if not figures or figures[0] in codes:
            continue
        values.present[i] = True
        if doubt := _doubt(cells[i], form, figures):
            values.doubts[i] = doubt
            continue
        first, *rest = (figure for figure in figures if isinstance(figure, float))
        count[i] = (first + rest[0]) / 2 if form == "range" else first + 0.0
        if form == "interval":
            se[i] = (rest[1] - rest[0]) / 2 / _z(level(heading))
        elif form in WITH_ERRORS and stated != "sd":
            margin = first * rest[0] / 100 if form == "percent" else rest[0]
            se[i] = margin / _z(level(heading)) if stated == "interval" else margin
    return values


def _missing(options: Options) -> tuple[frozenset[str], set[float | None]]:
    """As text and as numbers, so that -99 stands for -99.0 too."""
    codes = {number(word, "point") for word in options.missing} - {None}
    return MISSING | set(map(folded, options.missing)), codes


def _written(
    cell: Cell, missing: frozenset[str], stated: str | None
) -> tuple[str, tuple[Cell, ...]]:
    """Its form, and its numbers."""
    if isinstance(cell, float) or cell.replace(".", "", 1).isdecimal():  # by far the most usual
        return (ABSENT, ()) if cell in missing else (PLAIN, (cell,))
    text = folded(cell)
    if BROKEN.fullmatch(text):
        return ERROR_CELL, ()
    if text in missing:
        return ABSENT, ()
    for form, pattern in FORMS.items():
        # A number in brackets may be anything, unless the heading says what.
        if (found := pattern.fullmatch(text)) and (stated or form != "bracket"):
            return form, tuple(filter(None, found.groups()))
    return PLAIN, (cell,)


def _doubt(cell: Cell, form: str, figures: list[float | Doubt | None]) -> Doubt | None:
    for figure in figures:
        if isinstance(figure, Doubt):
            return figure
    read = [figure for figure in figures if isinstance(figure, float)]
    if len(read) < len(figures):
        cause = "is not a number; write one in its place (0 if none were seen)"
    elif read[0] < 0:
        cause = "is negative; mend it"
    elif max(read) > LARGEST:
        cause = "is too large; mend it"
    elif form == "range" and read[0] > read[1]:
        cause = "is a range that runs backwards; write both ends in full"
    elif form == "interval" and not read[1] <= read[0] <= read[2]:
        cause = "is outside its interval; mend it"
    else:
        return None
    remedy = "or add it to `missing` if it stands for no count"
    return Doubt("missing", f"the count {shown(cell)} {cause}, {remedy}")


@dataclass(frozen=True)
class Errors:
    """An item for each distinct cell, or pair of cells, in the columns of errors."""

    se: Floats
    relative: Mask
    """Whether `se` is a share of the count."""
    doubts: dict[int, Doubt]


def errors(table: Table, given: list[Error], counts: Iterable[Cell], options: Options) -> Errors:
    """The counts help to show the decimal mark."""
    words, codes = _missing(options)
    pieces = [_pieces(margin, cells, words) for margin, cells in given]
    read = iter(numbers(chain(*pieces, counts), options.decimal))
    found = Errors(np.full(len(given), math.nan), np.zeros(len(given), bool), {})
    for i, ((margin, cells), own) in enumerate(zip(given, pieces, strict=True)):
        figures = list(islice(read, len(own)))
        if not margin or not figures or codes & set(figures):
            continue
        sizes = [x for x in figures if isinstance(x, float) and abs(x) <= LARGEST]
        if len(sizes) < len(figures) or (len(sizes) == 1 and sizes[0] < 0):
            cause = f"{' to '.join(map(shown, cells))} in {table.listed(margin.columns)}"
            doubt = Doubt("se", f"{cause} is no standard error or interval; mend it")
            found.doubts[i] = next((x for x in figures if isinstance(x, Doubt)), doubt)
        else:
            found.se[i], found.relative[i] = _error(table, margin, cells, sizes)
    shares = found.relative & np.isfinite(found.se)
    if shares.any() and median(found.se[shares]) > LARGEST_CV:
        found.se[shares] /= 100
    return found


def _error(
    table: Table, margin: Margin, cells: tuple[Cell, ...], sizes: list[float]
) -> tuple[float, bool]:
    """A standard error, and whether it is a share of the count."""
    if len(sizes) == 2:
        return abs(sizes[1] - sizes[0]) / 2 / _z(margin.level), False
    if margin.kind == "variance":
        return math.sqrt(sizes[0]), False
    size = sizes[0] / _z(margin.level) if margin.kind == "interval" else sizes[0]
    # In the heading of an interval, the sign belongs to its level.
    heading = "" if margin.kind == "interval" else table.names[margin.columns[0]]
    if "%" in f"{heading}{cells[0]}":
        return size / 100, True
    return size, margin.kind == "cv"


def _pieces(margin: Margin | None, cells: tuple[Cell, ...], missing: frozenset[str]) -> list[Cell]:
    """The numbers of an error; none if it is unknown."""
    texts = [folded(cell) for cell in cells]
    if not margin or any(text in missing or BROKEN.fullmatch(text) for text in texts):
        return []
    if margin.kind == "interval" and (ends := SPAN.fullmatch(texts[0])):
        return list(ends.groups())
    return [
        cell if isinstance(cell, float) else text.removeprefix("+/-").strip("± %")
        for cell, text in zip(cells, texts, strict=True)
    ]


def _z(percent: int) -> float:
    """Half the width of a normal interval, in standard errors."""
    return NormalDist().inv_cdf(0.5 + percent / 200)
