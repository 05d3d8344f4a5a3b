"""What times mean: their unit, and how to show one as its file would.

`judge_times` says whether times are years, from their column's name and their values.
"""

import math
import re
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from ..report.caveats import Caveat
from .layout.vocabulary import words_in

PER_YEAR = {
    "year": 1.0,
    "month": 12.0,
    "week": 365.25 / 7,
    "day": 365.25,
    "hour": 365.25 * 24,
    "minute": 365.25 * 24 * 60,
    "second": 365.25 * 24 * 60 * 60,
}
SPELLINGS = {
    "year": "year years yr yrs y an année annee jahr año ano anno jaar år rok год "
    "年 年份 年度 연도 년도",
    "month": "month months mo monat mois mes",
    "week": "week weeks wk wks w wpi woche semaine semana",
    "day": "day days d dpi doy tag tage jour jours día dia días dias",
    "hour": "hour hours hr hrs h hpi stunde stunden heure heures hora horas",
    "minute": "minute minutes min mins",
    "second": "second seconds sec secs s",
    "generation": "generation generations gen gens génération generación",
}
UNITS = {spelling: unit for unit, known in SPELLINGS.items() for spelling in known.split()}
STEPS = re.compile(r"(passage|transfer|cycle|(time)?step|tick|iteration|frame|doubling)s?")
"""Words for times that are not years, though they have no unit that we can tell."""
DATE_FORMS = ("month", "day", "minute")

CALENDAR = (1500, 2200)
"""Only numbers between these can be calendar years. The oldest published counts begin in 1538."""
LATEST_SURVEY, LONGEST_SURVEY_GAP = 2100, 10
"""Times with no unit that do not go up by ones pass for years only if they end by the first, and
typically go up by no more than the second. Otherwise they are more likely days or generations."""
DATES_EXAMINED = 1000
"""So many dates show how finely all are written."""


@dataclass(frozen=True)
class Timescale:
    unit: str | None = None
    """A key of PER_YEAR, or `generation`; None if the file does not say."""
    form: str = "number"
    """How times were written: number, year, season, or as dates to the month, day or minute."""
    guessed: bool = False
    """Whether only the times' size says that they are years."""

    @property
    def dated(self) -> bool:
        return self.form in DATE_FORMS

    @property
    def calendar(self) -> bool:
        """Whether a time is a calendar year, perhaps with a fraction."""
        return self.form != "number"

    @property
    def year(self) -> float | None:
        """A year's length in the times' unit."""
        return PER_YEAR.get(self.unit or "")

    def show(self, time: float) -> str:
        """As in 2019, 2018/19, June 2019, 5 June 2019 or day 12."""
        if self.dated and 1 <= time < 9999:
            moment = moment_of(time)
            month = f"{moment:%B} {moment.year}"
            day = f"{moment.day} {month}"
            return {"month": month, "day": day, "minute": f"{day}, {moment:%H:%M}"}[self.form]
        if self.form == "season" and time == int(time):
            return f"{time:.0f}/{(time + 1) % 100:02.0f}"
        return f"{time:.6g}" if self.calendar else f"{self.unit or 'time'} {time:.10g}"


def judge_times(times: Iterable[float], name: str = "", *, dated: bool = False) -> Timescale:
    """The timescale of numbers from a column called `name`, or of dates that were made into years.

    A name that holds a unit settles it. Under any other name, such as `time`, numbers that look
    like the years of a survey are guessed to be years, and other numbers have no unit.
    """
    distinct = _distinct(times)
    if dated:
        return Timescale("year", _finest_part(distinct[:DATES_EXAMINED]))
    unit = unit_in(name)
    in_calendar = bool(distinct) and CALENDAR[0] < distinct[0] and distinct[-1] < CALENDAR[1]
    if unit or not in_calendar or any(map(STEPS.fullmatch, words_in(name))):
        return Timescale(unit, "year" if unit == "year" and in_calendar else "number")
    gap = _typical_gap(distinct)
    if gap == 1 or (gap <= LONGEST_SURVEY_GAP and distinct[-1] <= LATEST_SURVEY):
        return Timescale("year", "year", guessed=True)
    return Timescale()


def caveats_about_times(timescale: Timescale, times: Iterable[float]) -> tuple[Caveat, ...]:
    """A caveat if a guess that the times are years could change an answer.

    Times that go up by ones need none: a fit takes one step of an unknown unit for a year anyway.
    """
    if not timescale.guessed or _typical_gap(distinct := _distinct(times)) == 1:
        return ()
    text = (
        f"The times, {distinct[0]:g} to {distinct[-1]:g}, were taken for years only because of "
        "their size. Name their column after its unit, such as `year`, `day` or `generation`, "
        "since the risk depends on it."
    )
    return (Caveat("years guessed", text),)


def unit_in(heading: str) -> str | None:
    """As in `days`, `time_h` and `Time (min)`. In `day of year` it is the first."""
    parts = words_in(re.sub(r"(?i)(sample|survey|census|event|obs)(?=[a-z])", "", heading))
    # Alone, y is more often a coordinate, and s a site.
    known = (part for part in parts if len(parts) > 1 or part not in "yws")
    return next((UNITS[part] for part in known if part in UNITS), None)


def _distinct(times: Iterable[float]) -> list[float]:
    return sorted({float(time) for time in times if not math.isnan(time)})


def _typical_gap(distinct: list[float]) -> float:
    gaps = [later - earlier for earlier, later in pairwise(distinct)]
    return statistics.median_low(gaps) if gaps else 1.0


def _finest_part(dates: list[float]) -> str:
    moments = [moment_of(time) for time in dates if 1 <= time < 9999]
    if any(moment.hour or moment.minute for moment in moments):
        return "minute"
    return "month" if all(moment.day == 1 for moment in moments) else "day"


def year_of(moment: datetime) -> float:
    start, end = datetime(moment.year, 1, 1), datetime(moment.year + 1, 1, 1)
    return moment.year + (moment - start) / (end - start)


def moment_of(time: float) -> datetime:
    """The inverse of `year_of`, to the second."""
    year = math.floor(time)
    start, end = datetime(year, 1, 1), datetime(year + 1, 1, 1)
    return start + timedelta(seconds=round((time - year) * (end - start).total_seconds()))
