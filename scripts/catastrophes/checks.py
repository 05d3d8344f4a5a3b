"""What counts as a valid parameter, for configs and the Python API alike.

A check takes a value as the user gave it, and returns it as a number or raises a `ValueError` with
the cause. `checked` applies one, and adds the parameter's name.
"""

import math
from collections.abc import Callable, Mapping, Set
from numbers import Integral, Real
from typing import Any, ClassVar, TypeVar

T = TypeVar("T")

SMALLEST, LARGEST = 1e-18, 1e18
"""The range of a parameter's size: wider than any population's, and far from any overflow."""

SMALLEST_FRACTION = 1e-300
"""A float cannot hold the inverse of a much smaller one."""

SMALLEST_TARGET_RISK = 1e-12
"""A search needs room below its target, and the solver gives risks below 1e-15 as 0."""

TIE = 1e-10
"""Sizes that differ by less than this share are equal to the solvers, as they are to the kernels.

It decides whether a catastrophe that lands on the threshold is fatal, which rounding must not.
"""

CLEARANCE = 1e-9
"""The share by which a size must exceed the threshold, so that it is clearly no tie."""

MAX_TRIALS = 10**8
"""Of one cell, whose extinction times then take 800 MB."""

SCHEMES = ("exact", "paper")


class InputError(ValueError):
    """A mistake in the input. It is a `ValueError`, and reads "key: cause".

    It is also raised where the input is valid but a solver cannot reach its stated accuracy. The
    command shows it as one line, with no traceback.

    Parameters
    ----------
    key : str
        The argument, option or config key at fault. It is kept as an attribute.
    cause : str
        What is wrong with it, and often what to do. It is kept as an attribute.

    Examples
    --------
    >>> import catastrophes as c
    >>> try:
    ...     c.LRC(r=1, K=100, lam=0.1, f=1.5)
    ... except c.InputError as error:
    ...     print(error.key, "|", error.cause)
    f | 1.5 must be between 0 and 1, both excluded
    """

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.key, self.cause = key, cause

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}"


class NoNumber(InputError):
    """Valid input whose answer is not a number. A table gives its `status` instead."""

    status: ClassVar[str]


class BeyondSolver(NoNumber):
    """A solver cannot reach its stated accuracy."""

    status = "beyond_solver"


class NoSolver(NoNumber):
    """There are several populations, which can only be simulated."""

    status = "no_solver"


class BlowUp(NoNumber):
    """A population can reach infinity in a finite time."""

    status = "blow_up"


class Undefined(NoNumber):
    """A formula has no finite value at a size that can be reached."""

    status = "undefined"


class InfiniteTime(NoNumber):
    """The mean time alive is infinite, so that nothing has an average over it."""

    status = "infinite_tau"


class InfiniteAverage(NoNumber):
    """The mean time alive is finite, but what a formula gathers in it is not."""

    status = "infinite_average"


class AlreadyExtinct(NoNumber):
    """There is no time alive to average over."""

    status = "already_extinct"


def rounded(value: float) -> float:
    """To 12 significant digits, so that two routes to one number give one cell."""
    return float(f"{value:.12g}") + 0.0  # adding zero turns -0.0 into 0.0


def number(value: object) -> float:
    """A finite float from a number or its text; YAML leaves `1e4` a string."""
    if getattr(value, "shape", None) == ():  # an array of no dimensions holds one number
        value = value.item()  # type: ignore[attr-defined]
    if isinstance(value, str) and "," in value:
        raise ValueError(
            f"{value!r} has a comma; write decimals with a point, thousands with no comma, "
            "and lists as [1, 2]"
        )
    try:
        if isinstance(value, bool) or not isinstance(value, str | Real):
            raise ValueError
        result = float(value)
    except (ValueError, OverflowError):
        raise ValueError(f"{value!r} is not a number") from None
    if not math.isfinite(result):
        raise ValueError(f"{value!r} is not a finite number")
    return result


