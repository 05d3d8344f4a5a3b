"""Expand a study into scenarios."""

import math
from itertools import product

from ..checks import InputError, check_threshold
from ..config.study import Study
from ..models import LRC, is_random
from ..theory.mean_time import log_tau
from .scenario import Scenario

MAX_CELLS = 20_000
"""Planning solves each cell for its τ, to know its cost, and more would keep it busy too long."""

MAX_SOLVER_PERIODS = 200_000
"""The LRC solver's work is the number of catastrophes that lead from K to the threshold."""


def _models(study: Study) -> list[tuple[str, float | None]]:
    """The name and the α of each model that is run at every point of the grids."""
    if study.catastrophes or (study.f and study.sigma):
        return [("population", None)]
    if study.compare == "diffusion_limit":
        return [*(("lrc", alpha) for alpha in study.alpha or [1.0]), ("les", math.inf)]
    if study.compare == "equal_mean":
        return [("lrc", None), ("les", None)]
    return [("lrc" if study.lam else "les", None)]


def scenarios(study: Study) -> list[Scenario]:
    """Every combination of the grids, for each model in turn."""
    grids, models = study.grids, _models(study)
    if (count := len(models) * math.prod(map(len, grids.values()))) > MAX_CELLS:
        largest = max(grids, key=lambda name: len(grids[name]))
        raise InputError(largest, f"the grids make {count:,} cells; the limit is {MAX_CELLS:,}")
    points = [dict(zip(grids, values, strict=True)) for values in product(*grids.values())]
    result = [
        Scenario(model, study.compare, r=0, K=0, x0=0, threshold=0, alpha=alpha).at(point)
        for model, alpha in models
        for point in points
        if model != "lrc" or point.get("sigma") != 0  # without noise the two are one model
    ]
    for scenario in result:
        check_threshold(scenario.simulated().K, scenario.x0, scenario.threshold)
    return result


def solver_periods(scenario: Scenario) -> float:
    """The LRC solver's work for this scenario; 0 for any other model."""
    model = scenario.mapped() if scenario.model == LRC.name else None
    if not isinstance(model, LRC) or model.lam == 0:
        return 0
    return math.log(max(model.K, scenario.x0) / scenario.threshold) / -math.log(model.f)


def check_workload(points: list[Scenario]) -> None:
    """Refuse at once what would keep the planner busy for minutes."""
    if len(points) > MAX_CELLS:
        raise InputError("studies", f"{len(points):,} cells in all; the limit is {MAX_CELLS:,}")
    if (periods := sum(map(solver_periods, points))) > MAX_SOLVER_PERIODS:
        raise InputError(
            "studies",
            f"the sum of ln(K/threshold)/ln(1/f) over all cells is {periods:,.0f}, above the "
            f"solver's limit of {MAX_SOLVER_PERIODS:,}; use fewer cells or an f further from 1",
        )


def settled_status(scenario: Scenario) -> str | None:
    """Why a scenario's trials are not run until extinction, if it is not for their cost."""
    logarithm = log_tau(*scenario.start)
    if logarithm == math.inf and is_random(scenario.simulated()):
        return "infinite_mean"
    return {math.inf: "never_extinct", -math.inf: "already_extinct"}.get(logarithm)
