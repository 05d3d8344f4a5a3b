"""One step of the model, applied to a mixture of normals in y = ln X and the trend.

Under logistic growth without noise, y gains μt − ln g(t), where g(t) = 1 + x·(e^μt − 1)/μ and
x = rX/K at the start. Noise is carried along that path to second order. The other kinds of growth
are linear in y, and their step is exact.
"""

import math

from ...native import Array
from .. import layout as at
from .inlining import inline
from .mixture import copy, heaviest, put, put_trend

# An outcome of a step: its log chance, its fall in y, its number of catastrophes, and the mean
# and variance of a share, over the times when they may strike. Under Gompertz growth it is the
# share of the fall that is left at the end, and otherwise that of the crowding which they leave.
CHANCE, FALL, NUMBER, SHARE, SHARE_VARIANCE = range(at.OUTCOME_COLUMNS)

SERIES_BELOW = 1e-3  # a rate times a step, under which closed forms lose their digits
SETTLED = 100.0  # μ·dt by which any population is at K, and whose exponential is still finite

Flow = tuple[float, float, float, float, float]
Wander = tuple[float, float, float, float, float]
Target = tuple[float, bool, float, float, float, float]
"""The next count: its level, whether it is zero, the time until it, and the variance still to
come. Then the nats to add to the depth when asking if a branch can reach it, and those that it
costs to take it for a bad count."""


@inline
def crowding(draw: Array, y: float) -> float:
    """rX/K."""
    if draw[at.CROWDING] == -math.inf:
        return 0.0
    return math.exp(min(y + draw[at.CROWDING], SETTLED))


@inline
def mean_decay(z: float) -> float:
    """The mean of e^−t from 0 to z."""
    return -math.expm1(-z) / z if z > 0 else 1.0


@inline
def flow_over(draw: Array, dt: float) -> Flow:
    """μ·dt and the noise's variance; then c = (e^μt − 1)/μ at dt, and the means of c and c²."""
    if draw[at.CROWDING] == -math.inf:
        noise = draw[at.SIGMA] ** 2 * dt * mean_decay(2 * draw[at.PULL] * dt)
        return draw[at.MU] * dt, noise, 0.0, 0.0, 0.0
    if draw[at.MU] * dt > SETTLED:
        dt = SETTLED / draw[at.MU]
    z = draw[at.MU] * dt
    if abs(z) < SERIES_BELOW:
        end, mean, square = 1 + z / 2 + z * z / 6, 1 / 2 + z / 6, 1 / 3 + z / 4
    else:
        end = math.expm1(z) / z
        mean, square = (end - 1) / z, (end * (end * z / 2 - 1) + 1) / z**2
    return z, draw[at.SIGMA] ** 2 * dt, end * dt, mean * dt, square * dt**2


@inline
def wander_over(draw: Array, dt: float) -> Wander:
    """The trend's step: the slopes of y and of the trend on the trend, then the variance that y
    gains, their covariance, and the variance that the trend gains."""
    if draw[at.TREND_SD] == 0:
        return 0.0, 0.0, 0.0, 0.0, 0.0
    memory, variance = draw[at.MEMORY], draw[at.TREND_SD] ** 2
    z = dt / memory
    lost = -math.expm1(-z)
    summed = 2 * z**3 / 3 if z < SERIES_BELOW else 2 * (z - lost) - lost**2
    return (
        memory * lost,
        1 - lost,
        variance * memory**2 * summed,
        variance * memory * lost**2,
        variance * lost * (2 - lost),
    )


@inline
def list_outcomes(draw: Array, dt: float, depth: float, outcomes: Array) -> int:
    """Each set of catastrophes with a chance above e^−depth in dt; the empty set comes first."""
    count = 1
    for column in range(at.OUTCOME_COLUMNS):
        outcomes[0, column] = 0.0
    for kind in range(at.KINDS, len(draw), 2):
        expected, fall = draw[kind] * dt, draw[kind + 1]
        for i in range(count if expected > 0 else 0):
            outcomes[i, CHANCE] -= expected
            chance = outcomes[i, CHANCE]
            for k in range(1, 10 * len(outcomes)):
                chance += math.log(expected / k)
                if count == len(outcomes) or (chance < -depth and k > max(expected, 1)):
                    break
                if chance >= -depth or (i == 0 and k == 1):
                    outcomes[count, CHANCE] = chance
                    outcomes[count, FALL] = outcomes[i, FALL] + k * fall
                    outcomes[count, NUMBER] = outcomes[i, NUMBER] + k
                    count += 1
    outcomes[0, SHARE] = 1.0
    for i in range(1, count):
        k, fall = outcomes[i, NUMBER], max(outcomes[i, FALL], 1e-9)
        if draw[at.CROWDING] == -math.inf:  # each catastrophe fades by itself
            mean, square = mean_decay(draw[at.PULL] * dt), mean_decay(2 * draw[at.PULL] * dt)
            pieces = k
        else:  # k catastrophes cut the step into k + 1 spans, whose shares of it are Dirichlet
            mean = math.expm1(-fall * (k + 1) / k) / math.expm1(-fall / k) / (k + 1)
            square = math.expm1(-2 * fall * (k + 1) / k) / math.expm1(-2 * fall / k) / (k + 1)
            pieces = k + 2
        outcomes[i, SHARE] = mean
        outcomes[i, SHARE_VARIANCE] = max(square - mean**2, 0.0) / pieces
    return count


