"""Times from numbers, seasons, durations and dates."""

import math
import re
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from ..options import Options
from ..timescales import Timescale, judge_times, unit_in
from ..wording import quoted
from .cells import UNSAVED, Cell, Fault, folded
from .dates import SHORT_MONTH, parse_dates, year_after
from .durations import CLOCK, parse_durations, past_midnight
from .numbers import parse_numbers

SEASON = re.compile(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})")
PACKED = re.compile(r"(1[7-9]\d\d|20\d\d)(0[1-9]|1[0-2])([0-3]\d)?")
"""A date with nothing between its parts, as in 20010702 or 200107."""
FOOTNOTE = re.compile(r"(?<=\w) ?(?:[*†‡§#]+|\^\d|[(\[][^()]*[)\]])$|(?<=^\d{4}) ?[a-cep]$")
"""What follows the time in 1990*, 1990 (est.) or 1990a."""


SERIAL_EPOCH, SERIAL_DAYS = datetime(1899, 12, 30), (60, 100_000)
"""A spreadsheet numbers its days from this one. They agree between programs only after day 60."""
LIKELY_DAYS = (10_000, 80_000)
"""The numbers of the days from 1927 to 2119."""


class ParsedTimes(NamedTuple):
    values: dict[Cell, float | Fault]
    dated: frozenset[Cell]
    """The cells that are dates, whose values are years with a fraction."""
    heading: str
    unit: str | None
    """Of those that are not dates."""
    seasons: bool
    """Whether years were written as 1990/91."""
    order: str | None
    """Of day, month and year, where that had to be settled."""
    remarks: list[str]
    """Phrases for the account."""


class _Cells(NamedTuple):
    """The distinct cells of a column of times, in the file's order."""

    lines: Mapping[Cell, int]
    texts: dict[Cell, str]
    """Folded, and without footnotes."""
    plain: dict[Cell, float | Fault | None]
    """Each read as a plain number; None if it is not one."""

    @property
    def numbers(self) -> dict[Cell, float]:
        return {cell: value for cell, value in self.plain.items() if isinstance(value, float)}

    @property
    def worded(self) -> dict[Cell, str]:
        """The texts that are neither numbers nor blank."""
        return {c: text for c, text in self.texts.items() if text and self.plain[c] is None}


class _Reading(NamedTuple):
    """One way to read a column, as the fields of `ParsedTimes`. A cell not in it is unreadable."""

    values: Mapping[Cell, float | Fault | None]
    unit: str | None
    remark: str = ""
    dated: frozenset[Cell] = frozenset()
    seasons: bool = False
    order: str | None = None


def parse_times(lines: Mapping[Cell, int], heading: str, options: Options) -> ParsedTimes:
    """The times of cells, which come with their first lines and in the file's order."""
    texts = {cell: folded(cell) for cell in lines}
    marked = [cell for cell, text in texts.items() if FOOTNOTE.search(text)]
    texts |= {cell: FOOTNOTE.sub("", texts[cell]) for cell in marked}
    remarks = [f"notes on times ignored, as in {quoted(marked[0])}"] if marked else []
    figures = (cell if isinstance(cell, float) else text for cell, text in texts.items())
    plain = dict(zip(lines, parse_numbers(figures, options.decimal), strict=True))
    cells, unit = _Cells(lines, texts, plain), unit_in(heading)

    if durations := _as_durations(cells, unit):
        reading = durations
    elif options.dates == "serial":
        reading = _as_serial_dates(cells, unit)
    elif options.dates == "none":
        reading = _Reading(plain, unit)
    else:
        reading = _as_numbers_or_dates(cells, heading, options)
    return ParsedTimes(
        values={cell: _checked(cell, reading.values.get(cell)) for cell in lines},
        dated=reading.dated,
        heading=heading,
        unit=reading.unit,
        seasons=reading.seasons,
        order=reading.order,
        remarks=[*remarks, reading.remark] if reading.remark else remarks,
    )


def _as_durations(cells: _Cells, unit: str | None) -> _Reading | None:
    """None unless most of the cells are durations, such as Day3 or 01:30."""
    worded, numbers = cells.worded, cells.numbers
    spans, span_unit = parse_durations(worded)
    if len(spans) <= sum(map(bool, numbers.values())) or len(spans) <= len(worded) / 2:
        return None
    unit = span_unit or unit
    remark = f"times in {unit}s" if unit else ""
    if all(CLOCK.fullmatch(cells.texts[cell]) for cell in spans):
        hours, remark = past_midnight(list(spans.values())), "clock times as hours"
        if hours != list(spans.values()):
            remark += ", running on past midnight"
        spans = dict(zip(spans, hours, strict=True))
    # Among durations a plain number has no unit, which only 0 can do without.
    zeros = {cell: 0.0 for cell, value in numbers.items() if value == 0}
    return _Reading(spans | zeros, unit, remark)


