"""Put questions to a posterior. One set of futures serves all those of a threshold and scenario."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..inference.defaults import DEMOGRAPHIC
from ..inference.diagnostics import HIDDEN_DECLINE
from ..inference.estimates import Estimate
from ..inference.forecast import criterion_a, criterion_e, scenarios, sizes, trend, what_if
from ..inference.forecast.actions import Action
from ..inference.forecast.criterion_a import CriterionA
from ..inference.forecast.criterion_e import CriterionE
from ..inference.forecast.fall import Fall, fall_over_record
from ..inference.forecast.futures import Futures, Risk, futures, rough_risks
from ..inference.forecast.scenarios import Scenario
from ..inference.forecast.start import least_share, threshold_size
from ..inference.forecast.thresholds import Threshold, share_of
from ..inference.native import Array
from ..inference.posterior import Posterior
from ..inference.smoothing import History
from ..report.caveats import FEW_INDIVIDUALS
from .densities import densities
from .fitted import Fitted
from .questions import Questions
from .results import (
    SUSPECT,
    AtThreshold,
    Count,
    Curves,
    Parameter,
    Population,
    Result,
    WhatIf,
    Zeros,
)

CURVE_POINTS = 41
MEDIAN_PATHS = 2**12  # enough for a line in a figure
DATED = 0.5  # the probability of a catastrophe in one gap, from which the counts show it


def answer(fitted: Fitted, questions: Questions, only: int | None = None) -> Result:
    """For each population of a usable fit, or `only` for the one with that index."""
    posterior, history = fitted.posterior, fitted.history
    assert history
    indices = range(len(posterior.series.labels)) if only is None else [only]
    populations, curves = [], None
    for index in indices:  # one at a time, as futures take room
        forecaster = Forecaster(fitted, history, index, questions)
        populations.append(forecaster.population())
        if questions.is_drawn and curves is None:
            curves = forecaster.curves()
    models = tuple(posterior.log_evidence)
    is_dated = not posterior.series.sampled and bool((history.catastrophe > DATED).any())
    return Result(
        caveats=posterior.caveats,
        models=posterior.probabilities,
        parameters=tuple(_parameters(posterior)),
        populations=tuple(populations),
        trend_change=posterior.trend_change,
        shows_catastrophes=is_dated or trend.catastrophes_are_shown(posterior, models),
        generation_years=questions.generation_years,
        curves=curves,
    )


def _parameters(posterior: Posterior) -> Iterator[Parameter]:
    for row in posterior.parameters():
        value = Estimate(row["median"], row["low"], row["high"])
        yield Parameter(row["model"], row["parameter"], value, row["echoes_prior"])


def _counts(history: History, own: Array, doubtful: Sequence[int]) -> Iterator[Count]:
    def known(value: float) -> float | None:
        return None if math.isnan(value) else float(value)

    for i in np.flatnonzero(own):
        size = (history.size[i], history.size_low[i], history.size_high[i])
        yield Count(
            time=float(history.time[i]),
            count=float(history.count[i]),
            size=Estimate(*map(float, size)),
            catastrophe=known(history.catastrophe[i]),
            residual=known(history.residual[i]),
            bad_count=float(history.bad_count[i]),
            is_doubtful=i in doubtful,
        )


@dataclass(frozen=True)
class BothFutures:
    on_average: Futures
    if_trend_goes_on: Futures | None


@dataclass(frozen=True, eq=False)
class Forecaster:
    """Answers for the population with this index."""

    fitted: Fitted
    history: History
    index: int
    questions: Questions

    @property
    def posterior(self) -> Posterior:
        return self.fitted.posterior

    @cached_property
    def fall(self) -> Fall | None:
        if self.posterior.series.sampled:
            return None
        past, own = self.history, self.counted
        return fall_over_record(past.time[own], past.count[own], past.size[own])

    @cached_property
    def trend(self) -> trend.Trend | None:
        return trend.trend_to_follow(self.posterior, self.index, self.fall)

    @cached_property
    def on_average(self) -> Scenario:
        return scenarios.on_average(self.posterior, self.index)

    @cached_property
    def going_on(self) -> Scenario | None:
        if self.trend is None:
            return None
        return scenarios.if_trend_goes_on(self.posterior, self.index, self.trend)

    @property
    def horizons(self) -> Array:
        return np.array(self.questions.horizons)

    @property
    def year(self) -> float:
        return self.questions.year

    @cached_property
    def counted(self) -> Array:
        """Which of the series' counts are this population's."""
        return np.asarray(self.posterior.series.units == self.index)

    def population(self) -> Population:
        series, asked = self.posterior.series, self.questions.thresholds
        return Population(
            replicate=series.labels[self.index],
            counts=tuple(_counts(self.history, self.counted, self.posterior.doubtful_counts)),
            is_new_host=series.sampled,
            thresholds=tuple(map(self._at_threshold, asked)),
            trend=self.trend,
            overall_trend=trend.overall_trend(self.posterior, self.index),
            criterion_A=None if series.sampled else self.criterion_A(),
            fall=self.fall,
            assumed_limit=self.fitted.assumed_detection_limit,
        )

    def criterion_A(self) -> CriterionA | None:
        if (generation := self.questions.generation_years) is None:
            return None
        bad_count = self.history.bad_count
        return criterion_a.assess(
            self.posterior, generation, self.year, self.on_average, self.going_on, bad_count
        )

    def _generation_for_E(self, threshold: Threshold) -> float | None:
        """None unless criterion E applies. It is about extinction, which no share can stand for."""
        return None if share_of(threshold) else self.questions.generation_years

    def _simulate(self, threshold: Threshold) -> BothFutures:
        size, reach = threshold_size(self.posterior, self.index, threshold), self.horizons.max()
        if generation := self._generation_for_E(threshold):
            reach = max(reach, *criterion_e.horizons(generation, self.year))
        going_on = futures(self.going_on, size, reach) if self.going_on else None
        return BothFutures(futures(self.on_average, size, reach), going_on)

    @cached_property
    def _first_futures(self) -> BothFutures:
        """Kept, as the figure draws these too."""
        return self._simulate(self.questions.thresholds[0])

    def _at_threshold(self, threshold: Threshold) -> AtThreshold:
        is_first = threshold == self.questions.thresholds[0]
        both = self._first_futures if is_first else self._simulate(threshold)
        size, going_on = both.on_average.design.threshold, both.if_trend_goes_on
        generation, share = self._generation_for_E(threshold), share_of(threshold)
        zeros = self._zeros(threshold, size)
        return AtThreshold(
            size=size,
            share=share,
            risks=tuple(both.on_average.risks(self.horizons)),
            risks_if_trend_goes_on=tuple(going_on.risks(self.horizons) if going_on else ()),
            what_ifs=tuple(self._what_if(both, *named) for named in self.questions.actions),
            criterion_E=self._criterion_E(both, generation, zeros) if generation else None,
            risks_with_demographic_noise=self._with_demographic_noise(size),
            risks_without_doubtful_counts=self._without_doubtful_counts(size),
            zeros=zeros,
            is_one_individual=bool(share) and size == least_share(self.posterior),
        )

    def _what_if(self, both: BothFutures, name: str, action: Action) -> WhatIf:
        average, going_on = both.on_average, both.if_trend_goes_on
        effects = what_if.effects(average, action, self.horizons)
        if_going_on = what_if.effects(going_on, action, self.horizons) if going_on else []
        notes = what_if.notes(average, action, effects + if_going_on)
        return WhatIf(name, action, tuple(effects), tuple(if_going_on), tuple(notes))

    def _criterion_E(self, both: BothFutures, generation: float, zeros: Zeros | None) -> CriterionE:
        assess = partial(criterion_e.assess, generation_years=generation, year=self.year)
        series, threshold = self.posterior.series, both.on_average.design.threshold
        has_reached = not series.sampled and series.counts[self.counted][-1] <= threshold
        return CriterionE(
            on_average=assess(both.on_average),
            if_trend_goes_on=assess(both.if_trend_goes_on) if both.if_trend_goes_on else None,
            years_counted=float(np.ptp(series.times[self.counted])) / self.year,
            prior_hides_a_decline=any(c.code == HIDDEN_DECLINE for c in self.posterior.caveats),
            zeros_are_in_doubt=zeros is not None,
            was_counted_at_threshold=bool(has_reached),
        )

    def _with_demographic_noise(self, threshold: float) -> Sequence[float]:
        """The risks with a typical chance in births and deaths, if the fit may have needed it."""
        settings, counts = self.posterior.settings, self.posterior.series.counts[self.counted]
        was_decided = settings.demographic is not None or settings.counting == "index"
        may_be_individuals = not (counts % 1).any() or counts.max() >= FEW_INDIVIDUALS
        if was_decided or not may_be_individuals or threshold >= FEW_INDIVIDUALS:
            return ()
        dynamics = self.on_average.dynamics
        typical = np.full_like(dynamics.demographic, DEMOGRAPHIC.median / self.posterior.time_unit)
        noisy = replace(self.on_average, dynamics=replace(dynamics, demographic=typical))
        return tuple(rough_risks(noisy, threshold, self.horizons).tolist())

    def _without_doubtful_counts(self, threshold: float) -> Sequence[Risk]:
        return self._risks_by(self.fitted.without_doubtful_counts, threshold)

    def _zeros(self, threshold: Threshold, size: float) -> Zeros | None:
        """A share is another size for each replicate. One more fit, at the least, serves all."""
        assumed, replicates = self.fitted.assumed_detection_limit, self.posterior.series.labels
        if assumed is None or assumed <= size:
            return None
        lower = min(threshold_size(self.posterior, i, threshold) for i in range(len(replicates)))
        refitted = self.fitted.with_detection_limit(lower)
        past, last = refitted.history, np.flatnonzero(self.counted)[-1]
        assert past
        is_discounted = past.count[last] == 0 and past.bad_count[last] >= SUSPECT
        discounts = bool(is_discounted) and not self.posterior.series.sampled
        return Zeros(lower, self._risks_by(refitted.posterior, size), discounts)

    def _risks_by(self, refitted: Posterior | None, threshold: float) -> Sequence[Risk]:
        label = self.posterior.series.labels[self.index]
        if not refitted or label not in refitted.series.labels:  # it may have had no other count
            return ()
        scenario = scenarios.on_average(refitted, refitted.series.labels.index(label))
        return tuple(futures(scenario, threshold, self.horizons.max()).risks(self.horizons))

    def curves(self) -> Curves:
        times = np.linspace(0, self.horizons.max(), CURVE_POINTS)
        both = self._first_futures if self.questions.thresholds else None
        going_on = both.if_trend_goes_on if both else None
        return Curves(
            sizes=tuple(sizes.bands(self.on_average, times)),
            sizes_if_trend_goes_on=tuple(
                sizes.bands(self.going_on, times, MEDIAN_PATHS) if self.going_on else ()
            ),
            risks=tuple(both.on_average.risks(times) if both else ()),
            risks_if_trend_goes_on=tuple(going_on.risks(times) if going_on else ()),
            densities=tuple(densities(self.posterior)),
        )
