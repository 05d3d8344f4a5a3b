"""The exponent ν of τ ~ K^ν, from a table of extinction times."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .. import checks
from ..models import INDIVIDUAL, LES, LRC, Model, Population
from ..report.tables import SETTINGS, Rows, optional_columns, read_rows
from ..theory.exponents import asymptotic_exponent
from .statuses import SAMPLED

Row = Mapping[str, Any]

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


def exponents(times: str, fit_points: int | None) -> Rows:
    """Fitted to so many of the largest K of each series, or else to the larger half."""
    if fit_points is not None:
        fit_points = checks.checked("fit_points", fit_points, checks.whole(2, 10_000))
    cells = read_rows(times)
    optional = optional_columns(cells[0])
    series: dict[str, list[Row]] = {}
    for cell in cells:
        if cell["K"] < math.inf:  # keyed by text, since no blank equals another
            series.setdefault(repr([cell[column] for column in SERIES + optional]), []).append(cell)
    rows = []
    for along_K in series.values():
        if len(along_K) > 1:
            window = largest_K(along_K, fit_points)
            rows.append({column: window[-1][column] for column in SERIES + optional} | _fit(window))
    return Rows(rows, EXPONENT_COLUMNS + optional)


def largest_K(series: Sequence[Row], fit_points: int | None) -> list[Row]:
    count = fit_points or max(2, math.ceil(len(series) / 2))
    return sorted(series, key=lambda cell: cell["K"])[-count:]


def _fit(window: Sequence[Row]) -> dict[str, Any]:
    last, model = window[-1], model_of(window[-1])
    return fitted_slopes(window) | {
        "lambda": last["lambda_base"],
        "sigma2": _paired_variance(model, last["compare"]),
        "nu_asymptotic": asymptotic_exponent(model),
        "K_from": window[0]["K_base"],
        "K_to": last["K_base"],
    }


def fitted_slopes(window: Sequence[Row]) -> dict[str, Any]:
    """The paper's unweighted fit of ln τ to ln K. Its error comes from the cells' own errors."""

    def column(name: str) -> np.ndarray:
        return np.array([cell[name] for cell in window])

    weights, statuses = slope_weights(np.log(column("K"))), [cell["status"] for cell in window]
    unsampled = [status for status in statuses if status not in SAMPLED]
    row = {
        "status": next((s for s in unsampled or statuses if s != "simulated"), "simulated"),
        "fit_points": len(window),
    }
    if np.isfinite(column("log10_tau_exact")).all():
        row["nu_exact_fit"] = weights @ column("log10_tau_exact") * math.log(10)
    if not unsampled:
        row["nu"] = weights @ np.log(column("tau"))
        row["nu_se"] = np.linalg.norm(weights * column("tau_se") / column("tau"))
    return row


def model_of(row: Row) -> Model:
    """Without demographic noise and harvest, which change no exponent."""
    if row["model"] == Population.name:
        kinds = [column for column in optional_columns(row) if column not in INDIVIDUAL]
        values = [row[column] for column in ("lambda", "f", *kinds) if not math.isnan(row[column])]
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
