"""The paper's ways of turning one model into another."""

import math

from . import checks
from .models import LES, LRC, Model, as_lrc


def beta_scaled(model: Model, beta: float) -> LRC:
    """λ → βλ and ln f → (ln f)/β, which keeps λ·ln f (Figure 2B)."""
    model = as_lrc(model)
    beta = checks.checked("beta", beta, checks.positive)
    return LRC(model.r, model.K, model.lam * beta, model.f ** (1 / beta))


def alpha_transformed(model: Model, alpha: float) -> LRC:
    """Equation 7: α times as many catastrophes at the same λ·ln²f, with stationary mean K."""
    model = as_lrc(model)
    alpha = checks.checked("alpha", alpha, checks.positive)
    lam, log_f = model.lam * alpha, math.log(model.f) / math.sqrt(alpha)
    boost = 1 - lam * log_f / model.r
    return LRC(model.r * boost, model.K * boost, lam, math.exp(log_f))


def diffusion_limit(model: Model) -> LES:
    """The limit of equation 7 as α → ∞."""
    model = as_lrc(model)
    boost = 1 + model.noise_variance / (2 * model.r)
    return LES(model.r * boost, model.K * boost, math.sqrt(model.noise_variance))


def equal_mean(model: Model) -> LES:
    """The LES model with the same r, K and stationary mean: σ² = −2λ·ln f (Appendix C)."""
    model = as_lrc(model)
    return LES(model.r, model.K, math.sqrt(-2 * model.lam * math.log(model.f)))
