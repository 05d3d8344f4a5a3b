"""The mean extinction time of the LES model.

With k = 2r/σ² − 1 and z = 2r·X/σ²K, scale and speed give

    τ = (2/σ²) ∫ e^z·z^(−k)·Γ(k, z) dz/z    from the threshold to x0.

Writing Γ as an integral and swapping the two leaves one positive integrand for every k:

    τ = (2/σ²) ∫ (1 + t)^(k−1)·(E₁(z*·t) − E₁(z₀·t)) dt    over t > 0.

In ln t it is analytic and decays at both ends, so the trapezoid rule converges geometrically.
"""

import math

import numpy as np
import scipy  # loads scipy.special only on use

from ...checks import BeyondSolver
from ...models import LES

MAX_EXPONENT = 1e8
"""Of 2r/σ². The points that are summed grow as its square root, to about a million here."""

WIDEST_STEP = 0.2
"""In ln t. The integrand's peak is 1/√(k + 1) wide, and steps are also at most half of that."""

TAIL_NATS = 32
"""The sum starts where the integrand, which goes as t, has fallen to e^−32 of its bulk."""

SERIES_FROM = 600
"""Beyond this e^x nears overflow, and six terms of the series are exact to rounding."""


def log_mean_time(model: LES, x0: float, threshold: float) -> float:
    """ln τ."""
    shape = 2 * model.r / model.sigma**2  # k + 1
    if shape > MAX_EXPONENT:
        raise BeyondSolver(
            "sigma",
            f"{model.sigma:g} puts 2r/sigma² above the solver's limit of {MAX_EXPONENT:g}; "
            "use 0 for no noise",
        )
    low, high = shape * threshold / model.K, shape * x0 / model.K
    step = min(WIDEST_STEP, 0.5 / math.sqrt(shape))
    last = (shape + 10 * shape**0.5 + 50) / low  # past the tail of a gamma law of this shape
    log_t = np.arange(-math.log(max(1, high, shape)) - TAIL_NATS, math.log(last), step)
    t = np.exp(log_t)
    difference = _scaled_exp1(low * t) - np.exp((low - high) * t) * _scaled_exp1(high * t)
    log_weight = log_t + (shape - 2) * np.log1p(t) - low * t
    peak = float(log_weight.max())
    return peak + math.log(2 / model.sigma**2 * step * (np.exp(log_weight - peak) @ difference))


def _scaled_exp1(x: np.ndarray) -> np.ndarray:
    """e^x·E₁(x), by its asymptotic series where the factors would overflow."""
    small, inverse = np.minimum(x, SERIES_FROM), 1 / np.maximum(x, SERIES_FROM)
    series = inverse * np.polyval([-120, 24, -6, 2, -1, 1], inverse)
    return np.asarray(np.where(x < SERIES_FROM, np.exp(small) * scipy.special.exp1(small), series))
