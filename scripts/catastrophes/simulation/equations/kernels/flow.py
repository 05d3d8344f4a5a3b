"""One step of the equations between catastrophes and kicks, with each lane at its own length.

The step is Kutta's 3/8 rule, of fourth order. A fifth evaluation, at its end, gives a result of
third order, and their difference is taken for the error. Unlike that of the classical rule, this
estimate sees a kink or a switch anywhere within the step.
"""

import math

from numba import float32, float64, int32

from ...kernels.fused import fma
from ...kernels.vectors import Vector, cast, chosen, full, inline, maximum, minimum, view, where
from ...kernels.workspace import Lanes
from .functions import absolute
from .model import Model, note_fall, total, watched
from .rates import call_kernel

SAFETY, MOST_SHRINKING, MOST_GROWTH = 0.85, 0.2, 4.0
"""The next step aims a little below the tolerance, and changes by a limited factor."""

BEND_WEIGHT = 0.3
"""Stages that fall to and fro across a switch can cancel in the estimate, but not also in the bend
of the rates. At this weight the bend seldom decides a smooth step."""

NEGLIGIBLE = 1e-20
"""Of the threshold. A smaller size is not held to the tolerance."""

NOTHING = 1e-150
"""A smaller size is 0. Some CPUs are very slow on the smallest floats."""

BRIEF, ROUNDING = 1e-10, 1e-6
"""A step under BRIEF of the pace has met a switch or a place with no rate. Sizes below ROUNDING
of the total then lose their say, or one that is switched on from 0 would stall the trial."""

APPROACH, OVERSHOOT = 0.8, 0.5
"""At its first slope, a step may cover this share of the way to the threshold, and this many
tolerances beyond. So no step passes over a dip, and the last is short enough to interpolate."""


@inline
def flow(lanes: Lanes, m: Model) -> tuple[Vector, Vector]:
    """Try a step towards `end`. Returns the lanes that got there, and those that cannot go on."""
    for i in range(m.populations):
        lanes.point[i] = lanes.sizes[i]
    call_kernel(m.rates, lanes, m.constants, 0)
    left = lanes.end - lanes.clock
    h = short_of_threshold(lanes, m, minimum(lanes.step, left))
    take_stages(lanes, m, h)
    error = error_of_sizes(lanes, m, h)
    broken = ~(error < math.inf) & (h < BRIEF * m.pace)
    error = error + error_of_integrals(lanes, m, h)
    accepted = error <= 1
    accept(lanes, m, h, accepted)
    proposed = h * step_factor(error)  # a step that was cut short must not shorten the next
    lanes.step = where(proposed >= h, maximum(proposed, lanes.step), proposed)
    arrived = accepted & ((h == left) | (lanes.clock + h >= lanes.end))
    lanes.clock = where(arrived, lanes.end, where(accepted, lanes.clock + h, lanes.clock))
    return arrived, broken


@inline
def short_of_threshold(lanes: Lanes, m: Model, h: Vector) -> Vector:
    """h, cut by APPROACH. A watch with noise has its bridge instead."""
    for watch in range(m.watches):
        if not m.variance[watch]:
            gap, slope = (
                watched(lanes.sizes, m, watch) - m.threshold,
                watched(lanes.rates, m, watch),
            )
            room = fma(gap, APPROACH, OVERSHOOT * m.tolerance * m.threshold)
            too_long = (gap > 0) & (fma(slope, h, room) < 0)
            if chosen(too_long):
                h = where(too_long, -room / slope, h)
    return h


@inline
def rate(lanes: Lanes, m: Model, stage: int, i: int) -> Vector:
    return lanes.rates[stage * (m.populations + m.averages) + i]


@inline
def change(lanes: Lanes, m: Model, i: int, h: Vector) -> Vector:
    inner = rate(lanes, m, 1, i) + rate(lanes, m, 2, i)
    return (fma(inner, 3, rate(lanes, m, 0, i)) + rate(lanes, m, 3, i)) * (h * 0.125)


@inline
def discrepancy(lanes: Lanes, m: Model, i: int) -> Vector:
    """The size of the estimated error of `change`, times 24/h."""
    k0, k1, k2 = rate(lanes, m, 0, i), rate(lanes, m, 1, i), rate(lanes, m, 2, i)
    k3, k4 = rate(lanes, m, 3, i), rate(lanes, m, 4, i)
    embedded, bend = fma(k4, -4, fma(k2 + k3 - k1, 3, k0)), (k0 - k1) + (k4 - k2)
    return maximum(absolute(bend) * BEND_WEIGHT, absolute(embedded))


