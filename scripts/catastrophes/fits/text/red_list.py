"""Red List criterion E in words."""

from collections.abc import Iterator

from ...inference.forecast.criterion_e import CLEAR, PROBABLY, Assessment, CriterionE
from ...report import words
from ..results import Population
from . import phrases as say

NEEDS_A_SIZE = (
    "Red List criterion E needs a real `threshold`: the size at which the population is as good "
    "as extinct, not a share of the present one."
)


def _threatened(assessment: Assessment) -> str | None:
    """As in "meet at least Vulnerable (probability 0.95)"; None if that is not even probable."""
    if not (probable := assessment.at_least(PROBABLY)):
        return None
    gravest = assessment.categories[0]

    def category(level: float) -> str:
        own, total = assessment.at_least(level) or probable
        if own is gravest or own.probability >= level:
            return f"{own.category.name} (probability {words.probability(own.probability)})"
        return f"at least {own.category.name} (probability {words.probability(total)})"

    if not (clear := assessment.at_least(CLEAR)):
        return f"probably meet {category(PROBABLY)}"
    graver = "" if probable[0] is clear[0] else f", and probably {category(PROBABLY)}"
    return f"meet {category(CLEAR)}{graver}"


def _why_unclear(criterion: CriterionE) -> str:
    average = criterion.on_average
    if criterion.zeros_are_in_doubt:
        return "it depends on whether a count of 0 is below the threshold"
    if criterion.was_counted_at_threshold:
        return "it depends on whether the last count, which is at or below the threshold, holds"
    if average.is_clear_of_threat and not criterion.is_long_enough:
        return (
            f"they span {words.size(criterion.years_counted)} years, less than the criterion's "
            f"shortest horizon of {words.size(criterion.shortest_horizon)}, so a low risk is "
            "mostly the priors' doing"
        )
    if average.is_clear_of_threat and criterion.prior_hides_a_decline:
        return "they fall, and only your prior for the trend keeps the risk low"
    if average.is_clear_of_threat:
        return "it depends on whether the trend goes on"
    own = max(reversed(average.categories), key=lambda own: own.probability_met)
    return (
        f"the risk within {words.size(own.category.horizon)} years may be anything from "
        f"{words.rough_interval(own.risk.low, own.risk.high)} and {own.category.name} begins at "
        f"{own.category.risk_limit:.0%}"
    )


def verdict_E(criterion: CriterionE, is_falling: bool) -> str:
    """One or two sentences. Where the counts cannot tell, they say why."""
    average, going_on = criterion.on_average, criterion.if_trend_goes_on
    if criterion.is_cleared:
        chance = words.probability(1 - average.probability_threatened)
        even = f", even {say.going_on(is_falling)}" if going_on else ""
        return f"The risks meet no threatened category (probability {chance}){even}."
    if threatened := _threatened(average):
        text = f"The risks {threatened}."
    else:
        chance = words.probability(average.probability_threatened)
        odds = "" if average.is_clear_of_threat else f" (threatened with probability {chance})"
        text = f"The counts cannot tell the category{odds}, as {_why_unclear(criterion)}."
    if not going_on or going_on.is_clear_of_threat:
        return text
    if threatened := _threatened(going_on):
        return f"{text} {say.sentence(f'{say.going_on(is_falling)}, the risks {threatened}')}"
    chance = words.probability(going_on.probability_threatened)
    then = f"{say.going_on(is_falling)}, the probability of being threatened is {chance}"
    return f"{text} {say.sentence(then)}"


def criterion_E(population: Population) -> Iterator[str]:
    """At the lowest threshold that is a size."""
    if not (at := population.thresholds[0]).criterion_E:
        return
    yield (
        f"Red List criterion E (not an assessment), with extinction at {words.count(at.size)}. "
        f"{verdict_E(at.criterion_E, population.is_falling)}"
    )


def _in_brief(assessment: Assessment) -> str | None:
    for level, adverb in (CLEAR, ""), (PROBABLY, "probably "):
        if found := assessment.at_least(level):
            own = found[0]
            is_exact = own is assessment.categories[0] or own.probability >= level
            return f"{adverb}{'' if is_exact else 'at least '}{own.category.name}"
    return None


def criterion_E_in_brief(criterion: CriterionE, is_falling: bool) -> str:
    """For one line among many series'."""
    if criterion.is_cleared:
        return "no threatened category"
    average, going_on = criterion.on_average, criterion.if_trend_goes_on
    if listed := _in_brief(average):
        return listed
    if going_on and (listed := _in_brief(going_on)):
        return f"{listed} {say.going_on(is_falling)}"
    if criterion.zeros_are_in_doubt:
        return "cannot tell without `detection_limit`"
    if criterion.was_counted_at_threshold:
        return "cannot tell until the last count is checked"
    if not criterion.is_long_enough:
        return "too few years to tell"
    if criterion.prior_hides_a_decline:
        return "cannot tell under your prior"
    chance = max(own.probability_threatened for own in (average, going_on) if own)
    return f"threatened with probability {words.probability(chance)}"
