"""Plan what is simulated for those of the paper's panels that are not studies."""

from collections.abc import Iterator
from typing import Any

from ..checks import InputError, check_threshold
from ..config.schema import Figure1, Figure2, Figure3a, Supplementary2a, Trajectories
from ..config.study import Study
from ..dag.plans import Plan, Shards
from ..dag.requests import Requests
from ..mappings import beta_scaled, equal_mean
from ..models import LES, LRC, Model, require_stationary
from ..simulation.cell import Measure
from ..sweeps.grids import scenarios, settled_status
from ..sweeps.plan import GRID_KEYS, stepping
from ..sweeps.scenario import Scenario
from . import audit_plan
from .samples import Observed

Plans = Iterator[Plan]
PATH_KEYS = ("r", "K", "lambda", "x0", "duration")


def plans(requests: Requests) -> Plans:
    wanted, panels = requests.config.figures, requests.config.panels
    if "figure1" in wanted:
        with requests.under("panels.figure1"):
            yield from _figure1(requests, panels.figure1)
    if "figure2" in wanted:
        with requests.under("panels.figure2"):
            yield from _figure2(requests, panels.figure2)
    if "figure3" in wanted:
        yield from _figure3(requests, panels.figure3a)
    if "supplementary2" in wanted:
        with requests.under("panels.supplementary2a"):
            yield from _supplementary2(requests, panels.supplementary2a)
    if "audit" in wanted:
        with requests.under("panels.audit"):
            yield from audit_plan.plans(requests, panels.audit)


def _paths(
    requests: Requests, measure: Measure, model: Model, panel: Trajectories, trials: int, **how: Any
) -> Shards:
    cell = requests.cell(measure, model, panel.x0, duration=panel.duration, **how)
    return requests.request(cell, trials)


def _figure1(requests: Requests, panel: Figure1) -> Plans:
    models = (LRC(panel.r, panel.K, panel.lam, panel.f), LES(panel.r, panel.K, panel.sigma))
    paths = [_paths(requests, "states", model, panel, 1, points=panel.points) for model in models]
    keys = requests.keys("panels.figure1", [*PATH_KEYS, "f", "sigma", "points"])
    yield Plan("panels.figure1", paths, keys)


def _figure2(requests: Requests, panel: Figure2) -> Plans:
    require_stationary(model := LRC(panel.r, panel.K, panel.lam, panel.f))
    trials = requests.trials(panel.trials)
    shards = _paths(requests, "power_sums", model, panel, trials, points=panel.points)
    keys = requests.keys("panels.figure2", [*PATH_KEYS, "f", "points", "trials"])
    yield Plan("panels.figure2a", [Observed("figure2a", model, shards)], keys)

    samples, trials = [], requests.trials(panel.beta_trials)
    for beta in sorted({*panel.beta, *panel.simulated_beta}):
        try:
            scaled, shards = beta_scaled(model, beta), Shards([])
        except InputError as error:
            raise InputError("beta", f"{beta:g} scales {error.key} out of range") from None
        if beta in panel.simulated_beta:
            shards = _paths(requests, "power_sums", scaled, panel, trials)
        samples.append(Observed("figure2b", scaled, shards, beta=beta))
    names = [*PATH_KEYS, "f", "beta", "simulated_beta", "beta_trials"]
    yield Plan("panels.figure2b", samples, requests.keys("panels.figure2", names))


def _figure3(requests: Requests, panel: Figure3a) -> Plans:
    def stationary(study: str, s: Scenario, trials: int) -> Observed:
        require_stationary(model := s.simulated())
        how = stepping(requests, s, True)
        cell = requests.cell("states", model, s.x0, duration=panel.duration, **how)
        return Observed(study, model, requests.request(cell, requests.trials(trials)), s.alpha)

    with requests.under("panels.figure3a"):
        keys = panel.model_dump(by_alias=True, include={"r", "K", "lam", "sigma", "alpha", "x0"})
        a = Study.model_validate(keys | {"compare": "diffusion_limit", "threshold": panel.K / 2})
        samples = [stationary("figure3a", s, panel.trials) for s in scenarios(a)]
    with requests.under("studies.figure3b"):
        b = requests.config.studies["figure3b"]
        means = [stationary("figure3b", s, b.trials) for s in scenarios(b) if not settled_status(s)]

    keys = requests.keys("panels.figure3a", [*PATH_KEYS, "sigma", "alpha", "trials"])
    yield Plan("panels.figure3a", samples, keys)
    keys = requests.keys("studies.figure3b", GRID_KEYS)
    yield Plan("figure3b.means", means, keys | requests.keys("panels.figure3a", ["duration"]))


def _supplementary2(requests: Requests, panel: Supplementary2a) -> Plans:
    require_stationary(given := LRC(panel.r, panel.K, panel.lam, panel.f))
    check_threshold(panel.K, panel.x0, panel.threshold)
    samples, trials = [], requests.trials(panel.trials)
    for model in (given, equal_mean(given)):
        for threshold in (0.0, panel.threshold):
            how = {"points": panel.points, "threshold": threshold}
            shards = _paths(requests, "power_sums", model, panel, trials, **how)
            samples.append(Observed("supplementary2a", model, shards))
    names = [*PATH_KEYS, "f", "threshold", "points", "trials"]
    yield Plan("panels.supplementary2a", samples, requests.keys("panels.supplementary2a", names))
