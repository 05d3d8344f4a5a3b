"""Plan the trials of each study of equations."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..checks import BlowUp, InputError, Undefined
from ..config.equation_study import EquationStudy
from ..dag.cells import LONGEST_TRIAL, make_equations_cell, seconds_per_trial
from ..dag.pilot import pilot
from ..dag.plans import Plan
from ..dag.requests import Requests
from ..equations.model import Equations
from ..equations.tree import as_text
from ..simulation.cell import BLOCK, EquationsCell
from ..simulation.equations.outcomes import extinct_start
from ..simulation.layout import BURST
from ..theory.answers import Answer, exact_tau
from .design import Design, Grid, Planned, Point, Trials, series_along
from .grids import design_of, points_of

GRID_KEYS = (
    *("equations", "parameters", "lambda", "f", "catastrophes", "sigma", "x0", "threshold"),
    *("extinct", "compare", "alpha", "trials", "horizons", "averages"),
)
"""The keys of a study that decide its cells."""

SOLVE, SOLVES_FOR_A_CELL = 0.03, 4
"""About the CPU seconds of one solve, and how many a table takes beside those of the averages."""

STEPS_OF_A_SEARCH = 20

CHECKED = BLOCK
"""So many of a cell's trials are run again with halved steps."""

FAR_OVER = 100
"""Times the budget. Short trials take finer steps, but not so much finer."""

LONGEST_LIFE = 20
"""Times the mean. One trial in 5e8 lasts longer, if lifetimes are exponential."""

LONGEST_SHARE = LONGEST_LIFE / 5000
"""The share of the budget that one trial may use, if τ is not known.

If the default 5,000 trials just fill the budget, the longest of them takes about this share. The
study's own number of trials is not used: the limit is part of a shard's name, so asking for more
trials would then simulate the earlier ones again.
"""


def plans(requests: Requests) -> Iterator[Plan]:
    for name, study in requests.config.equation_studies.items():
        with requests.under(f"studies.{name}"):
            grid = _grid(requests, design_of(name, study), study)
        _warn(grid, requests.config.cell_budget)
        solves = len(grid.cells) * (SOLVES_FOR_A_CELL + len(study.averages))
        if study.optimise:
            searches = len(grid.cells) / len(study.parameters[study.optimise.parameter])
            solves += round(searches * STEPS_OF_A_SEARCH) * (1 + len(study.averages))
        yield Plan(name, grid, requests.keys(f"studies.{name}", GRID_KEYS), SOLVE * solves)


def _grid(requests: Requests, design: Design, study: EquationStudy) -> Grid:
    if requests.config.scheme == "paper":
        raise InputError("scheme", "the paper's scheme is for its own two models only; use exact")
    points, trials = points_of(design), requests.trials(study.trials)
    for point in points:  # every mistake, before the first solve
        design.formulas(point)
    searched = design.parameters[study.optimise.parameter] if study.optimise else None
    cells = {}
    for series in series_along(points, searched):
        taus = {i: exact_tau(*design.start(points[i])) for i in series}
        # Trials that check a solver must be independent. Those that seek an optimum must not be.
        is_common = searched and not any(0 < tau.value < math.inf for tau in taus.values())
        beside = [design.model(points[i]) for i in series] if is_common else []
        for i in series:
            cells[i] = _planned(requests, design, points[i], taus[i], beside, trials)
    return Grid(design, [cells[i] for i in range(len(points))])


