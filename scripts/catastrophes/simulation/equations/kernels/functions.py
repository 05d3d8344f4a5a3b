"""What a formula may apply, on float64 vectors, with numpy's rules for inf and NaN.

A formula may cancel most of their digits, as in 1 − exp(−a·X), so float32 would not do.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from numba import float64, int64, types
from numba.extending import intrinsic, register_jitable

from ...kernels.fused import fma
from ...kernels.vectors import Vector, cast, inline, maximum, minimum, sqrt, view, where

LN2_HIGH, LN2_LOW = 0.6931471805599453, 2.3190468138462996e-17
MANTISSA_BITS, EXPONENT_BIAS = 52, 1023
SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
ROUNDER = 1.5 * 2**MANTISSA_BITS
"""Adding this rounds to a whole number, and leaves that number in the low bits."""

shared = register_jitable(
    forceinline=False, error_model="numpy", no_cfunc_wrapper=True, no_rewrites=True, _nrt=False
)
"""Like `inline`, for a function that calls `stay_shared`."""


@intrinsic
def stay_shared(_context: Any) -> Any:
    """Keep the caller out of line. A copy at each of a hundred uses takes long to compile."""

    def emit(context: Any, builder: Any, _signature: Any, _values: Any) -> Any:
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return types.none(), emit


@inline
def absolute(x: Vector) -> Vector:
    return view(view(x, int64) & (2**63 - 1), float64)


@inline
def power_of_two(n: Vector) -> Vector:
    return view((n + EXPONENT_BIAS) << MANTISSA_BITS, float64)


@shared
def exp(x: Vector) -> Vector:
    """e^x to a relative error of 1e-14."""
    stay_shared()
    x = minimum(710.0, maximum(-746.0, x))
    shifted = fma(x, 1 / LN2_HIGH, ROUNDER)
    r = fma(shifted - ROUNDER, -LN2_LOW, fma(shifted - ROUNDER, -LN2_HIGH, x))
    r2 = r * r  # the even and odd terms of the series are summed side by side
    even = fma(fma(fma(fma(1 / 3628800, r2, 1 / 40320), r2, 1 / 720), r2, 1 / 24), r2, 1 / 2)
    odd = fma(fma(fma(fma(1 / 39916800, r2, 1 / 362880), r2, 1 / 5040), r2, 1 / 120), r2, 1 / 6)
    series = 1 + fma(fma(odd, r, even), r2, r)
    n = (view(shifted, int64) << 32) >> 32
    return series * power_of_two(n >> 1) * power_of_two(n - (n >> 1))  # 2^n may be no float


@shared
def ln(x: Vector) -> Vector:
    """ln x to a relative error of 1e-14."""
    stay_shared()
    small = x < 1e-300
    bits = view(where(small, x * 2.0**64, x), int64)
    exponent = (bits - SQRT_HALF_BITS) >> MANTISSA_BITS
    mantissa = view(bits - (exponent << MANTISSA_BITS), float64)  # in [√½, √2)
    s = (mantissa - 1) / (mantissa + 1)
    s2 = s * s
    s4 = s2 * s2
    even = fma(fma(fma(fma(2 / 17, s4, 2 / 13), s4, 2 / 9), s4, 2 / 5), s4, 2)
    odd = fma(fma(fma(2 / 15, s4, 2 / 11), s4, 2 / 7), s4, 2 / 3)
    doublings = cast(exponent, float64) - where(small, 64.0, 0.0)
    result = fma(doublings, LN2_HIGH, s * fma(odd, s2, even))  # ln m = 2 artanh s
    return where(x > 0, where(x < math.inf, result, x), where(x == 0, -math.inf, math.nan))


@inline
def is_whole(x: Vector) -> Vector:
    size = absolute(x)
    return (size >= 2.0**MANTISSA_BITS) | (size + 2.0**MANTISSA_BITS - 2.0**MANTISSA_BITS == size)


@shared
def power(x: Vector, y: Vector) -> Vector:
    """x^y to a relative error of 1e-14·(1 + |y·ln x|)."""
    stay_shared()
    size = where((y == 0) | (absolute(x) == 1), 1.0, exp(y * ln(absolute(x))))
    signed = where(is_whole(y * 0.5), size, where(is_whole(y), -size, math.nan))
    return where(x < 0, signed, size)


@inline
def least(a: Vector, b: Vector) -> Vector:
    """NaN if either is, so that a formula without a value is never taken to have one."""
    return where(a == a, minimum(a, b), a)


@inline
def greatest(a: Vector, b: Vector) -> Vector:
    return where(a == a, maximum(a, b), a)


def _indicator(compare: Callable[[Vector, Vector], Vector], true: float = 1.0) -> Any:
    return inline(lambda a, b: where(compare(a, b), true, 1.0 - true))


FUNCTIONS: dict[str, Any] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": power,
    "negative": operator.neg,
    "<": _indicator(operator.lt),
    "<=": _indicator(operator.le),
    ">": _indicator(operator.gt),
    ">=": _indicator(operator.ge),
    "==": _indicator(operator.eq),
    "!=": _indicator(operator.eq, true=0.0),
    "exp": exp,
    "ln": ln,
    "sqrt": sqrt,
    "abs": absolute,
    "min": least,
    "max": greatest,
}
"""By the operators of a `Program`."""
