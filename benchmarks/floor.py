"""The least that a kernel could cost: drawing its random variates and nothing else."""

import time
from typing import Any

import numpy as np
from numba import njit

from catastrophes.simulation.kernels.variates import draw_bits, draw_exponentials, draw_normals
from catastrophes.simulation.layout import BURST, LANES, WORKSPACE

DRAWS = {
    "lrc_jumps": [draw_exponentials],
    "les_splitting": [draw_normals, draw_bits],
    "bernoulli_euler": [draw_bits],
    "milstein": [draw_normals],
}
BURSTS = 20_000


@njit(error_model="numpy")
def _repeat(work: np.ndarray, draw: Any) -> None:
    for _ in range(BURSTS):
        draw(work[0])


def nanoseconds(kernel: str) -> float:
    work, total = np.zeros(1, WORKSPACE), 0.0
    work["s0"] = np.arange(1, LANES + 1)
    for draw in DRAWS[kernel]:
        rounds = []
        for _ in range(15):  # the first compiles, and is never the fastest
            began = time.process_time()
            _repeat(work, draw)
            rounds.append(time.process_time() - began)
        total += min(rounds)
    return 1e9 * total / (BURSTS * BURST * LANES)
