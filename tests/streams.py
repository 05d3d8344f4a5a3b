"""The kernels' random variates and functions of vectors, laid out for inspection."""

from functools import cache

import numpy as np
from numba import njit

from catastrophes.simulation.kernels import variates
from catastrophes.simulation.kernels.vectors import WIDTH
from catastrophes.simulation.kernels.workspace import side_by_side
from catastrophes.simulation.layout import BURST, LANES, empty_workspace


def rows_of(work, field):
    """As the kernels lay them out: with only the lanes that this CPU uses."""
    return work[field].reshape(-1, WIDTH)


@njit
def _fill(work, normals, first_trial, rows, result):
    lanes = side_by_side(work[0])
    for group in range(0, LANES, WIDTH):
        for i in range(WIDTH):
            variates.seed(work[0], i, first_trial + group + i)
        for start in range(0, len(result), BURST):
            if normals:
                variates.draw_normals(lanes, BURST)
            else:
                variates.draw_bits(lanes, BURST)
                for k in range(BURST):
                    lanes.noise[k] = variates.exponential(lanes.bits[k])
            for k in range(BURST):
                for i in range(WIDTH):
                    result[start + k, group + i] = rows[k, i]


def draws(kind, bursts, first_trial=0, key=(1, 2)):
    """An array of [draw, trial], for `LANES` neighbouring trials."""
    work = empty_workspace()
    work["key"], rows = key, rows_of(work, "bits" if kind == "bits" else "noise")
    result = np.empty((bursts * BURST, LANES), np.uint32)
    _fill(work, kind == "normals", first_trial, rows.view(np.uint32), result)
    return result.view(rows.dtype)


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
    inputs, output, results = (
        rows_of(work, field),
        rows_of(work, field.replace("bits", "noise"))[0],
        [],
    )
    for start in range(0, arrays.shape[1], WIDTH):
        count = min(WIDTH, arrays.shape[1] - start)
        inputs[: len(arrays), :count] = arrays[:, start : start + count]
        apply(work)
        results.append(output[:count].copy())
    return np.concatenate(results)
