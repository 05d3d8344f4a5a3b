"""Branch-free float32 log, exp, sine and cosine.

Unlike libm's they vectorise. They use only operations that IEEE 754 rounds in one way, with
no fastmath, so every CPU gives the same bits.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import float32, int32, njit
from numba.extending import intrinsic

inline: Callable[[Callable[..., Any]], Callable[..., Any]] = njit(
    forceinline=True, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True
)
"""Compile a helper into the lane loop that calls it."""

LN2 = math.log(2)
MANTISSA_BITS = 23
SQRT_HALF_BITS = 0x3F3504F3


@intrinsic
def fma(_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, rounded once on every CPU (in software where there is no instruction)."""
    return a(a, a, a), lambda _context, builder, _signature, args: builder.fma(*args)


@intrinsic
def where(_context: Any, condition: Any, a: Any, b: Any) -> Any:
    """`a if condition else b` without a branch, which would stop a loop from vectorising."""
    return a(condition, a, a), lambda _context, builder, _signature, args: builder.select(*args)


@inline
def to_bits(x: float) -> int:
    return int32(np.float32(x).view(np.int32))


@inline
def from_bits(bits: int) -> float:
    return float32(np.int32(bits).view(np.float32))


@inline
def log(x: float) -> float:
    """ln x for normal float32 x, to a relative error of 4e-7. Gives -88 at zero."""
    bits = to_bits(x)
    exponent = int32(bits - SQRT_HALF_BITS) >> MANTISSA_BITS
    mantissa = from_bits(bits - (exponent << MANTISSA_BITS))  # in [√½, √2)
    s = (mantissa - float32(1)) / (mantissa + float32(1))
    s2 = s * s
    series = fma(fma(fma(float32(2 / 7), s2, float32(2 / 5)), s2, float32(2 / 3)), s2, float32(2))
    return fma(float32(int32(exponent)), float32(LN2), s * series)  # ln m = 2 artanh s


@inline
def exp(x: float) -> float:
    """e^x to a relative error of 3e-7 + 3e-9·|x| for x ≤ 87. Gives e^-87 below -87."""
    x = max(float32(x), float32(-87))
    # Adding 1.5·2^23 rounds to a whole number n and leaves n in the low bits.
    shifted = fma(x, float32(1 / LN2), float32(1.5 * 2**MANTISSA_BITS))
    rest = fma(shifted - float32(1.5 * 2**MANTISSA_BITS), float32(-LN2), x)
    series = fma(float32(1 / 720), rest, float32(1 / 120))
    series = fma(fma(series, rest, float32(1 / 24)), rest, float32(1 / 6))
    series = fma(fma(fma(series, rest, float32(1 / 2)), rest, float32(1)), rest, float32(1))
    return from_bits(to_bits(series) + (to_bits(shifted) << MANTISSA_BITS))  # series·2^n


@inline
def sin_cos(x: float) -> tuple[float, float]:
    """(sin x, cos x) for float32 |x| ≤ π/4, to an absolute error of 4e-7."""
    x2 = x * x
    sine = fma(fma(float32(-1 / 5040), x2, float32(1 / 120)), x2, float32(-1 / 6))
    cosine = fma(fma(float32(1 / 40320), x2, float32(-1 / 720)), x2, float32(1 / 24))
    return fma(sine * x2, x, x), fma(fma(cosine, x2, float32(-1 / 2)), x2, float32(1))
