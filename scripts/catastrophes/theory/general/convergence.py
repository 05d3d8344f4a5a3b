"""The risk on elements, solved ever more finely until it can be trusted."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...checks import BeyondSolver
from . import time_stepping
from .blind_spots import unseen_error
from .elements import generator, reader
from .mesh import Mesh, fineness, make_mesh
from .process import Process

NEGLIGIBLE = 1e-15
"""Smaller risks are given as 0."""

TOLERANCE_WITH_NOISE, TOLERANCE_WITHOUT = 6e-4, 3e-3
"""How closely two levels of refinement must agree."""

PLUNGE_TOLERANCE = 5e-4
"""How closely three levels must agree on the time of a plunge, or on the harvest that sets it."""

FULL_ACCURACY = 1e-9
"""Below this risk the tolerance widens, up to thirtyfold."""

STEP = 1e-4
"""In the logarithm of a parameter, for its elasticity."""

MAX_WORK = 3e8
"""Entries of the matrix times steps, in one solve."""


@dataclass(frozen=True)
class Resolution:
    """How finely to solve, and for which processes and times."""

    processes: tuple[Process, ...]
    first: float
    last: float
    level: int
    stretch: float = 1  # of the mesh, once made

    @property
    def steps(self) -> int:
        """Per doubling of time."""
        return round(10 * fineness(self.level))

    @property
    def work(self) -> float:
        mesh, blocks = _mesh(self), 3 + 2 * len(self.processes[0].jumps)
        steps = self.steps * (2 + math.log2(self.last / self.first))
        return mesh.size * mesh.points * blocks * steps


def converged(process: Process, times: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The risk at each time, and the level of refinement that it took."""
    risks, levels = refined(process, times)
    if (levels < 0).any():
        raise BeyondSolver(
            "model",
            f"the risk by time {times[levels.argmin()]:g} did not converge; try another horizon, "
            "round very weak noise to 0, or simulate",
        )
    return risks, levels


@lru_cache(maxsize=1024)
def refined(process: Process, times: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The same, with NaN and a level of −1 where the work ran out."""
    wanted, grid = np.array(times), Resolution((process,), min(times), max(times), 0)
    risks, levels = solve(process, grid, wanted), np.full(len(times), -1)
    if (small := np.flatnonzero(risks < 1e-6)).size:
        zero = small[process.log_risk_bound(wanted[small]) < math.log(NEGLIGIBLE)]
        risks[zero], levels[zero] = 0, 0
    while (left := levels < 0).any():
        coarse = grid
        grid = Resolution((process,), wanted[left].min(), wanted[left].max(), coarse.level + 1)
        if grid.work > MAX_WORK:
            risks[left] = math.nan
            break
        risks[left], trusted = _compared(process, coarse, grid, wanted[left])
        levels[left] = np.where(trusted, grid.level, -1)
    return risks, levels


def in_a_plunge(
    name: str, refine: Callable[[float, int], float], guess: float, process: Process, time: float
) -> float:
    """A time or a harvest, taken to each level in turn by `refine` until it settles.

    In a steady fall all may die at nearly one time, which settles long before the risk near it.
    """
    answers, level = [guess], 1
    while Resolution((process,), time, time, level).work <= MAX_WORK:
        answers.append(refine(answers[-1], level))
        if level > 2 and np.ptp(answers[-3:]) < PLUNGE_TOLERANCE * answers[-1]:
            return answers[-1]
        level += 1
    raise BeyondSolver("model", f"the {name} did not converge; round very weak noise to 0")


def _compared(
    process: Process, coarse: Resolution, fine: Resolution, times: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The finer risks, and which of them to trust.

    Two curves can cross by chance, so they must agree a step before and after as well.
    """
    around = np.outer(1 + np.array([0, -1, 1]) / fine.steps, times)
    old, new = (solve(process, grid, around.ravel()).reshape(3, -1) for grid in (coarse, fine))
    tolerance = TOLERANCE_WITH_NOISE if process.noisy else TOLERANCE_WITHOUT
    allowed = tolerance * np.clip(FULL_ACCURACY, new, 30 * new)
    negligible = np.maximum(np.abs(new), np.abs(old) / 100) < NEGLIGIBLE
    agree = ((np.abs(new - old) <= allowed) | negligible).all(axis=0)
    slope = (new[2] - new[1]) / (around[2] - around[1])
    mesh = _mesh(fine)
    spacing = np.diff(mesh.edges)[mesh.edges[:-1] < process.start].max() / mesh.points
    unseen = unseen_error(process, times, slope, spacing, fine.steps)
    return new[0], agree & ((unseen <= 1.5 * allowed[0]) | negligible[0])


def solve(process: Process, grid: Resolution, times: np.ndarray) -> np.ndarray:
    """Unchecked. The start may be one STEP off that of the grid, at no cost."""
    start = grid.processes[0].start
    history, risks = _history(replace(process, start=start), grid)
    side = round((process.start - start) / STEP)
    return time_stepping.interpolated(history, risks[:, 1 + side], times)


@lru_cache(maxsize=16)
def _mesh(grid: Resolution) -> Mesh:
    if grid.stretch == 1:
        return make_mesh(grid.processes, grid.level, grid.first, grid.last)
    mesh = _mesh(replace(grid, stretch=1))
    return replace(mesh, edges=mesh.edges * grid.stretch)


@lru_cache(maxsize=64)
def _history(process: Process, grid: Resolution) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the risk at them from the start and from a step to either side."""
    mesh = _mesh(grid)
    readers = reader(process, mesh, process.start + STEP * np.arange(-1, 2))
    span = grid.first, grid.last, grid.steps
    times, risks = time_stepping.march(generator(process, mesh), readers, *span)
    if process.harvest and process.deadline < math.inf:
        # Those that no catastrophe strikes die together. Before then, their step is only error.
        risks -= time_stepping.march(generator(process, mesh, unstruck=True), readers, *span)[1]
    return times, risks
