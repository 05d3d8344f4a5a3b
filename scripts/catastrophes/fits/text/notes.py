"""The sentences that go with a table of risks in Python, where the numbers speak for themselves."""

from collections.abc import Iterator

from ..clock import Clock
from ..results import Result
from . import doubts, risks


def of_risk(result: Result, clock: Clock) -> Iterator[str]:
    """For a result with one population and one threshold."""
    (population,) = result.populations
    (at,) = population.thresholds
    if population.is_falling:
        yield from risks.decline(result, population, clock)
        yield from risks.risk(result, population, at, clock)
    elif population.has_reached(at):
        yield risks.already_there(population, at, clock)
    yield from risks.without_doubtful_counts(result, at, clock)
    yield from (note for own in at.what_ifs for note in own.notes)
    yield from risks.other_trend(result, population, clock)
    yield from (caveat.text for caveat in doubts.of_risk(result, population, at, clock))
