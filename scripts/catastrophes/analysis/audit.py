"""The bias of the paper's scheme, the reach of its fit, and where its ordering reverses."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from ..mappings import Scenario
from ..planning.plans import Plan
from ..theory.exponents import asymptotic_exponent
from ..theory.extinction import log_tau
from .extinction import extinction_times, slope_weights


def _log_tau(point: Scenario) -> float:
    return log_tau(point.simulated(), point.x0, point.threshold)


def step_bias(plan: Plan) -> pd.DataFrame:
    table = extinction_times(plan)
    exact = table["tau_exact"]
    return table.assign(bias=table["tau"] / exact - 1, bias_se=table["tau_se"] / exact)


def exponent_convergence(plan: Plan) -> pd.DataFrame:
    rows = []
    for row in plan.settings["rows"]:
        end = Scenario(**row["scenario"])
        logs = [_log_tau(replace(end, K=K)) for K in row["K"]]
        rows.append(
            {"model": end.model, "lambda": end.lam, "K_from": min(row["K"]), "K_to": end.K}
            | {"nu_exact_fit": slope_weights(np.log(row["K"])) @ logs}
            | {"nu_asymptotic": asymptotic_exponent(end.simulated())}
        )
    return pd.DataFrame(rows)


def ordering_map(plan: Plan) -> pd.DataFrame:
    pairs: dict[tuple[str, float | None, float], dict[str, float]] = {}
    for row in plan.settings["rows"]:
        point = Scenario(**row["scenario"])
        pair = pairs.setdefault((row["grid"], point.lam, point.K), {})
        pair[f"log10_tau_{point.model}"] = _log_tau(point) / math.log(10)
    table = pd.DataFrame(
        [
            {"grid": grid, "lambda": lam, "K_base": K} | pair
            for (grid, lam, K), pair in pairs.items()
        ]
    )
    return table.assign(log10_ratio=table["log10_tau_les"] - table["log10_tau_lrc"])
