"""Simulate futures side by side, each with its own parameters, clock and random numbers.

y = ln(X/X₀) has the drift μ + u − e^(y + crowding) − pull·y − (h + v/2)/X and the variance
σ² + v/X, where the trend u is an Ornstein–Uhlenbeck process. A step solves the equation as
linearised about its start and adds the leading effects of curvature, so it is exact for
exponential and Gompertz growth. It ends early at a catastrophe or a stop, and never depends on the
horizon. Between its ends, the path is a Brownian bridge.
"""

import math

from numba import float32

from ....simulation.kernels.bridges import first_crossing
from ....simulation.kernels.elementary import bounded_exp, log
from ....simulation.kernels.variates import exponential, normal_pair, uniform
from ....simulation.kernels.vectors import (
    WIDTH,
    Vector,
    chosen,
    inline,
    load,
    maximum,
    minimum,
    sqrt,
    store,
    where,
)
from ...native import Array
from .. import layout as at

# How long a step may be. These are tuned so that a risk's bias is well below 0.01.
MOVE = 0.3  # of y, where the drift is curved
FREE_MOVE = 0.25  # of y, for each factor of e by which the curvature is slower than the motion
SCARCE_MOVE = 0.15  # the share by which demographic noise may change the variance
UNDAMPED_STEP = 0.25  # of the time scale of a curvature that no slope damps, as under a harvest
CLEARANCE = 4.0  # standard deviations of a step that fit between y and the floor
NEAR_STEP = 0.2  # of the drift's time scale, where the floor is nearer than that
TREND_STEP = 1 / 6  # of the trend's memory

TINY = 1e-15  # keeps divisions finite, and slow denormal numbers away
WIDEST = 35.0  # of an exponent, for the same reasons


@inline
def scramble(state: Vector) -> Vector:
    """Random bits from a counter, by Wellons's hash lowbias32."""
    bits = (state ^ (state >> 16)) * 0x7FEB352D
    bits = (bits ^ (bits >> 15)) * 0x846CA68B
    return bits ^ (bits >> 16)


@inline
def exp(x: Vector) -> Vector:
    return bounded_exp(minimum(maximum(x, -WIDEST), WIDEST))


@inline
def size(x: Vector) -> Vector:
    return maximum(x, -x)


@inline
def longest_step(
    height: Vector, drift: Vector, slope: Vector, bend: Vector, noise: Vector, scarce: Vector
) -> Vector:
    """`bend` bounds the drift's derivatives, and `scarce` is the demographic part of `noise`."""
    move = maximum(FREE_MOVE * log((size(drift) + noise) / bend), MOVE)
    move = minimum(move, SCARCE_MOVE * noise / (scarce + TINY * noise))
    # A drift that pulls back, with a slope below 0, limits the move by itself.
    for_curvature = maximum(size(drift), noise / move) / move + slope / 2
    for_curvature = maximum(for_curvature, (bend + slope) / UNDAMPED_STEP)
    far = maximum(CLEARANCE**2 * noise / height, -2 * drift) / height
    for_floor = minimum(far, maximum(size(slope), bend) / NEAR_STEP)
    for_exp = size(slope) / WIDEST + TINY  # beyond which e^(slope·dt) would stop falling
    return 1 / maximum(maximum(for_curvature, for_floor), for_exp)


@inline
def change(
    dt: Vector,
    drift: Vector,
    slope: Vector,
    curvature: Vector,
    noise: Vector,
    scarce: Vector,
    normal: Vector,
) -> Vector:
    """Of y in one step, to weak order two."""
    x = slope * dt
    kept = exp(x)
    # The integrals of e^(slope·t) and of its square: how long drift and noise take effect.
    span = dt * where(size(x) < 0.05, 1 + x * (1 / 2 + x * (1 / 6)), (kept - 1) / x)
    noise_span = span * (kept + 1) / 2
    bent = curvature * dt * drift * dt * kept
    mean = drift * (span + bent * dt * (1 / 6)) + curvature * span * noise * span / 4
    variance = noise * (1 + bent * (2 / 3)) + scarce * dt * (noise / 4 - drift / 2 - scarce / 8)
    skew = curvature * span * noise * noise_span * (1 / 6) - scarce * noise_span / 4
    return mean + sqrt(maximum(variance, 0) * noise_span) * normal + skew * (normal * normal - 1)


@inline
def clearance(a: Vector, b: Vector, variance: Vector, sag: Vector) -> Vector:
    """−ln of the chance that a bridge from height a to b meets 0. Its middle is sag/4 too low."""
    lowered = sag / (a + size(b) + 0.8 * sqrt(variance))  # to first order, by Mills's ratio
    return 2 * a * b / variance * (1 - minimum(lowered, 0.3))


