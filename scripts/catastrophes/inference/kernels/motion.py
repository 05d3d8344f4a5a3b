"""One step of the model, applied to a mixture of normals in y = ln X.

Without noise, y gains μt − ln g(t), where g(t) = 1 + x·(e^μt − 1)/μ and x = rX/K at the start.
Noise is carried along that path to second order, which is exact when K is infinite.
"""

import math

from ..layout import (
    CROWDING,
    KINDS,
    MEAN,
    MU,
    ROW,
    SIGMA,
    SLOPE,
    SOURCE_MEAN,
    SOURCE_VARIANCE,
    STEP,
    STRUCK,
    VARIANCE,
    WEIGHT,
)
from ..native import Array
from .inlining import inline
from .mixture import heaviest, put

# An outcome of a step: its log chance, its fall in y, its number of catastrophes, and the mean
# and variance of the share of the crowding that they leave, over the times when they may strike.
CHANCE, FALL, NUMBER, SHARE, SHARE_VARIANCE = range(5)

Flow = tuple[float, float, float, float, float]
Target = tuple[float, bool, float, float, float]
"""The next count: its level, whether it is zero, the time until it, its error; and nats to add
to the depth when asking if a branch can reach it."""


@inline
def crowding(draw: Array, y: float) -> float:
    """rX/K."""
    return math.exp(min(y + draw[CROWDING], 100.0)) if draw[CROWDING] > -math.inf else 0.0


@inline
def flow_over(draw: Array, dt: float) -> Flow:
    """μ·dt and σ²·dt; then c = (e^μt − 1)/μ at dt, and the means of c and c² until then."""
    if draw[CROWDING] == -math.inf:
        return draw[MU] * dt, draw[SIGMA] ** 2 * dt, 0.0, 0.0, 0.0
    if draw[MU] * dt > 100:  # long since at K
        dt = 100 / draw[MU]
    z = draw[MU] * dt
    if abs(z) < 1e-3:
        end, mean, square = 1 + z / 2 + z * z / 6, 1 / 2 + z / 6, 1 / 3 + z / 4
    else:
        end = math.expm1(z) / z
        mean, square = (end - 1) / z, (end * (end * z / 2 - 1) + 1) / z**2
    return z, draw[SIGMA] ** 2 * dt, end * dt, mean * dt, square * dt**2


@inline
def list_outcomes(draw: Array, dt: float, depth: float, outcomes: Array) -> int:
    """Each set of catastrophes with a chance above e^−depth in dt; the empty set comes first."""
    count = 1
    for column in range(5):
        outcomes[0, column] = 0.0
    for kind in range(KINDS, len(draw), 2):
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
        # k catastrophes cut the step into k + 1 spans, whose shares of it are Dirichlet.
        k, fall = outcomes[i, NUMBER], max(outcomes[i, FALL], 1e-9)
        mean = math.expm1(-fall * (k + 1) / k) / math.expm1(-fall / k) / (k + 1)
        square = math.expm1(-2 * fall * (k + 1) / k) / math.expm1(-2 * fall / k) / (k + 1)
        outcomes[i, SHARE], outcomes[i, SHARE_VARIANCE] = mean, max(square - mean**2, 0) / (k + 2)
    return count


@inline
def shortfall(draw: Array, rise: float, drift: float, zero: bool) -> float:
    """How much of the rise to the next count is left to noise, given at most this much drift."""
    miss = 0.0 if zero else max(rise - max(drift, 0.0), 0.0)
    if len(draw) == KINDS:  # with catastrophes, no fall is out of reach
        miss = max(miss, min(drift, 0.0) - rise)
    return miss


@inline
def branch(
    draw: Array,
    parts: Array,
    flow: Flow,
    outcomes: Array,
    blur: float,
    depth: float,
    target: Target,
    tape: Array,
    start: int,
    row: int,
) -> int:
    """Write where each part goes under each outcome to `tape`; return the end, or −1 if full.

    Branches that cannot add e^−depth to the density of the next count are left out.
    """
    growth, noise, c_end, c_mean, c_square = flow
    end, best = start, heaviest(parts)
    level, zero, time, error, allowance = target
    floor, to_come = parts[best, WEIGHT] - depth, draw[SIGMA] ** 2 * time + error**2
    for i in range(len(parts)):
        y, variance = parts[i, MEAN], parts[i, VARIANCE]
        full = crowding(draw, y)
        for j in range(len(outcomes)):
            weight, fall = parts[i, WEIGHT] + outcomes[j, CHANCE], outcomes[j, FALL]
            miss = shortfall(draw, level - y + fall, (draw[MU] - (0 if j else full)) * time, zero)
            spare = weight - floor + (allowance if weight > floor else 0.0)
            if miss**2 >= 2 * spare * (variance + to_come) and (j > 0 or i != best):
                continue
            if end == len(tape):
                return -1
            mean, slope, spread = y + growth - fall, 1.0, variance + noise
            x = full * outcomes[j, SHARE]
            if x > 0:
                slope = 1 / (1 + x * c_end)
                g_mean, g_square = 1 + x * c_mean, 1 + x * (2 * c_mean + x * c_square)
                timing = outcomes[j, SHARE_VARIANCE] * (full * c_end * slope) ** 2
                bend = variance * (1 - slope) + noise * (g_mean - g_square * slope)
                mean += math.log(slope) + (timing - slope * bend) / 2
                spread = (variance + noise * g_square) * slope**2 + blur * timing
            put(tape, end, weight, mean, spread)
            tape[end, SOURCE_MEAN], tape[end, SOURCE_VARIANCE] = y, variance
            tape[end, SLOPE], tape[end, STRUCK] = slope, j > 0
            tape[end, STEP], tape[end, ROW] = start, row
            end += 1
    return end
