"""Each free parameter's posterior beside its prior, for the foot of a figure."""

from collections.abc import Iterator

import numpy as np

from ..inference.distributions import FromFirstCount, LogNormal
from ..inference.posterior import Posterior
from ..inference.priors import prior_density, priors_of
from ..inference.weights import quantiles
from .results import Density

BINS = 30
BULK = (0.002, 0.998)  # the quantiles between which the draws are surely in sight
MARGIN = 1 / 3  # of that range, added on each side so that the prior shows
LEAST_MARGIN = 0.01  # one draw has all the weight, if the fit did not settle


def densities(posterior: Posterior) -> Iterator[Density]:
    """Each is averaged over the models that have the parameter."""
    having: dict[str, list[str]] = {}
    for model in posterior.settings.models:
        for name in priors_of(model, posterior.priors):
            having.setdefault(name, []).append(model)
    for name, models in having.items():
        if isinstance(prior := posterior.priors[name], float):
            continue
        weights = posterior.weights(tuple(models))
        values, weights = posterior.values(name)[weights > 0], weights[weights > 0]
        is_log = isinstance(prior, LogNormal | FromFirstCount)
        scaled = np.log(values) if is_log else values
        low, high = quantiles(scaled, weights, BULK)
        margin = (high - low) * MARGIN or LEAST_MARGIN
        edges = np.linspace(low - margin, high + margin, BINS + 1)
        centres = (edges[:-1] + edges[1:]) / 2
        at = np.exp(centres) if is_log else centres
        heights = np.histogram(scaled, edges, weights=weights)[0] / np.diff(edges)
        yield Density(
            parameter=name,
            is_log=is_log,
            support=sum(posterior.probabilities[model] for model in models),
            values=tuple(at.tolist()),
            prior=tuple((prior_density(prior, at) * (at if is_log else 1)).tolist()),
            posterior=tuple(heights.tolist()),
        )
