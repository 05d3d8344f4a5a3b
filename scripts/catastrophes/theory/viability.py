"""What an ecologist asks of a model: how great the risk is, and what would lower it.

Plain functions of any model, x0 and threshold, which are taken to be valid. Each raises
`BeyondSolver` rather than return a number that has not converged.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy  # loads scipy.optimize, which is slow, only on use

from ..checks import LARGEST, TIE, BeyondSolver, largest_K
from ..models import AnyModel, Model, as_population
from .elasticities import Parameter, of_mean_time, of_risk
from .general import median
from .general import risk as solver
from .general.convergence import NEGLIGIBLE_RISK
from .general.harvest import safe_amount, sustainable_amount
from .mean_time import log_tau, tau
from .processes import logistic_of, process_of
from .red_list import Category, categories

Times = Sequence[float] | np.ndarray

KINK_SHARE, KINK_GAP = 0.02, 1e-3
"""One-sided elasticities that differ by more than this share, and this amount, mark a kink."""

TIME_SEARCH_TOLERANCE, RISK_SEARCH_TOLERANCE = 1e-8, 1e-4
"""On the logarithm of a viable size. Each is finer than the accuracy of what is solved for."""

SAME_RISK = 3e-5
"""A risk within this share of its target is closer than the solver can tell, and ends a search."""

ANY_K = 1.001
"""A viable K within this factor of the threshold means that any K will do."""

MISSED = 0.01
"""A shortfall that is still this large at its root has a step there."""


def risk(model: AnyModel, x0: float, threshold: float, times: Times) -> np.ndarray:
    """The chance of having reached the threshold by each time. Below 1e-15 it is given as 0."""
    return solver.risk(process_of(model, x0, threshold), np.asarray(times, dtype=float))


def risk_with_gaps(model: Model, x0: float, threshold: float, times: Times) -> np.ndarray:
    """For tables, which have a status: one hard time is NaN, and does not cost the others."""
    try:
        return solver.risk(logistic_of(model, x0, threshold), np.asarray(times, float), gaps=True)
    except BeyondSolver:
        return np.full(len(times), math.nan)


def median_time(model: AnyModel, x0: float, threshold: float) -> float:
    """When the risk passes one half; inf if it never does."""
    mean = tau(model, x0, threshold)
    return median.median_time(process_of(model, x0, threshold), mean) if mean else 0.0


@dataclass(frozen=True)
class Viable:
    """The smallest K that meets a target: the threshold if any will do, inf if none will."""

    K: float
    status: str  # found, any_K, unreachable, or no_capacity: r ≤ 0, and the target is met
    limit: float  # the risk, or τ, with K infinite: the best that any K gives
    x0: float | None = None  # if unreachable, the smallest start that would do with K infinite


def viable_K_for_time(model: Model, x0: float, threshold: float, target: float) -> Viable:
    """For τ ≥ target."""

    def shortfall(candidate: Model, start: float) -> float:
        return math.log(target) - log_tau(candidate, start, threshold)

    limit = tau(_unbounded(model), x0, threshold)
    return _viable(model, x0, threshold, shortfall, limit, TIME_SEARCH_TOLERANCE)


def viable_K_for_risk(
    model: Model, x0: float, threshold: float, target: float, horizons: Times
) -> list[Viable]:
    """For a risk of at most `target` by each horizon."""

    @cache
    def risks(candidate: Model, start: float) -> np.ndarray:
        return risk(candidate, start, threshold, horizons)

    def search(index: int) -> Viable:
        def shortfall(candidate: Model, start: float) -> float:
            excess = math.log(max(risks(candidate, start)[index], NEGLIGIBLE_RISK) / target)
            return excess if abs(excess) > SAME_RISK else 0

        floor = float(risks(_unbounded(model), x0)[index])
        return _viable(model, x0, threshold, shortfall, floor, RISK_SEARCH_TOLERANCE)

    return [search(index) for index in range(len(horizons))]


def _unbounded(model: Model) -> Model:
    return replace(as_population(model), K=math.inf)


def _viable(
    model: Model,
    x0: float,
    threshold: float,
    shortfall: Callable[[Model, float], float],
    limit: float,
    tolerance: float,
) -> Viable:
    """`shortfall` is by how much a model and x0 miss the target, in logarithms; it falls with K."""
    unbounded, most = _unbounded(model), largest_K(threshold)
    if shortfall(unbounded, x0) > 0:
        start = _smallest(lambda x: shortfall(unbounded, x), x0, LARGEST, tolerance)
        return Viable(math.inf, "unreachable", limit, start)
    if model.r <= 0:
        return Viable(math.inf, "no_capacity", limit)
    K = _smallest(lambda K: shortfall(replace(model, K=K), x0), threshold, most, tolerance)
    if math.isinf(K):  # met only beyond the largest K
        return Viable(K, "unreachable", limit)
    return Viable(K, search_status(K, threshold), limit)


def search_status(K: float, threshold: float) -> str:
    """Of a search for a viable K, by solver or by simulation."""
    if math.isinf(K):
        return "unreachable"
    return "any_K" if ANY_K * threshold > K else "found"


def _smallest(
    shortfall: Callable[[float], float], least: float, most: float, tolerance: float
) -> float:
    """The size at which a falling shortfall reaches 0; inf if not by `most`."""

    def at(height: float) -> float:
        """At e^height times the least size. It is kept finite, as the root finder needs."""
        return max(min(shortfall(min(least * math.exp(height), most)), 1e6), -1e6)

    # The bracket starts just above the least size, and doubles until the target is met.
    low, high, top = 1e-6, 0.5, math.log(most / least)
    while at(high := min(high, top)) > 0:
        if high == top:
            return math.inf
        low, high = high, 2 * high
    if at(low) <= 0:
        return least
    height = scipy.optimize.brentq(at, low, high, xtol=tolerance)
    if at(height) > MISSED:  # take the safe side of the step
        height += tolerance
    return least * math.exp(height)


@dataclass(frozen=True)
class Harvest:
    """The largest harvest that meets a target: below 0 if it takes releases, −inf if none do."""

    harvest: float
    status: str  # harvest, release, unreachable, or already_extinct
    unharvested: float  # the risk with neither
    sustainable: float  # a larger harvest only postpones the end


def maximum_harvest(
    model: Model, x0: float, threshold: float, target: float, horizon: float
) -> Harvest:
    """For a risk of at most `target` by the horizon. The model's own harvest is ignored."""
    process = replace(logistic_of(model, x0, threshold), harvest=0.0)
    unharvested = float(solver.risk(process, np.array([horizon]))[0])
    if process.start <= TIE:
        harvest, status = -math.inf, "already_extinct"
    elif -math.expm1(-process.lethal * horizon) >= target:  # no release outlives these
        harvest, status = -math.inf, "unreachable"
    elif unharvested <= target:
        harvest, status = threshold * safe_amount(process, 1, target, horizon), "harvest"
    else:
        harvest, status = -threshold * safe_amount(process, -1, target, horizon), "release"
    return Harvest(harvest, status, unharvested, sustainable_harvest(model, x0, threshold))


