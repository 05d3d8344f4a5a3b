"""Counts to come: drawing them from true sizes, and scoring them once they are made."""

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...checks import InputError, checked
from ..arrays import numbers
from ..filter.running import FITTING, run_filter
from ..native import Array
from ..posterior import Posterior
from ..priors import as_draws
from ..series import BAD_ZEROS
from .scenarios import on_average
from .sizes import as_sizes, future_paths
from .start import later_gaps, population_of, present_time

MAX_FORECAST = 10**8  # values
LARGEST_SAMPLE = 1e15  # beyond this a Poisson count is its mean, and NumPy draws none
LEAST_WEIGHT = 1e-7  # of a draw that is worth filtering again


def forecast(
    posterior: Posterior, later_times: ArrayLike, draws: int = 2000, replicate: object = None
) -> Array:
    """[draw, time]: counts as they would be observed."""
    population = population_of(posterior, replicate)
    gaps = later_gaps(later_times, present_time(posterior, population))
    draws = checked("draws", draws, checks.whole(1, MAX_FORECAST // len(gaps)))
    paths = future_paths(on_average(posterior, population), np.cumsum(gaps), draws)
    counts = _observed(posterior, paths.draws, as_sizes(paths.logs), paths.rng)
    return paths.rng.permutation(counts)


def _observed(posterior: Posterior, chosen: Array, sizes: Array, rng: np.random.Generator) -> Array:
    """[path, time]: counts of these true sizes, each path under the draw chosen for it.

    An index is 0 below the detection limit only if one was set, or the series held zeros.
    """
    series, draws = posterior.series, posterior.take(chosen[:, None])
    error = np.sqrt(draws["error"] ** 2 + series.typical_own_variance)
    counts = sizes * np.exp(error * rng.standard_normal(sizes.shape))
    sampled = (draws["poisson"] > 0) & (counts < LARGEST_SAMPLE)
    counts[sampled] = rng.poisson(counts[sampled])

    has_zeros = series.counting != "index" or posterior.settings.detection_limit
    has_zeros = has_zeros or not series.counts.all()
    if draws["bad_count"].any():
        bad = rng.random(sizes.shape) < draws["bad_count"]
        stray = rng.lognormal(*series.bad_law, bad.sum())
        if has_zeros:
            stray[rng.random(len(stray)) < BAD_ZEROS] = 0
        counts[bad] = stray
    if has_zeros:
        counts[counts < series.detection_limit] = 0
    return np.asarray(counts if series.counting == "index" else counts.round())


def log_predictive(
    posterior: Posterior, later_times: ArrayLike, later_counts: ArrayLike, replicate: object = None
) -> Array:
    """The log density of each later log count, given all before it. The sum is their joint one.

    A whole count n scores its chance divided by ln(n + ½) − ln(n − ½), and a zero its chance.
    """
    weights, series = posterior.weights(), posterior.series
    population = population_of(posterior, replicate)
    gaps = later_gaps(later_times, present_time(posterior, population))
    counts = numbers("later_counts", later_counts)
    if len(counts) != len(gaps) or not (counts >= 0).all():
        raise InputError("later_counts", "give a count of 0 or more for each time")
    rows = series.rows()
    rows = rows[:1] if series.sampled else rows[rows["population"] == population]
    rows = np.concatenate([rows, series.rows_of(gaps, counts, np.full(len(gaps), np.nan))])
    rows["population"] = 0

    used = weights > LEAST_WEIGHT
    draws = as_draws(posterior.take(used))
    densities = run_filter(draws, rows, FITTING[0], columns=len(gaps) + 1).densities
    densities[:, 0] = np.log(weights[used])
    return np.asarray(np.diff(np.logaddexp.reduce(np.cumsum(densities, axis=1), axis=0)))