def positive(value: object) -> float:
    if (result := number(value)) <= 0:
        raise ValueError(f"{result:g} must be above 0")
    if not SMALLEST <= result <= LARGEST:
        raise ValueError(f"{result:g} is outside the supported range, {SMALLEST} to {LARGEST}")
    return result


def non_negative(value: object) -> float:
    if (result := number(value)) < 0:
        raise ValueError(f"{result:g} must not be negative")
    return positive(result) if result else 0.0


def fraction(value: object) -> float:
    if not 0 < (result := number(value)) < 1:
        raise ValueError(f"{result:g} must be between 0 and 1, both excluded")
    if not SMALLEST_FRACTION <= rounded(result) < 1:
        raise ValueError(f"{result!r} is too close to {result:.0f} to compute with")
    return result


def signed(value: object) -> float:
    """Of either sign, or 0."""
    result = number(value)
    return math.copysign(non_negative(abs(result)), result) + 0.0


def _is_infinite(value: object) -> bool:
    return str(value).strip().lower().lstrip("+.") in ("inf", "infinity", "∞")


def capacity(value: object) -> float:
    """Above 0, or infinite as Python or YAML spell it."""
    return math.inf if _is_infinite(value) else positive(value)


def any_time(value: object) -> float:
    """From 0 to for ever."""
    return math.inf if _is_infinite(value) else non_negative(value)


def target_risk(value: object) -> float:
    if (result := fraction(value)) < SMALLEST_TARGET_RISK:
        raise ValueError(
            f"{result:g} is below the {SMALLEST_TARGET_RISK:g} that the solver can aim for"
        )
    return result


def surviving_share(value: object) -> float:
    """A fraction, or 0 for a catastrophe that kills outright."""
    if not 0 <= (result := number(value)) < 1:
        raise ValueError(f"{result:g} must be between 0 and 1, and not 1")
    return fraction(result) if result else 0.0


def pairs(value: Any) -> list[tuple[Any, Any]]:
    """Of (λ, f), whose values are yet to be checked."""
    try:
        given = list(value)
        if any(isinstance(pair, str | Mapping | Set) for pair in given):  # they unpack too
            raise TypeError
        return [(lam, f) for lam, f in given]
    except (TypeError, ValueError):
        raise ValueError(f"{value!r} should be pairs of (lambda, f), as in [(0.1, 0.2)]") from None


def kinds(value: object) -> tuple[tuple[float, float], ...]:
    """Pairs of (λ, f)."""
    return tuple(
        (checked("lambda", lam, non_negative), checked("f", f, surviving_share))
        for lam, f in pairs(value)
    )


def whole(low: int, high: int) -> Callable[[object], int]:
    """A check for whole numbers from `low` to `high`, however they are spelled."""

    def check(value: object) -> int:
        if not number(value).is_integer():
            raise ValueError(f"{value!r} is not a whole number")
        exact = isinstance(value, Integral) or str(value).isdecimal()  # floats lose large seeds
        result = int(str(value)) if exact else int(number(value))
        if not low <= result <= high:
            raise ValueError(f"{value} must be from {low:,} to {high:,}")
        return result

    return check


trial_count = whole(2, MAX_TRIALS)
seed_number = whole(0, 2**128)


def checked(key: str, value: object, check: Callable[[object], T]) -> T:
    """Apply a check, naming the key if it fails."""
    try:
        return check(value)
    except ValueError as error:
        raise InputError(key, str(error)) from None


def check_threshold(K: float, x0: object, threshold: object) -> tuple[float, float]:
    """x0 and the threshold as floats. Growth alone must not be able to cause extinction."""
    start, floor = checked("x0", x0, positive), checked("threshold", threshold, positive)
    if floor * (1 + CLEARANCE) >= K:
        raise InputError("K", f"{K:g} must be above the threshold, {floor:g}")
    return start, floor


def check_growth(r: float, K: float) -> None:
    if r <= 0 and math.isfinite(K):
        raise InputError(
            "r", f"{r:g} must be above 0 with a finite K; for a declining population use `K: inf`"
        )


def largest_K(threshold: float) -> float:
    """Where a search for a viable K ends."""
    return min(1e15 * threshold, LARGEST)
