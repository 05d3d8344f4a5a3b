"""The priors, each as a map from a standard normal score, so that a sampler sees one shape."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from . import defaults
from .distributions import FromFirstCount, HeavyTailed, LogNormal, Normal, Prior, Uniform
from .filter import layout
from .filter.running import Draws
from .models.drift import drift_of
from .models.growth import BY_NAME, EXPONENTIAL, with_growth
from .models.parameters import ABSENT, DRAWN, MOST_BAD, PARAMETERS
from .native import Array
from .series import WHOLE, Series
from .settings import FITTED, Settings
from .smoothness import too_smooth

Values = Mapping[str, Array]
"""Draws by parameter. One that a model lacks has its value in ABSENT."""

FEWEST_YEARS = 3  # a population that is followed for less lives by a faster clock
MOST_UNITS = 40  # in a series whose clock is unknown: counts beyond these add no time
INOCULUM_SPREAD = 2.0  # log s.d., about the earliest counts
FARTHEST_K = 100.0  # in ln X from the first count, so that a wild draw is still a number


def time_unit(series: Series, settings: Settings) -> float:
    """The time in which the population is taken to change as much as the defaults' do in a year."""
    if settings.basis is defaults.BROAD:
        return series.typical_gap
    if settings.generation_time:
        return settings.generation_time / defaults.GENERATION
    return _unit_from_times(series, settings.year)


def _unit_from_times(series: Series, year: float | None) -> float:
    span = float(np.bincount(series.units, series.gaps).max())
    if year and span >= FEWEST_YEARS * year:
        return year
    return max(series.typical_gap, span / MOST_UNITS)


def trend_unit(series: Series, settings: Settings) -> float:
    """As `time_unit`, for the parameters of a trend, which a long generation does not slow."""
    unit = time_unit(series, settings)
    if settings.basis is defaults.BROAD or not settings.generation_time:
        return unit
    return min(unit, settings.year or _unit_from_times(series, None))


def scaled(prior: Prior, factor: float) -> Prior:
    if isinstance(prior, LogNormal):
        return LogNormal(prior.median * factor, prior.log_sd)
    if isinstance(prior, Normal):
        return Normal(prior.mean * factor, prior.sd * factor)
    if isinstance(prior, Uniform):
        return Uniform(prior.low * factor, prior.high * factor)
    if isinstance(prior, HeavyTailed):
        return HeavyTailed(prior.scale * factor)
    if isinstance(prior, FromFirstCount):
        return replace(prior, log_count=prior.log_count + math.log(factor))
    return prior * factor


def _prior_of_K(series: Series, settings: Settings) -> Prior:
    if settings.basis is defaults.BROAD or series.inoculated:
        sizes = np.log(series.counts[series.counts > 0])
        return LogNormal(math.exp(np.median(sizes)), max(defaults.K_SPREAD, float(sizes.std())))
    first = series.rows()[series.opens]
    means = first["log_count"].mean(), first["own_variance"].mean()
    return FromFirstCount(float(means[0]), float(means[1]), len(first))


def choose_priors(series: Series, settings: Settings) -> dict[str, Prior]:
    """The user's, and for the rest the defaults, in the unit of the times."""
    priors = settings.basis.priors
    if settings.basis is defaults.LEARNT and too_smooth(series):
        priors["sigma"] = defaults.SMOOTH_SIGMA
    if settings.demographic == FITTED:
        priors["demographic"] = defaults.DEMOGRAPHIC
    for name, prior in priors.items():
        parameter = PARAMETERS[name]
        unit = (trend_unit if parameter.keeps_calendar_time else time_unit)(series, settings)
        priors[name] = scaled(prior, unit**parameter.time_power)

    priors["K"] = _prior_of_K(series, settings)
    if "r" in settings.priors and with_growth(settings.models, EXPONENTIAL):
        del priors["mu"]  # then r is the exponential models' too, unless mu is also given
    if settings.inoculum == FITTED:
        earliest = float(np.median(series.counts[series.times == series.times.min()]))
        priors["inoculum"] = LogNormal(max(earliest, series.detection_limit), INOCULUM_SPREAD)
    for name in "inoculum", "demographic":
        if isinstance(given := getattr(settings, name), float):
            priors[name] = given
    priors |= settings.priors
    # A parameter that is fixed at 0, such as the chance of a bad count, is simply absent.
    return {name: p for name, p in priors.items() if name not in ABSENT or p != 0}


def priors_of(model: str, priors: Mapping[str, Prior]) -> dict[str, Prior]:
    """Those of the named model. Where `priors` has none for mu, that for r takes its place."""
    of_growth = BY_NAME[model].growth.parameters
    names = ["r" if name == "mu" and "mu" not in priors else name for name in of_growth]
    names += ["sigma", "error"]
    if BY_NAME[model].has_catastrophes:
        names += ["lambda", "f"]
    names += ["inoculum", "demographic", "bad_count"]
    return {name: priors[name] for name in names if name in priors}


def unused_priors(settings: Settings, priors: Mapping[str, Prior]) -> list[str]:
    """The parameters that the user gave a prior, and that no fitted model has."""
    with_zeros = {**settings.priors, **priors}  # fixing a parameter at 0 is a use too
    used = {name for model in settings.fitted_models for name in priors_of(model, with_zeros)}
    return [name for name in settings.priors if name not in used]


