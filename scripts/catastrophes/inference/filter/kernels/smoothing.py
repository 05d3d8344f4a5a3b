"""A past drawn given all the counts, by walking the filter's branches backwards."""

import math

from ...native import Array
from .. import layout as at
from .inlining import inline
from .mixture import choose, normal, normalise

BLUR = 1e-18  # a variance: without noise or a trend, branches have no width


@inline
def draw_from(part: Array, state: Array) -> tuple[float, float]:
    """y and the trend."""
    sd, score = math.sqrt(max(part[at.VARIANCE], 0.0)), normal(state)
    y, trend = part[at.MEAN] + sd * score, part[at.TREND]
    if part[at.TREND_VARIANCE] > 0:
        shared = part[at.COVARIANCE] / sd if sd > 0 else 0.0
        own = math.sqrt(max(part[at.TREND_VARIANCE] - shared**2, 0.0))
        trend += shared * score + own * normal(state)
    return y, trend


@inline
def misses(part: Array, y: float, trend: float) -> tuple[float, float, float, float]:
    """How far y is from a part's mean, and its variance; then the same for the trend given y."""
    miss, variance = y - part[at.MEAN], part[at.VARIANCE] + BLUR
    slope = part[at.COVARIANCE] / variance
    trend_variance = max(part[at.TREND_VARIANCE] - slope * part[at.COVARIANCE], BLUR)
    return miss, variance, trend - part[at.TREND] - slope * miss, trend_variance


@inline
def narrow(law: Array, with_y: float, with_trend: float, miss: float, variance: float) -> None:
    """Condition a part on a quantity that has these covariances with it, and missed its mean."""
    law[at.MEAN] += with_y * miss / variance
    law[at.TREND] += with_trend * miss / variance
    law[at.VARIANCE] -= with_y**2 / variance
    law[at.COVARIANCE] -= with_y * with_trend / variance
    law[at.TREND_VARIANCE] -= with_trend**2 / variance


@inline
def source_given(taken: Array, y: float, trend: float, law: Array) -> None:
    """Put in `law` where a branch came from, given where it ended."""
    for column in range(at.PART_COLUMNS):
        law[column] = taken[at.SOURCE + column]
    miss, variance, trend_miss, trend_variance = misses(taken, y, trend)
    y_y = taken[at.SLOPE] * law[at.VARIANCE] + taken[at.CARRY] * law[at.COVARIANCE]
    trend_y = taken[at.SLOPE] * law[at.COVARIANCE] + taken[at.CARRY] * law[at.TREND_VARIANCE]
    slope = taken[at.COVARIANCE] / variance
    y_trend = taken[at.PERSISTENCE] * law[at.COVARIANCE] - slope * y_y
    trend_trend = taken[at.PERSISTENCE] * law[at.TREND_VARIANCE] - slope * trend_y
    narrow(law, y_y, trend_y, miss, variance)
    narrow(law, y_trend, trend_trend, trend_miss, trend_variance)


@inline
def trace_back(
    tape: Array, y: float, trend: float, state: Array, scratch: Array, path: Array, strikes: Array
) -> tuple[float, float]:
    """From the last y and trend, fill the two rows of `path`, and return the first of each.

    Adds 1 to `strikes` for each gap that a catastrophe struck.
    """
    end, row, struck = len(tape), -1, False
    while end > 0:
        start = int(tape[end - 1, at.STEP])
        if tape[start, at.ROW] != row:
            row, struck = int(tape[start, at.ROW]), False
            path[0, row], path[1, row] = y, trend
        for i in range(start, end):
            miss, variance, trend_miss, trend_variance = misses(tape[i], y, trend)
            misfit = miss**2 / variance + trend_miss**2 / trend_variance
            density = -(misfit + math.log(variance * trend_variance)) / 2
            scratch[i - start, at.WEIGHT] = tape[i, at.WEIGHT] + density
        normalise(scratch[: end - start])
        taken = tape[start + choose(scratch[: end - start], state)]
        if taken[at.STRUCK] and not struck:
            strikes[row] += 1
            struck = True
        source_given(taken, y, trend, scratch[0])
        y, trend = draw_from(scratch[0], state)
        end = start
    return y, trend
