"""Catastrophes and noise, both exact, which interrupt the equations.

A lane draws only for its own events. So a trial's n-th catastrophe and its n-th step of noise get
the same random numbers, whatever its neighbours do and whatever the parameters are.
"""

import math
from typing import Any

from numba import float32, float64

from ...kernels.bridges import first_crossing, height
from ...kernels.elementary import bounded_exp
from ...kernels.fused import fma
from ...kernels.variates import State, exponential, next_word, normal_pair, uniform
from ...kernels.vectors import Vector, cast, chosen, full, inline, maximum, minimum, sqrt, where
from ...kernels.workspace import Lanes
from ...layout import FIRST_STEP, STEP_GROWTH
from ..layout import JUMPS, NOISE, SPARE
from .model import UNDRAWN, Model, note_fall, watched


@inline
def stream(lanes: Lanes, which: int) -> State:
    rows, first = lanes.streams, 4 * which
    return rows[first], rows[first + 1], rows[first + 2], rows[first + 3]


@inline
def keep_stream(lanes: Lanes, which: int, state: State, drew: Vector) -> None:
    """Move the stream on, but only in the lanes that used what was drawn."""
    rows, first = lanes.streams, 4 * which
    rows[first] = where(drew, state[0], rows[first])
    rows[first + 1] = where(drew, state[1], rows[first + 1])
    rows[first + 2] = where(drew, state[2], rows[first + 2])
    rows[first + 3] = where(drew, state[3], rows[first + 3])


@inline
def next_normals(state: State) -> tuple[Vector, Vector, State]:
    energy, state = next_word(state)
    angle, state = next_word(state)
    first, second = normal_pair(exponential(energy), angle)
    return first, second, state


@inline
def schedule_catastrophe(lanes: Lanes, m: Model) -> None:
    """Draw the time and kind of the next, in the lanes that have none ahead."""
    waiting = lanes.due == UNDRAWN
    if chosen(waiting):
        word, state = next_word(stream(lanes, JUMPS))
        wait = cast(exponential(word), float64)
        lanes.due = where(waiting, fma(wait, m.mean_wait, lanes.clock), lanes.due)
        if len(m.kinds) > 1:
            word, state = next_word(state)
            lanes.kind = where(waiting, word, lanes.kind)
        keep_stream(lanes, JUMPS, state, waiting)


@inline
def strike(lanes: Lanes, m: Model, struck: Vector) -> None:
    for i in range(m.populations):
        survival = full(m.kinds[0].survival[i])
        for j in range(1, len(m.kinds)):
            survival = where(lanes.kind >= m.kinds[j].bits, m.kinds[j].survival[i], survival)
        size = lanes.point[i] = lanes.sizes[i]
        lanes.sizes[i] = where(struck, size * survival, size)
    for watch in range(m.watches):
        before, after = watched(lanes.point, m, watch), watched(lanes.sizes, m, watch)
        fell = (before > m.threshold) & (after <= m.threshold)
        if chosen(fell):
            note_fall(lanes, watch, fell, lanes.clock)
    lanes.due = where(struck, UNDRAWN, lanes.due)


@inline
def open_step(lanes: Lanes, m: Model) -> None:
    """Begin a step of the noise in the lanes that are between two: a kick for its first half.

    The equations then run for the whole step, and a kick for the second half closes it. This is
    Strang's splitting, of second order.
    """
    opening, clock = lanes.end == UNDRAWN, lanes.clock
    length = minimum(maximum(clock * STEP_GROWTH, m.dt * FIRST_STEP), m.dt)
    end = whole = minimum(minimum(lanes.due, m.until), clock + length)
    second = lanes.whole > clock  # the second of two half steps
    if m.halved:
        whole = where(second, lanes.whole, whole)
        end = where(second, whole, (clock + whole) * 0.5)
        lanes.whole = where(opening, whole, lanes.whole)
    lanes.began, lanes.end = where(opening, clock, lanes.began), where(opening, end, lanes.end)
    draw_kicks(lanes, m, opening, second, opening & (end == whole))
    root = sqrt(cast((end - clock) * 0.5, float32))
    for i in range(m.populations):
        size = lanes.sizes[i]
        lanes.before[i] = where(opening, size, lanes.before[i])
        first = cast(bounded_exp(lanes.opening[i] * root), float64)
        last = cast(bounded_exp(lanes.closing[i] * root), float64)
        lanes.sizes[i] = where(opening, size * first, size)
        lanes.kick[i] = where(opening, last, lanes.kick[i])


