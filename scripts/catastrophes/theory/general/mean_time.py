"""The mean extinction time of the general model: L·τ = −1, on elements.

One linear solve would lose as many digits as τ has. So paths are also stopped, at some rate, in
the element where the population spends its time. Then τ = time + (1 − risk)·τ(there), where `time`
is the mean time until stopped or dead and `risk` the chance of dying first, and both keep their
digits.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy  # loads scipy.sparse only on use

from ...checks import BeyondSolver
from . import quadrature
from .elements import factorised, generator, reader
from .mesh import FOR_EVER, NEGLIGIBLE_NATS, Mesh, make_mesh, sharing_a_mesh
from .process import Process

TOLERANCE = 2e-5
"""How closely two levels must agree on ln τ: a fifth of the accuracy that is promised."""

MAX_UNKNOWNS = 60_000
"""Beyond this a solve takes seconds, and the solver refuses."""

SMALL_SURVIVAL = 1e-6
"""Below this, one minus the risk has too few digits left, and survival is solved for itself."""


@dataclass(frozen=True)
class Equation:
    """−L·u = source, for the coefficients of a function u that is 0 at the threshold."""

    matrix: "scipy.sparse.csc_array"
    one: np.ndarray  # the constant 1, which is the source for τ
    falling: np.ndarray  # the rate of passing the threshold, which is the source for a risk
    at_start: np.ndarray  # a row that reads a function's value at the start

    def solved_at_start(self, source: np.ndarray) -> float:
        return float(self.at_start @ factorised(self.matrix).solve(source))


def log_mean_time(process: Process) -> float:
    """ln τ."""
    known = _formula(process)
    return _converged(process)[0] if known is None else known


def log_ratio(base: Process, moved: Process) -> float:
    """ln of τ for a slightly moved process over τ for the base, on one mesh."""
    if _formula(base) is not None or _formula(moved) is not None:
        return log_mean_time(moved) - log_mean_time(base)
    processes, level = sharing_a_mesh(base, moved), _converged(base)[1]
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
        if not process.jumps and not process.has_individual_terms:
            return math.log(process.start / -process.growth)
    if process.has_individual_terms and not process.jumps:
        return quadrature.log_mean_time(process)
    return None


@lru_cache(maxsize=1024)
def _converged(process: Process) -> tuple[float, int]:
    """ln τ on finer and finer meshes until two agree, and the level that it took."""
    previous, level = math.nan, 1
    while _mesh((process,), level).size <= MAX_UNKNOWNS:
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
    if lethal := processes[0].lethal:  # nothing outlives these, so far heights do not matter
        last = NEGLIGIBLE_NATS / lethal
        return make_mesh(processes, level, last / NEGLIGIBLE_NATS, last, 2 * NEGLIGIBLE_NATS)
    return make_mesh(processes, level, FOR_EVER / NEGLIGIBLE_NATS, FOR_EVER, math.inf)


@lru_cache(maxsize=64)
def _solve(process: Process, processes: tuple[Process, ...], level: int) -> float:
    """ln τ on the mesh made for `processes`; NaN if that is far too coarse."""
    mesh = _mesh(processes, level)
    full = generator(process, mesh).sparse()
    equation = Equation(
        matrix=process.lethal * scipy.sparse.identity(mesh.size, format="csc") - full[1:, 1:],
        one=(np.arange(mesh.size) % mesh.points == 0).astype(float),
        falling=full[1:, [0]].toarray()[:, 0],
        at_start=reader(process, mesh, np.array([process.start]))[0, 1:],
    )
    if math.isinf(process.capacity) and process.growth > 0 and process.lethal:
        # Those that leave the mesh still die at the lethal rate κ: τ = (1 − E[e^(−κT)])/κ.
        return _log((1 - equation.solved_at_start(equation.falling)) / process.lethal)
    home = _home(process, mesh)
    if home is None:  # the population lingers nowhere, so τ is not large
        return _log(equation.solved_at_start(equation.one))
    return _by_renewal(process, mesh, equation, home)


def _by_renewal(process: Process, mesh: Mesh, equation: Equation, home: int) -> float:
    """ln τ, by stopping paths at `home`, as the module's opening explains."""
    one, at_start = equation.one, equation.at_start
    rate = process.r
    if process.has_individual_terms:
        rate = process.mean_equilibria.rate + process.jump_rate
    stop = scipy.sparse.coo_array(([rate], ([home], [home])), shape=equation.matrix.shape)
    system = (equation.matrix + stop).tocoo()
    unscaled = factorised(system)
    time = unscaled.solve(one)

    # Risks are in units of their rough size, so that none underflows.
    width = np.diff(mesh.edges)
    fall = process.steepness(mesh.edges[1:] - width / 2) * width * (not process.lethal)
    log_unit = -np.repeat(np.cumsum(fall) - fall, mesh.points)
    system.data = system.data * np.exp(log_unit[system.col] - log_unit[system.row])
    dying = equation.falling + process.lethal * one
    risk = factorised(system).solve(dying * np.exp(np.minimum(-log_unit, 700)))  # no overflow

    log_from_home = _log(time[home]) - _log(risk[home]) - log_unit[home]
    survival = at_start @ (one - risk * np.exp(log_unit))
    if survival < SMALL_SURVIVAL:  # as from below a tipping point
        survival = at_start @ unscaled.solve(stop @ one)
    return float(log_from_home + _log(survival + at_start @ time * math.exp(-log_from_home)))


def _home(process: Process, mesh: Mesh) -> int | None:
    """The unknown that is the mean over the element where growth balances the losses."""
    height, top = process.mean_equilibria.stable, mesh.edges[-1]
    if not 0 < height < top or process.flow(top) > 0:
        return None
    return (int(np.searchsorted(mesh.edges, height)) - 1) * mesh.points


def _log(value: float) -> float:
    return math.log(value) if value > 0 else math.nan
