"""The filter's prediction: a mixture's way across the gap to the next count.

In each step the mixture is reduced on a lattice, and then each component branches, once for each
outcome. Branches that cannot matter to the count are left out.
"""

import math
from typing import NamedTuple

from ...native import Array
from ..layout import LAST_TRACE
from .growth import Flow, crowding, flow_over, grow, trend_step
from .lattice import reduce_mixture
from .mesh import Mesh
from .mixture import copy, heaviest, set_size, set_trend
from .observation import error_variance, scatter
from .outcomes import list_outcomes
from .records import Component, Draw, Row, Workspace, inline

TAIL_MARGIN = 3.0
"""On the variances of the trend and of sampling, when asking if a branch can reach a count: the
one is correlated with y, and the other has a longer tail than a normal."""
UNBOUNDED = 1e300  # a variance; inf would give NaN when multiplied by 0


class Pruning(NamedTuple):
    """Which branches to keep, in nats."""

    depth: float  # those that may add e^−depth to the density of the next count
    allowance: float  # more depth, when asking if a branch that is likely enough can get there
    cost_if_bad: float  # what it costs a branch to take the count for a bad one instead


class Target(NamedTuple):
    """The next count, as seen from the start of a step."""

    log_count: float
    is_zero: bool
    time: float  # until it
    variance: float  # at most, that y gains on the way and that the count adds
    pulled: float  # the share of its way to the level that y is pulled by then
    may_crash: bool


@inline
def predict(
    draw: Draw,
    catastrophes: Array,
    row: Row,
    index: int,
    mesh: Mesh,
    pruning: Pruning,
    space: Workspace,
) -> None:
    """Leave the predicted mixture on the tape, between the ends that `progress` gives."""
    progress, dt, depth = space.progress, mesh.gap / mesh.steps, pruning.depth
    if progress.outcomes_dt != dt or progress.outcomes_depth != depth:
        progress.outcomes = list_outcomes(draw, catastrophes, dt, depth, space.outcomes)
        progress.outcomes_dt, progress.outcomes_depth = dt, depth
    outcomes = space.outcomes[: progress.outcomes if mesh.blur > 0 else 1]
    flow, mixture = flow_over(draw, dt), space.filtered[: progress.components]

    for step in range(mesh.steps):
        size = reduce_mixture(mixture, mesh.spacing, mesh.kept, depth, space.cells, space.reduced)
        target = target_from(draw, catastrophes, row, mesh.gap - step * dt)
        start = progress.tape_end if len(space.origins) else 0  # only tracing keeps earlier steps
        tape, origins = space.tape[start:], space.origins[start:]
        count = branch(
            draw, space.reduced[:size], flow, outcomes, mesh.blur, target, pruning, tape, origins
        )
        if count < 0 or 2 * count > len(space.updated):  # a bad count may double them
            progress.has_overflowed = True
            return
        for j in range(min(count, len(origins))):
            origins[j].first_of_step, origins[j].row = start, index
        progress.tape_start, progress.tape_end = start, start + count
        progress.work += count
        mixture = tape[:count]


@inline
def target_from(draw: Draw, catastrophes: Array, row: Row, time: float) -> Target:
    if draw.demographic > 0:  # its variance has no bound as the population dwindles
        variance = UNBOUNDED
    else:
        doubtful = (draw.trend_sd * time) ** 2 + scatter(draw, row)
        variance = draw.sigma**2 * time + error_variance(draw, row) + TAIL_MARGIN * doubtful
    pulled = -math.expm1(-draw.pull * time) if draw.pull > 0 else 0.0
    return Target(row.log_count, row.count == 0, time, variance, pulled, len(catastrophes) > 0)


@inline
def branch(
    draw: Draw,
    mixture: Array,
    flow: Flow,
    outcomes: Array,
    blur: float,
    target: Target,
    pruning: Pruning,
    tape: Array,
    origins: Array,
) -> int:
    """Write where each component goes under each outcome. Returns how many, or −1 if too many."""
    count, best = 0, heaviest(mixture)
    least_weight = mixture[best].log_weight - pruning.depth
    for i in range(len(mixture)):
        source = mixture[i]
        crowded, trend = crowding(draw, source.mean), trend_step(flow.wander, source)
        for j in range(len(outcomes)):
            outcome, is_struck = outcomes[j], j > 0
            weight = source.log_weight + outcome.log_chance
            if is_struck or i != best:  # one branch is always kept
                miss = shortfall(draw, source, 0.0 if is_struck else crowded, outcome.fall, target)
                spare = weight - least_weight
                spare += pruning.allowance if weight > least_weight else 0.0
                is_too_far = miss**2 >= 2 * spare * (source.variance + target.variance)
                if is_too_far and spare <= pruning.cost_if_bad:
                    continue
            if count == len(tape):
                return -1

            step, end = grow(draw, flow, source, crowded, trend, outcome), tape[count]
            set_size(end, weight, step.mean, step.variance + blur * step.timing_variance)
            set_trend(end, trend.mean, trend.covariance, trend.variance)
            slope, carry = step.slope, flow.wander.carry
            if draw.demographic > 0 and add_births_and_deaths(draw, flow.dt, slope, source, end):
                slope = carry = 0.0  # the dead do not remember their size
            if len(origins):
                origin = origins[count]
                copy(source, origin.source)
                origin.is_struck = is_struck
                origin.slope, origin.carry = slope, carry
                origin.persistence = flow.wander.persistence
            count += 1
    return count


@inline
def shortfall(draw: Draw, source: Component, crowded: float, fall: float, target: Target) -> float:
    """How much of the way to the next count is left to noise, if the drift does what it can."""
    drift = (draw.mu + source.trend - crowded) * target.time
    drift += (draw.level - source.mean + fall) * target.pulled
    rise = target.log_count - source.mean + fall
    miss = 0.0 if target.is_zero else max(rise - max(drift, 0.0), 0.0)
    if not target.may_crash:  # with catastrophes, no fall is out of reach
        miss = max(miss, min(drift, 0.0) - rise)
    return miss


@inline
def add_births_and_deaths(
    draw: Draw, dt: float, slope: float, source: Component, end: Component
) -> bool:
    """Widen a branch by the demographic variance of X, at the same mean. True if it died out."""
    at_start = slope**2 * math.exp(-source.mean - source.variance / 2)
    at_end = math.exp(-end.mean - end.variance / 2)
    relative = draw.demographic * dt * (at_start + at_end) / 2
    gained = math.log1p(relative * math.exp(-end.variance))
    end.mean -= gained / 2
    end.variance += gained
    floor = math.log(LAST_TRACE * draw.demographic)
    if min(source.mean, end.mean) > floor:
        return False
    end.mean = floor - 1  # clear of the living
    end.variance = end.covariance = 0.0
    return True
