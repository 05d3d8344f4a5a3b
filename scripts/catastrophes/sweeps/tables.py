"""Mean extinction times and their exponents."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from ..checks import BeyondSolver
from ..dag.plans import Plan
from ..dag.samples import Columns, load, model_columns
from ..models import LES, LRC, Model, Population
from ..report.tables import SETTINGS, kind_columns, read_table
from ..theory.exponents import asymptotic_exponent
from ..theory.extinction import log_tau, tau
from .records import Curve, Lifetimes, Scenario

SERIES = ["study", "model", "alpha", *(column for column in SETTINGS if column != "K_base")]
EXPONENT_COLUMNS = [
    *("study", "model", "lambda", "sigma2", "nu", "nu_se", "nu_exact_fit", "nu_asymptotic"),
    *("status", "fit_points", "K_from", "K_to", *SERIES[2:]),
]
CURVE_COLUMNS = ["study", "parameter", "model", "alpha", *SETTINGS, "tau_exact", "log10_tau_exact"]


def scenario_columns(study: str, s: Scenario, **scheme: str) -> Columns:
    """Study, model, any scheme, the parameters as simulated, and as configured."""
    head: Columns = {"study": study, "model": (model := s.simulated()).name, **scheme}
    head |= {"alpha": s.alpha, "K_base": s.K} | model_columns(model)
    if isinstance(model, Population):
        head |= {"lambda": s.lam, "f": s.f}
    head |= {"x0": s.x0, "threshold": s.threshold, "compare": s.compare}
    head |= {"r_base": s.r, "lambda_base": s.lam, "f_base": s.f, "sigma_base": s.sigma}
    head |= dict(s.kinds)
    return {column: math.nan if value is None else value for column, value in head.items()}


def exact_columns(s: Scenario) -> Columns:
    return {"tau_exact": tau(*s.start), "log10_tau_exact": log_tau(*s.start) / math.log(10)}


def extinction_times(plan: Plan[Sequence[Lifetimes]]) -> pd.DataFrame:
    return pd.DataFrame(map(_estimate, plan.settings))


def _estimate(item: Lifetimes) -> Columns:
    result: Columns = {"trials": 0, "status": item.status, "tau": math.nan, "tau_se": math.nan}
    result |= exact_columns(item.scenario) | dict.fromkeys(
        ["effective_trials", "dt", "jump_growth", "cell"]
    )
    if item.status == "already_extinct":
        result |= {"tau": 0.0, "tau_se": 0.0}
    if item.shards:
        sample = load(item.shards)
        cell, times = sample.cell, sample.values
        result |= {
            "trials": sample.trials,
            "tau": times.mean(),
            "tau_se": times.std(ddof=1) / math.sqrt(sample.trials),
            "effective_trials": round(sample.trials * _telling_share(*item.scenario.start)),
            "dt": cell.dt,
            "jump_growth": cell.jump_growth if cell.kernel == "bernoulli_euler" else None,
            "cell": cell.id,
        }
    return scenario_columns(item.study, item.scenario, scheme=item.scheme) | result


def _telling_share(model: Model, x0: float, threshold: float) -> float:
    """From a start near the threshold, the few trials that get away carry the whole mean."""
    if math.isfinite(model.K):
        return min(1, tau(model, x0, threshold) / tau(model, model.K, threshold))
    if not 0 < model.noise_variance < math.inf:
        return 1
    return min(1, -model.long_run_growth * math.log(x0 / threshold) / model.noise_variance)


def extinction_curves(plan: Plan[Sequence[Curve]]) -> pd.DataFrame:
    rows = []
    for curve in plan.settings:
        for value in curve.values:
            point = curve.scenario.at({curve.parameter: value})
            rows.append(scenario_columns(curve.study, point) | {"parameter": curve.parameter})
            with suppress(BeyondSolver):  # blank, and a gap in the curve
                rows[-1] |= exact_columns(point)
    kinds = dict.fromkeys(name for curve in plan.settings for name, _ in curve.scenario.kinds)
    return pd.DataFrame(rows, columns=[*CURVE_COLUMNS, *kinds])


def slope_weights(x: np.ndarray) -> np.ndarray:
    """The least-squares slope of y on x is these weights times y."""
    centred = x - x.mean()
    return np.asarray(centred / (centred @ centred))


def exponents(plan: Plan[Mapping[str, int]]) -> pd.DataFrame:
    return fit_exponents(read_table(plan.inputs["extinction_times"]), plan.settings)


def fit_exponents(times: pd.DataFrame, windows: Mapping[str, int]) -> pd.DataFrame:
    """The paper's unweighted fit of ln τ to ln K. Its error comes from the cells' own errors."""
    rows, kinds = [], kind_columns(times.columns)
    for _, series in times[times["K"] < math.inf].groupby(SERIES + kinds, dropna=False, sort=False):
        last = series.iloc[-1]
        if len(series) < 2:
            continue
        window = series.sort_values("K").tail(windows[last["study"]])
        weights, model = slope_weights(np.log(window["K"].to_numpy())), model_of(last)
        row = last[SERIES + kinds].to_dict() | {
            "lambda": last["lambda_base"],
            "sigma2": _paired_variance(model, last["compare"]),
            "nu_asymptotic": asymptotic_exponent(model),
            "status": next((s for s in window["status"] if s != "simulated"), "simulated"),
            "fit_points": len(window),
            "K_from": window["K_base"].min(),
            "K_to": window["K_base"].max(),
        }
        if np.isfinite(window["log10_tau_exact"]).all():
            row["nu_exact_fit"] = weights @ window["log10_tau_exact"] * math.log(10)
        if row["status"] == "simulated":
            row["nu"] = weights @ np.log(window["tau"])
            row["nu_se"] = np.linalg.norm(weights * window["tau_se"] / window["tau"])
        rows.append(row)
    return pd.DataFrame(rows, columns=EXPONENT_COLUMNS + kinds)


def model_of(row: "pd.Series[float]") -> Model:
    if str(row["model"]) == Population.name:
        values = row[["lambda", "f", *kind_columns(row.index)]].dropna().tolist()
        pairs = list(zip(values[::2], values[1::2], strict=True))
        return Population(row["r"], row["K"], row["sigma"], pairs)
    if math.isnan(row["sigma"]):
        return LRC(row["r"], row["K"], row["lambda"], row["f"])
    return LES(row["r"], row["K"], row["sigma"])


def _paired_variance(model: Model, compare: str) -> float:
    """σ², or for an LRC model that of its LES partner."""
    if isinstance(model, LRC) and compare == "equal_mean":
        return -2 * model.lam * math.log(model.f)
    return model.noise_variance
