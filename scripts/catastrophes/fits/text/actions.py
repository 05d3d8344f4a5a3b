"""What-ifs in words."""

from collections.abc import Iterator, Sequence

from ...inference.forecast.what_if import NEGLIGIBLE, Effect
from ...report import words
from ..clock import Clock
from ..results import AtThreshold, Population, WhatIf

LEAST_GAIN = 0.0005  # it would show as 0 points
MULTIPLES = {0.25: "a quarter", 0.5: "half", 2.0: "twice"}
ON_TOP = (
    "comes on top of any harvest or release in the counted past, which the fitted growth already "
    "holds."
)
NOTES = {
    "no change": "It changes nothing.",
    "too late": (
        "It comes too late: the population is most likely at or below the threshold already."
    ),
    "no risk": f"The risk is below {NEGLIGIBLE:.1%} with or without it.",
    "no level": "K can hardly matter: models with a ceiling have little or no weight in this fit.",
    "no catastrophes": (
        "Catastrophes can hardly matter: models with them have little or no weight here."
    ),
    "further harvest": f"This harvest {ON_TOP}",
    "further release": f"This release {ON_TOP}",
}


def notes(own: WhatIf) -> list[str]:
    """Shards of version 0.4 hold the sentences in place of their codes."""
    return [NOTES.get(code, code) for code in own.notes]


def _times(factor: float) -> str:
    return MULTIPLES.get(factor, f"{factor:g} times")


def _change(key: str, value: float, clock: Clock) -> str:
    per_time = clock.per_unit_of_times
    match key:
        case "lambda_times":
            return f"{_times(value)} as many crashes" if value else "no crashes"
        case "K_times":
            return f"{_times(value).replace('quarter', 'quarter of')} the carrying capacity"
        case "growth_plus":
            return f"growth {'raised' if value > 0 else 'lowered'} by {abs(value):g} {per_time}"
        case "release":
            return f"one release of {words.count(value)}"
        case "harvest":
            kind = "harvest" if value > 0 else "release"
            return f"a further {kind} of {words.count(abs(value))} {per_time}"
    raise NotImplementedError(key)


def described(own: WhatIf, clock: Clock) -> str:
    """As in "half as many crashes", or "'fence' (twice the carrying capacity)".

    An action that the command named after its one change, as "K_times 2", needs no name.
    """
    changes = own.action.changes
    parts = [_change(key, value, clock) for key, value in changes.items()]
    what = words.listed(parts) if parts else "no change"
    return what if [own.name.partition(" ")[0]] == [*changes] else f"{own.name!r} ({what})"


def interval(effect: Effect, sign: int = 1) -> str:
    """Of the gain in points, or with `sign` −1 of the loss. A mean may lie outside it."""
    low, high = sorted([sign * effect.gain_low, sign * effect.gain_high])
    gain, ends = sign * effect.gain, [words.points(low), words.points(high)]
    if low <= gain <= high or words.points(gain) in ends:
        return " to ".join(ends)
    return f"a mean, which rare cases pull outside its 95% interval of {' to '.join(ends)}"


def _gain(effect: Effect) -> str:
    if abs(effect.gain) < LEAST_GAIN:
        return "no change"
    sign, way = (1, "lower") if effect.gain > 0 else (-1, "higher")
    points = words.points(abs(effect.gain))
    return f"{points} {'point' if points == '1' else 'points'} {way} ({interval(effect, sign)})"


def ranked(what_ifs: Sequence[WhatIf], if_trend_goes_on: bool) -> list[tuple[WhatIf, Effect]]:
    """Best first, at the horizon where an action does most: by others, all may look alike."""
    pairs = [
        (own, effect)
        for own in what_ifs
        for effect in (own.effects_if_trend_goes_on if if_trend_goes_on else own.effects)
    ]
    _, horizon = max((abs(effect.gain), effect.risk.horizon) for _, effect in pairs)
    return sorted((p for p in pairs if p[1].risk.horizon == horizon), key=lambda p: -p[1].gain)


def _compared(at: AtThreshold, if_trend_goes_on: bool, clock: Clock) -> str:
    pairs = ranked(at.what_ifs, if_trend_goes_on)
    parts = [
        f"{words.rough_percent(effect.risk.mean)} with {described(own, clock)}, {_gain(effect)}"
        for own, effect in pairs
    ]
    _, first = pairs[0]
    return (
        f"doing nothing leaves a risk of {words.rough_percent(first.risk_without_action)} within "
        f"{clock.duration(first.risk.horizon)}. {'Best first, it' if pairs[1:] else 'It'} would be "
        f"{'; '.join(parts)}."
    )


def sentences(population: Population, at: AtThreshold, clock: Clock) -> Iterator[str]:
    if not at.what_ifs:
        return
    if population.is_falling:
        yield f"What if, should the decline go on: {_compared(at, True, clock)}"
        yield f"What if, on average: {_compared(at, False, clock)}"
    else:
        yield f"What if: {_compared(at, False, clock)}"
    for note in dict.fromkeys(note for own in at.what_ifs for note in notes(own)):
        names = [described(own, clock) for own in at.what_ifs if note in notes(own)]
        yield f"A note on {words.listed(names)}. {note}"
