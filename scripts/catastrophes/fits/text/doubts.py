"""What should change a reader's trust in a risk, each with what to do."""

from collections.abc import Iterator
from dataclasses import replace

from ...report import words
from ...report.caveats import Caveat
from ..clock import Clock, far_horizon
from ..results import AtThreshold, Population, Result
from . import phrases as say
from .flags import worded

PROBABLY = 0.5
LEAST_RISK = 0.01  # below this, it hardly matters what a risk is made of
LEAST_RISE, LEAST_ODDS_RATIO = 0.02, 2.0
"""What was left out is worth a doubt if it would both add so much to a risk and double its odds."""


def _far_horizon(population: Population, at: AtThreshold, clock: Clock) -> Iterator[Caveat]:
    first = 0.0 if population.is_new_host else population.counts[0].time
    if span := population.counts[-1].time - first:
        clock = replace(clock, span=span)
    if clock.is_far(horizon := max(risk.horizon for risk in at.risks)):
        yield Caveat("far horizon", far_horizon(clock, horizon))


def _been_there(population: Population, at: AtThreshold, clock: Clock) -> Iterator[Caveat]:
    above = [own.time for own in population.counts if own.count > at.size]
    if not above:
        yield Caveat(
            "never above the threshold",
            f"No count was above the threshold of {words.count(at.size)}. Check that it is in the "
            "counts' unit, or set a lower `threshold`.",
        )
        return
    trusted = [own for own in population.counts if not own.is_suspect]
    low = [own.time for own in trusted if own.count <= at.size and own.time < above[-1]]
    if low:
        often = f"on {len(low):,} occasions, the last" if low[1:] else "once,"
        yield Caveat(
            "came back from the threshold",
            f"The counts have been at or below {words.count(at.size)} before ({often} "
            f"{clock.when(low[-1])}) and came back. Reaching that threshold need not mean "
            "extinction.",
        )


def _small_inoculum(result: Result, at: AtThreshold) -> Iterator[Caveat]:
    start = result.estimates(lambda model: True).get("inoculum")
    if start and start.low <= at.size:
        yield Caveat(
            "inoculum at the threshold",
            f"The size at time 0, about {say.estimate(start)}, may itself be at or below the "
            f"threshold of {words.count(at.size)}, which counts as extinct. For the risk of losing "
            "what has settled, set a lower `threshold`.",
        )


def _assumed_catastrophes(result: Result, at: AtThreshold, clock: Clock) -> Iterator[Caveat]:
    risk = max(at.risks, key=lambda own: own.horizon)
    if result.shows_catastrophes or risk.mean < LEAST_RISK:
        return
    if (assumed := 1 - risk.without_catastrophes / risk.mean) > PROBABLY:
        part = "Nearly all" if assumed > 0.95 else f"About {round(assumed, 1):.0%}"
        yield Caveat(
            "assumed catastrophes",
            f"{part} of the {words.rough_percent(risk.mean)} risk within "
            f"{clock.duration(risk.horizon)} comes from catastrophes that the counts do not show. "
            "It is assumed, by the prior on their rate (`lambda` in `priors`). Without them the "
            f"risk is {words.rough_percent(risk.without_catastrophes)}.",
        )


def _is_much_greater(risk: float, than: float) -> bool:
    doubles_the_odds = risk * (1 - than) >= LEAST_ODDS_RATIO * than * (1 - risk)
    return risk - than >= LEAST_RISE and doubles_the_odds


def _few_individuals(at: AtThreshold, clock: Clock) -> Iterator[Caveat]:
    pairs = zip(at.risks_with_demographic_noise, at.risks, strict=False)
    raised = [(noisy, risk) for noisy, risk in pairs if _is_much_greater(noisy, risk.mean)]
    if raised:
        noisy, risk = max(raised, key=lambda pair: pair[0] - pair[1].mean)
        yield Caveat(
            "few individuals",
            f"Among fewer than {words.FEW_INDIVIDUALS} individuals, the chance in single births "
            "and deaths matters, and this fit leaves it out. A typical amount would raise the risk "
            f"within {clock.duration(risk.horizon)} from {words.rough_percent(risk.mean)} to "
            f"about {words.rough_percent(noisy)}. If the counts are of individuals, give "
            "`demographic` (births plus deaths per head, or `fitted`).",
        )


def of_risk(
    result: Result, population: Population, at: AtThreshold, clock: Clock
) -> Iterator[Caveat]:
    if population.is_new_host:
        yield from _small_inoculum(result, at)
    else:
        yield from _been_there(population, at, clock)
    yield from _few_individuals(at, clock)
    yield from _assumed_catastrophes(result, at, clock)
    yield from _far_horizon(population, at, clock)


def _bad_counts(result: Result, clock: Clock) -> Iterator[Caveat]:
    suspects = [
        (population.replicate, own)
        for population in result.populations
        for own in population.counts
        if own.is_suspect and not own.is_doubtful  # that has a flag of its own
    ]
    if not suspects:
        return
    names = [
        f"{words.count(own.count)} {clock.when(own.time)}"
        + (f" at {replicate}" if replicate else "")
        + f" (probability {words.probability(own.bad_count)})"
        for replicate, own in suspects
    ]
    sure = all(own.bad_count > PROBABLY for _, own in suspects)
    what = "bad counts" if suspects[1:] else "a bad count"
    yield Caveat(
        "bad counts",
        f"{'Probably' if sure else 'Perhaps'} {what}: {words.listed(names)}. The fit discounts a "
        "count by that probability. Check the records; if they hold, set `bad_count` to 0 in "
        "`priors`.",
    )


def of_series(result: Result, clock: Clock) -> Iterator[Caveat]:
    """The status, with bad counts told by date and probability."""
    yield from _bad_counts(result, clock)
    for caveat in result.caveats:
        if caveat.code != "bad counts":
            yield Caveat(caveat.code, say.sentence(worded(caveat).flag))
