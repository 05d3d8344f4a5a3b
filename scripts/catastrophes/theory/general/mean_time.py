"""The mean extinction time, L·τ = −1, and averages over the time alive, which have φ for the 1.

Each is taken from a formula, a quadrature or ever finer elements: the first that applies.
"""

import math
from functools import lru_cache

import numpy as np

from ...checks import BeyondSolver
from . import quadrature, renewal
from .any_growth import AnyGrowth
from .elements import projected
from .lifetime import TOLERANCE, UNSOLVED, Lifetime
from .logistic import Logistic
from .logistic_mesh import sharing_a_mesh
from .mesh import FOR_EVER, NEGLIGIBLE_NATS, Mesh
from .process import Process
from .tails import top_of

MAX_UNKNOWNS = 60_000
"""Beyond this a solve takes seconds, and the solver refuses."""


def log_mean_time(process: Process) -> float:
    """ln τ."""
    if isinstance(process, AnyGrowth):
        return lifetime(process).log_tau
    known = _formula(process) if isinstance(process, Logistic) else None
    return _converged(process)[0].log_tau if known is None else known


def lifetime(process: AnyGrowth) -> Lifetime:
    """ln τ, and the average of the source. That is NaN if τ is infinite and X does not settle."""
    top = top_of(process, math.inf)
    if math.isinf(top):
        return Lifetime(math.inf, math.nan)
    if process.jumps or process.lethal:
        return _converged(process)[0]
    if process.noisy or process.destination == 0:
        return quadrature.lifetime(process, top)
    return Lifetime(math.inf, process.source_at_rest(process.destination) if process.source else 0)


def chance_of_dying(process: AnyGrowth) -> float:
    """At any time. It is below 1 only if the population can grow away, or is left in peace."""
    top = top_of(process, math.inf)
    if not (process.noisy or process.jumps or process.lethal):
        return float(process.destination == 0)
    if top < math.inf or process.mean_drift(process.per_head.end) <= 0:
        return 1
    previous, level = math.nan, 1
    while (mesh := _mesh((process,), level)).size <= MAX_UNKNOWNS:
        equation = renewal.equation_of(process, mesh)
        chance = equation.solved_at_start(equation.falling)
        if abs(chance - previous) <= TOLERANCE * chance:
            return min(chance, 1)
        previous, level = chance, level + 1
    raise BeyondSolver("horizon", "the chance of ever dying out did not converge; give a time")


def log_ratio(base: Logistic, moved: Logistic) -> float:
    """ln of τ for a slightly moved process over τ for the base, on one mesh."""
    if _formula(base) is not None or _formula(moved) is not None:
        return log_mean_time(moved) - log_mean_time(base)
    processes, level = sharing_a_mesh(base, moved), _converged(base)[1]
    return _solve(moved, processes, level).log_tau - _solve(base, processes, level).log_tau


def _formula(process: Logistic) -> float | None:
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
        return quadrature.logistic_log_tau(process)
    return None


@lru_cache(maxsize=1024)
def _converged(process: Process) -> tuple[Lifetime, int]:
    """On finer and finer meshes until two agree, and the level that it took."""
    previous, level = UNSOLVED, 1
    while _mesh((process,), level).size <= MAX_UNKNOWNS:
        result = _solve(process, (process,), level)
        if result.agrees_with(previous):
            return result, level
        previous, level = result, level + 1
    raise BeyondSolver(
        "model",
        "the mean extinction time did not converge; round very weak noise to 0, or give very "
        "small, frequent catastrophes as noise",
    )


@lru_cache(maxsize=16)
def _mesh(processes: tuple[Process, ...], level: int) -> Mesh:
    process, *others = processes
    if process.lethal:  # nothing outlives these, so far heights do not matter
        last = NEGLIGIBLE_NATS / process.lethal
        return process.mesh(level, last / NEGLIGIBLE_NATS, last, 2 * NEGLIGIBLE_NATS, *others)
    return process.mesh(level, FOR_EVER / NEGLIGIBLE_NATS, FOR_EVER, math.inf, *others)


@lru_cache(maxsize=64)
def _solve(process: Process, processes: tuple[Process, ...], level: int) -> Lifetime:
    """On the mesh made for `processes`; NaN if that is far too coarse."""
    mesh = _mesh(processes, level)
    if isinstance(process, AnyGrowth) and process.source:
        source = process.source_at
        sources = projected(source, mesh), projected(lambda y: np.abs(source(y)), mesh)
        return renewal.lifetime(process, mesh, *sources)
    unbounded = (
        isinstance(process, Logistic) and math.isinf(process.capacity) and process.growth > 0
    )
    if unbounded and process.lethal:
        # Those that leave the mesh still die at the lethal rate κ: τ = (1 − E[e^(−κT)])/κ.
        equation = renewal.equation_of(process, mesh)
        tau = (1 - equation.solved_at_start(equation.falling)) / process.lethal
        return Lifetime(math.log(tau)) if tau > 0 else UNSOLVED
    return renewal.lifetime(process, mesh)
