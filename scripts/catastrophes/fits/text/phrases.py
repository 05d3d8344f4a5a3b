"""The parts of a result as phrases."""

from collections.abc import Callable, Sequence

from ...inference.estimates import Estimate
from ...inference.forecast.fall import Fall
from ...inference.forecast.futures import Risk
from ...report import words
from ..clock import Clock
from ..results import AtThreshold, Population

MOST_HORIZONS = 4  # in one sentence


def estimate(value: Estimate, show: Callable[[float], str] = words.size) -> str:
    """As in "300 (150 to 600)"."""
    return f"{show(value.median)} ({show(value.low)} to {show(value.high)})"


def rate(value: Estimate, clock: Clock) -> str:
    """As in "−5% a year (−7.9% to −2.1%)". One that was fixed has no interval."""
    median, low, high = map(clock.change, (value.median, value.low, value.high))
    return f"{median} {clock.per_unit}" + (f" ({low} to {high})" if value.low < value.high else "")


def risk(own: Risk) -> str:
    """As in "30% (15% to 60%)"."""
    return f"{words.rough_percent(own.mean)} ({interval(own)})"


def interval(own: Risk, label: str = "") -> str:
    """The rarest 2.5% at one end can take a mean outside its interval, which then needs a word."""
    ends = words.rough_interval(own.low, own.high)
    if side := words.side_of_interval(own.mean, own.low, own.high):
        return f"a mean, which rare cases pull {side} its 95% interval of {ends}"
    return label + ends


def telling(risks: Sequence[Risk]) -> list[Risk]:
    """The few horizons worth a sentence: from the last negligible risk to the first sure one."""
    risks = sorted(risks, key=lambda own: own.horizon)
    start = max((i for i, own in enumerate(risks) if own.mean < words.FINEST), default=0)
    stop = min(
        (i for i, own in enumerate(risks) if own.mean > 1 - words.FINEST), default=len(risks)
    )
    risks = risks[start : stop + 1]
    return risks if len(risks) <= MOST_HORIZONS else [risks[0], risks[len(risks) // 2], risks[-1]]


def risks_within(risks: Sequence[Risk], clock: Clock) -> str:
    """As in "10% (5% to 20%) within 20 years and 30% (15% to 60%) within 50 years"."""
    return words.listed([f"{risk(own)} within {clock.duration(own.horizon)}" for own in risks])


def share(at: AtThreshold) -> str:
    """As in "10% of the present size"; empty if the threshold was given as a size."""
    return f"{100 * at.share:.12g}% of the present size" if at.share else ""


def threshold(at: AtThreshold) -> str:
    """As in "5" or "21 (10% of the present size)"."""
    if at.is_one_individual:
        return f"1 (one individual, as {share(at)} is no more)"
    return words.count(at.size) + (f" ({share(at)})" if at.share else "")


def period(start: float, end: float, clock: Clock) -> str:
    """As in "1994 to 2024"."""
    return f"{clock.timescale.show(start)} to {clock.timescale.show(end)}"


def loss(fall: Fall) -> str:
    """As in "about 98%". Zeros do not say how far it went."""
    more = " or more" if fall.zeros or fall.change < -0.995 else ""
    return f"about {min(-fall.change, 0.99):.0%}{more}"


def last_count(population: Population, clock: Clock) -> str:
    """As in "212 in 2024"."""
    if not (last := population.last):
        return "a new host at time 0"
    return f"{words.count(last.count)} {clock.when(last.time)}"


def guessed_limit(limit: float) -> str:
    """A sentence on a detection limit that the user did not give."""
    return (
        f"A 0 is taken to mean below {words.size(limit)}, which is a guess from the smallest "
        "count, so give `detection_limit`."
    )


def going_on(is_falling: bool) -> str:
    return f"if the {'decline' if is_falling else 'recent trend'} goes on"


def sentence(text: str) -> str:
    """With a capital and a full stop."""
    return f"{text[0].upper()}{text[1:].rstrip('.')}."
