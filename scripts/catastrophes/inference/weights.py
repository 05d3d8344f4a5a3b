"""Weighted draws."""

import numpy as np

from .native import Array


def normalised(log_weights: Array) -> Array:
    weights = np.exp(log_weights - log_weights.max())
    return np.asarray(weights / weights.sum())


def effective_size(weights: Array) -> float:
    """How many independent draws these weighted ones are worth."""
    return float(weights.sum() ** 2 / (weights @ weights))


def tempered(log_weights: Array, size: float) -> Array:
    """The weights, raised to the largest power up to 1 at which they are worth `size` draws."""
    power = 1.0
    while effective_size(weights := normalised(power * log_weights)) < size and power > 1e-30:
        power *= 0.8
    return weights


def quantiles(values: Array, weights: Array, levels: tuple[float, ...]) -> Array:
    order = np.argsort(values)
    total = np.cumsum(weights[order])
    return np.asarray(values[order][np.searchsorted(total, np.multiply(levels, total[-1]))])


def resample(weights: Array, count: int, rng: np.random.Generator) -> Array:
    """Indices of equal weight, spread evenly over the draws."""
    total = np.cumsum(weights)
    return np.asarray(np.searchsorted(total, (np.arange(count) + rng.random()) / count * total[-1]))
