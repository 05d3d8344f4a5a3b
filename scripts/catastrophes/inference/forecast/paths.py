"""One simulation of futures, from which risks, forecasts and what-ifs are all read."""

import math
from dataclasses import dataclass

import numpy as np

from ...checks import BeyondSolver
from ...simulation.layout import LANES
from .. import native
from ..filter.layout import LAST_TRACE
from ..native import Array
from . import layout as at

NEVER = 1e30  # a time, and a depth in ln X, that float32 still holds


@dataclass(frozen=True, eq=False)
class Dynamics:
    """How each draw goes on from ln X = `start`. Every field has one value for each draw.

    Growth per head is mu + σ²/2 + trend − X·e^crowding − pull·(ln X − level) − harvest/X.
    The trend wanders about 0, with the s.d. `trend_sd` and the correlation time `memory`.
    Catastrophes come at `rate`, and all but the share `spared` lower ln X by `fall`.
    """

    start: Array
    mu: Array
    crowding: Array
    pull: Array
    level: Array
    sigma: Array
    demographic: Array
    harvest: Array
    rate: Array
    fall: Array
    spared: Array
    trend: Array
    trend_sd: Array
    memory: Array

    def table(self, floor: Array | float) -> Array:
        """As the kernel takes them, with death at ln X = `floor`."""
        table = np.empty((len(self.start), at.COLUMNS))
        per_head = np.exp(np.minimum(-self.start, math.log(NEVER) / 2))
        table[:, at.MU] = self.mu - self.pull * (self.start - self.level)
        table[:, at.CROWDING] = self.crowding + self.start
        table[:, at.PULL] = self.pull
        table[:, at.FLOOR] = floor - self.start
        table[:, at.NOISE] = self.sigma**2
        table[:, at.DEMOGRAPHIC] = self.demographic * per_head
        table[:, at.LOSS] = (self.harvest + self.demographic / 2) * per_head
        table[:, at.WAIT] = 1 / np.maximum(self.rate, 1 / NEVER)
        table[:, at.FALL] = self.fall
        table[:, at.SPARED] = self.spared
        table[:, at.TREND] = self.trend
        table[:, at.TREND_SD] = self.trend_sd
        table[:, at.MEMORY] = np.where(self.trend_sd > 0, self.memory, NEVER)
        return np.clip(table, -NEVER, NEVER)


def _simulate(table: Array, owners: Array, stops: Array, seed: list[int]) -> Array:
    """[stop, path]: the change in ln X by each stop but the last, and then the time of death.

    A path's random numbers depend on nothing but the seed and its place among the paths.
    """
    padded = np.pad(owners, (0, -len(owners) % LANES), mode="edge").astype(np.int64)
    streams = np.random.default_rng(seed).integers(2**32, size=(len(padded), 3), dtype=np.uint32)
    results = np.empty((len(stops), len(padded)), np.float32)
    stops = np.nextafter(stops.astype(np.float32), np.float32(np.inf))  # not short by rounding
    scratch = np.empty((1, at.COLUMNS * LANES), np.float32)
    paths = padded[None], np.ascontiguousarray(streams.T)
    if native.FUTURES.call(table, *paths, stops[None], results, scratch) < 0:
        raise BeyondSolver("horizon", "is too far to simulate at such fast rates; try a nearer one")
    return results[:, : len(owners)]


def lifetimes(
    dynamics: Dynamics, owners: Array, threshold: float, horizon: float, seed: list[int]
) -> Array:
    """When each path, under the draw that owns it, first is at or below the threshold.

    Times beyond the horizon may be given as inf. The others do not depend on the horizon.
    """
    table = dynamics.table(math.log(threshold))
    return np.asarray(_simulate(table, owners, np.array([horizon]), seed)[0], dtype=float)


def log_sizes(dynamics: Dynamics, owners: Array, times: Array, seed: list[int]) -> Array:
    """[path, time]: ln X at these increasing times from now, and −inf once it has died out."""
    with np.errstate(divide="ignore"):
        table = dynamics.table(np.log(LAST_TRACE * dynamics.demographic))
    changes = _simulate(table, owners, np.append(times, times[-1]), seed)[:-1]
    logs: Array = changes + dynamics.start[owners]
    return logs.T
