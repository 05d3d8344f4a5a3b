"""The public functions that ask questions of a model.

Each imports what it needs when called: every job imports this package, and a simulation job
has no scipy and no time to spare.
"""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import checks
from ..checks import InputError, checked
from ..equations.model import Equations, PerPopulation
from ..models import AnyModel, Model, Population, checked_model, is_random
from ..report import words
from .arguments import (
    Numbers,
    Seed,
    broadcast,
    checked_array,
    checked_horizon,
    checked_point,
    checked_start,
    plain,
    seed_number,
    solver_starts,
)


def _warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=3)


def _warn_if_few(model: AnyModel, *sizes: ArrayLike) -> None:
    """The other models have no `demographic` to give, and are left in peace."""
    is_few = any(np.less(size, words.FEW_INDIVIDUALS).any() for size in sizes)
    if is_few and isinstance(model, Population) and not model.demographic:
        warnings.warn(words.FEW_CAVEAT, RuntimeWarning, stacklevel=3)


def mean_extinction_time(
    model: AnyModel, x0: ArrayLike | PerPopulation = 10, threshold: ArrayLike = 1
) -> Numbers:
    """The mean time τ until the population falls to the threshold, by solver.

    It is good to 0.01%.

    Parameters
    ----------
    model : Population, LRC, LES or Equations
        One population. Its rates set the unit of time.
    x0 : float or array_like, default 10
        The size at time 0, in the unit of K.
    threshold : float or array_like, default 1
        The population is extinct at or below this size. It must be below K.

    Returns
    -------
    float or ndarray
        τ, with the shape to which x0 and threshold broadcast. It is 0 from at or below the
        threshold, and inf if the population may last for ever.

    Raises
    ------
    InputError
        If `Equations` can blow up, or reach a size at which they have no value.

    Warns
    -----
    RuntimeWarning
        If τ is beyond the largest float: the result is then inf, and the warning gives its
        size. Also if a `Population` with no `demographic` has an x0 or K below 50, where
        the risk may be far too low.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LRC(r=1, K=10_000, lam=0.1, f=0.01)
    >>> c.mean_extinction_time(model, x0=[10, 1000]).round(1).tolist()
    [100.1, 129.8]
    """
    from ..theory.mean_time import log_tau, tau

    starts, floors = broadcast(
        x0=solver_starts(model, x0),
        threshold=checked_array("threshold", threshold, checks.positive),
    )
    points = [checked_point(model, *pair) for pair in zip(starts.flat, floors.flat, strict=True)]
    for point in points:
        if math.isinf(tau(*point)) and math.isfinite(log_tau(*point)):
            _warn(f"τ = 10^{log_tau(*point) / math.log(10):.1f} is beyond the largest float")
    _warn_if_few(model, getattr(model, "K", math.inf), starts)
    return plain(np.reshape([tau(*point) for point in points], starts.shape))


def extinction_risk(
    model: AnyModel,
    horizon: ArrayLike,
    x0: ArrayLike | PerPopulation = 10,
    threshold: ArrayLike = 1,
) -> Numbers:
    """The chance that the population falls to the threshold by a horizon, by solver.

    It is good to 0.1% of itself with noise and 0.5% without, down to 1e-9. Below 1e-15 it is 0.

    Parameters
    ----------
    model : Population, LRC, LES or Equations
        One population. Its rates set the unit of time.
    horizon : float or array_like
        The time from now, 0 or more. With inf, the result is the chance of ever dying out.
    x0 : float or array_like, default 10
        The size at time 0, in the unit of K.
    threshold : float or array_like, default 1
        The population is extinct at or below this size. It must be below K.

    Returns
    -------
    float or ndarray
        From 0 to 1, with the shape to which horizon, x0 and threshold broadcast.

    Raises
    ------
    InputError
        If `Equations` can blow up, or reach a size at which they have no value.

    Warns
    -----
    RuntimeWarning
        If a `Population` with no `demographic` has an x0 or K below 50, where the risk may
        be far too low.

    Examples
    --------
    >>> import catastrophes as c
    >>> birds = c.Population(r=0.4, K=300, sigma=0.2, catastrophes=[(0.1, 0.2)])
    >>> c.extinction_risk(birds, horizon=[20, 50], x0=50, threshold=5).round(2).tolist()
    [0.14, 0.27]
    """
    from ..theory import viability

    times, starts, floors = broadcast(
        horizon=checked_array("horizon", horizon, checks.any_time),
        x0=solver_starts(model, x0),
        threshold=checked_array("threshold", threshold, checks.positive),
    )
    pairs, risks = sorted(set(zip(starts.flat, floors.flat, strict=True))), np.empty(times.shape)
    for point in [checked_point(model, *pair) for pair in pairs]:
        own = (starts == point[1]) & (floors == point[2])
        risks[own] = viability.risk(*point, times[own])
    _warn_if_few(model, getattr(model, "K", math.inf), starts)
    return plain(risks)


