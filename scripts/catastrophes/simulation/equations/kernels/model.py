"""A model as the kernel sees it, and what it watches for extinction."""

from typing import Any, NamedTuple

import numpy as np

from ...kernels.vectors import Vector, inline, where
from ...kernels.workspace import Lanes

UNDRAWN = -1.0
"""The `due` or `end` of a lane that needs a new one."""


class Model(NamedTuple):
    """The numbers of layout.SETTINGS by value, so that they stay in registers, and the tables."""

    populations: int
    averages: int
    watches: int
    halved: int
    threshold: float
    until: float
    mean_wait: float
    dt: float
    pace: float
    tolerance: float
    variance: np.ndarray
    reach: np.ndarray
    kinds: np.ndarray
    sources: np.ndarray  # the strength of each Brownian motion on each population
    rates: Any  # the address of the generated kernel
    constants: Any


@inline
def total(rows: Any, m: Model) -> Vector:
    result = rows[0]
    for i in range(1, m.populations):
        result = result + rows[i]
    return result


@inline
def watched(rows: Any, m: Model, watch: int) -> Vector:
    """From a row for each population: that of this watch, or their total."""
    return rows[watch] if m.watches > 1 else total(rows, m)


@inline
def note_fall(lanes: Lanes, watch: int, fell: Vector, time: Vector) -> None:
    """Keep the earliest fall to the threshold, and all who share it."""
    earlier, bit = fell & (time < lanes.death), float(1 << watch)
    together = where(fell & (time == lanes.death), lanes.fallen + bit, lanes.fallen)
    lanes.fallen = where(earlier, bit, together)
    lanes.death = where(earlier, time, lanes.death)
