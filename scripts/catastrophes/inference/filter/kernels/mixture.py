"""Mixtures of normals in y = ln X and the trend: their weights, and draws from them."""

import math

from ...native import Array
from .records import Component, Progress, inline
from .variates import normal, uniform

LOG_2PI = math.log(2 * math.pi)
NEGLIGIBLE = 25.0  # nats below the largest term of a sum


@inline
def set_size(component: Component, log_weight: float, mean: float, variance: float) -> None:
    component.log_weight, component.mean, component.variance = log_weight, mean, variance


@inline
def set_trend(component: Component, trend: float, covariance: float, variance: float) -> None:
    component.trend, component.covariance, component.trend_variance = trend, covariance, variance


@inline
def copy(component: Component, to: Component) -> None:
    set_size(to, component.log_weight, component.mean, component.variance)
    set_trend(to, component.trend, component.covariance, component.trend_variance)


@inline
def heaviest(mixture: Array) -> int:
    best, top = 0, mixture[0].log_weight
    for i in range(1, len(mixture)):
        if mixture[i].log_weight > top:
            best, top = i, mixture[i].log_weight
    return best


@inline
def normalise(mixture: Array) -> float:
    """Make the weights sum to 1, and return the log of their sum."""
    top = mixture[heaviest(mixture)].log_weight
    if len(mixture) > 1:
        total = 0.0
        for i in range(len(mixture)):
            if mixture[i].log_weight > top - NEGLIGIBLE:
                total += math.exp(mixture[i].log_weight - top)
        top += math.log(total)
    for i in range(len(mixture)):
        mixture[i].log_weight -= top
    return top


@inline
def choose(mixture: Array, progress: Progress) -> int:
    """A component's index at random, by weights that sum to 1."""
    left = uniform(progress)
    for i in range(len(mixture)):
        left -= math.exp(mixture[i].log_weight)
        if left <= 0:
            return i
    return heaviest(mixture)


@inline
def draw_from(component: Component, progress: Progress) -> tuple[float, float]:
    """y and the trend."""
    sd, score = math.sqrt(max(component.variance, 0.0)), normal(progress)
    y, trend = component.mean + sd * score, component.trend
    if component.trend_variance > 0:
        shared = component.covariance / sd if sd > 0 else 0.0
        own = math.sqrt(max(component.trend_variance - shared**2, 0.0))
        trend += shared * score + own * normal(progress)
    return y, trend
