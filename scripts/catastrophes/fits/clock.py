"""Times and durations as a fit's reader would say them, and horizons that suit the counts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..counts.timescales import PER_YEAR, Timescale
from ..report import words

if TYPE_CHECKING:
    from ..inference.series import Series

USUAL_HORIZONS = (20.0, 50.0, 100.0)
DECADE = 10.0  # years of counts, from which the usual horizons suit however often they were made
YEARLY_GAP = 0.75  # the least mean gap between counts that are made about once a year
LONGEST_IN_YEARS = 300.0  # a longer span, in a unit that is not named, is hardly in years
FEWEST_UNITS = 3  # a span is told in the longest unit of which it holds so many
FAR = 10  # spans; a horizon beyond this gets a warning


@dataclass(frozen=True)
class Clock:
    """`span` is that of the longest series and `gap` its mean gap, in the unit of the times."""

    timescale: Timescale
    span: float
    gap: float

    @property
    def unit(self) -> str:
        """In which durations are told. Dates are held as years, even if they span a week."""
        scale = self.timescale
        if not scale.calendar or self.gap >= YEARLY_GAP:
            return scale.unit or "time unit"
        units = ("year", "month") if scale.form == "month" else ("year", "day", "hour", "minute")
        return next((u for u in units if self.span * PER_YEAR[u] >= FEWEST_UNITS), units[-1])

    @property
    def length(self) -> float:
        """Of `unit`, in the unit of the times."""
        return 1 / PER_YEAR[self.unit] if self.timescale.calendar else 1.0

    @property
    def horizons(self) -> tuple[float, ...]:
        """The usual ones for years of counts; else round ones near ½, 1 and 2 spans."""
        year = self.timescale.year
        if not self.timescale.unit and self.span <= LONGEST_IN_YEARS:
            year = 1.0
        if year and (self.span >= DECADE * year or self.gap >= YEARLY_GAP * year):
            return tuple(year * horizon for horizon in USUAL_HORIZONS)
        span = self.span / self.length
        power = math.floor(math.log10(span))
        steps = [digit * 10.0**p for p in range(power - 1, power + 2) for digit in (1, 2, 5)]
        middle = min(range(len(steps)), key=lambda i: abs(math.log(steps[i] / span)))
        return tuple(float(f"{s * self.length:.12g}") for s in steps[middle - 1 : middle + 2])

    def is_far(self, horizon: float) -> bool:
        return horizon > FAR * self.span

    def told_in(self, duration: float) -> tuple[str, float]:
        """A unit and its length: years for a round number of them, else `unit`."""
        if year := self.timescale.year:
            halves = 2 * duration / year
            if halves >= 2 and math.isclose(halves, round(halves)):
                return "year", year
        return self.unit, self.length

    def duration(self, time: float) -> str:
        """As in 20 years, 1 day or 2.5 hours."""
        unit, length = self.told_in(time)
        text = words.size(time / length)
        return f"{text} {unit}" if text == "1" else f"{text} {unit}s"

    def when(self, time: float) -> str:
        """As in "in 2019", "on 5 June 2019" or "at hour 12"."""
        scale = self.timescale
        if scale.form in ("day", "minute") or scale.unit == "day":
            return f"on {scale.show(time)}"
        is_moment = scale.unit in (None, "hour", "minute", "second")
        return f"{'at' if is_moment else 'in'} {scale.show(time)}"

    def change(self, rate: float) -> str:
        """What a rate of ln X does in one unit, as in −12%."""
        return words.signed_percent(math.expm1(min(rate * self.length, 700)))

    @property
    def per_unit(self) -> str:
        """As in "a year": of the unit in which durations are told."""
        return _per(self.unit)

    @property
    def per_unit_of_times(self) -> str:
        """The same for the unit in which rates are given. For dates, that is always the year."""
        return _per(self.timescale.unit or "time unit")


def _per(unit: str) -> str:
    return {"hour": "an hour", "time unit": "per time unit"}.get(unit, f"a {unit}")


def clock_of(timescale: Timescale, fitted: "Iterable[Series]") -> Clock:
    gaps = (s.gaps[s.units == unit] for s in fitted for unit in range(len(s.labels)))
    longest = max(gaps, key=lambda own: float(own.sum()))
    return Clock(timescale, float(longest.sum()), float(longest[longest > 0].mean()))


def with_generation_time(
    timescale: Timescale, generation_years: float | None
) -> tuple[Timescale, float | None]:
    """The timescale, and a year's length in the times' unit if it is known.

    A generation time is in years. To give one says that times without a unit are years too, and
    how long a year is where they count generations.
    """
    if generation_years and timescale.unit is None:
        return replace(timescale, unit="year"), 1.0
    if generation_years and timescale.unit == "generation":
        return timescale, 1 / generation_years
    return timescale, timescale.year


def far_horizon(clock: Clock, horizon: float) -> str:
    """The warning for a horizon that `is_far`."""
    text = (
        f"The counts span {clock.duration(clock.span)}, so a risk within "
        f"{clock.duration(horizon)} rests on the models far more than on them. "
        "Go by nearer `horizons`"
    )
    if clock.length == 1:
        return f"{text}."
    suited = clock.horizons[1]
    return f"{text}, which for dates are in years: {clock.duration(suited)} is {suited:.3g}."
