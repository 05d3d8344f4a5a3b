"""The bias of the paper's scheme, the reach of its fit, and where its ordering reverses."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..dag.plans import Plan
from ..sweeps.exponents import slope_weights
from ..sweeps.scenario import Curve, Lifetimes, Scenario
from ..sweeps.tables import extinction_times
from ..theory.exponents import asymptotic_exponent
from ..theory.mean_time import log_tau


def step_bias(plan: Plan[Sequence[Lifetimes]]) -> pd.DataFrame:
    """Audit A: the share by which each scheme and step puts τ off its exact value."""
    table = pd.DataFrame(extinction_times(plan).rows)
    exact = table["tau_exact"]
    return table.assign(bias=table["tau"] / exact - 1, bias_se=table["tau_se"] / exact)


def convergence(plan: Plan[Sequence[Curve]]) -> pd.DataFrame:
    """Audit B: the paper's fit of ν, applied to exact τ over ever larger K."""
    rows = []
    for curve in plan.settings:
        end = curve.scenario
        logs = [log_tau(*replace(end, K=K).start) for K in curve.values]
        rows.append(
            {"model": end.model, "lambda": end.lam, "K_from": min(curve.values), "K_to": end.K}
            | {"nu_exact_fit": slope_weights(np.log(curve.values)) @ logs}
            | {"nu_asymptotic": asymptotic_exponent(end.simulated())}
        )
    return pd.DataFrame(rows)


def ordering_map(plan: Plan[Mapping[str, Sequence[Scenario]]]) -> pd.DataFrame:
    """Audit C: which of the two models lasts longer, at each λ and K."""
    pairs: dict[tuple[str, float | None, float], dict[str, float]] = {}
    for grid, points in plan.settings.items():
        for point in points:
            pair = pairs.setdefault((grid, point.lam, point.K), {})
            pair[f"log10_tau_{point.model}"] = log_tau(*point.start) / math.log(10)
    table = pd.DataFrame(
        [
            {"grid": grid, "lambda": lam, "K_base": K} | pair
            for (grid, lam, K), pair in pairs.items()
        ]
    )
    return table.assign(log10_ratio=table["log10_tau_les"] - table["log10_tau_lrc"])