def minimum_viable_K(
    model: Model,
    x0: float = 10,
    threshold: float = 1,
    *,
    risk: float | None = None,
    horizon: ArrayLike | None = None,
    mean_time: float | None = None,
) -> Numbers:
    """The smallest carrying capacity that meets a target, from the same x0.

    Give either a `horizon`, for a target risk, or a `mean_time`.

    Parameters
    ----------
    model : Population, LRC or LES
        The population. Its rates set the unit of time. Its own K is ignored.
    x0 : float, default 10
        The size at time 0, in the unit of K.
    threshold : float, default 1
        The population is extinct at or below this size.
    risk : float, default 0.05
        The largest acceptable risk by the horizon; from 1e-12 to below 1.
    horizon : float or array_like, optional
        The time by which that risk is counted.
    mean_time : float, optional
        The shortest acceptable mean time to extinction.

    Returns
    -------
    float or ndarray
        K, for each horizon. It is the threshold if any K will do. It is inf if none will,
        or if r is 0 or less, so that K plays no part.

    Warns
    -----
    RuntimeWarning
        If the result is inf. The warning says why, and gives the smallest x0 that would do.

    Examples
    --------
    >>> import catastrophes as c
    >>> birds = c.Population(r=0.4, K=300, sigma=0.2, catastrophes=[(0.1, 0.2)])
    >>> K = c.minimum_viable_K(birds, x0=250, threshold=5, risk=0.05, horizon=50)
    >>> round(K, -2)
    2200.0
    """
    from ..theory import viability

    start = (checked_model(model), *checks.check_threshold(math.inf, x0, threshold))
    if (mean_time is None) == (horizon is None) or (horizon is None and risk is not None):
        raise InputError("horizon", "give either a horizon, with its risk, or a mean_time")
    if horizon is None:
        times = np.array(checked("mean_time", mean_time, checks.positive))
        answers = [viability.viable_K_for_time(*start, float(times))]
    else:
        times = checked_array("horizon", horizon, checks.positive)
        target = checked("risk", 0.05 if risk is None else risk, checks.target_risk)
        answers = viability.viable_K_for_risk(*start, target, times.ravel())
    for answer in answers:
        if math.isinf(answer.K):
            _warn(words.viable_K(answer.K, answer.status, answer.limit, answer.x0, horizon is None))
    _warn_if_few(model, start[1], [answer.K for answer in answers])
    return plain(np.reshape([answer.K for answer in answers], times.shape))


def maximum_harvest(
    model: Model,
    x0: float = 10,
    threshold: float = 1,
    *,
    risk: float = 0.05,
    horizon: ArrayLike = 100,
) -> Numbers:
    """The largest constant harvest that keeps the risk of extinction within a target.

    The risk is counted only up to the horizon. By a short one, a harvest can look safe although it
    is running the stock down; there is then a warning.

    Parameters
    ----------
    model : Population, LRC or LES
        The population. Its rates set the unit of time. Its own harvest is ignored.
    x0 : float, default 10
        The size at time 0, in the unit of K.
    threshold : float, default 1
        The population is extinct at or below this size. It must be below K.
    risk : float, default 0.05
        The largest acceptable risk by the horizon; from 1e-12 to below 1.
    horizon : float or array_like, default 100
        The time by which that risk is counted.

    Returns
    -------
    float or ndarray
        The number taken per unit time, for each horizon. Below 0 it is the smallest release
        that will do, and -inf means that none will.

    Warns
    -----
    RuntimeWarning
        If the harvest is more than the population can sustain, so that it only postpones
        the end; the warning gives the sustainable harvest. Also if the result is -inf, with
        the reason.

    Examples
    --------
    >>> import catastrophes as c
    >>> stock = c.Population(r=0.2, K=1000, sigma=0.2)
    >>> round(c.maximum_harvest(stock, x0=1000, threshold=10, risk=0.05, horizon=100))
    20
    """
    from ..theory import viability

    start = checked_start(model, x0, threshold)
    times = checked_array("horizon", horizon, checks.positive)
    target = checked("risk", risk, checks.target_risk)
    answers = [viability.maximum_harvest(*start, target, time) for time in times.ravel().tolist()]
    for answer in answers:
        if math.isinf(answer.harvest) or answer.harvest > answer.sustainable:
            _warn(words.maximum_harvest(**vars(answer)))
    _warn_if_few(model, model.K, start[1])
    return plain(np.reshape([answer.harvest for answer in answers], times.shape))


