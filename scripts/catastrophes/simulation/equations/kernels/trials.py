"""The kernel that runs trials of any equations: start them, advance them, record them."""

import math
from typing import Any

import numpy as np
from numba import carray, from_dtype, types, uint64
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from ...kernels.variates import first_state
from ...kernels.vectors import WIDTH, Vector, chosen, inline, minimum
from ...kernels.workspace import Lanes, side_by_side
from ...layout import IDLE, LANES
from ..layout import END, FALLEN, INTEGRALS, KIND, STAGES, STEPS, TIME, WORKSPACE, End
from .chance import close_step, open_step, schedule_catastrophe, strike
from .flow import flow
from .model import UNDRAWN, Model

STEPS_PER_CALL = 200_000
"""About 0.1 s at most. The kernel then returns to Python, which can be interrupted, and resumes."""

STREAM_SPACING = 2**60
"""Between the numbers of a trial's three streams."""

HUGE = 1e150
"""A rate or size beyond this is about to overflow."""

SIGNATURE = types.void(
    types.CPointer(from_dtype(WORKSPACE)),
    types.CPointer(types.float64),
    types.CPointer(types.float64),
    types.voidptr,
    *(types.CPointer(from_dtype(KIND)), types.int64),
    *(types.CPointer(types.float64), types.int64),
)


@intrinsic
def align_stack(_context: Any) -> Any:
    """Without this, each vector that does not fit in the registers straddles two cache lines."""

    def emit(context: Any, builder: Any, _signature: Any, _values: Any) -> Any:
        builder.function.attributes.alignstack = 64
        return context.get_dummy_value()

    return types.none(), emit


def run_trials(
    work_: Any,
    rows_: Any,
    constants: Any,
    rates: Any,
    kinds: Any,
    kind_count: int,
    sources: Any,
    source_count: int,
) -> None:
    align_stack()
    work = carray(work_, 1)[0]
    lanes, s = side_by_side(work), work.settings
    counts = s.populations, s.averages, s.watches, s.halved
    numbers = s.threshold, s.until, s.mean_wait, s.dt, s.pace, s.tolerance
    tables = carray(kinds, kind_count), carray(sources, (source_count, s.populations))
    m = Model(*counts, *numbers, s.variance, s.reach, *tables, rates, constants)
    rows = carray(rows_, (work.wanted, INTEGRALS + m.averages))
    free = chosen(lanes.trial == IDLE)
    for _ in range(STEPS_PER_CALL):
        while free and work.started < work.wanted:
            i, free = trailing_zeros(free), free & (free - 1)
            start(work, i, m)
        if free == (1 << WIDTH) - 1:
            return
        broken = advance(lanes, m)
        over = (lanes.death < math.inf) | (lanes.clock >= m.until) | (lanes.steps >= s.most_steps)
        ended = chosen(over | broken) & ~free
        free |= ended
        while ended:
            i, ended = trailing_zeros(ended), ended & (ended - 1)
            record(work, i, m, chosen(broken) >> i & 1, rows)


@inline
def advance(lanes: Lanes, m: Model) -> Vector:
    """One try at a step in every lane, with what comes before and after it. Returns the broken."""
    schedule_catastrophe(lanes, m)
    if len(m.sources):
        open_step(lanes, m)
    else:
        lanes.end = minimum(lanes.due, m.until)
    arrived, broken = flow(lanes, m)
    if len(m.sources):
        close_step(lanes, m, arrived)
    struck = arrived & (lanes.clock == lanes.due) & (lanes.death == math.inf)
    if chosen(struck):
        strike(lanes, m, struck)
    lanes.steps = lanes.steps + 1
    return broken


@inline
def place(row: int, i: int) -> tuple[int, int]:
    """The index of lane i in a row of vectors. Rows lie WIDTH apart, which may be under LANES."""
    flat = uint64(row * WIDTH + i)
    return flat // uint64(LANES), flat % uint64(LANES)


@inline
def start(work: Any, i: int, m: Model) -> None:
    """Start the next waiting trial in lane i."""
    work.trial[i], number = work.started, work.first + work.started
    work.started += 1
    for row in range(0, len(work.streams) if len(m.sources) else 4, 4):  # JUMPS alone, if no noise
        s0, s1, s2, s3 = first_state(work.key, number + (row >> 2) * STREAM_SPACING)
        work.streams[place(row, i)], work.streams[place(row + 1, i)] = s0, s1
        work.streams[place(row + 2, i)], work.streams[place(row + 3, i)] = s2, s3
    for k in range(m.populations):
        work.sizes[place(k, i)] = work.settings.x0[k]
    for j in range(m.averages):
        work.integrals[place(j, i)] = work.peaks[place(j, i)] = 0
    work.clock[i] = work.whole[i] = work.steps[i] = work.fallen[i] = 0
    work.due[i] = UNDRAWN if len(m.kinds) else math.inf
    work.end[i], work.step[i], work.death[i] = UNDRAWN, m.pace / 4, math.inf


@inline
def record(work: Any, i: int, m: Model, broken: bool, rows: np.ndarray) -> None:
    """Write the row of lane i's trial, and free the lane."""
    trial, time = work.trial[i], min(work.death[i], work.clock[i])
    if work.death[i] < math.inf:
        end = End.EXTINCT.value
    elif work.clock[i] >= m.until:
        end = End.SURVIVED.value
    elif broken:
        end = cause_of_break(work, i, m)
    else:
        end, work.wanted = End.OUT_OF_STEPS.value, min(work.wanted, trial + 1)
    rows[trial, TIME], rows[trial, END] = time, end
    rows[trial, FALLEN], rows[trial, STEPS] = work.fallen[i], work.steps[i]
    last = (STAGES - 1) * (m.populations + m.averages) + m.populations
    for j in range(m.averages):
        after_death = work.clock[i] - time
        surplus = after_death * work.rates[place(last + j, i)] if after_death else 0.0
        rows[trial, INTEGRALS + j] = work.integrals[place(j, i)] - surplus
    work.trial[i], work.clock[i] = IDLE, math.nan


@inline
def cause_of_break(work: Any, i: int, m: Model) -> int:
    """An overflow leads to NaN as well, so what came first decides."""
    for stage in range(STAGES):
        undefined = False
        for k in range(m.populations):
            rate = work.rates[place(stage * (m.populations + m.averages) + k, i)]
            if abs(rate) > HUGE or work.sizes[place(k, i)] > HUGE:
                return End.BLEW_UP.value
            undefined |= rate != rate
        if undefined:
            return End.UNDEFINED.value
    return End.BLEW_UP.value
