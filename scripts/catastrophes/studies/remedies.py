"""What would lower the risk: a larger K or x0, less harvest, or one threat fewer."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..checks import BeyondSolver
from ..dag.plans import Plan, Shards
from ..dag.samples import Columns, load
from ..report import words
from ..report.tables import Rows
from ..sweeps.scenario import Scenario
from ..sweeps.tables import scenario_columns
from ..theory import viability
from ..theory.elasticities import Parameter
from .questions import Question, Search
from .risks import quantile_interval

ELASTICITY_COLUMNS = ("parameter", "elasticity", "below", "above", "kink")
UNSOLVED: Columns = {"status_exact": "beyond_solver"}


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


def _viable(item: Search) -> Iterator[Columns]:
    """A row for the target time, by solver alone; then one for the risk by each horizon."""
    point, time, risk = item.scenario, item.target_time, item.target_risk
    (exact,) = _exact_K(lambda: [viability.viable_K_for_time(*point.start, time)], 1)
    same = {"K_min": exact.get("K_exact", math.nan), "status": exact["status_exact"], "trials": 0}
    yield {"criterion": "mean_time", "target": time} | same | exact
    solved = _exact_K(
        lambda: viability.viable_K_for_risk(*point.start, risk, item.horizons), len(item.horizons)
    )
    for horizon, shards, exact in zip(item.horizons, item.shards, solved, strict=True):
        head = {"criterion": "risk", "target": risk, "horizon": horizon}
        yield head | _simulated_K(point, shards, risk, exact) | exact


def minimum_viable_K(plan: Plan[Sequence[Search]]) -> Rows:
    """K is given as one would configure it, before the study's mapping scales it."""
    rows = []
    heads: Columns = {}
    for item in plan.settings:
        head = scenario_columns(item.study, item.scenario)
        simulated, given = head.pop("K"), head.pop("K_base")
        scale = simulated / given if math.isfinite(given) else 1
        for answer in _viable(item):
            for column in answer.keys() & {"K_min", "K_low", "K_high", "K_exact"}:
                answer[column] = max(answer[column] / scale, item.scenario.threshold)
            rows.append(head | answer)
        heads |= head
    tail = """criterion target horizon trials status K_min K_low K_high risk_floor
        K_exact limit_exact x0_min status_exact"""
    return Rows(rows, columns=[*heads, *tail.split()])


def _solved(
    plan: Plan[Sequence[Question]], answer: Callable[[Question], Iterable[Columns]], *columns: str
) -> Rows:
    """A table of each scenario's columns and then these. A refusal gets one row."""
    rows = []
    heads: Columns = {}
    for item in plan.settings:
        heads |= (head := scenario_columns(item.study, item.scenario))
        try:
            rows += [head | row | {"status_exact": "converged"} for row in answer(item)]
        except BeyondSolver:
            rows.append(head | UNSOLVED)
    return Rows(rows, columns=[*heads, *columns, "status_exact"])


def _elasticity_rows(
    point: Scenario, found: Mapping[Parameter, tuple[float, float]]
) -> Iterator[Columns]:
    for key, (below, above) in found.items():
        name = words.parameter(key, [])  # a study's kinds go by name, even if there is only one
        if isinstance(key, tuple) and point.kinds:
            name += f"_{point.kind_names[key[1]]}"
        kink = viability.is_kink(below, above)
        middle = math.nan if kink else (below + above) / 2
        yield dict(zip(ELASTICITY_COLUMNS, (name, middle, below, above, kink), strict=True))


def elasticities(plan: Plan[Sequence[Question]]) -> Rows:
    def answer(item: Question) -> Iterator[Columns]:
        return _elasticity_rows(item.scenario, viability.elasticities(*item.scenario.start))

    return _solved(plan, answer, *ELASTICITY_COLUMNS)


def risk_elasticities(plan: Plan[Sequence[Question]]) -> Rows:
    def answer(item: Question) -> Iterator[Columns]:
        found = viability.risk_elasticities(*item.scenario.start, item.horizons)
        for horizon, sides in zip(item.horizons, found, strict=True):
            yield from (
                {"horizon": horizon} | row for row in _elasticity_rows(item.scenario, sides)
            )

    return _solved(plan, answer, "horizon", *ELASTICITY_COLUMNS)


def threats(plan: Plan[Sequence[Question]]) -> Rows:
    def answer(item: Question) -> Iterator[Columns]:
        point, names = item.scenario, item.scenario.kind_names or ["catastrophes"]
        risks = viability.risk(*point.start, item.horizons)
        for key, rests in viability.risk_without(*point.start, item.horizons).items():
            threat = key if isinstance(key, str) else names[key[1]]
            for horizon, risk, rest in zip(item.horizons, risks, rests, strict=True):
                share = 1 - rest / risk if risk else math.nan
                risk_columns = {"risk_exact": risk, "risk_without": rest, "share_removed": share}
                yield {"horizon": horizon, "threat": threat} | risk_columns

    return _solved(plan, answer, "horizon", "threat", "risk_exact", "risk_without", "share_removed")


def maximum_harvest(plan: Plan[Sequence[Question]]) -> Rows:
    """Each horizon is a search of its own, so a hard one does not cost the others."""
    rows = []
    heads: Columns = {}
    for item in plan.settings:
        assert item.target_risk
        heads |= (head := scenario_columns(item.study, replace(item.scenario, harvest=None)))
        for horizon in item.horizons:
            rows.append(head | {"target": item.target_risk, "horizon": horizon} | UNSOLVED)
            with suppress(BeyondSolver):
                found = viability.maximum_harvest(*item.scenario.start, item.target_risk, horizon)
                rows[-1] |= {"harvest_max": found.harvest, "risk_unharvested": found.unharvested}
                rows[-1] |= {"status_exact": found.status, "harvest_sustainable": found.sustainable}
    tail = "target horizon harvest_max risk_unharvested status_exact harvest_sustainable"
    return Rows(rows, columns=[*heads, *tail.split()])


def red_list(plan: Plan[Sequence[Question]]) -> Rows:
    def answer(item: Question) -> Iterator[Columns]:
        assert item.generation_time
        risks = viability.criterion_E(*item.scenario.start, item.generation_time)
        for category, risk in risks.items():
            yield {
                "generation_time": item.generation_time,
                "category": category.name,
                "horizon": category.horizon,
                "risk_limit": category.risk_limit,
                "risk_exact": risk,
                "met": category.is_met_by(risk),
            }

    columns = "generation_time", "category", "horizon", "risk_limit", "risk_exact", "met"
    return _solved(plan, answer, *columns)
