"""The bias of the paper's scheme, the reach of its fit, and where its ordering reverses."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..dag import plans
from ..report.tables import Rows
from ..sweeps.exponents import slope_weights
from ..sweeps.scenario import Curve, Scenario
from ..sweeps.tables import estimates
from ..theory.exponents import asymptotic_exponent
from ..theory.mean_time import log_tau


def step_bias(grid: str) -> Rows:
    """Audit A: the share by which each scheme and step puts τ off its exact value."""
    rows = []
    for row in estimates(plans.read(grid)).rows:
        exact = row["tau_exact"]
        rows.append({**row, "bias": row["tau"] / exact - 1, "bias_se": row["tau_se"] / exact})
    return Rows(rows)


def convergence(grid: str) -> Rows:
    """Audit B: the paper's fit of ν, applied to exact τ over ever larger K."""
    curves: Sequence[Curve] = plans.read(grid)
    rows = []
    for curve in curves:
        end = curve.scenario
        logs = [log_tau(*replace(end, K=K).start) for K in curve.values]
        rows.append(
            {"model": end.model, "lambda": end.lam, "K_from": min(curve.values), "K_to": end.K}
            | {"nu_exact_fit": slope_weights(np.log(curve.values)) @ logs}
            | {"nu_asymptotic": asymptotic_exponent(end.simulated())}
        )
    return Rows(rows)


def ordering_map(grid: str) -> Rows:
    """Audit C: which of the two models lasts longer, at each λ and K."""
    grids: Mapping[str, Sequence[Scenario]] = plans.read(grid)
    pairs: dict[tuple[str, float | None, float], dict[str, float]] = {}
    for name, points in grids.items():
        for point in points:
            pair = pairs.setdefault((name, point.lam, point.K), {})
            pair[f"log10_tau_{point.model}"] = log_tau(*point.start) / math.log(10)
    rows = []
    for (name, lam, K), pair in pairs.items():
        ratio = pair["log10_tau_les"] - pair["log10_tau_lrc"]
        rows.append({"grid": name, "lambda": lam, "K_base": K, **pair, "log10_ratio": ratio})
    return Rows(rows)
