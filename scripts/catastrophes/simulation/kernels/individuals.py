"""The general model with demographic noise or a harvest, in x = X/K, or X/x* if K is infinite.

A step is half a step of the flow, the noise, and another half, which is second order. In
Stratonovich's form both parts have closed solutions, however close x is to 0. `p.demographic` and
`p.harvest` are in units of the threshold, so that each lane can have its own K.
"""

import math

from numba import float32, float64

from ..layout import SHORT_BURST
from .fused import fma
from .lanes import Parameters
from .population import ALIVE, bury, draw_steps, note_deaths
from .rules import x_is_alive
from .variates import LARGEST_EXPONENTIAL, exponential
from .vectors import Vector, cast, chosen, full, inline, maximum, minimum, sqrt, where
from .workspace import Lanes

LARGEST = 1e150
"""With K infinite x stops here, so that its square is finite."""

FAR = 1e12
"""In thresholds: a bridge from further off is as safe, and this fits a float32."""


@inline
def damping(z: Vector) -> Vector:
    """tanh(√z)/√z to an error of z³/200, in a form that never passes its limit, 1/√z."""
    z = maximum(z, -1)  # beyond this the step is fatal in any case
    return 1 / sqrt(fma(fma(z, 1 / 15, 2 / 3), z, 1))


@inline
def flowed(x: Vector, span: Vector, growth: float, crowding: float, loss: Vector) -> Vector:
    """dx/dt = growth·x − crowding·x² − loss is solved by a ratio of two linear functions of x.

    `span` is the time t, times the damping at t²·(growth²/4 − crowding·loss).
    """
    above = fma(fma(x, growth / 2, -loss), span, x)
    return above / fma(fma(maximum(x, 0), crowding, -growth / 2), span, 1)


@inline
def shaken(x: Vector, shock: Vector, sigma: float, demographic: Vector) -> Vector:
    """Solves dx = √(σ²x² + demographic·x)∘dB, where B moves by `shock`."""
    z = shock * shock * sigma**2
    sinh = shock * fma(fma(fma(z, 1 / 5040, 1 / 120), z, 1 / 6), z, 1)  # over σ
    cosh = shock * shock * fma(fma(fma(z, 1 / 40320, 1 / 720), z, 1 / 24), z, 1 / 2)  # less 1, /σ²
    size = maximum(x, 0)
    spread = sqrt(size * fma(size, sigma**2, demographic))
    lifted = fma(fma(size, sigma**2, demographic / 2), cast(cosh, float64), x)
    return fma(spread, cast(sinh, float64), lifted)


@inline
def individual_population(lanes: Lanes, p: Parameters) -> None:
    draw_steps(lanes, p, SHORT_BURST, 1.0)
    growth, demographic = p.r - p.sigma**2 / 2, p.demographic * lanes.threshold
    loss = p.harvest * lanes.threshold + demographic / 4
    square = cast(growth**2 / 4 - p.crowding * loss, float32)
    for k in range(SHORT_BURST):
        length = cast(lanes.times[k + 1] - lanes.times[k], float32)
        lanes.noise[k] = lanes.noise[k] * sqrt(length)
        lanes.noise[SHORT_BURST + k] = damping(square * length * length / 4)
    x = lowest = lanes.path[0] = lanes.state
    for k in range(SHORT_BURST):
        half = (lanes.times[k + 1] - lanes.times[k]) / 2
        span = half * cast(lanes.noise[SHORT_BURST + k], float64)
        x = flowed(x, span, growth, p.crowding, loss)
        if p.sigma or p.demographic:
            x = shaken(x, lanes.noise[k], p.sigma, demographic)
        grown = lanes.grown[k] = minimum(flowed(x, span, growth, p.crowding, loss), LARGEST)
        x = lanes.path[k + 1] = grown * lanes.jumps[k]
        lowest = minimum(lowest, minimum(x, grown))
    # The highest point from which a bridge could dip to the threshold, with room for rounding.
    shock = cast(full(1.1 * math.sqrt(LARGEST_EXPONENTIAL * p.dt / 2)), float32)
    reach = shaken(lanes.threshold, shock, p.sigma, demographic)
    near = (lanes.clock < lanes.until) & (lowest <= reach)
    lanes.state, lanes.clock = x, lanes.times[SHORT_BURST]
    if chosen(near):
        individual_deaths(lanes, p, near, reach)


@inline
def individual_deaths(lanes: Lanes, p: Parameters, near: Vector, reach: Vector) -> None:
    """Kill the lanes that met the threshold, in a step or at the jump after it."""
    variance, per_threshold = p.sigma**2 + p.demographic, 1 / lanes.threshold
    lanes.fatal_length = full(ALIVE)
    for k in range(SHORT_BURST - 1, -1, -1):
        start, end = lanes.path[k], lanes.grown[k]
        if chosen(near & (minimum(minimum(start, end), lanes.path[k + 1]) <= reach)):
            before, after = fma(start, per_threshold, -1), fma(end, per_threshold, -1)
            spread = cast(variance * (lanes.times[k + 1] - lanes.times[k]), float32)
            heights = even_height(before, p) * even_height(after, p)
            dipped = exponential(lanes.bits[k]) * (spread * 0.5) > heights
            crossed = near & (dipped | ~x_is_alive(lanes, end))
            struck_dead = near & ~x_is_alive(lanes, lanes.path[k + 1])
            note_deaths(lanes, k, crossed, struck_dead, before, after)
    if chosen(lanes.fatal_length > ALIVE):
        a, b = lanes.fatal_start, lanes.fatal_end
        plunged = p.harvest**2 * lanes.fatal_length > variance  # a harvest's path is straight in x
        a = where(plunged, a, cast(even_height(a, p), float64))
        b = where(plunged, b, cast(even_height(b, p), float64))
        bury(lanes, variance, a, b, 0.0)


@inline
def even_height(excess: Vector, p: Parameters) -> Vector:
    """X/x* − 1, on the scale where noise is everywhere as strong as at the threshold.

    That is ∫dx/g(x), with g² = s·x² + (1 − s)·x, where s is the environment's share of the noise.
    It equals (2/√s)·artanh(√s·(x − 1)/(g + 1)), of which a bridge needs only the first terms.
    """
    share = p.sigma**2 / (p.sigma**2 + p.demographic + 1e-300)
    gap = cast(minimum(excess, FAR), float32)
    size = maximum(gap + 1, 0)
    chord = gap / (sqrt(size * fma(size, share, 1 - share)) + 1)
    z = chord * chord * share
    return 2 * chord * fma(fma(z, 1 / 5, 1 / 3), z, 1)
