"""What a reader must know before trusting a fit."""

from collections.abc import Mapping

import numpy as np

from .native import Array
from .series import Series

FEWEST, FEW = 3, 10  # counts
ECHO_SHIFT, ECHO_SPREAD = 0.35, 0.85  # in the prior's standard deviations
CONFLICT_SHIFT = 4.0
LEAST_SHARE = 0.1  # of the probability, in the models that have a parameter worth a remark

Scores = Mapping[str, Array]


def why_unusable(series: Series) -> str | None:
    positive = series.counts[series.counts > 0]
    steps = len(series.counts) if series.inoculated else np.count_nonzero(series.gaps) + 1
    if min(len(positive), steps) < FEWEST:
        return f"unusable: too few counts (a fit needs {FEWEST} above zero in a series)"
    if np.ptp(series.counts) == 0:
        return "unusable: every count is the same"
    if not series.gaps.any():
        return "unusable: every count is at time 0"
    return None


def ended_at_zero(series: Series) -> Array:
    """For each unit. Hosts that are each counted once do not end."""
    return np.asarray((series.counts[np.roll(series.opens, -1)] == 0) & (not series.sampled))


def of_series(series: Series, dropped: int) -> list[str]:
    flags, ended = [], ended_at_zero(series)
    if ended.any():
        flags.append("ended at zero" + f" in {ended.sum()} of {len(ended)}" * (len(ended) > 1))
    if len(series.counts) < FEW:
        flags.append(f"few counts: {len(series.counts)}")
    if dropped:
        flags.append(f"leading zeros left out: {dropped}")
    return flags


def _moments(scores: Array, weights: Array) -> tuple[float, float]:
    mean = np.average(scores, weights=weights)
    return float(mean), float(np.sqrt(np.average((scores - mean) ** 2, weights=weights)))


def echoes(scores: Scores, weights: Array) -> list[str]:
    """The parameters whose posterior has about the centre and the width of their prior."""
    moments = {name: _moments(column, weights) for name, column in scores.items()}
    return [n for n, (mean, sd) in moments.items() if abs(mean) < ECHO_SHIFT and sd > ECHO_SPREAD]


def of_priors(scores: Mapping[str, Scores], weights: Mapping[str, Array]) -> list[str]:
    """Echoes and conflicts, pooling the models that have each parameter."""
    found: dict[str, list[str]] = {"echoes its prior": [], "far from its prior": []}
    for name in dict.fromkeys(name for model in weights for name in scores[model]):
        models = [model for model in weights if name in scores[model]]
        column = np.concatenate([scores[model][name] for model in models])
        pooled = np.concatenate([weights[model] for model in models])
        if pooled.sum() >= LEAST_SHARE:
            found["echoes its prior"] += echoes({name: column}, pooled)
            if abs(_moments(column, pooled)[0]) > CONFLICT_SHIFT:
                found["far from its prior"].append(name)
    return [f"{remark}: {', '.join(names)}" for remark, names in found.items() if names]
