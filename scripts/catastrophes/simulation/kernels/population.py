"""The update rules of the general model. A step ends early at a catastrophe or a stop."""

import math

from numba import float32, float64

from ..layout import FIRST_STEP, SHORT_BURST, STEP_GROWTH, TIE
from .bridges import crosses, crossing_share, height, within_reach
from .elementary import bounded_exp, exp
from .fused import fma
from .lanes import Parameters
from .rules import SLIGHT_GROWTH, slight_loss, u_is_alive, x_is_alive
from .variates import LARGEST_EXPONENTIAL, draw_bits, draw_normals, exponential
from .vectors import Vector, cast, chosen, full, inline, maximum, minimum, sqrt, where
from .workspace import Lanes

FREE_BURST = 4
"""Without crowding there is one step per catastrophe, so trials are short."""

ALIVE = -1.0
"""The `fatal_length` of a lane that had no fatal step."""


@inline
def draw_steps(lanes: Lanes, p: Parameters, rows: int, no_jump: float) -> None:
    """When each step ends, the jump that follows it, a normal, and bits for its bridge."""
    draw_bits(lanes, 2 * rows if len(p.kinds) > 1 else rows)
    for k in range(rows):
        lanes.noise[k] = exponential(lanes.bits[k])
    clock = lanes.times[0] = lanes.clock
    due = lanes.due
    for k in range(rows):
        due = where(due > clock, due, fma(cast(lanes.noise[k], float64), 1 / p.lam, clock))
        step = minimum(maximum(clock * STEP_GROWTH, p.dt * FIRST_STEP), p.dt)
        clock = lanes.times[k + 1] = minimum(minimum(due, lanes.until), clock + step)
        struck = (due == clock) & (clock < lanes.until)
        jump = where(struck, p.kinds[0].jump, no_jump)
        for j in range(1, len(p.kinds)):
            jump = where(struck & (lanes.bits[rows + k] >= p.kinds[j].bits), p.kinds[j].jump, jump)
        lanes.jumps[k] = jump
    lanes.due = due
    if p.sigma or p.demographic:  # else whatever these rows hold is multiplied by 0
        draw_normals(lanes, rows)
        draw_bits(lanes, rows)


@inline
def logistic_population(lanes: Lanes, p: Parameters) -> None:
    """Finite K, in u = K/X: half a step of exact logistic growth, the noise, another half.

    This is second order in the step, and exact without noise.
    """
    draw_steps(lanes, p, SHORT_BURST, 1.0)
    for k in range(SHORT_BURST):
        length = cast(lanes.times[k + 1] - lanes.times[k], float32)
        spread = p.sigma * sqrt(length)
        lanes.noise[k] = bounded_exp(spread * fma(spread, 0.5, lanes.noise[k]))
        lanes.noise[SHORT_BURST + k] = exp(length * (-p.r / 2))
    u = peak = lanes.path[0] = lanes.state
    for k in range(SHORT_BURST):
        noise, decay = cast(lanes.noise[k], float64), cast(lanes.noise[SHORT_BURST + k], float64)
        loss = 1 - decay
        if p.r * min(p.dt, 1 / p.lam) < SLIGHT_GROWTH:
            loss = slight_loss(p.r / 2 * (lanes.times[k + 1] - lanes.times[k]))
            decay = 1 - loss
        grown = lanes.grown[k] = fma(fma(u, decay, loss) * noise, decay, loss)
        # A path from above K only seems to reach it, so it must not tie with the threshold.
        ties = (u < 1) & (lanes.jumps[k] > 1)
        u = lanes.path[k + 1] = grown * lanes.jumps[k] * where(ties, 1 - 2 * TIE, 1.0)
        peak = maximum(peak, u)
    near = (lanes.clock < lanes.until) & within_reach(lanes, peak, p.sigma**2 * p.dt)
    lanes.state, lanes.clock = u, lanes.times[SHORT_BURST]
    if chosen(near):
        logistic_deaths(lanes, p, near)


