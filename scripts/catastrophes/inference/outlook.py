"""What a posterior says of the future."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import InputError, checked
from . import layout as at
from . import native
from .likelihood import FITTING, run_filter
from .native import Array
from .posterior import INTERVAL, Posterior, without_catastrophes
from .priors import Values, as_draws
from .series import Series, numbers
from .status import ended_at_zero
from .weights import quantiles, resample

NODES = 400  # at most, in the risk solver
MAX_STRIKES = 10_000  # the catastrophes within a horizon that its steps can follow
STEP = 0.05  # of a forecast, in units of its fastest rate's time
MAX_STEPS = 4000  # between two forecast times
MAX_FORECAST = 10**8  # values


@dataclass(frozen=True, eq=False)
class Risk:
    """By horizon: the mean, its 95% interval, and the mean from a fit without catastrophes."""

    horizon: Array
    risk: Array
    risk_low: Array
    risk_high: Array
    risk_without_catastrophes: Array


def _unit(series: Series, replicate: object) -> int:
    if replicate is None and len(series.labels) == 1:
        return 0
    if str(replicate) not in series.labels:
        raise InputError("replicate", f"name one of {', '.join(map(repr, series.labels[:5]))}")
    return series.labels.index(str(replicate))


def _origin(posterior: Posterior, unit: int) -> tuple[float, Array]:
    """The time that the future starts from, and each draw's ln X then."""
    series = posterior.series
    if series.sampled:  # the hosts that were counted are gone, so take a new one
        return 0.0, np.log(posterior.draws["inoculum"])
    return float(series.times[series.units == unit][-1]), posterior.draws["present"][:, unit]


def risks_of_draws(values: Values, y: Array, horizons: Array, threshold: float) -> Array:
    """[draw, horizon], from ln X = y."""
    draws = as_draws(values)
    draws[:, at.START] = y - math.log(threshold)
    draws[:, at.CROWDING] += math.log(threshold)
    times, order = np.unique(horizons, return_inverse=True)
    risks = np.ones((len(draws), len(times)))
    native.call("passage", draws, times[None].astype(float), risks, np.empty((16, NODES)))
    return risks[:, order]


def risk(
    posterior: Posterior, horizons: ArrayLike, threshold: float, replicate: object = None
) -> Risk:
    """The chance of being at or below `threshold` within each horizon of the last count."""
    times = np.array([checked("horizon", t, checks.positive) for t in numbers("horizon", horizons)])
    if not len(times):
        raise InputError("horizon", "give at least one")
    if (threshold := checked("threshold", threshold, checks.number)) <= 0:  # of any size, as counts
        raise InputError("threshold", f"{threshold:g} must be above 0")
    weights = posterior.weights()
    plain = posterior.weights(without_catastrophes(posterior.settings.models))
    unit = _unit(posterior.series, replicate)
    if ended_at_zero(posterior.series)[unit]:
        return Risk(times, *np.ones((4, len(times))))

    farthest = MAX_STRIKES / max(quantiles(posterior.draws["lambda"], weights, (0.995,))[0], 1e-300)
    if times.max() > farthest:
        raise InputError("horizon", f"{times.max():g} is beyond this fit's limit of {farthest:.3g}")

    used = np.maximum(weights, plain) > 1e-6
    y, weights, plain = _origin(posterior, unit)[1][used], weights[used], plain[used]
    risks = risks_of_draws(posterior.take(used), y, times, threshold)
    low, high = np.transpose([quantiles(column, weights, INTERVAL) for column in risks.T])
    mean, ignoring = (np.minimum(w @ risks / w.sum(), 1) for w in (weights, plain))
    return Risk(times, mean, low, high, ignoring)


