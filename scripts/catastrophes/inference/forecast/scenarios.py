"""How a posterior's draws go on from the last count, and how much each weighs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...checks import InputError
from ..models.drift import drift_of
from ..models.growth import twins
from ..native import Array
from ..posterior import Posterior
from ..weights import quantiles
from .actions import Action
from .paths import Dynamics
from .start import present_log_sizes
from .trend import Trend, rates

MAX_STRIKES = 10_000  # the catastrophes within a horizon that are worth simulating one by one
MOST_DRAWS = 0.995  # the share of the draws that must keep within that limit


@dataclass(frozen=True, eq=False)
class Scenario:
    dynamics: Dynamics
    weights: Array
    weights_without_catastrophes: Array  # of a fit that takes crashes for noise
    span: float  # of the counts: the scale of time on which the draws differ
    seed: int
    population: int

    def stream(self, purpose: int) -> list[int]:
        """The seed of the random numbers for one purpose."""
        return [self.seed, purpose, self.population]

    def check_reach(self, horizon: float) -> None:
        rate = quantiles(self.dynamics.rate, self.weights, (MOST_DRAWS,))[0]
        if rate * horizon > MAX_STRIKES:
            limit = MAX_STRIKES / rate
            raise InputError("horizon", f"{horizon:g} is beyond this fit's limit of {limit:.3g}")


def _as_fitted(posterior: Posterior, population: int, models: tuple[str, ...]) -> Scenario:
    draws, none = posterior.draws, np.zeros(len(posterior.draws["weight"]))
    dynamics = Dynamics(
        start=present_log_sizes(posterior, population),
        **drift_of(draws)._asdict(),
        sigma=draws["sigma"],
        demographic=draws["demographic"],
        harvest=none,
        rate=draws["lambda"],
        fall=-np.log(draws["f"]),
        spared=none,
        trend=draws["present_trend"][:, population],
        trend_sd=draws["trend_sd"],
        memory=draws["trend_memory"],
    )
    times = posterior.series.times
    return Scenario(
        dynamics,
        posterior.weights(models),
        posterior.weights(twins(models)),
        span=float(np.ptp(times)) or float(times.max()),  # hosts may all be of one age
        seed=posterior.settings.seed,
        population=population,
    )


def on_average(posterior: Posterior, population: int) -> Scenario:
    """Each of the chosen models by its probability. A decline may end, and a trend may turn."""
    return _as_fitted(posterior, population, posterior.settings.models)


def if_trend_goes_on(posterior: Posterior, population: int, trend: Trend) -> Scenario:
    """Each draw keeps its rate for good. If the trend is a fall, only falling draws count.

    At the pace of a fall, every draw takes that rate instead, and keeps its own noise.
    """
    models, own_rates = rates(posterior, population, trend.is_recent)
    scenario = _as_fitted(posterior, population, models)
    free, none = scenario.dynamics, np.zeros_like(own_rates)
    held = replace(free, mu=free.mu + free.trend, trend=none, trend_sd=none)
    if trend.is_pace_of_fall:
        return replace(scenario, dynamics=replace(held, mu=held.mu - own_rates + trend.rate.median))

    def counted(weights: Array) -> Array:
        falling = weights * (own_rates < 0)
        return falling / falling.sum() if trend.is_falling and falling.any() else weights

    return replace(
        scenario,
        dynamics=held,
        weights=counted(scenario.weights),
        weights_without_catastrophes=counted(scenario.weights_without_catastrophes),
    )


def acted(scenario: Scenario, action: Action) -> Scenario:
    """Fewer catastrophes are some of the same ones, so that a path with and without compare."""
    dynamics = scenario.dynamics
    released = math.log(action.release) if action.release else -math.inf
    changed = replace(
        dynamics,
        start=np.logaddexp(dynamics.start, released),
        mu=dynamics.mu + action.growth_plus,
        crowding=dynamics.crowding - math.log(action.K_times),
        level=dynamics.level + math.log(action.K_times),
        harvest=dynamics.harvest + action.harvest,
        rate=dynamics.rate * max(action.lambda_times, 1),
        spared=np.full_like(dynamics.spared, max(1 - action.lambda_times, 0)),
    )
    return replace(scenario, dynamics=changed)
