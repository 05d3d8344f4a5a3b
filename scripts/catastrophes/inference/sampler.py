"""One model's posterior and evidence, by adaptive importance sampling.

A rough filter moves a proposal from the prior to the posterior. The answer then rests on fresh
quasi-random draws from it, weighted by the accurate filter, so the rough one cannot bias it.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.stats import qmc

from .likelihood import FITTING, ROUGH, Effort, run_filter
from .native import Array
from .priors import as_draws, free, values_at
from .proposal import effective_size, imitate, log_prior, normalised, standard
from .settings import Prior

BATCH = 256
MAX_SCORE = 10  # priors end this many s.d. from their centre
MAX_ROUNDS = 30


@dataclass(frozen=True, eq=False)
class Sample:
    scores: Array
    log_weights: Array
    present: Array

    def __add__(self, other: "Sample") -> "Sample":
        return Sample(
            *map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True))
        )

    @property
    def weights(self) -> Array:
        return normalised(self.log_weights)

    @property
    def size(self) -> float:
        return effective_size(self.weights)

    @property
    def efficiency(self) -> float:
        return self.size / len(self.scores)

    @property
    def log_evidence(self) -> float:
        return float(np.logaddexp.reduce(self.log_weights) - np.log(len(self.scores)))


def tempered(log_weights: Array, size: float) -> Array:
    """The weights, raised to the largest power up to 1 at which they are worth `size` draws."""
    power = 1.0
    while effective_size(weights := normalised(power * log_weights)) < size and power > 1e-30:
        power *= 0.8
    return weights


class Sampler:
    """Holds the proposal while it adapts."""

    def __init__(self, priors: Mapping[str, Prior], rows: Array, rng: np.random.Generator) -> None:
        self.priors, self.rows, self.rng = priors, rows, rng
        self.dimension = len(free(priors))
        self.proposal = standard(self.dimension)
        self.points = qmc.Sobol(self.dimension + 1, seed=rng)

    def draw(self, batches: int, effort: Effort = FITTING) -> Sample:
        uniforms = np.concatenate([self.points.random(BATCH) for _ in range(batches)])
        scores = self.proposal.draw(uniforms)
        inside = np.clip(scores, -MAX_SCORE, MAX_SCORE)
        draws = as_draws(values_at(self.priors, inside))
        filtered = run_filter(draws, self.rows, effort, int(self.rng.integers(2**53)))
        weights = filtered.densities[:, 0] + log_prior(scores) - self.proposal.log_density(scores)
        possible = (inside == scores).all(1) & np.isfinite(weights)
        return Sample(inside, np.where(possible, weights, -1e300), filtered.present)

    def adapt(self, sample: Sample) -> None:
        if self.dimension:
            weights = tempered(sample.log_weights, len(sample.scores) / 8)
            self.proposal = imitate(sample.scores, weights, self.rng)

    def explore(self) -> Sample:
        """Adapt until the proposal serves, and return a first sample from it."""
        batches = 1 if self.dimension < 4 else 2
        for _ in range(MAX_ROUNDS):
            self.adapt(sample := self.draw(batches, ROUGH))
            if sample.efficiency > 1 / 8:
                break
        self.adapt(self.draw(2 * batches, ROUGH))
        sample = self.draw(1)
        for _ in range(MAX_ROUNDS // 3):  # where the rough filter misled, go on without it
            if sample.efficiency > 1 / 5:
                break
            self.adapt(sample + self.draw(batches))
            sample = self.draw(1)
        return sample
