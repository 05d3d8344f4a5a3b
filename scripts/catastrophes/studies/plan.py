"""The tables and the figure of users' studies, and what is simulated for them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..checks import largest_K
from ..config.study import Study
from ..dag.plans import Plan, Shards
from ..dag.requests import Requests
from ..sweeps.plan import Sweeps, stepping
from ..sweeps.scenario import Lifetimes
from .questions import Question, Risks, Search

FIGURE = """First, the risk of reaching the threshold: lines and maps are exact, and bands or points
simulated, with 95% intervals. Then the mean extinction time τ against each swept parameter: lines
are exact, filled points simulated (bars: two standard errors), hollow points too costly to
simulate. Last, by how many per cent the risk changes for one per cent of each parameter."""
HARVEST_PANEL = "A safe harvest is the largest that meets the target; below 0 it is a release."
SOLVE = 0.01
"""About the CPU seconds of one solve."""


def plans(requests: Requests, sweeps: Sweeps) -> Iterator[Plan[Any]]:
    risks, searches, harvests, generations = [], [], [], {}
    for name in requests.config.user_studies:
        study, sweep = requests.config.studies[name], sweeps[name]
        with requests.under(f"studies.{name}", "risks"):
            risks += [_risks(requests, study, item) for item in sweep]
            searches += [_search(requests, study, i) for i in sweep if study.K[0] == i.scenario.K]
        generations[name] = study.generation_time
        harvests += [
            Question(name, item.scenario, study.horizons, target_risk=study.target_risk)
            for item in sweep
            if study.harvest and item.scenario.harvest == study.harvest[0]
        ]
        caption = f"{FIGURE} {HARVEST_PANEL}" if study.harvest else FIGURE
        yield Plan(f"study_{name}", [name], caption, yours=True)
    if not risks:
        return
    asked = [Question(item.whole.study, item.whole.scenario, item.horizons) for item in risks]
    bare = [replace(question, horizons=()) for question in asked]
    listed = [replace(q, generation_time=years) for q in bare if (years := generations[q.study])]

    yield _table("extinction_risk", risks, solves=3)
    yield _table("risk_over_time", risks, solves=2)
    yield _table("minimum_viable_K", searches, solves=40)
    yield _table("elasticities", bare, solves=3)
    yield _table("risk_elasticities", asked, solves=5)
    yield _table("threats", asked, solves=2)
    if harvests:
        yield _table("maximum_harvest", harvests, solves=15)
    if listed:
        yield _table("red_list", listed, solves=1)


def _table(name: str, items: Sequence[object], solves: float) -> Plan[Any]:
    return Plan(name, items, yours=True, seconds=SOLVE * solves * len(items))


def _is_settled(whole: Lifetimes) -> bool:
    return whole.status in ("never_extinct", "already_extinct")


def _risks(requests: Requests, study: Study, whole: Lifetimes) -> Risks:
    if _is_settled(whole):
        return Risks(whole, study.horizons, None)
    model, x0, threshold = whole.scenario.start
    options = stepping(requests, whole.scenario, study.jump_growth)
    options |= {"duration": study.horizons[-1], "first_horizon": study.horizons[0]}
    cell = requests.cell("extinction", model, x0, threshold=threshold, timing=True, **options)
    return Risks(whole, study.horizons, requests.request(cell, requests.trials(study.trials)))


def _search(requests: Requests, study: Study, whole: Lifetimes) -> Search:
    """Always in the exact scheme, since Euler steps overshoot at the small K that it visits."""
    model, x0, threshold = whole.scenario.start
    shards: list[Shards | None] = [None] * len(study.horizons)
    if model.r > 0 and not _is_settled(whole):  # a declining population has no K to find
        model, trials = replace(model, K=largest_K(threshold)), requests.trials(study.trials)
        for index, horizon in enumerate(study.horizons):
            options = {"threshold": threshold, "duration": horizon, "first_horizon": horizon}
            cell = requests.cell("critical_K", model, x0, scheme="exact", **options)
            shards[index] = requests.request(cell, trials)
    targets = study.target_time, study.target_risk
    return Search(whole.study, whole.scenario, *targets, study.horizons, shards)
