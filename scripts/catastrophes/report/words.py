"""Numbers and caveats as a reader should see them, wherever answers are shown."""

import math
from collections.abc import Sequence

from .caveats import FEW_INDIVIDUALS as FEW_INDIVIDUALS

SMALLEST_RISK = 1e-9
FINEST = 0.001
"""Of a fit's risks. They come from a few thousand draws, and have no finer digits."""
MOST_NAMED = 8  # in one sentence

CRITERION_E_CAVEAT = (
    "This is no Red List assessment. Criterion E speaks of the extinction of a whole taxon in the "
    "wild, where this is the chance that one modelled population reaches its threshold. "
    "An assessment also weighs four other criteria."
)
FEW_CAVEAT = (
    f"This rests on fewer than {FEW_INDIVIDUALS} individuals, but leaves out the chance in their "
    "births and deaths, so the risk may be far too low. If sizes count individuals, give "
    "`demographic`: about the birth rate plus the death rate per head."
)
THREATS_CAVEAT = (
    "Each threat is removed alone, with r, K and the other threats held as they are, so the gains "
    "do not add up."
)


def _digits(value: float, digits: int) -> str:
    """To so many significant digits, with no exponent."""
    nearest = float(f"{value:.{digits}g}")
    return f"{nearest:,.{max(digits - 1 - math.floor(math.log10(abs(nearest))), 0)}f}"


def percent(chance: float) -> str:
    """Two digits: 23%, 0.0041%. It never rounds to certainty, one way or the other."""
    if chance < SMALLEST_RISK:
        return f"below {_digits(100 * SMALLEST_RISK, 1)}%"
    if chance >= 0.995:
        return "above 99.9%" if chance > 0.999 else f"{100 * chance:.1f}%"
    return f"{_digits(100 * chance, 2)}%"


def rough_percent(chance: float) -> str:
    """As `percent`, for a risk that has no digits below FINEST."""
    return percent(chance) if chance >= FINEST else f"below {FINEST:.1%}"


def rough_interval(low: float, high: float) -> str:
    """As in 5.0% to 20%. An end that is too fine to tell is rounded outwards."""
    start = "0%" if low < FINEST else percent(min(low, 1 - FINEST))
    end = "100%" if high > 1 - FINEST else percent(max(high, FINEST))
    return f"{start} to {end}"


def side_of_interval(chance: float, low: float, high: float) -> str:
    """Whether a risk would be printed below or above its `rough_interval`; empty if within."""
    start, end = rough_interval(low, high).split(" to ")
    if chance < min(low, 1 - FINEST) and start not in ("0%", rough_percent(chance)):
        return "below"
    if chance > max(high, FINEST) and end not in ("100%", rough_percent(chance)):
        return "above"
    return ""


def probability(chance: float) -> str:
    """That a statement is true. Risks are in per cent, so that the two are never confused."""
    return "above 0.99" if chance > 0.99 else "below 0.01" if chance < 0.01 else f"{chance:.2f}"


def points(gain: float) -> str:
    """A difference of risks, in percentage points."""
    rounded = round(100 * gain, 1 if abs(gain) < 0.1 else None)
    return f"{rounded + 0:g}".replace("-", "−")  # adding zero turns -0.0 into 0.0


def signed_percent(change: float) -> str:
    """As in −40%, +8.5% or ×49. A fall rounds to all of the population only if it is all."""
    if change >= 9:
        return f"×{size(float(f'{1 + change:.2g}'))}"
    if -1 < change < -0.99:
        return "−99%"
    return f"{'−' if change < 0 else '+'}{size(float(f'{100 * abs(change):.2g}'))}%"


def count(value: float) -> str:
    """As it was given, within reason."""
    return f"{value:,.0f}" if 1000 <= value < 1e12 else f"{value:.4g}"


