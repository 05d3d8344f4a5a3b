"""A mixture of normals that imitates a posterior, in scores whose prior is standard normal."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..native import Array
from ..weights import effective_size

MOST_COMPONENTS = 6
DRAWS_PER_SCORE = 12  # effective draws that a component needs for each parameter
ROUNDS = 12  # of expectation and maximisation; a proposal need only be near
NEGLIGIBLE = 0.01  # of the mean weight: lighter draws are left out, for speed
LEANING = 3  # the overall covariance counts as so many draws in each component's
TINY = 1e-12  # keeps matrices invertible and logarithms finite
# Beside each component stands a wider twin, and the prior, so that no weight can grow large.
WIDE_SHARE, WIDENING, PRIOR_SHARE = 0.15, 1.8, 0.02


@dataclass(frozen=True, eq=False)
class Mixture:
    shares: Array
    means: Array  # [component, score]
    roots: Array  # Cholesky factors of the covariances

    def log_terms(self, scores: Array) -> Array:
        """[component, draw], leaving out the powers of 2π as `log_prior` does."""
        white = np.linalg.inv(self.roots) @ (scores.T - self.means[:, :, None])
        scale = np.log(self.shares) - np.log(np.diagonal(self.roots, axis1=1, axis2=2)).sum(1)
        return np.asarray(scale[:, None] - np.einsum("kdn,kdn->kn", white, white) / 2)

    def log_density(self, scores: Array) -> Array:
        terms = self.log_terms(scores)
        return np.asarray(terms.max(0) + np.log(np.exp(terms - terms.max(0)).sum(0)))

    def draw(self, uniforms: Array) -> Array:
        """The first column picks a component."""
        k = np.searchsorted(np.cumsum(self.shares)[:-1], uniforms[:, 0])
        normals = ndtri(np.clip(uniforms[:, 1:], TINY, 1 - TINY))
        return np.asarray(self.means[k] + np.einsum("nij,nj->ni", self.roots[k], normals))


def standard(dimension: int) -> Mixture:
    return Mixture(np.ones(1), np.zeros((1, dimension)), np.eye(dimension)[None])


def with_more_scores(mixture: Mixture, known: Array) -> Mixture:
    """The mixture for the scores that `known` marks, and the prior for the others."""
    count, places = len(mixture.shares), np.flatnonzero(known)
    means, roots = np.zeros((count, len(known))), np.tile(np.eye(len(known)), (count, 1, 1))
    means[:, places] = mixture.means
    roots[:, places[:, None], places] = mixture.roots
    return Mixture(mixture.shares, means, roots)


def half_and_half(one: Mixture, other: Mixture) -> Mixture:
    return Mixture(
        np.r_[one.shares, other.shares] / 2,
        np.concatenate([one.means, other.means]),
        np.concatenate([one.roots, other.roots]),
    )


def log_prior(scores: Array) -> Array:
    return np.asarray(-(scores**2).sum(1) / 2)


def imitate(scores: Array, weights: Array, rng: np.random.Generator) -> Mixture:
    """Fit weighted draws by expectation and maximisation, and guard the fit's tails."""
    keep = weights > NEGLIGIBLE / len(weights)
    scores, weights = scores[keep], weights[keep] / weights[keep].sum()
    size, dimension = effective_size(weights), scores.shape[1]
    count = int(np.clip(size / (DRAWS_PER_SCORE * dimension), 1, MOST_COMPONENTS))
    centred = scores - weights @ scores
    overall = (centred.T * weights) @ centred + TINY * np.eye(dimension)
    seeds = scores[rng.choice(len(scores), count, replace=False, p=weights)]
    fit = Mixture(np.full(count, 1 / count), seeds, np.linalg.cholesky([overall] * count))
    for _ in range(ROUNDS if count > 1 else 1):
        terms = fit.log_terms(scores)
        owned = np.exp(terms - terms.max(0)) + TINY
        owned *= weights / owned.sum(0)
        shares = owned.sum(1)
        means = owned @ scores / shares[:, None]
        offsets = scores.T - means[:, :, None]
        scatter = (offsets * owned[:, None]) @ offsets.transpose(0, 2, 1)
        # A component that rests on few draws leans on the overall covariance.
        covariances = (size * scatter + LEANING * overall) / (size * shares + LEANING)[
            :, None, None
        ]
        fit = Mixture(shares, means, np.linalg.cholesky(covariances))

    prior = standard(dimension)
    return Mixture(
        np.r_[(1 - WIDE_SHARE - PRIOR_SHARE) * fit.shares, WIDE_SHARE * fit.shares, PRIOR_SHARE],
        np.concatenate([fit.means, fit.means, prior.means]),
        np.concatenate([fit.roots, WIDENING * fit.roots, prior.roots]),
    )
