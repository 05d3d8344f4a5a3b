"""Dates as people write them. Each becomes a year with a fraction."""

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from itertools import pairwise

from ..timescales import year_of
from ..wording import quoted
from .cells import MONTH, MONTHS, Cell, Fault

TIME_OF_DAY = re.compile(
    r"[- t](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(am|pm)? ?(?:z|utc|[-+]\d\d:?\d\d)?$"
)
PARTS = re.compile(r"(\d{1,4}|m\d+)[-/., ]+(\d{1,4}|m\d+)(?:[-/., ]+(\d{1,4}))?", re.ASCII)
SUFFIX = re.compile(r"(?<=\d)(?:(?:st|nd|rd|th)\b|[年月日년월일])")
"""What follows a number in 2nd or 2019年."""
PERIOD = re.compile(r"(?<=-\d\d)(?:t[\d:.z]+)?/(?:\d{4}-)?[-\d]+(?:t[\d:.z]+)?$")
"""The end of a period such as 2008-06-05/2008-06-07, which is taken at its start."""
QUARTER = re.compile(r"(\d{4})[- ]?q([1-4])|q([1-4])[- ]?(\d{4})")
SHORT_MONTH = re.compile(r"([a-z]+)[-/. ]*['’]?(\d\d)|(\d\d)[-/. ]*([a-z]+)")
"""As in Jan-19 and 19-Jan."""
ORDERS = ("dmy", "mdy", "ymd")
OWN_ORDER = "own"
"""Stands for the order of a date that leaves no choice, such as 2 July 2001."""


def parse_dates(
    texts: dict[Cell, str], lines: Mapping[Cell, int], given: str | None
) -> tuple[dict[Cell, float], str]:
    """The dates that can be read, and the order of day and month where that had to be settled."""
    if given in (None, "my"):
        texts, given = texts | _months_in_full(texts, lines, given == "my"), None
    read = {cell: found for cell, text in texts.items() if (found := date_readings(text, given))}
    unsure = {cell: found for cell, found in read.items() if OWN_ORDER not in found}
    order = ""
    if unsure:
        order = given or _common_order(unsure, lines, others=len(read) - len(unsure))
    years = {cell: found.get(OWN_ORDER, found.get(order)) for cell, found in read.items()}
    return {cell: year for cell, year in years.items() if year is not None}, order


def _common_order(
    unsure: dict[Cell, dict[str, float]], lines: Mapping[Cell, int], others: int
) -> str:
    """The order under which all these are dates, if no other would give different ones."""
    fitting = [order for order in ORDERS if all(order in found for found in unsure.values())]
    ambiguous = [c for c, found in unsure.items() if len({found[o] for o in fitting}) != 1]
    # A spreadsheet in another locale swaps day and month where it can, and leaves the rest. So if
    # other dates show their own order, these cannot be trusted either.
    if not ambiguous and not others:
        return fitting[0]
    cell = (ambiguous or list(unsure))[0]
    cause = "the dates are not all written in one order"
    if fitting and ambiguous:
        cause = "the file does not show which of its numbers is the day"
    remedy = f"set `dates` to {' or '.join(fitting or ORDERS)}"
    raise Fault("dates", f"{quoted(cell)}: {cause}; {remedy}").at(lines[cell])


def date_readings(text: str, given: str | None) -> dict[str, float]:
    """The year under each order that gives a date; under OWN_ORDER if the text shows its own."""
    text = PERIOD.sub("", text)
    if quarter := QUARTER.fullmatch(text):
        year, number = quarter[1] or quarter[4], int(quarter[2] or quarter[3])
        text = f"{year}-{3 * number - 2}"
    text, part_of_day = _without_time_of_day(text)
    text = MONTH.sub(lambda name: f" m{_month(name[0])} ", text)  # m7 for July
    if not (found := PARTS.fullmatch(SUFFIX.sub(" ", text).strip())):
        return {}
    parts, years = [part for part in found.groups() if part], {}
    for name, order in _possible_orders(text, parts, given).items():
        part = dict(zip(order, parts, strict=True))
        try:
            day = datetime(_in_full(part["y"]), int(part["m"].lstrip("m")), int(part.get("d", 1)))
            years[name] = year_after(day, part_of_day)
        except (ValueError, OverflowError):
            continue
    return years


def _without_time_of_day(text: str) -> tuple[str, float]:
    """The date, and the time as a share of the day."""
    if not (clock := TIME_OF_DAY.search(text)):
        return text, 0.0
    hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
    return text[: clock.start()], (hour + int(clock[2]) / 60 + float(clock[3] or 0) / 3600) / 24


def _possible_orders(text: str, parts: list[str], given: str | None) -> dict[str, str]:
    """Each under the name that its reading will have."""
    if len(parts) == 2:  # a month and a year; 'Jan 05' may as well be a day
        if 4 not in map(len, parts):
            return {}
        return {OWN_ORDER: "ym" if len(parts[0]) == 4 else "my"}
    if len(parts[0]) == 4:
        return {OWN_ORDER: "ymd"}
    if "m" in parts[0]:
        return {OWN_ORDER: "mdy"}
    if "m" in text:
        return {OWN_ORDER: "ymd" if given == "ymd" else "dmy"}
    year_may_lead = len(parts[2]) < 3 and (given == "ymd" or "-" in text or int(parts[0]) > 31)
    return {order: order for order in ORDERS if year_may_lead or order != "ymd"}


def _in_full(year: str) -> int:
    """Two digits mean the latest such year, since counts are not from the future."""
    if len(year) not in (2, 4):
        raise ValueError(year)
    now = date.today().year
    return int(year) if len(year) == 4 else now - (now - int(year)) % 100


def year_after(day: datetime, days: float) -> float:
    return year_of(day + timedelta(seconds=round(days * 86400)))


def _month(name: str) -> int:
    return [known[:3] for known in MONTHS.split()].index(name[:3]) + 1


def _months_in_full(
    texts: dict[Cell, str], lines: Mapping[Cell, int], sure: bool
) -> dict[Cell, str]:
    """2019-1 for Jan-19, unless the number may as well be a day."""
    months: dict[Cell, tuple[int, int]] = {}
    for cell, text in texts.items():
        found = SHORT_MONTH.fullmatch(text)
        if found and MONTH.fullmatch(name := found[1] or found[4]):
            months[cell] = _in_full(found[2] or found[3]), _month(name)
            sure = sure or not 1 <= int(found[2] or found[3]) <= 31 or bool({*"'’"} & {*text})
        elif sure and (found := re.fullmatch(r"(\d\d?)[-/](\d\d)", text)):
            months[cell] = _in_full(found[2]), int(found[1])
    # Days would share their months, or else be out of order when read as years.
    order = list(months.values())
    in_order = sorted(order) in (order, order[::-1])
    moves_on = len(order) > 2 and all(a[1] != b[1] for a, b in pairwise(order))
    if months and not sure and not (in_order and moves_on):
        cell = next(iter(months))
        cause = "may be a month and a year, or a day with no year; set `dates` to my, or add years"
        raise Fault("dates", f"{quoted(cell)} {cause}").at(lines[cell])
    return {cell: f"{year}-{month}" for cell, (year, month) in months.items()}
