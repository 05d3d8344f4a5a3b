"""What our forecasts are set against. Each peer sees the counts only through their logarithms.

A peer's `forecast` gives [path, time] of later log counts. Its `log_density` gives each later
count's, given all before it, as the mean over `points` (see `scores.cell_points`).
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special, stats

SIGMA, ERROR, RETURN_RATE = 0.25, 0.12, 0.4  # the medians of lognormal priors with log s.d. 1
LEVEL_SD = 1.5
PRIOR_DRAWS = 2**13


@dataclass
class Kalman:
    """ln X returns to a level at `rate`, and is counted with error: one filter for each draw.

    The level is a second state, so that only three parameters are averaged over by drawing.
    """

    sigma: np.ndarray
    error: np.ndarray
    rate: np.ndarray
    time: float
    mean: np.ndarray  # [draw, state]: ln X, and the level
    covariance: np.ndarray
    log_weight: np.ndarray

    @classmethod
    def fitted(cls, times: np.ndarray, logs: np.ndarray, *, returns: bool) -> Self:
        points = stats.qmc.Sobol(3, seed=np.random.default_rng(0))
        scores = special.ndtri(points.random(PRIOR_DRAWS))
        sigma, error, rate = (np.exp(scores) * [SIGMA, ERROR, RETURN_RATE if returns else 0]).T
        mean = np.tile([logs[0], np.median(logs)], (PRIOR_DRAWS, 1))
        covariance = np.zeros((PRIOR_DRAWS, 2, 2))
        covariance[:, 0, 0], covariance[:, 1, 1] = error**2, LEVEL_SD**2
        peer = cls(sigma, error, rate, times[0], mean, covariance, np.zeros(PRIOR_DRAWS))
        for time, level in zip(times[1:], logs[1:], strict=True):
            peer = peer.moved(time).updated(level)
        return peer

    def transition(self, gap: float) -> tuple[np.ndarray, np.ndarray]:
        """The share of the distance from the level that is kept, and the variance added."""
        return np.exp(-self.rate * gap), self.sigma**2 * gap * special.exprel(-2 * self.rate * gap)

    def moved(self, time: float) -> "Kalman":
        kept, added = self.transition(time - self.time)
        row = np.column_stack([kept, 1 - kept])
        mean, covariance = self.mean.copy(), self.covariance.copy()
        mean[:, 0] = np.einsum("di,di->d", row, self.mean)
        covariance[:, 0, 0] = np.einsum("di,dij,dj->d", row, self.covariance, row) + added
        covariance[:, 0, 1] = np.einsum("di,di->d", row, self.covariance[:, 1])
        covariance[:, 1, 0] = covariance[:, 0, 1]
        return Kalman(self.sigma, self.error, self.rate, time, mean, covariance, self.log_weight)

    @property
    def count_variance(self) -> np.ndarray:
        return self.covariance[:, 0, 0] + self.error**2

    def updated(self, level: float) -> "Kalman":
        gain = self.covariance[:, 0] / self.count_variance[:, None]
        mean = self.mean + gain * (level - self.mean[:, :1])
        covariance = self.covariance - gain[:, :, None] * self.covariance[:, None, 0]
        log_weight = self.log_weight + log_normal(level, self.mean[:, 0], self.count_variance)
        log_weight -= special.logsumexp(log_weight)
        return Kalman(self.sigma, self.error, self.rate, self.time, mean, covariance, log_weight)

    def log_density(self, times: np.ndarray, logs: np.ndarray, points: np.ndarray) -> np.ndarray:
        peer, densities = self, []
        for time, level, within in zip(times, logs, points, strict=True):
            peer = peer.moved(time)
            each = log_normal(within[:, None], peer.mean[:, 0], peer.count_variance)
            densities.append(special.logsumexp(each + peer.log_weight) - math.log(len(within)))
            peer = peer.updated(level)
        return np.array(densities)

    def forecast(self, times: np.ndarray, paths: int, rng: np.random.Generator) -> np.ndarray:
        chosen = rng.choice(PRIOR_DRAWS, paths, p=np.exp(self.log_weight))
        spread = np.linalg.cholesky(self.covariance[chosen]) @ rng.standard_normal((paths, 2, 1))
        y, level = (self.mean[chosen] + spread[:, :, 0]).T
        logs = np.empty((paths, len(times)))
        for k, gap in enumerate(np.diff(times, prepend=self.time)):
            kept, added = (part[chosen] for part in self.transition(gap))
            y = rng.normal(level + kept * (y - level), np.sqrt(added))
            logs[:, k] = rng.normal(y, self.error[chosen])
        return logs


@dataclass
class Dennis:
    """A random walk without count error, with its plug-in mean and unbiased variance."""

    mu: float
    variance: float
    time: float
    last: float

    @classmethod
    def fitted(cls, times: np.ndarray, logs: np.ndarray) -> Self:
        gaps, steps = np.diff(times), np.diff(logs)
        mu = steps.sum() / gaps.sum()
        variance = ((steps - mu * gaps) ** 2 / gaps).sum() / (len(gaps) - 1)
        return cls(mu, variance, times[-1], logs[-1])

    def log_density(self, times: np.ndarray, logs: np.ndarray, points: np.ndarray) -> np.ndarray:
        gaps = np.diff(times, prepend=self.time)[:, None]
        before = np.append(self.last, logs[:-1])[:, None]
        each = log_normal(points, before + self.mu * gaps, self.variance * gaps)
        return special.logsumexp(each, axis=1) - math.log(points.shape[1])

    def forecast(self, times: np.ndarray, paths: int, rng: np.random.Generator) -> np.ndarray:
        gaps = np.diff(times, prepend=self.time)
        steps = rng.normal(self.mu * gaps, np.sqrt(self.variance * gaps), (paths, len(gaps)))
        return self.last + steps.cumsum(axis=1)


def log_normal(x: np.ndarray | float, mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    return -((x - mean) ** 2 / variance + np.log(math.tau * variance)) / 2


def fit_peers(times: np.ndarray, logs: np.ndarray) -> dict[str, Kalman | Dennis]:
    return {
        "Dennis": Dennis.fitted(times, logs),
        "random walk": Kalman.fitted(times, logs, returns=False),
        "Gompertz": Kalman.fitted(times, logs, returns=True),
    }
