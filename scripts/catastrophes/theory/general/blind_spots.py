"""Errors that two solutions would share, because both are too coarse to see their cause.

Under weak noise and far below K, all populations with the same catastrophes behind them have the
same size. Each such group puts a kink in the risk as it drifts past the threshold. These estimates
only decide whether to refine further, and never enter a result.
"""

import math

import numpy as np

from .falls import falls_within, most_falls
from .logistic import Logistic
from .process import Process

MAX_KINKS = 5000
"""With more groups than this, none is large enough for its own kink to be worth listing."""

# The rest are rough factors. Larger ones cost refinements; smaller ones let errors through.

SPREAD_OF_A_SHIFT = 0.3
"""Crowding or a harvest spreads a group by this share of the distance that it moves it."""

PEAK_SHARE = 3
"""A path that dies by time t has grown for about t over this."""

POINTS_PER_RIPPLE = 3
"""A ripple is seen by a solution that has this many points in its period."""

RIPPLE_SHAPE, RIPPLE_FLOOR = 12, 0.1
"""A row of kinks strays from a smooth curve by a twelfth of their bend, and is never quite flat."""

KINK_ROUNDING = 0.15
"""Rounding a kink off over some time errs by this share of that time, times the change of slope."""


def unseen_error(
    process: Process, times: np.ndarray, slope: np.ndarray, spacing: float, steps: int
) -> np.ndarray:
    """At times where the risk has this slope, given the spacing in y and the steps per doubling."""
    drift = process.drift_when_rare
    if not drift or not process.jumps:
        return np.zeros(len(times))
    peak = process.start + max(drift - process.mean_fall, 0) * times / PEAK_SHARE
    crowding = process.slowing(peak) * times
    crowding /= max(process.start, 1)  # roughly how far it has held a group back
    blur = process.sigma**2 * times + (SPREAD_OF_A_SHIFT * crowding) ** 2  # a group's variance
    if isinstance(process, Logistic) and process.has_individual_terms:
        # These terms spread a group in the time that it spends low down.
        low = np.minimum(times, 2 / abs(drift))
        blur += process.demographic * low + (SPREAD_OF_A_SHIFT * process.harvest * low) ** 2
    grain = np.maximum(spacing, abs(drift) * times / steps)  # the finest detail that is seen
    ripples = slope * _ripples(process, times, drift, grain, blur)
    sharp = (blur < grain**2) & (drift > 0)
    if sharp.any():
        kinks = _kinks(process, times[sharp], drift, grain[sharp], blur[sharp], crowding[sharp])
        ripples[sharp] = np.maximum(ripples[sharp], kinks)
    return np.asarray(ripples)


def _ripples(
    process: Process, times: np.ndarray, drift: float, grain: np.ndarray, blur: np.ndarray
) -> np.ndarray:
    """As a shift in time: the groups of one kind form a lattice, until other kinds smear it."""
    # How fast, per unit of y, the groups grow more common toward those that die now.
    tilt = np.abs(process.start / times + drift - process.mean_fall) / process.variance
    fall, shift = process.mean_fall, np.zeros(len(times))
    for _, a in process.jumps:
        wave = 2 * math.pi / a
        mixing = sum(lam * (1 - math.cos(wave * other)) for lam, other in process.jumps)
        # A rising flow leaves a kink in each period, and a falling one a step.
        if drift > 0:
            share = (np.log1p(tilt * a) + RIPPLE_FLOOR) / RIPPLE_SHAPE
        else:
            share = drift / (drift - fall) / 2
        left = np.exp(-mixing * times - wave**2 * blur / 2)  # what smearing leaves of it
        shift += (grain > a / POINTS_PER_RIPPLE) * share * left * a / abs(drift)
    return shift


def _kinks(
    process: Process,
    times: np.ndarray,
    drift: float,
    grain: np.ndarray,
    blur: np.ndarray,
    crowding: np.ndarray,
) -> np.ndarray:
    """The error of rounding off the sharpest kink that lies within a grain of each time."""
    free = process.start + drift * times  # the height of those that nothing has struck
    listed, errors = most_falls(process, times, free + grain) <= MAX_KINKS, np.zeros(len(times))
    if listed.any():
        t, free, grain, blur, crowding = (
            values[listed, None] for values in (times, free, grain, blur, crowding)
        )
        falls, _ = falls_within(process, t.max(), (free + grain).max())
        near = np.abs(free - crowding - falls.depth) < grain + crowding
        bend = falls.chance(t) * falls.count / t * process.start / free  # the change of slope
        width = np.minimum(grain, process.largest_jump)
        rounding = KINK_ROUNDING * width / drift * np.exp(-blur * (math.pi / width) ** 2 / 2)
        errors[listed] = (near * bend * rounding).max(axis=1)
    return errors
