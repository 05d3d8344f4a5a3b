"""The risk of extinction by a horizon and the median time, simulated and exact."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.special only on use

from ..checks import BeyondSolver
from ..dag import plans
from ..dag.plans import Shards
from ..dag.samples import Columns, load
from ..report.tables import Rows
from ..sweeps.scenario import Lifetimes, Sweep
from ..sweeps.tables import scenario_columns
from ..theory import viability
from .questions import RiskGrid
from .sensitivity import risk_elasticities

TAIL = 0.025
"""Each side of a 95% interval."""

TIME_STEPS = 50
"""The risk over time is given at this many even steps from 0 to the last horizon."""

ROUNDING = 1e-9
"""A death within this share of a time counts as by that time, and a rank this near as whole."""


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


def binomial_interval(events: int, trials: int) -> tuple[float, float]:
    """Clopper–Pearson, which holds at zero events too."""
    low = scipy.special.betaincinv(events, trials - events + 1, TAIL) if events else 0
    high = scipy.special.betaincinv(events + 1, trials - events, 1 - TAIL) if events < trials else 1
    return float(low), float(high)


def quantile_interval(values: np.ndarray, level: float, slack: float = 0) -> tuple[float, ...]:
    """A quantile and its interval, from order statistics. An end is ±inf if trials are too few.

    The interval also allows for a bias of `slack` in the distribution function.
    """
    trials, ordered = len(values), np.concatenate([[-np.inf], np.sort(values), [np.inf]])

    def rank(share: float, tail: float) -> int:
        """How many values lie below that quantile: a binomial count, at this tail."""
        at_most = scipy.special.bdtr(np.arange(trials + 1), trials, np.clip(share, 0, 1))
        return int(np.searchsorted(at_most, tail))

    low, high = rank(level - slack, TAIL), rank(level + slack, 1 - TAIL)
    return ordered[math.ceil(level * trials - ROUNDING)], ordered[low], ordered[high + 1]


def _head(whole: Lifetimes) -> Columns:
    return scenario_columns(whole.study, whole.scenario, scheme=whole.scheme)


def _simulated(item: Risks, times: Sequence[float]) -> list[Columns]:
    if not item.shards:
        known = float(item.whole.status == "already_extinct")
        return [{"trials": 0, "risk": known, "risk_low": known, "risk_high": known}] * len(times)
    sample = load(item.shards)
    deaths, risks = np.sort(sample.values), []
    for events in np.searchsorted(deaths, np.array(times) * (1 + ROUNDING), "right"):
        low, high = binomial_interval(events, trials := len(deaths))
        low, high = low * (1 - sample.bias), min(high * (1 + sample.bias), 1)
        risks.append(
            {"trials": trials, "risk": events / trials, "risk_low": low, "risk_high": high}
        )
    return risks


def _simulated_median(item: Risks) -> Columns:
    """From the trials run to extinction; else from the horizon's, if half died in time."""
    if shards := item.whole.shards or item.shards:
        sample = load(shards)
        interval = quantile_interval(sample.values, 0.5, 0.5 * sample.bias)
        ends = [end if math.isfinite(end) else math.nan for end in interval]
    else:
        ends = [0.0 if item.whole.status == "already_extinct" else math.inf] * 3
    return dict(zip(("median", "median_low", "median_high"), ends, strict=True))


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
