"""The paper's figures, their tables, and what is simulated for the panels that are not sweeps."""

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
from ..sweeps.plan import stepping
from ..sweeps.scenario import Scenario
from . import audit_plan
from .samples import Histograms, Observed

Plans = Iterator[Plan[Any]]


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
    if "supplementary1" in wanted:
        yield _supplementary1()
    if "supplementary2" in wanted:
        with requests.under("panels.supplementary2a"):
            yield from _supplementary2(requests, panels.supplementary2a)
    if "audit" in wanted:
        with requests.under("panels.audit"):
            yield from audit_plan.plans(requests, panels.audit)
    if wanted:
        yield Plan("claims", None)


def _figure(name: str, caption: str) -> Plan[Any]:
    return Plan(name, (), caption)


def _paths(
    requests: Requests, measure: Measure, model: Model, panel: Trajectories, trials: int, **how: Any
) -> Shards:
    cell = requests.cell(measure, model, panel.x0, duration=panel.duration, **how)
    return requests.request(cell, trials)


def _figure1(requests: Requests, panel: Figure1) -> Plans:
    models = (LRC(panel.r, panel.K, panel.lam, panel.f), LES(panel.r, panel.K, panel.sigma))
    paths = [_paths(requests, "states", model, panel, 1, points=panel.points) for model in models]
    yield Plan("paths", paths)
    yield _figure(
        "figure1",
        """**Figure 1.** One path of each model, on a logarithmic axis. **A** Catastrophes strike at
        random and leave a fixed fraction. **B** Gaussian noise acts at every moment.""",
    )


def _figure2(requests: Requests, panel: Figure2) -> Plans:
    require_stationary(model := LRC(panel.r, panel.K, panel.lam, panel.f))
    trials = requests.trials(panel.trials)
    shards = _paths(requests, "power_sums", model, panel, trials, points=panel.points)
    yield Plan("cumulants_over_time", [Observed("figure2a", model, shards)])

    samples, trials = [], requests.trials(panel.beta_trials)
    for beta in sorted({*panel.beta, *panel.simulated_beta}):
        try:
            scaled, shards = beta_scaled(model, beta), Shards([])
        except InputError as error:
            raise InputError("beta", f"{beta:g} scales {error.key} out of range") from None
        if beta in panel.simulated_beta:
            shards = _paths(requests, "power_sums", scaled, panel, trials)
        samples.append(Observed("figure2b", scaled, shards, beta=beta))
    yield Plan("cumulants_along_beta", samples)
    yield _figure(
        "figure2",
        """**Figure 2.** The first four cumulants of the LRC model, in units of K. **A** Simulated
        over time (bands: two standard errors), with the stationary values of equation 2 dashed.
        **B** Exact (dashed) and simulated (points) stationary values as catastrophes become β
        times as frequent at fixed λ ln f.""",
    )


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
    with requests.under("studies.figure3b", "means"):
        b = requests.config.studies["figure3b"]
        means = [stationary("figure3b", s, b.trials) for s in scenarios(b) if not settled_status(s)]

    yield Plan("stationary_histograms", Histograms(samples, panel.bins))
    yield Plan("stationary_distance", samples)
    yield Plan("cumulants_along_alpha", samples + means)
    yield _figure(
        "figure3",
        """**Figure 3.** From catastrophes (purple circles) to diffusion (green squares). Points are
        simulated, with bars of two standard errors; lines are exact. **A** Stationary
        histograms along α. **B** The stationary mean and the mean extinction time τ along α.
        **C** τ against K at both ends. **D** The exponent fitted to the largest K, the same fit
        to exact τ, and the asymptotic exponent.""",
    )


def _supplementary1() -> Plan[Any]:
    return _figure(
        "supplementary1",
        """**Supplementary Figure 1.** Mean extinction time against the initial population, on an
        axis of log(1 + τ). Points are simulated, with bars of two standard errors; lines are
        exact.""",
    )


def _supplementary2(requests: Requests, panel: Supplementary2a) -> Plans:
    require_stationary(given := LRC(panel.r, panel.K, panel.lam, panel.f))
    check_threshold(panel.K, panel.x0, panel.threshold)
    samples, trials = [], requests.trials(panel.trials)
    for model in (given, equal_mean(given)):
        for threshold in (0.0, panel.threshold):
            how = {"points": panel.points, "threshold": threshold}
            shards = _paths(requests, "power_sums", model, panel, trials, **how)
            samples.append(Observed("supplementary2a", model, shards))
    yield Plan("mean_over_time", samples)
    yield _figure(
        "supplementary2",
        """**Supplementary Figure 2.** The two models at equal stationary means. **A** The mean
        population with and without extinction. **B** Mean extinction time against the catastrophe
        rate and, inset, against K. Points are simulated, with bars of two standard errors; lines
        are exact.""",
    )
