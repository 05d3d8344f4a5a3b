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
MANIFOLD = 9  # a rise from which it is told as a factor
FROM_ZEROS = "No percentage can be given, as the period starts among counts of 0."


def extension(criterion: CriterionA) -> str:
    """Empty if the counts cover the whole period."""
    if not criterion.is_extended:
        return ""
    return (
        f"Only {words.size(criterion.years_counted)} of the {words.size(criterion.years)} years "
        "were counted; their trend is extended back over the rest."
    )


def dates(criterion: CriterionA, clock: Clock) -> tuple[str, str]:
    """Of the past and the future period. Their far ends are no counts' times, and are rounded."""
    (start, last), (_, end) = criterion.past_period, criterion.future_period
    if not clock.timescale.dated:
        start, end = round(start, 1), round(end, 1)
    return say.period(start, last, clock), say.period(last, end, clock)


def _in_words(change: float) -> str:
    """As in "a fall of 40%" or "a rise by a factor of 95"."""
    amount = words.signed_percent(change)[1:]
    if change >= MANIFOLD:
        return f"a rise by a factor of {amount}"
    return f"a {'fall' if change < 0 else 'rise'} of {amount}"


def size(change: Change) -> str:
    """As in "−40% (−60% to −15%)". Signs alone would not tell a percentage from a factor."""
    ends = f"from {_in_words(change.size.low)} to {_in_words(change.size.high)}"
    if change.is_vague:
        return f"anything {ends}"
    if change.size.high >= MANIFOLD:
        return f"{_in_words(change.size.median)} ({ends})"
    return say.estimate(change.size, words.signed_percent)


def _with_categories(change: Change) -> str:
    """The gravest category that it clearly meets, then the chance of each plausible one."""
    clear, plausible = (
        sum(chance >= least for chance in change.probabilities) for least in (CLEAR, PLAUSIBLE)
    )  # how many of the limits are reached so surely
    names, chances = [*LIMITS], [*map(words.probability, change.probabilities)]
    text = size(change)
    if clear or not plausible:
        i = max(clear - 1, 0)
        verb = "meets at least" if 0 < clear < plausible else "meets"
        text += (
            f", which {verb if clear else 'is unlikely to meet'} {names[i]} "
            f"(a fall of {LIMITS[names[i]]:.0%} or more; probability {chances[i]})"
        )
    odds = [
        f"{names[i]}{' or worse' if names[i + 1 :] else ''}"
        f"{' has probability' if i == clear else ''} {chances[i]}"
        for i in range(clear, plausible)
    ]
    return f"{text}. {words.listed(odds)}" if odds else text


def _is_last_count_discounted(population: Population) -> bool:
    last = population.counts[-1]
    return last.is_suspect and last.count < last.size.median


def _limit_behind(population: Population, criterion: CriterionA) -> float | None:
    """The guessed detection limit, if a count of the past period is 0."""
    within = [own.count for own in population.counts if own.time >= criterion.past_period[0]]
    return population.assumed_limit if criterion.past and 0 in within else None


def _provisos(population: Population, criterion: CriterionA, clock: Clock) -> Iterator[str]:
    if _is_last_count_discounted(population):
        yield (
            f"Criterion A discounts the last count, {say.last_count(population, clock)}, as a "
            "possible mistake. If that count holds, the fall is greater than it says."
        )
    if limit := _limit_behind(population, criterion):
        yield f"Criterion A depends on what a count of 0 means. {say.guessed_limit(limit)}"


def sentences(population: Population, clock: Clock) -> Iterator[str]:
    """What could undo the verdict comes before it."""
    if not (criterion := population.criterion_A):
        return
    yield from _provisos(population, criterion, clock)
    past, ahead = dates(criterion, clock)
    text = f"Red List criterion A (not an assessment), {past} ({words.size(criterion.years)} years)"
    if criterion.past:
        change = _with_categories(criterion.past)
        yield f"{text}: the change was {change}. {extension(criterion)}".rstrip()
    else:
        yield f"{text}. {FROM_ZEROS}"

    text = f"The {words.size(criterion.years_ahead)} years after the last count, {ahead}"
    if not criterion.future:
        yield f"{text}. {FROM_ZEROS}"
    elif going_on := criterion.future_if_trend_goes_on:
        yield (
            f"{text}: {say.going_on(population.is_falling)}, {_with_categories(going_on)}. "
            f"On average, {_with_categories(criterion.future)}."
        )
    else:
        yield f"{text}: {_with_categories(criterion.future)}."


def in_brief(population: Population, criterion: CriterionA, clock: Clock) -> str:
    """For one line among many series'."""
    text = f"criterion A, {dates(criterion, clock)[0]}"
    if not criterion.past:
        return f"{text}: no percentage, as it starts among zeros"
    if criterion.is_extended:
        text += f", {words.size(criterion.years_counted)} years counted"
    if _is_last_count_discounted(population):
        text += ", with the last count discounted"
    elif limit := _limit_behind(population, criterion):
        text += f", if a 0 means below {words.size(limit)}"
    return f"{text}: {size(criterion.past)}"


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
