"""Users' studies: risk by a horizon, the minimum viable K, and elasticities."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from .. import viability
from ..checks import InputError
from ..dag.plans import Plan, Shards
from ..dag.samples import Columns, load
from ..models import public_name
from ..sweeps.records import Lifetimes, Scenario
from ..sweeps.tables import scenario_columns
from ..theory.extinction import log_tau
from .records import Risks, Search

TAIL = 0.025
"""Each side of a 95% interval."""

KINK = 0.02
"""One-sided elasticities that differ by more than this share mark a kink."""


def binomial_interval(events: int, trials: int) -> tuple[float, float]:
    """Clopper–Pearson, which holds at zero events too."""
    low = special.betaincinv(events, trials - events + 1, TAIL) if events else 0
    high = special.betaincinv(events + 1, trials - events, 1 - TAIL) if events < trials else 1
    return float(low), float(high)


def quantile_interval(values: np.ndarray, level: float) -> tuple[float, float, float]:
    """A quantile and its interval, from order statistics. An end is ±inf if trials are too few."""
    trials, ordered = len(values), np.concatenate([[-np.inf], np.sort(values), [np.inf]])
    ranks = np.arange(trials + 1)
    low, high = np.searchsorted(special.bdtr(ranks, trials, level), [TAIL, 1 - TAIL])
    return ordered[math.ceil(level * trials - 1e-9)], ordered[low], ordered[high + 1]


def _head(whole: Lifetimes) -> Columns:
    return scenario_columns(whole.study, whole.scenario, scheme=whole.scheme)


def _risks(item: Risks, times: Sequence[float]) -> list[Columns]:
    if not item.shards:
        known = float(item.whole.status == "already_extinct")
        return [{"trials": 0, "risk": known, "risk_low": known, "risk_high": known}] * len(times)
    deaths, risks = np.sort(load(item.shards).values), []
    for events in np.searchsorted(deaths, np.array(times) * (1 + 1e-9), "right"):
        low, high = binomial_interval(events, trials := len(deaths))
        risks.append(
            {"trials": trials, "risk": events / trials, "risk_low": low, "risk_high": high}
        )
    return risks


def _median(item: Risks) -> Columns:
    """From the trials run to extinction; else from the horizon's, if half died in time."""
    if shards := item.whole.shards or item.shards:
        interval = quantile_interval(load(shards).values, 0.5)
        ends = [end if math.isfinite(end) else math.nan for end in interval]
    else:
        ends = [0.0 if item.whole.status == "already_extinct" else math.inf] * 3
    return dict(zip(("median", "median_low", "median_high"), ends, strict=True))


def extinction_risk(plan: Plan[Sequence[Risks]]) -> pd.DataFrame:
    rows = []
    for item in plan.settings:
        head, median = _head(item.whole) | {"trials": 0, "status": item.whole.status}, _median(item)
        risks = zip(item.horizons, _risks(item, item.horizons), strict=True)
        rows += [head | {"horizon": horizon} | risk | median for horizon, risk in risks]
    return pd.DataFrame(rows)


def risk_over_time(plan: Plan[Sequence[Risks]]) -> pd.DataFrame:
    rows = []
    for item in plan.settings:
        head, times = _head(item.whole), [item.horizons[-1] * i / 50 for i in range(51)]
        rows += [head | {"time": t} | r for t, r in zip(times, _risks(item, times), strict=True)]
    return pd.DataFrame(rows)


def _K_for_mean_time(point: Scenario, target: float) -> Columns:
    try:
        K = viability.viable_K_for_time(*point.start, target).K
    except InputError:
        return {"status": "beyond_solver", "K_min": math.nan}
    return {"status": _search_status(K, point), "K_min": K}


def _K_for_risk(point: Scenario, shards: Shards | None, target: float) -> Columns:
    if shards:
        critical = load(shards).values
        K, low, high = np.maximum(quantile_interval(critical, 1 - target), point.threshold)
        result = {"trials": len(critical), "risk_floor": np.isinf(critical).mean()}
    else:
        doomed = point.x0 <= point.threshold
        K = low = high = math.inf if doomed else point.threshold
        result = {"trials": 0, "risk_floor": float(doomed)}
    too_few = 0 < result["trials"] * target < 1
    status = "too_few_trials" if too_few else _search_status(K, point)
    return result | {
        "status": status,
        "K_min": math.nan if too_few else K,
        "K_low": low,
        "K_high": high,
    }


def _search_status(K: float, point: Scenario) -> str:
    return "unreachable" if math.inf == K else "any_K" if 1.001 * point.threshold > K else "found"


def minimum_viable_K(plan: Plan[Sequence[Search]]) -> pd.DataFrame:
    """K is given as one would configure it, before the study's mapping scales it."""
    rows = []
    for item in plan.settings:
        point, head = item.scenario, scenario_columns(item.study, item.scenario)
        scale = head.pop("K") / head.pop("K_base")
        answers = [
            {"criterion": "mean_time", "target": item.target_time, "trials": 0}
            | _K_for_mean_time(point, item.target_time)
        ]
        answers += [
            {"criterion": "risk", "target": item.target_risk, "horizon": horizon}
            | _K_for_risk(point, shards, item.target_risk)
            for horizon, shards in zip(item.horizons, item.shards, strict=True)
        ]
        for answer in answers:
            for column in answer.keys() & {"K_min", "K_low", "K_high"}:
                answer[column] = max(answer[column] / scale, point.threshold)
            rows.append(head | answer)
    tail = "criterion target horizon trials status K_min K_low K_high risk_floor"
    return pd.DataFrame(rows, columns=[*head, *tail.split()])


def elasticities(plan: Plan[Sequence[Lifetimes]]) -> pd.DataFrame:
    """Cells whose τ is 0 or infinite have none."""
    rows = []
    for item in plan.settings:
        point, head = item.scenario, scenario_columns(item.study, item.scenario)
        if math.isinf(log_tau(*point.start)):
            continue
        for name, (below, above) in viability.elasticities(*point.start).items():
            kink = not math.isclose(below, above, rel_tol=KINK, abs_tol=1e-3)
            rows.append(
                head
                | {"parameter": public_name(name), "kink": kink}
                | {
                    "elasticity": math.nan if kink else (below + above) / 2,
                    "below": below,
                    "above": above,
                }
            )
    return pd.DataFrame(rows, columns=[*head, "parameter", "elasticity", "below", "above", "kink"])