@inline
def follow(own: Array, streams: Array, first: int, stops: Array, results: Array) -> int:
    """Take the WIDTH paths from `first` on through the stops. Returns the number of steps.

    The last stop is the horizon: it ends no step, and its row of `results` is the time of death.
    """
    paths = streams.shape[1]
    state, strikes = load(streams, first), load(streams, paths + first)
    stride = load(streams, 2 * paths + first) | 1
    mu, crowding = load(own, at.MU * WIDTH), load(own, at.CROWDING * WIDTH)
    pull, floor = load(own, at.PULL * WIDTH), load(own, at.FLOOR * WIDTH)
    steady_noise = load(own, at.NOISE * WIDTH) + TINY
    demographic, loss = load(own, at.DEMOGRAPHIC * WIDTH), load(own, at.LOSS * WIDTH)
    wait, fall = load(own, at.WAIT * WIDTH), load(own, at.FALL * WIDTH)
    trend, trend_sd = load(own, at.TREND * WIDTH), load(own, at.TREND_SD * WIDTH)
    memory, spared = load(own, at.MEMORY * WIDTH), load(own, at.SPARED * WIDTH)

    y = clock = last_dt = last_end = last_noise = 0 * mu
    alive, due, steps = floor < 0, wait * exponential(scramble(strikes)), 0
    for k in range(len(stops)):
        stop = stops[k]
        cut = stop if k + 1 < len(stops) else float32(math.inf)
        while steps < at.MAX_STEPS:
            active = alive & (clock < stop)
            if not chosen(active):
                break
            steps += 1
            crowded, sparse, height = exp(y + crowding), exp(-y), y - floor
            drain, scarce = loss * sparse, demographic * sparse
            drift, slope = mu - crowded - pull * y - drain, drain - crowded - pull
            noise, bend = steady_noise + scarce, crowded + size(drain) + scarce
            dt = longest_step(height, drift + trend, slope, bend, noise, scarce)
            dt, end = minimum(dt, TREND_STEP * memory), minimum(due, cut)
            later = minimum(clock + dt, end)
            dt = minimum(dt, end - clock)

            normal, second = normal_pair(exponential(scramble(state)), scramble(state + stride))
            dip = exponential(scramble(state + 2 * stride))
            # The trapezoid rule keeps the trend's variance; what it misses of the path is noise.
            half = dt / (2 * memory)
            next_trend = (trend * (1 - half) + 2 * trend_sd * sqrt(half) * second) / (1 + half)
            drift = drift + (trend + next_trend) / 2
            noise = noise + trend_sd * trend_sd * dt * half * (1 / 3)
            curvature = -crowded - drain
            grown = y + change(dt, drift, slope, curvature, noise, scarce, normal)

            sag = (drift * slope + noise * curvature / 2) * dt * dt / 2
            # Demographic noise is stronger on the way down: take it halfway to the floor.
            noise = noise + scarce * (exp(minimum(height / 2 + (y - grown) / 4, 1)) - 1)
            crossed = active & (dip >= clearance(height, grown - floor, noise * dt, sag))
            last_dt = where(crossed, dt, last_dt)
            last_end = where(crossed, grown - floor, last_end)
            last_noise = where(crossed, noise, last_noise)
            moved = active & ~crossed
            y, trend = where(moved, grown, y), where(moved, next_trend, trend)
            clock, state = where(moved, later, clock), where(moved, state + 3 * stride, state)
            struck = moved & (later == due)
            if chosen(struck):
                y = where(struck & (uniform(scramble(strikes + stride)) > spared), y - fall, y)
                strikes = where(struck, strikes + 2 * stride, strikes)
                due = where(struck, due + wait * exponential(scramble(strikes)), due)
            alive = alive & ~crossed & (y > floor)
        store(results, k * paths + first, where(alive, y, -math.inf))

    normal, _ = normal_pair(exponential(scramble(state + 3 * stride)), scramble(state + 4 * stride))
    chance = uniform(scramble(state + 5 * stride))
    share = first_crossing(y - floor, last_end, last_noise * last_dt, normal, chance)
    death = where(last_dt * share > 0, clock + last_dt * share, clock)
    store(results, (len(stops) - 1) * paths + first, where(alive, math.inf, death))
    return steps


@inline
def simulate(
    draws: Array, owners: Array, streams: Array, stops: Array, results: Array, own: Array
) -> int:
    """Follow each path, under the draw that owns it. Returns −1 if that is too much work."""
    work = 0
    for first in range(0, owners.shape[1], WIDTH):
        for lane in range(WIDTH):
            for column in range(draws.shape[1]):
                own[0, column * WIDTH + lane] = draws[owners[0, first + lane], column]
        steps = follow(own, streams, first, stops[0], results)
        work += steps * WIDTH
        if steps == at.MAX_STEPS or work > at.MAX_WORK:
            return -1
    return work