def elasticities(
    model: Model, x0: float = 10, threshold: float = 1, *, horizon: ArrayLike | None = None
) -> dict[str, Numbers]:
    """By how many per cent τ, or the risk, changes as each parameter grows by 1% in size.

    That is d ln τ / d ln |p|. For a negative r, growing in size is a faster decline.

    Parameters
    ----------
    model : Population, LRC or LES
        The population. Its rates set the unit of time.
    x0 : float, default 10
        The size at time 0, in the unit of K.
    threshold : float, default 1
        The population is extinct at or below this size. It must be below K.
    horizon : float or array_like, optional
        If given, the elasticities are those of the risk by this time, and not of τ.

    Returns
    -------
    dict of str to float or ndarray
        By parameter, including "x0" and "threshold". One kind of catastrophe has "lambda"
        and "f"; several have "lambda_1", "f_1" and so on.

    Raises
    ------
    InputError
        If τ is infinite, the risk is below 1e-15, or x0 is already extinct.

    Warns
    -----
    RuntimeWarning
        At a kink, where a step down and a step up have different effects. The result is
        their mean, and the warning gives both.

    Examples
    --------
    >>> import catastrophes as c
    >>> birds = c.Population(r=0.4, K=300, sigma=0.2, catastrophes=[(0.1, 0.2)])
    >>> found = c.elasticities(birds, x0=50, threshold=5, horizon=50)
    >>> round(found["lambda"], 1), round(found["K"], 1)
    (2.2, -0.6)
    """
    from ..theory import viability

    start = checked_start(model, x0, threshold)
    if horizon is None:
        times, found = np.array(math.nan), [viability.elasticities(*start)]
    else:
        times = checked_array("horizon", horizon, checks.positive)
        found = viability.risk_elasticities(*start, times.ravel())
    if start[1] <= start[2]:
        raise InputError("x0", f"{start[1]:g} is already extinct, so nothing has an elasticity")
    for time, sides in zip(times.flat, found, strict=True):
        if not sides and horizon is None:
            raise InputError("horizon", "τ is infinite; give a horizon to have those of the risk")
        if not sides:
            raise InputError("horizon", f"the risk by {time:g} is too small to have elasticities")
    kinds = [str(i + 1) for i, _ in enumerate(vars(model).get("catastrophes", ()))]
    result = {}
    for key in found[0] if found else ():
        name, pairs = words.parameter(key, kinds), [sides[key] for sides in found]
        for below, above in pairs:
            if viability.is_kink(below, above):
                _warn(f"{name} is at a kink: {below:.3g} from below, {above:.3g} from above")
        result[name] = plain(np.nanmean(pairs, axis=1).reshape(times.shape))
    _warn_if_few(model, model.K, start[1])
    return result


