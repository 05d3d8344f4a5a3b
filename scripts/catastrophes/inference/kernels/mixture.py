"""Mixtures of normals in y = ln X: keeping them small, conditioning them, drawing from them."""

import math

import numpy as np
from numba import uint64

from ..layout import MEAN, VARIANCE, WEIGHT
from ..native import Array
from .inlining import inline

LOG_2PI = math.log(2 * math.pi)
SMOOTH = 0.65
"""In squared spacings, the variance at which normals on a lattice sum without ripples (1e-3)."""


@inline
def uniform(state: Array) -> float:
    """From (0, 1), by SplitMix64."""
    state[0] += uint64(0x9E3779B97F4A7C15)
    z = state[0]
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return (float((z ^ (z >> uint64(31))) >> uint64(12)) + 0.5) * 2.0**-52


@inline
def normal(state: Array) -> float:
    return math.sqrt(-2 * math.log(uniform(state))) * math.cos(2 * math.pi * uniform(state))


@inline
def put(mixture: Array, i: int, weight: float, mean: float, variance: float) -> None:
    mixture[i, WEIGHT], mixture[i, MEAN], mixture[i, VARIANCE] = weight, mean, variance


@inline
def gather(
    parts: Array, spacing: float, kept: float, depth: float, cells: Array, out: Array
) -> int:
    """Reduce `parts` to one component per cell of a lattice, and return their number.

    Narrow parts merge by their moments. A wide one, which the flow would bend, is spread over
    the lattice as components of variance `kept`, down to weights of e^−depth.
    """
    if len(parts) == 1 and parts[0, VARIANCE] < kept + SMOOTH * spacing**2:
        put(out, 0, parts[0, WEIGHT], parts[0, MEAN], parts[0, VARIANCE])
        return 1
    low, high, top, widest = math.inf, -math.inf, -math.inf, 0.0
    for part in parts:
        low, high = min(low, part[MEAN]), max(high, part[MEAN])
        top, widest = max(top, part[WEIGHT]), max(widest, part[VARIANCE] - kept)
    reach = math.sqrt(2 * depth * widest)
    least, count = (high - low + 2 * reach) / (len(cells) - 4), 0
    crowded = spacing < least
    if crowded:
        spacing, kept = least, max(kept, SMOOTH * least**2)
    origin = (np.floor((low - reach) / spacing) - 1) * spacing
    size = min(int((high + reach - origin) / spacing) + 2, len(cells) - 1)
    for i in range(size):
        cells[i, 0] = cells[i, 1] = cells[i, 2] = cells[i, 3] = 0.0

    per = 1 / spacing
    for part in parts:
        weight, place = part[WEIGHT] - top, (part[MEAN] - origin) * per
        if not (weight > -depth and 0 <= place < size - 0.5):
            continue
        nearest = int(place + 0.5)
        offset, excess = place - nearest, (part[VARIANCE] - kept) * per**2
        if excess < SMOOTH and crowded and weight == 0 and count == 0:
            put(out, 0, top, part[MEAN], part[VARIANCE])  # cells this wide would blur it
            count = 1
            continue
        if excess < SMOOTH:
            mass, offset = math.exp(weight), offset * spacing
            cells[nearest, 0] += mass
            cells[nearest, 1] += mass * offset
            cells[nearest, 2] += mass * (part[VARIANCE] + offset**2)
            continue
        # Along a lattice, the ratios of a normal density form a geometric series.
        sharp = 1 / excess
        peak = math.exp(weight - offset**2 * sharp / 2) * math.sqrt(sharp / (2 * math.pi))
        decay, rise = math.exp(-sharp), math.exp((offset - 0.5) * sharp)
        above, below, fall = peak, peak, decay / rise
        cells[nearest, 3] += peak
        band = int(math.sqrt(2 * (depth + weight) * excess) + 0.5)
        for k in range(1, min(band, nearest, size - 1 - nearest) + 1):
            above, below, rise, fall = above * rise, below * fall, rise * decay, fall * decay
            cells[nearest + k, 3] += above
            cells[nearest - k, 3] += below

    for i in range(size):
        mass = cells[i, 0] + cells[i, 3]
        if mass > 1e-300:
            offset = cells[i, 1] / mass
            variance = max((cells[i, 2] + cells[i, 3] * kept) / mass - offset**2, 0.0)
            put(out, count, top + math.log(mass), origin + i * spacing + offset, variance)
            count += 1
    return count


@inline
def below_limit(z: float) -> tuple[float, float]:
    """ln Φ(z) and φ(z)/Φ(z)."""
    if z < -30:
        ratio = -z - 1 / (z + 2 / z)
        return -(z * z + LOG_2PI) / 2 - math.log(ratio), ratio
    chance = math.erfc(-z / math.sqrt(2)) / 2
    return math.log(chance), math.exp(-(z * z + LOG_2PI) / 2) / chance


@inline
def observe(parts: Array, level: float, zero: bool, error: float, out: Array) -> float:
    """Condition each part on a count, by Kalman's rule, and return the count's log density."""
    top, total = -math.inf, 0.0
    for i in range(len(parts)):
        mean, variance = parts[i, MEAN], parts[i, VARIANCE]
        spread = variance + error**2
        gain, miss = variance / spread, level - mean
        if zero:
            z = miss / math.sqrt(spread)
            weight, ratio = below_limit(z)
            mean -= gain * math.sqrt(spread) * ratio
            variance *= 1 - gain * min(max(ratio * (ratio + z), 0.0), 1.0)
        else:
            weight = -(miss**2 / spread + math.log(spread) + LOG_2PI) / 2
            mean, variance = mean + gain * miss, gain * error**2
        put(out, i, parts[i, WEIGHT] + weight, mean, variance)
        top = max(top, out[i, WEIGHT])
    if len(parts) > 1:
        for i in range(len(parts)):
            if out[i, WEIGHT] > top - 25:
                total += math.exp(out[i, WEIGHT] - top)
        top += math.log(total)
    for i in range(len(parts)):
        out[i, WEIGHT] -= top
    return top


@inline
def chance_below(parts: Array, level: float, error: float) -> float:
    """The chance of a count below `level`."""
    below = total = 0.0
    for part in parts:
        z = (part[MEAN] - level) / math.sqrt(2 * (part[VARIANCE] + error**2))
        mass = math.exp(part[WEIGHT])
        below, total = below + mass * math.erfc(z) / 2, total + mass
    return below / total


@inline
def heaviest(parts: Array) -> int:
    best = 0
    for i in range(1, len(parts)):
        if parts[i, WEIGHT] > parts[best, WEIGHT]:
            best = i
    return best


@inline
def choose(parts: Array, state: Array) -> int:
    """A part at random, by weights that sum to 1."""
    left = uniform(state)
    for i in range(len(parts)):
        left -= math.exp(parts[i, WEIGHT])
        if left <= 0:
            return i
    return int(heaviest(parts))
