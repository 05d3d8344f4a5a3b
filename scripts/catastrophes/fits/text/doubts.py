"""What should change a reader's trust in a risk, each with what to do."""

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from ...inference.settings import Settings
from ...report.words import FEW, FEW_CAVEAT
from ..clock import Clock
from ..findings import Findings
from ..records import Described
from . import phrases as say

Doubt = tuple[str, str]
"""A short label, by which many series are tallied, and the sentence."""

SUSPECT = 0.25  # the probability from which a count is named as perhaps bad
PROBABLY = 0.5
LEAST_RISK = 0.1  # below this, few paths of a large population ever get small
LEAST_SHARE = 1 / 3  # of the fall in ln X to the threshold, that is made among a few dozen


def far_horizon(clock: Clock, horizon: float) -> str:
    text = (
        f"The counts span {clock.duration(clock.span)}, so a risk within "
        f"{clock.duration(horizon)} rests on the models far more than on them. "
        "Go by nearer `horizons`"
    )
    if clock.length == 1:
        return f"{text}."
    suited = clock.horizons[1]
    return f"{text}, which for dates are in years: {clock.duration(suited)} is {suited:.3g}."


def _been_there(own: Findings, clock: Clock) -> Iterator[Doubt]:
    threshold = own.risk[0]["threshold"]
    above = [row["time"] for row in own.history if row["count"] > threshold]
    if not above:
        yield (
            "never above the threshold",
            f"No count was above the threshold of {say.count(threshold)}. Check that it is in the "
            "counts' unit, or set a lower `threshold`.",
        )
        return
    low = [r["time"] for r in own.history if r["count"] <= threshold and r["time"] < above[-1]]
    if low:
        often = f"on {len(low):,} occasions, the last" if low[1:] else "once,"
        yield (
            "came back from the threshold",
            f"The counts have been at or below {say.count(threshold)} before ({often} "
            f"{clock.when(low[-1])}) and came back. Reaching that threshold need not mean "
            "extinction.",
        )


def _small_inoculum(own: Findings) -> Iterator[Doubt]:
    threshold = own.risk[0]["threshold"]
    start = own.estimates("").get("inoculum") if own.models else None
    if start and start["low"] <= threshold:
        yield (
            "inoculum at the threshold",
            f"The size at time 0, about {say.estimate(start)}, may itself be at or below the "
            f"threshold of {say.count(threshold)}, which counts as extinct. For the risk of losing "
            "what has settled, set a lower `threshold`.",
        )


def lacks_demographic(settings: Settings) -> bool:
    """Unless the user has said that the counts are not of individuals."""
    return not settings.demographic and settings.counting != "index"


def _few_individuals(own: Findings) -> Iterator[Doubt]:
    row = own.risk[-1]
    counts = [counted["count"] for counted in own.history]
    may_be_individuals = all(count % 1 == 0 for count in counts) or max(counts) >= FEW
    is_small = min(row.get("last_count", FEW), median(counts)) < FEW
    fall = math.log(max(row.get("last_count", median(counts)), FEW) / row["threshold"])
    among_few = math.log(FEW / row["threshold"])
    gets_small = among_few > max(LEAST_SHARE * fall, 0) and row["risk"] >= LEAST_RISK
    if may_be_individuals and (is_small or gets_small):
        yield "few individuals", f"{FEW_CAVEAT} If that is unknown, give `fitted`."


def of_risk(own: Findings, fit: Described) -> Iterator[Doubt]:
    """For one population and threshold."""
    yield from _small_inoculum(own) if fit.hosts else _been_there(own, fit.clock)
    if fit.lacks_demographic:
        yield from _few_individuals(own)
    times = [row["time"] for row in own.history]
    span = times[-1] if fit.hosts else times[-1] - times[0]
    clock = replace(fit.clock, span=span) if span else fit.clock
    if clock.is_far(horizon := own.risk[-1]["horizon"]):
        yield "far horizon", far_horizon(clock, horizon)


def _bad_counts(own: Findings, clock: Clock) -> Iterator[Doubt]:
    suspects = [row for row in own.history if row["bad_count"] >= SUSPECT]
    if not suspects:
        return
    names = [
        f"{say.count(row['count'])} {clock.when(row['time'])}"
        + (f" at {row['replicate']}" if row["replicate"] else "")
        + f" (probability {say.probability(row['bad_count'])})"
        for row in suspects
    ]
    sure = all(row["bad_count"] > PROBABLY for row in suspects)
    what = "bad counts" if suspects[1:] else "a bad count"
    yield (
        "bad counts",
        f"{'Probably' if sure else 'Perhaps'} {what}: {say.listed(names)}. The fit discounts a "
        "count by that probability. Check the records; if they hold, set `bad_count` to 0 in "
        "`priors`.",
    )


def of_series(own: Findings, clock: Clock) -> Iterator[Doubt]:
    """The status, with bad counts told by date and probability."""
    yield from _bad_counts(own, clock)
    for flag in own.flags:
        if (label := flag.partition(":")[0]) != "bad counts":
            yield label, f"{flag[0].upper()}{flag[1:].rstrip('.')}."
