"""Fit each model, and spend the draws where the average over models needs them."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..checks import InputError
from . import status
from .posterior import Posterior, model_probabilities, without_catastrophes
from .priors import choose_priors, free, priors_of, values_at
from .sampler import BATCH, Sample, Sampler
from .series import make_series
from .settings import MODELS, Settings

# The independent draws that the sample should be worth: for the average, for the average
# without catastrophes, and for any one model.
WORTH, WORTH_WITHOUT, WORTH_EACH = 2000, 600, 150
MAX_BATCHES = 48  # for one model


def _wanted(samples: Mapping[str, Sample], models: tuple[str, ...]) -> dict[str, float]:
    evidence = {model: sample.log_evidence for model, sample in samples.items()}
    share = model_probabilities(evidence, models)
    plain = model_probabilities(evidence, without_catastrophes(models))
    return {
        model: max(WORTH * share.get(model, 0), WORTH_WITHOUT * plain.get(model, 0), WORTH_EACH)
        for model in samples
    }


def _top_up(sampler: Sampler, sample: Sample, wanted: float) -> Sample:
    needed = math.ceil((wanted - sample.size) / sample.efficiency / BATCH)
    batches = min(needed, 4, MAX_BATCHES - len(sample.scores) // BATCH)
    return sample + sampler.draw(batches)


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
    samples = {model: sampler.explore() for model, sampler in samplers.items()}
    while True:
        wanted = _wanted(samples, settings.models)
        short = [model for model, sample in samples.items() if sample.size < wanted[model]]
        if not (open_ := [m for m in short if len(samples[m].scores) < MAX_BATCHES * BATCH]):
            break
        samples |= {m: _top_up(samplers[m], samples[m], wanted[m]) for m in open_}

    evidence = {model: sample.log_evidence for model, sample in samples.items()}
    scores = {
        m: dict(zip(free(samplers[m].priors), s.scores.T, strict=True)) for m, s in samples.items()
    }
    echoes = {m: status.echoes(scores[m], samples[m].weights) for m in samples}
    shares = model_probabilities(evidence, settings.models)
    flags = [
        *status.of_series(series, dropped),
        *status.of_sampling({m: samples[m].size / wanted[m] for m in shares}),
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
