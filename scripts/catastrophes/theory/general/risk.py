"""The risk of extinction by any time: ∂R/∂t = L·R, with R = 1 at or below the threshold.

Solving for the risk, not for survival, keeps the digits of small risks. Lethal catastrophes and
the very long run are put in by formula; the rest is left to `infinite_K` or to `convergence`.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...checks import TIE
from . import infinite_K, mean_time
from .convergence import NEGLIGIBLE_RISK, Resolution, converged, refined, solve
from .mesh import near_kink, sharing_a_mesh
from .process import Process

LONG_LIVED = 1e4
"""A τ of this many settling times is all but entirely a wait under a constant hazard."""

SETTLING_MARGIN = 100
"""A settling time is this many times what a climb and a setback take, so that nothing is left."""

LONG_RUN = 100
"""Only a horizon of this many settling times is worth solving for τ, to save the marching."""

Solver = Callable[[Process, np.ndarray], np.ndarray]
"""A way to find the risk on elements."""


def risk(process: Process, times: np.ndarray, gaps: bool = False) -> np.ndarray:
    """By each of these times, from 0 to inf. With `gaps`, what does not converge is NaN."""
    method = refined if gaps else converged
    ever, risks = np.isinf(times), np.ones(len(times))
    if ever.any() and _only_released(process):  # a squared Bessel process
        power = min(2 * process.harvest / process.demographic + 1, 0)
        risks[ever] = math.exp(power * process.start)
    elif ever.any() and _may_last(process):
        times, ever = np.where(ever, settling_time(process), times), np.zeros_like(ever)
    risks[~ever] = _risk(process, times[~ever], lambda p, t: method(p, tuple(t.tolist()))[0])
    order = np.argsort(times)  # times solved at different levels must still give a rising curve
    order = order[~np.isnan(risks[order])]
    risks[order] = np.maximum.accumulate(risks[order])
    return np.where(risks < NEGLIGIBLE_RISK, 0, risks)


def rough_risk(process: Process, times: np.ndarray, level: int = 0) -> np.ndarray:
    """Unchecked, at one level of refinement. The first is only good for a guess."""

    def on_elements(spared: Process, marched: np.ndarray) -> np.ndarray:
        resolution = Resolution((spared,), marched.min(), marched.max(), level)
        return solve(spared, resolution, marched)

    return _risk(process, times, on_elements)


def log_ratio(base: Process, moved: Process, times: np.ndarray) -> np.ndarray:
    """ln of the risk for a slightly moved process over that for the base, with a shared error."""
    spared, settled = replace(base, lethal=0.0), settling_time(base)
    # The kinks of a single kind move in proportion, so the base's mesh can stretch to follow.
    stretches = len(base.jumps) == 1 and not near_kink(base, base.flow_equilibria.stable)
    stretches &= base.flow_equilibria.tipping <= 0
    processes = (spared,) if stretches else sharing_a_mesh(spared, replace(moved, lethal=0.0))

    def on_elements(process: Process, marched: np.ndarray) -> np.ndarray:
        level = int(converged(spared, tuple(marched.tolist()))[1].max())
        stretch = process.jumps[0][1] / base.jumps[0][1] if stretches else 1
        resolution = Resolution(processes, marched.min(), marched.max(), level, stretch)
        return solve(process, resolution, marched)

    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = _risk(moved, times, on_elements, settled) / _risk(base, times, on_elements)
        return np.asarray(np.log(ratio))


def settling_time(process: Process) -> float:
    """A generous time by which a lasting population has died early or forgotten its start."""
    if process.has_individual_terms:
        if not process.variance and not process.demographic:
            return 0 if math.isinf(process.deadline) else math.inf
        tipping, stable, rate = process.mean_equilibria
        if stable <= 0 or not rate:
            return math.inf
        climb = 1 + (max(stable, process.start) if math.isfinite(stable) else max(tipping, 0))
    elif process.growth <= 0:
        return math.inf if process.variance or process.r else 0
    else:
        rate, climb = process.growth, process.capacity + 1 if process.capacity < math.inf else 0
    setback = process.variance / rate + sum(a for _, a in process.jumps)
    return SETTLING_MARGIN * (climb + setback) / rate


def _only_released(process: Process) -> bool:
    """Whether demographic noise and releases are all that move it."""
    others = process.r or process.variance or process.lethal
    return process.harvest < 0 < process.demographic and not others and process.start > TIE


def _may_last(process: Process) -> bool:
    """Whether the chance of ever dying out is below 1."""
    escapes = math.isinf(process.capacity) and process.growth > 0
    by_chance = process.variance or process.demographic
    return not process.lethal and (escapes if by_chance else math.isinf(process.deadline))


def _risk(
    process: Process, times: np.ndarray, on_elements: Solver, settled: float | None = None
) -> np.ndarray:
    """By formula or on elements until the hazard is constant; then that, and the lethal rate."""
    if process.start <= TIE:
        return np.ones(len(times))
    spared, risks, later = replace(process, lethal=0.0), np.zeros(len(times)), times > 0
    if later.any() and (process.variance or process.r < 0 or process.has_individual_terms):
        until, hazard = _constant_hazard(spared, settled or settling_time(process), times.max())
        marched = np.minimum(times, until)
        known = later & infinite_K.has_formula(spared, marched)
        if known.any():
            risks[known] = infinite_K.formula_risk(spared, marched[known])
        if (rest := later & ~known).any():
            risks[rest] = on_elements(spared, marched[rest]).clip(0, 1)
        risks -= (1 - risks) * np.expm1(-hazard * (1 - risks) * (times - marched))
    return np.asarray(risks - (1 - risks) * np.expm1(-process.lethal * times))


def _constant_hazard(process: Process, settled: float, last: float) -> tuple[float, float]:
    """When to stop marching, and 1/τ. In the very long run, rounding would swamp a small hazard."""
    if last > LONG_RUN * settled > 0:
        log_tau = mean_time.log_mean_time(process)
        if log_tau > math.log(LONG_LIVED * settled):
            return settled, math.exp(-log_tau)
    return math.inf, 0