@inline
def draw_kicks(lanes: Lanes, m: Model, opening: Vector, second: Vector, used_up: Vector) -> None:
    """For each population, the sums of normals that its two kicks are made from.

    A halved step takes one of the whole step's two normals, and splits it with a spare one. It so
    follows the same Brownian path, and differs from the whole step by little more than its bias.
    """
    state = stream(lanes, NOISE)
    for i in range(m.populations):
        lanes.opening[i] = lanes.closing[i] = cast(full(0.0), float32)
    for j in range(len(m.sources)):
        first, last, state = next_normals(state)
        if m.halved:
            shared = where(second, last, first)
            split, _, spare = next_normals(stream(lanes, SPARE))
            keep_stream(lanes, SPARE, spare, opening)
            first, last = (shared + split) * math.sqrt(0.5), (shared - split) * math.sqrt(0.5)
        for i in range(m.populations):
            strength = m.sources[j, i]
            if strength:
                lanes.opening[i] = fma(first, strength, lanes.opening[i])
                lanes.closing[i] = fma(last, strength, lanes.closing[i])
    luck, state = next_word(state)
    if m.halved:
        other, spare = next_word(stream(lanes, SPARE))
        luck = where(second, luck, other)
        keep_stream(lanes, SPARE, spare, opening)
    lanes.luck = where(opening, luck, lanes.luck)
    keep_stream(lanes, NOISE, state, used_up)


@inline
def close_step(lanes: Lanes, m: Model, arrived: Vector) -> None:
    """The second kick, and whether a watch met the threshold between the step's two ends."""
    for i in range(m.populations):
        lanes.sizes[i] = where(arrived, lanes.sizes[i] * lanes.kick[i], lanes.sizes[i])
    lanes.end = where(arrived, UNDRAWN, lanes.end)
    for watch in range(m.watches):
        if m.variance[watch]:
            before, after = watched(lanes.before, m, watch), watched(lanes.sizes, m, watch)
            near = arrived & (minimum(before, after) <= m.reach[watch])
            if chosen(near):
                bridge(lanes, m, watch, near, before, after)


@inline
def bridge(lanes: Lanes, m: Model, watch: int, near: Vector, before: Vector, after: Vector) -> None:
    """Take the watch's height for a Brownian bridge, and note if and when it crossed.

    All watches share one variate, which is exact for those that share their noise.
    """
    length = lanes.clock - lanes.began
    a, b = height(m.threshold / before), height(m.threshold / after)
    variance = m.variance[watch] * length
    if m.watches < m.populations:
        start = height_of_total(lanes, m, lanes.before, before)
        end = height_of_total(lanes, m, lanes.sizes, after)
        in_reach = start + end < math.inf
        a, b = where(in_reach, start, a), where(in_reach, end, b)
        variance = where(in_reach, length, 0.0)
    dipped = cast(exponential(lanes.luck), float64) * variance > 2 * a * b
    fell = near & (dipped | (after <= m.threshold))
    if chosen(fell):
        z, _, state = next_normals(stream(lanes, SPARE))
        u = uniform(next_word(state)[0])
        share = first_crossing(a, b, variance, cast(z, float64), cast(u, float64))
        note_fall(lanes, watch, fell, fma(share, length, lanes.began))


@inline
def height_of_total(lanes: Lanes, m: Model, sizes: Any, total: Vector) -> Vector:
    """How far the Brownian motions must go to take the total to the threshold; inf if they cannot.

    Along their steepest way the total is taken for a fixed part and one that varies as
    e^(strength·B), to match its slope and curvature. That is exact where one motion has one
    strength for all whom it does not spare.
    """
    pull, square, curvature = lanes.point, full(0.0), full(0.0)
    for i in range(m.populations):
        pull[i] = full(0.0)
    for j in range(len(m.sources)):
        slope = full(0.0)
        for i in range(m.populations):
            slope = fma(sizes[i], m.sources[j, i], slope)
        square = fma(slope, slope, square)
        for i in range(m.populations):
            pull[i] = fma(slope, m.sources[j, i], pull[i])
    for i in range(m.populations):
        curvature = fma(sizes[i] * pull[i], pull[i], curvature)
    slope = sqrt(square)
    strength = curvature / (square * slope)
    left = 1 - (total - m.threshold) * strength / slope  # of the varying part, at the threshold
    return where(left > 0, height(left) / strength, math.inf)
