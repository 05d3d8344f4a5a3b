"""The verdict: whether a population is falling, and its risk."""

from collections.abc import Iterator

from ...inference.estimates import Estimate
from ...inference.forecast.fall import Fall, Level
from ...inference.forecast.trend import SURELY, Trend
from ...inference.models.growth import EXPONENTIAL
from ...inference.posterior import TrendChange
from ...report import words
from ..clock import Clock
from ..results import AtThreshold, Population, Result
from . import phrases as say


def _changed(change: TrendChange, now: Estimate, clock: Clock) -> str:
    return (
        f"The trend has changed, around {clock.timescale.show(change.time)}: it had averaged "
        f"{clock.change(change.before)} {clock.per_unit}, and is now {say.rate(now, clock)}."
    )


def _decline(trend: Trend, change: TrendChange | None, clock: Clock) -> str:
    rate, chance = say.rate(trend.rate, clock), words.probability(trend.probability_falling)
    if trend.is_pace_of_fall:
        return (
            f"The population is taken to be declining at that pace, {rate}, though the counts "
            f"cannot show that this will last: a lasting downward trend has probability {chance}."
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


def _fall(fall: Fall, opening: float, clock: Clock) -> str:
    def about(level: Level) -> str:
        size = words.size(float(f"{level.size:.2g}"))
        return f"about {size} ({say.period(level.start, level.end, clock)})"

    since = "Over the whole record" if fall.first.start == opening else "Since its highest level"
    text = f"{since}, the population fell by {say.loss(fall)}, from {about(fall.first)}"
    if not fall.zeros:
        halted = " Most of that fall came in the first half of this time."
        return f"{text} to {about(fall.last)}.{halted if fall.has_halted else ''}"
    return (
        f"{text}. It is all but gone: {fall.zeros:,} of the last {fall.latest_counts:,} counts "
        "are 0."
    )


def decline(result: Result, population: Population, clock: Clock) -> Iterator[str]:
    """Comes before any risk. A sure trend leads; otherwise the fall does, which is a fact."""
    parts = [_fall(population.fall, population.counts[0].time, clock)] if population.fall else []
    if (trend := population.trend) and trend.is_falling:
        is_sure = trend.probability_falling >= SURELY and not trend.is_pace_of_fall
        parts.insert(0 if is_sure else len(parts), _decline(trend, result.trend_change, clock))
    if parts:
        yield " ".join(parts)


def discounted(population: Population, at: AtThreshold, clock: Clock) -> Iterator[str]:
    """Comes before all else, as every risk that follows may be far too low."""
    if not population.is_discounted(at):
        return
    last = population.counts[-1]
    in_doubt = at.zeros if not last.count else None
    meaning = f" and means below {words.count(in_doubt.lower_limit)}" if in_doubt else ""
    parts = [
        f"If the last count, {say.last_count(population, clock)}, holds{meaning}, the threshold "
        f"of {say.threshold(at)} has been reached."
    ]
    if last.is_suspect:
        parts.append(
            f"The fit takes that {words.count(last.count)} for a mistake (probability "
            f"{words.probability(last.bad_count)}), and so gives lower risks. Check the count."
        )
    elif not in_doubt:
        parts.append(f"The fit puts the true size higher, at {say.estimate(last.size)}.")
    if population.assumed_limit and not (last.count or in_doubt):
        parts.append(say.guessed_limit(population.assumed_limit))
    yield " ".join(parts)


def zeros(population: Population, at: AtThreshold, clock: Clock) -> Iterator[str]:
    """Comes before the risks that rest on the assumed detection limit."""
    if not (at.zeros and population.assumed_limit):
        return
    risks = say.risks_within(say.telling(at.zeros.risks), clock)
    risk = f"the risk of falling to {say.threshold(at)} is {risks}"
    if at.zeros.discounts_last_zero:
        risk = f"the fit takes the last 0 for a mistake, and so gives a risk of {risks}"
    yield (
        "The risk depends on what a count of 0 means, so give `detection_limit`. "
        f"If it means below {words.count(at.zeros.lower_limit)}, {risk}. "
        f"What follows takes a 0 to be only below {words.size(population.assumed_limit)}, which "
        "lies above the threshold. That limit is a guess: half the smallest count, or less."
    )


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


def already_there(population: Population, at: AtThreshold, clock: Clock) -> Iterator[str]:
    """A last count at the threshold that `discounted` has not told."""
    if population.has_reached(at) and not population.is_discounted(at):
        size = population.counts[-1].size
        yield (
            f"The last count, {say.last_count(population, clock)}, is already at or below the "
            f"threshold of {say.threshold(at)}. A count is evidence, not proof: the true size was "
            f"between {words.size(size.low)} and {words.size(size.high)}."
        )


def _conditions(population: Population, at: AtThreshold) -> Iterator[str]:
    """What the first risk rests on, so that it does not mislead if it is quoted alone."""
    if at.zeros and population.assumed_limit:
        yield f"a 0 means only below {words.size(population.assumed_limit)}"
    if population.is_falling:
        yield "the decline goes on"


def _the_risk(population: Population, at: AtThreshold, clock: Clock) -> str:
    """The subject of a sentence."""
    if population.has_reached(at):
        risk = f"the risk that it has fallen to {words.count(at.size)}, or will,"
        is_suspect = population.counts[-1].is_suspect
        return f"with the last count discounted, {risk}" if is_suspect else risk
    last, fall = say.last_count(population, clock), f"the risk of falling to {say.threshold(at)}"
    return (
        f"for {last}, {fall}" if population.is_new_host else f"from the last count, {last}, {fall}"
    )


def risk(result: Result, population: Population, at: AtThreshold, clock: Clock) -> Iterator[str]:
    """For a falling population, the risk if that goes on comes before the average."""
    yield from already_there(population, at, clock)
    subject, risks = _the_risk(population, at, clock), say.telling(at.risks)
    if conditions := " and ".join(_conditions(population, at)):
        comma = "" if subject.startswith("from") and population.is_falling else ","
        subject = f"If {conditions}{comma} {subject}"
    if population.is_falling:
        going_on = say.risks_within(say.telling(at.risks_if_trend_goes_on), clock)
        yield f"{subject} is {going_on}."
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