def extinction_times(
    model: AnyModel,
    trials: int = 5000,
    x0: PerPopulation = 10,
    threshold: float = 1,
    seed: Seed = 0,
    scheme: str = "exact",
    *,
    dt: float | None = None,
    jump_growth: bool = False,
    horizon: float | None = None,
    budget: float = 3600,
) -> NDArray[np.float64]:
    """Simulate the time to extinction of many independent populations.

    With the same seed, these are the very trials of a study in the workflow.

    Parameters
    ----------
    model : Population, LRC, LES or Equations
        The population, or several. Its rates set the unit of time.
    trials : int, default 5000
        How many to simulate, up to 10⁸. More trials extend the earlier ones.
    x0 : float or dict, default 10
        The size at time 0, in the unit of K. `Equations` may have one for each population,
        by name.
    threshold : float, default 1
        The population is extinct at or below this size. It must be below K.
    seed : int, None, numpy Generator or SeedSequence, default 0
        One number always gives the same times. None draws a fresh seed, and a generator
        gives its next.
    scheme : {"exact", "paper"}, default "exact"
        The exact scheme has a bias below 0.5%. The paper's takes fixed steps, can be far
        off, and is for `LRC` and `LES` only.
    dt : float, default 0.01
        The time step of the paper's scheme.
    jump_growth : bool, default False
        Whether, in the paper's scheme, a step with a catastrophe has growth too.
    horizon : float, optional
        Stop each trial at this time. It is needed if the population may last for ever.
    budget : float, default 3600
        Refuse a call that is predicted to take more CPU seconds than this.

    Returns
    -------
    ndarray of shape (trials,)
        The times, with inf for a trial that outlives the horizon.

    Raises
    ------
    InputError
        If a trial of `Equations` blows up, has no value or never ends.

    Warns
    -----
    RuntimeWarning
        If halving the time step of `Equations` shows a bias above 0.5%.

    Examples
    --------
    >>> import catastrophes as c
    >>> birds = c.Population(r=0.4, K=300, sigma=0.2, catastrophes=[(0.1, 0.2)])
    >>> times = c.extinction_times(birds, trials=10_000, x0=50, threshold=5, horizon=50)
    >>> print(f"{(times <= 50).mean():.0%}")
    27%
    """
    from ..dag.cells import make_cell, seconds_per_trial
    from ..dag.shards import patience
    from ..simulation.run import simulate
    from ..theory.mean_time import tau

    if scheme not in checks.SCHEMES:
        raise InputError("scheme", f"{scheme!r} is unknown; choose from exact, paper")
    if scheme == "exact" and (dt is not None or jump_growth):
        raise InputError("jump_growth" if dt is None else "dt", "applies to scheme='paper' only")
    if isinstance(model, Equations):
        from .trials import checked_trials

        if scheme != "exact":
            raise InputError("scheme", "the paper's scheme is for its LRC and LES models only")
        return checked_trials(model, x0, threshold, trials, seed, horizon, budget).times

    model, x0, threshold = checked_start(model, x0, threshold)
    trials = checked("trials", trials, checks.whole(1, checks.MAX_TRIALS))
    budget = checked("budget", budget, checks.capacity)
    dt = 0.01 if dt is None else checked("dt", dt, checks.positive)
    horizon, seed = checked_horizon(horizon), seed_number(seed)
    _warn_if_few(model, model.K, x0)
    if x0 <= threshold * (1 + checks.TIE) or not is_random(model):  # every trial is the same
        time = tau(model, x0, threshold)
        return np.full(trials, time if time <= (horizon or math.inf) else math.inf)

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
        timing=True,
    )
    if (seconds := trials * seconds_per_trial(cell)) > budget:
        raise InputError(
            "budget",
            f"{budget:g} CPU seconds will not do for about {seconds:.2g}; "
            "use mean_extinction_time, a horizon or fewer trials",
        )
    return simulate(cell, 0, trials, patience(seconds))


def asymptotic_exponent(model: Model) -> float | None:
    """The exponent ν with which the mean extinction time grows, as τ ~ K^ν for large K.

    Parameters
    ----------
    model : Population, LRC or LES
        The population. Its K, demographic noise and harvest do not matter.

    Returns
    -------
    float or None
        ν, which has no unit. It is None if the long-run growth rate is not above 0, and inf
        if there is neither environmental noise nor any catastrophe.

    Examples
    --------
    >>> import catastrophes as c
    >>> c.asymptotic_exponent(c.LES(r=1, K=100, sigma=0.5))
    7.0
    """
    from ..theory import exponents

    return exponents.asymptotic_exponent(checked_model(model))


def stationary_pdf(model: Model, x: ArrayLike) -> NDArray[np.float64]:
    """The probability density of the size in the long run, if there were no extinction.

    Parameters
    ----------
    model : LRC or LES
        Or a `Population` that is one of them. It needs some noise or catastrophes, and
        long-run growth above 0.
    x : float or array_like
        Sizes, in the unit of K.

    Returns
    -------
    ndarray
        The density per unit of size, with the shape of x.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LES(r=1, K=100, sigma=1)  # an exponential law with a mean of 50
    >>> c.stationary_pdf(model, [50, 100]).round(4).tolist()
    [0.0074, 0.0027]
    """
    from ..theory.lrc_les import stationary

    return stationary.stationary_pdf(checked_model(model), x)


def stationary_cdf(model: Model, x: ArrayLike) -> NDArray[np.float64]:
    """The chance that the size is at most x in the long run, if there were no extinction.

    Parameters
    ----------
    model : LRC or LES
        Or a `Population` that is one of them. It needs some noise or catastrophes, and
        long-run growth above 0.
    x : float or array_like
        Sizes, in the unit of K.

    Returns
    -------
    ndarray
        From 0 to 1, with the shape of x.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LES(r=1, K=100, sigma=1)  # an exponential law with a mean of 50
    >>> c.stationary_cdf(model, [50, 100]).round(3).tolist()
    [0.632, 0.865]
    """
    from ..theory.lrc_les import stationary

    return stationary.stationary_cdf(checked_model(model), x)
