"""Any model as the solvers see it: y = ln(X/x*), extinct at or below 0."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import InputError
from ..models import Model, as_population, individual_terms

_THETAS = np.geomspace(1e-3, 1e12, 150)


@dataclass(frozen=True)
class Process:
    """dy = drift(y)·dt + σ·dB from `start`, and y → y − a at rate λ for each jump (λ, a)."""

    r: float
    capacity: float  # y at K
    sigma: float
    jumps: tuple[tuple[float, float], ...]
    lethal: float  # the rate of catastrophes that leave nothing, which are not among the jumps
    start: float

    @property
    def diffusion(self) -> float:
        return self.sigma**2 / 2

    @property
    def jump_rate(self) -> float:
        return sum(lam for lam, _ in self.jumps)

    @property
    def growth(self) -> float:
        """The mean gain of y per unit time, far below K."""
        growth = self.r - self.diffusion - sum(lam * a for lam, a in self.jumps)
        return growth if abs(growth) > 1e-15 * abs(self.r) else 0.0  # rounding has no sign

    @property
    def variance(self) -> float:
        """The variance that y gains per unit time."""
        return self.sigma**2 + sum(lam * a * a for lam, a in self.jumps)

    def drift(self, y: ArrayLike) -> np.ndarray:
        return np.asarray(-self.r * np.expm1(np.asarray(y) - self.capacity) - self.diffusion)

    def steepness(self, y: np.ndarray) -> np.ndarray:
        """θ, where the chance of ever falling from y to 0 goes roughly as exp(−∫θ dy).

        It solves σ²θ/2 + Σ λ·(e^(θa) − 1)/θ = drift(y), and is 0 where y falls on average.
        """
        theta = _THETAS
        balance = self.diffusion * theta
        for lam, a in self.jumps:
            balance += lam * np.expm1(np.minimum(theta * a, 200)) / np.minimum(theta, 200 / a)
        return np.asarray(np.interp(self.drift(y), balance, theta, left=0))

    def log_risk_bound(self, times: np.ndarray) -> np.ndarray:
        """ln of an upper bound on the risk by each time, lethal catastrophes apart.

        Below any height c the mean of e^(−θy) grows at a rate ρ at most, and above it crowding
        adds at most θ·r·e^(c − capacity − θc) per unit time.
        """
        largest = max((a for _, a in self.jumps), default=1e-9)
        theta = np.geomspace(
            1, max(min(100 / largest, 1e3 / min(self.start, self.capacity)), 1), 40
        )
        height = min(self.capacity, 1e3) * np.array([0.3, 0.6, 0.8, 0.9, 1])[:, None]
        rate = theta * (self.diffusion * theta - self.drift(height))
        for lam, a in self.jumps:
            rate += lam * np.expm1(theta * a)
        t = times[:, None, None]
        crowding = (
            np.log(theta * abs(self.r) * t + 1e-300) + height - self.capacity - theta * height
        )
        bounds = np.maximum(rate, 0) * t + np.logaddexp(-theta * self.start, crowding)
        return np.asarray(bounds.min(axis=(1, 2)))


def process_of(model: Model, x0: float, threshold: float) -> Process:
    for name in individual_terms(model):
        raise InputError(name, "is not supported here yet")
    population = as_population(model)
    kinds = [(lam, f) for lam, f in population.catastrophes if lam]
    return Process(
        population.r,
        math.log(population.K / threshold),
        population.sigma,
        tuple((lam, -math.log(f)) for lam, f in kinds if f),
        sum(lam for lam, f in kinds if not f),
        math.log(x0 / threshold),
    )
