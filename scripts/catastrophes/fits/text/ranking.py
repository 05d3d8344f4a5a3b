"""Many populations at a glance: a line each, the most endangered first."""

from collections.abc import Iterator, Mapping

from ...report import words
from ..clock import Clock
from ..results import Population, Result
from . import actions, criterion_a, dynamics, listings, red_list
from . import phrases as say

MOST_LINES = 10


def by_risk(results: Mapping[str, Result]) -> dict[str, tuple[Result, Population]]:
    """A falling population goes by its risk if that goes on, so that none sinks out of sight."""
    found = listings.populations(results)
    names = sorted(found, key=lambda name: found[name][1].urgency, reverse=True)
    return {name: found[name] for name in names}


def _clauses(result: Result, population: Population, clock: Clock) -> Iterator[str]:
    at, trend = population.thresholds[0], population.trend
    risk = say.risk(at.risks[-1])
    counted = say.last_count(population, clock)
    whence = "" if population.is_new_host else f", from {counted}"
    if is_discounted := population.is_discounted(at):
        yield f"may be at the threshold already, as the last count is {counted}"
        whence = " with that count discounted" if population.counts[-1].is_suspect else ""
    elif population.has_reached(at):
        whence += ", which is already at or below the threshold"
    if fall := population.fall:
        since = ", and is all but gone" if fall.zeros else ", long ago" if fall.has_halted else ""
        yield f"fell by {say.loss(fall)}{since}"
    if at.is_one_individual:
        yield "the threshold is one individual"
    if (zeros := at.zeros) and not zeros.discounts_last_zero:
        yield f"{say.risk(zeros.risks[-1])} if a 0 means below {words.count(zeros.lower_limit)}"
    if (limit := population.assumed_limit) and (zeros or is_discounted):
        yield f"the fit guesses that a 0 means below {words.size(limit)}, so give `detection_limit`"
    if trend and trend.is_falling:
        taken = "taken to be " if trend.is_pace_of_fall else ""
        yield f"{taken}declining, at {clock.change(trend.rate.median)} {clock.per_unit}"
        yield f"{say.risk(at.risks_if_trend_goes_on[-1])} if that goes on"
        yield f"{risk} on average{whence}"
    else:
        yield f"{risk}{whence}"
        if trend:
            going_on = words.rough_percent(at.risks_if_trend_goes_on[-1].mean)
            yield f"{going_on} if the recent trend goes on"
    if refitted := at.risks_without_doubtful_counts:
        yield f"{words.rough_percent(refitted[-1].mean)} without a doubtful count"
    if population.is_new_host and result.probability(dynamics.has_catastrophes):
        yield f"λ·ln f {say.estimate(result.estimates(dynamics.has_catastrophes)['lambda_ln_f'])}"
    if change := result.trend_change:
        yield f"the trend changed around {clock.timescale.show(change.time)}"
    if at.what_ifs:
        falling = population.is_falling
        last = [
            (own.effects_if_trend_goes_on if falling else own.effects)[-1] for own in at.what_ifs
        ]
        effect, best = max(zip(last, at.what_ifs, strict=True), key=lambda pair: pair[0].gain)
        if effect.gain >= actions.LEAST_GAIN:
            then = f" {say.going_on(falling)}" if falling else ""
            left = words.rough_percent(effect.risk.mean)
            yield f"{left}{then} with the best action, {actions.described(best, clock)}"
    if A := population.criterion_A:
        yield criterion_a.in_brief(population, A, clock)
    if E := at.criterion_E:
        yield f"criterion E: {red_list.criterion_E_in_brief(E, population.is_falling)}"


def ranked(results: Mapping[str, Result], clock: Clock) -> Iterator[str]:
    found = by_risk(results)
    if there := [name for name, (_, own) in found.items() if own.is_discounted(own.thresholds[0])]:
        yield (
            f"Perhaps at the threshold already, {len(there):,} of {len(found):,}: "
            f"{words.listed(there)}. If the last count holds, the risks below are too low."
        )
    if falling := [name for name, (_, population) in found.items() if population.is_falling]:
        yield f"Probably declining, {len(falling):,} of {len(found):,}: {words.listed(falling)}."
    _, first = next(iter(found.values()))
    at = first.thresholds[0]
    which = f"The {MOST_LINES} greatest risks" if len(found) > MOST_LINES else "The risk"
    whence = "for a new host" if first.is_new_host else "from the last count"
    yield (
        f"{which} of falling to {say.share(at) or words.count(at.size)} within "
        f"{clock.duration(at.risks[-1].horizon)} (95% interval), {whence}:"
    )
    for name, (result, population) in list(found.items())[:MOST_LINES]:
        yield f"{name}: {'; '.join(_clauses(result, population, clock))}."
