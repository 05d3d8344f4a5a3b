"""The paper's ways of turning one model into another."""

import math
from dataclasses import dataclass

from . import checks
from .models import LES, LRC, Model, as_lrc, rounded_model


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


@dataclass(frozen=True)
class Scenario:
    """One point of a study as configured, before its mapping. Holds `f` or `sigma`, not both."""

    model: str
    compare: str
    r: float
    K: float
    x0: float
    threshold: float
    lam: float | None = None
    f: float | None = None
    sigma: float | None = None
    alpha: float | None = None

    def simulated(self) -> Model:
        """The model that this point stands for."""
        if self.lam is None or self.sigma == 0:
            return LES(self.r, self.K, self.sigma or 0)
        given = LRC(self.r, self.K, self.lam, self.f or self._derived_f(self.lam))
        if self.model == "les":
            mapping = diffusion_limit if self.compare == "diffusion_limit" else equal_mean
            return rounded_model(mapping(given))
        return rounded_model(alpha_transformed(given, self.alpha) if self.alpha else given)

    def _derived_f(self, lam: float) -> float:
        sigma = self.sigma or 0
        if lam == 0:
            raise checks.InputError("lambda", f"0 cannot give a sigma of {sigma:g} for any f")
        limit = self.compare == "diffusion_limit"
        f = math.exp(-sigma / math.sqrt(lam) if limit else -(sigma**2) / (2 * lam))
        if not 1e-300 < checks.rounded(f) < 1:
            raise checks.InputError("sigma", f"{sigma:g} at lambda {lam:g} needs an f of {f:g}")
        return f
