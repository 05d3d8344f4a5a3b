"""What a posterior says of the future."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...checks import InputError, checked
from ..arrays import numbers
from ..native import Array
from ..posterior import Posterior, without_catastrophes
from ..weights import quantiles, resample
from . import counting, ensemble
from .actions import read_action
from .ensemble import Ensemble, Lives
from .paths import Dynamics, log_sizes
from .start import acted, dynamics_of, later_gaps, origin, unit_of

MAX_STRIKES = 10_000  # the catastrophes within a horizon that are worth simulating one by one
MAX_FORECAST = 10**8  # values
CURVE_POINTS = 41
FAN_PATHS = 2**15
FAN_LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)
FORECAST_STREAM, RISK_STREAM = 10, 12  # of the fit's seed


@dataclass(frozen=True, eq=False)
class Risk:
    """By horizon: the mean, its 95% interval, and the mean from a fit without catastrophes."""

    horizon: Array
    risk: Array
    risk_low: Array
    risk_high: Array
    risk_without_catastrophes: Array


@dataclass(frozen=True, eq=False)
class Fan:
    """The true size from the last count on: its median, quartiles and 95% interval."""

    time: Array
    horizon: Array
    size_low: Array
    size_q25: Array
    size: Array
    size_q75: Array
    size_high: Array


@dataclass(frozen=True, eq=False)
class Question:
    """A checked question about the risk, and the paths that will answer it."""

    dynamics: Dynamics
    weights: Array
    paths: Ensemble
    horizons: Array
    rungs: Array

    def lifetimes(self, dynamics: Dynamics) -> Lives:
        _check_reach(dynamics, self.weights, self.horizons.max())
        return self.paths.lifetimes(dynamics, self.rungs[-1])

    def answer(self, lives: Lives) -> Risk:
        mean = ensemble.mean_risk(lives.pool, self.paths.pool_weights, self.horizons)
        plain = ensemble.mean_risk(lives.pool, self.paths.plain_weights, self.horizons)
        low, high = ensemble.risk_interval(self.paths, lives, self.horizons, self.rungs)
        return Risk(self.horizons, mean, low, high, plain)


def _check_reach(dynamics: Dynamics, weights: Array, horizon: float) -> None:
    rate = quantiles(dynamics.rate, weights, (0.995,))[0]
    if rate * horizon > MAX_STRIKES:
        limit = MAX_STRIKES / rate
        raise InputError("horizon", f"{horizon:g} is beyond this fit's limit of {limit:.3g}")


def read_horizons(horizons: ArrayLike) -> Array:
    times = np.array([checked("horizon", t, checks.positive) for t in numbers("horizon", horizons)])
    if not len(times):
        raise InputError("horizon", "give at least one")
    return times


def ask(posterior: Posterior, horizons: Array, threshold: float, replicate: object) -> Question:
    if (threshold := checked("threshold", threshold, checks.number)) <= 0:  # of any size, as counts
        raise InputError("threshold", f"{threshold:g} must be above 0")
    weights, series = posterior.weights(), posterior.series
    plain = posterior.weights(without_catastrophes(posterior.settings.models))
    unit = unit_of(posterior, replicate)
    dynamics, seed = dynamics_of(posterior, unit), [posterior.settings.seed, RISK_STREAM, unit]
    span = float(np.ptp(series.times)) or float(series.times.max())
    paths = ensemble.choose(dynamics, weights, plain, threshold, span, seed)
    rungs = ensemble.ladder(horizons.max(), span / 2)
    return Question(dynamics, weights, paths, horizons, rungs)


def risk(
    posterior: Posterior,
    horizons: ArrayLike,
    threshold: float,
    replicate: object = None,
    what_if: object = None,
) -> Risk:
    """The chance of being at or below `threshold` within each horizon of the last count."""
    action = read_action({} if what_if is None else what_if)
    question = ask(posterior, read_horizons(horizons), threshold, replicate)
    return question.answer(question.lifetimes(acted(question.dynamics, action)))


def risk_if_trend_goes_on(
    posterior: Posterior, horizons: ArrayLike, threshold: float, replicate: object = None
) -> Risk:
    """Under the trend models alone, if the rate at the last count neither fades nor wanders."""
    models = tuple(model for model in posterior.settings.models if model.startswith("trend"))
    if not models:
        raise InputError("models", "must include trend, for a recent trend to go on")
    trending = replace(posterior, settings=replace(posterior.settings, models=models))
    question = ask(trending, read_horizons(horizons), threshold, replicate)
    free, none = question.dynamics, np.zeros_like(question.weights)
    held = replace(free, mu=free.mu + free.trend, trend=none, trend_sd=none)
    return question.answer(question.lifetimes(held))


def _curve_times(horizon: float) -> Array:
    return np.linspace(0, checked("horizon", horizon, checks.positive), CURVE_POINTS)


def risk_curve(
    posterior: Posterior, horizon: float, threshold: float, replicate: object = None
) -> Risk:
    """The risk at the times of `fan`. At 0 it is the chance of being at the threshold already."""
    question = ask(posterior, _curve_times(horizon), threshold, replicate)
    return question.answer(question.lifetimes(question.dynamics))


def future_sizes(
    posterior: Posterior, horizons: Array, paths: int, unit: int
) -> tuple[Array, Array, np.random.Generator]:
    """Each path's draw, its true ln X by [path, horizon], and a generator for what follows."""
    weights, dynamics = posterior.weights(), dynamics_of(posterior, unit)
    _check_reach(dynamics, weights, horizons[-1])
    seed = [posterior.settings.seed, FORECAST_STREAM, unit]
    rng = np.random.default_rng([*seed, 1])
    chosen = resample(weights, paths, rng)
    return chosen, log_sizes(dynamics, chosen, horizons, [*seed, 2]), rng


def _sizes(logs: Array) -> Array:
    """0 only for a population that has died out, and never infinite."""
    return np.where(logs > -np.inf, np.exp(np.clip(logs, -700, 700)), 0.0)


def fan(posterior: Posterior, horizon: float, replicate: object = None) -> Fan:
    unit, horizons = unit_of(posterior, replicate), _curve_times(horizon)
    logs = np.sort(future_sizes(posterior, horizons, FAN_PATHS, unit)[1].T, axis=1)
    bands = _sizes(logs[:, [int(level * FAN_PATHS) for level in FAN_LEVELS]])
    return Fan(origin(posterior, unit) + horizons, horizons, *bands.T)


def forecast(
    posterior: Posterior,
    later_times: ArrayLike,
    draws: int = 2000,
    replicate: object = None,
    *,
    observed: bool = True,
) -> Array:
    """[draw, time]: counts as they would be observed, or else true sizes."""
    unit = unit_of(posterior, replicate)
    gaps = later_gaps(later_times, origin(posterior, unit))
    draws = checked("draws", draws, checks.whole(1, MAX_FORECAST // len(gaps)))
    chosen, logs, rng = future_sizes(posterior, np.cumsum(gaps), draws, unit)
    sizes = _sizes(logs)
    if observed:
        sizes = counting.observed(posterior, chosen, sizes, rng)
    return rng.permutation(sizes)
