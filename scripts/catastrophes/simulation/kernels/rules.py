"""The update rule of the paper's two models in each scheme, applied to all lanes for one burst.

The exact scheme tracks u = K/X, in which logistic growth is linear; the paper's tracks
x = X/K. Variates are float32; states and clocks are float64. Deaths are rare, so the exact rules
first run the whole burst as if there were none, and look back only if a path came close.
"""

import math

from numba import float32, float64, uint32

from ..layout import BURST, TIE
from .bridges import crosses, crossing_share, height, within_reach
from .elementary import bounded_exp, exp
from .fused import fma
from .lanes import Parameters
from .variates import draw_bits, draw_normals, exponential
from .vectors import Vector, cast, chosen, inline, maximum, minimum, where
from .workspace import Lanes

SLIGHT_GROWTH = 1e-5
"""Below this r·t, a float32 e^(−rt) loses the crowding that a size far above K feels."""


@inline
def slight_loss(rt: Vector) -> Vector:
    """1 − e^(−rt), in float64, where r·t is slight."""
    return rt * (1 - rt / 2)


@inline
def u_is_alive(lanes: Lanes, u: Vector) -> Vector:
    return u * lanes.threshold < 1


@inline
def x_is_alive(lanes: Lanes, x: Vector) -> Vector:
    return x > lanes.threshold


@inline
def draw_waits(lanes: Lanes, p: Parameters) -> int:
    """Fill rows of `lanes.times`, and of `lanes.noise` with e^(−r·wait). Returns how many.

    A wait that passes the lane's next stop is cut there; being memoryless, it is drawn afresh.
    """
    draw_bits(lanes, BURST)
    clock = lanes.times[0] = lanes.clock
    first, rows = 0, 4  # with close stops a few rows will do, and one more: an empty wait rounds u
    while True:
        for k in range(first, rows):
            lanes.noise[k] = exponential(lanes.bits[k])
        for k in range(first, rows):
            arrival = fma(cast(lanes.noise[k], float64), 1 / p.lam, clock)
            now = lanes.times[k + 1] = minimum(arrival, lanes.until)
            lanes.noise[k], clock = cast(p.r * (clock - now), float32), now
        if rows == BURST or not chosen(lanes.times[rows - 1] < lanes.until):
            break
        first, rows = rows, 2 * rows
    for k in range(rows):
        lanes.noise[k] = exp(lanes.noise[k])
    return rows


@inline
def lrc_jumps(lanes: Lanes, p: Parameters) -> None:
    """Exact LRC: u → 1 + (u − 1)·e^(−r·wait) until the next catastrophe, then u → u/f."""
    rows, running = draw_waits(lanes, p), lanes.clock < lanes.until
    u, peak, clock = lanes.state, lanes.state, lanes.times[rows]
    is_slight = p.r < SLIGHT_GROWTH * p.lam
    if is_slight or chosen(running & ((u < 1) | (clock == lanes.until))):
        for k in range(rows):
            # A path from above K only seems to reach it, so it must not tie with the threshold.
            jump = where(u < 1, (1 - 2 * TIE) / p.f, 1 / p.f)
            jump = where(lanes.times[k + 1] < lanes.until, jump, 1.0)
            if is_slight:
                grown = fma(1 - u, slight_loss(p.r * (lanes.times[k + 1] - lanes.times[k])), u)
            else:
                grown = fma(u - 1, cast(lanes.noise[k], float64), 1.0)
            u = lanes.path[k + 1] = grown * jump
            peak = maximum(peak, u)
    else:  # the usual case: no lane is above K or comes to a stop
        for k in range(rows):
            u = lanes.path[k + 1] = fma(u - 1, cast(lanes.noise[k], float64), 1.0) * (1 / p.f)
            peak = maximum(peak, u)
    if chosen(running & ~u_is_alive(lanes, peak)):
        for k in range(rows, 0, -1):
            clock = where(u_is_alive(lanes, lanes.path[k]), clock, lanes.times[k])
    lanes.state, lanes.clock = where(u_is_alive(lanes, peak), u, math.inf), clock


