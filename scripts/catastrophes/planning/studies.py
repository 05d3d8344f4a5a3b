"""Expand a study into scenarios, and plan what is simulated for each."""

import math
import warnings
from dataclasses import asdict, replace
from itertools import product
from typing import Any

from ..checks import InputError, check_threshold, largest_K
from ..dag.cells import seconds_per_trial
from ..mappings import Scenario
from ..models import LRC
from ..theory.extinction import log_tau
from .schema import Study
from .simulations import Simulations

MAX_CELLS = 20_000
MAX_SOLVER_PERIODS = 200_000
"""The LRC solver's work is the number of catastrophes that lead from K to the threshold."""

Row = dict[str, Any]
GRIDS = ("r", "lam", "f", "sigma", "x0", "threshold", "K")


def scenarios(study: Study) -> list[Scenario]:
    grids = {name: getattr(study, name) for name in GRIDS if getattr(study, name)}
    ends: list[tuple[str, float | None]] = [("lrc" if study.lam else "les", None)]
    if study.compare == "diffusion_limit":
        ends = [*(("lrc", alpha) for alpha in study.alpha or [1.0]), ("les", math.inf)]
    elif study.compare == "equal_mean":
        ends.append(("les", None))
    if (count := len(ends) * math.prod(map(len, grids.values()))) > MAX_CELLS:
        largest = max(grids, key=lambda name: len(grids[name]))
        raise InputError(largest, f"the grids make {count:,} cells; the limit is {MAX_CELLS:,}")
    points = [dict(zip(grids, values, strict=True)) for values in product(*grids.values())]
    result = [
        Scenario(model, study.compare, alpha=alpha, **point)
        for model, alpha in ends
        for point in points
        if model == "les" or point.get("sigma") != 0  # without noise the two are one model
    ]
    for scenario in result:
        check_threshold(scenario.simulated().K, scenario.x0, scenario.threshold)
    return result


def solver_periods(scenario: Scenario) -> float:
    model = scenario.model == LRC.name and scenario.simulated()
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
    """Why a scenario needs no simulation, if it does not."""
    logarithm = log_tau(scenario.simulated(), scenario.x0, scenario.threshold)
    return {math.inf: "never_extinct", -math.inf: "already_extinct"}.get(logarithm)


def extinction_row(runs: Simulations, scenario: Scenario, trials: int, **options: Any) -> Row:
    """Trials until extinction, unless their outcome is known or their cost over budget."""
    model = scenario.simulated()
    scheme = options.get("scheme", runs.config.scheme)
    row = {"scenario": asdict(scenario), "scheme": scheme, "shards": []}
    if status := settled_status(scenario):
        return row | {"status": status}
    cell = runs.cell("extinction", model, scenario.x0, threshold=scenario.threshold, **options)
    if trials * seconds_per_trial(cell) > runs.config.cell_budget:
        return row | {"status": "over_budget"}
    return row | {"status": "simulated", "shards": runs.request(cell, trials)}


def warn_over_budget(runs: Simulations, name: str, rows: list[Row]) -> None:
    if over := sum(row["status"] == "over_budget" for row in rows):
        warnings.warn(
            f"study {name}: {over} of {len(rows)} cells would each take more than the budget of "
            f"{runs.config.cell_budget:g} CPU seconds. They get their exact τ and the status "
            "over_budget, with no simulated τ.",
            stacklevel=1,
        )


def extinction_rows(runs: Simulations, name: str, study: Study) -> list[Row]:
    trials = runs.trials(study.trials)
    rows = [
        {"study": name}
        | extinction_row(runs, point, trials, **runs.stepping(point, study.jump_growth))
        for point in scenarios(study)
    ]
    warn_over_budget(runs, name, rows)
    if study.x0[0] < study.threshold[-1]:
        warnings.warn(
            f"study {name}: x0 = {study.x0[0]:g} is below the threshold of "
            f"{study.threshold[-1]:g}, so τ is 0 there.",
            stacklevel=1,
        )
    return rows


def risk_rows(runs: Simulations, name: str, study: Study) -> list[Row]:
    """Trials that stop at the last horizon: cheap however large τ is."""
    rows = []
    for point in scenarios(study):
        shards = []
        if not settled_status(point):
            cell = runs.cell(
                "extinction",
                point.simulated(),
                point.x0,
                threshold=point.threshold,
                duration=study.horizons[-1],
                first_horizon=study.horizons[0],
                **runs.stepping(point, study.jump_growth),
            )
            shards = runs.request(cell, runs.trials(study.trials))
        rows.append({"study": name, "horizons": study.horizons, "shards": shards})
    return rows


def viability_rows(runs: Simulations, name: str, study: Study) -> list[Row]:
    """For each scenario but for its K, and each horizon: every trial's critical K.

    Always in the exact scheme, since Euler steps overshoot at the small K that a search visits.
    """
    rows = []
    for point in scenarios(study):
        if study.K[0] != point.K:
            continue
        model, searches = replace(point.simulated(), K=largest_K(point.threshold)), []
        for horizon in study.horizons:
            shards = []
            if not settled_status(point):
                cell = runs.cell(
                    "critical_K",
                    model,
                    point.x0,
                    scheme="exact",
                    threshold=point.threshold,
                    duration=horizon,
                    first_horizon=horizon,
                )
                shards = runs.request(cell, runs.trials(study.trials))
            searches.append({"horizon": horizon, "shards": shards})
        targets = {"target_time": study.target_time, "target_risk": study.target_risk}
        rows.append({"study": name, "scenario": asdict(point), "searches": searches} | targets)
    return rows
