"""a·b + c rounded once: by the CPU's instruction, or to the same bits without it.

libm's `fma` would do, but takes hundreds of times longer. The emulation is that of Boldo and
Melquiond (2008): sum the exact parts with rounding to odd, which a second rounding cannot spoil.
"""

from typing import Any

from numba import float32, float64, int64
from numba.extending import intrinsic

from ...native.cpu import has_fma
from .vectors import Vector, call_llvm, cast, common, inline, spread, view, where


@inline
def two_sum(a: Vector, b: Vector) -> tuple[Vector, Vector]:
    """The rounded sum, and exactly what rounding lost (Knuth)."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@inline
def odd_sum(a: Vector, b: Vector) -> Vector:
    """a + b if that is a float64, else whichever of its two neighbours is odd."""
    total, lost = two_sum(a, b)
    bits = view(total, int64)
    truncated = bits + ((bits ^ view(lost, int64)) >> 63)
    return where((lost < 0) | (lost > 0), view(truncated | 1, float64), total)


@inline
def halves(x: Vector) -> tuple[Vector, Vector]:
    """Two parts of 26 bits each, whose products are exact."""
    high = view((view(x, int64) + 2**26) & -(2**27), float64)
    return high, x - high


@inline
def emulated32(a: Vector, b: Vector, c: Vector) -> Vector:
    return cast(odd_sum(cast(a, float64) * cast(b, float64), cast(c, float64)), float32)


@inline
def emulated64(a: Vector, b: Vector, c: Vector) -> Vector:
    """Exact while a·b is 0 or between 1e-290 and 1e308 in size."""
    (a1, a2), (b1, b2), product = halves(a), halves(b), a * b
    product_lost = a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2  # Dekker
    total, lost = two_sum(product, c)
    result = total + odd_sum(lost, product_lost)
    return where(result == result, result, total)  # the parts of an infinity are NaN


@intrinsic
def fma(_context: Any, a: Any, b: Any, c: Any) -> Any:
    vector: Any = common(a, b, c)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = spread(context, builder, vector, signature.args, values)
        if has_fma():
            return call_llvm(builder, "fma", *operands)
        emulated = emulated32 if vector.dtype == float32 else emulated64
        return context.compile_internal(builder, emulated, vector(*[vector] * 3), operands)

    return vector(a, b, c), emit
