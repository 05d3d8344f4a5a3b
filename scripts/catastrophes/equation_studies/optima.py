"""The value of a parameter that maximises a formula of τ and the averages.

With one population a solver searches between the values of the grid. With several, the grid's
values are compared on common random numbers.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import scipy  # loads its parts only on use

from .. import files
from ..dag import plans
from ..dag.samples import Columns
from ..equations.formulas import parse
from ..equations.tree import Formula, evaluate, names_in
from ..report.tables import Rows
from ..simulation.equations.layout import INTEGRALS, TIME
from ..theory.answers import exact_average, exact_tau
from .design import TOO_LONG, Design, Grid, Planned, Point, series_along
from .samples import Runs, Sample

SOLVER_ERROR = 1e-4
"""Exact values that differ by a smaller share cannot be told apart."""

LOCATED = 1e-3
"""The search ends within this share of the gap between two values of the grid."""

MISSED = 0.05
"""The chance that the trials rule out the grid's truly best value."""

SETTLED, LONGER = 50, 1.25
"""An optimum dies early if another value lives LONGER times as long, and its own τ is under SETTLED
times the time in which a size changes by a factor e. Neither depends on the unit of time."""

COLUMNS = [
    *("parameter", "best", "maximise", "value", "tau", "at_edge", "best_low", "best_high"),
    *("value_se", "value_as_given", "dies_early", "method", "status", "horizon"),
]


@dataclass(frozen=True)
class Candidate:
    """What one value of the parameter comes to."""

    value: float = math.nan
    tau: float = math.nan  # inf if it is too long to simulate
    averages: Mapping[str, float] = field(default_factory=dict)
    errors: np.ndarray = field(default_factory=lambda: np.empty(0))  # each trial's part in `se`

    @property
    def se(self) -> float:
        return _standard_error(self.errors) if len(self.errors) else math.nan


@dataclass(frozen=True)
class Objective:
    design: Design
    column: str  # of the parameter
    formula: Formula

    def value(self, point: Point, tau: float, averages: Mapping[str, float]) -> float:
        results = {"tau": tau, **averages}
        if any(math.isnan(results[name]) for name in names_in(self.formula) & results.keys()):
            return math.nan  # which a comparison would hide
        return float(evaluate(self.formula, self.design.named(point) | results))

    def exact(self, point: Point) -> Candidate:
        model, x0, threshold = self.design.start(point)
        tau = exact_tau(model, x0, threshold).value
        averages = {
            name: exact_average(model, formula, x0, threshold).value
            for name, formula in self.design.formulas(point).items()
        }
        return Candidate(self.value(point, tau, averages), tau, averages)

    def simulated(self, runs: Runs, sample: Sample | None) -> Candidate:
        """Its error is by the delta method, from the means of the time alive and the integrals."""
        tau = runs.whole.outcomes.tau.value if runs.whole else math.nan
        tau = math.inf if runs.status in TOO_LONG else tau
        if not sample or sample.failure:
            return Candidate(tau=tau)
        rows, names = sample.outcomes.rows, list(self.design.averages)
        columns = np.column_stack([rows[:, TIME], rows[:, INTEGRALS:]])
        columns[:, ~np.isfinite(columns).all(axis=0)] = math.nan

        def averages(means: np.ndarray) -> dict[str, float]:
            return dict(zip(names, (means[1:] / means[0]).tolist(), strict=True))

        def value(means: np.ndarray) -> float:
            return self.value(runs.planned.point, means[0], averages(means))

        means, errors = columns.mean(axis=0), np.zeros(len(rows))
        for index, se in enumerate(map(_standard_error, columns.T)):
            if se > 0:
                step = se * np.eye(len(means))[index] / 10
                slope = (value(means + step) - value(means - step)) / (2 * step[index])
                errors += slope * (columns[:, index] - means[index])
        return Candidate(value(means), tau, averages(means), errors)


@dataclass(frozen=True)
class Search:
    """One series of cells, which differ in the parameter alone."""

    at: Callable[[float], Candidate]
    method: str
    horizon: float | None = None


def optima(grid: str, optimise: Mapping[str, str]) -> dict[str, Rows]:
    parameter, maximise = optimise["parameter"], optimise["maximise"]
    planned: Grid = plans.read(grid)
    design, best, tried = planned.design, [], []
    objective = Objective(design, design.parameters[parameter], parse(maximise))
    values = design.grids[objective.column]
    as_given: dict[tuple[float, ...], Search] = {}
    for series in series_along((cell.point for cell in planned.cells), objective.column):
        cells = [planned.cells[i] for i in series]
        search, point = _search(objective, cells), cells[0].point
        given = as_given.setdefault(tuple(point.values.values()), search)  # which comes first
        row = _optimum(objective, search, point)
        if "best" in row:
            row["value_as_given"] = given.at(row["best"]).value
        head = design.columns(point)
        del head[objective.column]
        about = {"method": search.method, "horizon": search.horizon}
        best.append(
            head | about | row | {"parameter": parameter, "maximise": files.guarded(maximise)}
        )
        for cell, found in zip(cells, map(search.at, values), strict=True):
            tried.append(
                design.columns(cell.point) | {"value": found.value, "value_se": found.se} | about
            )
    averages = [f"average_{name}" for name in design.averages]
    return {
        "optima": Rows(best, [*head, *COLUMNS, *averages], design.grids),
        "objective": Rows(tried, exact=design.grids),
    }