@inline
def logistic_deaths(lanes: Lanes, p: Parameters, near: Vector) -> None:
    """Kill the lanes that met the threshold, in a step or at the jump after it."""
    lanes.fatal_length = full(ALIVE)
    for k in range(SHORT_BURST - 1, -1, -1):
        closest = maximum(lanes.path[k], lanes.path[k + 1])
        if chosen(near & within_reach(lanes, closest, p.sigma**2 * p.dt)):
            before, after = lanes.path[k] * lanes.threshold, lanes.grown[k] * lanes.threshold
            variance = cast(p.sigma**2 * (lanes.times[k + 1] - lanes.times[k]), float32)
            crossed = crosses(before, after, variance, lanes.bits[k])
            note_deaths(lanes, k, crossed, ~u_is_alive(lanes, lanes.path[k + 1]), before, after)
    if chosen(lanes.fatal_length > ALIVE):
        bury(lanes, p.sigma**2, height(lanes.fatal_start), height(lanes.fatal_end), math.inf)


@inline
def exponential_population(lanes: Lanes, p: Parameters) -> None:
    """Infinite K, in y = ln(X/x0), which cannot overflow: Brownian motion with drift, and jumps.

    This is exact at any length of step.
    """
    draw_steps(lanes, p, FREE_BURST, 0.0)
    y = lanes.path[0] = lanes.state
    for k in range(FREE_BURST):
        length = lanes.times[k + 1] - lanes.times[k]
        noise = cast(sqrt(cast(length, float32)) * lanes.noise[k], float64)
        lanes.grown[k] = y + (p.r - p.sigma**2 / 2) * length + p.sigma * noise
        y = lanes.path[k + 1] = lanes.grown[k] + lanes.jumps[k]
    lanes.state, lanes.clock = y, lanes.times[FREE_BURST]
    lanes.fatal_length = full(ALIVE)
    for k in range(FREE_BURST - 1, -1, -1):
        a, b = lanes.path[k] - lanes.threshold, lanes.grown[k] - lanes.threshold
        variance = p.sigma**2 * (lanes.times[k + 1] - lanes.times[k])
        struck_dead = ~x_is_alive(lanes, lanes.path[k + 1])
        if chosen(struck_dead | (LARGEST_EXPONENTIAL * variance >= 2 * a * b)):
            crossed = cast(exponential(lanes.bits[k]), float64) * variance >= 2 * a * b
            note_deaths(lanes, k, crossed, struck_dead, a, b)
    if chosen(lanes.fatal_length > ALIVE):
        bury(lanes, p.sigma**2, lanes.fatal_start, lanes.fatal_end, -math.inf)


@inline
def note_deaths(
    lanes: Lanes, k: int, crossed: Vector, struck_dead: Vector, start: Vector, end: Vector
) -> None:
    """Keep step k as the fatal one where it was. Call from the last step to the first."""
    fatal, began, ended = crossed | struck_dead, lanes.times[k], lanes.times[k + 1]
    lanes.clock = where(crossed, began, where(fatal, ended, lanes.clock))
    lanes.fatal_length = where(crossed, ended - began, where(fatal, 0.0, lanes.fatal_length))
    lanes.fatal_start = where(fatal, start, lanes.fatal_start)
    lanes.fatal_end = where(fatal, end, lanes.fatal_end)


@inline
def bury(lanes: Lanes, variance: float, a: Vector, b: Vector, dead_state: float) -> None:
    """Place each death within its fatal step, whose ends are at heights a and b.

    The height gains this variance per unit time.
    """
    length = lanes.fatal_length
    if chosen(length > 0):
        share = crossing_share(lanes, a, b, variance * length)
        lanes.clock = lanes.clock + where(length > 0, share * length, 0.0)
    lanes.state = where(length > ALIVE, dead_state, lanes.state)
