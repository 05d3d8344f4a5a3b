"""One model's posterior and evidence, by adaptive importance sampling.

A rough filter moves a proposal from the prior to the posterior. The answer then rests on fresh
quasi-random draws from it, weighted by a better filter, which a still finer one audits.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from scipy.stats import qmc

from ..distributions import Prior
from ..filter.running import FITTING, ROUGH, Effort, Filtered, run_filter
from ..native import Array
from ..priors import as_draws, free, values_at
from ..weights import effective_size, normalised, resample, tempered
from .proposal import half_and_half, imitate, log_prior, standard, with_more_scores

BATCH = 256  # draws; Sobol's points are best spread in powers of 2
MAX_SCORE = 10  # priors end this many s.d. from their centre
MAX_ROUNDS = 30  # of the search for the posterior; a few usually do
WORK = 5e6  # per count and model, after which the sample stays as it is
LEAST_COUNTS = 40  # a shorter series may work as much as one of this length
AUDITED = 32  # draws
FINER = 2  # levels of effort between a filter and the one that audits it
FEW_PARAMETERS = 4  # with fewer, one batch is enough to place a proposal
HIDDEN_TAIL = 3  # the most by which truncating the weights may raise the effective number of draws
IMPOSSIBLE = -1e300  # a log weight, kept finite so that differences of two are numbers

# A sample's efficiency is its effective number of draws, as a share of all its draws.
FOUND_EFFICIENCY = 1 / 8  # at which the search ends; the weights are tempered to keep this much
SETTLED_EFFICIENCY = 1 / 5  # at which draws begin to be kept
GOOD_EFFICIENCY = 0.6  # above which a new proposal would gain less than it costs
ENOUGH_TO_IMITATE = 100  # effective draws
BORROWED_EFFICIENCY = 1 / 6
"""The least at which a twin's proposal is kept. Half of that trial's draws are from the prior, to
find what only catastrophes can explain, so a perfect proposal would reach about a half."""


@dataclass(frozen=True, eq=False)
class Sample:
    scores: Array
    log_weights: Array
    present: Array
    emphasis: Array  # a factor in each weight, set before the draw: better proposals count more

    def __add__(self, other: "Sample") -> "Sample":
        pairs = ((getattr(self, part.name), getattr(other, part.name)) for part in fields(self))
        return Sample(*map(np.concatenate, pairs))

    @cached_property
    def log_mean(self) -> float:
        return float(np.logaddexp.reduce(self.log_weights) - np.log(self.emphasis.sum()))

    @cached_property
    def truncated(self) -> "Sample":
        """With no weight above √n times the mean, so that one stray draw cannot spoil the rest."""
        ceiling = self.log_mean + np.log(self.emphasis.mean()) + np.log(len(self.scores)) / 2
        return replace(self, log_weights=np.minimum(self.log_weights, ceiling))

    @cached_property
    def weights(self) -> Array:
        return normalised(self.truncated.log_weights)

    @cached_property
    def size(self) -> float:
        """The effective number of draws. Truncation may not hide a heavy tail."""
        untruncated = effective_size(normalised(self.log_weights))
        return min(effective_size(self.weights), HIDDEN_TAIL * untruncated)

    @property
    def efficiency(self) -> float:
        return self.size / len(self.scores)


class Sampler:
    """Holds the proposal and the sample while they improve.

    `twin` is the same model without catastrophes. Most counts show none, and then its proposal
    serves this model too, which saves the search.
    """

    def __init__(
        self,
        priors: Mapping[str, Prior],
        rows: Array,
        rng: np.random.Generator,
        twin: "Sampler | None" = None,
    ) -> None:
        self.priors, self.rows, self.rng = priors, rows, rng
        self.budget = WORK * max(len(rows), LEAST_COUNTS)
        self.dimension = len(free(priors))
        self.proposal = standard(self.dimension)
        self.points = qmc.Sobol(self.dimension + 1, seed=rng)
        if twin is None or not self._borrow(twin):
            self._search()
        self.start(0)

    def _borrow(self, twin: "Sampler") -> bool:
        """Try the twin's proposal, and keep it if it serves. If not, learn from the trial."""
        borrowed = with_more_scores(twin.proposal, np.isin(free(self.priors), free(twin.priors)))
        self.proposal = half_and_half(borrowed, standard(self.dimension))
        trial = self._draw(2, ROUGH)
        if trial.efficiency < BORROWED_EFFICIENCY:
            self._adapt(trial)
            return False
        self.proposal = borrowed
        return True

    def _search(self) -> None:
        """Move the proposal to the posterior, as the rough filter sees it."""
        batches = 1 if self.dimension < FEW_PARAMETERS else 2
        for _ in range(MAX_ROUNDS):
            self._adapt(rough := self._draw(batches, ROUGH))
            if rough.efficiency > FOUND_EFFICIENCY or self.budget < 0:
                break
        self._adapt(self._draw(2 * batches, ROUGH))

    def start(self, level: int) -> None:
        """Begin the sample afresh, with this one of the FITTING efforts."""
        self.level, self.effort = level, FITTING[level]
        self.sample = self._draw(1, self.effort)
        for _ in range(MAX_ROUNDS // 3):  # where a rougher filter misled, go on without it
            if self.sample.efficiency > SETTLED_EFFICIENCY or self.budget < 0:
                break
            self._adapt(self.sample + self._draw(2, self.effort))
            self.sample = self._draw(1, self.effort)
        self.correction, self.distortion = self._audit(
            FITTING[min(level + FINER, len(FITTING) - 1)]
        )

    @property
    def can_refine(self) -> bool:
        """Whether there is a finer effort that can itself be audited."""
        return self.level + 2 < len(FITTING)

    @property
    def log_evidence(self) -> float:
        return self.sample.truncated.log_mean + self.correction

    def extend(self, batches: int) -> None:
        """Each draw is weighted by its own proposal, which may therefore go on adapting."""
        emphasis = self.sample.emphasis[-1]
        if self.sample.size > ENOUGH_TO_IMITATE and self.sample.efficiency < GOOD_EFFICIENCY:
            emphasis = np.hypot(emphasis, 1)  # the square root of the number of proposals
            self.proposal = imitate(self.sample.scores, self.sample.weights, self.rng)
        self.sample += self._draw(batches, self.effort, emphasis)

    def _filter(self, scores: Array, effort: Effort) -> Filtered:
        draws = as_draws(values_at(self.priors, scores))
        filtered = run_filter(draws, self.rows, effort, int(self.rng.integers(2**53)))
        self.budget -= filtered.work
        return filtered

    def _draw(self, batches: int, effort: Effort, emphasis: float = 1) -> Sample:
        uniforms = np.concatenate([self.points.random(BATCH) for _ in range(batches)])
        scores = self.proposal.draw(uniforms)
        inside = np.clip(scores, -MAX_SCORE, MAX_SCORE)
        filtered = self._filter(inside, effort)
        weights = filtered.densities[:, 0] + log_prior(scores) - self.proposal.log_density(scores)
        possible = (inside == scores).all(1) & np.isfinite(weights)
        weights = np.where(possible, weights + np.log(emphasis), IMPOSSIBLE)
        return Sample(inside, weights, filtered.present, np.full(len(scores), emphasis))

    def _adapt(self, sample: Sample) -> None:
        if self.dimension:
            weights = tempered(sample.log_weights, len(sample.scores) * FOUND_EFFICIENCY)
            self.proposal = imitate(sample.scores, weights, self.rng)

    def _audit(self, finer: Effort) -> tuple[float, float]:
        """What a finer filter adds to the log evidence, and the s.d. of what it adds to a draw."""
        scores = self.sample.scores[resample(self.sample.weights, AUDITED, self.rng)]
        coarse, fine = (self._filter(scores, e).densities[:, 0] for e in (self.effort, finer))
        gains = fine - coarse
        return float(np.logaddexp.reduce(gains) - np.log(AUDITED)), float(gains.std())
