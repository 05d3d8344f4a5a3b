"""What an ecologist asks of τ: how large K must be, and which parameter matters most."""

import math
from dataclasses import replace

import scipy  # loads scipy.optimize, which is slow, only on use

from ..checks import largest_K
from ..models import Model, model_from
from .extinction import log_tau

ELASTICITY_STEP = 1e-4


def minimum_viable_K(model: Model, x0: float, threshold: float, target: float) -> float:
    """The smallest K with τ ≥ target: the threshold if any K will do, inf if none will."""

    def shortfall(height: float) -> float:
        candidate = replace(model, K=min(threshold * math.exp(height), largest_K(threshold)))
        return math.log(target) - log_tau(candidate, x0, threshold)

    low, top = 1e-6, math.log(largest_K(threshold) / threshold)
    if shortfall(low) <= 0:
        return threshold
    while low < top:
        high = min(max(2 * low, 0.5), top)
        if shortfall(high) <= 0:
            return threshold * math.exp(scipy.optimize.brentq(shortfall, low, high, xtol=1e-8))
        low = high
    return math.inf


def elasticities(model: Model, x0: float, threshold: float) -> dict[str, tuple[float, float]]:
    """d ln τ / d ln p for each parameter p, from below and from above; they differ at a kink."""
    point = vars(model) | {"x0": x0, "threshold": threshold}

    def slope(name: str, direction: int) -> float:
        room = -math.log(point["f"]) if name == "f" else 1  # f must stay below 1
        step = direction * ELASTICITY_STEP * min(room, 1)
        moved = point | {name: point[name] * math.exp(step)}
        start, floor = moved.pop("x0"), moved.pop("threshold")
        if moved["K"] <= floor:
            return math.nan
        return (log_tau(model_from(moved), start, floor) - log_tau(model, x0, threshold)) / step

    return {name: (slope(name, -1), slope(name, +1)) for name in point}
