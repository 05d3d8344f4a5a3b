"""The risk of extinction by any time: ∂R/∂t = L·R, with R = 1 at or below the threshold.

Solving for the risk, not for survival, keeps the digits of small risks. Each time is solved on
finer and finer elements and steps until two answers agree.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..checks import BeyondSolver
from . import marching, population_extinction, unbounded
from .elements import generator, reader
from .mesh import TIE, Mesh, fineness, make_mesh, shared
from .process import Process

NEGLIGIBLE = 1e-15
"""Smaller risks are given as 0."""

FULL_ACCURACY = 1e-9
"""Below this risk the tolerance widens, up to tenfold."""

TOLERANCE_WITH_NOISE, TOLERANCE_WITHOUT = 5e-4, 2e-3
STEP = 1e-4
"""In the logarithm of a parameter, for its elasticity."""

MAX_WORK = 3e7
"""Unknowns times steps, in one solve."""


@dataclass(frozen=True)
class Resolution:
    """How finely to solve, and for which processes and times."""

    processes: tuple[Process, ...]
    first: float
    last: float
    level: int

    @property
    def steps(self) -> int:
        """Per doubling of time."""
        return round(10 * fineness(self.level))

    @property
    def work(self) -> float:
        return _mesh(self).size * self.steps * (1 + math.log2(self.last / self.first))


Early = Callable[[Process, np.ndarray], np.ndarray]
"""A way to find the risk on elements."""


def risk(process: Process, times: np.ndarray) -> np.ndarray:
    """By each of these times, from 0 to inf."""
    ever, risks = np.isinf(times), np.ones(len(times))
    if ever.any() and _may_last(process):
        times, ever = np.where(ever, settling_time(process), times), np.zeros_like(ever)
    risks[~ever] = _risk(process, times[~ever], lambda p, t: _converged(p, tuple(t.tolist()))[0])
    order = np.argsort(times)
    risks[order] = np.maximum.accumulate(risks[order])
    return np.where(risks < NEGLIGIBLE, 0, risks)


def rough_risk(process: Process, times: np.ndarray) -> np.ndarray:
    """Unchecked, and only good for a guess."""
    return _risk(process, times, lambda p, t: _solve(p, Resolution((p,), t.min(), t.max(), 0), t))


def log_ratio(base: Process, moved: Process, times: np.ndarray) -> np.ndarray:
    """ln of the risk for a slightly moved process over that for the base, on one mesh."""
    spared = replace(base, lethal=0.0)
    processes, settled = shared(spared, replace(moved, lethal=0.0)), settling_time(base)

    def early(process: Process, early_times: np.ndarray) -> np.ndarray:
        level = int(_converged(spared, tuple(early_times.tolist()))[1].max())
        grid = Resolution(processes, early_times.min(), early_times.max(), level)
        return _solve(process, grid, early_times)

    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.log(_risk(moved, times, early, settled) / _risk(base, times, early)))


def settling_time(process: Process) -> float:
    """A generous time by which a growing population has died early or forgotten its start."""
    if process.growth <= 0:
        return math.inf if process.variance or process.r else 0
    climb = process.capacity + 1 if math.isfinite(process.capacity) else 0
    setback = process.variance / process.growth + sum(a for _, a in process.jumps)
    return 100 * (climb + setback) / process.growth


def _may_last(process: Process) -> bool:
    escapes = math.isinf(process.capacity) and process.growth > 0
    return not process.lethal and (escapes if process.variance else process.r >= 0)


def _risk(
    process: Process, times: np.ndarray, early: Early, settled: float | None = None
) -> np.ndarray:
    if process.start <= TIE:
        return np.ones(len(times))
    spared, risks, later = replace(process, lethal=0.0), np.zeros(len(times)), times > 0
    if later.any() and (process.variance or process.r < 0):
        # Marching cannot resolve a hazard below rounding error, but by then it is constant.
        until, hazard = settled or settling_time(process), 0.0
        if times.max() > until:
            log_tau = population_extinction.log_mean_time(spared)
            until, hazard = (
                (until, math.exp(-log_tau)) if log_tau > math.log(1e4 * until) else (math.inf, 0)
            )
        marched = np.minimum(times, until)
        known = later & unbounded.has_formula(spared, marched)
        if known.any():
            risks[known] = unbounded.formula_risk(spared, marched[known])
        if (rest := later & ~known).any():
            risks[rest] = early(spared, marched[rest]).clip(0, 1)
        risks -= (1 - risks) * np.expm1(-hazard * (1 - risks) * (times - marched))
    return np.asarray(risks - (1 - risks) * np.expm1(-process.lethal * times))


@lru_cache(maxsize=1024)
def _converged(process: Process, times: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The risk at each time, and the level of refinement that it took."""
    wanted, level = np.array(times), 0
    risks, levels = np.full(len(times), np.nan), np.full(len(times), -1)
    tolerance = TOLERANCE_WITH_NOISE if process.sigma else TOLERANCE_WITHOUT
    while (left := levels < 0).any():
        grid = Resolution((process,), wanted[left].min(), wanted[left].max(), level)
        if grid.work > MAX_WORK:
            raise BeyondSolver(
                "model",
                f"the risk by time {grid.first:g} did not converge; try another horizon, "
                "round very weak noise to 0, or simulate",
            )
        new, old = _solve(process, grid, wanted[left]), risks[left]
        agree = np.abs(new - old) <= tolerance * np.clip(FULL_ACCURACY, new, 10 * new)
        agree |= np.maximum(np.abs(new), np.abs(old) / 100) < NEGLIGIBLE
        risks[left], levels[left] = new, np.where(agree, level, -1)
        level += 1
    return risks, levels


def _solve(process: Process, grid: Resolution, times: np.ndarray) -> np.ndarray:
    """The start may be one STEP off that of the grid, at no cost."""
    start = grid.processes[0].start
    history, risks = _history(replace(process, start=start), grid)
    return marching.interpolated(
        history, risks[:, 1 + round((process.start - start) / STEP)], times
    )


@lru_cache(maxsize=16)
def _mesh(grid: Resolution) -> Mesh:
    return make_mesh(grid.processes, grid.level, grid.first, grid.last)


@lru_cache(maxsize=64)
def _history(process: Process, grid: Resolution) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the risk at them from the start and from a step to either side."""
    mesh = _mesh(grid)
    readers = reader(process, mesh, process.start + STEP * np.arange(-1, 2))
    return marching.march(generator(process, mesh), readers, grid.first, grid.last, grid.steps)
