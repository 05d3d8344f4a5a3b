"""Counts and their standard errors, from cells."""

import math
from dataclasses import dataclass
from itertools import chain, islice
from statistics import NormalDist

import numpy as np

from ...checks import LARGEST
from ..arrays import Floats, Mask
from ..layout.error_columns import confidence_level, error_role
from ..options import Options
from ..wording import quoted
from .cells import MISSING, SPREADSHEET_ERROR, Cell, Fault, folded
from .numbers import COUNT_FORMS, number, parse_numbers

PLAIN, BLANK, ERROR_CELL = "plain", "missing", "error cell"
WITH_ERRORS = ("margin", "percent", "interval", "bracket")


@dataclass(frozen=True)
class ParsedCounts:
    """An item for each distinct cell. NaN where it is missing or has a fault."""

    count: Floats
    se: Floats
    present: Mask
    forms: dict[int, str]
    """Of those that are no plain number or blank: a key of COUNT_FORMS, or ERROR_CELL."""
    faults: dict[int, Fault]


def parse_counts(cells: list[Cell], heading: str, options: Options) -> ParsedCounts:
    """The heading may say what follows a ±."""
    missing, missing_numbers = missing_codes(options)
    role, level = error_role(heading), confidence_level(heading)
    stated = role.kind if role and role.kind in ("se", "sd", "interval") else None
    written = [_written(cell, missing, stated) for cell in cells]
    # All the numbers are parsed together, so that any of them can show the decimal mark.
    all_pieces = chain.from_iterable(pieces for _, pieces in written)
    all_figures = iter(parse_numbers(all_pieces, options.decimal))

    count, se = np.full((2, len(cells)), math.nan)
    parsed = ParsedCounts(count, se, np.zeros(len(cells), bool), {}, {})
    for i, (form, pieces) in enumerate(written):
        figures = list(islice(all_figures, len(pieces)))
        if form not in (PLAIN, BLANK):
            parsed.forms[i] = form
        if not figures or figures[0] in missing_numbers:
            continue
        parsed.present[i] = True
        if fault := _fault(cells[i], form, figures):
            parsed.faults[i] = fault
            continue
        first, *rest = (figure for figure in figures if isinstance(figure, float))
        count[i] = (first + rest[0]) / 2 if form == "range" else first + 0.0  # which makes −0 a 0
        if form in WITH_ERRORS:
            se[i] = _standard_error(form, first, rest, stated, level)
    return parsed


def _standard_error(
    form: str, count: float, rest: list[float], stated: str | None, level: int
) -> float:
    """From the numbers that follow a count in its cell. An s.d. may be among hosts, so is none."""
    if form == "interval":
        return (rest[1] - rest[0]) / 2 / half_width(level)
    if stated == "sd":
        return math.nan
    margin = count * rest[0] / 100 if form == "percent" else rest[0]
    return margin / half_width(level) if stated == "interval" else margin


def missing_codes(options: Options) -> tuple[frozenset[str], set[float | None]]:
    """As text and as numbers, so that -99 stands for -99.0 too."""
    codes = {number(word, "point") for word in options.missing} - {None}
    return MISSING | set(map(folded, options.missing)), codes


def _written(
    cell: Cell, missing: frozenset[str], stated: str | None
) -> tuple[str, tuple[Cell, ...]]:
    """Its form, and its numbers."""
    if isinstance(cell, float) or cell.replace(".", "", 1).isdecimal():  # by far the most usual
        return (BLANK, ()) if cell in missing else (PLAIN, (cell,))
    text = folded(cell)
    if SPREADSHEET_ERROR.fullmatch(text):
        return ERROR_CELL, ()
    if text in missing:
        return BLANK, ()
    for form, pattern in COUNT_FORMS.items():
        # A number in brackets may be anything, unless the heading says what.
        if (found := pattern.fullmatch(text)) and (stated or form != "bracket"):
            return form, tuple(filter(None, found.groups()))
    return PLAIN, (cell,)


def _fault(cell: Cell, form: str, figures: list[float | Fault | None]) -> Fault | None:
    for figure in figures:
        if isinstance(figure, Fault):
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
    return Fault("missing", f"the count {quoted(cell)} {cause}, {remedy}")


def half_width(percent: int) -> float:
    """Half the width of a normal interval, in standard errors."""
    return NormalDist().inv_cdf(0.5 + percent / 200)