@inline
def shortfall(draw: Array, rise: float, drift: float, zero: bool) -> float:
    """How much of the rise to the next count is left to noise, given at most this much drift."""
    miss = 0.0 if zero else max(rise - max(drift, 0.0), 0.0)
    if len(draw) == at.KINDS:  # with catastrophes, no fall is out of reach
        miss = max(miss, min(drift, 0.0) - rise)
    return miss


@inline
def add_births_and_deaths(draw: Array, dt: float, source: Array, part: Array) -> None:
    """Widen a branch by the demographic variance of X, and leave the mean of X as it is."""
    floor = math.log(at.LAST_TRACE * draw[at.DEMOGRAPHIC])
    at_start = part[at.SLOPE] ** 2 * math.exp(-source[at.MEAN] - source[at.VARIANCE] / 2)
    at_end = math.exp(-part[at.MEAN] - part[at.VARIANCE] / 2)
    relative = draw[at.DEMOGRAPHIC] * dt * (at_start + at_end) / 2
    gained = math.log1p(relative * math.exp(-part[at.VARIANCE]))
    part[at.MEAN] -= gained / 2
    part[at.VARIANCE] += gained
    if not min(source[at.MEAN], part[at.MEAN]) > floor:
        part[at.MEAN] = floor - 1  # clear of the living
        part[at.VARIANCE] = part[at.COVARIANCE] = part[at.SLOPE] = part[at.CARRY] = 0.0


@inline
def branch(
    draw: Array,
    parts: Array,
    dt: float,
    flow: Flow,
    wander: Wander,
    outcomes: Array,
    blur: float,
    depth: float,
    target: Target,
    tape: Array,
) -> int:
    """Write where each part goes under each outcome to `tape`; return how many, or −1 if full.

    Branches that cannot add e^−depth to the density of the next count are left out.
    """
    growth, noise, c_end, c_mean, c_square = flow
    carry, persistence, wander_y, wander_both, wander_trend = wander
    level, zero, time, to_come, allowance, if_bad = target
    unpulled, pulled_by_then = 1.0, 0.0
    if draw[at.PULL] > 0:
        unpulled, pulled_by_then = math.exp(-draw[at.PULL] * dt), -math.expm1(-draw[at.PULL] * time)
    end, best = 0, heaviest(parts)
    floor = parts[best, at.WEIGHT] - depth
    for i in range(len(parts)):
        part = parts[i]
        y, variance, trend = part[at.MEAN], part[at.VARIANCE], part[at.TREND]
        full = crowding(draw, y)
        cross = part[at.COVARIANCE] + carry * part[at.TREND_VARIANCE]
        from_trend = carry * (part[at.COVARIANCE] + cross) + wander_y
        trend_variance = persistence**2 * part[at.TREND_VARIANCE] + wander_trend
        for j in range(len(outcomes)):
            weight, fall = part[at.WEIGHT] + outcomes[j, CHANCE], outcomes[j, FALL]
            drift = (draw[at.MU] + trend - (0.0 if j else full)) * time
            drift += (draw[at.HOME] - y + fall) * pulled_by_then
            miss = shortfall(draw, level - y + fall, drift, zero)
            spare = weight - floor + (allowance if weight > floor else 0.0)
            out_of_reach = miss**2 >= 2 * spare * (variance + to_come) and spare <= if_bad
            if out_of_reach and (j > 0 or i != best):
                continue
            if end == len(tape):
                return -1
            if full > 0:
                x = full * outcomes[j, SHARE]
                slope = 1 / (1 + x * c_end)
                g_mean, g_square = 1 + x * c_mean, 1 + x * (2 * c_mean + x * c_square)
                timing = outcomes[j, SHARE_VARIANCE] * (full * c_end * slope) ** 2
                bend = variance * (1 - slope) + noise * (g_mean - g_square * slope)
                mean = y + growth - fall + math.log(slope) + (timing - slope * bend) / 2
                spread = (variance + noise * g_square) * slope**2
            else:
                slope, timing = unpulled, outcomes[j, SHARE_VARIANCE] * fall**2
                mean = y + growth + carry * trend + (1 - slope) * (draw[at.HOME] - y)
                mean -= fall * outcomes[j, SHARE]
                spread = variance * slope**2 + noise + from_trend
            put(tape, end, weight, mean, spread + blur * timing)
            covariance = persistence * cross + wander_both
            put_trend(tape, end, persistence * trend, covariance, trend_variance)
            copy(part, tape[:, at.SOURCE :], end)
            tape[end, at.SLOPE], tape[end, at.STRUCK] = slope, j > 0
            tape[end, at.CARRY], tape[end, at.PERSISTENCE] = carry, persistence
            if draw[at.DEMOGRAPHIC] > 0:
                add_births_and_deaths(draw, dt, part, tape[end])
            end += 1
    return end