def _as_serial_dates(cells: _Cells, unit: str | None) -> _Reading:
    numbers = cells.numbers.items()
    days = {cell: value for cell, value in numbers if SERIAL_DAYS[0] < value < SERIAL_DAYS[1]}
    years = {cell: year_after(SERIAL_EPOCH, value) for cell, value in days.items()}
    return _Reading(years, unit, "dates as years" if years else "", frozenset(years))


def _as_numbers_or_dates(cells: _Cells, heading: str, options: Options) -> _Reading:
    plain, numbers, worded, unit = cells.plain, cells.numbers, cells.worded, unit_in(heading)
    packed = {cell: found for cell in numbers if (found := PACKED.fullmatch(cells.texts[cell]))}
    if len(packed) > len(numbers) / 2:
        worded |= {cell: unpacked(found) for cell, found in packed.items()}
        plain = {}
    elif numbers:
        _refuse_disguised_dates(numbers, cells.lines, folded(heading))

    seasons = _seasons(worded) if len(options.time) < 2 else {}
    worded = {cell: text for cell, text in worded.items() if cell not in seasons}
    are_months = unit in ("month", "year") and any(map(SHORT_MONTH.fullmatch, worded.values()))
    years, order = parse_dates(worded, cells.lines, options.dates or ("my" if are_months else None))
    remark = "seasons by their first year" if seasons else ""
    if years:
        remark = f"{order} dates as years".strip()
    values = {**plain, **seasons, **years}
    return _Reading(values, unit, remark, frozenset(years), bool(seasons), order or None)


def timescale_of_column(
    parsed: ParsedTimes, used: list[float], dated: bool, options: Options
) -> Timescale:
    """That of the times which are used."""
    if parsed.seasons and not dated:
        return Timescale("year", "season")
    judged = judge_times(used, parsed.unit or parsed.heading, dated=dated)
    return Timescale() if judged.guessed and options.dates == "none" else judged


def unpacked(packed: re.Match[str]) -> str:
    return "-".join(filter(None, packed.groups()))


def _checked(cell: Cell, value: float | Fault | None) -> float | Fault:
    if isinstance(value, Fault) or (value is not None and math.isfinite(value)):
        return value
    if cell == UNSAVED:
        cause = "the time is a formula with no saved value"
        return Fault("time", f"{cause}; open the file in a spreadsheet, and save it")
    cause = f"{quoted(cell)} is not a time or a date" if folded(cell) else "the time is blank"
    return Fault("time", f"{cause}; mend it, or name another column with `time`")


def _seasons(texts: dict[Cell, str]) -> dict[Cell, float | None]:
    """None, unless most of those that look like seasons are: 2010-11 may be a month."""
    found = {cell: season(text) for cell, text in texts.items() if SEASON.fullmatch(text)}
    return found if sum(map(bool, found.values())) > len(found) / 2 else {}


def _refuse_disguised_dates(
    numbers: dict[Cell, float], lines: Mapping[Cell, int], heading: str
) -> None:
    """Plain numbers under a heading of dates or years, which would be wrong as they stand."""
    first, values = next(iter(numbers)), sorted(numbers.values())
    if re.search("dat[aeu]|fecha", heading) and LIKELY_DAYS[0] < values[-1] < LIKELY_DAYS[1]:
        cause = "may be a spreadsheet's number for a date; set `dates` to serial, or to none"
        raise Fault("dates", f"{quoted(first)} {cause}").at(lines[first])
    # As in 98, 99, 00, 01: both ends of a century, and nothing from its middle.
    has_both_ends = 0 <= values[0] < 10 and 90 <= values[-1] < 100
    has_middle = any(35 < value < 60 for value in values)
    if re.search("year|yr|jahr|ann|año", heading) and has_both_ends and not has_middle:
        cause = "may be a year without its century; write it in full, or set `dates` to none"
        raise Fault("dates", f"{quoted(first)} {cause}").at(lines[first])


def season(text: str) -> float | None:
    """1990 for 1990/91."""
    first, second = map(int, re.findall(r"\d+", text))
    return float(first) if second in (first + 1, (first + 1) % 100) else None
