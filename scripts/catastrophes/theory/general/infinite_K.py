"""Formulas for the risk when K is infinite, where y is a Lévy process.

They serve where elements do worst: under little or no noise the risk is a staircase, or all kinks.
By time t either y is below 0, or it last rose through 0 some time u ago and has stayed above. By
the ballot theorem the second has the density p(0, t − u)·E[(rise in u)⁺]/u, where p is that of y.
"""

import math

import numpy as np
import scipy  # loads scipy.special only on use

from ...checks import TIE
from .falls import falls_within, most_falls
from .logistic import Logistic

MAX_FALLS, MAX_FALLS_RISING = 200_000, 300
"""The most falls worth listing. With a rising drift the formula sums over pairs of them."""

SPREADS = 10
"""Noise is taken never to move y by more standard deviations than this."""

REACH = 80
"""In units of σ²/drift²: for how long noise can hold its own against a decline."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)


def has_formula(process: Logistic, times: np.ndarray) -> np.ndarray:
    """At which of these times `formula_risk` applies."""
    drift = process.r - process.diffusion
    if process.has_individual_terms:  # no Lévy process
        return np.full(len(times), False)
    if math.isfinite(process.capacity) or not process.jumps:
        return np.full(len(times), math.isinf(process.capacity))
    limit = process.start + max(drift, 0) * times + SPREADS * process.sigma * np.sqrt(times)
    falls = most_falls(process, times, limit)
    if drift > 0:
        return np.asarray((falls <= MAX_FALLS_RISING) & (not process.sigma))
    return np.asarray((falls <= MAX_FALLS) & (drift**2 * times >= 2 * REACH * process.sigma**2))


def formula_risk(process: Logistic, times: np.ndarray) -> np.ndarray:
    """The risk by each time, all of which must pass `has_formula`."""
    if process.jumps or not process.sigma:
        formula = _weak_noise if process.sigma else _no_noise
        return np.array([formula(process, time) for time in times.tolist()])
    return _brownian(process, times)


def _brownian(process: Logistic, times: np.ndarray) -> np.ndarray:
    """Noise alone: the first passage of Brownian motion with drift (Dennis et al. 1991)."""
    drift, spread = process.growth, process.sigma * np.sqrt(times)
    ends_below = scipy.special.ndtr((-process.start - drift * times) / spread)
    mirrored = (process.start - drift * times) / spread
    if drift >= 0:
        returns = math.exp(-drift * process.start / process.diffusion) * scipy.special.ndtr(
            -mirrored
        )
    else:  # the same, without a huge factor times a tiny one
        height = (process.start + drift * times) / spread
        returns = np.exp(-(height**2) / 2) * scipy.special.erfcx(mirrored / math.sqrt(2)) / 2
    return np.asarray(ends_below + returns)


def _no_noise(process: Logistic, time: float) -> float:
    """After each fall there is one moment at which y can rise through 0."""
    if (limit := process.start + process.r * time - TIE) <= 0:
        return 1
    falls, below = falls_within(process, time, limit)
    if process.r <= 0:
        return below
    deep = falls.depth > process.start
    moment = (falls.depth[deep] - process.start) / process.r
    ago = (time - moment)[:, None]
    stays = (falls.chance(ago) * np.maximum(1 - falls.depth / (process.r * ago), 0)).sum(axis=1)
    return below + float(falls.chance(moment, deep) @ stays)


def _weak_noise(process: Logistic, time: float) -> float:
    """In a decline, only a recent rise through 0 can last. Its integral is smooth in √u."""
    drift, sigma = process.r - process.diffusion, process.sigma
    span, margin = REACH * (sigma / drift) ** 2, SPREADS * sigma * math.sqrt(time)
    root = (_NODES + 1) / 2
    unstruck, ago = process.start + drift * time, span * root[:, None] ** 2

    # The chance of being below 0 at this time.
    falls, below = falls_within(process, time, max(unstruck - drift * span, 0) + margin)
    below += falls.chance(time) @ scipy.special.ndtr((falls.depth - unstruck) / (margin / SPREADS))

    # The density at 0 some time ago, and the mean rise since then.
    near, spread = falls.depth > unstruck - margin, sigma * np.sqrt(time - ago)
    density = (
        falls.chance(time - ago, near)
        * _normal((unstruck - drift * ago - falls.depth[near]) / spread)
        / spread
    )
    small, spread = falls.depth < margin, sigma * np.sqrt(ago)
    z = (drift * ago - falls.depth[small]) / spread
    rise = falls.chance(ago, small) * spread * (_normal(z) + z * scipy.special.ndtr(z))
    return float(below + _WEIGHTS @ (density.sum(axis=1) * rise.sum(axis=1) / root))


def _normal(z: np.ndarray) -> np.ndarray:
    return np.asarray(np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi))
