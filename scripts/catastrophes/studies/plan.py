"""Plan the trials behind the risks and the viable K of users' studies."""

from collections.abc import Iterator
from dataclasses import replace

from ..checks import largest_K
from ..config.study import Study
from ..dag.plans import Plan, Shards
from ..dag.requests import Requests
from ..sweeps.plan import GRID_KEYS, SOLVE, Sweeps, stepping
from ..sweeps.scenario import Lifetimes
from .questions import RiskGrid, Search

SOLVES_FOR_A_CELL, SOLVES_FOR_A_SEARCH = 8, 20  # on average, in each of the two jobs that read them


def plans(requests: Requests, sweeps: Sweeps) -> Iterator[Plan]:
    for name in requests.config.logistic_studies:
        study, sweep = requests.config.studies[name], sweeps[name]
        with requests.under(f"studies.{name}"):
            to_horizon = [_to_horizon(requests, study, item) for item in sweep]
            searches = [_search(requests, study, i) for i in sweep if study.K[0] == i.scenario.K]
        yield Plan(
            f"{name}.risks",
            RiskGrid(study.horizons, to_horizon, searches),
            requests.keys(f"studies.{name}", [*GRID_KEYS, "horizons"]),
            SOLVE * (SOLVES_FOR_A_CELL * len(sweep) + SOLVES_FOR_A_SEARCH * len(searches)),
        )


def _is_settled(whole: Lifetimes) -> bool:
    return whole.status in ("never_extinct", "already_extinct")


def _to_horizon(requests: Requests, study: Study, whole: Lifetimes) -> Shards | None:
    if _is_settled(whole):
        return None
    model, x0, threshold = whole.scenario.start
    options = stepping(requests, whole.scenario, study.jump_growth)
    options |= {"duration": study.horizons[-1], "first_horizon": study.horizons[0]}
    cell = requests.cell("extinction", model, x0, threshold=threshold, timing=True, **options)
    return requests.request(cell, requests.trials(study.trials))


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
    return Search(whole.study, whole.scenario, shards)
