"""Which draws get simulated paths, and how a risk and its interval are estimated from them.

Two sets of paths serve. The *pool* is spread over all draws by weight, and gives the mean risk.
The *panel* is a thousand draws with many paths each, and gives the spread of the risk between
draws. Part of the panel's spread is only Monte Carlo error. To measure that part, each draw in the
panel's first half is *paired* with one in the second, which gets the same random numbers.
Neither set is chosen by the horizon, so a risk does not depend on which others are asked.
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
GRID_DENSITY = 80  # times at which the ends are found, per factor of e: enough for a steady decline
CHOICE_STREAM, PILOT_STREAM, POOL_STREAM, PANEL_STREAM = range(4)  # of the seed
FARTHEST_ERROR = 4  # standard errors, beyond which Monte Carlo error is taken not to reach
DIGITS = 10  # of a risk; rounding to these hides the order in which weights were summed
TINY = 1e-300  # keeps 0/0 at 0


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """When each path reaches the threshold; inf if it has not by the horizon."""

    pool: Array
    panel: Array  # [draw, path]


@dataclass(frozen=True, eq=False)
class Design:
    """The draws that answer for one threshold, whatever is done or asked."""

    threshold: float
    seed: list[int]
    pool: Array  # each path's draw
    pool_weights: Array
    pool_weights_without_catastrophes: Array
    panel: Array  # its draws
    panel_weights: Array

    def simulate(self, dynamics: Dynamics, horizon: float) -> Lifetimes:
        pool = lifetimes(dynamics, self.pool, self.threshold, horizon, [*self.seed, POOL_STREAM])
        halves = [
            lifetimes(dynamics, owners, self.threshold, horizon, [*self.seed, PANEL_STREAM])
            for owners in np.split(np.repeat(self.panel, PATHS_EACH), 2)
        ]
        return Lifetimes(pool, np.concatenate(halves).reshape(PANEL, PATHS_EACH))


def _ranked_by_danger(
    dynamics: Dynamics, draws: Array, threshold: float, span: float, seed: list[int]
) -> Array:
    """The draws, safest first, by how near a few short paths of each come to the threshold."""
    stops = span * np.arange(1, PILOT_STOPS + 1) / PILOT_STOPS
    pilot = log_sizes(dynamics, np.repeat(draws, PILOT_PATHS), stops, [*seed, PILOT_STREAM])
    nearness = np.exp(np.minimum(math.log(threshold) - pilot.min(axis=1), 0))
    return draws[np.argsort(nearness.reshape(-1, PILOT_PATHS).mean(axis=1), kind="stable")]


def design(
    dynamics: Dynamics,
    weights: Array,
    weights_without_catastrophes: Array,
    threshold: float,
    span: float,
    seed: list[int],
) -> Design:
    """The panel is stratified by danger, most finely at the extremes, where an interval ends."""
    rng = np.random.default_rng([*seed, CHOICE_STREAM])
    shares = 2 * weights + weights_without_catastrophes  # the chosen models matter more
    pool = resample(shares, POOL, rng)
    chosen, without = (w[pool] / shares[pool] for w in (weights, weights_without_catastrophes))

    candidates = resample(weights, CANDIDATES, rng)
    ranked = _ranked_by_danger(dynamics, candidates, threshold, span, seed)
    edges = np.sin(np.linspace(0, math.pi / 2, PANEL + 1)) ** 2  # of the strata
    panel = ranked[((edges[:-1] + edges[1:]) / 2 * CANDIDATES).astype(int)]
    order = rng.permutation(PANEL)  # so that the two of a pair are independent draws
    return Design(
        threshold,
        seed,
        pool,
        pool_weights=chosen / chosen.sum(),
        pool_weights_without_catastrophes=without / without.sum(),
        panel=panel[order],
        panel_weights=np.diff(edges)[order],
    )


def mean_risk(lives: Array, weights: Array, horizons: Array) -> Array:
    """The weight of the paths that have ended by each horizon."""
    times, order = np.unique(horizons, return_inverse=True)
    ended = lives <= times[-1]
    between = np.bincount(np.searchsorted(times, lives[ended]), weights[ended], len(times))
    return np.round(np.cumsum(between), DIGITS)[order]


def without_monte_carlo_error(
    estimates: Array, squares: Array, pair_squares: Array, weights: Array, mean: Array
) -> Array:
    """[horizon, draw]: shrink the panel's estimates, until their spread is the draws' own.

    The first three arguments are means over a draw's paths: of an outcome, of its square, and of
    its squared difference within a pair. A pair shares its random numbers, so it shows even a small
    true spread. No estimate moves further than its error can have put it, so one of 0 or 1 stays.
    """
    error_variances = np.maximum(squares - estimates**2, 0) / (PATHS_EACH - 1)
    differences = np.subtract(*np.split(estimates, 2, axis=1))
    pair_weights = np.multiply(*np.split(weights, 2))
    true_squares = differences**2 - (pair_squares - differences**2) / (PATHS_EACH - 1)
    signal = np.maximum((true_squares * pair_weights).sum(axis=1), 0) / (2 * pair_weights.sum())
    noise = (error_variances * weights).sum(axis=1)
    kept = np.sqrt(signal / np.maximum(signal + noise, TINY))
    reach = FARTHEST_ERROR * np.sqrt(error_variances)
    move = (1 - kept[:, None]) * (mean[:, None] - estimates)
    return np.asarray(estimates + np.clip(move, -reach, reach))


def _shares_ended(lives: Array, times: Array) -> Array:
    """[time, draw], from [draw, path]."""
    draws, paths = np.nonzero(lives <= times[-1])
    cells = np.searchsorted(times, lives[draws, paths]) * len(lives) + draws
    ended = np.bincount(cells, minlength=len(times) * len(lives)).reshape(len(times), -1)
    return np.asarray(ended.cumsum(axis=0) / PATHS_EACH)


def risks_of_panel(design: Design, lives: Lifetimes, times: Array) -> Array:
    """[time, draw]: each draw's own risk by these increasing times."""
    risks = _shares_ended(lives.panel, times)
    both_ended = _shares_ended(np.maximum(*np.split(lives.panel, 2)), times)
    one_ended = np.add(*np.split(risks, 2, axis=1)) - 2 * both_ended
    means = mean_risk(lives.pool, design.pool_weights, times)
    # An outcome of 0 or 1 is its own square.
    return without_monte_carlo_error(risks, risks, one_ended, design.panel_weights, means)


