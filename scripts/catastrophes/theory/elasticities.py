"""Elasticities: the share by which τ or a risk changes, per share of change in a parameter.

Each is a pair, from below and from above, because the two differ at a kink.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..checks import LARGEST, SMALLEST, SMALLEST_FRACTION
from ..models import INDIVIDUAL, Model, Population, fields_in_use, model_from, simplest
from .general import mean_time as general_mean_time
from .general import risk
from .general.convergence import ELASTICITY_STEP
from .general.logistic import Logistic
from .general.logistic_mesh import near_kink
from .mean_time import log_tau
from .processes import logistic_of

Parameter = str | tuple[str, int]
"""A field of the model, "x0" or "threshold"; or for a Population's kinds, as in ("lambda", 0)."""

Sides = tuple[np.ndarray, np.ndarray]


def parameters(model: Model, x0: float, threshold: float) -> dict[Parameter, float]:
    """An infinite K is not among them."""
    values: dict[Parameter, float] = {}
    for name, value in fields_in_use(model).items():
        if name == "catastrophes":
            for index, (lam, f) in enumerate(value):
                values |= {("lambda", index): lam, ("f", index): f}
        elif math.isfinite(value):
            values[name] = value
    return values | {"x0": x0, "threshold": threshold}


def of_mean_time(model: Model, x0: float, threshold: float) -> dict[Parameter, tuple[float, float]]:
    """Where τ is above 0 and finite."""
    if isinstance(simplest(model), Population):
        sides = _elasticities(model, x0, threshold, general_mean_time.log_ratio)
        return {name: (float(below), float(above)) for name, (below, above) in sides.items()}

    def slope(name: Parameter, direction: int) -> float:
        step, (moved, start, floor) = _moved(model, x0, threshold, name, direction)
        if floor >= moved.K:
            return math.nan
        return (log_tau(moved, start, floor) - log_tau(model, x0, threshold)) / step

    return {name: (slope(name, -1), slope(name, +1)) for name in parameters(model, x0, threshold)}


def of_risk(model: Model, x0: float, threshold: float, times: np.ndarray) -> dict[Parameter, Sides]:
    """At times by which the risk is above 0."""
    return _elasticities(model, x0, threshold, partial(risk.log_ratio, times=times))


def _elasticities(
    model: Model,
    x0: float,
    threshold: float,
    log_ratio: Callable[[Logistic, Logistic], float | np.ndarray],
) -> dict[Parameter, Sides]:
    """With as few solves as will do: one side serves for both away from any kink."""
    base = logistic_of(model, x0, threshold)
    unchanged = np.asarray(log_ratio(base, base))
    kinked = any(near_kink(base, y) for y in (base.start, base.flow_equilibria.stable))

    def slope(name: Parameter, direction: int) -> np.ndarray:
        step, point = _moved(model, x0, threshold, name, direction)
        moved = logistic_of(*point)
        if min(moved.start, moved.capacity) <= 0:
            return np.full_like(unchanged, math.nan)
        return np.asarray(log_ratio(base, moved) / step)

    sides = {}
    for name in parameters(model, x0, threshold):
        if name == "threshold":
            continue
        above = slope(name, +1)
        both = name == "x0" or (kinked and (base.harvest or _field(name) in ("K", "f")))
        sides[name] = (slope(name, -1) if both else above, above)
    if kinked:
        return sides | {"threshold": (slope("threshold", -1), slope("threshold", +1))}
    # Raising the threshold is lowering all that has the unit of size.
    sized = [sides[name] for name in ("x0", "K", *INDIVIDUAL) if name in sides]
    below, above = -np.sum(sized, axis=0)[::-1]
    return sides | {"threshold": (below, above)}


def _field(name: Parameter) -> str:
    return name if isinstance(name, str) else name[0]


def _moved(
    model: Model, x0: float, threshold: float, name: Parameter, direction: int
) -> tuple[float, tuple[Model, float, float]]:
    """A small step in the logarithm of one parameter, and the model, x0 and threshold after it."""
    values = parameters(model, x0, threshold)
    room = -math.log(values[name]) if _field(name) == "f" and values[name] else 1  # f stays below 1
    step = direction * ELASTICITY_STEP * min(room, 1)
    smallest = SMALLEST_FRACTION if _field(name) == "f" else SMALLEST
    if not smallest <= abs(values[name] or 1) * math.exp(step) <= LARGEST:
        step = -step  # at the end of the supported range there is only one side
    values[name] *= math.exp(step)
    start, floor = values.pop("x0"), values.pop("threshold")
    fields = {key: value for key, value in values.items() if isinstance(key, str)}
    if not isinstance(model, Population):
        return step, (model_from(fields), start, floor)
    kinds = [(values["lambda", i], values["f", i]) for i in range(len(model.catastrophes))]
    return step, (replace(model, **fields, catastrophes=kinds), start, floor)
