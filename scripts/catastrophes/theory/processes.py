"""From a model's parts to the process that the general solver takes."""

import math
from typing import Any

import numpy as np

from ..checks import NoSolver
from ..equations.parts import Parts
from ..equations.tree import Formula, Name, Number, Operation, substituted
from ..models import AnyModel, Model, as_population
from .general.any_growth import AnyGrowth
from .general.curve import ROUNDING, Curve, curve_of
from .general.logistic import Logistic
from .general.process import Process


def has_solver(model: AnyModel) -> bool:
    """Whether its answers can be exact. Otherwise they are simulated."""
    return len(model.parts.populations) == 1


def require_solver(model: AnyModel) -> None:
    if not has_solver(model):
        raise NoSolver(
            "model",
            f"it has {len(model.parts.populations)} populations, and exact answers are for one; "
            "simulate it with extinction_times",
        )


def process_of(model: AnyModel, x0: float, threshold: float) -> Process:
    """The most special that applies, as it has the most formulas."""
    if isinstance(model, Model):
        return logistic_of(model, x0, threshold)
    process = any_growth_of(model, x0, threshold)
    rates = process.per_head(process.per_head.heights())
    if process.per_head.fails or np.ptp(rates) > ROUNDING * abs(rates[0]):
        return process
    r = float(np.median(rates))  # exponential growth, whose risk can be a staircase
    return Logistic(r=r, capacity=math.inf, strict=True, **_chance(model.parts, x0, threshold))


def logistic_of(model: Model, x0: float, threshold: float) -> Logistic:
    whole = as_population(model)
    return Logistic(
        r=whole.r,
        capacity=math.log(whole.K / threshold),
        harvest=whole.harvest / threshold,
        **_chance(whole.parts, x0, threshold),
    )


def any_growth_of(
    model: AnyModel, x0: float, threshold: float, source: Formula | None = None
) -> AnyGrowth:
    """With a `source` over the model's names, for its average."""
    require_solver(model)
    parts = model.parts
    [name], [drift], [boost] = parts.populations, parts.drift, parts.boost
    per_head = Operation("+", (Operation("/", (drift, Name(name))), Number(boost)))

    def curve(formula: Formula) -> Curve:
        return curve_of(substituted(formula, parts.parameters), name, threshold)

    process = AnyGrowth(
        per_head=curve(per_head),
        source=curve(source) if source else None,
        strict=True,
        **_chance(parts, x0, threshold),
    )
    return process.placed()


def _chance(parts: Parts, x0: float, threshold: float) -> dict[str, Any]:
    """All of a process but its growth."""
    kinds = [(rate, f) for rate, [f] in parts.catastrophes]
    return {
        "sigma": math.sqrt(parts.variances[0]),
        "jumps": tuple((rate, -math.log(f)) for rate, f in kinds if f),
        "lethal": sum(rate for rate, f in kinds if not f),
        "start": math.log(x0 / threshold),
        "demographic": parts.demographic / threshold,
    }
