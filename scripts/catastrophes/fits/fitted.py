"""All that is inferred from one series, before anything is asked of it."""

from dataclasses import dataclass

import numpy as np

from ..inference.posterior import Posterior
from ..inference.smoothing import History, history


@dataclass(frozen=True, eq=False)
class Fitted:
    posterior: Posterior
    history: History | None  # None if the posterior is not usable
    without_doubtful_counts: Posterior | None = None
    """A fit that leaves out any counts that may be either signs of a crash or mistakes."""


def completed(posterior: Posterior) -> Fitted:
    if not posterior.usable:
        return Fitted(posterior, None)
    return Fitted(posterior, history(posterior), _without_doubtful_counts(posterior))


def _without_doubtful_counts(posterior: Posterior) -> Posterior | None:
    if not posterior.doubtful_counts:
        return None
    from ..inference.sampling.averaging import infer  # reading a fit must not wait for scipy

    series, counts = posterior.series, posterior.series.counts.copy()
    counts[list(posterior.doubtful_counts)] = np.nan
    labels = np.array(series.labels)[series.units] if series.labels != ("",) else None
    refitted = infer(series.times, counts, posterior.settings, labels, series.se)
    return refitted if refitted.usable else None
