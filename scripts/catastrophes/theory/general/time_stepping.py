"""Carry the risk forward in time, by steps that double in length as it smooths out."""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
import scipy  # loads scipy.sparse only on use

from .elements import Generator, factorised

MAX_DENSE_SIZE = 320
"""Up to this many unknowns, squaring a full matrix beats factorising a sparse one."""

STENCIL = 6
"""How many steps a risk between two of them is interpolated from."""

TINY = 1e-100
"""Values are kept from underflowing, which is very slow."""

GAMMA = 0.43586652150845900
"""With w = 1/(1 − γz), a cubic in w matches e^z to third order and damps stiff z."""

HALVINGS = 3
"""A dense step is built from one 2³ times shorter, which makes up for its lower order."""

Step = Callable[[np.ndarray], np.ndarray]


def _dense_steps(matrix: Generator, step: float) -> Iterator[Step]:
    """Steps of this length, twice it, and so on: each matrix is the square of the last."""
    identity = np.eye(matrix.size)
    w = np.linalg.inv(identity - GAMMA * step / 2**HALVINGS * matrix.dense())
    a, b, c = np.linalg.solve([[1, 1, 1], [1, 2, 3], [1, 3, 6]], [1, 1 / GAMMA, 0.5 / GAMMA**2])
    w[np.abs(w) < TINY] = 0
    power = w @ (a * identity + w @ (b * identity + c * w))
    power[0] = identity[0]
    for doublings in itertools.count(1):
        power[np.abs(power) < TINY] = 0
        power = power @ power
        if doublings >= HALVINGS:
            yield power.dot


@cache
def _pade() -> list[tuple[complex, complex]]:
    """Pairs (p, c) with e^z = Re Σ c/(z − p) to seventh order. It too damps stiff z."""
    above, below = ([math.comb(n, k) / math.perm(7, k) for k in range(n, -1, -1)] for n in (3, 4))
    poles = [-root for root in np.roots(below) if root.imag > 0]
    return [(p, -2 * np.polyval(above, p) / np.polyval(np.polyder(below), -p)) for p in poles]


def _sparse_steps(matrix: Generator, step: float) -> Iterator[Step]:
    """The same steps, each by a Padé approximant in partial fractions."""
    compressed, identity = matrix.sparse(), scipy.sparse.identity(matrix.size, format="csc")

    def stepper(length: float) -> Step:
        terms = [(c, factorised(compressed * length - p * identity)) for p, c in _pade()]
        return lambda u: np.asarray(sum((c * lu.solve(u + TINY)).real for c, lu in terms))

    return (stepper(step * 2.0**doublings) for doublings in itertools.count())


def risks_over_time(
    matrix: Generator, readers: np.ndarray, first: float, last: float, steps: int
) -> tuple[np.ndarray, np.ndarray]:
    """Times to beyond `last`, with `steps` up to `first`, and the risk by [time, reader]."""
    risk, step = np.eye(1, matrix.size)[0], first / steps
    steppers = (_dense_steps if matrix.size <= MAX_DENSE_SIZE else _sparse_steps)(matrix, step)
    used = np.flatnonzero(readers.any(axis=0))
    times, values, count = [0.0], [risk[used]], 2 * steps
    while True:
        advance = next(steppers)
        for _ in range(count):
            risk = advance(risk)
            times.append(times[-1] + step)
            values.append(risk[used])
            if len(times) > STENCIL and times[-STENCIL // 2] > last:
                return np.array(times), np.array(values) @ readers[:, used].T
        step, count = 2 * step, steps


def interpolated(grid: np.ndarray, values: np.ndarray, times: np.ndarray) -> np.ndarray:
    """By the nearest few points only, so that large late risks cannot leak into early ones."""
    start = (np.searchsorted(grid, times) - STENCIL // 2).clip(0, len(grid) - STENCIL)
    index, own = start[:, None] + np.arange(STENCIL), np.eye(STENCIL, dtype=bool)
    near = grid[index]
    ratios = (times[:, None] - near)[:, None, :] / (near[:, :, None] - near[:, None, :] + own)
    return np.asarray((np.where(own, 1, ratios).prod(axis=2) * values[index]).sum(axis=1))
