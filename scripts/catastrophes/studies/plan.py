"""The tables and the figure of users' studies, and what is simulated for them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..checks import largest_K
from ..config.schema import Study
from ..dag.plans import Plan
from ..dag.requests import Requests, under
from ..sweeps.plan import Sweeps, stepping
from ..sweeps.records import Lifetimes
from .records import Risks, Search

FIGURE = """First, the risk of reaching the threshold by each time, with 95% bands, for up to four
cells of each model. Then the mean extinction time against each swept parameter: lines are exact,
filled points simulated (bars: two standard errors), hollow points over budget. Last, how many per
cent τ changes for one per cent of each parameter."""


def plans(requests: Requests, sweeps: Sweeps) -> Iterator[Plan[Any]]:
    risks, searches = [], []
    for name in requests.config.user_studies:
        study, sweep = requests.config.studies[name], sweeps[name]
        with under(f"studies.{name}"):
            risks += [_risks(requests, study, item) for item in sweep]
            searches += [_search(requests, study, i) for i in sweep if study.K[0] == i.scenario.K]
        reads = ["extinction_times", "extinction_curves", "risk_over_time", "elasticities"]
        yield Plan(
            f"study_{name}", "studies.figure:study", FIGURE, [name], reads, "figure", yours=True
        )
    if not risks:
        return
    yield _table("extinction_risk", "The risk by each horizon, and the median time.", risks)
    yield _table("risk_over_time", "The risk curves of the study figures.", risks)
    yield _table("minimum_viable_K", "The smallest K that meets each target.", searches)
    bare = [replace(item.whole, shards=None) for item in risks]
    yield _table("elasticities", "The elasticity of τ to each parameter.", bare)


def _table(name: str, caption: str, settings: object) -> Plan[Any]:
    return Plan(name, f"studies.tables:{name}", caption, settings, yours=True)


def _is_settled(whole: Lifetimes) -> bool:
    return whole.status in ("never_extinct", "already_extinct")


def _risks(requests: Requests, study: Study, whole: Lifetimes) -> Risks:
    if _is_settled(whole):
        return Risks(whole, study.horizons, None)
    model, x0, threshold = whole.scenario.start
    options = stepping(requests, whole.scenario, study.jump_growth)
    options |= {"duration": study.horizons[-1], "first_horizon": study.horizons[0]}
    cell = requests.cell("extinction", model, x0, threshold=threshold, **options)
    return Risks(whole, study.horizons, requests.request(cell, requests.trials(study.trials)))


def _search(requests: Requests, study: Study, whole: Lifetimes) -> Search:
    """Always in the exact scheme, since Euler steps overshoot at the small K that it visits."""
    model, x0, threshold = whole.scenario.start
    model, trials = replace(model, K=largest_K(threshold)), requests.trials(study.trials)
    options: dict[str, Any] = {"scheme": "exact", "threshold": threshold}
    cells = (
        requests.cell("critical_K", model, x0, duration=h, first_horizon=h, **options)
        for h in study.horizons
    )
    shards = [None if _is_settled(whole) else requests.request(cell, trials) for cell in cells]
    targets = study.target_time, study.target_risk
    return Search(whole.study, whole.scenario, *targets, study.horizons, shards)
