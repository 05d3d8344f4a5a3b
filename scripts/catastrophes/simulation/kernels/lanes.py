"""The lane bookkeeping that all rules share: start trials, record them, refill their lanes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import carray, from_dtype, types

from ..layout import IDLE, LANES, TRIAL, WORKSPACE
from .elementary import inline
from .rules import Parameters
from .variates import Lanes, seed

BURSTS_PER_CALL = 50_000
"""About 0.1 s. The kernel then returns to Python, which can be interrupted, and resumes."""

SIGNATURE = types.void(
    types.CPointer(from_dtype(WORKSPACE)),
    types.CPointer(from_dtype(TRIAL)),
    types.int64,
    types.CPointer(types.float64),
    types.int64,
    types.CPointer(types.float64),
)


@inline
def refill(lanes: Lanes, i: int, trials: Any, stops: np.ndarray) -> None:
    """Start the next waiting trial in lane i."""
    trial = lanes.trial[i] = lanes.started
    lanes.started += 1
    seed(lanes, i, lanes.first_trial + trial)
    lanes.state[i], lanes.threshold[i] = trials[trial].start, trials[trial].threshold
    lanes.clock[i], lanes.stop[i], lanes.until[i] = 0, 0, stops[0]


@inline
def record(
    lanes: Lanes, i: int, alive: bool, trials: Any, stops: np.ndarray, states: np.ndarray
) -> None:
    """Note why lane i paused, then send it on to its next stop or free it."""
    trial = lanes.trial[i]
    if not alive:
        trials[trial].death = lanes.clock[i]
    else:
        states[trial, lanes.stop[i]] = lanes.state[i]
        lanes.stop[i] += 1
        if lanes.stop[i] < len(stops):
            lanes.until[i] = stops[lanes.stop[i]]
            return
    lanes.trial[i], lanes.until[i] = IDLE, lanes.clock[i]
    lanes.finished += 1


def kernel_for(
    rule: Callable[[Lanes, Parameters], None], is_alive: Callable[[Lanes, int], bool]
) -> Callable[..., None]:
    """The function, of type SIGNATURE, that runs trials under this rule."""

    def kernel(work: Any, trials_: Any, count: int, stops_: Any, width: int, states_: Any) -> None:
        lanes, trials = carray(work, 1)[0], carray(trials_, count)
        stops, states = carray(stops_, width), carray(states_, (count, width))
        q = lanes.parameters
        p = Parameters(q.r, q.lam, q.f, q.sigma, q.dt, q.jump_growth)
        for _ in range(BURSTS_PER_CALL):
            for i in range(LANES):
                alive = is_alive(lanes, i)
                if not alive or lanes.clock[i] >= lanes.until[i]:
                    if lanes.trial[i] != IDLE:
                        record(lanes, i, alive, trials, stops, states)
                    if lanes.trial[i] == IDLE and lanes.started < count:
                        refill(lanes, i, trials, stops)
            if lanes.finished == count:
                return
            rule(lanes, p)

    return kernel
