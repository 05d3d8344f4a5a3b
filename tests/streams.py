"""The kernels' random variates and functions of vectors, laid out for inspection."""

from functools import cache

import numpy as np
from numba import njit

from catastrophes.simulation.kernels import variates
from catastrophes.simulation.kernels.workspace import side_by_side
from catastrophes.simulation.layout import BURST, LANES, empty_workspace


@njit
def _fill(work, kind, first_trial, bits, noise):
    lanes = side_by_side(work[0])
    for i in range(LANES):
        variates.seed(work[0], i, first_trial + i)
    for burst in range(len(bits)):
        if kind == 0:
            variates.draw_normals(lanes, BURST)
        else:
            variates.draw_bits(lanes, BURST)
            for k in range(BURST):
                lanes.noise[k] = variates.exponential(lanes.bits[k])
        for k in range(BURST):
            for i in range(LANES):
                bits[burst, k, i], noise[burst, k, i] = work[0].bits[k, i], work[0].noise[k, i]


def draws(kind, bursts, first_trial=0, key=(1, 2)):
    """An array of [draw, trial], for `LANES` neighbouring trials."""
    work = empty_workspace()
    work["key"] = key
    bits, noise = (np.empty((bursts, BURST, LANES), dtype) for dtype in (np.uint32, np.float32))
    _fill(work, ["normals", "exponentials", "bits"].index(kind), first_trial, bits, noise)
    return (bits if kind == "bits" else noise).reshape(-1, LANES)


@cache
def _on_first_rows(function, field):
    """The function, from the first rows of a field to the first row of floats of that width."""
    call = njit(function) if function.__name__ == "<lambda>" else function

    def of_bits(lanes):
        lanes.noise[0] = call(lanes.bits[0])

    def of_one(lanes):
        lanes.noise[0] = call(lanes.noise[0])

    def of_three(lanes):
        lanes.noise[0] = call(lanes.noise[0], lanes.noise[1], lanes.noise[2])

    def of_doubles(lanes):
        lanes.path[0] = call(lanes.path[0], lanes.path[1], lanes.path[2])

    singles = of_one if function.__code__.co_argcount == 1 else of_three
    apply = njit({"bits": of_bits, "noise": singles, "path": of_doubles}[field])
    return njit(lambda work: apply(side_by_side(work[0])))


def mapped(function, *arrays):
    """A function of one vector of float32 or uint32, or of three of floats, applied to arrays."""
    field = {"float32": "noise", "float64": "path", "uint32": "bits"}[arrays[0].dtype.name]
    work, apply, arrays = empty_workspace(), _on_first_rows(function, field), np.array(arrays)
    inputs, output, results = work[field][0], work[field.replace("bits", "noise")][0, 0], []
    for start in range(0, arrays.shape[1], LANES):
        count = min(LANES, arrays.shape[1] - start)
        inputs[: len(arrays), :count] = arrays[:, start : start + count]
        apply(work)
        results.append(output[:count].copy())
    return np.concatenate(results)
