"""The median extinction time, by closing in on where the risk passes one half."""

import math
from functools import partial

import numpy as np

from ...checks import BeyondSolver
from .convergence import refine_plunge
from .logistic import Logistic
from .process import Process
from .risk import LONG_LIVED, risk, rough_risk

MEANS = 2.1
"""No median is above twice the mean (Markov's inequality); the rest allows for the error of τ."""

FIRST_SPAN, WIDEST_SPAN = 32, 1000
"""The ratio of the ends of the first span of times that is searched, and the most in one move."""

TIMES_PER_SPAN, OVERLAP = 65, 8
"""One solve gives all of a span's times. Spans share a few, so that no two can both miss."""

MAX_SPANS = 300
"""More than it takes to cross the whole range of a float."""

SMALL_RISE, NARROW_SPAN = 0.003, 1.001
"""The search ends when the risk rises by less between two times, or the span is this narrow."""

PLUNGE_SPAN = 1.2
"""In a plunge, a finer level looks within this factor of the last level's median."""


def median_time(process: Process, tau: float) -> float:
    """Infinite if half of all populations last for ever, or beyond the largest float."""
    high, settled = MEANS * tau, process.settling_time
    variance = process.variance + process.demographic * math.exp(-process.start)
    if math.isinf(tau) and not variance:
        return math.inf
    if process.has_front:  # all that are struck die sooner
        if (process.jump_rate + process.lethal) * process.deadline <= math.log(2):
            return process.deadline
        high = min(high, process.deadline)
    if math.isinf(settled) and risk(process, np.array([math.inf])) <= 0.5:
        return math.inf
    if (
        isinstance(process, Logistic)
        and tau > LONG_LIVED * settled
        and not _most_surely_die(process)
    ):
        survival = 1 - risk(process, np.array([settled]))[0]
        if survival > 0.5 and not process.lethal:  # the survivors die at a constant hazard
            return float(settled + tau / survival * math.log(2 * survival))
        high = MEANS * tau if survival > 0.5 else settled
    if math.isinf(high):  # with little long-run growth, noise has to cover the distance
        high = process.start**2 / variance
    return _search(process, high / FIRST_SPAN, high, MEANS * tau)


def _most_surely_die(process: Logistic) -> bool:
    """With K infinite the chance of ever dying is above exp(−reach), and e^−0.5 is over a half."""
    depth = process.start + sum(a for _, a in process.jumps)
    reach = 2 * process.growth * depth / (process.variance or 1)
    return math.isinf(process.capacity) and not process.has_individual_terms and reach < 0.5


def _search(process: Process, low: float, high: float, latest: float) -> float:
    """Rough solves move the span until it holds the median; converged ones then narrow it."""
    solve_roughly = True
    for _ in range(MAX_SPANS):
        times = np.geomspace(low, high, TIMES_PER_SPAN)
        risks = rough_risk(process, times) if solve_roughly else risk(process, times)
        risks = np.maximum.accumulate(risks)
        passed = int(np.searchsorted(risks, 0.5))
        if passed == 0:
            low, high = low / min((high / low) ** 2, WIDEST_SPAN), times[OVERLAP]
        elif passed == TIMES_PER_SPAN and high >= latest:  # this solve contradicts τ
            if not solve_roughly:
                break
            solve_roughly = False
        elif passed == TIMES_PER_SPAN:
            low, high = times[-1 - OVERLAP], high * (high / low)
        elif not solve_roughly and (
            risks[passed] - risks[passed - 1] < SMALL_RISE or high < NARROW_SPAN * low
        ):
            return float(np.interp(0.5, risks, times))
        elif process.plunges:
            time, refine = float(times[passed]), partial(_near, process)
            return refine_plunge("median extinction time", refine, time, process, time)
        else:
            guess, margin = np.interp(0.5, risks, times), times[1] / low
            low, high, solve_roughly = guess / margin, guess * margin, False
    raise BeyondSolver("model", "the median extinction time did not converge")


def _near(process: Process, guess: float, level: int) -> float:
    """The median at one level of refinement, on times dense enough to follow a sharp step."""
    times = guess * np.geomspace(1 / PLUNGE_SPAN, PLUNGE_SPAN, 16 * TIMES_PER_SPAN)
    return float(np.interp(0.5, np.maximum.accumulate(rough_risk(process, times, level)), times))
