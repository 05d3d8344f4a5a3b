"""The mean extinction time of the general model: L·τ = −1, on elements.

One linear solve would lose as many digits as τ has. So paths are also stopped, at some rate, in
the element where the population spends its time. Then τ = time + (1 − risk)·τ(there), where `time`
is the mean time until stopped or dead and `risk` the chance of dying first, and both keep their
digits.
"""

import math
from functools import lru_cache

import numpy as np
import scipy  # loads scipy.sparse only on use

from ...checks import BeyondSolver
from . import quadrature
from .elements import factorised, generator, reader
from .mesh import DEPTH, Mesh, make_mesh, shared
from .process import Process

TOLERANCE = 2e-5
MAX_SIZE = 60_000


def log_mean_time(process: Process) -> float:
    """ln τ."""
    known = _formula(process)
    return _converged(process)[0] if known is None else known


def log_ratio(base: Process, moved: Process) -> float:
    """ln of τ for a slightly moved process over τ for the base, on one mesh."""
    if _formula(base) is not None or _formula(moved) is not None:
        return log_mean_time(moved) - log_mean_time(base)
    processes, level = shared(base, moved), _converged(base)[1]
    return _solve(moved, processes, level) - _solve(base, processes, level)


def _formula(process: Process) -> float | None:
    """ln τ, where it needs no elements."""
    if not process.jumps and not process.noisy:  # only a lethal catastrophe can cut the wait short
        wait, lethal = process.deadline, process.lethal
        return math.log(-math.expm1(-lethal * wait) / lethal if lethal else wait)
    if process.lethal:
        return None
    if math.isinf(process.capacity):
        if process.harvest > 0 and not process.r and not process.variance:
            # On average X falls by the harvest, whatever the demographic noise.
            return math.log(math.expm1(process.start) / process.harvest)
        if process.growth >= 0 and (process.noisy or process.flow(process.start) > 0):
            return math.inf
        if not process.jumps and not process.individual:
            return math.log(process.start / -process.growth)
    if process.individual and not process.jumps:
        return quadrature.log_mean_time(process)
    return None


@lru_cache(maxsize=1024)
def _converged(process: Process) -> tuple[float, int]:
    """ln τ on finer and finer meshes until two agree, and the level that it took."""
    previous, level = math.nan, 1
    while _mesh((process,), level).size <= MAX_SIZE:
        result = _solve(process, (process,), level)
        if abs(result - previous) < TOLERANCE:
            return result, level
        previous, level = result, level + 1
    raise BeyondSolver(
        "model",
        "the mean extinction time did not converge; round very weak noise to 0, or give very "
        "small, frequent catastrophes as noise",
    )


@lru_cache(maxsize=16)
def _mesh(processes: tuple[Process, ...], level: int) -> Mesh:
    lethal = processes[0].lethal
    last, depth = (DEPTH / lethal, 2 * DEPTH) if lethal else (1e100, math.inf)
    return make_mesh(processes, level, last / DEPTH, last, depth)


@lru_cache(maxsize=64)
def _solve(process: Process, processes: tuple[Process, ...], level: int) -> float:
    """ln τ on the mesh made for `processes`; NaN if that is far too coarse."""
    mesh = _mesh(processes, level)
    full, size = generator(process, mesh).sparse(), mesh.size
    one = (np.arange(size) % mesh.points == 0).astype(float)
    falling = full[1:, [0]].toarray()[:, 0]
    system = process.lethal * scipy.sparse.identity(size, format="csc") - full[1:, 1:]
    read = reader(process, mesh, np.array([process.start]))[0, 1:]
    if math.isinf(process.capacity) and process.growth > 0 and process.lethal:
        # Those that leave the mesh still die at the lethal rate κ: τ = (1 − E[e^(−κT)])/κ.
        return _log((1 - read @ factorised(system).solve(falling)) / process.lethal)
    home = _home(process, mesh)
    if home is None:
        return _log(read @ factorised(system).solve(one))

    rate = process.average.pace + process.jump_rate if process.individual else process.r
    stop = scipy.sparse.coo_array(([rate], ([home], [home])), shape=system.shape)
    system = (system + stop).tocoo()
    unscaled = factorised(system)
    time = unscaled.solve(one)
    # Risks are in units of their rough size, so that none underflows.
    width = np.diff(mesh.edges)
    fall = process.steepness(mesh.edges[1:] - width / 2) * width * (not process.lethal)
    log_unit = -np.repeat(np.cumsum(fall) - fall, mesh.points)
    system.data = system.data * np.exp(log_unit[system.col] - log_unit[system.row])
    dying = falling + process.lethal * one
    risk = factorised(system).solve(dying * np.exp(np.minimum(-log_unit, 700)))
    log_from_home = _log(time[home]) - _log(risk[home]) - log_unit[home]
    survival = read @ (one - risk * np.exp(log_unit))
    if survival < 1e-6:  # as from below a tipping point: the difference has lost its digits
        survival = read @ unscaled.solve(stop @ one)
    return float(log_from_home + _log(survival + read @ time * math.exp(-log_from_home)))


def _home(process: Process, mesh: Mesh) -> int | None:
    """The unknown that is the mean over the element where growth balances the losses."""
    height, top = process.average.rest, mesh.edges[-1]
    if not 0 < height < top or process.flow(top) > 0:
        return None
    return (int(np.searchsorted(mesh.edges, height)) - 1) * mesh.points


def _log(value: float) -> float:
    return math.log(value) if value > 0 else math.nan
