"""What is simulated for the panels that are not extinction studies."""

from dataclasses import asdict, replace
from typing import Any

from ..checks import InputError, check_threshold, rounded
from ..mappings import Scenario, beta_scaled, equal_mean
from ..models import LES, LRC, Model, require_stationary
from ..simulation.cell import Measure
from .schema import Audit, Figure1, Figure2, Figure3a, Study, Supplementary2a, Trajectories
from .simulations import Simulations
from .studies import (
    MAX_CELLS,
    Row,
    check_workload,
    extinction_row,
    scenarios,
    settled_status,
    warn_over_budget,
)


def _observed(
    runs: Simulations,
    measure: Measure,
    model: Model,
    panel: Trajectories,
    trials: int,
    **options: Any,
) -> Row:
    cell = runs.cell(measure, model, panel.x0, duration=panel.duration, **options)
    return {"shards": runs.request(cell, trials)}


def paths(runs: Simulations, panel: Figure1) -> list[Row]:
    models = (LRC(panel.r, panel.K, panel.lam, panel.f), LES(panel.r, panel.K, panel.sigma))
    return [_observed(runs, "states", model, panel, 1, points=panel.points) for model in models]


def cumulants_over_time(runs: Simulations, panel: Figure2) -> list[Row]:
    model = LRC(panel.r, panel.K, panel.lam, panel.f)
    require_stationary(model)
    row = _observed(
        runs, "power_sums", model, panel, runs.trials(panel.trials), points=panel.points
    )
    return [{"study": "figure2a"} | row]


def cumulants_along_beta(runs: Simulations, panel: Figure2) -> list[Row]:
    rows = []
    for beta in sorted({*panel.beta, *panel.simulated_beta}):
        try:
            model = beta_scaled(LRC(panel.r, panel.K, panel.lam, panel.f), beta)
        except InputError as error:
            raise InputError("beta", f"{beta:g} scales {error.key} out of range") from None
        row = {"study": "figure2b", "beta": beta, "model": asdict(model), "shards": []}
        if beta in panel.simulated_beta:
            row |= _observed(runs, "power_sums", model, panel, runs.trials(panel.beta_trials))
        rows.append(row)
    return rows


def _stationary_samples(
    runs: Simulations, name: str, points: list[Scenario], trials: int, duration: float
) -> list[Row]:
    rows = []
    for point in points:
        require_stationary(model := point.simulated())
        cell = runs.cell("states", model, point.x0, duration=duration, **runs.stepping(point, True))
        shards = runs.request(cell, runs.trials(trials))
        rows.append({"study": name, "alpha": point.alpha, "shards": shards})
    return rows


def histograms(runs: Simulations, panel: Figure3a) -> list[Row]:
    fields = panel.model_dump(by_alias=True, include={"r", "K", "lam", "sigma", "alpha", "x0"})
    study = Study.model_validate(fields | {"compare": "diffusion_limit", "threshold": panel.K / 2})
    return _stationary_samples(runs, "figure3a", scenarios(study), panel.trials, panel.duration)


def stationary_means(runs: Simulations, study: Study, duration: float) -> list[Row]:
    points = [point for point in scenarios(study) if not settled_status(point)]
    return _stationary_samples(runs, "figure3b", points, study.trials, duration)


def mean_over_time(runs: Simulations, panel: Supplementary2a) -> list[Row]:
    model, trials = LRC(panel.r, panel.K, panel.lam, panel.f), runs.trials(panel.trials)
    require_stationary(model)
    check_threshold(panel.K, panel.x0, panel.threshold)
    return [
        {"study": "supplementary2a"}
        | _observed(runs, "power_sums", m, panel, trials, points=panel.points, threshold=threshold)
        for m in (model, equal_mean(model))
        for threshold in (0.0, panel.threshold)
    ]


def _pair(panel: Audit, lam: float, K: float) -> tuple[Scenario, Scenario]:
    check_threshold(K, panel.x0, panel.threshold)
    start = Scenario("lrc", "diffusion_limit", panel.r, K, panel.x0, panel.threshold, lam, panel.f)
    return replace(start, alpha=1.0), replace(start, model="les", alpha=float("inf"))


def step_bias(runs: Simulations, panel: Audit) -> list[Row]:
    """One cell of each model in the exact scheme, and in the paper's at each dt."""
    if panel.x0 <= panel.threshold:
        raise InputError("x0", f"{panel.x0:g} must be above the threshold, {panel.threshold:g}")
    lrc, les = _pair(panel, panel.bias_lambda, panel.bias_K)
    variants: list[tuple[Scenario, Row]] = [(point, {"scheme": "exact"}) for point in (lrc, les)]
    for point, growth in ((lrc, False), (lrc, True), (les, False)):
        variants += [
            (point, {"scheme": "paper", "dt": dt, "jump_growth": growth}) for dt in panel.dt
        ]
    rows = [
        {"study": "audit"} | extinction_row(runs, point, runs.trials(panel.trials), **options)
        for point, options in variants
    ]
    warn_over_budget(runs, "audit", rows)
    return rows


def widening_fits(panel: Audit) -> list[Row]:
    """The paper's fit, to the last five of ten log-spaced K, as the largest K grows."""
    if panel.fit_K[0] <= panel.fit_from:
        raise InputError("fit_K", f"{panel.fit_K[0]:g} must be above fit_from, {panel.fit_from:g}")
    check_threshold(panel.fit_from, panel.x0, panel.threshold)
    ends = _solver_grid(panel, "fit_K", panel.fit_lambda, panel.fit_K)
    spacing = [(end.K / panel.fit_from) ** (1 / 9) for end in ends]
    return [
        {"scenario": asdict(end), "K": [rounded(end.K / ratio**i) for i in range(5)]}
        for end, ratio in zip(ends, spacing, strict=True)
    ]


def ordering_map(panel: Audit, paper: Study | None) -> list[Row]:
    """Both models over λ and K, and at the points of Figure 3D."""
    grids = {"map": (panel.map_lambda, panel.map_K)}
    if paper and paper.lam:
        grids["paper"] = (paper.lam, paper.K)
    return [
        {"grid": name, "scenario": vars(point)}
        for name, grid in grids.items()
        for point in _solver_grid(panel, "map_K", *grid)
    ]


def _solver_grid(
    panel: Audit, key: str, lambdas: tuple[float, ...], Ks: tuple[float, ...]
) -> list[Scenario]:
    if (count := 2 * len(lambdas) * len(Ks)) > MAX_CELLS:
        raise InputError(key, f"the grids make {count:,} cells; the limit is {MAX_CELLS:,}")
    points = [point for lam in lambdas for K in Ks for point in _pair(panel, lam, K)]
    check_workload(points)
    return points
