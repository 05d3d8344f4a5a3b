"""What the counts show of a series' growth and of its catastrophes."""

from collections.abc import Iterator

from ...inference.models.growth import EXPONENTIAL, Model
from ...report import words
from ..clock import Clock
from ..results import Result
from . import phrases as say

CLEAR = 0.9  # the probability from which something is said to be so
PROBABLY = 0.5
FAVOURED = 0.75  # that of exponential growth, from which its rate is told
SHARES = {2: "half", 3: "a third", 4: "a quarter", 5: "a fifth", 10: "a tenth"}
NEAR_SHARE = 0.08  # the relative error within which a share goes by one of those names


def has_level(model: Model) -> bool:
    return model.growth.has_level


def has_catastrophes(model: Model) -> bool:
    return model.has_catastrophes


def _is_exponential(model: Model) -> bool:
    return model.growth is EXPONENTIAL


def growth(result: Result, clock: Clock) -> Iterator[str]:
    """Nothing where a trend has been told: a fall is easily mistaken for the way to a level."""
    if any(population.trend or population.fall for population in result.populations):
        return
    if (level := result.probability(has_level)) >= CLEAR:
        K = result.estimates(has_level)["K"]
        if K.low == K.high:  # the user's own
            return
        if not result.was_weighed(has_level):
            yield f"The models that you chose assume a usual size. It is about {say.estimate(K)}."
            return
        yield (
            f"{'Between crashes, the' if result.shows_catastrophes else 'The'} population tends "
            f"towards a size of about {say.estimate(K)}; the probability that it has such a level "
            f"is {words.probability(level)}."
        )
    elif result.probability(_is_exponential) >= FAVOURED:
        estimates = result.estimates(_is_exponential)
        rate = estimates.get("mu") or estimates["r"]
        if rate.low < rate.high:
            aside = ", crashes aside," if result.shows_catastrophes else ""
            endless = ", with little sign of levelling off" if result.was_weighed(has_level) else ""
            yield f"The population changes{aside} by about {say.rate(rate, clock)}{endless}."


def _crash(result: Result, clock: Clock) -> str:
    """As in "a crash about every 9 years (4.5 to 18 years), leaving a fifth (10% to 40%)"."""
    estimates = result.estimates(has_catastrophes)
    rate, f = estimates["lambda"], estimates["f"]
    usual, shortest, longest = (
        clock.duration(float(f"{1 / value:.2g}")) for value in (rate.median, rate.high, rate.low)
    )
    if shortest.split()[1:] == longest.split()[1:]:  # their unit is said once
        shortest = shortest.split()[0]
    names = [name for parts, name in SHARES.items() if abs(parts * f.median - 1) < NEAR_SHARE]
    waits = f"{shortest} to {longest}" if rate.low < rate.high else "as you fixed"
    left = (
        f"{words.percent(f.low)} to {words.percent(f.high)}" if f.low < f.high else "as you fixed"
    )
    leaves = names[0] if names else words.percent(f.median)
    return f"a crash about every {usual} ({waits}), leaving {leaves} ({left})"


def catastrophes(result: Result, clock: Clock) -> Iterator[str]:
    """Nothing unless the counts show them: their probability would only repeat the prior's."""
    population, *replicates = result.populations
    chance = result.probability(has_catastrophes)
    if not (result.shows_catastrophes or (population.is_new_host and chance)):
        return
    crash = _crash(result, clock)
    if not result.was_weighed(has_catastrophes):
        text = f"The models that you chose assume catastrophes. They have {crash}."
    elif chance > CLEAR:
        text = f"Catastrophes are likely (probability {words.probability(chance)}): {crash}."
    else:
        text = f"Catastrophes have a probability of {words.probability(chance)}."
        text += f" If they happen, there is {crash}."
    if population.is_new_host:
        loss = say.estimate(result.estimates(has_catastrophes)["lambda_ln_f"])
        text += f" Hosts tell best what crashes cost in growth: λ·ln f is {loss}."
    elif not replicates:
        struck = [own.time for own in population.counts if (own.catastrophe or 0) > PROBABLY]
        if struck:
            times = words.listed([clock.timescale.show(time) for time in struck])
            text += f" {'Crashes' if struck[1:] else 'One'} probably came just before the "
            text += f"{'counts' if struck[1:] else 'count'} of {times}."
    risk = population.thresholds[0].risks[-1]
    ignoring = words.rough_percent(risk.without_catastrophes)
    if not replicates and chance > PROBABLY and ignoring != words.rough_percent(risk.mean):
        text += (
            f" Taking them for ordinary ups and downs would make the risk {ignoring} within "
            f"{clock.duration(risk.horizon)}."
        )
    yield text
