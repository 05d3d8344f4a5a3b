"""Whether, and when, a path met the threshold between the two ends of a step.

In between, its height ln(X/x*) is taken for a Brownian bridge. The step's `variance` is σ² times
its length.
"""

import math

from numba import float32, float64

from .elementary import bounded_exp, log
from .variates import LARGEST_EXPONENTIAL, draw_bits, draw_normals, exponential, uniform
from .vectors import Vector, cast, full, inline, maximum, sqrt, where
from .workspace import Lanes


@inline
def within_reach(lanes: Lanes, u: Vector, variance: float) -> Vector:
    """Whether a bridge from u = K/X could dip to the threshold, given the largest variate."""
    depth = cast(full(math.sqrt(LARGEST_EXPONENTIAL * variance / 2)), float32)
    return ~(u * lanes.threshold < cast(bounded_exp(-depth), float64))


@inline
def crosses(before: Vector, after: Vector, variance: Vector, bits: Vector) -> Vector:
    """Between two values of x*/X, at heights a and b, with the chance e^(−2ab/variance)."""
    heights = log(cast(before, float32)) * log(cast(after, float32))
    return (exponential(bits) * (variance * 0.5) > heights) | ~(after < 1)


@inline
def height(ratio: Vector) -> Vector:
    """ln(X/x*) from x*/X, keeping its precision just above the threshold."""
    gap = 1 - ratio
    return where(gap * gap < 1e-6, gap + gap * gap / 2, cast(-log(cast(ratio, float32)), float64))


@inline
def first_crossing(a: Vector, b: Vector, variance: Vector, z: Vector, u: Vector) -> Vector:
    """The share s of the step at which a bridge from height a to b first crosses, if it does.

    s/(1 − s) is inverse Gaussian, of mean a/|b| and shape a²/variance. A normal z and a uniform u
    draw it as one of two roots (Michael, Schucany and Haas, 1976), in a form that holds at b = 0
    and without noise.
    """
    ab = a * maximum(b, -b)
    q = variance * z * z / 2
    root = ab + q + sqrt(q * (q + 2 * ab))
    early = u * (root + ab) <= root
    return where(early, a * a, root) / (root + where(early, a * a, b * b))


@inline
def crossing_share(lanes: Lanes, a: Vector, b: Vector, variance: Vector) -> Vector:
    """`first_crossing`, with the lanes' own variates."""
    stream = lanes.s0, lanes.s1, lanes.s2, lanes.s3
    draw_normals(lanes, 2)
    draw_bits(lanes, 1)
    lanes.s0, lanes.s1, lanes.s2, lanes.s3 = stream  # a neighbour's death must not move a stream
    z, u = cast(lanes.noise[0], float64), cast(uniform(lanes.bits[0]), float64)
    return first_crossing(a, b, variance, z, u)
