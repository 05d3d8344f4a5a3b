"""Fit each model, and spend the draws where the average over models needs them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...checks import InputError
from .. import diagnostics
from ..defaults import BROAD
from ..distributions import Prior
from ..forecast.trend import LEAST_FALL, overall_trend
from ..models.growth import BY_NAME, TREND, twins, with_growth
from ..native import Array
from ..posterior import Posterior, model_probabilities
from ..priors import choose_priors, free, unknowns, unused_priors, values_at
from ..series import Series
from ..settings import Settings
from ..smoothing import history, trend_change
from .sampler import BATCH, Sampler

WORTH, WORTH_WITHOUT, WORTH_EACH = 2000, 600, 150
"""The independent draws wanted for the average, for that without catastrophes, and for a model."""
WORTH_IF_FALLING = 600
"""For the exponential models together, and likewise the trend models, if they find a decline. The
risk if it goes on is read from their draws, however improbable they are."""
MAY_BE_FALLING = 2 / 3  # the chance of a negative rate from which they get those draws
SHORT = 45  # counts; with fewer, risks vary more between draws, so up to twice as many are wanted
LEAST_WEIGHT = 1e-9  # of a draw that is kept
MAX_BATCHES = 64  # for one model
BATCHES_AT_ONCE = 5  # after which the proposal learns from them
MAX_DISTORTION = 0.25
"""Of a likely model's log likelihood. It bounds any mean's shift, in posterior s.d."""
LIKELY, LENIENCE = 0.05, 3  # a less probable model may have so many times the distortion
FAR_SHORT = 2  # the factor by which a model must miss its due to be reported


def _chance_of_falling(sampler: Sampler) -> Array:
    """For each replicate, that ln X now falls on average, in a model without a level.

    This only decides where draws are spent, so unlike `forecast.trend` it always counts the
    catastrophes: too many draws do no harm.
    """
    sample = sampler.sample
    values = values_at(sampler.priors, sample.scores)
    steady = values["r"] - values["sigma"] ** 2 / 2 + values["lambda"] * np.log(values["f"])
    return np.asarray(sample.weights @ (steady[:, None] + sample.present["trend"] < 0))


def _shares_if_falling(
    samplers: Mapping[str, Sampler], weights: Mapping[str, float], settings: Settings
) -> dict[str, float]:
    """Each model's probability within its kind of growth, for the kinds that find a decline."""
    falling: dict[str, float] = {}
    for models in settings.steady_models, with_growth(samplers, TREND):
        if models:
            evidence = {model: samplers[model].log_evidence for model in models}
            shares = model_probabilities(evidence, weights, models)
            chances = sum(shares[model] * _chance_of_falling(samplers[model]) for model in models)
            if np.max(chances) > MAY_BE_FALLING:
                falling |= shares
    return falling


def _improve(sampler: Sampler, wanted: float, is_likely: bool) -> bool:
    """Take a finer filter or more draws, if either is due and can be had. Says if one was taken."""
    if sampler.budget <= 0:
        return False
    if _distortion(sampler, is_likely) > 1 and sampler.can_refine:
        sampler.start(sampler.level + 1)
        return True
    sample = sampler.sample
    needed = math.ceil((wanted - sample.size) / sample.efficiency / BATCH)
    drawn = len(sample.scores) // BATCH
    batches = min(needed, drawn + 1, BATCHES_AT_ONCE, MAX_BATCHES - drawn)
    if batches > 0:
        sampler.extend(batches)
    return batches > 0


def _distortion(sampler: Sampler, is_likely: bool) -> float:
    """As a multiple of what is allowed."""
    return sampler.distortion / (MAX_DISTORTION * (1 if is_likely else LENIENCE))


def _falls_far_short(sampler: Sampler, wanted: float, is_likely: bool) -> bool:
    is_distorted = _distortion(sampler, is_likely) > FAR_SHORT and wanted > WORTH_EACH
    return is_distorted or sampler.sample.size < wanted / FAR_SHORT


def _fill(
    samplers: Mapping[str, Sampler], weights: Mapping[str, float], settings: Settings, counts: int
) -> list[str]:
    """Refine and draw until each model has its due. Returns those that fell far short."""
    worth = WORTH * min(max(SHORT / counts, 1), 2)
    while True:
        evidence = {model: sampler.log_evidence for model, sampler in samplers.items()}
        shares = model_probabilities(evidence, weights, settings.models)
        plain = model_probabilities(evidence, weights, twins(settings.models))
        falling = _shares_if_falling(samplers, weights, settings)
        poor, is_settled = [], True
        for model, sampler in samplers.items():
            wanted = max(
                worth * shares.get(model, 0),
                WORTH_WITHOUT * plain.get(model, 0),
                WORTH_IF_FALLING * falling.get(model, 0),
                WORTH_EACH,
            )
            is_likely = shares.get(model, 0) > LIKELY
            if _improve(sampler, wanted, is_likely):
                is_settled = False
            elif _falls_far_short(sampler, wanted, is_likely):
                poor.append(model)
        if is_settled:
            return [model for model in poor if model in shares | plain | falling]