def compact(value: float) -> str:
    """For a tick with little room: 0.02, 300 or 2e6."""
    return f"{value:g}" if not value or 1e-3 <= abs(value) < 1e5 else _with_exponent(value)


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c". A long list ends in "and 12 more"."""
    if len(items) > MOST_NAMED:
        items = [*items[: MOST_NAMED - 1], f"{len(items) - MOST_NAMED + 1:,} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]


def _with_exponent(value: float) -> str:
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def size(value: float) -> str:
    """A population or a time, to three digits: 0.49, 44.8, 12,300, 4.9e14."""
    if math.isinf(value):
        return "infinite"
    if value and not 1e-3 <= abs(value) < 1e9:
        return _with_exponent(value)
    text = _digits(value, 3) if value else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _rounded_up(value: float) -> float:
    """To three digits."""
    if not 0 < abs(value) < math.inf:
        return value
    unit = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    return math.ceil(value / unit - 1e-9) * unit


def size_at_least(value: float) -> str:
    """A smallest size that will do, rounded up so that it still does."""
    return size(_rounded_up(value))


def size_at_most(value: float) -> str:
    """A largest size that will do, rounded down so that it still does."""
    return size(-_rounded_up(-value))


def as_given(value: float) -> str:
    """A horizon or a target that the user chose, with all its digits up to six: 2.5, 8,760."""
    return f"{value:,g}"


def percent_as_given(chance: float) -> str:
    """A target or a limit, with all its digits up to six: 5%, 0.25%."""
    return f"{100 * chance:g}%"


def setting(value: float) -> str:
    """A parameter of a grid, to four digits: 0.05, 316.2, 10,000, ∞."""
    return "∞" if value == math.inf else f"{float(f'{value:.4g}'):,.10g}"


def share(part: float) -> str:
    """A part of a whole, in whole per cents. Only all of it is 100%."""
    return "over 99%" if 0.99 < part < 1 else f"{part:.0%}"


def percent_between(chance: float, low: float, high: float) -> str:
    """A simulated chance and its interval, to three digits: 23.1% (21.9 to 24.3)."""
    return f"{100 * chance:.3g}% ({100 * low:.3g} to {100 * high:.3g})"


def percent_on_a_tile(chance: float) -> str:
    """In as few characters as will do, and without the sign: 23, 4.1, <0.1."""
    if chance > 0.0995:
        return f"{100 * chance:.0f}"
    return f"{100 * chance:.1f}" if chance >= 5e-4 else "<0.1"


def elasticity(below: float, above: float, is_kink: bool) -> str:
    """+0.32; or at a kink, +0.51 below, +0.13 above."""
    if is_kink:
        return f"{below:+.2f} below, {above:+.2f} above"
    return f"{(below + above) / 2:+z.2f}"


def power_of_ten(logarithm: float) -> str:
    """A number beyond the largest float, from its natural logarithm: 1e1234."""
    return f"1e{logarithm / math.log(10):.0f}"


def whole(value: float) -> str:
    """To the nearest whole number, with all its digits: 134,391."""
    return f"{value:,.0f}"


def rate(value: float) -> str:
    """A growth rate, to three digits: 0.219, -0.035."""
    return f"{value:.3g}"


def maximum_harvest(
    harvest: float, status: str, unharvested: float, sustainable: float, unit: str = "time unit"
) -> str:
    """The fields of a `viability.Harvest`, as a clause."""
    if status == "already_extinct":
        return "no release will do, as x0 is already extinct"
    if status == "unreachable":
        return "no release will do, as catastrophes that kill outright are too frequent"
    if status == "harvest":
        answer = f"the harvest must be at most {size_at_most(harvest)} per {unit}"
    else:
        needed = f"it takes a release of at least {size_at_least(-harvest)} per {unit}"
        answer = f"{needed} (with none the risk is {percent(unharvested)})"
    if harvest > sustainable:
        reason = unsustainable(harvest, sustainable, unit)
        return f"{answer}, but that only postpones the end: {reason}"
    return answer


def unsustainable(harvest: float, sustainable: float, unit: str = "time unit") -> str:
    """Why a harvest, or a release, that is above the sustainable one cannot last."""
    if sustainable > 0:
        return f"no more than {size_at_most(sustainable)} per {unit} can be sustained"
    if harvest > 0:
        return "no harvest at all can be sustained"
    return "the population still declines to the threshold"


def viable_K(K: float, status: str, limit: float, x0: float | None, for_time: bool = False) -> str:
    """The fields of a `viability.Viable`, as a clause."""
    if status in ("found", "any_K"):
        return "any K will do" if status == "any_K" else f"K must be at least {size_at_least(K)}"
    best = f"the mean time is {size(limit)}" if for_time else f"the risk is {percent(limit)}"
    if status == "no_capacity":
        return f"the target is met, and K plays no part with r at or below 0: {best}"
    if x0 is None:
        return f"no K up to 1e15 times the threshold will do, though with K infinite {best}"
    remedy = (
        "no x0 will do either" if math.isinf(x0) else f"x0 must be at least {size_at_least(x0)}"
    )
    return f"no K will do: even with K infinite {best}, and {remedy}"


def parameter(key: str | tuple[str, int], kinds: list[str]) -> str:
    """A key of the elasticities as configs spell it, with its kind's name if there are several."""
    if isinstance(key, str):
        return "lambda" if key == "lam" else key
    return f"{key[0]}_{kinds[key[1]]}" if len(kinds) > 1 else key[0]
