"""The median extinction time, by closing in on where the risk passes one half."""

import math
from functools import partial

import numpy as np

from ...checks import BeyondSolver
from .convergence import in_a_plunge
from .process import Process
from .risk import LONG, risk, rough_risk, settling_time

POINTS = 65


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
        elif process.individual and process.doomed:
            time, refine = float(times[passed]), partial(_near, process)
            return in_a_plunge("median extinction time", refine, time, process, time)
        else:
            guess, margin = np.interp(0.5, risks, times), times[1] / low
            low, high, exact = guess / margin, guess * margin, True
    raise BeyondSolver("model", "the median extinction time did not converge")


def _near(process: Process, guess: float, level: int) -> float:
    """The median at one level of refinement, if it is within a fifth of the guess."""
    times = guess * np.geomspace(1 / 1.2, 1.2, 16 * POINTS)
    return float(np.interp(0.5, np.maximum.accumulate(rough_risk(process, times, level)), times))
