"""Plan the trials until extinction of every study."""

import math
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from ..config.study import Study
from ..dag.cells import seconds_per_trial
from ..dag.plans import Plan
from ..dag.requests import Requests
from ..models import LRC
from .curves import curves
from .grids import check_workload, scenarios, settled_status
from .scenario import Lifetimes, Scenario, Sweep

Sweeps = Mapping[str, list[Lifetimes]]

GRID_KEYS = (
    *("r", "K", "lambda", "f", "catastrophes", "sigma", "demographic", "harvest"),
    *("compare", "alpha", "x0", "threshold", "trials", "jump_growth"),
)
"""The keys of a study that decide its cells."""

SOLVE = 0.01
"""About the CPU seconds of one solve."""

SOLVES_FOR_A_HARVEST = 15


def plans(requests: Requests, sweeps: Sweeps) -> Iterator[Plan]:
    for name, cells in sweeps.items():
        study = requests.config.studies[name]
        drawn = [] if name == "figure3d" else curves(study, cells)  # that panel shows ν alone
        solves = len(cells) * (SOLVES_FOR_A_HARVEST if study.harvest else 1)
        keys = requests.keys(f"studies.{name}", GRID_KEYS)
        yield Plan(name, Sweep(cells, drawn), keys, SOLVE * solves)


def sweep_studies(requests: Requests) -> Sweeps:
    config, grids, sweeps = requests.config, {}, {}
    for name in config.paper_studies + config.logistic_studies:
        with requests.under(f"studies.{name}"):
            grids[name] = scenarios(config.studies[name])
    check_workload([scenario for grid in grids.values() for scenario in grid])
    for name, grid in grids.items():
        with requests.under(f"studies.{name}"):
            sweeps[name] = _sweep(requests, name, config.studies[name], grid)
    return sweeps


def _sweep(requests: Requests, name: str, study: Study, grid: list[Scenario]) -> list[Lifetimes]:
    trials = requests.trials(study.trials)
    yours = name in requests.config.user_studies  # the paper reads only the mean of its times
    sweep = [
        lifetimes(
            requests, name, s, trials, timing=yours, **stepping(requests, s, study.jump_growth)
        )
        for s in grid
    ]
    warn_over_budget(requests, sweep)
    # The paper starts one curve at the threshold on purpose.
    at_threshold = yours and study.x0[0] == study.threshold[-1]
    if at_threshold or study.x0[0] < study.threshold[-1]:
        default = "" if "x0" in study.model_fields_set else " (the default)"
        warnings.warn(
            f"study {name}: x0 = {study.x0[0]:g}{default} is not above the threshold of "
            f"{study.threshold[-1]:g}, so those cells start extinct and τ is 0. Set x0 to the "
            "population's present size.",
            stacklevel=1,
        )
    return sweep


def stepping(requests: Requests, scenario: Scenario, jump_growth: bool | None) -> dict[str, Any]:
    """The paper's scheme along α: dt/√α, with growth on the steps that jump."""
    alpha = (scenario.model == LRC.name and scenario.alpha) or 1
    growth = alpha != 1 if jump_growth is None else jump_growth
    return {"dt": requests.config.dt / math.sqrt(alpha), "jump_growth": growth}


def lifetimes(
    requests: Requests, study: str, scenario: Scenario, trials: int, **options: Any
) -> Lifetimes:
    """Trials until extinction, unless their outcome is known or their cost over budget."""
    head = study, scenario, options.get("scheme", requests.config.scheme)
    if status := settled_status(scenario):
        return Lifetimes(*head, status)
    model, x0, threshold = scenario.start
    cell = requests.cell("extinction", model, x0, threshold=threshold, **options)
    if trials * seconds_per_trial(cell) > requests.config.cell_budget:
        return Lifetimes(*head, "over_budget")
    return Lifetimes(*head, "simulated", requests.request(cell, trials))


def warn_over_budget(requests: Requests, sweep: list[Lifetimes]) -> None:
    if over := sum(item.status == "over_budget" for item in sweep):
        warnings.warn(
            f"study {sweep[0].study}: {over} of {len(sweep)} cells would each take more than the "
            f"budget of {requests.config.cell_budget:g} CPU seconds. They get their exact τ and "
            "the status over_budget, with no simulated τ.",
            stacklevel=1,
        )
