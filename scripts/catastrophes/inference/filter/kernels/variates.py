"""The filter's few random numbers. They draw states and pasts; no likelihood depends on them."""

import math

from numba import uint64

from .records import Progress, inline


@inline
def uniform(progress: Progress) -> float:
    """From (0, 1), by SplitMix64."""
    progress.random += uint64(0x9E3779B97F4A7C15)
    z = progress.random
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return (float((z ^ (z >> uint64(31))) >> uint64(12)) + 0.5) * 2.0**-52


@inline
def normal(progress: Progress) -> float:
    """By Box and Muller's method."""
    radius = math.sqrt(-2 * math.log(uniform(progress)))
    return radius * math.cos(2 * math.pi * uniform(progress))
