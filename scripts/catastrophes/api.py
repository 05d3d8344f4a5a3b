"""The functions of `import catastrophes`.

Each imports what it needs when called: every job imports this package, and a simulation job
has no scipy and no time to spare.
"""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import checks
from .checks import InputError, checked
from .models import Model


def _checked_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise InputError("model", f"{model!r} is neither an LRC nor an LES model")
    return model


def mean_extinction_time(model: Model, x0: float = 10, threshold: float = 1) -> float:
    """The exact mean time from x0 until X ≤ threshold.

    It is 0 from at or below the threshold, and infinite without noise. Beyond the largest float
    it is infinite too, with a warning that gives its size.
    """
    from .theory.extinction import log_tau, tau

    start = (model, *checks.check_threshold(_checked_model(model).K, x0, threshold))
    if math.isinf(tau(*start)) and math.isfinite(log_tau(*start)):
        size = log_tau(*start) / math.log(10)
        warnings.warn(
            f"τ = 10^{size:.1f} is beyond the largest float", RuntimeWarning, stacklevel=2
        )
    return tau(*start)


def extinction_times(
    model: Model,
    trials: int = 5000,
    x0: float = 10,
    threshold: float = 1,
    seed: int = 0,
    scheme: str = "exact",
    *,
    dt: float | None = None,
    jump_growth: bool = False,
    horizon: float | None = None,
    budget: float = 3600,
) -> NDArray[np.float64]:
    """Simulated extinction times: the workflow's own, given the same seed.

    `scheme="paper"` steps by `dt` (0.01 if not given), and with `jump_growth` grows on the steps
    that have a catastrophe too. Trials that outlive `horizon` give inf. A call predicted to take
    more than `budget` CPU seconds is refused.
    """
    from .dag.cells import make_cell, patience, seconds_per_trial
    from .simulation.run import simulate
    from .theory.extinction import log_tau

    x0, threshold = checks.check_threshold(_checked_model(model).K, x0, threshold)
    trials = checked("trials", trials, checks.whole(1, checks.MAX_TRIALS))
    seed, budget = (
        checked("seed", seed, checks.seed_number),
        checked("budget", budget, checks.positive),
    )
    if scheme not in checks.SCHEMES:
        raise InputError("scheme", f"{scheme!r} is unknown; choose from exact, paper")
    if scheme == "exact" and (dt is not None or jump_growth):
        raise InputError("jump_growth" if dt is None else "dt", "applies to scheme='paper' only")
    dt = 0.01 if dt is None else checked("dt", dt, checks.positive)
    horizon = None if horizon is None else checked("horizon", horizon, checks.positive)
    if math.isinf(logarithm := log_tau(model, x0, threshold)):
        return np.full(trials, math.exp(logarithm))

    cell = make_cell(
        "extinction",
        model,
        scheme,
        seed,
        x0,
        threshold=threshold,
        duration=horizon,
        first_horizon=horizon,
        dt=dt,
        jump_growth=bool(jump_growth),
    )
    if (seconds := trials * seconds_per_trial(cell)) > budget:
        raise InputError(
            "budget",
            f"{budget:g} CPU seconds will not do for about {seconds:.2g}; "
            "use mean_extinction_time, a horizon or fewer trials",
        )
    return simulate(cell, 0, trials, patience(seconds))


def asymptotic_exponent(model: Model) -> float | None:
    """ν in τ ~ K^ν as K → ∞, or None if the long-run growth rate is not above 0."""
    from .theory import exponents

    return exponents.asymptotic_exponent(_checked_model(model))


def stationary_pdf(model: Model, x: ArrayLike) -> NDArray[np.float64]:
    """The exact stationary density of X at x, without extinction."""
    from .theory import stationary

    return stationary.stationary_pdf(_checked_model(model), x)


def stationary_cdf(model: Model, x: ArrayLike) -> NDArray[np.float64]:
    """The exact stationary P(X ≤ x), without extinction."""
    from .theory import stationary

    return stationary.stationary_cdf(_checked_model(model), x)
