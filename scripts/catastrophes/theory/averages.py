"""The exact average of a formula φ over the time alive: E[∫ φ dt] / E[time alive]."""

import math

from ..checks import TIE, AlreadyExtinct, InfiniteTime
from ..equations.tree import Formula
from ..models import AnyModel
from .general.mean_time import lifetime
from .processes import any_growth_of, require_solver


def average(model: AnyModel, formula: Formula, x0: float, threshold: float) -> float:
    """Where nothing is random and the population settles, it is φ at that size."""
    require_solver(model)
    if x0 <= threshold * (1 + TIE):
        raise AlreadyExtinct("x0", f"{x0:g} is already extinct, so nothing has an average")
    result = lifetime(any_growth_of(model, x0, threshold, formula)).average
    if math.isnan(result):
        raise InfiniteTime(
            "model",
            "it can grow without bound, so τ is infinite and nothing has an average",
        )
    return result
