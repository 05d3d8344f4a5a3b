"""What would lower the risk: a larger K or x0, less harvest, or one threat fewer."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..checks import BeyondSolver
from ..dag import plans
from ..dag.plans import Shards
from ..dag.samples import Columns, load
from ..report.tables import Rows
from ..sweeps.intervals import quantile_interval
from ..sweeps.scenario import Scenario, Sweep
from ..sweeps.tables import scenario_columns
from ..theory import viability
from .questions import RiskGrid, Search
from .sensitivity import UNSOLVED, elasticities, threats


def remedies(grid: str, risk_grid: str, target_time: float, target_risk: float) -> dict[str, Rows]:
    sweep: Sweep = plans.read(grid)
    timed: RiskGrid = plans.read(risk_grid)
    return {
        "viable_K": minimum_viable_K(timed, target_time, target_risk),
        "elasticities": elasticities(sweep.cells),
        "threats": threats(sweep.cells, timed.horizons),
    }


def _exact_K(solve: Callable[[], list[viability.Viable]], count: int) -> list[Columns]:
    """The solver's columns for `count` targets that are searched for together."""
    try:
        found = solve()
    except BeyondSolver:
        return [UNSOLVED] * count
    return [
        {"K_exact": v.K, "limit_exact": v.limit, "x0_min": v.x0, "status_exact": v.status}
        for v in found
    ]


def _simulated_K(point: Scenario, shards: Shards | None, target: float, exact: Columns) -> Columns:
    if not shards:  # the outcome is known, or K plays no part
        K = exact.get("K_exact", math.nan)
        known = {"status": exact["status_exact"], "risk_floor": exact.get("limit_exact")}
        return known | {"trials": 0, "K_min": K, "K_low": K, "K_high": K}
    sample = load(shards)
    critical = sample.values  # at any K, the trials that die are those whose critical K is larger
    interval = quantile_interval(critical, 1 - target, target * sample.bias)
    K, low, high = np.maximum(interval, point.threshold)
    status = viability.search_status(K, point.threshold)
    if len(critical) * target < 1:  # not even one may die
        K, status = math.nan, "too_few_trials"
    found = {"status": status, "K_min": K, "K_low": low, "K_high": high}
    return found | {"trials": len(critical), "risk_floor": np.isinf(critical).mean()}


def _viable(item: Search, time: float, risk: float, horizons: Sequence[float]) -> Iterator[Columns]:
    """A row for the target time, by solver alone; then one for the risk by each horizon."""
    point = item.scenario
    (exact,) = _exact_K(lambda: [viability.viable_K_for_time(*point.start, time)], 1)
    same = {"K_min": exact.get("K_exact", math.nan), "status": exact["status_exact"], "trials": 0}
    yield {"criterion": "mean_time", "target": time} | same | exact
    solved = _exact_K(
        lambda: viability.viable_K_for_risk(*point.start, risk, horizons), len(horizons)
    )
    for horizon, shards, exact in zip(horizons, item.shards, solved, strict=True):
        head = {"criterion": "risk", "target": risk, "horizon": horizon}
        yield head | _simulated_K(point, shards, risk, exact) | exact


def minimum_viable_K(timed: RiskGrid, target_time: float, target_risk: float) -> Rows:
    """K is given as one would configure it, before the study's mapping scales it."""
    rows = []
    heads: Columns = {}
    for item in timed.searches:
        head = scenario_columns(item.study, item.scenario)
        simulated, given = head.pop("K"), head.pop("K_base")
        scale = simulated / given if math.isfinite(given) else 1
        for answer in _viable(item, target_time, target_risk, timed.horizons):
            for column in answer.keys() & {"K_min", "K_low", "K_high", "K_exact"}:
                answer[column] = max(answer[column] / scale, item.scenario.threshold)
            rows.append(head | answer)
        heads |= head
    tail = """criterion target horizon trials status K_min K_low K_high risk_floor
        K_exact limit_exact x0_min status_exact"""
    return Rows(rows, columns=[*heads, *tail.split()])


def maximum_harvest(grid: str, horizons: Sequence[float], target_risk: float) -> Rows:
    """Each horizon is a search of its own, so a hard one does not cost the others."""
    rows = []
    heads: Columns = {}
    sweep: Sweep = plans.read(grid)
    first = sweep.cells[0].scenario.harvest  # the search ignores a cell's own, so one will do
    for item in (cell for cell in sweep.cells if cell.scenario.harvest == first):
        heads |= (head := scenario_columns(item.study, replace(item.scenario, harvest=None)))
        for horizon in horizons:
            rows.append(head | {"target": target_risk, "horizon": horizon} | UNSOLVED)
            with suppress(BeyondSolver):
                found = viability.maximum_harvest(*item.scenario.start, target_risk, horizon)
                rows[-1] |= {"harvest_max": found.harvest, "risk_unharvested": found.unharvested}
                rows[-1] |= {"status_exact": found.status, "harvest_sustainable": found.sustainable}
    tail = "target horizon harvest_max risk_unharvested status_exact harvest_sustainable"
    return Rows(rows, columns=[*heads, *tail.split()])
