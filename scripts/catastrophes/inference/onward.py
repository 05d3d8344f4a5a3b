"""Where a posterior's draws start from, and how they go on."""

import math
from dataclasses import replace

import numpy as np

from ..checks import InputError
from .actions import Action
from .futures import Dynamics
from .posterior import Posterior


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


def dynamics_of(posterior: Posterior, unit: int) -> Dynamics:
    draws, none = posterior.draws, np.zeros(len(posterior.draws["weight"]))
    with np.errstate(divide="ignore"):
        crowding = np.log(np.abs(draws["r"]) / draws["K"])
    return Dynamics(
        start=np.log(draws["inoculum"]) if posterior.series.sampled else draws["present"][:, unit],
        mu=posterior.values("mu"),
        crowding=crowding,
        pull=none,
        level=none,
        sigma=draws["sigma"],
        demographic=none,
        harvest=none,
        rate=draws["lambda"],
        fall=-np.log(draws["f"]),
        spared=none,
        trend=none,
        trend_sd=none,
        memory=none,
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
