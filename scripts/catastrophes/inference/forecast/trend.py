"""Whether a population has been falling, and how fast.

The average over models allows for a decline that ends, as many do. So it cannot say what happens
if one does not. For that we ask the models that have no level, however improbable they came out:
the exponential ones for the overall trend, and those with a wandering trend for the recent one.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..estimates import Estimate, estimate
from ..models.growth import EXPONENTIAL, TREND, select
from ..native import Array
from ..posterior import Posterior
from .fall import Fall

FALLING_FROM = 0.75
"""The probability of a negative rate from which a population is said to be falling. It is below
the usual 0.95 because missing a decline is much the worse mistake."""

SURELY = 0.95  # that of a recent rise, for it to set an earlier decline aside

LEAST_FALL, LEAST_TIME = 0.1, 10
"""A decline that would take less than a tenth, over the counted span or over ten of the priors'
units of time if that is longer, is too slow to matter however sure it is."""

RECENT_CREDIBLE = 0.25  # the trend models' probability, from which a recent fall is heeded
RECENT_FAVOURED = 0.5  # and from which their trend is told even if it is no fall
SUBSTANTIAL = 3.0  # a Bayes factor, on Jeffreys's scale


@dataclass(frozen=True)
class Trend:
    """The rate of change of ln X per unit of time: at the last count if `is_recent`, or overall."""

    is_recent: bool
    rate: Estimate
    probability_falling: float
    is_falling: bool
    is_pace_of_fall: bool = False  # then the rate is that between the two levels of a `Fall`


def overall_models(posterior: Posterior) -> tuple[str, ...]:
    """A fit has these even if they were not chosen, unless it was stored by version 0.3."""
    return select(posterior.log_evidence, lambda model: model.growth is EXPONENTIAL)


def recent_models(posterior: Posterior) -> tuple[str, ...]:
    return select(posterior.settings.models, lambda model: model.growth is TREND)


def catastrophes_are_shown(posterior: Posterior, models: tuple[str, ...]) -> bool:
    """Whether the counts themselves favour these models with catastrophes over those without."""

    def log_evidence(has_catastrophes: bool) -> float:
        names = select(models, lambda model: model.has_catastrophes == has_catastrophes)
        if not names:
            return math.nan
        weights = np.array([posterior.prior_weights[name] for name in names])
        logs = [posterior.log_evidence[name] for name in names] + np.log(weights / weights.sum())
        return float(np.logaddexp.reduce(logs))

    return log_evidence(True) - log_evidence(False) > math.log(SUBSTANTIAL)


def rates(posterior: Posterior, population: int, is_recent: bool) -> tuple[tuple[str, ...], Array]:
    """The models that speak of this trend, and each draw's rate under them.

    Catastrophes count towards the overall rate only if the counts show them. Otherwise their prior
    alone would set every population falling.
    """
    if is_recent:
        return recent_models(posterior), posterior.draws["present_trend"][:, population]
    models, between_crashes = overall_models(posterior), posterior.values("mu")
    if catastrophes_are_shown(posterior, models):
        return models, between_crashes + posterior.values("lambda_ln_f")
    return models, between_crashes


def _trend(posterior: Posterior, population: int, is_recent: bool) -> Trend | None:
    models, own_rates = rates(posterior, population, is_recent)
    if not models or posterior.series.sampled:
        return None
    weights = posterior.weights(models)
    rate, probability = estimate(own_rates, weights), round(float(weights @ (own_rates < 0)), 10)
    span = float(np.ptp(posterior.series.times[posterior.series.units == population]))
    matters = rate.median * max(span, LEAST_TIME * posterior.time_unit) <= math.log(1 - LEAST_FALL)
    return Trend(is_recent, rate, probability, is_falling=probability >= FALLING_FROM and matters)


def overall_trend(posterior: Posterior, population: int) -> Trend | None:
    """None for hosts that are each counted once: no population was followed."""
    return _trend(posterior, population, is_recent=False)


def trend_to_follow(
    posterior: Posterior, population: int, fall: Fall | None = None
) -> Trend | None:
    """The trend whose going on deserves a risk of its own, if there is one.

    Once the trend has changed, the overall one mixes two regimes, so a clear recent one comes
    first. Otherwise the overall trend rests on more counts, and the recent one only adds a fall
    that it would miss. Amid much noise both only repeat their priors, however far the population
    fell, and then it is the pace of that `fall` which may go on. A fall that halted long ago
    has no such pace, and the crash that caused it makes no trend.
    """
    overall = overall_trend(posterior, population)
    recent = _trend(posterior, population, is_recent=True)
    if recent and posterior.trend_change:
        is_rising = recent.probability_falling <= 1 - SURELY
        if recent.is_falling or is_rising:
            return recent
    if overall and fall and fall.has_halted:
        overall, fall = overall if _falls_between_crashes(posterior) else None, None
    found = recent if posterior.trend_probability > RECENT_FAVOURED else None
    if overall and overall.is_falling:
        found = overall
    elif recent and recent.is_falling and posterior.trend_probability >= RECENT_CREDIBLE:
        found = recent
    if not (fall and overall) or (found and _does_justice_to(found, fall)):
        return found
    pace = Estimate(fall.rate, fall.rate, fall.rate)
    return replace(overall, rate=pace, is_falling=True, is_pace_of_fall=True)


def _falls_between_crashes(posterior: Posterior) -> bool:
    weights = posterior.weights(overall_models(posterior))
    return bool(weights @ (posterior.values("mu") < 0) >= FALLING_FROM)


def _does_justice_to(trend: Trend, fall: Fall) -> bool:
    is_sure = trend.probability_falling >= SURELY
    return trend.is_falling and (is_sure or trend.rate.median <= fall.rate)
