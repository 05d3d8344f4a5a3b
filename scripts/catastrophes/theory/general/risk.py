"""The risk of extinction by any time: ∂R/∂t = L·R, with R = 1 at or below the threshold.

Solving for the risk, not for survival, keeps the digits of small risks. Lethal catastrophes and
the very long run are put in by formula; the rest is left to `infinite_K` or to `convergence`.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from ...checks import TIE
from . import infinite_K, mean_time
from .any_growth import AnyGrowth
from .convergence import NEGLIGIBLE_RISK, Resolution, converged, refined, solve
from .logistic import Logistic
from .logistic_mesh import near_kink, sharing_a_mesh
from .process import Process
from .tails import top_of

LONG_LIVED = 1e4
"""A τ of this many settling times is all but entirely a wait under a constant hazard."""

LONG_RUN = 100
"""Only a horizon of this many settling times is worth solving for τ, to save the marching."""

Solver = Callable[[Process, np.ndarray], np.ndarray]
"""A way to find the risk on elements."""


def risk(process: Process, times: np.ndarray, gaps: bool = False) -> np.ndarray:
    """By each of these times, from 0 to inf. With `gaps`, what does not converge is NaN."""
    method = refined if gaps else converged
    ever, risks = np.isinf(times), np.ones(len(times))
    if ever.any() and (chance := _ever(process)) is not None:
        risks[ever] = chance
    elif ever.any():
        times, ever = np.where(ever, process.settling_time, times), np.zeros_like(ever)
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


def log_ratio(base: Logistic, moved: Logistic, times: np.ndarray) -> np.ndarray:
    """ln of the risk for a slightly moved process over that for the base, with a shared error."""
    spared, settled = replace(base, lethal=0.0), base.settling_time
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


def _ever(process: Process) -> float | None:
    """The chance of ever dying out; None if it is the risk by the settling time."""
    if process.start <= TIE:
        return 1
    if not isinstance(process, Logistic):
        return mean_time.chance_of_dying(cast(AnyGrowth, process))
    if _only_released(process):  # a squared Bessel process
        return math.exp(min(2 * process.harvest / process.demographic + 1, 0) * process.start)
    return None if _may_last(process) else 1


def _only_released(process: Logistic) -> bool:
    """Whether demographic noise and releases are all that move it."""
    others = process.r or process.variance or process.lethal
    return process.harvest < 0 < process.demographic and not others


def _may_last(process: Logistic) -> bool:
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
    if isinstance(process, AnyGrowth) and times.any():
        top_of(process, times.max())  # it refuses what blows up or has no value, on any route
    spared, risks, later = replace(process, lethal=0.0), np.zeros(len(times)), times > 0
    if not process.noisy and not process.jumps:  # all die at once, if they ever do
        risks[later] = times[later] * (1 + TIE) >= process.deadline
    elif later.any():
        until, hazard = _constant_hazard(spared, settled or process.settling_time, times.max())
        marched = np.minimum(times, until)
        known = later & (marched * (1 + TIE) >= process.deadline)
        risks[known] = 1
        if isinstance(spared, Logistic):
            if (by_formula := later & infinite_K.has_formula(spared, marched)).any():
                risks[by_formula] = infinite_K.formula_risk(spared, marched[by_formula])
            known |= by_formula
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
