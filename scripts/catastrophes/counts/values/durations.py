"""Times that are not dates: Day0, 24 h and 01:30:00."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from ..timescales import PER_YEAR, UNITS
from .cells import Cell

_UNIT, _NUMBER = "|".join(UNITS), r"\d+(?:\.\d+)?"
UNIT_FIRST = re.compile(rf"({_UNIT}|t|tp|time ?(?:point)?)[ _.=]?(-?{_NUMBER})")
"""As in Day0 and T3."""
UNIT_LAST = re.compile(rf"[xt]?(-?{_NUMBER})[ _.]?({_UNIT})\.?")
"""As in 24 h."""
CLOCK = re.compile(
    r"(?:(?P<d>\d+)(?: ?d(?:ays?)?,? ?|\.))?"
    r"(?P<h>\d+):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:\.\d+)?))? ?(?P<half>am|pm)?"
)
"""As in 01:30, 2 days 00:00:00 and 10:00 PM."""
SPELT_OUT = re.compile(
    r"p?(?:(?P<d>\d+) ?d ?)?t?(?:(?P<h>\d+) ?h ?)(?:(?P<m>\d+) ?(?:m|min)? ?)?(?:(?P<s>\d+) ?s)?"
)
"""As in 1h30m and PT1H30M."""
OVERFLOWN = re.compile(r"1900-01-(?P<d>\d\d)(?:[t ](?P<h>\d\d):(?P<m>\d\d):(?P<s>[\d.]+))?")
"""How a spreadsheet holds a clock time past 24 hours."""
DECADE = re.compile(r"(1[5-9]|20)\d0s")
"""1970s, which is no number of seconds."""


class Duration(NamedTuple):
    size: float
    unit: str | None


def duration(text: str) -> Duration | None:
    if found := UNIT_FIRST.fullmatch(text):
        return Duration(float(found[2]), UNITS.get(found[1]))
    if found := UNIT_LAST.fullmatch(text):
        return Duration(float(found[1]), UNITS[found[2]])
    found = CLOCK.fullmatch(text) or SPELT_OUT.fullmatch(text)
    return _hours(found) if found else None


def parse_durations(texts: Mapping[Cell, str]) -> tuple[dict[Cell, float], str | None]:
    """Those that can be read, in the smallest of their units; and that unit."""
    if all(map(DECADE.fullmatch, texts.values())):
        return {}, None
    if all(re.fullmatch(r"[^\W\d]+-[\d.]+", text) for text in texts.values()):
        texts = {cell: text.replace("-", "") for cell, text in texts.items()}  # Day-1, Day-2
    read = {cell: found for cell, text in texts.items() if (found := duration(text))}
    if any(map(CLOCK.fullmatch, texts.values())):
        late = {cell: OVERFLOWN.fullmatch(text) for cell, text in texts.items()}
        read |= {cell: _hours(found) for cell, found in late.items() if found}
    units = {found.unit for found in read.values() if found.size} or {None}
    if len(units) == 1:
        return {cell: found.size for cell, found in read.items()}, units.pop()
    unit = max(units, key=lambda name: PER_YEAR.get(name or "", 0))
    sizes = {cell: 0.0 for cell, found in read.items() if not found.size}
    for cell, (size, own) in read.items():
        if own in PER_YEAR and unit in PER_YEAR:
            sizes[cell] = round(size * PER_YEAR[unit] / PER_YEAR[own], 9)
    return sizes, unit


def past_midnight(hours: list[float]) -> list[float]:
    """Clock times in a file's order. They run on if they only ever fall back at midnight."""
    steps = [later - earlier for earlier, later in pairwise(hours)]
    longest = max(steps, default=0)
    falls = [step for step in steps if step < 0]
    if max(hours) >= 24 or any(step > -12 or step + 24 > 2 * longest for step in falls):
        return hours
    result, days = hours[:1], 0
    for hour, step in zip(hours[1:], steps, strict=True):
        if step < 0:
            days += 1
        result.append(hour + 24 * days)
    return result


def _hours(found: re.Match[str]) -> Duration:
    days, hours, minutes, seconds = (float(found[part] or 0) for part in "dhms")
    if half := found.groupdict().get("half"):
        hours = hours % 12 + (12 if half == "pm" else 0)
    return Duration(24 * days + hours + minutes / 60 + seconds / 3600, "hour")
