"""Any model as the solvers see it: y = ln(X/x*), extinct at or below 0."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...models import Model, as_population

THETAS = np.geomspace(1e-3, 1e12, 150)
"""Where `steepness` looks for its root. It only shapes the mesh, so ten a decade will do."""

LARGEST_EXPONENT = 200
"""e^(θa) is held at this power, which is past any root and far from overflowing."""

NONZERO = 1e-300
"""Added to a divisor, or to the argument of a logarithm, that may be 0."""

FLOOR_SHARES = (0, 0.3, 0.6, 0.8, 0.9, 0.97)
CEILING_SHARES = (0.3, 0.6, 0.8, 0.9, 1)
"""The floors and ceilings that `log_risk_bound` tries. Each gives a bound; it keeps the best."""


class Equilibria(NamedTuple):
    """The heights at which growth just makes up for a steady loss; −inf where there is none."""

    tipping: float  # below it the loss wins
    stable: float  # the population returns to it; inf if it grows without bound
    rate: float  # at which it leaves the one and nears the other


@dataclass(frozen=True)
class Process:
    """dy = drift(y)·dt + √(2·diffusion_at(y))·dB from `start`, and jumps (λ, a): y → y − a.

    A value of y is called a height.
    """

    r: float
    capacity: float  # y at K
    sigma: float
    jumps: tuple[tuple[float, float], ...]
    lethal: float  # the rate of catastrophes that leave nothing, which are not among the jumps
    start: float
    demographic: float = 0.0  # this and the harvest are in units of the threshold
    harvest: float = 0.0

    @property
    def has_individual_terms(self) -> bool:
        """Whether it has terms that count individuals, and so fade as e^−y."""
        return bool(self.demographic or self.harvest)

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
    def growth(self) -> float:
        """The mean gain of y per unit time, far below K and without the individual terms."""
        growth = self.r - self.diffusion - sum(lam * a for lam, a in self.jumps)
        return growth if abs(growth) > 1e-15 * abs(self.r) else 0.0  # rounding has no sign

    @property
    def variance(self) -> float:
        """The variance that y gains per unit time, without demographic noise."""
        return self.sigma**2 + sum(lam * a * a for lam, a in self.jumps)

    def diffusion_at(self, y: ArrayLike) -> np.ndarray:
        return np.asarray(self.diffusion + self.demographic / 2 * np.exp(-np.asarray(y)))

    def drift(self, y: ArrayLike) -> np.ndarray:
        return self._drift(y, self.harvest + self.demographic / 2)

    def flow(self, y: ArrayLike) -> np.ndarray:
        """The drift less the slope of the diffusion D: the generator is (D·u′)′ + flow·u′."""
        return self._drift(y, self.harvest)

    def _drift(self, y: ArrayLike, loss: float) -> np.ndarray:
        y = np.asarray(y)
        logistic = -self.r * np.expm1(y - self.capacity) - self.diffusion
        return np.asarray(logistic - loss * np.exp(-y) if loss else logistic)

    @cached_property
    def flow_equilibria(self) -> Equilibria:
        """Of the flow between catastrophes. Without individual terms, K is taken as stable."""
        if not self.has_individual_terms:
            return Equilibria(-math.inf, self.capacity, abs(self.r))
        return self._equilibria(self.r - self.diffusion, self.harvest)

    @cached_property
    def mean_equilibria(self) -> Equilibria:
        """Of the mean motion of y, catastrophes included."""
        return self._equilibria(self.growth, self.harvest + self.demographic / 2)

    def _equilibria(self, growth: float, loss: float) -> Equilibria:
        """The roots of growth·x − crowding·x² − loss, in forms that do not cancel."""
        crowding = self.r * math.exp(-self.capacity)
        square = growth**2 - 4 * crowding * loss
        rate = math.sqrt(max(square, 0))
        if square < 0 or (growth <= 0 and loss >= 0):
            return Equilibria(-math.inf, -math.inf, rate)
        tipping = math.log(2 * loss / (growth + rate)) if loss > 0 else -math.inf
        if growth < 0:
            return Equilibria(tipping, math.log(-2 * loss / (rate - growth)), rate)
        stable = math.log((growth + rate) / (2 * crowding)) if crowding else math.inf
        return Equilibria(tipping, stable, rate)

    @property
    def doomed(self) -> bool:
        """Whether the flow leads down all the way from the start to the threshold."""
        falls_at_both_ends = (self.flow([0, self.start]) < 0).all()
        return bool(falls_at_both_ends) and not 0 < self.flow_equilibria.stable < self.start

    @cached_property
    def deadline(self) -> float:
        """Without noise, when the flow alone reaches the threshold; inf if it never does."""
        if self.noisy or not self.doomed:
            return math.inf
        if not self.harvest:
            return self.start / -self.r
        # The integral of dx/(harvest − r·x + crowding·x²), by the sign of the discriminant.
        x0, crowding = math.exp(self.start), self.r * math.exp(-self.capacity)
        square, fall = self.r**2 - 4 * crowding * self.harvest, math.expm1(self.start)
        root, speed = math.sqrt(abs(square)), math.sqrt(self.flow([0, self.start]).prod() * x0)
        if square < 0:
            mixed = 2 * self.harvest - self.r * (1 + x0) + 2 * crowding * x0
            return 2 / root * math.atan2(root * fall, mixed)
        return 2 / root * math.asinh(root * fall / (2 * speed)) if root else fall / speed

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

    def log_risk_bound(self, times: np.ndarray) -> np.ndarray:
        """ln of an upper bound on the risk by each time, lethal catastrophes apart.

        The way down passes every floor, and above one the individual terms are at most as there.
        """
        shares = FLOOR_SHARES if self.has_individual_terms else (0,)
        floors = [share * min(self.start, self.capacity) for share in shares]
        return np.asarray(np.min([self._log_bound(times, floor) for floor in floors], axis=0))

    def _log_bound(self, times: np.ndarray, floor: float) -> np.ndarray:
        """Of the chance of reaching this floor, from which heights are now taken.

        Below any ceiling c the mean of e^(−θy) grows at a rate ρ at most, and above it crowding
        adds at most θ·r·e^(c − capacity − θc) per unit time.
        """
        start, capacity = self.start - floor, self.capacity - floor
        largest = self.largest_jump or 1e-9
        # Any θ gives a bound too. These stop before e^(θa) overflows or e^(−θy) is long past 0.
        theta = np.geomspace(1, max(min(100 / largest, 1e3 / min(start, capacity)), 1), 40)
        height = min(capacity, 1e3) * np.array(CEILING_SHARES)[:, None]
        loss = max(self.harvest + self.demographic / 2, 0) * math.exp(-floor)
        rate = theta * (self.diffusion_at(floor) * theta - self._drift(floor + height, 0) + loss)
        for lam, a in self.jumps:
            rate += lam * np.expm1(theta * a)
        t = times[:, None, None]
        crowding = np.log(theta * abs(self.r) * t + NONZERO) + height - capacity - theta * height
        bounds = np.maximum(rate, 0) * t + np.logaddexp(-theta * start, crowding)
        return np.asarray(bounds.min(axis=(1, 2)))


def process_of(model: Model, x0: float, threshold: float) -> Process:
    population = as_population(model)
    kinds = [(lam, f) for lam, f in population.catastrophes if lam]
    return Process(
        population.r,
        math.log(population.K / threshold),
        population.sigma,
        tuple((lam, -math.log(f)) for lam, f in kinds if f),
        sum(lam for lam, f in kinds if not f),
        math.log(x0 / threshold),
        population.demographic / threshold,
        population.harvest / threshold,
    )
