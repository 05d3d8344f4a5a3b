"""Where a forecast starts: which population, at what time and from what size."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...checks import InputError, checked
from ..arrays import numbers
from ..estimates import estimate
from ..native import Array
from ..posterior import Posterior
from ..smoothing import WIDEST_LOG
from .thresholds import read_threshold, share_of


def population_of(posterior: Posterior, replicate: object) -> int:
    """The index of the population that is asked about."""
    if not posterior.usable:
        raise InputError("counts", f"there is no fit to ask ({posterior.status})")
    labels = posterior.series.labels
    if replicate is None and len(labels) == 1:
        return 0
    if str(replicate) not in labels:
        raise InputError("replicate", f"name one of {', '.join(map(repr, labels[:5]))}")
    return labels.index(str(replicate))


def present_time(posterior: Posterior, population: int) -> float:
    """The time of the last count. Hosts that were counted once are gone, so a new one's: 0."""
    series = posterior.series
    return 0.0 if series.sampled else float(series.times[series.units == population][-1])


def present_log_sizes(posterior: Posterior, population: int) -> Array:
    """Each draw's true ln X at the present time."""
    if posterior.series.sampled:
        return np.asarray(np.log(posterior.draws["inoculum"]))
    return posterior.draws["present"][:, population]


def least_share(posterior: Posterior) -> float:
    """The least size that a share may come to: one individual, if the counts may be of those."""
    series = posterior.series
    are_whole = posterior.settings.counting != "index" and not (series.counts % 1).any()
    return 1.0 if are_whole or series.counting != "index" else 0.0


def threshold_size(posterior: Posterior, population: int, threshold: object) -> float:
    """A share is of the median true size now, so that one bad last count does not set it.

    It is rounded to three digits, so that the size that an answer states is the one that it used.
    """
    asked = checked("threshold", threshold, read_threshold)
    if (share := share_of(asked)) is None:
        return float(asked)
    present = estimate(present_log_sizes(posterior, population), posterior.weights()).median
    size = float(f"{math.exp(max(present + math.log(share), -WIDEST_LOG)):.3g}")
    return max(size, least_share(posterior))


def later_gaps(later_times: ArrayLike, present: float) -> Array:
    gaps = np.diff(numbers("later_times", later_times), prepend=present)
    if not len(gaps) or not (gaps > 0).all():
        raise InputError("later_times", f"must increase, and come after {present:g}")
    return gaps
