"""The likelihood of counts under one model whose parameters are known."""

import math
import warnings

import numpy as np

from ...checks import InputError
from ...models import Population
from ..native import Array
from ..series import Series
from . import layout
from .running import Draws, Effort, run_filter

REFINEMENTS = tuple(
    Effort(0.6 * 1.45**k, depth=8 + 2 * k, max_depth=600, max_steps=100 * 2**k, max_cells=2048)
    for k in range(6)
)
"""Each has about half the error of the one before. A depth of 600 is nearly all a float holds."""
TOLERANCE = 0.05  # in nats, between two refinements
MANY_COUNTS, MANY_NATS = 50, 100  # beyond either, the tolerance grows in proportion


def as_draw(model: Population, error: float) -> Draws:
    """For the filter, which knows no catastrophes that kill outright."""
    if model.harvest:
        raise InputError("model", "has a harvest, which the likelihood cannot allow for")
    draw = np.zeros(1, layout.DRAW)
    draw["mu"], draw["start_variance"] = model.r - model.sigma**2 / 2, math.inf
    is_regulated = math.isfinite(model.K)
    draw["crowding"] = math.log(model.r) - math.log(model.K) if is_regulated else -math.inf
    draw["sigma"], draw["demographic"], draw["error"] = model.sigma, model.demographic, error
    kinds = [(rate, -math.log(f)) for rate, f in model.catastrophes if rate and f]
    return Draws(draw, np.array(kinds, layout.CATASTROPHE)[None])


def _with_sudden_death(densities: Array, rows: Array, rate: float) -> float:
    """The total, if it may also die outright at `rate`, which only last zeros allow."""
    hazards = rate * rows["gap"]
    alive, last = np.cumsum(densities - hazards), np.flatnonzero(rows["count"])[-1]
    killed = alive[last:-1] + np.log(-np.expm1(-hazards[last + 1 :]))
    return float(np.logaddexp.reduce([*killed, alive[-1]]))


def log_likelihood(model: Population, series: Series, error: float) -> float:
    """The log density of the log counts after the first, given the first, refined until steady."""
    draw, rows, value = as_draw(model, error), series.rows(), math.nan
    deadly = sum(rate for rate, f in model.catastrophes if not f)
    for effort in REFINEMENTS:
        densities = run_filter(draw, rows, effort, columns=len(rows)).densities[0]
        before = value
        value = _with_sudden_death(densities, rows, deadly) if deadly else densities.sum()
        if abs(value - before) < TOLERANCE * max(
            1, len(rows) / MANY_COUNTS, abs(value) / MANY_NATS
        ):
            break
    else:
        message = f"the log likelihood still moved by {value - before:.2g} on the finest grid"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return float(value)
