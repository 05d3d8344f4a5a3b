"""Fit each model, and spend the draws where the average over models needs them."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..checks import InputError
from . import status
from .likelihood import FITTING
from .posterior import Posterior, model_probabilities, without_catastrophes
from .priors import choose_priors, free, priors_of, values_at
from .sampler import BATCH, Sampler
from .series import make_series
from .settings import MODELS, Settings

WORTH, WORTH_WITHOUT, WORTH_EACH = 2000, 600, 150
"""The independent draws wanted for the average, for that without catastrophes, and for a model."""
SHORT = 45  # counts; with fewer, risks vary more between draws, so up to twice as many are wanted
MAX_BATCHES = 64  # for one model
MAX_DISTORTION = 0.25
"""Of a likely model's log likelihood. It bounds any mean's shift, in posterior s.d."""


def _fill(samplers: Mapping[str, Sampler], models: tuple[str, ...], counts: int) -> list[str]:
    """Refine and draw until each model has its due. Returns those that fell far short."""
    worth = WORTH * min(max(SHORT / counts, 1), 2)
    while True:
        evidence = {model: sampler.log_evidence for model, sampler in samplers.items()}
        shares = model_probabilities(evidence, models)
        plain = model_probabilities(evidence, without_catastrophes(models))
        poor, settled = [], True
        for model, sampler in samplers.items():
            sample, share = sampler.sample, shares.get(model, 0)
            wanted = max(worth * share, WORTH_WITHOUT * plain.get(model, 0), WORTH_EACH)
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
    poor = _fill(samplers, settings.models, len(rows))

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
