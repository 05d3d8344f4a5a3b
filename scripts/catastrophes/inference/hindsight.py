"""What a posterior says of the time that was counted."""

from dataclasses import dataclass

import numpy as np

from . import layout as at
from .likelihood import FITTING, run_filter
from .native import Array
from .posterior import INTERVAL, Posterior
from .priors import as_draws
from .weights import resample

DRAWS, PATHS = 400, 4


@dataclass(frozen=True, eq=False)
class History:
    """One value for each count, in the order of `Posterior.series`.

    size         the true size, as a median with a 95% interval
    catastrophe  the chance of at least one since the count before
    residual     the chance of a lower count, given those before: uniform if the model is right

    The last two are NaN at a first count, which ends no gap. A zero's residual is half its chance.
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


def _trace(posterior: Posterior, number: int, each: int) -> tuple[Array, Array, Array]:
    """By count: a path of ln X for each draw, the chance of a catastrophe, and the residual."""
    series, rng = posterior.series, np.random.default_rng([posterior.settings.seed, 11])
    draws, rows = (
        as_draws(posterior.take(resample(posterior.weights(), number, rng))),
        series.rows(),
    )
    # In parts, so that a tape that proves too short costs little.
    traces = [
        run_filter(part, rows, FITTING[0], int(rng.integers(2**53)), paths=each).traces
        for part in np.array_split(draws, 8)
    ]
    paths = np.concatenate([trace[at.FIRST_PATH :] for trace in traces])
    sums = np.sum([trace[: at.FIRST_PATH] for trace in traces], axis=0) / number
    role = rows[:, at.ROLE]
    sums[:, role == at.FIRST] = np.nan
    counted = np.flatnonzero(role != at.INOCULUM)
    traced = np.flatnonzero((role <= at.INOCULUM) | (rows[:, at.GAP] > 0))
    source = traced[np.searchsorted(traced, counted, side="right") - 1]  # one trace for each time
    return paths[:, source], sums[at.STRIKES, source] / each, sums[at.RESIDUALS, counted]


def paths(posterior: Posterior) -> Array:
    """[path, count]: equally likely histories of the true ln X."""
    return _trace(posterior, DRAWS * PATHS, 1)[0]


def history(posterior: Posterior) -> History:
    series, (logs, chances, residuals) = posterior.series, _trace(posterior, DRAWS, PATHS)
    median, low, high = np.exp(np.quantile(logs, (0.5, *INTERVAL), axis=0))
    data = np.array(series.labels)[series.units], series.times, series.counts
    return History(*data, median, low, high, chances, residuals)
