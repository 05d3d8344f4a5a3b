"""Fit each model, and spend the draws where the average over models needs them."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...checks import InputError
from .. import diagnostics
from ..defaults import BROAD
from ..filter.running import FITTING
from ..native import Array
from ..posterior import Posterior, model_probabilities, without_catastrophes
from ..priors import choose_priors, free, unknowns, unused_priors, values_at
from ..series import make_series
from ..settings import MODELS, TREND_MODELS, Settings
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
MAX_DISTORTION = 0.25
"""Of a likely model's log likelihood. It bounds any mean's shift, in posterior s.d."""


def _chance_of_falling(sampler: Sampler) -> Array:
    """For each replicate, that ln X now falls on average, in a model without a level."""
    sample = sampler.sample
    values = values_at(sampler.priors, sample.scores)
    steady = values["r"] - values["sigma"] ** 2 / 2 + values["lambda"] * np.log(values["f"])
    return np.asarray(sample.weights @ (steady[:, None] + sample.present["trend"] < 0))


def _shares_if_falling(
    samplers: Mapping[str, Sampler], weights: Mapping[str, float], settings: Settings
) -> dict[str, float]:
    """Each model's probability within its kind of growth, for the kinds that find a decline."""
    falling: dict[str, float] = {}
    for models in settings.steady_models, tuple(m for m in TREND_MODELS if m in samplers):
        if models:
            evidence = {model: samplers[model].log_evidence for model in models}
            shares = model_probabilities(evidence, weights, models)
            chances = sum(shares[model] * _chance_of_falling(samplers[model]) for model in models)
            if np.max(chances) > MAY_BE_FALLING:
                falling |= shares
    return falling


def _fill(
    samplers: Mapping[str, Sampler], weights: Mapping[str, float], settings: Settings, counts: int
) -> list[str]:
    """Refine and draw until each model has its due. Returns those that fell far short."""
    worth = WORTH * min(max(SHORT / counts, 1), 2)
    while True:
        evidence = {model: sampler.log_evidence for model, sampler in samplers.items()}
        shares = model_probabilities(evidence, weights, settings.models)
        plain = model_probabilities(evidence, weights, without_catastrophes(settings.models))
        falling = _shares_if_falling(samplers, weights, settings)
        poor, settled = [], True
        for model, sampler in samplers.items():
            sample, share = sampler.sample, shares.get(model, 0)
            wanted = max(
                worth * share,
                WORTH_WITHOUT * plain.get(model, 0),
                WORTH_IF_FALLING * falling.get(model, 0),
                WORTH_EACH,
            )
            needed = math.ceil((wanted - sample.size) / sample.efficiency / BATCH)
            drawn = len(sample.scores) // BATCH
            batches = min(needed, drawn + 1, 5, MAX_BATCHES - drawn)
            distortion = sampler.distortion / (MAX_DISTORTION * (1 if share > 0.05 else 3))
            if distortion > 1 and sampler.level + 2 < len(FITTING) and sampler.budget > 0:
                sampler.start(sampler.level + 1)
            elif batches > 0 and sampler.budget > 0:
                sampler.extend(batches)
            elif sample.size < wanted / 2 or (distortion > 2 and wanted > WORTH_EACH):
                poor.append(model)
            settled &= sampler.sample is sample
        if settled:
            return [model for model in poor if model in shares | plain | falling]


def _draws(samplers: Mapping[str, Sampler]) -> dict[str, Array]:
    parts = []
    for model, sampler in samplers.items():
        sample = sampler.sample
        part = values_at(sampler.priors, sample.scores)
        part["model"] = np.full(len(sample.scores), MODELS.index(model), dtype=np.int8)
        part["weight"] = sample.weights
        part["present"], part["present_trend"] = sample.present["log_size"], sample.present["trend"]
        parts.append(part)
    draws = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return {name: column[draws["weight"] > LEAST_WEIGHT] for name, column in draws.items()}


def infer(
    times: ArrayLike,
    counts: ArrayLike,
    settings: Settings,
    replicate: ArrayLike | None = None,
    se: ArrayLike | None = None,
) -> Posterior:
    """The posterior for one series, or for replicates that `replicate` tells apart."""
    if replicate is not None and not settings.replicates:
        raise InputError("replicates", "must be true for several series to share one fit")
    series = make_series(
        times,
        counts,
        replicate,
        se=se,
        replicates=settings.replicates,
        inoculated=settings.inoculum is not None,
        detection_limit=settings.detection_limit,
        counting=settings.counted_as,
    )
    if reason := diagnostics.why_unusable(series, settings):
        return Posterior(series, settings, (reason,))

    priors, rows = choose_priors(series, settings), series.rows()
    samplers: dict[str, Sampler] = {}
    for model in settings.fitted_models:
        rng = np.random.default_rng([settings.seed, MODELS.index(model)])
        # The broad defaults promise the numbers of version 0.2, which searched for every model.
        twin = None if settings.basis is BROAD else samplers.get(model.partition("+")[0])
        samplers[model] = Sampler(unknowns(model, priors, series), rows, rng, twin)
    weights = {model: settings.basis.weight(model) for model in samplers}
    poor = _fill(samplers, weights, settings, len(rows))

    evidence = {model: sampler.log_evidence for model, sampler in samplers.items()}
    scores = {
        model: dict(zip(free(sampler.priors), sampler.sample.scores.T, strict=True))
        for model, sampler in samplers.items()
    }
    within = {model: sampler.sample.weights for model, sampler in samplers.items()}
    echoes = {model: diagnostics.echoes(scores[model], within[model]) for model in samplers}
    posterior = Posterior(series, settings, (), priors, evidence, echoes, _draws(samplers), weights)

    past = history(posterior)
    overall = {model: p * within[model] for model, p in posterior.probabilities.items()}
    lone = diagnostics.lone_low_counts(series, past.catastrophe)
    doubtful = tuple(sorted(lone + diagnostics.unconfirmed_first_counts(series, past.catastrophe)))
    flags = (
        *diagnostics.of_counts(series, past.bad_count, lone),
        *diagnostics.of_crashes(series, past.catastrophe),
        *diagnostics.of_lone_low_counts(series, lone),
        *diagnostics.of_residuals(series, past.residual, past.bad_count),
        *diagnostics.of_priors(scores, overall),
        *diagnostics.of_convergence(poor),
        *diagnostics.of_options(settings, unused_priors(settings, priors)),
    )
    return replace(
        posterior, flags=flags, trend_change=trend_change(posterior), doubtful_counts=doubtful
    )
