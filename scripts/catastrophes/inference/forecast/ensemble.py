"""From simulated lifetimes to a risk and its interval over the draws.

Two sets of paths serve them. The *pool* is spread over all draws by weight, and gives the mean.
The *panel* is some hundreds of draws with many paths each, and gives the spread between draws.
Each draw in its first half has a twin in the second, another draw with the same random numbers.
Neither is chosen by the horizon, so a risk does not depend on which others are asked.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..native import Array
from ..posterior import INTERVAL
from ..weights import resample
from .paths import Dynamics, lifetimes, log_sizes

POOL = 2**17  # paths: the mean's standard error is below 0.002
PANEL, PATHS_EACH = 1024, 256
CANDIDATES, PILOT_PATHS, PILOT_STOPS = 4096, 8, 8  # enough to tell the safe from the doomed
BAND = 0.0075  # an end is the mean of the quantiles this near, so that its curve is smooth
RUNGS = 80  # times at which the ends are found, per factor of e: enough for a steady decline
CHOICE_STREAM, PILOT_STREAM, POOL_STREAM, PANEL_STREAM = range(4)  # of the seed
FARTHEST_NOISE = 4  # standard errors


@dataclass(frozen=True, eq=False)
class Lives:
    """When each path ends."""

    pool: Array
    panel: Array  # [draw, path]


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The paths that answer for one posterior and threshold, whatever is done or asked."""

    threshold: float
    seed: list[int]
    pool: Array  # each path's draw
    pool_weights: Array
    plain_weights: Array  # the pool's, under the models without catastrophes
    panel: Array  # its draws
    panel_weights: Array

    def lifetimes(self, dynamics: Dynamics, horizon: float) -> Lives:
        pool = lifetimes(dynamics, self.pool, self.threshold, horizon, [*self.seed, POOL_STREAM])
        halves = [
            lifetimes(dynamics, owners, self.threshold, horizon, [*self.seed, PANEL_STREAM])
            for owners in np.split(np.repeat(self.panel, PATHS_EACH), 2)
        ]
        return Lives(pool, np.concatenate(halves).reshape(PANEL, PATHS_EACH))


def choose(
    dynamics: Dynamics, weights: Array, plain: Array, threshold: float, span: float, seed: list[int]
) -> Ensemble:
    """A short pilot over `span` ranks the draws, so that the panel can dwell on their extremes."""
    rng = np.random.default_rng([*seed, CHOICE_STREAM])
    shares = 2 * weights + plain  # the chosen models matter more
    pool = resample(shares, POOL, rng)
    pool_weights, plain_weights = (w[pool] / shares[pool] for w in (weights, plain))

    candidates = resample(weights, CANDIDATES, rng)
    stops = span * np.arange(1, PILOT_STOPS + 1) / PILOT_STOPS
    pilot = log_sizes(dynamics, np.repeat(candidates, PILOT_PATHS), stops, [*seed, PILOT_STREAM])
    nearness = np.exp(np.minimum(math.log(threshold) - pilot.min(axis=1), 0))
    ranked = candidates[np.argsort(nearness.reshape(-1, PILOT_PATHS).mean(axis=1), kind="stable")]
    edges = np.sin(np.linspace(0, math.pi / 2, PANEL + 1)) ** 2  # of strata, finest at the ends
    panel = ranked[((edges[:-1] + edges[1:]) / 2 * CANDIDATES).astype(int)]
    order = rng.permutation(PANEL)  # so that twins are independent draws
    return Ensemble(
        threshold,
        seed,
        pool,
        pool_weights / pool_weights.sum(),
        plain_weights / plain_weights.sum(),
        panel[order],
        np.diff(edges)[order],
    )


def mean_risk(lives: Array, weights: Array, horizons: Array) -> Array:
    """The weight of the paths that have ended by each horizon."""
    times, order = np.unique(horizons, return_inverse=True)
    ended = lives <= times[-1]
    between = np.bincount(np.searchsorted(times, lives[ended]), weights[ended], len(times))
    return np.round(np.cumsum(between), 10)[order]  # rounding hides the order of the sum


