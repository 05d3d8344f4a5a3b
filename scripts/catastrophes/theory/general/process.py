"""One population as the solver sees it: y = ln(X/x*), extinct at or below 0."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .mesh import NONZERO, Mesh

THETAS = np.geomspace(1e-3, 1e12, 150)
"""Where `steepness` looks for its root. It only shapes the mesh, so ten a decade will do."""

LARGEST_EXPONENT = 200
"""e^(θa) is held at this power, which is past any root and far from overflowing."""


@dataclass(frozen=True, kw_only=True)
class Process(ABC):
    """dy = drift(y)·dt + √(2·diffusion_at(y))·dB from `start`, and jumps (λ, a): y → y − a.

    A value of y is called a height. The growth law is left to `Logistic` and `AnyGrowth`.
    """

    sigma: float
    jumps: tuple[tuple[float, float], ...]
    lethal: float  # the rate of catastrophes that leave nothing, which are not among the jumps
    start: float
    demographic: float = 0.0  # in units of the threshold
    strict: bool = False  # whether its risks are held to `convergence.STRICT_TOLERANCE`

    @abstractmethod
    def flow(self, y: ArrayLike) -> np.ndarray:
        """The drift less the slope of the diffusion D: the generator is (D·u′)′ + flow·u′."""

    @abstractmethod
    def drift(self, y: ArrayLike) -> np.ndarray:
        """The mean speed of y between catastrophes."""

    @property
    @abstractmethod
    def drift_when_rare(self) -> float:
        """At the threshold, without any terms that count individuals."""

    @abstractmethod
    def slowing(self, y: np.ndarray) -> np.ndarray:
        """Roughly by how much the drift differs from that, on the way up to each height."""

    @abstractmethod
    def mesh(self, level: int, first: float, last: float, nats: float, *others: "Process") -> Mesh:
        """For times from `first` to `last` and chances down to e^−nats, with the others' kinks."""

    @abstractmethod
    def homes(self, mesh: Mesh) -> dict[int, float]:
        """The elements where growth balances the losses, and how fast to stop paths there."""

    @property
    @abstractmethod
    def deadline(self) -> float:
        """Without noise, when the flow alone reaches the threshold; inf if it never does."""

    @property
    @abstractmethod
    def plunges(self) -> bool:
        """Whether the flow leads down all the way, so that all may die at nearly one time."""

    @property
    def has_front(self) -> bool:
        """Whether those that no catastrophe strikes die together, in a step that elements blur."""
        return self.deadline < math.inf

    @property
    def settling_time(self) -> float:
        """A generous time by which a lasting population has died early or forgotten its start."""
        return math.inf

    def log_risk_bound(self, times: np.ndarray) -> np.ndarray:
        """ln of an upper bound on the risk by each time, lethal catastrophes apart."""
        return np.zeros(len(times))

    def flow_beside(self, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Just below each edge and just above it, which differ where the flow has a step."""
        flow = self.flow(edges)
        return flow, flow

    @property
    def noisy(self) -> bool:
        return bool(self.sigma or self.demographic)

    @property
    def diffusion(self) -> float:
        """Of the environment alone."""
        return self.sigma**2 / 2

    @property
    def jump_rate(self) -> float:
        return sum(lam for lam, _ in self.jumps)

    @property
    def largest_jump(self) -> float:
        return max((a for _, a in self.jumps), default=0)

    @property
    def mean_fall(self) -> float:
        """How far catastrophes take y down per unit time."""
        return sum(lam * a for lam, a in self.jumps)

    @property
    def variance(self) -> float:
        """The variance that y gains per unit time, without demographic noise."""
        return self.sigma**2 + sum(lam * a * a for lam, a in self.jumps)

    def diffusion_at(self, y: ArrayLike) -> np.ndarray:
        return np.asarray(self.diffusion + self.demographic / 2 * np.exp(-np.asarray(y)))

    def steepness(self, y: np.ndarray) -> np.ndarray:
        """θ, where the chance of ever falling from y to 0 goes roughly as exp(−∫θ dy).

        It solves D(y)·θ + Σ λ·(e^(θa) − 1)/θ = drift(y), and is 0 where y falls on average.
        """
        theta, drift = THETAS, self.drift(y)
        balance = self.diffusion * theta
        for lam, a in self.jumps:
            gain = np.expm1(np.minimum(theta * a, LARGEST_EXPONENT))
            balance += lam * gain / np.minimum(theta, LARGEST_EXPONENT / a)
        if not self.demographic:
            return np.asarray(np.interp(drift, balance, theta, left=0))
        # D now varies with y, so each height has a curve of its own to interpolate in.
        excess = balance + np.outer(self.demographic / 2 * np.exp(-y), theta) - drift[:, None]
        above = (excess < 0).sum(axis=1).clip(1, len(theta) - 1)
        low, high = excess[np.arange(len(y)), [above - 1, above]]
        share = np.clip(-low, 0, high - low) / (high - low + NONZERO)
        return np.where(low < 0, theta[above - 1] + share * np.diff(theta)[above - 1], 0)
