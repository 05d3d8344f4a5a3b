"""Times from numbers, seasons, durations and dates."""

import math
import re
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from ..options import Options
from ..timescales import Timescale, judge_times, unit_in
from ..wording import quoted
from .cells import Cell, Fault, folded
from .dates import SHORT_MONTH, parse_dates, year_after
from .durations import CLOCK, parse_durations, past_midnight
from .numbers import parse_numbers

SEASON = re.compile(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})")
PACKED = re.compile(r"(1[7-9]\d\d|20\d\d)(0[1-9]|1[0-2])([0-3]\d)?")
FOOTNOTE = re.compile(r"(?<=\w) ?(?:[*†‡§#]+|\^\d|[(\[][^()]*[)\]])$|(?<=^\d{4}) ?[a-cep]$")


class ParsedTimes(NamedTuple):
    values: dict[Cell, float | Fault]
    dated: set[Cell]
    heading: str
    unit: str | None
    """Of those that are not dates."""
    seasons: bool
    order: str | None
    """Of day, month and year, where that had to be settled."""
    remarks: list[str]


def parse_times(lines: Mapping[Cell, int], heading: str, options: Options) -> ParsedTimes:
    """The times of cells, which come with their first lines and in the file's order."""
    texts = {cell: folded(cell) for cell in lines}
    marked = [cell for cell, text in texts.items() if FOOTNOTE.search(text)]
    texts |= {cell: FOOTNOTE.sub("", texts[cell]) for cell in marked}
    remarks = [f"notes on times ignored, as in {quoted(marked[0])}"] if marked else []
    figures = (cell if isinstance(cell, float) else text for cell, text in texts.items())
    plain = dict(zip(lines, parse_numbers(figures, options.decimal), strict=True))
    worded = {cell: text for cell, text in texts.items() if plain[cell] is None and text}
    bare = {cell: value for cell, value in plain.items() if isinstance(value, float)}
    spans, span_unit = parse_durations(worded)
    unit, order = unit_in(heading), ""
    dated: dict[Cell, float] = {}
    seasons: dict[Cell, float | None] = {}

    if len(spans) > sum(map(bool, bare.values())) and len(spans) > len(worded) / 2:
        unit = span_unit or unit
        if all(CLOCK.fullmatch(texts[cell]) for cell in spans):
            hours = past_midnight(list(spans.values()))
            running_on = ", running on past midnight" if hours != list(spans.values()) else ""
            remarks.append(f"clock times as hours{running_on}")
            spans = dict(zip(spans, hours, strict=True))
        elif unit:
            remarks.append(f"times in {unit}s")
        # Among durations a plain number has no unit, which only 0 can do without.
        plain = {cell: 0.0 if value == 0 else spans.get(cell) for cell, value in plain.items()}
    elif options.dates == "serial":
        dated = {c: year_after(datetime(1899, 12, 30), v) for c, v in bare.items() if 60 < v < 1e5}
        plain = dict.fromkeys(plain)
    elif options.dates != "none":
        packed = {cell: found for cell in bare if (found := PACKED.fullmatch(texts[cell]))}
        if len(packed) > len(bare) / 2:
            worded |= {cell: unpacked(found) for cell, found in packed.items()}
            plain = dict.fromkeys(plain)
        elif bare:
            _refuse_disguised_dates(bare, lines, folded(heading))
        seasons = _seasons(worded) if len(options.time) < 2 else {}
        plain |= seasons
        worded = {cell: text for cell, text in worded.items() if cell not in seasons}
        of_months = unit in ("month", "year") and any(map(SHORT_MONTH.fullmatch, worded.values()))
        dated, order = parse_dates(worded, lines, options.dates or ("my" if of_months else None))
    if dated:
        remarks.append(f"{order} dates as years".strip())
    elif seasons:
        remarks.append("seasons by their first year")
    values = {cell: _checked(cell, dated.get(cell, plain[cell])) for cell in lines}
    return ParsedTimes(values, set(dated), heading, unit, bool(seasons), order or None, remarks)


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
    cause = f"{quoted(cell)} is not a time or a date" if folded(cell) else "the time is blank"
    return Fault("time", f"{cause}; mend it, or name another column with `time`")


def _seasons(texts: dict[Cell, str]) -> dict[Cell, float | None]:
    """None, unless most of those that look like seasons are: 2010-11 may be a month."""
    found = {cell: season(text) for cell, text in texts.items() if SEASON.fullmatch(text)}
    return found if sum(map(bool, found.values())) > len(found) / 2 else {}


def _refuse_disguised_dates(bare: dict[Cell, float], lines: Mapping[Cell, int], name: str) -> None:
    first, values = next(iter(bare)), sorted(bare.values())
    if re.search("dat[aeu]|fecha", name) and 10_000 < values[-1] < 80_000:
        cause = "may be a spreadsheet's number for a date; set `dates` to serial, or to none"
        raise Fault("dates", f"{quoted(first)} {cause}").at(lines[first])
    around_2000 = 0 <= values[0] < 10 and 90 <= values[-1] < 100
    if (
        re.search("year|yr|jahr|ann|año", name)
        and around_2000
        and not any(35 < v < 60 for v in values)
    ):
        cause = "may be a year without its century; write it in full, or set `dates` to none"
        raise Fault("dates", f"{quoted(first)} {cause}").at(lines[first])


def season(text: str) -> float | None:
    """1990 for 1990/91."""
    first, second = map(int, re.findall(r"\d+", text))
    return float(first) if second in (first + 1, (first + 1) % 100) else None
