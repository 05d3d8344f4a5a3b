"""The least that a kernel could cost: drawing its random variates and nothing else."""

import time
from functools import cache
from typing import Any

import numpy as np
from numba import njit

from catastrophes.simulation.kernels.variates import draw_bits, draw_normals, exponential
from catastrophes.simulation.kernels.vectors import WIDTH, inline
from catastrophes.simulation.kernels.workspace import side_by_side
from catastrophes.simulation.layout import BURST, LANES, empty_workspace

BURSTS = 20_000


@inline
def draw_exponentials(lanes: Any, rows: int) -> None:
    draw_bits(lanes, rows)
    for k in range(rows):
        lanes.noise[k] = exponential(lanes.bits[k])


POPULATION_DRAWS = [draw_exponentials, draw_bits, draw_normals, draw_bits]
DRAWS = {
    "lrc_jumps": [draw_exponentials],
    "les_splitting": [draw_normals, draw_bits],
    "bernoulli_euler": [draw_bits],
    "milstein": [draw_normals],
    "logistic_population": POPULATION_DRAWS,
    "exponential_population": POPULATION_DRAWS,
}


@cache
def _repeated(draw: Any) -> Any:
    @njit(error_model="numpy")
    def repeat(work: np.ndarray) -> None:
        for _ in range(BURSTS):
            draw(side_by_side(work[0]), BURST)

    return repeat


def nanoseconds(kernel: str) -> float:
    work, total = empty_workspace(), 0.0
    work["s0"] = np.arange(1, LANES + 1)
    for draw in DRAWS[kernel]:
        rounds = []
        for _ in range(15):  # the first compiles, and is never the fastest
            began = time.process_time()
            _repeated(draw)(work)
            rounds.append(time.process_time() - began)
        total += min(rounds)
    return 1e9 * total / (BURSTS * BURST * WIDTH)
