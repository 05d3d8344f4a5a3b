"""The true size to come. Paths are not stopped at any threshold, so they may recover."""

from dataclasses import dataclass

import numpy as np

from ..native import Array
from ..smoothing import WIDEST_LOG
from ..weights import resample
from .paths import log_sizes
from .scenarios import Scenario

FORECAST_STREAM = 10  # of the fit's seed
BAND_PATHS = 2**15
BAND_LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)


@dataclass(frozen=True)
class Band:
    """The true size at `horizon` after the last count: its median, quartiles and 95% interval."""

    horizon: float
    low: float
    q25: float
    median: float
    q75: float
    high: float


@dataclass(frozen=True, eq=False)
class Paths:
    draws: Array  # the one that each path follows
    logs: Array  # [path, horizon]: the true ln X, and −inf once it has died out
    rng: np.random.Generator  # for what is done with them next


def future_paths(scenario: Scenario, horizons: Array, number: int) -> Paths:
    """So many equally likely paths, through these increasing times after the last count."""
    scenario.check_reach(horizons[-1])
    seed = scenario.stream(FORECAST_STREAM)
    rng = np.random.default_rng([*seed, 1])
    draws = resample(scenario.weights, number, rng)
    return Paths(draws, log_sizes(scenario.dynamics, draws, horizons, [*seed, 2]), rng)


def as_sizes(logs: Array) -> Array:
    """0 only for a population that has died out, and never infinite."""
    return np.where(logs > -np.inf, np.exp(np.clip(logs, -WIDEST_LOG, WIDEST_LOG)), 0.0)


def bands(scenario: Scenario, horizons: Array, paths: int = BAND_PATHS) -> list[Band]:
    ordered = np.sort(future_paths(scenario, horizons, paths).logs.T, axis=1)
    sizes = as_sizes(ordered[:, [int(level * paths) for level in BAND_LEVELS]])
    return [Band(*row) for row in np.column_stack([horizons, sizes]).tolist()]
