"""Mixtures of normals in y = ln X: keeping them small, and drawing from them."""

import math

import numpy as np
from numba import uint64

from ...native import Array
from ..layout import CELL_COLUMNS, COVARIANCE, MEAN, TREND, TREND_VARIANCE, VARIANCE, WEIGHT
from .inlining import inline

LOG_2PI = math.log(2 * math.pi)
NEGLIGIBLE = 25.0  # nats below the largest term of a sum
SMOOTH = 0.65
"""In squared spacings, the variance at which normals on a lattice sum without ripples (1e-3)."""

# A cell of the lattice sums the weights of the narrow parts in it, their moments about its
# centre, the weights that wide parts spread to it, and the moments of all with the trend.
NARROW, SUM_Y, SUM_YY, SPREAD, SUM_T, SUM_YT, SUM_TT = range(CELL_COLUMNS)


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
def put_trend(mixture: Array, i: int, trend: float, covariance: float, variance: float) -> None:
    mixture[i, TREND], mixture[i, COVARIANCE] = trend, covariance
    mixture[i, TREND_VARIANCE] = variance


@inline
def copy(part: Array, mixture: Array, i: int) -> None:
    put(mixture, i, part[WEIGHT], part[MEAN], part[VARIANCE])
    put_trend(mixture, i, part[TREND], part[COVARIANCE], part[TREND_VARIANCE])


@inline
def spread_to(cell: Array, mass: float, part: Array, distance: float, kept: float) -> None:
    """Add the slice of a wide part that lies `distance` from its mean, and has variance `kept`."""
    cell[SPREAD] += mass
    if part[TREND_VARIANCE] > 0:
        slope = part[COVARIANCE] / part[VARIANCE]
        trend = part[TREND] + slope * distance
        variance = part[TREND_VARIANCE] - slope**2 * (part[VARIANCE] - kept)
        cell[SUM_T] += mass * trend
        cell[SUM_YT] += mass * slope * kept
        cell[SUM_TT] += mass * (variance + trend**2)


@inline
def gather(
    parts: Array, spacing: float, kept: float, depth: float, cells: Array, out: Array
) -> int:
    """Reduce `parts` to one per cell of a lattice in y, and return their number.

    Narrow parts merge by their moments. A wide one, which the flow would bend, is spread over
    the lattice as parts of variance `kept`, down to weights of e^−depth.
    """
    if len(parts) == 1 and parts[0, VARIANCE] < kept + SMOOTH * spacing**2:
        copy(parts[0], out, 0)
        return 1
    low, high, top, widest = math.inf, -math.inf, -math.inf, 0.0
    for j in range(len(parts)):
        low, high = min(low, parts[j, MEAN]), max(high, parts[j, MEAN])
        top, widest = max(top, parts[j, WEIGHT]), max(widest, parts[j, VARIANCE] - kept)
    reach = math.sqrt(2 * depth * widest)
    least, count = (high - low + 2 * reach) / (len(cells) - 4), 0
    crowded = spacing < least
    if crowded:
        spacing, kept = least, max(kept, SMOOTH * least**2)
    origin = (np.floor((low - reach) / spacing) - 1) * spacing
    size = min(int((high + reach - origin) / spacing) + 2, len(cells) - 1)
    for i in range(size):
        for column in range(CELL_COLUMNS):
            cells[i, column] = 0.0

    per = 1 / spacing
    for j in range(len(parts)):
        part = parts[j]
        weight, place = part[WEIGHT] - top, (part[MEAN] - origin) * per
        if not (weight > -depth and 0 <= place < size - 0.5):
            continue
        nearest = int(place + 0.5)
        offset, excess = place - nearest, (part[VARIANCE] - kept) * per**2
        if excess < SMOOTH and crowded and weight == 0 and count == 0:
            copy(part, out, 0)  # cells this wide would blur it
            count = 1
            continue
        if excess < SMOOTH:
            cell, mass, offset = cells[nearest], math.exp(weight), offset * spacing
            cell[NARROW] += mass
            cell[SUM_Y] += mass * offset
            cell[SUM_YY] += mass * (part[VARIANCE] + offset**2)
            cell[SUM_T] += mass * part[TREND]
            cell[SUM_YT] += mass * (part[COVARIANCE] + offset * part[TREND])
            cell[SUM_TT] += mass * (part[TREND_VARIANCE] + part[TREND] ** 2)
            continue
        # Along a lattice, the ratios of a normal density form a geometric series.
        sharp = 1 / excess
        peak = math.exp(weight - offset**2 * sharp / 2) * math.sqrt(sharp / (2 * math.pi))
        decay, rise = math.exp(-sharp), math.exp((offset - 0.5) * sharp)
        above, below, fall = peak, peak, decay / rise
        spread_to(cells[nearest], peak, part, -offset * spacing, kept)
        band = int(math.sqrt(2 * (depth + weight) * excess) + 0.5)
        for k in range(1, min(band, nearest, size - 1 - nearest) + 1):
            above, below = above * rise, below * fall
            rise, fall = rise * decay, fall * decay
            spread_to(cells[nearest + k], above, part, (k - offset) * spacing, kept)
            spread_to(cells[nearest - k], below, part, (-k - offset) * spacing, kept)

    for i in range(size):
        cell = cells[i]
        mass = cell[NARROW] + cell[SPREAD]
        if mass > 1e-300:
            per_mass = 1 / mass
            offset, trend = cell[SUM_Y] * per_mass, cell[SUM_T] * per_mass
            variance = max((cell[SUM_YY] + cell[SPREAD] * kept) * per_mass - offset**2, 0.0)
            put(out, count, top + math.log(mass), origin + i * spacing + offset, variance)
            covariance = cell[SUM_YT] * per_mass - offset * trend
            put_trend(out, count, trend, covariance, max(cell[SUM_TT] * per_mass - trend**2, 0.0))
            count += 1
    return count


@inline
def normalise(parts: Array) -> float:
    """Make the weights sum to 1, and return the log of their sum."""
    top = parts[heaviest(parts), WEIGHT]
    if len(parts) > 1:
        total = 0.0
        for i in range(len(parts)):
            if parts[i, WEIGHT] > top - NEGLIGIBLE:
                total += math.exp(parts[i, WEIGHT] - top)
        top += math.log(total)
    for i in range(len(parts)):
        parts[i, WEIGHT] -= top
    return float(top)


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
