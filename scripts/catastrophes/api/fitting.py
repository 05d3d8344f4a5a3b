"""`fit` and `log_likelihood`. As everywhere in `api`, each imports what it needs when called."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import InputError, checked
from ..models import Model, as_population, checked_model
from .fitted import Fit


def log_likelihood(
    model: Model,
    times: ArrayLike,
    counts: ArrayLike,
    error: float,
    *,
    detection_limit: float | None = None,
) -> float:
    """The log likelihood of a series of counts under a model whose parameters are known.

    A count is X·e^ε, where X is the true size and ε is normal about 0.

    Parameters
    ----------
    model : LRC, LES or Population
        Without a harvest. Its rates are per unit of `times`.
    times : array_like
        When each count was made, in any order. Dates become years.
    counts : array_like
        NaN is a missing count, and 0 is one below `detection_limit`. The first must be above 0.
    error : float
        The standard deviation of ε: 0.1 is an error of about 10%.
    detection_limit : float, optional
        In the unit of the counts. By default it is half the smallest positive count.

    Returns
    -------
    float
        The log density of the logarithms of the counts after the first, given the first.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.Population(r=0.3, K=100, sigma=0.2)
    >>> round(c.log_likelihood(model, [0, 1, 2, 3], [80, 95, 70, 88], error=0.1), 1)
    0.6
    """
    from ..inference.filter import likelihood
    from ..inference.series import make_series

    model = checked_model(model)
    error = checked("error", error, checks.positive)
    if detection_limit is not None:
        detection_limit = checked("detection_limit", detection_limit, checks.positive)
    series = make_series(times, counts, detection_limit=detection_limit)
    if series.leading_zeros or not len(series.counts):
        raise InputError("counts", "must start above zero: the likelihood is given the first count")
    return likelihood.log_likelihood(as_population(model), series, error)


def fit(
    times: ArrayLike,
    counts: ArrayLike,
    seed: int = 0,
    *,
    se: ArrayLike | None = None,
    generation_time: float | None = None,
    models: Sequence[str] | None = None,
    defaults: str | None = None,
    priors: Mapping[str, Any] | None = None,
    counting: str | None = None,
    demographic: float | str | None = None,
    replicates: bool | ArrayLike | None = False,
    inoculum: float | str | None = None,
    detection_limit: float | None = None,
) -> Fit:
    """Fit several kinds of growth to counts, each without and with catastrophes, and average them.

    Parameters
    ----------
    times : array_like
        When each count was made, in any order. Dates become years. Numbers take their unit from
        `read_counts`, or from the name of a pandas column such as "day".
    counts : array_like
        Counts, estimates or an index, in any unit. NaN is a missing count.
    seed : int, default 0
        Selects the random draws.
    se : array_like, optional
        Each count's standard error, in the counts' unit, and NaN where it is unknown.
    generation_time : float, optional
        In years. It sets the pace of some priors and the period of `Fit.decline`. Times that have
        no known unit are then taken for years.
    models : sequence of str, optional
        Some of "exponential", "logistic", "gompertz" and "trend", each also with "+catastrophes".
        By default they are all those of `defaults`.
    defaults : {"learnt", "broad"}, optional
        The priors to start from: those for wild populations, or those for cultures and hosts.
        They are "broad" with an `inoculum`, and otherwise "learnt".
    priors : mapping, optional
        Replaces single priors, in the unit of the times. A number fixes a parameter, as in
        ``{"error": 0.1, "K": {"median": 300, "log_sd": 0.5}}``.
    counting : {"index", "sample", "census"}, optional
        How the counts were made. By default it is judged from them.
    demographic : float or "fitted", optional
        The variance from single births and deaths: about their sum per head and unit of time.
        By default there is none.
    replicates : array_like or bool, default False
        A label for each count, for several series that share their parameters. With an
        `inoculum`, True says that each count is of another host.
    inoculum : float or "fitted", optional
        The size at time 0.
    detection_limit : float, optional
        A zero is a count below this. By default it is about half the smallest positive count.

    Returns
    -------
    Fit
        Ask it for the risk, and read its `status` before you trust that.

    Examples
    --------
    >>> import catastrophes as c
    >>> counts = [520, 480, 470, 410, 395, 350, 345, 300, 290, 255, 250, 220]  # simulated
    >>> fit = c.fit(range(2010, 2022), counts)
    >>> fit.risk(50).attrs["notes"][0]
    'The population is declining: ...'
    """
    from ..fits.clock import with_generation_time
    from ..inference.sampling.averaging import infer
    from ..inference.settings import Settings
    from .timescales import timescale_of

    is_flag = replicates is None or isinstance(replicates, bool | np.bool_)
    if is_flag and replicates and inoculum is None:
        raise InputError("replicates", "give each count's series, or an inoculum for all hosts")
    if generation_time is not None:
        generation_time = checked("generation_time", generation_time, checks.positive)
    timescale, year = with_generation_time(timescale_of(times), generation_time)
    chosen: Any = models
    settings = Settings(
        models=chosen,
        priors={} if priors is None else priors,
        replicates=bool(replicates) if is_flag else True,
        inoculum=inoculum,
        detection_limit=detection_limit,
        seed=seed,
        generation_time=generation_time * year if generation_time and year else None,
        year=year,
        counting=counting,
        demographic=demographic,
        defaults=defaults,
    )
    return Fit(infer(times, counts, settings, None if is_flag else replicates, se), timescale)
