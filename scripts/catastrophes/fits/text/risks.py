"""The verdict: whether a population is falling, and its risk."""

from collections.abc import Iterator

from ...inference.estimates import Estimate
from ...inference.forecast.fall import Fall, Level
from ...inference.forecast.trend import SURELY, Trend
from ...inference.models.growth import EXPONENTIAL
from ...inference.posterior import TrendChange
from ...report import words
from ..clock import Clock
from ..results import AtThreshold, Population, Result, Zeros
from . import phrases as say

NEARLY_SURE = 0.9  # a risk


def _changed(change: TrendChange, now: Estimate, clock: Clock) -> str:
    return (
        f"The trend has changed, around {clock.timescale.show(change.time)}: it had averaged "
        f"{clock.change(change.before)} {clock.per_unit}, and is now {say.rate(now, clock)}."
    )


def _decline(trend: Trend, change: TrendChange | None, clock: Clock) -> str:
    rate, chance = say.rate(trend.rate, clock), words.probability(trend.probability_falling)
    if trend.is_pace_of_fall:
        return (
            f"The population is taken to be declining at that pace, {rate}. The fall may also have "
            f"been a run of bad luck: the probability of a lasting downward trend is {chance}."
        )
    if trend.rate.low == trend.rate.high:
        return f"By the rate that you fixed, {rate}, the population is declining."
    opening = "The population is declining"
    if trend.probability_falling < SURELY:
        opening = f"The population is probably declining (probability {chance})"
    if trend.is_recent and change:
        return f"{opening}. {_changed(change, trend.rate, clock)}"
    of_late = "of late " if trend.is_recent else ""
    return f"{opening}: {of_late}its trend is about {rate}."


def _fall(fall: Fall, clock: Clock) -> str:
    def about(level: Level) -> str:
        size = words.size(float(f"{level.size:.2g}"))
        return f"about {size} ({say.period(level.start, level.end, clock)})"

    text = f"Over the whole record, the population fell by {say.loss(fall)}, "
    text += f"from {about(fall.first)}"
    if not fall.zeros:
        return f"{text} to {about(fall.last)}."
    return (
        f"{text}. It is all but gone: {fall.zeros:,} of the last {fall.latest_counts:,} counts "
        "are 0."
    )


def decline(result: Result, population: Population, clock: Clock) -> Iterator[str]:
    """Comes before all else. A sure trend leads; otherwise the fall does, which is a fact."""
    parts = [_fall(population.fall, clock)] if population.fall else []
    if (trend := population.trend) and trend.is_falling:
        is_sure = trend.probability_falling >= SURELY and not trend.is_pace_of_fall
        parts.insert(0 if is_sure else len(parts), _decline(trend, result.trend_change, clock))
    if parts:
        yield " ".join(parts)


def _zeros(population: Population, at: AtThreshold, zeros: Zeros, clock: Clock) -> Iterator[str]:
    risks, lower = say.telling(zeros.risks), words.count(zeros.lower_limit)
    risk = f"the risk of falling to {say.threshold(at)} is {say.risks_within(risks, clock)}"
    yield "The risk depends on what a count of 0 means, so give `detection_limit`."
    if population.last and not population.last.count and risks[0].mean < NEARLY_SURE:
        yield (
            f"If it means below {lower} and the last count holds, the threshold has been reached. "
            f"So sudden a fall may be a mistaken count, though, and by that doubt alone {risk}."
        )
    else:
        yield f"If it means below {lower}, {risk}."
    yield (
        f"What follows takes a 0 to be only below {words.size(zeros.assumed_limit)}, which lies "
        "above the threshold. That limit is a guess: half the smallest count, or less."
    )


def zeros(population: Population, at: AtThreshold, clock: Clock) -> Iterator[str]:
    """Comes before the risks that rest on the assumed detection limit."""
    if at.zeros:
        yield " ".join(_zeros(population, at, at.zeros, clock))


def other_trend(result: Result, population: Population, clock: Clock) -> Iterator[str]:
    """A recent trend that `decline` has not told."""
    trend, change = population.trend, result.trend_change
    if trend and trend.is_recent and trend.is_falling:
        return
    if change:
        now = Estimate(change.now, change.now_low, change.now_high)
        yield _changed(change, trend.rate if trend and trend.is_recent else now, clock)
    elif trend and trend.is_recent:
        yield f"The recent trend is {say.rate(trend.rate, clock)}."
    if trend and trend.is_recent:
        at = population.thresholds[0]
        risks = say.risks_within(say.telling(at.risks_if_trend_goes_on), clock)
        threshold = words.count(at.size)
        yield f"If the recent trend goes on, the risk of falling to {threshold} is {risks}."


def without_doubtful_counts(result: Result, at: AtThreshold, clock: Clock) -> Iterator[str]:
    """The counts cannot decide between this and the risk with them, so both are the answer."""
    if not at.risks_without_doubtful_counts:
        return
    doubtful = [own for each in result.populations for own in each.counts if own.is_doubtful]
    names = [f"{words.count(own.count)} {clock.when(own.time)}" for own in doubtful]
    which = words.listed(names) if names else "another replicate's"
    risks = say.risks_within(say.telling(at.risks_without_doubtful_counts), clock)
    yield f"A crash may be only a mistaken count. Without {which}, the risk is {risks}."


def already_there(population: Population, at: AtThreshold, clock: Clock) -> str:
    size = population.counts[-1].size
    return (
        f"The last count, {say.last_count(population, clock)}, is already at or below the "
        f"threshold of {say.threshold(at)}. A count is evidence, not proof: the true size was "
        f"between {words.size(size.low)} and {words.size(size.high)}."
    )


def _the_risk(population: Population, at: AtThreshold, clock: Clock) -> str:
    """The subject of a sentence."""
    if population.has_reached(at):
        return f"the risk that it has fallen to {words.count(at.size)}, or will,"
    last, fall = say.last_count(population, clock), f"the risk of falling to {say.threshold(at)}"
    return (
        f"for {last}, {fall}" if population.is_new_host else f"from the last count, {last}, {fall}"
    )


def risk(result: Result, population: Population, at: AtThreshold, clock: Clock) -> Iterator[str]:
    """For a falling population, the risk if that goes on comes before the average."""
    if population.has_reached(at):
        yield already_there(population, at, clock)
    subject, risks = _the_risk(population, at, clock), say.telling(at.risks)
    if population.is_falling:
        going_on = say.risks_within(say.telling(at.risks_if_trend_goes_on), clock)
        comma = "," if population.has_reached(at) else ""
        yield f"If the decline goes on{comma} {subject} is {going_on}."
        may_end = result.probability(lambda model: model.growth is not EXPONENTIAL) > 0
        allowance = "Allowing that it may end" if may_end else "Allowing that it may be chance"
        yield f"{allowance}, the risk is {say.risks_within(risks, clock)}."
        return
    first, *later = risks
    text = say.sentence(
        f"{subject} is {words.rough_percent(first.mean)} within {clock.duration(first.horizon)} "
        f"({say.interval(first, '95% interval: ')})"
    )
    yield f"{text} It is {say.risks_within(later, clock)}." if later else text
