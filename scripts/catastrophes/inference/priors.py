"""The priors, each as a map from a standard normal score, so that a sampler sees one shape."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from . import layout as at
from .native import Array
from .series import Series
from .settings import FITTED, LogNormal, Normal, Prior, Settings, Uniform

Values = Mapping[str, Array]
"""Draws by parameter. Without catastrophes λ is 0 and f is 1; without regulation K is inf."""

ABSENT = {"K": math.inf, "lambda": 0.0, "f": 1.0, "inoculum": 1.0}
PARAMETERS = ("r", "K", "sigma", "error", "lambda", "f", "inoculum")


def choose_priors(series: Series, settings: Settings) -> dict[str, Prior]:
    """The user's, and for the rest defaults whose unit of time is the typical gap."""
    gap, sizes = series.typical_gap, np.log(series.counts[series.counts > 0])
    priors: dict[str, Prior] = {
        "mu": Normal(0.0, 0.2 / gap),
        "r": LogNormal(0.4 / gap, 1.0),
        "K": LogNormal(math.exp(np.median(sizes)), max(1.5, float(sizes.std()))),
        "sigma": LogNormal(0.25 / math.sqrt(gap), 1.0),
        "error": LogNormal(0.12, 1.0),
        "lambda": LogNormal(0.04 / gap, 1.0),
        "f": Uniform(0.0, 0.5),
    }
    if "r" in settings.priors:
        del priors["mu"]  # then r is the exponential models' too, unless mu is also given
    if settings.inoculum == FITTED:
        earliest = np.median(series.counts[series.times == series.times.min()])
        priors["inoculum"] = LogNormal(max(float(earliest), series.detection_limit), 2.0)
    elif settings.inoculum is not None:
        priors["inoculum"] = float(settings.inoculum)
    return priors | dict(settings.priors)


def priors_of(model: str, priors: Mapping[str, Prior]) -> dict[str, Prior]:
    growth = ["r", "K"] if "logistic" in model else ["mu" if "mu" in priors else "r"]
    names = [*growth, "sigma", "error", *(["lambda", "f"] if "+" in model else []), "inoculum"]
    return {name: priors[name] for name in names if name in priors}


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
    if "mu" in values:
        values["r"] = values["mu"] + values["sigma"] ** 2 / 2
    return {name: values[name] for name in PARAMETERS}


def as_draws(values: Values) -> Array:
    """As the kernels take them."""
    draws = np.empty((len(values["r"]), at.KINDS + 2))
    draws[:, at.MU] = values["r"] - values["sigma"] ** 2 / 2
    with np.errstate(divide="ignore"):
        draws[:, at.CROWDING] = np.log(np.abs(values["r"]) / values["K"])
    draws[:, at.SIGMA], draws[:, at.ERROR] = values["sigma"], values["error"]
    draws[:, at.START] = np.log(values["inoculum"])
    draws[:, at.KINDS], draws[:, at.KINDS + 1] = values["lambda"], -np.log(values["f"])
    return draws
