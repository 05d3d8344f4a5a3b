"""The harvest, or the release, at which the risk by a horizon reaches a target."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
import scipy  # loads scipy.optimize, which is slow, only on use

from ...checks import BeyondSolver
from .convergence import NEGLIGIBLE_RISK, refine_plunge
from .logistic import Logistic
from .risk import risk, rough_risk

TOLERANCE = 1e-5
"""As a share of the harvest. Under weak noise the risk can be a hundred times as sensitive."""

ROUGH_TOLERANCE = 3e-3
"""For rough solves, which are no more accurate than this themselves."""

ROUGH_STEP, CONVERGED_STEP, PLUNGE_STEP = 1, 0.01, 0.003
"""A search's first step, in the logarithm of the amount: about the error of its guess."""

FURTHEST = 80
"""From the first guess, in the logarithm of the amount."""

Method = Callable[[Logistic, np.ndarray], np.ndarray]


def sustainable_amount(process: Logistic) -> float:
    """The most that can be taken without a steady decline, in units of the threshold.

    At a size x, ln x gains on average (growth·x − r·x²/K − v/2 − harvest)/x per unit time. The
    population settles where that is 0, so some size between the threshold and the start must have
    a surplus as large as the harvest. From half of K or above, and without noise, this is the
    maximum sustainable yield, r·K/4. Lethal catastrophes are left out, as no harvest alters them.
    """
    crowding, x0 = process.r * math.exp(-process.capacity), math.exp(process.start)
    if crowding:
        most_productive = process.growth / (2 * crowding)
    else:
        most_productive = math.inf if process.growth > 0 else 0
    x = max(min(most_productive, x0), 1)
    return x * (process.growth - crowding * x) - process.demographic / 2


def safe_amount(process: Logistic, sign: int, target: float, horizon: float) -> float:
    """How much may be taken (sign 1) or must be released (−1), in units of the threshold."""

    def search(method: Method, guess: float, step: float, tolerance: float = TOLERANCE) -> float:
        @cache
        def excess(log_amount: float) -> float:
            """It rises with the amount, whether that is taken or released."""
            managed = replace(process, harvest=sign * math.exp(log_amount))
            chance = method(managed, np.array([horizon]))[0]
            return sign * math.log(max(chance, NEGLIGIBLE_RISK) / target)

        return math.exp(_crossing(excess, math.log(guess), step, tolerance))

    def refine(guess: float, level: int) -> float:
        return search(partial(rough_risk, level=level), guess, PLUNGE_STEP)

    # Rough solves find the place, so that no hard case far from it can cost the answer.
    size = math.exp(min(process.start, process.capacity))
    guess = size * max(abs(process.r) / 10, 1 / horizon)  # a modest yield, or the whole stock
    amount = search(rough_risk, guess, ROUGH_STEP, ROUGH_TOLERANCE)
    managed = replace(process, harvest=sign * amount)
    if managed.doomed:
        amount = refine_plunge("safe harvest", refine, amount, managed, horizon)
    else:
        amount = search(risk, amount, CONVERGED_STEP)
    return amount * math.exp(-2 * sign * TOLERANCE)  # the safe side, should the risk step here


def _crossing(
    rising: Callable[[float], float], near: float, step: float, tolerance: float
) -> float:
    """Where it passes 0, by doubling steps from a guess."""
    if rising(near) > 0:
        step = -step
    while (rising(near + step) > 0) == (rising(near) > 0):
        if abs(step) > FURTHEST / 2:
            raise BeyondSolver("model", "no harvest or release within reach has the target risk")
        near, step = near + step, 2 * step
    return float(scipy.optimize.brentq(rising, near, near + step, xtol=tolerance))
