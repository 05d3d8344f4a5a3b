"""The lane bookkeeping that all rules share: start trials, record them, refill their lanes."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import carray, from_dtype, types
from numba.cpython.unsafe.numbers import trailing_zeros

from ..layout import IDLE, KIND, TRIAL, WORKSPACE
from .variates import seed
from .vectors import Vector, chosen, inline, where
from .workspace import Lanes, side_by_side

BURSTS_PER_CALL = 50_000
"""About 0.1 s. The kernel then returns to Python, which can be interrupted, and resumes."""

SIGNATURE = types.void(
    types.CPointer(from_dtype(WORKSPACE)),
    *(types.CPointer(from_dtype(TRIAL)), types.int64),
    *(types.CPointer(types.float64), types.int64),
    *(types.CPointer(from_dtype(KIND)), types.int64),
    types.CPointer(types.float64),
)


class Parameters(NamedTuple):
    """layout.PARAMETERS by value, so that what follows from them is hoisted out of the loops."""

    r: float
    lam: float
    f: float
    sigma: float
    dt: float
    jump_growth: float
    timing: float
    crowding: float
    demographic: float
    harvest: float
    kinds: np.ndarray


@inline
def refill(work: Any, i: int, trials: Any, stops: np.ndarray) -> None:
    """Start the next waiting trial in lane i."""
    work.trial[i], trial = work.started, trials[work.started]
    work.started += 1
    seed(work, i, trial.number)
    work.state[i], work.threshold[i] = trial.start, trial.threshold
    work.clock[i], work.due[i], work.stop[i], work.until[i] = 0, 0, 0, stops[0]


@inline
def record(
    work: Any, i: int, alive: bool, trials: Any, stops: np.ndarray, states: np.ndarray
) -> None:
    """Note why lane i paused, then send it on to its next stop or free it."""
    trial, stop = work.trial[i], work.stop[i]
    if not alive:
        trials[trial].death = work.clock[i]
    else:
        states[trial, stop] = work.state[i]
        if stop + 1 < len(stops):
            work.stop[i], work.until[i] = stop + 1, stops[stop + 1]
            return
    work.trial[i], work.until[i] = IDLE, work.clock[i]
    work.finished += 1


def kernel_for(
    rule: Callable[[Lanes, Parameters], None], is_alive: Callable[[Lanes, Vector], Vector]
) -> Callable[..., None]:
    """The function, of type SIGNATURE, that runs trials under this rule.

    The rule must not move a lane whose clock is at `until`, nor bring one back to life.
    """

    def kernel(
        work_: Any, trials_: Any, n: int, stops_: Any, width: int, kinds: Any, m: int, states_: Any
    ) -> None:
        work, trials = carray(work_, 1)[0], carray(trials_, n)
        stops, states = carray(stops_, width), carray(states_, (n, width))
        lanes, q = side_by_side(work), work.parameters
        common = q.r, q.lam, q.f, q.sigma, q.dt, q.jump_growth, q.timing
        p = Parameters(*common, q.crowding, q.demographic, q.harvest, carray(kinds, m))
        for _ in range(BURSTS_PER_CALL):
            alive = chosen(is_alive(lanes, lanes.state))
            paused = chosen(~is_alive(lanes, lanes.state) | (lanes.clock >= lanes.until))
            while paused:
                i, paused = trailing_zeros(paused), paused & (paused - 1)
                if work.trial[i] != IDLE:
                    record(work, i, alive >> i & 1, trials, stops, states)
                if work.trial[i] == IDLE and work.started < n:
                    refill(work, i, trials, stops)
            if work.finished == n:
                return
            lanes.until = where(is_alive(lanes, lanes.state), lanes.until, lanes.clock)
            rule(lanes, p)

    return kernel
