"""Branch-free log, exp, sine and cosine of float32 vectors.

They use only operations that IEEE 754 rounds in one way, with no fastmath, so unlike libm's they
give the same bits on every CPU.
"""

import math

from numba import float32, int32

from .fused import fma
from .vectors import Vector, cast, inline, maximum, view

LN2 = math.log(2)
MANTISSA_BITS = 23
SQRT_HALF_BITS = 0x3F3504F3
ROUNDER = 1.5 * 2**MANTISSA_BITS
"""Adding this rounds to a whole number, and leaves that number in the low bits."""


@inline
def log(x: Vector) -> Vector:
    """ln x for normal x, to a relative error of 4e-7. Gives -88 at zero."""
    bits = view(x, int32)
    exponent = (bits - SQRT_HALF_BITS) >> MANTISSA_BITS
    mantissa = view(bits - (exponent << MANTISSA_BITS), float32)  # in [√½, √2)
    s = (mantissa - 1) / (mantissa + 1)
    s2 = s * s
    series = fma(fma(fma(2 / 7, s2, 2 / 5), s2, 2 / 3), s2, 2)
    return fma(cast(exponent, float32), LN2, s * series)  # ln m = 2 artanh s


@inline
def bounded_exp(x: Vector) -> Vector:
    """e^x to a relative error of 3e-7 + 3e-9·|x| for |x| ≤ 87."""
    shifted = fma(x, 1 / LN2, ROUNDER)
    rest = fma(shifted - ROUNDER, -LN2, x)
    series = fma(fma(fma(1 / 720, rest, 1 / 120), rest, 1 / 24), rest, 1 / 6)
    series = fma(fma(fma(series, rest, 1 / 2), rest, 1), rest, 1)
    return view(view(series, int32) + (view(shifted, int32) << MANTISSA_BITS), float32)  # ·2^n


@inline
def exp(x: Vector) -> Vector:
    """As `bounded_exp`, but gives e^-87 below -87."""
    return bounded_exp(maximum(x, -87))


@inline
def sin_cos(x: Vector) -> tuple[Vector, Vector]:
    """(sin x, cos x) for |x| ≤ π/4, to an absolute error of 4e-7."""
    x2 = x * x
    sine = fma(fma(-1 / 5040, x2, 1 / 120), x2, -1 / 6)
    cosine = fma(fma(1 / 40320, x2, -1 / 720), x2, 1 / 24)
    return fma(sine * x2, x, x), fma(fma(cosine, x2, -1 / 2), x2, 1)
