"""The median extinction time, by closing in on where the risk passes one half."""

import itertools
import math

import numpy as np

from ..checks import BeyondSolver
from .convergence import MAX_WORK, Resolution
from .process import Process
from .risk import LONG, risk, rough_risk, settling_time

POINTS = 65
UNSOLVED = "the median extinction time did not converge"
TOLERANCE = 5e-4
"""How closely three levels of refinement must agree on the time of a plunge."""


def median_time(process: Process, tau: float) -> float:
    """Infinite if half of all populations last for ever, or beyond the largest float."""
    high, settled = 2.1 * tau, settling_time(process)  # no median is above twice the mean
    variance = process.variance + process.demographic * math.exp(-process.start)
    if math.isinf(tau) and not variance:
        return math.inf
    if process.harvest and math.isfinite(process.deadline):  # all that are struck die sooner
        if (process.jump_rate + process.lethal) * process.deadline <= math.log(2):
            return process.deadline
        high = min(high, process.deadline)
    if process.individual and math.isinf(settled) and risk(process, np.array([math.inf])) <= 0.5:
        return math.inf
    # With K infinite the chance of ever dying is above exp(−reach).
    depth = process.start + sum(a for _, a in process.jumps)
    reach = 2 * process.growth * depth / (process.variance or 1)
    most_die = math.isinf(process.capacity) and not process.individual and reach < 0.5
    if tau > LONG * settled and not most_die:
        survival = 1 - risk(process, np.array([settled]))[0]
        if survival > 0.5 and not process.lethal:
            return float(settled + tau / survival * math.log(2 * survival))
        high = 2.1 * tau if survival > 0.5 else settled
    if math.isinf(high):  # with little long-run growth, noise has to cover the distance
        high = process.start**2 / variance
    low = high / 32

    exact = False
    for _ in range(300):
        times = np.geomspace(low, high, POINTS)
        risks = np.maximum.accumulate((risk if exact else rough_risk)(process, times))
        passed = int(np.searchsorted(risks, 0.5))
        if passed in (0, POINTS):  # the spans overlap, so that no two can both miss
            span = min((high / low) ** 2, 1000) if passed == 0 else high / low
            low, high = (low / span, times[8]) if passed == 0 else (times[-9], high * span)
        elif exact and (risks[passed] - risks[passed - 1] < 0.003 or high < 1.001 * low):
            return float(np.interp(0.5, risks, times))
        elif process.harvest > 0 and process.doomed:
            return _in_a_plunge(process, float(times[passed]))
        else:
            guess, margin = np.interp(0.5, risks, times), times[1] / low
            low, high, exact = guess / margin, guess * margin, True
    raise BeyondSolver("model", UNSOLVED)


def _in_a_plunge(process: Process, guess: float) -> float:
    """Under a harvest all may die at nearly one time, which settles before the risk near it."""
    medians = [guess]
    for level in itertools.count(1):
        times = medians[-1] * np.geomspace(1 / 1.2, 1.2, 16 * POINTS)
        if Resolution((process,), times[0], times[-1], level).work > MAX_WORK:
            break
        risks = np.maximum.accumulate(rough_risk(process, times, level))
        medians.append(float(np.interp(0.5, risks, times)))
        if level > 2 and np.ptp(medians[-3:]) < TOLERANCE * medians[-1]:
            return medians[-1]
    raise BeyondSolver("model", UNSOLVED)
