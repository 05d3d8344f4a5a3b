"""All that is found of one series. Times and rates are in the unit of the counts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ..inference.estimates import Estimate
from ..inference.forecast.actions import Action
from ..inference.forecast.criterion_a import CriterionA
from ..inference.forecast.criterion_e import CriterionE
from ..inference.forecast.fall import Fall
from ..inference.forecast.futures import Risk
from ..inference.forecast.sizes import Band
from ..inference.forecast.trend import Trend
from ..inference.forecast.what_if import Effect
from ..inference.models.growth import BY_NAME, Model
from ..inference.posterior import TrendChange
from ..report.caveats import Caveat

SUSPECT = 0.25  # the probability from which a count is named as perhaps bad


@dataclass(frozen=True)
class Count:
    """One count and what lay behind it; see `smoothing.History`."""

    time: float
    count: float
    size: Estimate
    catastrophe: float | None  # None at a first count, which ends no gap
    residual: float | None
    bad_count: float
    is_doubtful: bool = False  # it may be either the sign of a crash or a mistake

    @property
    def is_suspect(self) -> bool:
        return self.bad_count >= SUSPECT


@dataclass(frozen=True)
class WhatIf:
    """One action's effects, by horizon."""

    name: str
    action: Action
    effects: Sequence[Effect]
    effects_if_trend_goes_on: Sequence[Effect]
    notes: Sequence[str]  # codes, which `text.actions` puts into words


@dataclass(frozen=True)
class Zeros:
    """The fit took a zero to be below a limit that lies above the threshold.

    `risks` are those of a fit with a `lower_limit`, which does not.
    """

    lower_limit: float
    risks: Sequence[Risk]
    discounts_last_zero: bool  # that fit suspects it of being a mistake, which lowers its risks


@dataclass(frozen=True)
class AtThreshold:
    """The risks by horizon. What is marked `if_trend_goes_on` is empty without a trend."""

    size: float
    share: float | None  # of the present size, if it was asked for so
    risks: Sequence[Risk]
    risks_if_trend_goes_on: Sequence[Risk] = ()
    what_ifs: Sequence[WhatIf] = ()
    criterion_E: CriterionE | None = None
    risks_with_demographic_noise: Sequence[float] = ()  # if that was left out, and might matter
    risks_without_doubtful_counts: Sequence[Risk] = ()
    zeros: Zeros | None = None
    is_one_individual: bool = False  # as the share would have come to no more

    @property
    def greatest_risk(self) -> float:
        """Whether the trend goes on, and whatever a zero means."""
        by_zeros = self.zeros.risks if self.zeros else ()
        return max(risk.mean for risk in (*self.risks, *self.risks_if_trend_goes_on, *by_zeros))


@dataclass(frozen=True)
class Population:
    """A series, or one of its replicates. If each count is of another host, it is a new host."""

    replicate: str
    counts: Sequence[Count]
    is_new_host: bool
    thresholds: Sequence[AtThreshold]
    trend: Trend | None = None  # the one whose going on has risks of its own
    overall_trend: Trend | None = None
    criterion_A: CriterionA | None = None
    fall: Fall | None = None
    assumed_limit: float | None = None  # of detection, if it was guessed and some count is 0

    @property
    def last(self) -> Count | None:
        """Where every risk starts from."""
        return None if self.is_new_host else self.counts[-1]

    @property
    def is_falling(self) -> bool:
        return self.trend is not None and self.trend.is_falling

    def has_reached(self, threshold: AtThreshold) -> bool:
        return self.last is not None and self.last.count <= threshold.size

    def is_discounted(self, threshold: AtThreshold) -> bool:
        """Whether the last count has reached the threshold, but the fit doubts that it did."""
        last = self.counts[-1]
        size = last.size.high if last.is_suspect else last.size.median
        return self.has_reached(threshold) and size > threshold.size

    @property
    def urgency(self) -> tuple[bool, float]:
        """What populations are ranked by. No risk outranks a last count at the threshold."""
        return self.has_reached(self.thresholds[0]), self.thresholds[0].greatest_risk


@dataclass(frozen=True)
class Parameter:
    model: str
    name: str
    value: Estimate
    echoes_prior: bool

    @property
    def is_fixed(self) -> bool:
        return self.value.low == self.value.high


@dataclass(frozen=True)
class Density:
    """A parameter's prior and posterior at `values`: per unit of its logarithm if `is_log`."""

    parameter: str
    is_log: bool
    support: float  # the probability of the models that have the parameter
    values: Sequence[float]
    prior: Sequence[float]
    posterior: Sequence[float]


@dataclass(frozen=True)
class Curves:
    """What a figure needs besides, of the first population and its first threshold."""

    sizes: Sequence[Band]
    sizes_if_trend_goes_on: Sequence[Band]
    risks: Sequence[Risk]  # at the same times; empty without a threshold
    risks_if_trend_goes_on: Sequence[Risk]
    densities: Sequence[Density]


@dataclass(frozen=True)
class Result:
    """A series without an answer has no populations, and its caveats say why."""

    caveats: Sequence[Caveat]
    models: Mapping[str, float] = field(default_factory=dict)  # the chosen ones' probabilities
    parameters: Sequence[Parameter] = ()
    populations: Sequence[Population] = ()
    trend_change: TrendChange | None = None
    shows_catastrophes: bool = False  # whether the counts do, whatever was assumed
    generation_years: float | None = None
    curves: Curves | None = None

    def probability(self, test: Callable[[Model], bool]) -> float:
        """Of the models that pass the test."""
        return sum(p for name, p in self.models.items() if test(BY_NAME[name]))

    def was_weighed(self, test: Callable[[Model], bool]) -> bool:
        """Whether some chosen models pass and some fail. If not, the user settled the matter."""
        return len({test(BY_NAME[name]) for name in self.models}) > 1

    def estimates(self, test: Callable[[Model], bool]) -> dict[str, Estimate]:
        """By parameter, under the likeliest model that passes the test."""
        passing = [name for name in self.models if test(BY_NAME[name])]
        best = max(passing, key=lambda name: self.models[name])
        return {own.name: own.value for own in self.parameters if own.model == best}
