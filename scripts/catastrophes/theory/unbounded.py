"""Formulas for the risk when K is infinite, where y is a Lévy process.

They serve where elements do worst: a decline under little or no noise makes the risk a staircase.
"""

import math

import numpy as np
from scipy import special

from .process import Process

MAX_TOTALS = 20_000
REACH = 80
"""In units of σ²/drift²: for how long noise can hold its own against a decline."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)


def has_formula(process: Process, times: np.ndarray) -> np.ndarray:
    """At which of these times `formula_risk` applies."""
    drift = process.r - process.diffusion
    if math.isfinite(process.capacity) or not process.jumps:
        return np.full(len(times), math.isinf(process.capacity))
    totals = np.prod([_most(process, lam, a, times) + 1 for lam, a in process.jumps], axis=0)
    steep = drift**2 * times >= 2 * REACH * process.sigma**2
    return np.asarray(steep & (drift <= 0) & (totals <= MAX_TOTALS))


def formula_risk(process: Process, times: np.ndarray) -> np.ndarray:
    if process.jumps or not process.sigma:
        return np.array([_declining(process, time) for time in times])
    # Dennis et al. (1991)
    drift, spread = process.growth, process.sigma * np.sqrt(times)
    ends_below = special.ndtr((-process.start - drift * times) / spread)
    mirrored = (process.start - drift * times) / spread
    if drift >= 0:
        returns = math.exp(-drift * process.start / process.diffusion) * special.ndtr(-mirrored)
    else:  # the same, without a huge factor times a tiny one
        height = (process.start + drift * times) / spread
        returns = np.exp(-(height**2) / 2) * special.erfcx(mirrored / math.sqrt(2)) / 2
    return np.asarray(ends_below + returns)


def _most(process: Process, lam: float, a: float, times: np.ndarray) -> np.ndarray:
    """A count of one kind that is certain to kill, or all but impossible to exceed."""
    fatal = (process.start + 10 * process.sigma * np.sqrt(times)) / a + 1
    return np.asarray(np.ceil(np.minimum(fatal, lam * times + 10 * np.sqrt(lam * times) + 20)))


def _declining(process: Process, time: float) -> float:
    """Either y is below 0 now, or it last rose through 0 some time u ago and has stayed above.

    By the ballot theorem the second has density p(0, time − u)·E[(rise in u)⁺]/u.
    """
    drift, sigma = process.r - process.diffusion, process.sigma
    span = REACH * (sigma / drift) ** 2 if sigma else 0
    root = (_NODES + 1) / 2 if span else np.empty(0)
    ago = span * root**2
    spans = np.concatenate([[time], time - ago, ago])[:, None]
    fall, chance = np.zeros(1), np.ones((len(spans), 1))  # by [span, total fall]
    for lam, a in process.jumps:
        count = np.arange(_most(process, lam, a, np.array(time)) + 1)
        poisson = np.exp(count * np.log(lam * spans) - lam * spans - special.gammaln(count + 1))
        poisson[:, -1] = special.gammainc(count[-1], lam * spans[:, 0])
        fall = np.add.outer(fall, a * count).ravel()
        chance = (chance[:, :, None] * poisson[:, None, :]).reshape(len(spans), -1)
    rise = drift * spans - fall
    if not span:
        return float(chance[0] @ (process.start + rise[0] <= 1e-10))
    spread, before, since = sigma * np.sqrt(spans), slice(1, len(ago) + 1), slice(-len(ago), None)
    height, gain = (process.start + rise) / spread, rise[since] / spread[since]
    density = (chance[before] * _normal(height[before]) / spread[before]).sum(axis=1)
    above = (chance[since] * spread[since] * (_normal(gain) + gain * special.ndtr(gain))).sum(1)
    return float(chance[0] @ special.ndtr(-height[0]) + _WEIGHTS @ (density * above / root))


def _normal(z: np.ndarray) -> np.ndarray:
    return np.asarray(np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi))
