"""Red List criteria A and E from a fit.

Times here are in years. The counts' are too, unless the fit's settings give a year's length.
"""

import math
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..checks import InputError, checked
from ..inference import smoothing
from ..inference.forecast import ensemble, outlook
from ..inference.forecast.start import unit_of
from ..inference.native import Array
from ..inference.posterior import INTERVAL, Posterior
from ..theory.red_list import categories

LEAST_YEARS, GENERATIONS, MOST_YEARS_AHEAD = 10.0, 3, 100.0
REDUCTIONS = (0.3, 0.5, 0.8)  # for Vulnerable, Endangered and Critically Endangered (A2, A3)
PATHS = 2**15
CLEAR = 0.9  # the probability that one outcome of criterion E needs for the counts to tell


@dataclass(frozen=True)
class Decline:
    """The true size's relative change over a period: its median and 95% interval.

    −0.4 is a fall by 40%. `p30` is the chance of a fall by 30% or more.
    """

    period: str
    years: float
    change: float
    change_low: float
    change_high: float
    p30: float
    p50: float
    p80: float
    note: str


def decline(
    posterior: Posterior, generation_time: float, replicate: object = None
) -> list[Decline]:
    """Criterion A, before and after the last count."""
    generation_time = checked("generation_time", generation_time, checks.positive)
    unit, series = unit_of(posterior, replicate), posterior.series
    if series.sampled:
        raise InputError("counts", "hosts that are each counted once have no decline to follow")
    period, own = max(LEAST_YEARS, GENERATIONS * generation_time), series.units == unit
    year = posterior.settings.year or 1.0
    times = series.times[own] / year
    back, ahead = min(period, float(np.ptp(times))), min(period, MOST_YEARS_AHEAD)
    note = ""
    if back < period and not math.isclose(back, period):
        note = f"The counts reach back only {back:.3g} of criterion A's {period:g} years."
    paths = smoothing.paths(posterior)[:, own]
    then = np.array([np.interp(times[-1] - back, times, path) for path in paths])
    now, later = outlook.future_sizes(posterior, np.array([0, ahead * year]), PATHS, unit)[1].T
    with np.errstate(invalid="ignore"):  # one that has died out already stays wholly lost
        projected = np.where(later > -np.inf, later - now, -np.inf)
    return [
        _decline("past", back, paths[:, -1] - then, note),
        _decline("future", ahead, projected, ""),
    ]


def _decline(period: str, years: float, log_ratios: Array, note: str) -> Decline:
    changes = np.expm1(np.minimum(log_ratios, 700))
    median, low, high = np.quantile(changes, (0.5, *INTERVAL)).tolist()
    p30, p50, p80 = (float(np.mean(changes <= -reduction)) for reduction in REDUCTIONS)
    return Decline(period, years, median, low, high, p30, p50, p80, note)


@dataclass(frozen=True)
class Category:
    """`met` goes by the mean risk. The probabilities go by each draw's own risk."""

    category: str
    horizon: float
    risk_limit: float
    risk: float
    risk_low: float
    risk_high: float
    met: bool
    probability: float  # that this is the gravest category whose limit is reached
    probability_met: float  # that its limit is reached


@dataclass(frozen=True)
class Listing:
    categories: list[Category]  # gravest first
    probability_none: float
    long_enough: bool  # the counts span the criterion's shortest horizon

    @property
    def can_tell(self) -> bool:
        """A short series may show a threat. That it shows none is mostly the priors' doing."""
        if self.long_enough and self.probability_none >= CLEAR:
            return True
        return any(category.probability >= CLEAR for category in self.categories)


def criterion_E(
    posterior: Posterior, threshold: float, generation_time: float, replicate: object = None
) -> Listing:
    generation_time = checked("generation_time", generation_time, checks.positive)
    criteria = categories(generation_time)
    horizons = np.array([c.horizon for c in criteria]) * (posterior.settings.year or 1.0)
    question = outlook.ask(posterior, horizons, threshold, replicate)
    lives = question.lifetimes(question.dynamics)
    risk, weights = question.answer(lives), question.paths.panel_weights
    own_risks = ensemble.risks_of_panel(question.paths, lives, question.horizons)

    found, unlisted = [], np.ones(len(weights), dtype=bool)
    for i, criterion in enumerate(criteria):
        reached = own_risks[i] >= criterion.risk_limit
        found.append(
            Category(
                category=criterion.name,
                horizon=criterion.horizon,
                risk_limit=criterion.risk_limit,
                risk=float(risk.risk[i]),
                risk_low=float(risk.risk_low[i]),
                risk_high=float(risk.risk_high[i]),
                met=bool(risk.risk[i] >= criterion.risk_limit),
                probability=round(float(weights @ (reached & unlisted)), 10),
                probability_met=round(float(weights @ reached), 10),
            )
        )
        unlisted &= ~reached
    long_enough = bool(np.ptp(posterior.series.times) >= horizons[0])
    return Listing(found, round(float(weights @ unlisted), 10), long_enough)
