"""The series and times that the user has chosen, with `only`, `start` and `end`."""

import difflib
import math
import re
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from ...checks import InputError
from ..arrays import Floats, Mask
from ..layout.columns import Columns
from ..layout.entries import Entries
from ..layout.series_names import SeriesNames
from ..layout.table import Table
from ..layout.vocabulary import NAME
from ..options import Options
from ..timescales import PER_YEAR, Timescale, moment_of, year_of
from ..values.cells import Cell, folded, label
from ..values.dates import TIME_OF_DAY, date_readings, parse_dates
from ..values.durations import duration
from ..values.numbers import number
from ..values.times import PACKED, SEASON, season, unpacked
from ..wording import first_few, quoted

YEAR = re.compile(r"(?<![\d.])(?:1[5-9]|20)\d\d(?!\d)|(?<=\d\.\d\d\.)\d{4}|(?<=\d\.\d\.)\d{4}")
"""A year anywhere in a text, also at the end of a date such as 5.6.2019."""
ROUNDING = 1e-9
"""A change of unit may move a time by this much."""
MAX_NEAR, MAX_LISTED = 3, 30
"""How many names an error offers as like a mistyped one, and how many it lists in all."""
MAX_COMPARED = 20_000
"""How many names are searched for one like a mistyped name."""


def chosen_series(
    table: Table, columns: Columns, entries: Entries, naming: SeriesNames, only: tuple[str, ...]
) -> tuple[Mask, list[str]]:
    """The entries of the chosen series, and how each was found."""
    chosen, how = np.zeros(len(entries.line), bool), []
    wanted = list(dict.fromkeys(map(label, only)))
    known: list[str] = []
    for where, cells, codes in _labels(table, columns, entries, naming):
        places: dict[str, list[int]] = {}
        for place, cell in enumerate(cells):
            places.setdefault(folded(cell), []).append(place)
        found = []
        for name in wanted:
            alike = places.get(folded(name), [])
            found += [place for place in alike if cells[place] == name] or alike
            how += [quoted(name) + where] if alike else []
        chosen |= np.isin(codes, found)
        if not (wanted := [name for name in wanted if folded(name) not in places]):
            return chosen, how
        known += cells
    raise InputError(
        "only", f"has no series {wanted[0]!r}; {_hint(wanted[0], known, naming.names)}"
    )


def _labels(
    table: Table, columns: Columns, entries: Entries, naming: SeriesNames
) -> Iterator[tuple[str, list[str], np.ndarray]]:
    """What a name is looked for in, in turn: where that is, its labels, and each entry's label."""
    yield "", naming.names, naming.series
    if columns.time and len(columns.counts) > 1:
        yield "", list(columns.counts.values()), entries.column
    texts = (i for i in columns.labels if table.holds_text(i))
    for column in dict.fromkeys([*naming.columns, *table.matching(NAME, columns.labels), *texts]):
        place = columns.labels.index(column)
        cells = [label(key[place]) for key in entries.keys]
        yield f" in {table.quoted(column)}", cells, entries.key


def _hint(name: str, known: list[str], names: list[str]) -> str:
    spelt = {folded(other): other for other in list(dict.fromkeys(known))[:MAX_COMPARED]}
    if "," in name and all(folded(part) in spelt for part in name.split(",")):
        return "give several as a list, or on a command line with spaces between them"
    near = [other for other in spelt if len(name) > 2 and folded(name) in other][:MAX_NEAR]
    near = near or difflib.get_close_matches(folded(name), spelt, n=MAX_NEAR)
    choices = f"its series are {first_few(list(map(repr, names)), MAX_LISTED)}"
    if not near:
        return choices
    return f"did you mean {' or '.join(repr(spelt[other]) for other in near)}? In all, {choices}"


def plainly_outside(cell: Cell, options: Options) -> bool:
    """Whether the years that it mentions are all unwanted, whatever else it says."""
    if isinstance(cell, float) or not (options.start or options.end):
        return False
    if not (years := [int(year) for year in YEAR.findall(cell)]):
        return False
    first, last = YEAR.search(options.start or ""), YEAR.search(options.end or "")
    latest = max(years) + (9 if re.search(r"0'?s\b", cell) else 0)  # a decade
    return bool((first and latest < int(first[0])) or (last and min(years) > int(last[0])))


def within_period(time: Floats, scale: Timescale, order: str | None, options: Options) -> Mask:
    """Times that could not be read may lie within, and so are kept."""
    order = options.dates if options.dates in ("dmy", "mdy", "ymd") else order
    start = _period("start", options.start, scale, order)[0] if options.start else -math.inf
    end = _period("end", options.end, scale, order)[1] if options.end else math.inf
    if start > end:
        raise InputError("start", f"`start`, {options.start}, is after `end`, {options.end}")
    return ~((time < start) | (time > end))


def _period(key: str, given: str, scale: Timescale, order: str | None) -> tuple[float, float]:
    """The first and last moment of a year, month or day; or one time twice."""
    text = folded(given)
    if scale.dated and (packed := PACKED.fullmatch(text)):
        text = unpacked(packed)
    if (plain := number(text, "point")) is not None:
        is_whole_year = scale.calendar and plain.is_integer()
        return plain, math.nextafter(plain + 1, 0) if is_whole_year else plain
    if scale.calendar:
        period = _period_of_date(text, scale, order)
        expected = "a year, or a date written as 2019-06-30"
    else:
        period, expected = _period_of_duration(text, scale), "a number, as its times are"
    if period is None:
        raise InputError(key, f"`{key}` should be {expected}; {given!r} is not")
    return period


def _period_of_duration(text: str, scale: Timescale) -> tuple[float, float] | None:
    span = duration(text)
    if span and span.unit in (None, scale.unit):
        return span.size, span.size
    if span and span.unit in PER_YEAR and scale.year:
        size = span.size * scale.year / PER_YEAR[span.unit]
        return size - ROUNDING, size + ROUNDING
    return None


def _period_of_date(text: str, scale: Timescale, order: str | None) -> tuple[float, float] | None:
    if not scale.dated and SEASON.fullmatch(text) and (year := season(text)):
        return year, year
    order = order if date_readings(text, order) else "my"
    try:
        first = parse_dates({text: text}, {text: 0}, order)[0][text]
    except (InputError, KeyError):
        return None
    if TIME_OF_DAY.search(text):
        return first, first
    has_day = len(re.findall(r"\d+|[a-z]{3,}", text)) > 2
    day = moment_of(first)
    after = day + timedelta(1) if has_day else (day + timedelta(31)).replace(day=1)
    return first, math.nextafter(year_of(after), 0)
