"""What a posterior says of the time that was counted."""

from dataclasses import dataclass, field

import numpy as np

from .filter import layout
from .filter.running import FITTING, run_filter
from .models.growth import TREND, with_growth
from .native import Array
from .posterior import INTERVAL, Posterior, TrendChange
from .priors import as_draws
from .weights import resample

DRAWS, PATHS = 400, 4
PARTS = 8  # into which the draws are split, so that a tape that proves too short costs little
WIDEST_LOG = 700.0  # of a size that a float still holds
STREAM = 11  # of the fit's seed
SURE, CREDIBLE = 0.95, 0.8  # shares of the pasts in which the trend has moved the same way


@dataclass(frozen=True, eq=False)
class History:
    """One value for each count, in the order of `Posterior.series`.

    size         the true size, as a median with a 95% interval
    catastrophe  the chance of at least one since the count before
    residual     the chance of a lower count, given those before: uniform if the model is right
    bad_count    the chance that the count says nothing of the population; 0 if not allowed for

    Catastrophe and residual are NaN at a first count, which ends no gap. The residual of a whole
    count or a zero takes in half its own chance.
    For hosts that are each counted once, size and catastrophe describe any host of that age.
    """

    replicate: Array
    time: Array
    count: Array
    size: Array
    size_low: Array
    size_high: Array
    catastrophe: Array
    residual: Array
    bad_count: Array = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if not len(self.bad_count):  # as in shards of format 1
            object.__setattr__(self, "bad_count", np.zeros(len(self.count)))


@dataclass(frozen=True, eq=False)
class Pasts:
    """Equally likely histories, and by count the chances over them all."""

    draws: Array  # the one that each path was traced under
    logs: Array  # [path, count]: the true ln X
    trends: Array  # [path, count]
    catastrophe: Array
    residual: Array
    bad_count: Array


def _trace(posterior: Posterior, weights: Array, number: int, each: int) -> Pasts:
    """Trace `each` pasts for so many draws. The chances use them all."""
    rng, rows = np.random.default_rng([posterior.settings.seed, STREAM]), posterior.series.rows()
    chosen = resample(weights, number, rng)
    parts = []
    for own in np.array_split(chosen, PARTS):
        draws, seed = as_draws(posterior.take(own)), int(rng.integers(2**53))
        parts.append(run_filter(draws, rows, FITTING[0], seed, paths=each))
    states = np.concatenate([part.paths for part in parts])
    catastrophe, residual, bad_count = (
        np.sum([part.tallies[name] for part in parts], axis=0) / number
        for name in ("catastrophe", "residual", "bad_count")
    )
    role = rows["role"]
    catastrophe[role == layout.FIRST] = residual[role == layout.FIRST] = np.nan
    counted = np.flatnonzero(role != layout.INOCULUM)
    traced = np.flatnonzero((role <= layout.INOCULUM) | (rows["gap"] > 0))
    source = traced[np.searchsorted(traced, counted, side="right") - 1]  # one trace for each time
    return Pasts(
        draws=chosen,
        logs=states["log_size"][:, source],
        trends=states["trend"][:, source],
        catastrophe=catastrophe[source] / each,
        residual=residual[counted],
        bad_count=bad_count[counted] / each,
    )


def paths(posterior: Posterior, models: tuple[str, ...] | None = None) -> Pasts:
    """Histories of the true size under these models: by default the chosen ones."""
    return _trace(posterior, posterior.weights(models), DRAWS * PATHS, 1)


def history(posterior: Posterior) -> History:
    series, pasts = posterior.series, _trace(posterior, posterior.weights(), DRAWS, PATHS)
    median, low, high = np.exp(
        np.minimum(np.quantile(pasts.logs, (0.5, *INTERVAL), axis=0), WIDEST_LOG)
    )
    data = np.array(series.labels)[series.units], series.times, series.counts
    return History(*data, median, low, high, pasts.catastrophe, pasts.residual, pasts.bad_count)


def trend_change(posterior: Posterior) -> TrendChange | None:
    """The latest change, if the trend models win for one population and its trend did change.

    Going back from the last count to where the trend surely, or else most surely, differed from
    now, it is when the trend last passed halfway between the two.
    """
    series = posterior.series
    if posterior.trend_probability <= 0.5 or len(series.labels) > 1 or series.sampled:
        return None
    models = with_growth(posterior.settings.models, TREND)
    trends = _trace(posterior, posterior.weights(models), 2 * DRAWS, 1).trends
    higher = (trends > trends[:, -1:]).mean(axis=0)[:-1]
    agreement = np.maximum(higher, 1 - higher)
    if agreement.max() < CREDIBLE:
        return None
    differed = np.flatnonzero(agreement >= min(SURE, agreement.max()))
    mean = trends.mean(axis=0)
    since = mean[differed[-1] :]
    moved = (since - since[0]) / (since[-1] - since[0])
    change = differed[-1] + int(np.flatnonzero(moved < 0.5)[-1]) + 1
    low, high = np.quantile(trends[:, -1], INTERVAL).tolist()
    before = float(np.average(mean[1 : change + 1], weights=series.gaps[1 : change + 1]))
    if 1 - CREDIBLE < np.mean(trends[:, -1] < before) < CREDIBLE:
        return None  # it wandered on the way, but may be now what it was on the whole
    return TrendChange(float(series.times[change]), before, float(mean[-1]), low, high)
