"""The exponent ν of τ ~ K^ν, from the table of extinction times."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..dag.plans import Plan
from ..models import INDIVIDUAL, LES, LRC, Model, Population
from ..report.tables import SETTINGS, optional_columns, read_table
from ..theory.exponents import asymptotic_exponent

SERIES = ["study", "model", "alpha", *(column for column in SETTINGS if column != "K_base")]
"""The columns that are the same along a series of K."""

EXPONENT_COLUMNS = [
    *("study", "model", "lambda", "sigma2", "nu", "nu_se", "nu_exact_fit", "nu_asymptotic"),
    *("status", "fit_points", "K_from", "K_to", *SERIES[2:]),
]


def slope_weights(x: np.ndarray) -> np.ndarray:
    """The least-squares slope of y on x is these weights times y."""
    centred = x - x.mean()
    return np.asarray(centred / (centred @ centred))


def exponents(plan: Plan[Mapping[str, int]]) -> pd.DataFrame:
    return fit_exponents(read_table(plan.inputs["extinction_times"]), plan.settings)


def fit_exponents(times: pd.DataFrame, windows: Mapping[str, int]) -> pd.DataFrame:
    """The paper's unweighted fit of ln τ to ln K. Its error comes from the cells' own errors."""
    rows, optional = [], optional_columns(times.columns)
    bounded = times[times["K"] < math.inf]
    for _, series in bounded.groupby(SERIES + optional, dropna=False, sort=False):
        last = series.iloc[-1]
        if len(series) < 2:
            continue
        window = series.sort_values("K").tail(windows[last["study"]])
        weights, model = slope_weights(np.log(window["K"].to_numpy())), model_of(last)
        row = last[SERIES + optional].to_dict() | {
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
    return pd.DataFrame(rows, columns=EXPONENT_COLUMNS + optional)


def model_of(row: "pd.Series[float]") -> Model:
    """Without demographic noise and harvest, which change no exponent."""
    if str(row["model"]) == Population.name:
        kinds = [column for column in optional_columns(row.index) if column not in INDIVIDUAL]
        values = row[["lambda", "f", *kinds]].dropna().tolist()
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
