"""Red List criterion A from a fit: the change in the true size over the criterion's whole period.

The limits are those of subcriteria A2 (the past) and A3 (the future). They are for the whole
period, so where the counts are shorter, the overall trend is carried back before the first one.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...checks import InputError
from .. import smoothing
from ..diagnostics import LIKELY
from ..estimates import Estimate, estimate
from ..native import Array
from ..posterior import Posterior
from .scenarios import Scenario
from .sizes import as_sizes, future_paths
from .trend import overall_models

LEAST_YEARS, GENERATIONS, MOST_YEARS_AHEAD = 10.0, 3, 100.0
LIMITS = {"Vulnerable": 0.3, "Endangered": 0.5, "Critically Endangered": 0.8}  # of the fall
HALVING = -0.5
WHOLE = 0.99  # the share of a period from which it is all counted
FUTURE_PATHS = 2**15
NEIGHBOURS = 2  # on each side of a count, which show whether it lies among zeros
EXTENSION_STREAM = 14  # of the fit's seed
EXTENSION_STEPS = 12  # any number gives the same law; these draw a smooth band


@dataclass(frozen=True)
class Change:
    """A relative change in the true size: −0.4 is a fall by 40%."""

    size: Estimate
    probabilities: tuple[float, ...]  # of a fall by at least each of LIMITS

    @property
    def is_vague(self) -> bool:
        """A median that rises is no finding where a halving is credible too."""
        return self.size.low <= HALVING and self.size.median > 0


@dataclass(frozen=True)
class Step:
    """The true size at one time of the past period."""

    time: float
    size: Estimate
    is_counted: bool  # or else it lies before the first count


@dataclass(frozen=True)
class CriterionA:
    """A period that starts among counts of 0 has no change: it would be a ratio to a guess."""

    years: float  # of the past period
    years_counted: float  # those of them that the counts cover
    past: Change | None
    trajectory: tuple[Step, ...]
    years_ahead: float
    future: Change | None
    future_if_trend_goes_on: Change | None

    @property
    def is_extended(self) -> bool:
        return self.years_counted < WHOLE * self.years

    @property
    def past_period(self) -> tuple[float, float]:
        """Its start and its end, in the unit of the times."""
        return self.trajectory[0].time, self.trajectory[-1].time

    @property
    def future_period(self) -> tuple[float, float]:
        start, end = self.past_period
        return end, end + (end - start) * self.years_ahead / self.years


def assess(
    posterior: Posterior,
    generation_years: float,
    year: float,
    average: Scenario,
    going_on: Scenario | None,
    bad_count: Array,
) -> CriterionA:
    """`year` is a year's length in the unit of the times, and `bad_count` is the history's."""
    years = max(LEAST_YEARS, GENERATIONS * generation_years)
    own = posterior.series.units == average.population
    counted = posterior.series.times[own]
    is_zero = (posterior.series.counts[own] == 0) & (bad_count[own] <= LIKELY)
    span = float(np.ptp(counted)) / year
    start = counted[-1] - years * year
    if span > years or math.isclose(span, years):
        span = years
        times, logs = _counted_past(posterior, average.population, start)
    else:
        times, logs = _extended_past(posterior, average, start)

    sizes = as_sizes(logs)
    trajectory = tuple(
        Step(time, estimate(sizes[:, i]), is_counted=span == years or bool(time >= counted[0]))
        for i, time in enumerate(times.tolist())
    )
    ahead = min(years, MOST_YEARS_AHEAD)
    at_start = int(np.searchsorted(counted, start, side="right")) - 1
    past = None if _is_among_zeros(is_zero, at_start) else _change(logs[:, -1] - logs[:, 0])
    future, if_going_on = (
        _future_change(scenario, ahead * year)
        if scenario and not _is_among_zeros(is_zero, len(counted) - 1)
        else None
        for scenario in (average, going_on)
    )
    return CriterionA(
        years=years,
        years_counted=span,
        past=past,
        trajectory=trajectory,
        years_ahead=ahead,
        future=future,
        future_if_trend_goes_on=if_going_on,
    )


def _is_among_zeros(is_zero: Array, index: int) -> bool:
    """Whether that count is 0, or most of those around it are. A first count is never."""
    around = is_zero[max(index - NEIGHBOURS, 0) : index + NEIGHBOURS + 1]
    return index > 0 and bool(is_zero[index] or around.mean() > 0.5)


def _counted_past(posterior: Posterior, population: int, start: float) -> tuple[Array, Array]:
    """Times from `start` to the last count, and equally likely paths of ln X by [path, time]."""
    own = posterior.series.units == population
    times, logs = posterior.series.times[own], smoothing.paths(posterior).logs[:, own]
    at_start = [np.interp(start, times, path) for path in logs]
    within = times > start
    return np.r_[start, times[within]], np.column_stack([at_start, logs[:, within]])


def _extended_past(posterior: Posterior, scenario: Scenario, start: float) -> tuple[Array, Array]:
    """As `_counted_past`, for a `start` before the first count.

    Each path is traced under an exponential model, and goes on backwards with its own draw's
    rate, noise and catastrophes. So the interval widens with each year that was not counted.
    A model with a level is left out, as it would assume that nothing changed before the counts.
    """
    if not (models := overall_models(posterior)):
        raise InputError("models", "this stored fit has no exponential model; fit the counts again")
    own = posterior.series.units == scenario.population
    times, traced = posterior.series.times[own], smoothing.paths(posterior, models)
    earlier = np.linspace(start, times[0], EXTENSION_STEPS, endpoint=False)
    step, logs = (times[0] - start) / EXTENSION_STEPS, traced.logs[:, own]

    rng = np.random.default_rng(scenario.stream(EXTENSION_STREAM))
    mu, sigma, rate, f = (
        posterior.values(name)[traced.draws, None] for name in ("mu", "sigma", "lambda", "f")
    )
    shape = len(logs), EXTENSION_STEPS
    changes = mu * step + sigma * math.sqrt(step) * rng.standard_normal(shape)
    changes += np.log(f) * rng.poisson(rate * step, shape)
    before = logs[:, :1] - np.cumsum(changes, axis=1)[:, ::-1]
    return np.r_[earlier, times], np.column_stack([before, logs])


def _future_change(scenario: Scenario, horizon: float) -> Change:
    now, later = future_paths(scenario, np.array([0, horizon]), FUTURE_PATHS).logs.T
    with np.errstate(invalid="ignore"):  # one that has died out already stays wholly lost
        return _change(np.where(later > -np.inf, later - now, -np.inf))


def _change(log_ratios: Array) -> Change:
    changes = np.expm1(np.minimum(log_ratios, smoothing.WIDEST_LOG))
    falls = tuple(float(np.mean(changes <= -limit)) for limit in LIMITS.values())
    return Change(estimate(changes), falls)