def advance(values: Values, y: Array, time: float, rng: np.random.Generator) -> Array:
    """Simulate ln X over `time`: exact growth, with the noise and catastrophes at mid-step."""
    mu, crowding, sigma, _, _, rate, fall = as_draws(values).T
    pace = np.where(np.isfinite(crowding), np.maximum(values["r"], sigma**2), 0)
    steps = int(np.clip(np.ceil(np.quantile(pace, 0.9) * time / STEP), 1, MAX_STEPS))
    dt = time / steps

    def growth(span: float) -> tuple[Array, Array]:
        z = np.where(mu == 0, 1e-300, mu * span)
        log_mean = np.maximum(z, 0) + np.log(-np.expm1(-abs(z)) / abs(z))  # of e^μt over the span
        return z, crowding + math.log(span) + log_mean

    half, whole = growth(dt / 2), growth(dt)
    for step in range(steps + 1):
        if step:
            y = (
                y
                + sigma * math.sqrt(dt) * rng.standard_normal(len(y))
                - fall * rng.poisson(rate * dt)
            )
        gain, brake = whole if 0 < step < steps else half
        y = y + gain - np.logaddexp(0, y + brake)
    return y


def _later_gaps(later_times: ArrayLike, origin: float) -> Array:
    gaps = np.diff(numbers("later_times", later_times), prepend=origin)
    if not len(gaps) or not (gaps > 0).all():
        raise InputError("later_times", f"must increase, and come after {origin:g}")
    return gaps


def forecast(
    posterior: Posterior,
    later_times: ArrayLike,
    draws: int = 2000,
    replicate: object = None,
    *,
    observed: bool = True,
) -> Array:
    """[draw, time]: counts as they would be observed, or else true sizes.

    If the series held zeros, or a detection limit was set, counts below the limit are 0.
    """
    weights, series = posterior.weights(), posterior.series
    unit = _unit(series, replicate)
    origin, present = _origin(posterior, unit)
    gaps = _later_gaps(later_times, origin)
    draws = checked("draws", draws, checks.whole(1, MAX_FORECAST // len(gaps)))
    rng = np.random.default_rng([posterior.settings.seed, 10, unit])
    chosen = rng.permutation(resample(weights, draws, rng))
    values, y, logs = posterior.take(chosen), present[chosen], np.empty((draws, len(gaps)))
    for k, gap in enumerate(gaps):
        y = advance(values, y, gap, rng)
        logs[:, k] = y + observed * values["error"] * rng.standard_normal(draws)
    sizes = np.exp(np.clip(logs, -700, 700))
    if observed and (posterior.settings.detection_limit or not series.counts.all()):
        sizes[sizes < series.detection_limit] = 0
    return np.asarray(sizes)


def log_predictive(
    posterior: Posterior, later_times: ArrayLike, later_counts: ArrayLike, replicate: object = None
) -> Array:
    """The log density of each later log count, given all counts before it.

    The sum is their joint density. A zero scores its chance of being below the detection limit.
    """
    weights, series = posterior.weights(), posterior.series
    unit = _unit(series, replicate)
    gaps = _later_gaps(later_times, _origin(posterior, unit)[0])
    counts = numbers("later_counts", later_counts)
    if len(counts) != len(gaps) or not (counts >= 0).all():
        raise InputError("later_counts", "give a count of 0 or more for each time")
    rows = series.rows()
    rows = rows[:1] if series.sampled else rows[rows[:, at.UNIT] == unit]
    later = np.tile(rows[-1], (len(gaps), 1))
    later[:, at.ROLE], later[:, at.GAP], later[:, at.ZERO] = at.FOLLOWED, gaps, counts == 0
    later[:, at.LEVEL] = np.log(np.where(counts > 0, counts, series.detection_limit))

    used = weights > 1e-7
    draws = as_draws(posterior.take(used))
    densities = run_filter(
        draws, np.vstack([rows, later]), FITTING[0], columns=len(gaps) + 1
    ).densities
    densities[:, 0] = np.log(weights[used])
    return np.asarray(np.diff(np.logaddexp.reduce(np.cumsum(densities, axis=1), axis=0)))
