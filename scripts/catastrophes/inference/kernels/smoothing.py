"""A past drawn given all the counts, by walking the filter's branches backwards."""

import math

from .. import layout as at
from ..native import Array
from .inlining import inline
from .mixture import choose, normal, observe

BLUR = 1e-9  # without noise, branches may have no width


@inline
def trace_back(
    tape: Array, y: float, state: Array, scratch: Array, path: Array, strikes: Array
) -> float:
    """From the last y, fill `path`, add 1 to `strikes` for each gap struck; return the first."""
    end, row, struck = len(tape), -1, False
    while end > 0:
        start = int(tape[end - 1, at.STEP])
        if tape[start, at.ROW] != row:
            row, struck = int(tape[start, at.ROW]), False
            path[row] = y
        observe(tape[start:end], y, False, BLUR, scratch)
        taken = tape[start + choose(scratch[: end - start], state)]
        if taken[at.STRUCK] and not struck:
            strikes[row], struck = strikes[row] + 1, True
        gain = taken[at.SLOPE] * taken[at.SOURCE_VARIANCE] / (taken[at.VARIANCE] + BLUR**2)
        variance = taken[at.SOURCE_VARIANCE] * max(1 - gain * taken[at.SLOPE], 0.0)
        y = taken[at.SOURCE_MEAN] + gain * (y - taken[at.MEAN])
        y, end = y + math.sqrt(variance) * normal(state), start
    return y
