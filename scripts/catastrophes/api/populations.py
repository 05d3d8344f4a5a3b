"""The functions of `import catastrophes`.

Each imports what it needs when called: every job imports this package, and a simulation job
has no scipy and no time to spare.
"""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import checks
from ..checks import InputError, checked
from ..models import Model, Population, checked_model, is_random
from ..report import words
from .arguments import Numbers, Seed, broadcast, checked_array, checked_start, plain, seed_number


def _warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=3)


def _warn_if_few(model: Model, *sizes: ArrayLike) -> None:
    """The paper's two models have no `demographic` to give, and are left in peace."""
    is_few = any(np.less(size, words.FEW).any() for size in sizes)
    if is_few and isinstance(model, Population) and not model.demographic:
        warnings.warn(words.FEW_CAVEAT, RuntimeWarning, stacklevel=3)


def mean_extinction_time(model: Model, x0: ArrayLike = 10, threshold: ArrayLike = 1) -> Numbers:
    """The exact mean time from x0 until X ≤ threshold. Arrays broadcast.

    It is 0 from at or below the threshold, and infinite if the population may last for ever.
    Beyond the largest float it is infinite too, with a warning that gives its size.
    """
    from ..theory.mean_time import log_tau, tau

    starts, floors = broadcast(
        x0=checked_array("x0", x0, checks.positive),
        threshold=checked_array("threshold", threshold, checks.positive),
    )
    points = [checked_start(model, *pair) for pair in zip(starts.flat, floors.flat, strict=True)]
    for point in points:
        if math.isinf(tau(*point)) and math.isfinite(log_tau(*point)):
            _warn(f"τ = 10^{log_tau(*point) / math.log(10):.1f} is beyond the largest float")
    _warn_if_few(model, checked_model(model).K, starts)
    return plain(np.reshape([tau(*point) for point in points], starts.shape))


def extinction_risk(
    model: Model, horizon: ArrayLike, x0: ArrayLike = 10, threshold: ArrayLike = 1
) -> Numbers:
    """The chance that X reaches the threshold by each horizon, by solver. Arrays broadcast.

    It is good to 0.1% of itself with noise and 0.5% without, down to 1e-9. Below 1e-15 it is 0.
    """
    from ..theory import viability

    times, starts, floors = broadcast(
        horizon=checked_array("horizon", horizon, checks.any_time),
        x0=checked_array("x0", x0, checks.positive),
        threshold=checked_array("threshold", threshold, checks.positive),
    )
    pairs, risks = sorted(set(zip(starts.flat, floors.flat, strict=True))), np.empty(times.shape)
    for point in [checked_start(model, *pair) for pair in pairs]:
        own = (starts == point[1]) & (floors == point[2])
        risks[own] = viability.risk(*point, times[own])
    _warn_if_few(model, checked_model(model).K, starts)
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
    """The smallest K with at most this `risk` (0.05) by each `horizon`, or with this `mean_time`.

    The model's own K is ignored. The answer is the threshold if any K will do. If none will it is
    inf, with a warning that gives the smallest x0 that would.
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
    """The largest harvest per unit time with at most this `risk` by each `horizon`.

    The model's own harvest is ignored. A negative answer is the smallest release that will do. If
    none will it is -inf, with a warning that says why.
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
    """d ln τ / d ln |p| for each parameter p; with `horizon`, the same of the risk.

    Several kinds of catastrophe are `lambda_1`, `f_1` and so on. At a kink the value is the mean of
    the two sides, with a warning that gives both.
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
    model: Model,
    trials: int = 5000,
    x0: float = 10,
    threshold: float = 1,
    seed: Seed = 0,
    scheme: str = "exact",
    *,
    dt: float | None = None,
    jump_growth: bool = False,
    horizon: float | None = None,
    budget: float = 3600,
) -> NDArray[np.float64]:
    """Simulated extinction times: the workflow's own, given the same seed.

    One seed always gives the same times; `seed=None` or a numpy generator gives new ones.
    `scheme="paper"` steps by `dt` (0.01 if not given), and with `jump_growth` grows on the steps
    that have a catastrophe too. Trials that outlive `horizon` give inf. A call predicted to take
    more than `budget` CPU seconds is refused.
    """
    from ..dag.cells import make_cell, seconds_per_trial
    from ..dag.shards import patience
    from ..simulation.run import simulate
    from ..theory.mean_time import tau

    model, x0, threshold = checked_start(model, x0, threshold)
    trials = checked("trials", trials, checks.whole(1, checks.MAX_TRIALS))
    budget = checked("budget", budget, checks.capacity)
    if scheme not in checks.SCHEMES:
        raise InputError("scheme", f"{scheme!r} is unknown; choose from exact, paper")
    if scheme == "exact" and (dt is not None or jump_growth):
        raise InputError("jump_growth" if dt is None else "dt", "applies to scheme='paper' only")
    dt = 0.01 if dt is None else checked("dt", dt, checks.positive)
    limit = math.inf if horizon is None else checked("horizon", horizon, checks.capacity)
    horizon, seed = limit if math.isfinite(limit) else None, seed_number(seed)
    _warn_if_few(model, model.K, x0)
    if x0 <= threshold * (1 + checks.TIE) or not is_random(model):
        return np.full(trials, time if (time := tau(model, x0, threshold)) <= limit else math.inf)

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
    """ν in τ ~ K^ν as K → ∞, or None if the long-run growth rate is not above 0.

    Demographic noise and a harvest do not change it.
    """
    from ..theory import exponents

    return exponents.asymptotic_exponent(checked_model(model))


def stationary_pdf(model: Model, x: ArrayLike) -> NDArray[np.float64]:
    """The exact stationary density of X at x, without extinction."""
    from ..theory.lrc_les import stationary

    return stationary.stationary_pdf(checked_model(model), x)


def stationary_cdf(model: Model, x: ArrayLike) -> NDArray[np.float64]:
    """The exact stationary P(X ≤ x), without extinction."""
    from ..theory.lrc_les import stationary

    return stationary.stationary_cdf(checked_model(model), x)
