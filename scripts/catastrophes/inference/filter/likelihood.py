"""The likelihood of counts, for many draws of the parameters at once or for one model."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from ...checks import InputError
from ...models import Population
from .. import native
from ..native import Array
from ..series import Series
from . import layout as at


@dataclass(frozen=True)
class Effort:
    """How hard the filter works. Its error falls about as the square of `resolution`.

    It drops what adds less than e^−depth to a count's density, and looks as far as `max_depth`
    for a count that surprises it. A gap takes at most `max_steps`, on a lattice of `max_cells`.
    """

    resolution: float
    depth: float
    max_depth: float
    max_steps: int
    max_cells: int


ROUGH = Effort(0.3, 7, 20, 6, 40)  # only steers the sampler
FITTING = (
    Effort(0.55, 8, 30, 16, 100),
    Effort(0.75, 9, 45, 40, 200),
    Effort(1.05, 11, 100, 100, 400),
    Effort(1.5, 13, 200, 250, 800),
)
"""A fit takes the first of these that agrees with the one two further on, or with the last."""
LADDER = tuple(Effort(0.6 * 1.45**k, 8 + 2 * k, 600, 100 * 2**k, 2048) for k in range(6))
TOLERANCE = 0.05
"""Between two rungs; it grows in proportion beyond 50 counts, or a likelihood of e^±100."""

OUTCOMES = 1024


@dataclass(frozen=True, eq=False)
class Filtered:
    densities: Array  # [draw, column]: the last rows' log densities, and first the others' sum
    present: Array  # [draw, unit, 2]: a draw of the last ln X, and of the trend then
    traces: Array
    work: int  # branches followed


def run_filter(
    draws: Array, rows: Array, effort: Effort, seed: int = 0, columns: int = 1, paths: int = 0
) -> Filtered:
    """Filter `rows` under each of `draws`, and trace `paths` pasts for each."""
    if not draws[:, at.KINDS :: 2].any():
        draws = draws[:, : at.KINDS]
    options = np.array(
        [[effort.resolution, effort.depth, effort.max_depth, effort.max_steps, paths]], dtype=float
    )
    data, cells = (np.ascontiguousarray(draws), rows, options), effort.max_cells
    width = 2048 if len(draws) == 1 else 64 * cells  # starting again would cost many draws more
    length = width + (256 * len(rows) if paths else 0)
    while True:
        densities = np.zeros((len(draws), columns))
        present = np.zeros((len(draws), 2 * (int(rows[-1, at.UNIT]) + 1)))
        traces = np.zeros((at.FIRST_PATH + 2 * len(draws), len(rows) if paths else 0))
        scratch = (
            np.empty((length, at.BRANCH_COLUMNS)),
            *(np.empty((size, at.PART_COLUMNS)) for size in (2 * width, 2 * width, cells)),
            np.empty((cells, at.CELL_COLUMNS)),
            np.empty((OUTCOMES, at.OUTCOME_COLUMNS)),
        )
        state = np.array([[seed]], dtype=np.uint64).view(float)
        work = native.FILTER.call(*data, densities, present, traces, *scratch, state)
        if work >= 0:
            return Filtered(densities, present.reshape(len(draws), -1, 2), traces, work)
        width, length = min(8 * width, cells * OUTCOMES), 8 * length


def as_draw(model: Population, error: float) -> Array:
    """One row for the filter, which knows no catastrophes that kill outright."""
    if model.harvest:
        raise InputError("model", "has a harvest, which the likelihood cannot allow for")
    kinds = [x for lam, f in model.catastrophes if lam and f for x in (lam, -math.log(f))]
    draw = np.zeros(at.KINDS + len(kinds))
    draw[at.MU], draw[at.KINDS :] = model.r - model.sigma**2 / 2, kinds
    draw[at.START_VARIANCE] = math.inf
    regulated = math.isfinite(model.K)
    draw[at.CROWDING] = math.log(model.r) - math.log(model.K) if regulated else -math.inf
    draw[at.SIGMA], draw[at.DEMOGRAPHIC], draw[at.ERROR] = model.sigma, model.demographic, error
    return draw[None]


def _mortal(densities: Array, rows: Array, rate: float) -> float:
    """The total, if it may also die outright at `rate`, which only last zeros allow."""
    hazards = rate * rows[:, at.GAP]
    alive, last = np.cumsum(densities - hazards), np.flatnonzero(rows[:, at.COUNT])[-1]
    killed = alive[last:-1] + np.log(-np.expm1(-hazards[last + 1 :]))
    return float(np.logaddexp.reduce([*killed, alive[-1]]))


def log_likelihood(model: Population, series: Series, error: float) -> float:
    """The log density of the log counts after the first, given the first, refined until steady."""
    draw, rows, value = as_draw(model, error), series.rows(), math.nan
    deadly = sum(lam for lam, f in model.catastrophes if not f)
    for effort in LADDER:
        densities = run_filter(draw, rows, effort, columns=len(rows)).densities[0]
        before, value = value, _mortal(densities, rows, deadly) if deadly else densities.sum()
        if abs(value - before) < TOLERANCE * max(1, len(rows) / 50, abs(value) / 100):
            break
    else:
        message = f"the log likelihood still moved by {value - before:.2g} on the finest grid"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return float(value)
