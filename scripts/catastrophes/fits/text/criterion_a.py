"""Red List criterion A in words."""

from collections.abc import Iterator
from datetime import date

from ...inference.forecast.criterion_a import LIMITS, Change, CriterionA
from ...report import words
from ...report.caveats import Caveat
from ..clock import Clock
from ..results import Population
from . import phrases as say

CLEAR, PLAUSIBLE = 0.9, 0.05  # the probabilities that bound a range of categories
OLD = 5  # years; counts that ended longer ago miss most of the criterion's shortest period
HALVING = -0.5
FROM_ZEROS = "No percentage can be given, as the period starts among counts of 0."


def extension(criterion: CriterionA) -> str:
    """Empty if the counts cover the whole period."""
    if not criterion.is_extended:
        return ""
    return (
        f"Only {words.size(criterion.years_counted)} of the {words.size(criterion.years)} years "
        "were counted; their trend is extended back over the rest."
    )


def size(change: Change) -> str:
    """As in "−40% (−60% to −15%)". A rise is no finding where a halving is credible too."""
    low, high = change.size.low, change.size.high
    if low <= HALVING and change.size.median > 0:
        return f"anything from {words.signed_percent(low)} to {words.signed_percent(high)}"
    return say.estimate(change.size, words.signed_percent)


def _with_categories(change: Change) -> str:
    """From the gravest category that it clearly meets, to the gravest that it plausibly does."""
    clear, plausible = (
        sum(chance >= least for chance in change.probabilities) for least in (CLEAR, PLAUSIBLE)
    )  # how many of the limits are reached so surely
    limits = zip(LIMITS.items(), map(words.probability, change.probabilities), strict=True)
    ((name, limit), chance), *others = [*limits][max(clear, 1) - 1 : max(plausible, 1)]
    mildest = f"{name} (a fall of {limit:.0%} or more; probability {chance})"
    graver = [f"{name} ({limit:.0%}; {chance})" for (name, limit), chance in others]
    if not plausible:
        verdict = f"is unlikely to meet {mildest}"
    elif not clear:
        verdict = f"may meet no category, or {' or '.join([mildest, *graver])}"
    elif graver:
        verdict = f"meets at least {mildest}, and may meet {' or '.join(graver)}"
    else:
        verdict = f"meets {mildest}"
    return f"{size(change)}, which {verdict}"


def sentences(population: Population, clock: Clock) -> Iterator[str]:
    if not (criterion := population.criterion_A):
        return
    dates = say.period(*criterion.past_period, clock)
    text = (
        f"Red List criterion A (not an assessment), {dates} ({words.size(criterion.years)} years)"
    )
    if criterion.past:
        change = _with_categories(criterion.past)
        yield f"{text}: the change was {change}. {extension(criterion)}".rstrip()
    else:
        yield f"{text}. {FROM_ZEROS}"

    dates = say.period(*criterion.future_period, clock)
    text = f"The {words.size(criterion.years_ahead)} years after the last count, {dates}"
    if not criterion.future:
        yield f"{text}. {FROM_ZEROS}"
    elif going_on := criterion.future_if_trend_goes_on:
        yield (
            f"{text}: {say.going_on(population.is_falling)}, {_with_categories(going_on)}. "
            f"On average, {_with_categories(criterion.future)}."
        )
    else:
        yield f"{text}: {_with_categories(criterion.future)}."


def in_brief(criterion: CriterionA, clock: Clock) -> str:
    """For one line among many series'."""
    dates = say.period(*criterion.past_period, clock)
    if not criterion.past:
        return f"criterion A, {dates}: no percentage, as it starts among zeros"
    counted = f", {words.size(criterion.years_counted)} years counted"
    return f"criterion A, {dates}{counted if criterion.is_extended else ''}: {size(criterion.past)}"


def old_counts(population: Population, clock: Clock) -> Iterator[Caveat]:
    if not (population.criterion_A and clock.timescale.calendar):
        return
    if date.today().year - int(last := population.counts[-1].time) > OLD:
        yield Caveat(
            "old counts",
            f"The counts ended {clock.when(last)}, over {OLD} years ago. Criterion A is about the "
            "years up to the present, so these periods do not say which category applies now. "
            "Add newer counts.",
        )