def without_noise(
    estimates: Array, squares: Array, discord: Array, weights: Array, mean: Array
) -> Array:
    """[horizon, draw]: draw the panel's estimates in, until their spread is the draws' own.

    The first three are means over paths: of an outcome, of its square, and of its squared
    difference between twins. Twins share their noise, so they show even a small true spread.
    No estimate moves further than noise can have put it, so one of 0 or 1 stays.
    """
    variances = np.maximum(squares - estimates**2, 0) / (PATHS_EACH - 1)
    differences = np.subtract(*np.split(estimates, 2, axis=1))
    pairs = np.multiply(*np.split(weights, 2))
    true_squares = differences**2 - (discord - differences**2) / (PATHS_EACH - 1)
    signal = np.maximum((true_squares * pairs).sum(axis=1), 0) / (2 * pairs.sum())
    noise = (variances * weights).sum(axis=1)
    kept = np.sqrt(signal / np.maximum(signal + noise, 1e-300))
    reach = FARTHEST_NOISE * np.sqrt(variances)
    move = (1 - kept[:, None]) * (mean[:, None] - estimates)
    return np.asarray(estimates + np.clip(move, -reach, reach))


def _shares_ended(lives: Array, times: Array) -> Array:
    """[time, draw], from [draw, path]."""
    draws, paths = np.nonzero(lives <= times[-1])
    cells = np.searchsorted(times, lives[draws, paths]) * len(lives) + draws
    ended = np.bincount(cells, minlength=len(times) * len(lives)).reshape(len(times), -1)
    return np.asarray(ended.cumsum(axis=0) / PATHS_EACH)


def risks_of_panel(ensemble: Ensemble, lives: Lives, times: Array) -> Array:
    """[time, draw]: each draw's own risk by these increasing times."""
    risks = _shares_ended(lives.panel, times)
    both = _shares_ended(np.maximum(*np.split(lives.panel, 2)), times)
    discord = np.add(*np.split(risks, 2, axis=1)) - 2 * both
    means = mean_risk(lives.pool, ensemble.pool_weights, times)
    return without_noise(risks, risks, discord, ensemble.panel_weights, means)


def interval(values: Array, weights: Array) -> tuple[Array, Array]:
    """The two ends for each row of [horizon, draw]."""
    order = np.argsort(values, axis=1)
    ranked, levels = np.take_along_axis(values, order, axis=1), np.cumsum(weights[order], axis=1)

    def end(level: float) -> Array:
        inside = np.clip(levels, level - BAND, level + BAND)
        shares = np.diff(inside, axis=1, prepend=level - BAND) / (2 * BAND)
        return np.asarray(np.round((shares * ranked).sum(axis=1), 10))

    return end(INTERVAL[0]), end(INTERVAL[1])


def ladder(horizon: float, unit: float) -> Array:
    """Fixed times from 0 to just beyond the horizon: even up to `unit`, and then geometric."""
    return unit * np.sinh(np.arange(int(RUNGS * math.asinh(horizon / unit)) + 2) / RUNGS)


def risk_interval(
    ensemble: Ensemble, lives: Lives, horizons: Array, rungs: Array
) -> tuple[Array, Array]:
    """Found on a fixed ladder, where it can be made to rise whichever horizons are asked.

    Between two rungs it keeps pace with the mean, which follows even a sudden fall.
    """
    risks = risks_of_panel(ensemble, lives, rungs)
    means = mean_risk(lives.pool, ensemble.pool_weights, rungs)
    ends = np.maximum.accumulate(interval(risks, ensemble.panel_weights), axis=1)

    before = np.searchsorted(rungs, horizons, side="right") - 1
    risen = mean_risk(lives.pool, ensemble.pool_weights, horizons) - means[before]
    share = risen / np.maximum(np.diff(means)[before], 1e-300)
    low, high = np.round(ends[:, before] + share * np.diff(ends)[:, before], 10)
    return low, high
