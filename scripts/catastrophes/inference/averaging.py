"""Fit each model, and spend the draws where the average over models needs them."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..checks import InputError
from . import status
from .posterior import Posterior, model_probabilities, without_catastrophes
from .priors import choose_priors, free, priors_of, values_at
from .sampler import BATCH, MAX_DISTORTION, Sampler
from .series import make_series
from .settings import MODELS, Settings

# The independent draws that the sample should be worth: for the average, for the average
# without catastrophes, and for any one model.
WORTH, WORTH_WITHOUT, WORTH_EACH = 2000, 600, 150
MAX_BATCHES = 48  # for one model


def _fill(samplers: Mapping[str, Sampler], models: tuple[str, ...]) -> list[str]:
    """Draw until each model has its share. Returns those that fell far short."""
    while True:
        evidence = {model: sampler.log_evidence for model, sampler in samplers.items()}
        share = model_probabilities(evidence, models)
        plain = model_probabilities(evidence, without_catastrophes(models))
        poor, drew = [], False
        for model, sampler in samplers.items():
            sample = sampler.sample
            wanted = max(
                WORTH * share.get(model, 0), WORTH_WITHOUT * plain.get(model, 0), WORTH_EACH
            )
            needed = math.ceil((wanted - sample.size) / sample.efficiency / BATCH)
            if (batches := min(needed, 4, MAX_BATCHES - len(sample.scores) // BATCH)) > 0:
                sampler.extend(batches)
                drew = True
            distorted = sampler.distortion > 2 * MAX_DISTORTION and wanted > WORTH_EACH
            if sample.size < wanted / 2 or distorted:
                poor.append(model)
        if not drew:
            return poor


def infer(
    times: ArrayLike, counts: ArrayLike, settings: Settings, replicate: ArrayLike | None = None
) -> Posterior:
    """The posterior for one series, or for replicates that `replicate` tells apart."""
    if replicate is not None and not settings.replicates:
        raise InputError("replicates", "must be true for several series to share one fit")
    series, dropped = make_series(
        times,
        counts,
        replicate,
        replicates=settings.replicates,
        inoculated=settings.inoculum is not None,
        detection_limit=settings.detection_limit,
    )
    if reason := status.why_unusable(series):
        return Posterior(series, settings, (reason,))

    priors, rows, samplers = choose_priors(series, settings), series.rows(), {}
    for index, model in enumerate(MODELS):
        if model in settings.models + without_catastrophes(settings.models):
            rng = np.random.default_rng([settings.seed, index])
            samplers[model] = Sampler(priors_of(model, priors), rows, rng)
    poor = _fill(samplers, settings.models)

    samples = {model: sampler.sample for model, sampler in samplers.items()}
    evidence = {model: sampler.log_evidence for model, sampler in samplers.items()}
    scores = {
        m: dict(zip(free(samplers[m].priors), s.scores.T, strict=True)) for m, s in samples.items()
    }
    echoes = {m: status.echoes(scores[m], samples[m].weights) for m in samples}
    shares = model_probabilities(evidence, settings.models)
    flags = [
        *status.of_series(series, dropped),
        *[f"poor convergence: {', '.join(poor)}"] * bool(poor),
        *status.of_priors(scores, {m: shares[m] * samples[m].weights for m in shares}),
    ]
    parts = [
        values_at(samplers[model].priors, sample.scores)
        | {"weight": sample.weights, "present": sample.present}
        | {"model": np.full(len(sample.scores), MODELS.index(model), dtype=np.int8)}
        for model, sample in samples.items()
    ]
    draws = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    draws = {name: column[draws["weight"] > 1e-9] for name, column in draws.items()}
    return Posterior(series, settings, tuple(flags), priors, evidence, echoes, draws)