def _search(objective: Objective, cells: Sequence[Planned]) -> Search:
    values = objective.design.grids[objective.column]
    exact = cache(lambda value: objective.exact(cells[0].point.at(objective.column, value)))
    # A start at the threshold has τ = 0 without any solver, so it does not show that one works.
    if any(found.tau != 0 and not math.isnan(found.value) for found in map(exact, values)):
        return Search(exact, "exact")
    runs = [Runs(cell) for cell in cells]
    # Averages over whole lives and up to a horizon are not to be compared with each other.
    is_timed = "tau" not in names_in(objective.formula) and any(r.status in TOO_LONG for r in runs)

    def sample(one: Runs) -> Sample | None:
        if not is_timed:
            return one.whole
        # None if it starts extinct, or if the solver found that it blows up or has no value.
        return None if one.longest is None else one.timed

    found = {
        value: objective.simulated(one, sample(one))
        for value, one in zip(values, runs, strict=True)
    }
    horizon = objective.design.horizons[-1] if is_timed else None
    return Search(lambda value: found.get(value, Candidate()), "simulated", horizon)


def _optimum(objective: Objective, search: Search, point: Point) -> Columns:
    values = objective.design.grids[objective.column]
    at, used = search.at, names_in(objective.formula)
    known = [value for value in values if not math.isnan(at(value).value)]
    if "tau" in used and any(at(v).tau == math.inf for v in values if v not in known):
        return {"status": "tau_too_long"}  # just where the best may be
    if not known:
        return {"status": "no_value"}
    best = max(known, key=lambda value: at(value).value)
    if search.method == "exact":
        best, low, high = _refined(lambda value: at(value).value, values, best)
    else:
        low, high = _ties({value: at(value) for value in known}, at(best))
    found = at(best)
    outlived = any(at(value).tau > LONGER * found.tau for value in values)
    pace = objective.design.rough_run(point.at(objective.column, best)).pace
    return {
        "best": best,
        "value": found.value,
        "value_se": found.se,
        "tau": math.nan if search.method == "simulated" and math.isinf(found.tau) else found.tau,
        "at_edge": best in (values[0], values[-1]),
        "best_low": low,
        "best_high": high,
        "dies_early": outlived and found.tau < SETTLED * pace,
        "status": "found" if len(known) == len(values) else "incomplete",
        **{f"average_{name}": average for name, average in found.averages.items()},
    }


def _refined(
    value_at: Callable[[float], float], values: Sequence[float], best: float
) -> tuple[float, float, float]:
    """The best between the neighbours of the grid's best, and the ends of the range that ties."""
    if math.isinf(top := value_at(best)):
        tied = [value for value in values if value_at(value) == top]
        return best, tied[0], tied[-1]
    place = values.index(best)
    near = [v for v in values[max(place - 1, 0) : place + 2] if math.isfinite(value_at(v))]
    if len(near) > 1:
        worst = min(map(value_at, near))
        found = scipy.optimize.minimize_scalar(
            lambda value: -np.nan_to_num(value_at(value), nan=worst),
            bounds=(near[0], near[-1]),
            options={"xatol": LOCATED * min(np.diff(near))},
        )
        best = max(best, float(found.x), key=value_at)  # at a tie, the grid's own value
    top = value_at(best)
    margin = SOLVER_ERROR * abs(top)

    def excess(value: float) -> float:
        """Above 0 where it is told from the best. Near a smooth top the root makes this linear."""
        gap = top - value_at(value)
        return (
            math.sqrt(max(gap, 0)) - math.sqrt(margin)
            if math.isfinite(gap)
            else math.sqrt(margin) or 1.0
        )

    def end(outwards: Sequence[float]) -> float:
        last = max(i for i, value in enumerate(outwards) if excess(value) <= 0)
        if last == len(outwards) - 1:
            return outwards[last]
        inside, outside = outwards[last : last + 2]
        return float(
            scipy.optimize.brentq(excess, inside, outside, xtol=LOCATED * abs(outside - inside))
        )

    below, above = [v for v in values[::-1] if v < best], [v for v in values if v > best]
    return best, end([best, *below]), end([best, *above])


def _ties(tried: Mapping[float, Candidate], best: Candidate) -> tuple[float, float]:
    """The least and the greatest value that a paired test does not tell from the best."""
    z = -scipy.special.ndtri(MISSED / max(len(tried) - 1, 1))

    def is_told(other: Candidate) -> bool:
        return bool(best.value - other.value > z * _standard_error(best.errors - other.errors))

    tied = [value for value, other in tried.items() if not is_told(other)]
    return tied[0], tied[-1]


def _standard_error(values: np.ndarray) -> float:
    return float(values.std(ddof=1) / math.sqrt(len(values)))