def interval(values: Array, weights: Array) -> tuple[Array, Array]:
    """The two ends for each row of [horizon, draw]."""
    order = np.argsort(values, axis=1)
    ranked, levels = np.take_along_axis(values, order, axis=1), np.cumsum(weights[order], axis=1)

    def end(level: float) -> Array:
        inside = np.clip(levels, level - BAND, level + BAND)
        shares = np.diff(inside, axis=1, prepend=level - BAND) / (2 * BAND)
        return np.asarray(np.round((shares * ranked).sum(axis=1), DIGITS))

    return end(INTERVAL[0]), end(INTERVAL[1])


def time_grid(horizon: float, scale: float) -> Array:
    """Fixed times from 0 to just beyond the horizon: even up to `scale`, and then geometric."""
    points = int(GRID_DENSITY * math.asinh(horizon / scale)) + 2
    return scale * np.sinh(np.arange(points) / GRID_DENSITY)


@dataclass(frozen=True, eq=False)
class RiskCurve:
    """The mean risk and the ends of its interval, on a grid that no horizon moves.

    There the ends can be made to rise with time, whichever horizons are asked.
    """

    times: Array
    means: Array
    ends: Array  # [low and high, time]

    def ends_at(self, horizons: Array, means: Array) -> Array:
        """Between two times the ends keep pace with the mean, which follows even a sudden fall."""
        before = np.searchsorted(self.times, horizons, side="right") - 1
        share = (means - self.means[before]) / np.maximum(np.diff(self.means)[before], TINY)
        ends: Array = self.ends[:, before] + share * np.diff(self.ends)[:, before]
        return np.round(ends, DIGITS)


def risk_curve(design: Design, lives: Lifetimes, times: Array) -> RiskCurve:
    ends = interval(risks_of_panel(design, lives, times), design.panel_weights)
    means = mean_risk(lives.pool, design.pool_weights, times)
    return RiskCurve(times, means, np.maximum.accumulate(ends, axis=1))
