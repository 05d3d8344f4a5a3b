"""Random variates, from one xoshiro128+ generator per lane (Blackman and Vigna, 2021).

Rows of variates are drawn in a few short passes, which pipeline better than one long loop.
"""

import math
from typing import Any

from numba import float32, int32, uint32, uint64

from .elementary import log, sin_cos
from .fused import fma
from .vectors import Vector, cast, inline, sqrt, view
from .workspace import Lanes

LARGEST_EXPONENTIAL = 22.2
SIGN_BIT = 0x80000000

State = tuple[Vector, Vector, Vector, Vector]


@inline
def splitmix(key: int, index: int) -> int:
    """Output number `index` of SplitMix64 (Steele, Lea and Flood, 2014) started at `key`."""
    z = key + uint64(index) * uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@inline
def first_state(key: Any, index: int) -> tuple[int, int, int, int]:
    """Of the stream with this number."""
    low, high = splitmix(key[0], index), splitmix(key[1], index)
    return uint32(low), uint32(low >> uint64(32)), uint32(high), uint32(high >> uint64(32))


@inline
def seed(work: Any, i: int, trial: int) -> None:
    """Give lane i the stream of this trial, which depends on nothing but the cell's key."""
    work.s0[i], work.s1[i], work.s2[i], work.s3[i] = first_state(work.key, trial)


@inline
def next_word(state: State) -> tuple[Vector, State]:
    """A random word, and the generator's state after it."""
    s0, s1, s2, s3 = state
    t2, t3 = s2 ^ s0, s3 ^ s1
    return s0 + s3, (s0 ^ t3, s1 ^ t2, t2 ^ (s1 << 9), (t3 << 11) | (t3 >> 21))


@inline
def draw_bits(lanes: Lanes, rows: int) -> None:
    """Fill rows of `lanes.bits`. The lowest bits are weakest, so callers lean on the highest."""
    state = lanes.s0, lanes.s1, lanes.s2, lanes.s3
    for k in range(rows):
        lanes.bits[k], state = next_word(state)
    lanes.s0, lanes.s1, lanes.s2, lanes.s3 = state


@inline
def uniform(bits: Vector) -> Vector:
    """A variate in (0, 1]."""
    return fma(cast(view(bits >> 1, int32), float32), 2.0**-31, 2.0**-32)


@inline
def exponential(bits: Vector) -> Vector:
    """An exponential variate of mean 1. The tail ends at 22.2, cutting off a mass of 2e-10."""
    return -log(uniform(bits))


@inline
def with_sign(x: Vector, bits: Vector) -> Vector:
    """x, negated if the top bit of `bits` is set."""
    return view(view(x, uint32) ^ (bits & SIGN_BIT), float32)


@inline
def normal_pair(energy: Vector, bits: Vector) -> tuple[Vector, Vector]:
    """Two normals, from an exponential variate and fresh bits (Box–Muller; they end at 6.66).

    Two bits choose the quadrant. Within it the angle is π/4 + φ, where the series are short.
    """
    radius = sqrt(energy)
    sine, cosine = sin_cos(cast(view(bits << 2, int32), float32) * (math.pi / 4 * 2.0**-31))
    return with_sign(radius * (cosine - sine), bits), with_sign(radius * (cosine + sine), bits << 1)


@inline
def draw_normals(lanes: Lanes, rows: int) -> None:
    """Fill an even number of rows of `lanes.noise` with normals."""
    draw_bits(lanes, rows)
    half = rows >> 1
    for k in range(half):
        lanes.noise[k] = exponential(lanes.bits[k])
    for k in range(half):
        lanes.noise[k], lanes.noise[half + k] = normal_pair(lanes.noise[k], lanes.bits[half + k])
