"""The paper's ways of turning one model into another."""

import math
from dataclasses import replace
from typing import overload

from . import checks
from .equations.model import Equations
from .models import LES, LRC, AnyModel, Model, as_lrc


def beta_scaled(model: Model, beta: float) -> LRC:
    """Make catastrophes more frequent and milder, at the same stationary mean (Figure 2B).

    λ becomes β·λ and ln f becomes (ln f)/β, which keeps λ·ln f. The variance fades as β grows.

    Parameters
    ----------
    model : LRC
        Or a `Population` that is one: a finite K, one kind of catastrophe, and nothing
        else.
    beta : float
        β, the factor on the rate of catastrophes; above 0.

    Returns
    -------
    LRC
        With the same r and K.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.25)
    >>> c.beta_scaled(model, 2)
    LRC(r=1.0, K=100.0, lam=0.2, f=0.5)
    """
    model = as_lrc(model)
    beta = checks.checked("beta", beta, checks.positive)
    return LRC(model.r, model.K, model.lam * beta, model.f ** (1 / beta))


@overload
def alpha_transformed(model: Model, alpha: float) -> LRC: ...
@overload
def alpha_transformed(model: Equations, alpha: float) -> Equations: ...
def alpha_transformed(model: AnyModel, alpha: float) -> LRC | Equations:
    """Make catastrophes more frequent and milder, at the same noise variance (equation 7).

    λ becomes α·λ and ln f becomes (ln f)/√α, which keeps λ·ln²f. Both r and K are raised by one
    factor, so that the stationary mean is the given K at every α. So even α = 1 changes the model.
    In `Equations`, each dX/dt gains −√α·λ·ln f·X for each kind, which is the same for the logistic.

    Parameters
    ----------
    model : LRC or Equations
        Or a `Population` that is an LRC: a finite K, one kind of catastrophe, and nothing
        else.
    alpha : float
        α, the factor on the rate of catastrophes; above 0.

    Returns
    -------
    LRC or Equations
        It tends to `diffusion_limit(model)` as α grows.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.25)
    >>> milder = c.alpha_transformed(model, 4)
    >>> milder.lam, round(milder.f, 3), round(milder.moment(1), 3)
    (0.4, 0.5, 100.0)
    """
    alpha = checks.checked("alpha", alpha, checks.positive)
    if isinstance(model, Equations):
        return _moved(model, alpha)
    model = as_lrc(model)
    lam, log_f = model.lam * alpha, math.log(model.f) / math.sqrt(alpha)
    boost = 1 - lam * log_f / model.r
    return LRC(model.r * boost, model.K * boost, lam, math.exp(log_f))


@overload
def diffusion_limit(model: Model) -> LES: ...
@overload
def diffusion_limit(model: Equations) -> Equations: ...
def diffusion_limit(model: AnyModel) -> LES | Equations:
    """Replace catastrophes by noise of the same variance: equation 7 as α → ∞.

    Parameters
    ----------
    model : LRC or Equations
        Or a `Population` that is an LRC: a finite K, one kind of catastrophe, and nothing
        else.

    Returns
    -------
    LES or Equations
        With σ² = λ·ln²f, and r and K raised so that the stationary mean is the given K. In
        `Equations`, each kind becomes one noise in ln X that the populations share.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.25)
    >>> noisy = c.diffusion_limit(model)
    >>> round(noisy.sigma, 3), round(noisy.moment(1), 3)
    (0.438, 100.0)
    """
    if isinstance(model, Equations):
        return _moved(model, math.inf)
    model = as_lrc(model)
    boost = 1 + model.noise_variance / (2 * model.r)
    return LES(model.r * boost, model.K * boost, math.sqrt(model.noise_variance))


def _moved(model: Equations, alpha: float) -> Equations:
    if model.alpha is not None:
        raise checks.InputError(
            "model", f"it is at α = {model.alpha:g} already; start from the model as given"
        )
    return replace(model, alpha=alpha)


def equal_mean(model: Model) -> LES:
    """Replace catastrophes by noise that leaves the same stationary mean (Appendix C).

    Parameters
    ----------
    model : LRC
        Or a `Population` that is one: a finite K, one kind of catastrophe, and nothing
        else.

    Returns
    -------
    LES
        With the same r and K, and σ² = −2λ·ln f.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.25)
    >>> round(model.moment(1), 2), round(c.equal_mean(model).moment(1), 2)
    (86.14, 86.14)
    """
    model = as_lrc(model)
    return LES(model.r, model.K, math.sqrt(-2 * model.lam * math.log(model.f)))
