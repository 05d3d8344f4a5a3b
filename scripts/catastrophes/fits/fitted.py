"""All that is inferred from one series, before anything is asked of it."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..inference.native import Array
from ..inference.posterior import Posterior
from ..inference.settings import Settings
from ..inference.smoothing import History, history


@dataclass(frozen=True, eq=False)
class Fitted:
    posterior: Posterior
    history: History | None  # None if the posterior is not usable
    without_doubtful_counts: Posterior | None = None
    """A fit that leaves out any counts that may be either signs of a crash or mistakes."""
    _by_detection_limit: dict[float, "Fitted"] = field(default_factory=dict, init=False)

    @property
    def assumed_detection_limit(self) -> float | None:
        """None if the user gave it, or if no count depends on it."""
        series, is_given = self.posterior.series, self.posterior.settings.detection_limit
        return series.detection_limit if series.has_zeros_below_limit and not is_given else None

    def with_detection_limit(self, limit: float) -> "Fitted":
        """The fit that the user would get by giving this limit."""
        if limit not in self._by_detection_limit:
            posterior = self.posterior
            settings = replace(posterior.settings, detection_limit=limit)
            refitted = _refit(posterior, posterior.series.counts, settings)
            self._by_detection_limit[limit] = Fitted(refitted, history(refitted))
        return self._by_detection_limit[limit]


def completed(posterior: Posterior) -> Fitted:
    if not posterior.usable:
        return Fitted(posterior, None)
    return Fitted(posterior, history(posterior), _without_doubtful_counts(posterior))


def _without_doubtful_counts(posterior: Posterior) -> Posterior | None:
    if not posterior.doubtful_counts:
        return None
    counts = posterior.series.counts.copy()
    counts[list(posterior.doubtful_counts)] = np.nan
    refitted = _refit(posterior, counts, posterior.settings)
    return refitted if refitted.usable else None


def _refit(posterior: Posterior, counts: Array, settings: Settings) -> Posterior:
    from ..inference.sampling.averaging import infer  # reading a fit must not wait for scipy

    series = posterior.series
    labels = np.array(series.labels)[series.units] if series.labels != ("",) else None
    return infer(series.times, counts, settings, labels, series.se)
