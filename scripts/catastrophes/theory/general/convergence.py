"""The risk on elements, solved ever more finely until it can be trusted.

A level of refinement sets both the mesh and the time steps. Each time is taken to the first level
that agrees with the one before, and at which `blind_spots` suspects no error that they share.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...checks import BeyondSolver
from . import time_stepping
from .blind_spots import unseen_error
from .elements import generator, reader
from .mesh import NEGLIGIBLE_NATS, Mesh, fineness
from .process import Process

NEGLIGIBLE_RISK = 1e-15
"""Smaller risks are given as 0."""

TOLERANCE_WITH_NOISE, TOLERANCE_WITHOUT = 6e-4, 3e-3
"""How closely two levels must agree: 0.6 of the accuracy that is promised, 0.1% and 0.5%."""

STRICT_TOLERANCE, STRICT_WORK = 6e-5, 2e7
"""For equations, 0.6 of 1e-4. It is a share of the risk until a solve takes this much work, which
kinks can cause, and then a plain difference that must hold beside the usual share."""

UNSEEN_ALLOWANCE = 1.5
"""An error that both levels share may be this many tolerances, which is within that accuracy."""

PLUNGE_TOLERANCE = 5e-4
"""How closely three levels must agree on the time of a plunge, or on the harvest that sets it."""

FULL_ACCURACY, WIDEST_TOLERANCE = 1e-9, 30
"""Below this risk the tolerance widens, up to this many times."""

SMALL_RISK = 1e-6
"""Below this first guess it is worth asking whether a bound shows the risk to be negligible."""

FIRST_STEPS = 10
"""Time steps per doubling of time, at level 0."""

ELASTICITY_STEP = 1e-4
"""In the logarithm of a parameter, for its elasticity."""

MAX_WORK = 3e8
"""Entries of the matrix times steps, in one solve: some seconds. Beyond it the solver refuses."""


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
        return round(FIRST_STEPS * fineness(self.level))

    @property
    def work(self) -> float:
        """An element is coupled to itself, its two neighbours, and two more for each jump."""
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
    wanted, resolution = np.array(times), Resolution((process,), min(times), max(times), 0)
    risks, levels = solve(process, resolution, wanted), np.full(len(times), -1)
    if (small := np.flatnonzero(risks < SMALL_RISK)).size:
        zero = small[process.log_risk_bound(wanted[small]) < math.log(NEGLIGIBLE_RISK)]
        risks[zero], levels[zero] = 0, 0
    while (left := levels < 0).any():
        coarse, span = resolution, (wanted[left].min(), wanted[left].max())
        resolution = Resolution((process,), *span, coarse.level + 1)
        if resolution.work > MAX_WORK:
            risks[left] = math.nan
            break
        risks[left], trusted = _compared(process, coarse, resolution, wanted[left])
        levels[left] = np.where(trusted, resolution.level, -1)
    return risks, levels


def refine_plunge(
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
    old = solve(process, coarse, around.ravel()).reshape(3, -1)
    new = solve(process, fine, around.ravel()).reshape(3, -1)
    tolerance = TOLERANCE_WITH_NOISE if process.noisy else TOLERANCE_WITHOUT
    scale = np.clip(FULL_ACCURACY, new, WIDEST_TOLERANCE * new)
    allowed = tolerance * scale
    if process.strict:
        allowed = np.minimum(allowed, STRICT_TOLERANCE * (scale if fine.work < STRICT_WORK else 1))
    negligible = np.maximum(np.abs(new), np.abs(old) / 100) < NEGLIGIBLE_RISK
    agree = ((np.abs(new - old) <= allowed) | negligible).all(axis=0)

    slope = (new[2] - new[1]) / (around[2] - around[1])
    mesh = _mesh(fine)
    spacing = np.diff(mesh.edges)[mesh.edges[:-1] < process.start].max() / mesh.points
    unseen = unseen_error(process, times, slope, spacing, fine.steps)
    return new[0], agree & ((unseen <= UNSEEN_ALLOWANCE * allowed[0]) | negligible[0])


def solve(process: Process, resolution: Resolution, times: np.ndarray) -> np.ndarray:
    """Unchecked. The start may be one ELASTICITY_STEP off that of the resolution, at no cost."""
    start = resolution.processes[0].start
    history, risks = _history(replace(process, start=start), resolution)
    side = round((process.start - start) / ELASTICITY_STEP)
    return time_stepping.interpolated(history, risks[:, 1 + side], times)


@lru_cache(maxsize=16)
def _mesh(resolution: Resolution) -> Mesh:
    if resolution.stretch == 1:
        process, *others = resolution.processes
        span = resolution.first, resolution.last
        return process.mesh(resolution.level, *span, NEGLIGIBLE_NATS, *others)
    mesh = _mesh(replace(resolution, stretch=1))
    return replace(mesh, edges=mesh.edges * resolution.stretch)


@lru_cache(maxsize=64)
def _history(process: Process, resolution: Resolution) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the risk at them from the start and from a step to either side."""
    mesh = _mesh(resolution)
    readers = reader(process, mesh, process.start + ELASTICITY_STEP * np.arange(-1, 2))
    span = resolution.first, resolution.last, resolution.steps
    times, risks = time_stepping.risks_over_time(generator(process, mesh), readers, *span)
    if process.has_front:  # before it arrives, all that it adds is error
        unstruck = generator(process, mesh, unstruck=True)
        risks -= time_stepping.risks_over_time(unstruck, readers, *span)[1]
    return times, risks