@inline
def les_splitting(lanes: Lanes, p: Parameters) -> None:
    """Second-order LES: half a step of crowding, one of geometric Brownian motion, another half."""
    variance, crowding = p.sigma**2 * p.dt, p.r * p.dt / 2
    scale, shift = math.sqrt(variance), variance / 2 - p.r * p.dt
    steps, rows = minimum(lanes.until - lanes.clock, BURST), BURST
    while rows and not chosen(steps >= rows):
        rows -= 1
    draw_normals(lanes, BURST)
    draw_bits(lanes, BURST)  # drawn even where unused, so that no stream depends on its neighbours
    for k in range(rows):  # G, the factor by which geometric Brownian motion multiplies u
        lanes.noise[k] = bounded_exp(fma(scale, lanes.noise[k], shift))
    u = peak = lanes.path[0] = lanes.state
    for k in range(rows):  # u → (u + c)·G + c
        u = lanes.path[k + 1] = fma(u + crowding, cast(lanes.noise[k], float64), crowding)
        peak = maximum(peak, u)
    if chosen((steps > 0) & (steps < rows)):
        for k in range(rows):
            u = where(steps == k, lanes.path[k], u)
    lanes.state = where(steps > 0, u, lanes.state)
    if chosen((steps > 0) & within_reach(lanes, peak, variance)):
        steps = les_deaths(lanes, p, steps, rows)
    lanes.clock = lanes.clock + steps


@inline
def les_deaths(lanes: Lanes, p: Parameters, steps: Vector, rows: int) -> Vector:
    """Kill the lanes whose path met the threshold. Returns how many steps each lane lived."""
    variance, lived, start, end = p.sigma**2 * p.dt, steps, steps, steps
    for k in range(rows - 1, -1, -1):
        closest = maximum(lanes.path[k], lanes.path[k + 1])
        if chosen((steps > k) & within_reach(lanes, closest, variance)):
            before, after = lanes.path[k] * lanes.threshold, lanes.path[k + 1] * lanes.threshold
            fatal = (steps > k) & crosses(before, after, float32(variance), lanes.bits[k])
            lived = where(fatal, k, lived)
            start, end = where(fatal, before, start), where(fatal, after, end)
    dead = lived < steps
    lanes.state = where(dead, math.inf, lanes.state)
    if p.timing and chosen(dead):
        return lived + where(dead, crossing_share(lanes, height(start), height(end), variance), 0.0)
    return lived + where(dead, 0.5, 0.0)  # right on average


@inline
def euler_step(lanes: Lanes, change: Vector) -> None:
    """x → x + x·change, unless the lane is paused: dead, or at its stop."""
    running = x_is_alive(lanes, lanes.state) & (lanes.clock < lanes.until)
    lanes.clock = lanes.clock + where(running, 1.0, 0.0)
    lanes.state = fma(lanes.state, where(running, change, 0.0), lanes.state)


@inline
def bernoulli_euler(lanes: Lanes, p: Parameters) -> None:
    """The paper's LRC: a catastrophe with probability λ·dt, else logistic growth."""
    draw_bits(lanes, BURST)
    for k in range(BURST):
        growth = fma(lanes.state, -p.r * p.dt, p.r * p.dt)
        struck = lanes.bits[k] < uint32(p.lam * p.dt * 2.0**32)
        euler_step(lanes, where(struck, fma(growth, p.jump_growth, p.f - 1), growth))


@inline
def milstein(lanes: Lanes, p: Parameters) -> None:
    """The paper's LES: x → x·(1 + r·dt·(1 − x) + σ·ΔB + σ²·(ΔB² − dt)/2)."""
    variance = p.sigma**2 * p.dt
    draw_normals(lanes, BURST)
    for k in range(BURST):
        z = lanes.noise[k]
        noise = z * fma(z, variance / 2, math.sqrt(variance))
        growth = fma(lanes.state, -p.r * p.dt, p.r * p.dt - variance / 2)
        euler_step(lanes, growth + cast(noise, float64))
