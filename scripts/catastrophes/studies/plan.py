"""The tables and the figure of users' studies, and what is simulated for them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..checks import largest_K
from ..config.study import Study
from ..dag.plans import Plan, Shards
from ..dag.requests import Requests, under
from ..sweeps.plan import Sweeps, stepping
from ..sweeps.records import Lifetimes
from .records import Question, Risks, Search

FIGURE = """First, the risk of reaching the threshold: lines and maps are exact, and bands or points
simulated, with 95% intervals. Then the mean extinction time τ against each swept parameter: lines
are exact, filled points simulated (bars: two standard errors), hollow points too costly to
simulate. Last, by how many per cent the risk changes for one per cent of each parameter."""
DRAWN = ["extinction_times", "extinction_curves", "extinction_risk", "risk_over_time"]
SOLVE = 0.01
"""About the CPU seconds of one solve."""


def plans(requests: Requests, sweeps: Sweeps) -> Iterator[Plan[Any]]:
    risks, searches, generations = [], [], {}
    for name in requests.config.user_studies:
        study, sweep = requests.config.studies[name], sweeps[name]
        with under(f"studies.{name}"):
            risks += [_risks(requests, study, item) for item in sweep]
            searches += [_search(requests, study, i) for i in sweep if study.K[0] == i.scenario.K]
        generations[name], reads = study.generation_time, [*DRAWN, "risk_elasticities"]
        yield Plan(
            f"study_{name}", "studies.figure:study", FIGURE, [name], reads, "figure", yours=True
        )
    if not risks:
        return
    asked = [Question(item.whole.study, item.whole.scenario, item.horizons) for item in risks]
    bare = [replace(question, horizons=()) for question in asked]
    listed = [replace(q, generation_time=years) for q in bare if (years := generations[q.study])]

    caption = "The risk of extinction by each horizon, and the median time."
    yield replace(_table("risks:extinction_risk", caption, risks, solves=3), verified=True)
    yield _table("risks:risk_over_time", "The risk curves of the study figures.", risks, solves=2)
    caption = "The smallest carrying capacity that meets each target."
    yield _table("remedies:minimum_viable_K", caption, searches, solves=40)
    caption = "The elasticity of the mean extinction time to each parameter."
    yield _table("remedies:elasticities", caption, bare, solves=3)
    caption = "The elasticity of the risk by each horizon to each parameter."
    yield _table("remedies:risk_elasticities", caption, asked, solves=5)
    yield _table("remedies:threats", "The risk with each threat removed.", asked, solves=2)
    if listed:
        yield _table("remedies:red_list", "The risks by Red List criterion E.", listed, solves=1)


def _table(builder: str, caption: str, items: Sequence[object], solves: float) -> Plan[Any]:
    name, seconds = builder.partition(":")[2], SOLVE * solves * len(items)
    return Plan(name, f"studies.{builder}", caption, items, yours=True, seconds=seconds)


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
