"""The risk of extinction by a horizon, who goes first, and the median time."""

import math
from collections.abc import Sequence

from ..dag import plans
from ..dag.cells import STEP_BIAS
from ..dag.samples import Columns
from ..report.tables import Rows
from ..sweeps.intervals import ROUNDING, TIME_STEPS, median_columns, risk_columns
from ..theory.answers import CONVERGED, exact_median, exact_risks
from .design import Design, Grid
from .samples import Runs, failure_columns

RISK = ["risk", "risk_low", "risk_high"]
MEDIAN = ["median", "median_low", "median_high"]


def risks(grid: str) -> dict[str, Rows]:
    planned: Grid = plans.read(grid)
    design, by_horizon, over_time = planned.design, [], []
    times = [design.horizons[-1] * i / TIME_STEPS for i in range(TIME_STEPS + 1)]
    for cell in planned.cells:
        runs, head = Runs(cell), design.columns(cell.point)
        median = _median(design, runs)
        for horizon, row in zip(
            design.horizons, _risks(design, runs, design.horizons), strict=True
        ):
            by_horizon.append(head | {"horizon": horizon} | row | median)
        rows = zip(times, _risks(design, runs, times), strict=True)
        over_time += [head | {"time": time} | row for time, row in rows]
    columns = [*head, "trials", "status", "horizon", *RISK, *MEDIAN, "risk_exact", "status_exact"]
    columns += ["median_exact", "step_check", "cell", "cause"]
    curve = [*head, "time", "trials", *RISK, "risk_exact", "status_exact"]
    return {
        "risk": Rows(by_horizon, [*columns, *(f"first_{n}" for n in design.racing)], design.grids),
        "over_time": Rows(over_time, curve, design.grids),
    }


def _risks(design: Design, runs: Runs, times: Sequence[float]) -> list[Columns]:
    exact = exact_risks(*design.start(runs.planned.point), times)
    return [
        {"trials": 0, "status": runs.status, "risk_exact": one.value, "status_exact": one.status}
        | simulated
        for one, simulated in zip(exact, _simulated(design, runs, times), strict=True)
    ]


def _simulated(design: Design, runs: Runs, times: Sequence[float]) -> list[Columns]:
    if not runs.timed:  # it starts extinct
        return [dict.fromkeys(RISK, 1.0)] * len(times)
    if runs.timed.failure:
        return [failure_columns(runs.timed)] * len(times)
    outcomes = runs.timed.outcomes
    deaths, first = outcomes.times, outcomes.first
    run = {"step_check": runs.timed.verdict, "cell": outcomes.cell.id}
    return [
        risk
        | run
        | {f"first_{n}": (first[n] & (deaths <= t * (1 + ROUNDING))).mean() for n in design.racing}
        for t, risk in zip(times, risk_columns(deaths, times, STEP_BIAS), strict=True)
    ]


def _median(design: Design, runs: Runs) -> Columns:
    """From the trials run to extinction; else from the horizon's, if half died in time."""
    exact = exact_median(*design.start(runs.planned.point))
    row: Columns = {"median_exact": exact.value}
    if exact.status != CONVERGED:
        row["status_exact"] = exact.status
    if (sample := runs.longest) and not sample.failure:
        return row | median_columns(sample.outcomes.times, STEP_BIAS)
    return row | dict.fromkeys(MEDIAN, math.nan if runs.timed else 0.0)