@inline
def take_stages(lanes: Lanes, m: Model, h: Vector) -> None:
    """Leaves the sizes after the step in `point`. No formula ever sees a size below 0."""
    rows = m.populations + m.averages
    for i in range(m.populations):
        lanes.point[i] = maximum(0.0, fma(rate(lanes, m, 0, i), h * (1 / 3), lanes.sizes[i]))
    call_kernel(m.rates, lanes, m.constants, rows)
    for i in range(m.populations):
        slope = fma(rate(lanes, m, 0, i), -1 / 3, rate(lanes, m, 1, i))
        lanes.point[i] = maximum(0.0, fma(slope, h, lanes.sizes[i]))
    call_kernel(m.rates, lanes, m.constants, 2 * rows)
    for i in range(m.populations):
        slope = rate(lanes, m, 0, i) - rate(lanes, m, 1, i) + rate(lanes, m, 2, i)
        lanes.point[i] = maximum(0.0, fma(slope, h, lanes.sizes[i]))
    call_kernel(m.rates, lanes, m.constants, 3 * rows)
    for i in range(m.populations):
        size = lanes.sizes[i] + change(lanes, m, i, h)
        lanes.point[i] = where(size < NOTHING, 0.0, size)
    call_kernel(m.rates, lanes, m.constants, 4 * rows)


@inline
def error_of_sizes(lanes: Lanes, m: Model, h: Vector) -> Vector:
    """The sum of the squares of the relative errors, in tolerances."""
    floor, squares = full(NEGLIGIBLE * m.threshold), full(0.0)
    if chosen(h < BRIEF * m.pace):
        floor = where(h < BRIEF * m.pace, total(lanes.sizes, m) * ROUNDING, floor)
    weight = h * (1 / (24 * m.tolerance))
    for i in range(m.populations):
        # Near 0 the scale is the fall that the step would make, so a size can come to rest there.
        fall = rate(lanes, m, 3, i) * -h
        scale = maximum(maximum(lanes.sizes[i], lanes.point[i]), maximum(fall, floor))
        error = discrepancy(lanes, m, i) * weight / scale
        squares = fma(error, error, squares) + lanes.point[i] * 0.0  # NaN if it overflowed
    return squares


@inline
def error_of_integrals(lanes: Lanes, m: Model, h: Vector) -> Vector:
    """The same for the integrals, beside what each would gain in one pace at its peak.

    One that has no value is left to be NaN: it must not cost the trial its extinction time.
    """
    squares = full(0.0)
    for j in range(m.averages):
        off = discrepancy(lanes, m, m.populations + j)
        scale = maximum(
            off, maximum(lanes.peaks[j], absolute(rate(lanes, m, 0, m.populations + j)))
        )
        error = off / scale * (h * (1 / (24 * m.tolerance * m.pace)))
        squares = where(error == error, fma(error, error, squares), squares)
    return squares


@inline
def step_factor(error: Vector) -> Vector:
    """About SAFETY·error^(−1/8), as a float's bits are nearly its logarithm. NaN counts as huge."""
    one = 0x3F800000
    bits = view(cast(minimum(error, 1e30), float32), int32)
    root = cast(view(one + (one >> 3) - (bits >> 3), float32), float64)
    return minimum(maximum(root * SAFETY, MOST_SHRINKING), MOST_GROWTH)


@inline
def accept(lanes: Lanes, m: Model, h: Vector, accepted: Vector) -> None:
    for watch in range(m.watches):
        if not m.variance[watch]:
            before, after = watched(lanes.sizes, m, watch), watched(lanes.point, m, watch)
            fell = accepted & (before > m.threshold) & (after <= m.threshold)
            if chosen(fell):
                share = (before - m.threshold) / (before - after)
                note_fall(lanes, watch, fell, fma(share, h, lanes.clock))
    for i in range(m.populations):
        lanes.sizes[i] = where(accepted, lanes.point[i], lanes.sizes[i])
    for j in range(m.averages):
        row, integral, peak = m.populations + j, lanes.integrals[j], lanes.peaks[j]
        lanes.integrals[j] = where(accepted, integral + change(lanes, m, row, h), integral)
        lanes.peaks[j] = maximum(absolute(rate(lanes, m, 0, row)), peak)
