"""Red List criterion E from a fit: how probable it is that the risk reaches each limit."""

from dataclasses import dataclass

import numpy as np

from ...theory.red_list import Category, categories
from . import monte_carlo
from .futures import Futures, Risk

CLEAR = 0.9  # the probability that a verdict needs
PROBABLY = 0.5


@dataclass(frozen=True)
class Assessed:
    """One category. Each draw has a risk of its own, which reaches the limit or does not."""

    category: Category
    risk: Risk
    probability: float  # that this is the gravest category whose limit is reached
    probability_met: float  # that its limit is reached

    @property
    def met(self) -> bool:
        return self.probability_met >= PROBABLY


@dataclass(frozen=True)
class Assessment:
    """Of all the categories, gravest first, under one scenario."""

    categories: tuple[Assessed, ...]

    @property
    def probability_threatened(self) -> float:
        return sum(own.probability for own in self.categories)

    def at_least(self, probability: float) -> tuple[Assessed, float] | None:
        """The gravest category that has this probability, together with the graver ones."""
        total = 0.0
        for own in self.categories:
            total += own.probability
            if total >= probability:
                return own, total
        return None

    @property
    def is_clear_of_threat(self) -> bool:
        """A few draws with a great risk can take the mean past a limit, so that counts too."""
        by_mean = any(own.category.is_met_by(own.risk.mean) for own in self.categories)
        return 1 - self.probability_threatened >= CLEAR and not by_mean


@dataclass(frozen=True)
class CriterionE:
    on_average: Assessment
    if_trend_goes_on: Assessment | None
    years_counted: float
    prior_hides_a_decline: bool = False
    zeros_are_in_doubt: bool = False  # whether a count of 0 may or may not be below the threshold
    was_counted_at_threshold: bool = False  # at the last count, whatever the fit makes of that

    @property
    def shortest_horizon(self) -> float:
        return self.on_average.categories[0].category.horizon

    @property
    def is_long_enough(self) -> bool:
        """A short series may show a threat. That it shows none is mostly the priors' doing."""
        return self.years_counted >= self.shortest_horizon

    @property
    def is_cleared(self) -> bool:
        """Whether no threatened category can be claimed. Every scenario must agree."""
        assessments = filter(None, (self.on_average, self.if_trend_goes_on))
        is_assumed = self.prior_hides_a_decline or self.zeros_are_in_doubt
        is_credible = self.is_long_enough and not (is_assumed or self.was_counted_at_threshold)
        return is_credible and all(own.is_clear_of_threat for own in assessments)

    @property
    def can_tell(self) -> bool:
        """Whether the population is clearly threatened, or clearly not."""
        return self.is_cleared or self.on_average.probability_threatened >= CLEAR


def horizons(generation_years: float, year: float) -> list[float]:
    """The categories' horizons, where a year has this length."""
    return [category.horizon * year for category in categories(generation_years)]


def assess(futures: Futures, generation_years: float, year: float) -> Assessment:
    """The futures must reach as far as `horizons`."""
    times, weights = np.array(horizons(generation_years, year)), futures.design.panel_weights
    own_risks = monte_carlo.risks_of_panel(futures.design, futures.lifetimes, times)
    found, unlisted = [], np.ones(len(weights), dtype=bool)
    each = zip(categories(generation_years), futures.risks(times), own_risks, strict=True)
    for category, risk, by_draw in each:
        reached = by_draw >= category.risk_limit
        gravest, met = np.round([weights @ (reached & unlisted), weights @ reached], 10).tolist()
        found.append(Assessed(category, risk, probability=gravest, probability_met=met))
        unlisted &= ~reached
    return Assessment(tuple(found))
