"""Paths, and cumulants with their standard errors."""

import math
from collections.abc import Sequence

import numpy as np

from ..dag import plans
from ..dag.plans import Shards
from ..dag.samples import Columns, Sample, load, model_columns
from ..models import cumulants_from_moments
from ..report.tables import Rows
from ..simulation.cell import POWERS
from .samples import Observed

ORDERS = POWERS // 2
"""The error of the nth cumulant needs the moments up to 2n."""

COMPLEX_STEP = 1e-30
"""An imaginary step differentiates a polynomial to full precision, as nothing is subtracted."""


def cumulants_with_errors(moments: np.ndarray, trials: int) -> tuple[np.ndarray, np.ndarray]:
    """Cumulants 1 to 4 from raw moments 1 to 8, with errors by the delta method."""
    low, order = moments[:ORDERS], np.arange(ORDERS)
    covariance = moments[order[:, None] + order + 1] - np.outer(low, low)
    stepped = low[:, None] + 1j * COMPLEX_STEP * np.eye(ORDERS)
    jacobian = np.imag(cumulants_from_moments(list(stepped))) / COMPLEX_STEP
    variance = np.einsum("ij,jk,ik->i", jacobian, covariance, jacobian) / (trials - 1)
    return np.array(cumulants_from_moments(list(low))), np.sqrt(np.maximum(variance, 0))


def _scaled_moments(sample: Sample) -> np.ndarray:
    """The raw moments of X/K, by time and order."""
    if sample.cell.measure == "power_sums":
        return np.asarray(sample.values.sum(axis=0) / sample.trials)
    scaled = sample.values / sample.cell.model.K
    return np.stack([(scaled ** (n + 1)).mean(axis=0) for n in range(POWERS)], 1)


def _cumulant_rows(item: Observed, orders: int = ORDERS) -> list[Columns]:
    sample = load(item.shards)
    cell, K, moments = sample.cell, sample.cell.model.K, _scaled_moments(sample)
    place = {"study": item.study, "alpha": item.alpha, "beta": item.beta}
    labels = {column: value for column, value in place.items() if value} | sample.columns
    # With extinction there is no stationary value to compare with.
    exact = [math.nan if cell.threshold else cell.model.cumulant(n + 1) for n in range(orders)]
    rows = []
    for time, observed in zip(cell.times, moments, strict=True):
        values, errors = cumulants_with_errors(observed, sample.trials)
        rows += [
            labels
            | {"time": time, "order": n + 1, "cumulant": values[n] * K ** (n + 1)}
            | {"cumulant_se": errors[n] * K ** (n + 1), "cumulant_exact": exact[n]}
            for n in range(orders)
        ]
    return rows


def cumulants(grids: Sequence[str], orders: int) -> Rows:
    samples: list[Observed] = [item for grid in grids for item in plans.read(grid)]
    return Rows([row for item in samples for row in _cumulant_rows(item, orders)])


def cumulants_along_beta(grid: str) -> Rows:
    samples: Sequence[Observed] = plans.read(grid)
    rows = []
    for item in samples:
        if item.shards.paths:
            rows += _cumulant_rows(item)
            continue
        model = item.model
        labels = {"study": item.study, "beta": item.beta, "model": model.name, "trials": 0}
        labels |= model_columns(model)
        rows += [
            labels | {"order": n, "cumulant_exact": model.cumulant(n)} for n in range(1, ORDERS + 1)
        ]
    simulated = next(row for row in rows if row["trials"])
    return Rows(rows, columns=list(simulated))


def paths(grid: str) -> Rows:
    shards: Sequence[Shards] = plans.read(grid)
    rows = []
    for path in map(load, shards):
        cell = path.cell
        points = zip([0, *cell.times], [cell.x0, *path.values[0]], strict=True)
        rows += [{"model": cell.model.name, "time": time, "X": size} for time, size in points]
    return Rows(rows)
