"""The risk of reaching a threshold, from one set of simulated futures."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...checks import InputError, checked
from ..arrays import numbers
from ..native import Array
from ..posterior import Posterior
from ..weights import resample
from . import monte_carlo, scenarios
from .actions import Action
from .monte_carlo import Design, Lifetimes, RiskCurve
from .paths import lifetimes
from .scenarios import Scenario
from .start import population_of, threshold_size

RISK_STREAM, ROUGH_STREAM = 12, 13  # of the fit's seed
ROUGH_PATHS = 2**13  # the standard error is below 0.006


@dataclass(frozen=True)
class Risk:
    """The chance of having been at or below the threshold within `horizon` of the last count."""

    horizon: float
    mean: float
    low: float  # the ends of a 95% interval over models, parameters and the present size
    high: float
    without_catastrophes: float  # the mean of a fit that takes crashes for noise


@dataclass(frozen=True, eq=False)
class Futures:
    """Paths under one scenario, followed until they reach the threshold or pass `horizon`."""

    scenario: Scenario
    design: Design
    horizon: float

    @cached_property
    def _times(self) -> Array:
        return monte_carlo.time_grid(self.horizon, self.scenario.span / 2)

    @cached_property
    def lifetimes(self) -> Lifetimes:
        self.scenario.check_reach(self.horizon)
        return self.design.simulate(self.scenario.dynamics, self._times[-1])

    @cached_property
    def _curve(self) -> RiskCurve:
        return monte_carlo.risk_curve(self.design, self.lifetimes, self._times)

    def risks(self, horizons: ArrayLike) -> list[Risk]:
        """By any times from 0 to `horizon`. At 0 it is the chance of being there already."""
        times, pool, design = np.asarray(horizons, dtype=float), self.lifetimes.pool, self.design
        means = monte_carlo.mean_risk(pool, design.pool_weights, times)
        without = monte_carlo.mean_risk(pool, design.pool_weights_without_catastrophes, times)
        low, high = self._curve.ends_at(times, means)
        return [Risk(*row) for row in np.transpose([times, means, low, high, without]).tolist()]

    def under(self, action: Action) -> "Futures":
        """The same draws and random numbers, so that a difference is the action's doing."""
        return replace(self, scenario=scenarios.acted(self.scenario, action))


def futures(scenario: Scenario, threshold: float, horizon: float) -> Futures:
    design = monte_carlo.design(
        scenario.dynamics,
        scenario.weights,
        scenario.weights_without_catastrophes,
        threshold,
        scenario.span,
        scenario.stream(RISK_STREAM),
    )
    return Futures(scenario, design, horizon)


def rough_risks(scenario: Scenario, threshold: float, horizons: Array) -> Array:
    """The mean risk by each horizon, at a fiftieth of the cost: enough to test an assumption."""
    seed = scenario.stream(ROUGH_STREAM)
    draws = resample(scenario.weights, ROUGH_PATHS, np.random.default_rng([*seed, 1]))
    lives = lifetimes(scenario.dynamics, draws, threshold, horizons.max(), [*seed, 2])
    return np.asarray((lives[:, None] <= horizons).mean(axis=0))


def read_horizons(horizons: ArrayLike) -> Array:
    times = np.array([checked("horizon", t, checks.positive) for t in numbers("horizon", horizons)])
    if not len(times):
        raise InputError("horizon", "give at least one")
    return times


def risk(
    posterior: Posterior, horizons: ArrayLike, threshold: object, replicate: object = None
) -> list[Risk]:
    """The average risk alone, for a caller who asks nothing else of the futures."""
    times, population = read_horizons(horizons), population_of(posterior, replicate)
    size = threshold_size(posterior, population, threshold)
    return futures(scenarios.on_average(posterior, population), size, times.max()).risks(times)
