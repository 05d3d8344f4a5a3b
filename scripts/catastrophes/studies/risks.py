"""The risk of extinction by a horizon and the median time, simulated and exact."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from ..checks import BeyondSolver
from ..dag import plans
from ..dag.plans import Shards
from ..dag.samples import Columns, load
from ..report.tables import Rows
from ..sweeps.intervals import TIME_STEPS, median_columns, risk_columns
from ..sweeps.scenario import Lifetimes, Sweep
from ..sweeps.tables import scenario_columns
from ..theory import viability
from .questions import RiskGrid
from .sensitivity import risk_elasticities


@dataclass(frozen=True)
class Risks:
    """One cell's trials."""

    whole: Lifetimes  # until extinction
    shards: Shards | None  # to the last horizon


def risks(grid: str, risk_grid: str) -> dict[str, Rows]:
    sweep: Sweep = plans.read(grid)
    timed: RiskGrid = plans.read(risk_grid)
    cells = [Risks(*pair) for pair in zip(sweep.cells, timed.to_horizon, strict=True)]
    return {
        "risk": extinction_risk(cells, timed.horizons),
        "over_time": risk_over_time(cells, timed.horizons[-1]),
        "elasticities": risk_elasticities(sweep.cells, timed.horizons),
    }


def _head(whole: Lifetimes) -> Columns:
    return scenario_columns(whole.study, whole.scenario, scheme=whole.scheme)


def _simulated(item: Risks, times: Sequence[float]) -> list[Columns]:
    if not item.shards:
        known = float(item.whole.status == "already_extinct")
        return [{"trials": 0, "risk": known, "risk_low": known, "risk_high": known}] * len(times)
    sample = load(item.shards)
    return risk_columns(sample.values, times, sample.bias)


def _simulated_median(item: Risks) -> Columns:
    """From the trials run to extinction; else from the horizon's, if half died in time."""
    if shards := item.whole.shards or item.shards:
        sample = load(shards)
        return median_columns(sample.values, sample.bias)
    known = 0.0 if item.whole.status == "already_extinct" else math.inf
    return dict.fromkeys(("median", "median_low", "median_high"), known)


def _exact(item: Risks, times: Sequence[float]) -> list[Columns]:
    return [
        {"risk_exact": risk, "status_exact": "beyond_solver" if math.isnan(risk) else "converged"}
        for risk in viability.risk_with_gaps(*item.whole.scenario.start, times)
    ]


def extinction_risk(cells: Sequence[Risks], times: Sequence[float]) -> Rows:
    rows = []
    for item in cells:
        head = _head(item.whole) | {"trials": 0, "status": item.whole.status}
        median = _simulated_median(item)
        solved: Columns = {"median_exact": math.nan, "status_exact": "beyond_solver"}
        with suppress(BeyondSolver):
            solved = {"median_exact": viability.median_time(*item.whole.scenario.start)}
        both = zip(times, _simulated(item, times), _exact(item, times), strict=True)
        rows += [head | {"horizon": h} | risk | median | exact | solved for h, risk, exact in both]
    return Rows(rows)


def risk_over_time(cells: Sequence[Risks], horizon: float) -> Rows:
    rows, times = [], [horizon * i / TIME_STEPS for i in range(TIME_STEPS + 1)]
    for item in cells:
        head = _head(item.whole)
        both = zip(times, _simulated(item, times), _exact(item, times), strict=True)
        rows += [head | {"time": time} | risk | exact for time, risk, exact in both]
    return Rows(rows)
