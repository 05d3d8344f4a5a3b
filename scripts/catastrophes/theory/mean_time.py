"""The exact mean extinction time τ of any model, from the most special solver that applies."""

import math
import sys
from functools import lru_cache

from ..checks import TIE
from ..equations.model import Equations
from ..models import LES, LRC, AnyModel, simplest
from .general import mean_time as general_mean_time
from .lrc_les import les_mean_time, lrc_mean_time
from .processes import process_of, require_solver

LOG_LARGEST_FLOAT = math.log(sys.float_info.max)


@lru_cache(maxsize=100_000)
def log_tau(model: AnyModel, x0: float, threshold: float) -> float:
    """ln τ, which stays finite where τ itself would overflow."""
    require_solver(model)
    if x0 <= threshold * (1 + TIE):
        return -math.inf
    twin = model if isinstance(model, Equations) else simplest(model)
    if isinstance(twin, LRC | LES) and not twin.noise_variance:
        return math.inf
    if isinstance(twin, LRC):
        return lrc_mean_time.log_mean_time(twin, x0, threshold)
    if isinstance(twin, LES):
        return les_mean_time.log_mean_time(twin, x0, threshold)
    return general_mean_time.log_mean_time(process_of(twin, x0, threshold))


def tau(model: AnyModel, x0: float, threshold: float) -> float:
    """τ; inf if the population may last for ever, or beyond the largest float."""
    logarithm = log_tau(model, x0, threshold)
    return math.exp(logarithm) if logarithm < LOG_LARGEST_FLOAT else math.inf
