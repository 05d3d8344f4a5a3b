"""The priors, each as a map from a standard normal score, so that a sampler sees one shape."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from . import defaults
from .distributions import LogNormal, Normal, Prior, Uniform
from .filter import layout as at
from .native import Array
from .series import WHOLE, Series
from .settings import FITTED, MOST_BAD, Settings
from .smoothness import too_smooth

Values = Mapping[str, Array]
"""Draws by parameter. One that a model lacks has its value in ABSENT."""

ABSENT = {"K": math.inf, "lambda": 0.0, "f": 1.0, "inoculum": 1.0} | dict.fromkeys(
    ("return_rate", "trend_sd", "trend_memory", "demographic", "bad_count", "poisson"), 0.0
)
PARAMETERS = ("r", "sigma", "error", *ABSENT)
GROWTH = {
    "exponential": ("mu",),
    "logistic": ("r", "K"),
    "gompertz": ("return_rate", "K"),
    "trend": ("trend_sd", "trend_memory"),
}
TIME_POWERS = {"sigma": -0.5, "trend_memory": 1.0} | dict.fromkeys(
    ("mu", "r", "return_rate", "trend_sd", "lambda", "demographic"), -1.0
)

CALENDAR = (1500, 2200)  # times between these are taken for years
FEWEST_YEARS = 3  # a population that is followed for less lives by a faster clock
MOST_UNITS = 40  # in a series whose clock is unknown: counts beyond these add no time
INOCULUM_SPREAD = 2.0  # log s.d., about the earliest counts


def time_unit(series: Series, settings: Settings) -> float:
    """The time in which the population is taken to change as much as the defaults' do in a year."""
    if settings.basis is defaults.BROAD:
        return series.typical_gap
    if settings.generation_time:
        return settings.generation_time / defaults.GENERATION
    span = float(np.bincount(series.units, series.gaps).max())
    calendar = CALENDAR[0] < series.times.min() and series.times.max() < CALENDAR[1]
    year = settings.year or (1.0 if calendar else math.inf)
    return year if span >= FEWEST_YEARS * year else max(series.typical_gap, span / MOST_UNITS)


def scaled(prior: Prior, factor: float) -> Prior:
    if isinstance(prior, LogNormal):
        return LogNormal(prior.median * factor, prior.log_sd)
    if isinstance(prior, Normal):
        return Normal(prior.mean * factor, prior.sd * factor)
    if isinstance(prior, Uniform):
        return Uniform(prior.low * factor, prior.high * factor)
    return prior * factor


def choose_priors(series: Series, settings: Settings) -> dict[str, Prior]:
    """The user's, and for the rest the defaults, in the unit of the times."""
    priors, unit = dict(settings.basis.priors), time_unit(series, settings)
    if settings.basis is defaults.LEARNT and too_smooth(series):
        priors["sigma"] = defaults.SMOOTH_SIGMA
    if settings.demographic == FITTED:
        priors["demographic"] = defaults.DEMOGRAPHIC
    priors = {name: scaled(p, unit ** TIME_POWERS.get(name, 0)) for name, p in priors.items()}

    sizes = np.log(series.counts[series.counts > 0])
    spread = max(settings.basis.K_spread, float(sizes.std()))
    priors["K"] = LogNormal(math.exp(np.median(sizes)), spread)
    if "r" in settings.priors:
        del priors["mu"]  # then r is the exponential models' too, unless mu is also given
    if settings.inoculum == FITTED:
        earliest = float(np.median(series.counts[series.times == series.times.min()]))
        priors["inoculum"] = LogNormal(max(earliest, series.detection_limit), INOCULUM_SPREAD)
    for name in "inoculum", "demographic":
        if isinstance(given := getattr(settings, name), float):
            priors[name] = given
    priors |= settings.priors
    return {name: p for name, p in priors.items() if name not in ABSENT or p != 0}


def priors_of(model: str, priors: Mapping[str, Prior]) -> dict[str, Prior]:
    growth, _, catastrophes = model.partition("+")
    names = ["r" if name == "mu" and "mu" not in priors else name for name in GROWTH[growth]]
    names += ["sigma", "error"]
    if catastrophes:
        names += ["lambda", "f"]
    names += ["inoculum", "demographic", "bad_count"]
    return {name: priors[name] for name in names if name in priors}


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
    from scipy.special import ndtr

    if isinstance(prior, LogNormal):
        return np.asarray(prior.median * np.exp(prior.log_sd * score))
    if isinstance(prior, Normal):
        return prior.mean + prior.sd * score
    if isinstance(prior, Uniform):
        return np.asarray(prior.low + (prior.high - prior.low) * ndtr(score))
    return np.full(len(score), prior)


def prior_density(prior: LogNormal | Normal | Uniform, x: ArrayLike) -> Array:
    """Per unit of the parameter; times x, it is per unit of ln x."""
    x = np.asarray(x, dtype=float)
    if isinstance(prior, Uniform):
        return np.where((prior.low <= x) & (x <= prior.high), 1 / (prior.high - prior.low), 0.0)
    if isinstance(prior, Normal):
        score = (x - prior.mean) / prior.sd
        return np.asarray(np.exp(-(score**2) / 2) / (prior.sd * math.sqrt(math.tau)))
    safe = np.where(x > 0, x, 1.0)
    density = prior_density(Normal(math.log(prior.median), prior.log_sd), np.log(safe)) / safe
    return np.where(x > 0, density, 0.0)


def values_at(priors: Mapping[str, Prior], scores: Array) -> dict[str, Array]:
    """One model's parameters, from a column of scores for each that is free."""
    columns, zeros = dict(zip(free(priors), scores.T, strict=True)), np.zeros(len(scores))
    values = {
        name: from_score(p, columns.get(name, zeros)) for name, p in (ABSENT | dict(priors)).items()
    }
    if "r" not in values:
        values["r"] = values.get("mu", 0.0) + values["sigma"] ** 2 / 2
    values["poisson"] = np.where(values["poisson"] > 0.5, 1.0, 0.0)
    values["bad_count"] = np.minimum(values["bad_count"], MOST_BAD)
    return {name: values[name] for name in PARAMETERS}


def regulation(values: Values) -> tuple[Array, Array]:
    """ln(r/K) under logistic growth, or −inf; and ln K under Gompertz growth, or 0."""
    gompertz = values["return_rate"] > 0
    with np.errstate(divide="ignore"):
        crowding = np.log(np.abs(values["r"]) / values["K"])
    return np.where(gompertz, -np.inf, crowding), np.where(gompertz, np.log(values["K"]), 0.0)


def as_draws(values: Values) -> Array:
    """As the filter takes them."""
    draws = np.empty((len(values["r"]), at.KINDS + 2))
    draws[:, at.MU] = values["r"] - values["sigma"] ** 2 / 2
    draws[:, at.CROWDING], draws[:, at.HOME] = regulation(values)
    draws[:, at.PULL] = values["return_rate"]
    draws[:, at.TREND_SD], draws[:, at.MEMORY] = values["trend_sd"], values["trend_memory"]
    draws[:, at.SIGMA], draws[:, at.DEMOGRAPHIC] = values["sigma"], values["demographic"]
    draws[:, at.START], draws[:, at.ERROR] = np.log(values["inoculum"]), values["error"]
    draws[:, at.BAD], draws[:, at.POISSON] = values["bad_count"], values["poisson"]
    draws[:, at.KINDS], draws[:, at.KINDS + 1] = values["lambda"], -np.log(values["f"])
    return draws
