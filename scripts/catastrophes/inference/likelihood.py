"""The likelihood of counts, for many draws of the parameters at once or for one model."""

import math
from dataclasses import astuple, dataclass

import numpy as np

from ..models import Population
from . import layout as at
from . import native
from .native import Array
from .series import Series


@dataclass(frozen=True)
class Effort:
    """How hard the filter works. Its error falls about as the square of `resolution`.

    It drops what adds less than e^−depth to a count's density, and looks as far as `max_depth`
    for a count that surprises it. A gap takes at most `max_steps`.
    """

    resolution: float
    depth: float
    max_depth: float
    max_steps: int


ROUGH = Effort(0.3, 7, 20, 8)  # only steers the sampler
FITTING = Effort(1, 11, 100, 100)
FINE = Effort(2, 22, 600, 4000)

CELLS, OUTCOMES = 2048, 1024


@dataclass(frozen=True, eq=False)
class Filtered:
    densities: Array  # [draw, column]: the last rows' log densities, and first the others' sum
    present: Array  # [draw, unit]: a draw of the last ln X
    traces: Array


def run_filter(
    draws: Array, rows: Array, effort: Effort, seed: int = 0, columns: int = 1, paths: int = 0
) -> Filtered:
    """Filter `rows` under each of `draws`, and trace `paths` pasts for each."""
    if not draws[:, at.KINDS :: 2].any():
        draws = draws[:, : at.KINDS]
    options = np.array([[*astuple(effort), paths, seed]], dtype=float)
    width, length = 4096, 4096 + (256 * len(rows) if paths else 0)
    while True:
        result = Filtered(
            np.zeros((len(draws), columns)),
            np.zeros((len(draws), int(rows[-1, at.UNIT]) + 1)),
            np.zeros((at.FIRST_PATH + len(draws), len(rows) if paths else 0)),
        )
        mixtures = [(length, at.BRANCH_COLUMNS), (width, 3), (width, 3), (CELLS, 3)]
        scratch = map(np.empty, [*mixtures, (CELLS, 4), (OUTCOMES, 5), (1, 1)])
        data = np.ascontiguousarray(draws), rows, options
        if not native.call("filtering", *data, *vars(result).values(), *scratch):
            return result
        width, length = min(4 * width, CELLS * OUTCOMES), 4 * length


def log_likelihood(model: Population, series: Series, error: float, effort: Effort = FINE) -> float:
    """The log density of the log counts after the first, given the first."""
    kinds = [x for lam, f in model.catastrophes if lam and f for x in (lam, -math.log(f))]
    crowding = math.log(model.r) - math.log(model.K) if math.isfinite(model.K) else -math.inf
    draw = [model.r - model.sigma**2 / 2, crowding, model.sigma, error, 0, *kinds]
    rows = series.rows()
    densities = run_filter(np.array([draw]), rows, effort, columns=len(rows)).densities[0]

    # Catastrophes that kill outright must spare it until its last positive count.
    hazards = sum(lam for lam, f in model.catastrophes if not f) * series.gaps
    alive = np.cumsum(densities - hazards)
    last = np.flatnonzero(series.counts)[-1]
    with np.errstate(divide="ignore"):
        killed = alive[last:-1] + np.log(-np.expm1(-hazards[last + 1 :]))
    return float(np.logaddexp.reduce([*killed, alive[-1]]))