def _planned(
    requests: Requests,
    design: Design,
    point: Point,
    tau: Answer,
    beside: Sequence[Equations],
    trials: int,
) -> Planned:
    model, budget = design.model(point), requests.config.cell_budget
    averages = [as_text(formula) for formula in design.formulas(point).values()]

    def cell(duration: float | None) -> EquationsCell:
        return make_equations_cell(
            model,
            requests.config.seed,
            design.sizes(point),
            threshold=point.values["threshold"],
            duration=duration,
            averages=averages,
            beside=beside,
        )

    def requested(cell: EquationsCell, slower: float = 1) -> Trials:
        halved, checked = replace(cell, halved=True), min(trials, CHECKED)
        return Trials(
            *(requests.request(*run, slower) for run in [(cell, trials), (halved, checked)])
        )

    to_horizon = cell(design.horizons[-1])
    if cause := extinct_start(to_horizon):
        return Planned(point, "already_extinct", cause=cause)
    with_checks = trials + 2 * min(trials, CHECKED)  # a halved trial costs two
    seconds = with_checks * seconds_per_trial(to_horizon)
    planned = partial(Planned, point, timed=requested(to_horizon), timed_seconds=seconds)
    if tau.status in (BlowUp.status, Undefined.status):
        return planned(tau.status)
    if tau.status == "infinite_tau":
        return planned("infinite_mean" if model.parts.is_random else "never_extinct")
    # The trials to the horizon are mostly enough to show that an exact τ is far out of reach.
    if trials * seconds_per_trial(to_horizon) * _longer(to_horizon, tau.value) > FAR_OVER * budget:
        return planned("over_budget")
    whole, slower = _bounded(cell(None), tau.value, budget)
    if with_checks * slower * seconds_per_trial(whole) > budget:
        return planned("over_budget")
    return planned("simulated", requested(whole, slower))


def _longer(cell: EquationsCell, tau: float) -> float:
    """How many times as long as the cell's predicted trial a whole life is."""
    return tau / pilot(cell.model, cell.x0, cell.threshold, cell.duration).lifetime


def _bounded(cell: EquationsCell, tau: float, budget: float) -> tuple[EquationsCell, float]:
    """The cell with its limit on a trial's steps, and how many times its predicted cost it has.

    The prediction comes from a short run, which cannot tell a long life from a far longer one.
    With an exact τ, the cost and the limit are both scaled up by τ over the predicted life.
    Without one, the cost stays as predicted, and the limit keeps the cell near its budget: a trial
    may use LONGEST_SHARE of it, or last LONGEST_LIFE predicted lives if that is more.
    """
    found = pilot(cell.model, cell.x0, cell.threshold, None)
    steps = found.lifetime * max(found.step_rate, 1 / cell.dt if cell.dt else 0)
    if not math.isnan(tau):
        # One digit, so that the solver's last bits do not rename the shards.
        slower = min(max(float(f"{_longer(cell, tau):.1g}"), 1), 1e100)
        most = max(cell.most_steps, round(LONGEST_TRIAL * slower * steps))
        return replace(cell, most_steps=most), slower
    affordable = LONGEST_SHARE * budget / seconds_per_trial(cell)  # in predicted trials
    return replace(cell, most_steps=round(max(affordable, LONGEST_LIFE) * max(steps, BURST))), 1


def _warn(grid: Grid, budget: float) -> None:
    def warn(cells: Sequence[Planned], text: str) -> None:
        share = f"{len(cells)} of {len(grid.cells)} cells"
        warnings.warn(f"study {grid.design.study}: {share} {text}", stacklevel=1)

    if cells := [cell for cell in grid.cells if cell.status == "over_budget"]:
        warn(
            cells,
            f"would each take more than the budget of {budget:g} CPU seconds to reach "
            "extinction. They are simulated to the last horizon only.",
        )
    if cells := [cell for cell in grid.cells if cell.timed_seconds > budget]:
        seconds = float(f"{sum(cell.timed_seconds for cell in cells):.2g}")
        warn(
            cells,
            f"will exceed the budget of {budget:g} CPU seconds just to reach the last horizon, and "
            f"take about {seconds:,g} in all. They are run all the same. "
            "Shorten `horizons`, lower `trials`, or slow the fastest term.",
        )
    if cells := [cell for cell in grid.cells if cell.status == "already_extinct"]:
        warn(cells, f"start at or below the threshold, so τ is 0: {cells[0].cause}. Raise x0.")
