"""The kernels' random variates, laid out for inspection."""

import numpy as np
from numba import njit

from catastrophes.simulation.kernels import variates
from catastrophes.simulation.layout import BURST, LANES, WORKSPACE


@njit
def _fill(work, draw, first_trial, bits, noise):
    lanes = work[0]
    for i in range(LANES):
        variates.seed(lanes, i, first_trial + i)
    for burst in range(len(bits)):
        draw(lanes)
        for k in range(BURST):
            for i in range(LANES):
                bits[burst, k, i], noise[burst, k, i] = lanes.bits[k, i], lanes.noise[k, i]


def draws(kind, bursts, first_trial=0, key=(1, 2)):
    """An array of [draw, trial], for `LANES` neighbouring trials."""
    work = np.zeros(1, WORKSPACE)
    work["key"] = key
    bits, noise = (np.empty((bursts, BURST, LANES), dtype) for dtype in (np.uint32, np.float32))
    _fill(work, getattr(variates, f"draw_{kind}"), first_trial, bits, noise)
    return (bits if kind == "bits" else noise).reshape(-1, LANES)
