"""A past drawn given all the counts, by walking the filter's branches backwards."""

import math
from typing import NamedTuple

from ...native import Array
from .mixture import choose, copy, draw_from, normalise
from .records import Component, Origin, Progress, Workspace, inline

LEAST_VARIANCE = 1e-18  # without noise or a trend, branches have no width


class Miss(NamedTuple):
    """How far a state is from a component's mean: in y, and then in the trend given y."""

    y: float
    y_variance: float
    trend: float
    trend_variance: float


@inline
def trace_back(
    y: float, trend: float, opening: int, space: Workspace, path: Array, tallies: Array
) -> None:
    """From the last y and trend, fill in `path` back to the population's opening row.

    Each gap in which a catastrophe struck is tallied once.
    """
    end, row, is_tallied = space.progress.tape_end, -1, False
    while end > 0:
        start = space.origins[end - 1].first_of_step
        if space.origins[start].row != row:
            row, is_tallied = space.origins[start].row, False
            path[row].log_size, path[row].trend = y, trend
        taken = start + choose_branch(
            space.tape[start:end], y, trend, space.updated, space.progress
        )
        if space.origins[taken].is_struck and not is_tallied:
            tallies[row].catastrophe += 1
            is_tallied = True
        source = space.updated[0]
        source_given(space.tape[taken], space.origins[taken], y, trend, source)
        y, trend = draw_from(source, space.progress)
        end = start
    path[opening].log_size, path[opening].trend = y, trend


@inline
def choose_branch(
    branches: Array, y: float, trend: float, scratch: Array, progress: Progress
) -> int:
    """One of a step's branches at random, given that the step ended in this state."""
    for i in range(len(branches)):
        miss = miss_of(branches[i], y, trend)
        misfit = miss.y**2 / miss.y_variance + miss.trend**2 / miss.trend_variance
        log_density = -(misfit + math.log(miss.y_variance * miss.trend_variance)) / 2
        scratch[i].log_weight = branches[i].log_weight + log_density
    normalise(scratch[: len(branches)])
    return choose(scratch[: len(branches)], progress)


@inline
def miss_of(component: Component, y: float, trend: float) -> Miss:
    miss, variance = y - component.mean, component.variance + LEAST_VARIANCE
    slope = component.covariance / variance
    trend_variance = max(component.trend_variance - slope * component.covariance, LEAST_VARIANCE)
    return Miss(miss, variance, trend - component.trend - slope * miss, trend_variance)


@inline
def source_given(branch: Component, origin: Origin, y: float, trend: float, out: Component) -> None:
    """Put in `out` the law of where a branch came from, given where it ended."""
    source, miss = origin.source, miss_of(branch, y, trend)
    # The covariances of y and of the trend at the start, each with y and the trend at the end.
    y_y = origin.slope * source.variance + origin.carry * source.covariance
    trend_y = origin.slope * source.covariance + origin.carry * source.trend_variance
    slope = branch.covariance / miss.y_variance
    y_trend = origin.persistence * source.covariance - slope * y_y
    trend_trend = origin.persistence * source.trend_variance - slope * trend_y

    copy(source, out)
    narrow(out, y_y, trend_y, miss.y, miss.y_variance)
    narrow(out, y_trend, trend_trend, miss.trend, miss.trend_variance)


@inline
def narrow(law: Component, with_y: float, with_trend: float, miss: float, variance: float) -> None:
    """Condition a law on a quantity that has these covariances with it, and missed its mean."""
    law.mean += with_y * miss / variance
    law.trend += with_trend * miss / variance
    law.variance -= with_y**2 / variance
    law.covariance -= with_y * with_trend / variance
    law.trend_variance -= with_trend**2 / variance
