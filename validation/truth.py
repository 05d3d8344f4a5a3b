"""Populations whose truth is known, simulated plainly and apart from the product's code."""

import math
from dataclasses import dataclass

import numpy as np
from numba import njit

STEPS = 40  # in a year
START = 100.0


@dataclass(frozen=True)
class Truth:
    r: float
    K: float
    sigma: float
    error: float
    lam: float = 0.0
    f: float = 1.0
    varying: bool = False  # −ln f is exponential about its mean
    gompertz: bool = False  # growth is r·ln(K/X)

    def walk(self, y, years, rng, floor=-math.inf):
        """ln X year by year, and the year of the first catastrophe; −inf from `floor` on."""
        model = (float(x) for x in (self.r, self.K, self.sigma, self.lam, -math.log(self.f)))
        return _walk(*model, self.varying, self.gompertz, y, years, floor, rng)

    def counts(self, number, rng):
        """Yearly counts from START, the true ln X at the last, and the first catastrophe's year."""
        errors = self.error * rng.standard_normal(number)
        path, struck = self.walk(math.log(START) - errors[0], number - 1, rng)
        return np.exp(path + errors), path[-1], struck

    def risk(self, y, years, threshold, rng, trials):
        floor = math.log(threshold)
        return np.mean([self.walk(y, years, rng, floor)[0][-1] <= floor for _ in range(trials)])


@njit
def _grow(y, r, K, sigma, gompertz, dt):
    if gompertz:
        rest = math.log(K) - sigma**2 / 2 / r
        return rest + (y - rest) * math.exp(-r * dt)
    mu = r - sigma**2 / 2
    if math.isinf(K):
        return y + mu * dt
    return y + mu * dt - math.log1p(math.exp(y) * r / K * math.expm1(mu * dt) / mu)


@njit
def _walk(r, K, sigma, lam, fall, varying, gompertz, y, years, floor, rng):
    path, dt = np.full(years + 1, -np.inf), 1 / STEPS
    first = due = rng.exponential(1 / lam) if lam else np.inf
    path[0] = y
    for step in range(1, years * STEPS + 1):
        before, y = y, _grow(y, r, K, sigma, gompertz, dt / 2)
        y += sigma * math.sqrt(dt) * rng.standard_normal()
        while due < step * dt:
            y -= fall * (rng.exponential() if varying else 1)
            due += rng.exponential(1 / lam)
        y = _grow(y, r, K, sigma, gompertz, dt / 2)
        # A Brownian bridge may dip to the floor between two steps.
        room = 2 * (before - floor) * (y - floor) / (sigma**2 * dt)
        if min(before, y) <= floor or (room < 30 and rng.exponential() > room):
            break
        if step % STEPS == 0:
            path[step // STEPS] = y
    return path, first
