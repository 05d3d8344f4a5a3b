"""The paper's ways of turning one model into another."""

import math

from . import checks
from .models import LES, LRC, Model, as_lrc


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


def alpha_transformed(model: Model, alpha: float) -> LRC:
    """Make catastrophes more frequent and milder, at the same noise variance (equation 7).

    λ becomes α·λ and ln f becomes (ln f)/√α, which keeps λ·ln²f. Both r and K are raised by one
    factor, so that the stationary mean is the given K at every α. So even α = 1 changes the model.

    Parameters
    ----------
    model : LRC
        Or a `Population` that is one: a finite K, one kind of catastrophe, and nothing
        else.
    alpha : float
        α, the factor on the rate of catastrophes; above 0.

    Returns
    -------
    LRC
        It tends to `diffusion_limit(model)` as α grows.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.25)
    >>> milder = c.alpha_transformed(model, 4)
    >>> milder.lam, round(milder.f, 3), round(milder.moment(1), 3)
    (0.4, 0.5, 100.0)
    """
    model = as_lrc(model)
    alpha = checks.checked("alpha", alpha, checks.positive)
    lam, log_f = model.lam * alpha, math.log(model.f) / math.sqrt(alpha)
    boost = 1 - lam * log_f / model.r
    return LRC(model.r * boost, model.K * boost, lam, math.exp(log_f))


def diffusion_limit(model: Model) -> LES:
    """Replace catastrophes by noise of the same variance: equation 7 as α → ∞.

    Parameters
    ----------
    model : LRC
        Or a `Population` that is one: a finite K, one kind of catastrophe, and nothing
        else.

    Returns
    -------
    LES
        With σ² = λ·ln²f, and r and K raised so that the stationary mean is the given K.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.25)
    >>> noisy = c.diffusion_limit(model)
    >>> round(noisy.sigma, 3), round(noisy.moment(1), 3)
    (0.438, 100.0)
    """
    model = as_lrc(model)
    boost = 1 + model.noise_variance / (2 * model.r)
    return LES(model.r * boost, model.K * boost, math.sqrt(model.noise_variance))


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
