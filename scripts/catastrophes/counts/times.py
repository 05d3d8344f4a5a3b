"""Times from numbers, seasons and dates. A date becomes a year with a fraction."""

import math
import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta

from .cells import MONTH, MONTHS, Cell, Doubt, folded, numbers, shown
from .options import Options

CLOCK = re.compile(
    r"[ t](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(am|pm)? ?(?:z|utc|[-+]\d\d:?\d\d)?$"
)
PARTS = re.compile(r"(\d{1,4}|m\d+)[-/., ]+(\d{1,4}|m\d+)(?:[-/., ]+(\d{1,4}))?", re.ASCII)
SEASON = re.compile(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})")
PACKED = re.compile(r"(1[7-9]\d\d|20\d\d)(0[1-9]|1[0-2])([0-3]\d)?")
ORDERS = ("dmy", "mdy", "ymd")


def times(
    lines: Mapping[Cell, int], heading: str, options: Options
) -> tuple[list[float | Doubt], list[bool], str]:
    """For cells with their first lines: the times, which were dates, and how they were read."""
    texts = {cell: folded(cell) for cell in lines}
    plain = dict(zip(lines, numbers(lines, options.decimal), strict=True))
    worded = {cell: text for cell, text in texts.items() if plain[cell] is None}
    bare = {cell: value for cell, value in plain.items() if isinstance(value, float)}
    dated: dict[Cell, float] = {}
    how = ""

    if options.dates == "serial":
        dated = {c: _year(datetime(1899, 12, 30), v) for c, v in bare.items() if 60 < v < 1e5}
        plain = dict.fromkeys(plain)
    elif options.dates != "none":
        packed = {cell: PACKED.fullmatch(texts[cell]) for cell in bare}
        if sum(map(bool, packed.values())) > len(bare) / 2:
            worded |= {
                c: "-".join(filter(None, found.groups())) for c, found in packed.items() if found
            }
            plain = dict.fromkeys(plain)
        elif bare:
            _refuse_disguised_dates(bare, lines, folded(heading))
        seasons = {cell: _season(text) for cell, text in worded.items() if SEASON.fullmatch(text)}
        if len(options.time) < 2 and sum(map(bool, seasons.values())) > len(seasons) / 2:
            plain |= seasons
            worded = {cell: text for cell, text in worded.items() if cell not in seasons}
            how = "seasons by their first year"
        dated, order = _dates(worded, lines, options.dates)
        how = f"{order} dates as years".strip() if dated else how

    values: list[float | Doubt] = []
    for cell in lines:
        value = dated.get(cell, plain[cell])
        if value is None or (isinstance(value, float) and not math.isfinite(value)):
            cause = f"{shown(cell)} is not a time or a date" if texts[cell] else "the time is blank"
            value = Doubt("time", f"{cause}; mend it, or name another column with `time`")
        values.append(value)
    return values, [cell in dated for cell in lines], how or "dates as years" * bool(dated)


def _refuse_disguised_dates(bare: dict[Cell, float], lines: Mapping[Cell, int], name: str) -> None:
    first, values = next(iter(bare)), sorted(bare.values())
    if re.search("dat[aeu]|fecha", name) and 10_000 < values[-1] < 80_000:
        cause = "may be a spreadsheet's number for a date; set `dates` to serial, or to none"
        raise Doubt("dates", f"{shown(first)} {cause}").at(lines[first])
    around_2000 = 0 <= values[0] < 10 and 90 <= values[-1] < 100
    if (
        re.search("year|yr|jahr|ann|año", name)
        and around_2000
        and not any(35 < v < 60 for v in values)
    ):
        cause = "may be a year without its century; write it in full, or set `dates` to none"
        raise Doubt("dates", f"{shown(first)} {cause}").at(lines[first])


def _season(text: str) -> float | None:
    """1990 for 1990/91."""
    first, second = map(int, re.findall(r"\d+", text))
    return float(first) if second in (first + 1, (first + 1) % 100) else None


def _dates(
    texts: dict[Cell, str], lines: Mapping[Cell, int], given: str | None
) -> tuple[dict[Cell, float], str]:
    """The dates that can be read, and the order of day and month where that had to be settled."""
    readings = {cell: found for cell, text in texts.items() if (found := _readings(text, given))}
    unsure = {cell: found for cell, found in readings.items() if "" not in found}
    fitting = [order for order in ORDERS if all(order in found for found in unsure.values())]
    if given:
        fitting = [given]
    elif unsure:
        split = [c for c, by in unsure.items() if len({by[order] for order in fitting}) != 1]
        # A spreadsheet in another locale swaps day and month where it can, and leaves the rest.
        if split or len(unsure) < len(readings):
            cell = (split or list(unsure))[0]
            cause = (
                "the file does not show which of its numbers is the day"
                if fitting and split
                else ("the dates are not all written in one order")
            )
            raise Doubt(
                "dates", f"{shown(cell)}: {cause}; set `dates` to {' or '.join(fitting or ORDERS)}"
            ).at(lines[cell])
    order = fitting[0] if unsure else ""
    years = {cell: found.get("", found.get(order)) for cell, found in readings.items()}
    return {cell: year for cell, year in years.items() if year is not None}, order


def _readings(text: str, given: str | None) -> dict[str, float]:
    """The year under each order that gives a date; under "" if the text shows its own order."""
    days = 0.0
    if clock := CLOCK.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
        days = (hour + int(clock[2]) / 60 + float(clock[3] or 0) / 3600) / 24
        text = text[: clock.start()]
    short = [name[:3] for name in MONTHS.split()]
    text = MONTH.sub(lambda name: f" m{short.index(name[0][:3]) + 1} ", text)
    if not (found := PARTS.fullmatch(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text).strip())):
        return {}
    parts = [part for part in found.groups() if part]
    if len(parts) == 2:  # a month and a year; 'Jan 05' may as well be a day
        orders = {"": "ym" if len(parts[0]) == 4 else "my"} if 4 in map(len, parts) else {}
    elif len(parts[0]) == 4:
        orders = {"": "ymd"}
    elif "m" in text:
        orders = {"": "mdy" if "m" in parts[0] else "ymd" if given == "ymd" else "dmy"}
    else:
        year_may_lead = len(parts[2]) < 3 and (given == "ymd" or "-" in text or int(parts[0]) > 31)
        orders = {order: order for order in ORDERS[: 2 + year_may_lead]}
    years = {}
    for name, order in orders.items():
        part = dict(zip(order, parts, strict=True))
        try:
            day = datetime(_in_full(part["y"]), int(part["m"].lstrip("m")), int(part.get("d", 1)))
            years[name] = _year(day, days)
        except (ValueError, OverflowError):
            continue
    return years


def _in_full(year: str) -> int:
    """Two digits mean the latest such year, since counts are not from the future."""
    if len(year) not in (2, 4):
        raise ValueError(year)
    now = date.today().year
    return int(year) if len(year) == 4 else now - (now - int(year)) % 100


def _year(day: datetime, days: float) -> float:
    moment = day + timedelta(seconds=round(days * 86400))
    start, end = datetime(moment.year, 1, 1), datetime(moment.year + 1, 1, 1)
    return moment.year + (moment - start) / (end - start)
