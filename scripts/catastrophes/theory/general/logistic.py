"""A `Population` as a process: logistic growth, whose equilibria and bounds have formulas."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from .logistic_mesh import make_mesh
from .mesh import NONZERO, Mesh
from .process import Process

SETTLING_MARGIN = 100
"""A settling time is this many times what a climb and a setback take, so that nothing is left."""

FLOOR_SHARES = (0, 0.3, 0.6, 0.8, 0.9, 0.97)
CEILING_SHARES = (0.3, 0.6, 0.8, 0.9, 1)
"""The floors and ceilings that `log_risk_bound` tries. Each gives a bound; it keeps the best."""


class Equilibria(NamedTuple):
    """The heights at which growth just makes up for a steady loss; −inf where there is none."""

    tipping: float  # below it the loss wins
    stable: float  # the population returns to it; inf if it grows without bound
    rate: float  # at which it leaves the one and nears the other


@dataclass(frozen=True, kw_only=True)
class Logistic(Process):
    r: float
    capacity: float  # y at K
    harvest: float = 0.0  # in units of the threshold

    @property
    def has_individual_terms(self) -> bool:
        """Whether it has terms that count individuals, and so fade as e^−y."""
        return bool(self.demographic or self.harvest)

    @property
    def growth(self) -> float:
        """The mean gain of y per unit time, far below K and without the individual terms."""
        growth = self.r - self.diffusion - self.mean_fall
        return growth if abs(growth) > 1e-15 * abs(self.r) else 0.0  # rounding has no sign

    def drift(self, y: ArrayLike) -> np.ndarray:
        return self._drift(y, self.harvest + self.demographic / 2)

    def flow(self, y: ArrayLike) -> np.ndarray:
        return self._drift(y, self.harvest)

    @property
    def drift_when_rare(self) -> float:
        return float(self._drift(0, 0))

    def slowing(self, y: np.ndarray) -> np.ndarray:
        return np.asarray(np.exp(np.minimum(y - self.capacity, 0)) * self.r)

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

    @property
    def settling_time(self) -> float:
        if self.has_individual_terms:
            if not self.variance and not self.demographic:
                return 0 if math.isinf(self.deadline) else math.inf
            tipping, stable, rate = self.mean_equilibria
            if stable <= 0 or not rate:
                return math.inf
            climb = 1 + (max(stable, self.start) if math.isfinite(stable) else max(tipping, 0))
        elif self.growth <= 0:
            return math.inf if self.variance or self.r else 0
        else:
            rate, climb = self.growth, self.capacity + 1 if self.capacity < math.inf else 0
        setback = self.variance / rate + sum(a for _, a in self.jumps)
        return SETTLING_MARGIN * (climb + setback) / rate

    @property
    def plunges(self) -> bool:
        return self.has_individual_terms and self.doomed

    @property
    def has_front(self) -> bool:
        return bool(self.harvest) and self.deadline < math.inf

    def mesh(self, level: int, first: float, last: float, nats: float, *others: Process) -> Mesh:
        return make_mesh((self, *cast(tuple[Logistic, ...], others)), level, first, last, nats)

    def homes(self, mesh: Mesh) -> dict[int, float]:
        height, top = self.mean_equilibria.stable, mesh.edges[-1]
        if not 0 < height < top or self.flow(top) > 0:
            return {}
        rate = self.mean_equilibria.rate + self.jump_rate if self.has_individual_terms else self.r
        return {mesh.element_of(height): rate}

    def log_risk_bound(self, times: np.ndarray) -> np.ndarray:
        """The way down passes every floor. Above one, the individual terms are at most as there."""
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
