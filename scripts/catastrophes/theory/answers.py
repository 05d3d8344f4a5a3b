"""Exact answers for tables: each is a number, or a status that says why there is none."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..checks import BeyondSolver, InfiniteTime, NoNumber
from ..equations.tree import Formula
from ..models import AnyModel
from . import averages, viability
from .general.risk import risk
from .mean_time import log_tau, tau
from .processes import process_of

CONVERGED = "converged"


@dataclass(frozen=True)
class Answer:
    value: float
    """NaN if there is none. A τ that is infinite, or beyond the largest float, is inf."""
    status: str = CONVERGED
    """Otherwise that of a `NoNumber`."""
    cause: str = ""
    """The status in words."""


def exact_tau(model: AnyModel, x0: float, threshold: float) -> Answer:
    try:
        if log_tau(model, x0, threshold) == math.inf:
            return Answer(math.inf, InfiniteTime.status, "the mean time to extinction is infinite")
        return Answer(tau(model, x0, threshold))
    except NoNumber as error:
        return _no_number(error)


def exact_median(model: AnyModel, x0: float, threshold: float) -> Answer:
    """It is inf if half of all populations last for ever."""
    try:
        return Answer(viability.median_time(model, x0, threshold))
    except NoNumber as error:
        return _no_number(error)


def exact_average(model: AnyModel, formula: Formula, x0: float, threshold: float) -> Answer:
    try:
        return Answer(averages.average(model, formula, x0, threshold))
    except NoNumber as error:
        return _no_number(error)


def exact_risks(
    model: AnyModel, x0: float, threshold: float, horizons: Sequence[float]
) -> list[Answer]:
    """A horizon that is too hard does not cost the others."""
    try:
        risks = risk(process_of(model, x0, threshold), np.array(horizons, float), gaps=True)
    except NoNumber as error:
        return [_no_number(error)] * len(horizons)
    gap = Answer(math.nan, BeyondSolver.status, "the risk did not converge")
    return [gap if math.isnan(value) else Answer(value) for value in risks.tolist()]


def _no_number(error: NoNumber) -> Answer:
    return Answer(math.nan, error.status, error.cause)
