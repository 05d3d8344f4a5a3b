"""The update rule of each model in each scheme, applied to every lane for one burst.

The exact scheme tracks u = K/X, in which logistic growth is linear; the paper's tracks
x = X/K. Variates are float32; states and clocks are float64. A paused lane makes a null
update instead of skipping one, since conditional stores are slow in SIMD.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import float32, float64, uint32

from ..layout import BURST, LANES, TIE
from .elementary import exp, fma, inline, log, where
from .variates import (
    LARGEST_EXPONENTIAL,
    Lanes,
    draw_bits,
    draw_exponentials,
    draw_normals,
    exponential,
    random_bits,
)


class Parameters(NamedTuple):
    """layout.PARAMETERS by value, so that what follows from them is hoisted out of the loops."""

    r: float
    lam: float
    f: float
    sigma: float
    dt: float
    jump_growth: float


@inline
def u_is_alive(lanes: Lanes, i: int) -> bool:
    return lanes.state[i] * lanes.threshold[i] < 1


@inline
def x_is_alive(lanes: Lanes, i: int) -> bool:
    return lanes.state[i] > lanes.threshold[i]


@inline
def tick(lanes: Lanes, i: int, alive: bool) -> bool:
    """Count a step, unless the lane is paused: dead, or at its stop. Says whether it counted."""
    running = alive & (lanes.clock[i] < lanes.until[i])
    lanes.clock[i] += where(running, 1.0, 0.0)
    return running


@inline
def lrc_jumps(lanes: Lanes, p: Parameters) -> None:
    """Exact LRC: grow until the next catastrophe, then lose all but a fraction f.

    A wait that passes the lane's next stop is cut there; being memoryless, it is drawn afresh.
    """
    draw_exponentials(lanes)
    for k in range(BURST):
        for i in range(LANES):  # wait
            clock = lanes.clock[i]
            until = where(u_is_alive(lanes, i), lanes.until[i], clock)
            arrival = fma(float64(lanes.noise[k, i]), 1 / p.lam, clock)
            now = lanes.clock[i] = where(arrival < until, arrival, until)
            lanes.noise[k, i] = p.r * (clock - now)
        for i in range(LANES):
            lanes.noise[k, i] = exp(lanes.noise[k, i])
        for i in range(LANES):  # u → 1 + (u − 1)·e^(−r·wait), then u → u/f
            struck = u_is_alive(lanes, i) & (lanes.clock[i] < lanes.until[i])
            u = fma(lanes.state[i] - 1, float64(lanes.noise[k, i]), 1.0)
            # A path from above K only seems to reach it, so it must not tie with the threshold.
            jump = where(lanes.state[i] < 1, (1 - 2 * TIE) / p.f, 1 / p.f)
            lanes.state[i] = u * where(struck, jump, 1.0)


@inline
def bridge_crossings(lanes: Lanes, k: int, variance: float) -> None:
    """Kill the lanes whose path, a Brownian bridge, met the threshold during step k."""
    for i in range(LANES):
        before, after = lanes.previous[i], lanes.state[i]
        heights = log(before * lanes.threshold[i]) * log(after * lanes.threshold[i])
        crossed = exponential(lanes.bits[k, i]) * float32(variance / 2) > heights
        lanes.state[i] = after + where(crossed & (before > 0), math.inf, 0.0)


@inline
def les_splitting(lanes: Lanes, p: Parameters) -> None:
    """Second-order LES: half a step of crowding, one of geometric Brownian motion, another half."""
    variance, crowding = p.sigma**2 * p.dt, p.r * p.dt / 2
    scale, shift = float32(np.sqrt(variance)), float32(variance / 2 - p.r * p.dt)
    reach = exp(-np.sqrt(LARGEST_EXPONENTIAL * variance / 2))  # no bridge dips from further up
    draw_normals(lanes)
    for k in range(BURST):
        for i in range(LANES):  # G, the factor by which geometric Brownian motion multiplies u
            lanes.noise[k, i] = exp(fma(scale, lanes.noise[k, i], shift))
    draw_bits(lanes)  # drawn even where unused, so that no stream depends on its neighbours
    for k in range(BURST):
        near = False
        for i in range(LANES):
            running = tick(lanes, i, u_is_alive(lanes, i))
            u = lanes.previous[i] = where(running, lanes.state[i], 0.0)  # → (u + c)·G + c
            grown = where(running, fma(u + crowding, float64(lanes.noise[k, i]), crowding), 0.0)
            lanes.state[i] = grown + where(running, 0.0, lanes.state[i])
            near |= max(u, grown) * lanes.threshold[i] > reach
        if near:
            bridge_crossings(lanes, k, variance)


@inline
def euler_step(lanes: Lanes, i: int, change: float) -> None:
    """x → x + x·change."""
    running = tick(lanes, i, x_is_alive(lanes, i))
    lanes.state[i] = fma(lanes.state[i], where(running, change, 0.0), lanes.state[i])


@inline
def bernoulli_euler(lanes: Lanes, p: Parameters) -> None:
    """The paper's LRC: a catastrophe with probability λ·dt, else logistic growth."""
    chance = uint32(p.lam * p.dt * 2.0**32)
    for _ in range(BURST):
        for i in range(LANES):
            growth = fma(lanes.state[i], -p.r * p.dt, p.r * p.dt)
            struck = random_bits(lanes, i) < chance
            euler_step(lanes, i, where(struck, fma(growth, p.jump_growth, p.f - 1), growth))


@inline
def milstein(lanes: Lanes, p: Parameters) -> None:
    """The paper's LES: x → x·(1 + r·dt·(1 − x) + σ·ΔB + σ²·(ΔB² − dt)/2)."""
    variance = p.sigma**2 * p.dt
    linear, quadratic = float32(np.sqrt(variance)), float32(variance / 2)
    draw_normals(lanes)
    for k in range(BURST):
        for i in range(LANES):
            z = lanes.noise[k, i]
            noise = z * fma(z, quadratic, linear)
            growth = fma(lanes.state[i], -p.r * p.dt, p.r * p.dt - variance / 2)
            euler_step(lanes, i, growth + float64(noise))


RULES = {
    "lrc_jumps": (lrc_jumps, u_is_alive),
    "les_splitting": (les_splitting, u_is_alive),
    "bernoulli_euler": (bernoulli_euler, x_is_alive),
    "milstein": (milstein, x_is_alive),
}
