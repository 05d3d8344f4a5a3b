"""What a file's times mean: their unit, and how to show one as the file would."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

PER_YEAR = {
    "year": 1.0,
    "month": 12.0,
    "week": 365.25 / 7,
    "day": 365.25,
    "hour": 365.25 * 24,
    "minute": 365.25 * 24 * 60,
    "second": 365.25 * 24 * 60 * 60,
}
DATE_FORMS = ("month", "day", "minute")


@dataclass(frozen=True)
class Timescale:
    unit: str | None = None
    """A key of PER_YEAR, or `generation`; None if the file does not say."""
    form: str = "number"
    """How times were written: number, year, season, or as dates to the month, day or minute."""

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


def year_of(moment: datetime) -> float:
    start, end = datetime(moment.year, 1, 1), datetime(moment.year + 1, 1, 1)
    return moment.year + (moment - start) / (end - start)


def moment_of(time: float) -> datetime:
    """The inverse of `year_of`, to the second."""
    year = math.floor(time)
    start, end = datetime(year, 1, 1), datetime(year + 1, 1, 1)
    return start + timedelta(seconds=round((time - year) * (end - start).total_seconds()))