def _draws(samplers: Mapping[str, Sampler]) -> dict[str, Array]:
    parts = []
    for model, sampler in samplers.items():
        sample = sampler.sample
        part = values_at(sampler.priors, sample.scores)
        part["model"] = np.full(len(sample.scores), BY_NAME[model].number, dtype=np.int8)
        part["weight"] = sample.weights
        part["present"], part["present_trend"] = sample.present["log_size"], sample.present["trend"]
        parts.append(part)
    draws = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return {name: column[draws["weight"] > LEAST_WEIGHT] for name, column in draws.items()}


def _start_samplers(
    series: Series, settings: Settings, priors: Mapping[str, Prior]
) -> dict[str, Sampler]:
    rows, samplers = series.rows(), dict[str, Sampler]()
    for name in settings.fitted_models:
        model = BY_NAME[name]
        rng = np.random.default_rng([settings.seed, model.number])
        # The broad defaults promise the numbers of version 0.2, which searched for every model.
        twin = None if settings.basis is BROAD else samplers.get(model.twin.name)
        samplers[name] = Sampler(unknowns(name, priors, series), rows, rng, twin)
    return samplers


def _scores(sampler: Sampler) -> dict[str, Array]:
    """By parameter, each draw's distance from the prior's centre, in its standard deviations."""
    return dict(zip(free(sampler.priors), sampler.sample.scores.T, strict=True))


def _prior_hides_a_decline(posterior: Posterior) -> bool:
    """Whether the counts plainly fall, yet under the user's prior for the trend no fall is told."""
    series, given = posterior.series, posterior.settings.priors
    if series.sampled or ("mu" not in given and "mu" in posterior.priors):
        return False
    trends = (overall_trend(posterior, index) for index in range(len(series.labels)))
    return any(
        trend and not trend.is_falling and diagnostics.plainly_falls(series, index, LEAST_FALL)
        for index, trend in enumerate(trends)
    )


def _diagnosed(
    posterior: Posterior, samplers: Mapping[str, Sampler], poor: Sequence[str]
) -> Posterior:
    """With its caveats, its doubtful counts and any change of trend."""
    series, settings, past = posterior.series, posterior.settings, history(posterior)
    scores = {model: _scores(sampler) for model, sampler in samplers.items()}
    weights = {
        model: probability * samplers[model].sample.weights
        for model, probability in posterior.probabilities.items()
    }
    lone = diagnostics.lone_low_counts(series, past.catastrophe)
    doubtful = tuple(sorted(lone + diagnostics.unconfirmed_first_counts(series, past.catastrophe)))
    caveats = (
        *(
            [diagnostics.flag(diagnostics.HIDDEN_DECLINE)]
            if _prior_hides_a_decline(posterior)
            else []
        ),
        *diagnostics.of_counts(series, past.bad_count, lone),
        *diagnostics.of_crashes(series, past.catastrophe),
        *diagnostics.of_lone_low_counts(series, lone),
        *diagnostics.of_residuals(series, past.residual, past.bad_count),
        *diagnostics.of_priors(scores, weights),
        *diagnostics.of_convergence(poor),
        *diagnostics.of_options(settings, unused_priors(settings, posterior.priors)),
    )
    return replace(
        posterior, caveats=caveats, trend_change=trend_change(posterior), doubtful_counts=doubtful
    )


def infer(
    times: ArrayLike,
    counts: ArrayLike,
    settings: Settings,
    replicate: ArrayLike | None = None,
    se: ArrayLike | None = None,
) -> Posterior:
    """The posterior for one series, or for replicates that `replicate` tells apart.

    Malformed input raises InputError. A series that is too poor to fit gives a posterior that is
    not `usable`, whose caveat says why.
    """
    if replicate is not None and not settings.replicates:
        raise InputError("replicates", "must be true for several series to share one fit")
    series = settings.lay_out(times, counts, replicate, se)
    if reason := diagnostics.why_unusable(series, settings):
        return Posterior(series, settings, (reason,))

    priors = choose_priors(series, settings)
    samplers = _start_samplers(series, settings, priors)
    weights = {model: settings.basis.weight(model) for model in samplers}
    poor = _fill(samplers, weights, settings, len(series.rows()))
    posterior = Posterior(
        series,
        settings,
        caveats=(),
        priors=priors,
        log_evidence={model: sampler.log_evidence for model, sampler in samplers.items()},
        echoes={
            model: diagnostics.echoes(_scores(sampler), sampler.sample.weights)
            for model, sampler in samplers.items()
        },
        draws=_draws(samplers),
        prior_weights=weights,
    )
    return _diagnosed(posterior, samplers, poor)
