"""What each action would gain over doing nothing, on the same draws and random numbers."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..native import Array
from ..posterior import Posterior
from . import ensemble
from .actions import Action, read_action
from .outlook import Question, Risk, ask, read_horizons
from .start import acted

UNSUPPORTED, LIKELY = 0.1, 0.9  # probabilities
NEGLIGIBLE = 0.001  # a risk


@dataclass(frozen=True, eq=False)
class Effect(Risk):
    """The risk under an action, and its `gain`: the risk of doing nothing, less that risk."""

    gain: Array
    gain_low: Array
    gain_high: Array
    note: str  # why the action cannot matter, if so


def compare(
    posterior: Posterior,
    horizons: ArrayLike,
    threshold: float,
    actions: Mapping[str, object],
    replicate: object = None,
) -> dict[str, Effect]:
    read = {name: read_action(action, f"what_if.{name}") for name, action in actions.items()}
    question = ask(posterior, read_horizons(horizons), threshold, replicate)
    lives = question.lifetimes(question.dynamics)
    idle, effects = question.answer(lives), {}
    for name, action in read.items():
        changed = question.lifetimes(acted(question.dynamics, action))
        risk = question.answer(changed)
        gain = np.round(idle.risk - risk.risk, 10)
        low, high = _gain_interval(question, lives.panel, changed.panel, gain)
        note = " ".join(_why_futile(question, action, idle, risk))
        effects[name] = Effect(**vars(risk), gain=gain, gain_low=low, gain_high=high, note=note)
    return effects


def _gain_interval(
    question: Question, idle: Array, acting: Array, mean: Array
) -> tuple[Array, Array]:
    """From the panel's lifetimes. Only the paths whose fate the action changes add noise."""
    weights, moments = question.paths.panel_weights, []
    for horizon in question.horizons:
        saved = (idle <= horizon).astype(np.int8) - (acting <= horizon)
        between_twins = np.subtract(*np.split(saved, 2))
        moments.append([part.mean(axis=1) for part in (saved, saved**2, between_twins**2)])
    gains, squares, discord = map(np.array, zip(*moments, strict=True))
    return ensemble.interval(
        ensemble.without_noise(gains, squares, discord, weights, mean), weights
    )


def _why_futile(question: Question, action: Action, idle: Risk, risk: Risk) -> Iterator[str]:
    dynamics, weights = question.dynamics, question.weights
    ceiling = weights @ (np.isfinite(dynamics.crowding) | (dynamics.pull > 0))
    struck = weights @ (dynamics.rate > 0)
    below = weights @ (acted(dynamics, action).start <= math.log(question.paths.threshold))
    if not action.changes:
        yield "It changes nothing."
    elif below > LIKELY:
        yield "It comes too late: the population is most likely at or below the threshold already."
    elif max(idle.risk.max(), risk.risk.max()) < NEGLIGIBLE:
        yield f"The risk is below {NEGLIGIBLE:.1%} with or without it."
    if "K_times" in action.changes and ceiling < UNSUPPORTED:
        yield f"K can hardly matter: the probability of a ceiling is below {UNSUPPORTED}."
    if "lambda_times" in action.changes and struck < UNSUPPORTED:
        yield f"Catastrophes can hardly matter: their probability is below {UNSUPPORTED}."
