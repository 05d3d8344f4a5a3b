"""Counts and their standard errors, from cells."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice
from statistics import NormalDist, median

import numpy as np

from ..checks import LARGEST
from .cells import BROKEN, FORMS, MISSING, SPAN, Cell, Doubt, folded, number, numbers, shown
from .entries import Error, Floats, Mask
from .headers import Table
from .margins import Margin, level, role
from .options import Options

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
    words = MISSING | set(map(folded, options.missing))
    codes = {number(word, "point") for word in options.missing} - {None}
    stated = (role(heading) or [None])[0]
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


def _written(cell: Cell, missing: frozenset[str], stated: object) -> tuple[str, tuple[Cell, ...]]:
    """Its form, and its numbers."""
    text = folded(cell)
    if text.startswith("#") and BROKEN.fullmatch(text):
        return ERROR_CELL, ()
    if text in missing:
        return ABSENT, ()
    if not (isinstance(cell, float) or text.replace(".", "").isdigit()):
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
    words = MISSING | set(map(folded, options.missing))
    codes = {number(word, "point") for word in options.missing} - {None}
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
        elif len(sizes) == 2:
            found.se[i] = abs(sizes[1] - sizes[0]) / 2 / _z(margin.level)
        elif margin.kind == "interval":
            found.se[i] = sizes[0] / _z(margin.level)
        elif margin.kind == "variance":
            found.se[i] = math.sqrt(sizes[0])
        else:
            percent = "%" in f"{table.names[margin.columns[0]]}{cells[0]}"
            in_percent = percent and (margin.kind == "cv" or "%" in str(cells[0]))
            found.se[i] = sizes[0] / 100 if in_percent else sizes[0]
            found.relative[i] = in_percent or margin.kind == "cv"
        if margin.kind == "interval" and len(sizes) == 1 and "%" in str(cells[0]):
            found.se[i], found.relative[i] = found.se[i] / 100, True
    shares = found.relative & np.isfinite(found.se)
    if shares.any() and median(found.se[shares]) > LARGEST_CV:
        found.se[shares] /= 100
    return found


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
