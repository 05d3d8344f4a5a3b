"""Mean extinction times, simulated and exact."""

import math
from collections.abc import Sequence
from contextlib import suppress

from ..checks import BeyondSolver
from ..dag import plans
from ..dag.samples import Columns, load, model_columns
from ..models import Model, Population, as_population, individual_terms
from ..report.tables import SETTINGS, Rows
from ..theory.mean_time import log_tau, tau
from .scenario import Curve, Lifetimes, Scenario, Sweep
from .statuses import MIN_EFFECTIVE_TRIALS

CURVE_COLUMNS = ["study", "parameter", "model", "alpha", *SETTINGS, "tau_exact", "log10_tau_exact"]


def scenario_columns(study: str, point: Scenario, **scheme: str) -> Columns:
    """Study, model, any scheme, the parameters as simulated, and as configured."""
    # With individual terms both of a pair are Populations, but they keep their two names.
    model = point.simulated() if point.compare == "none" else point.mapped()
    head: Columns = {"study": study, "model": model.name, **scheme}
    head |= {"alpha": point.alpha, "K_base": point.K} | model_columns(model)
    if isinstance(model, Population):
        head |= {"lambda": point.lam, "f": point.f}
    head |= {"x0": point.x0, "threshold": point.threshold, "compare": point.compare}
    head |= {
        "r_base": point.r,
        "lambda_base": point.lam,
        "f_base": point.f,
        "sigma_base": point.sigma,
    }
    head |= dict(point.kinds) | point.terms
    return {column: math.nan if value is None else value for column, value in head.items()}


def exact_columns(point: Scenario) -> Columns:
    return {"tau_exact": tau(*point.start), "log10_tau_exact": log_tau(*point.start) / math.log(10)}


def extinction_times(grid: str) -> dict[str, Rows]:
    """τ at a study's cells, and exactly between them."""
    sweep: Sweep = plans.read(grid)
    return {"times": estimates(sweep.cells), "curves": _exact_curves(sweep.curves)}


def estimates(cells: Sequence[Lifetimes]) -> Rows:
    return Rows([_estimate(item) for item in cells])


def _estimate(item: Lifetimes) -> Columns:
    """One row. Every column is given at first, even if blank, as that sets their order."""
    result: Columns = {"trials": 0, "status": item.status, "tau": math.nan, "tau_se": math.nan}
    result |= exact_columns(item.scenario)
    result |= dict.fromkeys(["effective_trials", "dt", "jump_growth", "cell"])
    if item.status == "already_extinct":
        result |= {"tau": 0.0, "tau_se": 0.0}
    if item.shards:
        sample = load(item.shards)
        cell, times = sample.cell, sample.values
        result |= {
            "trials": sample.trials,
            "tau": times.mean(),
            "tau_se": times.std(ddof=1) / math.sqrt(sample.trials),
            "effective_trials": round(sample.trials * _effective_share(*item.scenario.start)),
            "dt": cell.dt,
            "jump_growth": cell.jump_growth if cell.kernel == "bernoulli_euler" else None,
            "cell": cell.id,
        }
        if result["effective_trials"] < MIN_EFFECTIVE_TRIALS:
            result["status"] = "too_few_trials"
    return scenario_columns(item.study, item.scenario, scheme=item.scheme) | result


def _effective_share(model: Model, x0: float, threshold: float) -> float:
    """Roughly what share of the trials the mean time rests on.

    From a start near the threshold most die at once, and the few that get away carry the mean.
    """
    if math.isfinite(model.K):
        return min(1, tau(model, x0, threshold) / tau(model, model.K, threshold))
    share, decline, whole = 1.0, -model.long_run_growth, as_population(model)
    if individual_terms(model):
        if decline <= 0:  # only the harvest ends it, and against much noise the tail is heavy
            return float(whole.harvest > 2 * whole.demographic)
        carried = x0 + (whole.demographic + max(-whole.harvest, 0)) / decline
        share = tau(model, x0, threshold) / tau(model, carried, threshold)
    if 0 < model.noise_variance < math.inf:  # one over the squared coefficient of variation
        share *= min(1, decline * math.log(x0 / threshold) / model.noise_variance)
    return share


def _exact_curves(curves: Sequence[Curve]) -> Rows:
    rows = []
    for curve in curves:
        for value in curve.values:
            point = curve.scenario.at({curve.parameter: value})
            rows.append(scenario_columns(curve.study, point) | {"parameter": curve.parameter})
            with suppress(BeyondSolver):  # blank, and a gap in the curve
                rows[-1] |= exact_columns(point)
    kinds = dict.fromkeys(name for curve in curves for name, _ in curve.scenario.kinds)
    terms = dict.fromkeys(name for curve in curves for name in curve.scenario.terms)
    return Rows(rows, columns=[*CURVE_COLUMNS, *kinds, *terms])