def sustainable_harvest(model: Model, x0: float, threshold: float) -> float:
    """The harvest above which the population declines on average, all the way to the threshold.

    It is an upper limit, and not itself safe. Below 0, the population declines with no harvest.
    """
    return threshold * sustainable_amount(logistic_of(model, x0, threshold))


def elasticities(model: Model, x0: float, threshold: float) -> dict[Parameter, tuple[float, float]]:
    """d ln τ / d ln |p| for each parameter, from below and above. Empty if τ is 0 or infinite."""
    if math.isinf(log_tau(model, x0, threshold)):
        return {}
    return of_mean_time(model, x0, threshold)


def risk_elasticities(
    model: Model, x0: float, threshold: float, horizons: Times
) -> list[dict[Parameter, tuple[float, float]]]:
    """The same of the risk by each horizon. Empty if the risk is 0, or x0 is already extinct."""
    times = np.asarray(horizons, dtype=float)
    (defined,) = np.nonzero(risk(model, x0, threshold, times))
    result: list[dict[Parameter, tuple[float, float]]] = [{} for _ in times]
    if len(defined) and logistic_of(model, x0, threshold).start > TIE:
        for name, sides in of_risk(model, x0, threshold, times[defined]).items():
            for index, below, above in zip(defined, *sides, strict=True):
                result[index][name] = (float(below) + 0.0, float(above) + 0.0)
    return result


def is_kink(below: float, above: float) -> bool:
    return not math.isclose(below, above, rel_tol=KINK_SHARE, abs_tol=KINK_GAP)


def risk_without(
    model: Model, x0: float, threshold: float, horizons: Times
) -> dict[Parameter, np.ndarray]:
    """The risk with one threat removed: ("kind", index), "noise", "demographic noise", "harvest".

    All else is held, r too: it is the growth rate of the mean between catastrophes, so removing
    the noise raises the long-run growth rate by σ²/2. The gains of two removals do not add up.
    """
    whole = as_population(model)
    kinds = list(whole.catastrophes)
    spared: dict[Parameter, Model] = {
        ("kind", index): replace(whole, catastrophes=kinds[:index] + kinds[index + 1 :])
        for index, (lam, _) in enumerate(kinds)
        if lam
    }
    if whole.sigma:
        spared["noise"] = replace(whole, sigma=0.0)
    if whole.demographic:
        spared["demographic noise"] = replace(whole, demographic=0.0)
    if whole.harvest > 0:
        spared["harvest"] = replace(whole, harvest=0.0)
    return {threat: risk(rest, x0, threshold, horizons) for threat, rest in spared.items()}


def criterion_E(
    model: Model, x0: float, threshold: float, generation_time: float
) -> dict[Category, float]:
    """The risk within each Red List category's horizon, gravest first. Time is in years."""
    listed = categories(generation_time)
    risks = risk(model, x0, threshold, [category.horizon for category in listed])
    return dict(zip(listed, risks.tolist(), strict=True))
