"""Populations whose truth is known, simulated plainly and apart from the product's code."""

import math
from dataclasses import dataclass

import numpy as np
from numba import njit
from scipy import linalg

State = tuple[float, float]

STEPS = 40  # in a year
START = 100.0


@dataclass(frozen=True)
class Truth:
    """A population, and the s.d. of the `error` in the logarithm of its counts.

    Its state is ln X and the trend, which is added to the growth rate. Catastrophes come at the
    rate `lam`, and leave the share `f`.
    """

    r: float
    K: float
    sigma: float
    error: float
    lam: float = 0.0
    f: float = 1.0
    varying: bool = False  # −ln f is exponential about its mean
    return_rate: float = 0.0  # of ln X to ln K, in place of logistic growth
    trend_sd: float = 0.0
    trend_memory: float = 1.0

    def walk(
        self,
        state: State,
        gaps: int,
        gap: float,
        rng: np.random.Generator,
        floor: float = -math.inf,
    ) -> tuple[np.ndarray, float, float]:
        """ln X after each gap, −inf from `floor` on; the last trend; when it was first struck."""
        growth = float(self.r), float(self.K), float(self.sigma), float(self.return_rate)
        trend = float(self.trend_sd), float(self.trend_memory)
        strikes = float(self.lam), -math.log(self.f), self.varying
        return _walk(growth, trend, strikes, *state, gaps, float(gap), floor, rng)

    def counts(
        self,
        number: int,
        rng: np.random.Generator,
        gap: float = 1,
        first: float = START,
        first_error: float | None = None,
    ) -> tuple[np.ndarray, State, float]:
        """The counts, the true state at the last, and the first catastrophe's time.

        `first` is the first count. Its error in the logarithm is drawn unless it is given.
        """
        errors = self.error * rng.standard_normal(number)
        if first_error is not None:
            errors[0] = first_error
        trend = rng.normal(0, self.trend_sd) if self.trend_sd else 0.0
        path, trend, struck = self.walk((math.log(first) - errors[0], trend), number - 1, gap, rng)
        return np.exp(path + errors), (path[-1], trend), struck

    def risk(
        self, state: State, years: int, threshold: float, rng: np.random.Generator, trials: int
    ) -> float:
        """The share of so many futures that reach the threshold within the years."""
        floor = math.log(threshold)
        return np.mean(
            [self.walk(state, 1, years, rng, floor)[0][1] <= floor for _ in range(trials)]
        )


@njit
def _grow(y: float, growth: tuple[float, ...], dt: float) -> float:
    """ln X after dt without noise, trend or catastrophes. The step is exact."""
    r, K, sigma, return_rate = growth
    if return_rate:
        return math.log(K) + (y - math.log(K)) * math.exp(-return_rate * dt)
    mu = r - sigma**2 / 2
    if math.isinf(K):
        return y + mu * dt
    return y + mu * dt - math.log1p(math.exp(y) * r / K * math.expm1(mu * dt) / mu)


@njit
def _walk(
    growth: tuple[float, ...],
    wandering: tuple[float, float],
    strikes: tuple[float, float, bool],
    y: float,
    trend: float,
    gaps: int,
    gap: float,
    floor: float,
    rng: np.random.Generator,
) -> tuple[np.ndarray, float, float]:
    """`Truth.walk`, in steps of half the growth, the noise and catastrophes, and the other half."""
    sigma, (trend_sd, memory), (lam, fall, varying) = growth[2], wandering, strikes
    path, steps = np.full(gaps + 1, -np.inf), math.ceil(STEPS * gap)
    dt = gap / steps
    kept = math.exp(-dt / memory)
    first = due = rng.exponential(1 / lam) if lam else np.inf
    path[0] = y
    for step in range(1, gaps * steps + 1):
        before, y = y, _grow(y, growth, dt / 2)
        y += trend * dt + sigma * math.sqrt(dt) * rng.standard_normal()
        if trend_sd:
            trend = kept * trend + trend_sd * math.sqrt(1 - kept**2) * rng.standard_normal()
        while due < step * dt:
            y -= fall * (rng.exponential() if varying else 1)
            due += rng.exponential(1 / lam)
            before = y  # it is nearest the floor now, before it grows back
        y = _grow(y, growth, dt / 2)
        # A Brownian bridge may dip to the floor between two steps.
        room = 2 * (before - floor) * (y - floor) / (sigma**2 * dt)
        if min(before, y) <= floor or (room < 30 and rng.exponential() > room):
            break
        if step % steps == 0:
            path[step // steps] = y
    return path, trend, first


@dataclass(frozen=True)
class Chain:
    """Single births and deaths. The death rate per head rises to meet the birth rate at K."""

    K: int
    birth: float = 0.6
    death: float = 0.3

    def rates(self) -> np.ndarray:
        """The generator, on the sizes from 0 to 4K."""
        n = np.arange(4 * self.K + 1)
        deaths = n * (self.death + (self.birth - self.death) * n / self.K)
        rates = np.diag(self.birth * n[:-1], 1) + np.diag(deaths[1:], -1)
        return rates - np.diag(rates.sum(axis=1))

    def census(self, years: int, rng: np.random.Generator) -> np.ndarray:
        """Yearly sizes, from K."""
        chances, sizes = np.maximum(linalg.expm(self.rates()), 0), [self.K]
        for _ in range(years - 1):
            sizes.append(rng.choice(len(chances), p=chances[sizes[-1]]))
        return np.array(sizes)

    def risk(self, size: int, years: int, threshold: float) -> float:
        """The exact chance of falling from `size` to the threshold within the years."""
        above = slice(threshold + 1, None)
        return 1 - linalg.expm(years * self.rates()[above, above])[size - threshold - 1].sum()
