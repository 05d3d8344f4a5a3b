"""Asymptotic rates: the exponent of τ ~ K^ν, and the approach to the stationary law."""

import math
from dataclasses import replace

import scipy  # loads scipy.optimize, which is slow, only on use

from ..models import LES, LRC, Model, Population, simplest


def asymptotic_exponent(model: Model) -> float | None:
    """ν: 2r/σ² − 1, or the positive root of λ·(f^−ν − 1) = r·ν. None without long-run growth.

    Demographic noise and a harvest fade as K grows, so they change τ's factor and not ν, from any
    start that can still grow.
    """
    if isinstance(model, Population):
        model = replace(model, demographic=0.0, harvest=0.0)
    if model.long_run_growth <= 0:
        return None
    if model.noise_variance == 0:
        return math.inf
    model = simplest(model)
    if isinstance(model, Population):
        return _general_exponent(model)
    if isinstance(model, LES):
        return 2 * model.r / model.sigma**2 - 1
    return _lrc_exponent(model)


def _lrc_exponent(model: LRC) -> float:
    """Solved for s = ν·a, in a form that keeps its digits both for tiny s and for huge."""
    a = -math.log(model.f)
    log_ratio = math.log1p(model.long_run_growth / (model.lam * a))

    def excess(s: float) -> float:  # ln((e^s − 1)/s) = ln(r/λa) at s = νa
        if s > 1e-4:
            return s + math.log(-math.expm1(-s) / s) - log_ratio
        return s / 2 + s * s / 24 - log_ratio  # its Taylor series

    return float(scipy.optimize.brentq(excess, log_ratio, 3 * log_ratio, xtol=1e-300)) / a


def _general_exponent(model: Population) -> float:
    """The positive root of σ²·(ν + 1)/2 + Σ λ·(f^−ν − 1)/ν = r."""
    kinds = [(lam, -math.log(f)) for lam, f in model.catastrophes if lam]

    def excess(nu: float) -> float:  # the exponent is capped short of overflow
        jumps = sum(lam * a * (scipy.special.exprel(min(nu * a, 600)) - 1) for lam, a in kinds)
        return float(model.sigma**2 * nu / 2 + jumps - model.long_run_growth)

    high = 4 * model.long_run_growth / model.noise_variance
    while excess(high / 2) > 0:
        high /= 2
    return float(scipy.optimize.brentq(excess, 0, 2 * high, xtol=1e-300))


def transient(model: Model, x0: float, time: float) -> float:
    """A rough relative size of what is left of the start in the moments at this time.

    After the initial climb the laggards are paths on a long run of bad luck, whose share falls
    at the large-deviation rate of ln X making no headway.
    """
    growth = model.long_run_growth
    if not isinstance(model, LRC):  # with catastrophes too, in the diffusion approximation
        rate = growth**2 / (2 * model.noise_variance) if model.noise_variance else math.inf
    else:
        loss = 1 - growth / model.r
        rate = model.lam * (loss - 1 - math.log(loss)) / loss if loss > 0 else math.inf
    climb = abs(math.log(model.K / x0)) / growth
    elapsed = min(rate, growth / 2) * max(time - climb, 0)
    return float(math.exp(-elapsed) / (1 + elapsed) ** 1.5)
