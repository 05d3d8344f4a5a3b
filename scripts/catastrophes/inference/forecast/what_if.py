"""What an action would gain over doing nothing, on the same draws and random numbers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..native import Array
from . import monte_carlo
from .actions import Action
from .futures import Futures, Risk
from .scenarios import acted

UNSUPPORTED, NEARLY_SURE = 0.1, 0.9  # probabilities
NEGLIGIBLE = 0.001  # a risk


@dataclass(frozen=True)
class Effect:
    """The risk under an action, and its `gain`: the risk of doing nothing, less that risk."""

    risk: Risk
    risk_without_action: float
    gain: float
    gain_low: float
    gain_high: float


def effects(idle: Futures, action: Action, horizons: Array) -> list[Effect]:
    """One for each horizon."""
    acting = idle.under(action)
    before, risks = np.array([risk.mean for risk in idle.risks(horizons)]), acting.risks(horizons)
    gains = np.round(before - [risk.mean for risk in risks], monte_carlo.DIGITS)
    low, high = _gain_interval(idle, acting, horizons, gains)
    rows = np.transpose([before, gains, low, high]).tolist()
    return [Effect(risk, *row) for risk, row in zip(risks, rows, strict=True)]


def _gain_interval(
    idle: Futures, acting: Futures, horizons: Array, means: Array
) -> tuple[Array, Array]:
    """From the panel's lifetimes. Only the paths whose fate the action changes add error."""
    weights, moments = idle.design.panel_weights, []
    for horizon in horizons:
        lost_anyway = acting.lifetimes.panel <= horizon
        saved = (idle.lifetimes.panel <= horizon).astype(np.int8) - lost_anyway
        within_pairs = np.subtract(*np.split(saved, 2))
        moments.append([part.mean(axis=1) for part in (saved, saved**2, within_pairs**2)])
    gains, squares, pair_squares = map(np.array, zip(*moments, strict=True))
    true_gains = monte_carlo.without_monte_carlo_error(gains, squares, pair_squares, weights, means)
    return monte_carlo.interval(true_gains, weights)


def notes(idle: Futures, action: Action, found: Sequence[Effect]) -> Iterator[str]:
    """Codes for what the action assumes, and why it cannot matter. `found` are all its effects."""
    dynamics, weights = idle.scenario.dynamics, idle.scenario.weights
    start = acted(idle.scenario, action).dynamics.start
    if not action.changes:
        yield "no change"
    elif weights @ (start <= math.log(idle.design.threshold)) > NEARLY_SURE:
        yield "too late"
    elif max(max(effect.risk.mean, effect.risk_without_action) for effect in found) < NEGLIGIBLE:
        yield "no risk"
    has_level = np.isfinite(dynamics.crowding) | (dynamics.pull > 0)
    if "K_times" in action.changes and weights @ has_level < UNSUPPORTED:
        yield "no level"
    if "lambda_times" in action.changes and weights @ (dynamics.rate > 0) < UNSUPPORTED:
        yield "no catastrophes"
    if action.harvest:
        yield "further harvest" if action.harvest > 0 else "further release"
