"""Users' studies: risk by a horizon, the minimum viable K, and elasticities."""

import math

import numpy as np
import pandas as pd
from scipy import special

from ..checks import InputError
from ..mappings import Scenario
from ..models import public_name
from ..planning.plans import Plan
from ..theory import viability
from ..theory.extinction import log_tau
from .samples import Row, load, scenario_columns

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


def _risks(plan: Plan, row: Row, times: list[float]) -> list[Row]:
    if not row["shards"]:
        known = float(row["whole"]["status"] == "already_extinct")
        return [{"trials": 0, "risk": known, "risk_low": known, "risk_high": known}] * len(times)
    deaths, risks = np.sort(load(plan, row).values), []
    for events in np.searchsorted(deaths, np.array(times) * (1 + 1e-9), "right"):
        low, high = binomial_interval(events, len(deaths))
        risks.append(
            {
                "trials": len(deaths),
                "risk": events / len(deaths),
                "risk_low": low,
                "risk_high": high,
            }
        )
    return risks


def _median(plan: Plan, row: Row) -> Row:
    """From the trials run to extinction; else from the horizon's, if half died in time."""
    source = row["whole"] if row["whole"]["shards"] else row
    if source["shards"]:
        ends = [
            e if math.isfinite(e) else math.nan
            for e in quantile_interval(load(plan, source).values, 0.5)
        ]
    else:
        ends = [0.0 if row["whole"]["status"] == "already_extinct" else math.inf] * 3
    return dict(zip(("median", "median_low", "median_high"), ends, strict=True))


def extinction_risk(plan: Plan) -> pd.DataFrame:
    rows = []
    for row in plan.settings["rows"]:
        head = scenario_columns(row["whole"]) | {"trials": 0, "status": row["whole"]["status"]}
        median, risks = _median(plan, row), _risks(plan, row, row["horizons"])
        rows += [
            head | {"horizon": h} | risk | median
            for h, risk in zip(row["horizons"], risks, strict=True)
        ]
    return pd.DataFrame(rows)


def risk_over_time(plan: Plan) -> pd.DataFrame:
    rows = []
    for row in plan.settings["rows"]:
        head, times = (
            scenario_columns(row["whole"]),
            [row["horizons"][-1] * i / 50 for i in range(51)],
        )
        rows += [
            head | {"time": t} | risk
            for t, risk in zip(times, _risks(plan, row, times), strict=True)
        ]
    return pd.DataFrame(rows)


def _K_for_mean_time(point: Scenario, target: float) -> Row:
    try:
        K = viability.minimum_viable_K(point.simulated(), point.x0, point.threshold, target)
    except InputError:
        return {"status": "beyond_solver", "K_min": math.nan}
    return {"status": _search_status(K, point), "K_min": K}


def _K_for_risk(plan: Plan, point: Scenario, search: Row, target: float) -> Row:
    if search["shards"]:
        critical = load(plan, search).values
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


def minimum_viable_K(plan: Plan) -> pd.DataFrame:
    """K is given as one would configure it, before the study's mapping scales it."""
    rows = []
    for row in plan.settings["rows"]:
        point, head = Scenario(**row["scenario"]), scenario_columns(row)
        scale = head.pop("K") / head.pop("K_base")
        answers = [
            {"criterion": "mean_time", "target": row["target_time"], "trials": 0}
            | _K_for_mean_time(point, row["target_time"])
        ]
        answers += [
            {"criterion": "risk", "target": row["target_risk"], "horizon": search["horizon"]}
            | _K_for_risk(plan, point, search, row["target_risk"])
            for search in row["searches"]
        ]
        for answer in answers:
            for column in answer.keys() & {"K_min", "K_low", "K_high"}:
                answer[column] = max(answer[column] / scale, point.threshold)
            rows.append(head | answer)
    tail = [
        "criterion",
        "target",
        "horizon",
        "trials",
        "status",
        "K_min",
        "K_low",
        "K_high",
        "risk_floor",
    ]
    return pd.DataFrame(rows, columns=[*head, *tail])


def elasticities(plan: Plan) -> pd.DataFrame:
    """Cells whose τ is 0 or infinite have none."""
    rows = []
    for row in plan.settings["rows"]:
        point, head = Scenario(**row["scenario"]), scenario_columns(row)
        start = (point.simulated(), point.x0, point.threshold)
        if math.isinf(log_tau(*start)):
            continue
        for name, (below, above) in viability.elasticities(*start).items():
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
