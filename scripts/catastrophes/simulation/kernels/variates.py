"""Random variates, from one xoshiro128+ generator per lane (Blackman and Vigna, 2021).

A burst of variates is drawn in a few short passes, which pipeline better than one long loop.
"""

import math
from typing import Any

import numpy as np
from numba import float32, int32, uint32, uint64

from ..layout import BURST, LANES
from .elementary import fma, from_bits, inline, log, sin_cos, to_bits

Lanes = Any  # a record of layout.WORKSPACE
LARGEST_EXPONENTIAL = 22.2
SIGN_BIT = 0x80000000


@inline
def splitmix(key: int, index: int) -> int:
    """Output number `index` of SplitMix64 (Steele, Lea and Flood, 2014) started at `key`."""
    z = key + uint64(index) * uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@inline
def seed(lanes: Lanes, i: int, trial: int) -> None:
    """Give lane i the stream of this trial, which depends on nothing but the cell's key."""
    low, high = splitmix(lanes.key[0], trial), splitmix(lanes.key[1], trial)
    lanes.s0[i], lanes.s1[i] = uint32(low), uint32(low >> uint64(32))
    lanes.s2[i], lanes.s3[i] = uint32(high), uint32(high >> uint64(32))


@inline
def random_bits(lanes: Lanes, i: int) -> int:
    """32 random bits. The lowest are the weakest, so callers lean on the highest."""
    s0, s1, s2, s3 = lanes.s0[i], lanes.s1[i], lanes.s2[i], lanes.s3[i]
    t2, t3 = uint32(s2 ^ s0), uint32(s3 ^ s1)
    lanes.s0[i] = s0 ^ t3
    lanes.s1[i] = s1 ^ t2
    lanes.s2[i] = t2 ^ uint32(s1 << 9)
    lanes.s3[i] = uint32(t3 << 11) | uint32(t3 >> 21)
    return uint32(s0 + s3)


@inline
def exponential(bits: int) -> float:
    """An exponential variate of mean 1. The tail ends at 22.2, cutting off a mass of 2e-10."""
    return -log(fma(float32(int32(bits >> 1)), float32(2.0**-31), float32(2.0**-32)))


@inline
def with_sign(x: float, bits: int) -> float:
    """x, negated if the top bit of `bits` is set."""
    return from_bits(to_bits(x) ^ (bits & SIGN_BIT))


@inline
def draw_bits(lanes: Lanes) -> None:
    """Fill `lanes.bits` with a burst of random words."""
    for k in range(BURST):
        for i in range(LANES):
            lanes.bits[k, i] = random_bits(lanes, i)


@inline
def draw_exponentials(lanes: Lanes) -> None:
    """Fill `lanes.noise` with a burst of exponential variates."""
    draw_bits(lanes)
    for k in range(BURST):
        for i in range(LANES):
            lanes.noise[k, i] = exponential(lanes.bits[k, i])


@inline
def draw_normals(lanes: Lanes) -> None:
    """Fill `lanes.noise` with a burst of standard normals (Box–Muller; the tail ends at 6.66).

    Two bits choose the quadrant. Within it the angle is π/4 + φ, where the series are short.
    """
    draw_bits(lanes)
    half = BURST // 2
    for k in range(half):
        for i in range(LANES):
            lanes.noise[k, i] = exponential(lanes.bits[k, i])
    for k in range(half):
        for i in range(LANES):
            radius, bits = np.sqrt(lanes.noise[k, i]), lanes.bits[half + k, i]
            sine, cosine = sin_cos(float32(int32(bits << 2)) * float32(math.pi / 4 * 2.0**-31))
            lanes.noise[k, i] = with_sign(radius * (cosine - sine), bits)
            lanes.noise[half + k, i] = with_sign(radius * (cosine + sine), bits << 1)
