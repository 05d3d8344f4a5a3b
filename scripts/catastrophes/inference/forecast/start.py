"""Where a posterior's draws start from, and how they go on."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...checks import InputError
from ..arrays import numbers
from ..native import Array
from ..posterior import Posterior
from ..priors import regulation
from .actions import Action
from .paths import Dynamics


def unit_of(posterior: Posterior, replicate: object) -> int:
    """The index of the population that is asked about."""
    if not posterior.usable:
        raise InputError("counts", f"there is no fit to ask ({posterior.status})")
    labels = posterior.series.labels
    if replicate is None and len(labels) == 1:
        return 0
    if str(replicate) not in labels:
        raise InputError("replicate", f"name one of {', '.join(map(repr, labels[:5]))}")
    return labels.index(str(replicate))


def origin(posterior: Posterior, unit: int) -> float:
    """The time of the last count. Hosts that were counted once are gone, so a new one's: 0."""
    series = posterior.series
    return 0.0 if series.sampled else float(series.times[series.units == unit][-1])


def later_gaps(later_times: ArrayLike, origin: float) -> Array:
    gaps = np.diff(numbers("later_times", later_times), prepend=origin)
    if not len(gaps) or not (gaps > 0).all():
        raise InputError("later_times", f"must increase, and come after {origin:g}")
    return gaps


def dynamics_of(posterior: Posterior, unit: int) -> Dynamics:
    draws, none = posterior.draws, np.zeros(len(posterior.draws["weight"]))
    crowding, level = regulation(draws)
    return Dynamics(
        start=np.log(draws["inoculum"]) if posterior.series.sampled else draws["present"][:, unit],
        mu=posterior.values("mu"),
        crowding=crowding,
        pull=draws["return_rate"],
        level=level,
        sigma=draws["sigma"],
        demographic=draws["demographic"],
        harvest=none,
        rate=draws["lambda"],
        fall=-np.log(draws["f"]),
        spared=none,
        trend=draws["present_trend"][:, unit],
        trend_sd=draws["trend_sd"],
        memory=draws["trend_memory"],
    )


def acted(dynamics: Dynamics, action: Action) -> Dynamics:
    """Fewer catastrophes are some of the same ones, so that a path with and without compare."""
    released = math.log(action.release) if action.release else -math.inf
    return replace(
        dynamics,
        start=np.logaddexp(dynamics.start, released),
        mu=dynamics.mu + action.growth_plus,
        crowding=dynamics.crowding - math.log(action.K_times),
        level=dynamics.level + math.log(action.K_times),
        harvest=dynamics.harvest + action.harvest,
        rate=dynamics.rate * max(action.lambda_times, 1),
        spared=np.full_like(dynamics.spared, max(1 - action.lambda_times, 0)),
    )