def unknowns(model: str, priors: Mapping[str, Prior], series: Series) -> dict[str, Prior]:
    """A model's priors, and one for a toss between a sample and a census."""
    toss: Prior = 1.0 if series.counting == "sample" else 0.0
    if series.counting == WHOLE:
        chance = defaults.SAMPLE_WITHOUT_ZEROS if series.counts.all() else defaults.SAMPLE
        toss = Uniform(chance - 0.5, chance + 0.5)  # rounds to 1 with that chance
    return priors_of(model, priors) | {"poisson": toss}


def free(priors: Mapping[str, Prior]) -> list[str]:
    return [name for name, prior in priors.items() if not isinstance(prior, float)]


def from_score(prior: Prior, score: Array) -> Array:
    if isinstance(prior, LogNormal):
        return np.asarray(prior.median * np.exp(prior.log_sd * score))
    if isinstance(prior, Normal):
        return prior.mean + prior.sd * score
    if isinstance(prior, Uniform):
        from scipy.special import ndtr

        return np.asarray(prior.low + (prior.high - prior.low) * ndtr(score))
    if isinstance(prior, HeavyTailed):
        return np.asarray(prior.scale * np.sinh(score))
    if isinstance(prior, FromFirstCount):
        raise TypeError("this prior depends on other parameters; use `values_at`")
    return np.full(len(score), prior)


def prior_density(prior: Prior, x: ArrayLike) -> Array:
    """Per unit of the parameter; times x, it is per unit of ln x."""
    x = np.asarray(x, dtype=float)
    if isinstance(prior, FromFirstCount | float):  # flat over all sizes, or all at one value
        return np.zeros_like(x)
    if isinstance(prior, HeavyTailed):
        density = prior_density(Normal(0.0, 1.0), np.arcsinh(x / prior.scale))
        return np.asarray(density / np.hypot(x, prior.scale))
    if isinstance(prior, Uniform):
        return np.where((prior.low <= x) & (x <= prior.high), 1 / (prior.high - prior.low), 0.0)
    if isinstance(prior, Normal):
        score = (x - prior.mean) / prior.sd
        return np.asarray(np.exp(-(score**2) / 2) / (prior.sd * math.sqrt(math.tau)))
    safe = np.where(x > 0, x, 1.0)
    density = prior_density(Normal(math.log(prior.median), prior.log_sd), np.log(safe)) / safe
    return np.where(x > 0, density, 0.0)


def _level_from_start(prior: FromFirstCount, score: Array, values: Values) -> dict[str, Array]:
    """K, and for Gompertz growth the law of the start about it.

    A Gompertz population starts from the stationary law of its noise, so ln K is normal about the
    first log count. A logistic one may also start below that, by `defaults.RISE`.
    """
    per_head = math.exp(-prior.log_count)
    noise = values["sigma"] ** 2 + values["demographic"] * per_head
    error = values["error"] ** 2 + prior.own_variance + values["poisson"] * per_head
    if "r" in values:
        scatter = np.sqrt(noise / (2 * values["r"]) + error)
        offset, start = scatter * score + from_score(defaults.RISE, score), {}
    else:
        stationary = noise / (2 * values["return_rate"])
        offset = np.sqrt((stationary + error) / prior.populations) * score
        start = {"start_variance": stationary}
    return {"K": np.exp(prior.log_count + np.clip(offset, -FARTHEST_K, FARTHEST_K))} | start


def values_at(priors: Mapping[str, Prior], scores: Array) -> dict[str, Array]:
    """One model's parameters, from a column of scores for each that is free."""
    columns, zeros = dict(zip(free(priors), scores.T, strict=True)), np.zeros(len(scores))
    values = {
        name: from_score(prior, columns.get(name, zeros))
        for name, prior in (ABSENT | dict(priors)).items()
        if not isinstance(prior, FromFirstCount)
    }
    values["poisson"] = np.where(values["poisson"] > 0.5, 1.0, 0.0)
    if isinstance(of_K := priors.get("K"), FromFirstCount):
        values |= _level_from_start(of_K, columns["K"], values)
    if "r" not in values:
        values["r"] = values.get("mu", 0.0) + values["sigma"] ** 2 / 2
    values["bad_count"] = np.minimum(values["bad_count"], MOST_BAD)
    return {name: values[name] for name in DRAWN}


def as_draws(values: Values) -> Draws:
    """As the filter takes them."""
    draws = np.empty(len(values["r"]), layout.DRAW)
    for name, term in drift_of(values)._asdict().items():
        draws[name] = term
    for name in "trend_sd", "trend_memory", "sigma", "demographic", "start_variance":
        draws[name] = values[name]
    draws["log_inoculum"], draws["error"] = np.log(values["inoculum"]), values["error"]
    draws["bad_count"], draws["is_poisson"] = values["bad_count"], values["poisson"]
    catastrophes = np.empty(len(draws), layout.CATASTROPHE)
    catastrophes["rate"], catastrophes["fall"] = values["lambda"], -np.log(values["f"])
    return Draws(draws, catastrophes[:, None])
