"""The exact mean extinction time τ of either model."""

import math
import sys
from functools import lru_cache

from ..models import LRC, Model
from . import les_extinction, lrc_extinction

LOG_LARGEST_FLOAT = math.log(sys.float_info.max)


@lru_cache(maxsize=100_000)
def log_tau(model: Model, x0: float, threshold: float) -> float:
    """ln τ, which stays finite where τ itself would overflow."""
    if x0 <= threshold * (1 + lrc_extinction.TIE):
        return -math.inf
    if model.noise_variance == 0:
        return math.inf
    if isinstance(model, LRC):
        return lrc_extinction.log_mean_time(model, x0, threshold)
    return les_extinction.log_mean_time(model, x0, threshold)


def tau(model: Model, x0: float, threshold: float) -> float:
    """τ; inf without noise, or beyond the largest float."""
    logarithm = log_tau(model, x0, threshold)
    return math.exp(logarithm) if logarithm < LOG_LARGEST_FLOAT else math.inf
