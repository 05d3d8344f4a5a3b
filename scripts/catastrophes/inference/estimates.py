"""A quantity as a fit knows it."""

from dataclasses import dataclass

import numpy as np

from .native import Array
from .posterior import INTERVAL
from .weights import quantiles


@dataclass(frozen=True)
class Estimate:
    """A median, and the ends of a 95% interval."""

    median: float
    low: float
    high: float


def estimate(values: Array, weights: Array | None = None) -> Estimate:
    """From draws, which weigh the same if no weights are given."""
    levels = (0.5, *INTERVAL)
    found = np.quantile(values, levels) if weights is None else quantiles(values, weights, levels)
    return Estimate(*found.tolist())
