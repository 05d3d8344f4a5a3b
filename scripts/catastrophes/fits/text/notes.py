"""The sentences that go with a table in Python, where the numbers speak for themselves."""

from collections.abc import Iterator

from ...report import words
from ..clock import Clock
from ..results import Result
from . import actions, criterion_a, doubts, risks


def of_risk(result: Result, clock: Clock) -> Iterator[str]:
    """For a result with one population and one threshold."""
    (population,) = result.populations
    (at,) = population.thresholds
    yield from risks.discounted(population, at, clock)
    yield from risks.decline(result, population, clock)
    yield from risks.zeros(population, at, clock)
    if population.is_falling or at.zeros:
        yield from risks.risk(result, population, at, clock)
    else:
        yield from risks.already_there(population, at, clock)
    yield from risks.without_doubtful_counts(result, at, clock)
    yield from (note for own in at.what_ifs for note in actions.notes(own))
    yield from risks.other_trend(result, population, clock)
    yield from (caveat.text for caveat in doubts.of_risk(result, population, at, clock))
    shown = [effect.risk for own in at.what_ifs for effect in own.effects] or at.risks
    if any(words.side_of_interval(own.mean, own.low, own.high) for own in shown):
        yield "A risk lies outside its 95% interval. It is a mean, which rare cases pull there."


def of_decline(result: Result, clock: Clock) -> Iterator[str]:
    """For a result with one population, which has criterion A."""
    (population,) = result.populations
    if population.fall:
        yield from risks.decline(result, population, clock)
    yield from criterion_a.sentences(population, clock)
    yield from (caveat.text for caveat in criterion_a.old_counts(population, clock))
