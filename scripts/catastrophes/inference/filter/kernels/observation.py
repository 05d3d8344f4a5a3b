"""What a count says of y = ln X.

The size as the observer meets it is z = y + a normal error. An index is e^z, a census is e^z
rounded, and a sample is Poisson about e^z. A bad count says nothing of y.
"""

import math

from ...native import Array
from .. import layout as at
from .inlining import inline
from .mixture import LOG_2PI, copy, normalise, put, put_trend

NARROW_CELL = 0.7
"""In s.d. of z, the width below which rounding is taken for a normal error of its variance."""
MODE_TOLERANCE, MAX_NEWTON_STEPS = 0.02, 100  # the step after would be the square of this
HIGHEST_LEVEL = 80.0  # of z, in a search for the mode that descends by 1 a step
WIDE, FIRST_MEAN, FIRST_VARIANCE = 4.0, -0.5772, math.pi**2 / 6
"""Beyond this variance of z, Laplace's method fails for a zero. The z at which a first individual
would be seen is then taken for normal, with its true mean and variance."""
BAD_DEPTH = 14.0
"""The nats below the best part at which a count's being bad is forgotten. Rather than revive so
unlikely a part, the filter would take the next count for a bad one."""
FIRST_BAD_VARIANCE = 0.5
"""If the first count is bad, the flat prior on y is cut down to this about the second count."""

Evidence = tuple[float, float, float]
"""A count's log density, how far it moves the mean of z, and the share of its variance left."""


@inline
def below_limit(z: float) -> tuple[float, float]:
    """ln Φ(z) and φ(z)/Φ(z)."""
    if z < -30:  # Φ would underflow
        ratio = -z - 1 / (z + 2 / z)
        return -(z * z + LOG_2PI) / 2 - math.log(ratio), ratio
    chance = math.erfc(-z / math.sqrt(2)) / 2
    return math.log(chance), math.exp(-(z * z + LOG_2PI) / 2) / chance


@inline
def as_rounded(row: Array, mean: float, spread: float) -> Evidence:
    """Of z lying in the count's cell, which for a zero has no lower end."""
    sd = math.sqrt(spread)
    high = (row[at.TOP] - mean) / sd
    if row[at.COUNT] == 0:
        density, ratio = below_limit(high)
        return density, -sd * ratio, min(max(1 - ratio * (ratio + high), 0.0), 1.0)
    low = high - row[at.WIDTH] / sd
    if low + high > 0:  # mirror it into the lower tail, where Φ keeps its digits
        low, high, sd = -high, -low, -sd
    log_low, ratio_low = below_limit(low)
    log_high, ratio_high = below_limit(high)
    outside = math.exp(log_low - log_high)
    shift = (outside * ratio_low - ratio_high) / (1 - outside)
    square = 1 + (low * outside * ratio_low - high * ratio_high) / (1 - outside)
    density = log_high + math.log((1 - outside) / row[at.WIDTH])
    return density, sd * shift, min(max(square - shift**2, 0.0), 1.0)


@inline
def as_poisson(row: Array, mean: float, spread: float) -> Evidence:
    """By Laplace's method, with its terms of the next order."""
    count, precision = row[at.COUNT], 1 / spread
    if count == 0 and spread > WIDE:
        total = spread + FIRST_VARIANCE
        z = (FIRST_MEAN - mean) / math.sqrt(total)
        density, ratio = below_limit(z)
        lost = min(max(ratio * (ratio + z), 0.0), 1.0)
        return density, -ratio * spread / math.sqrt(total), 1 - lost * spread / total
    # This start lies above the mode, from where Newton's steps never overshoot.
    shift = min((row[at.LEVEL] - mean) * count / (count + precision), HIGHEST_LEVEL - mean)
    rate = 0.0
    for _ in range(MAX_NEWTON_STEPS):
        rate = math.exp(mean + shift)
        step = (count - rate - shift * precision) / (rate + precision)
        shift += step
        if step > -MODE_TOLERANCE:
            rate *= 1 + step * (1 + step / 2 * (1 + step / 3))
            break
    variance = 1 / (rate + precision)
    fourth = rate * variance**2  # the log density's derivatives, in units of the s.d.
    third_squared = fourth * rate * variance
    peak = count * (mean + shift) - rate - shift**2 * precision / 2 - row[at.LOG_DIVISOR]
    density = peak + math.log(variance * precision) / 2 - fourth / 8 + 5 * third_squared / 24
    left = variance * precision * (1 - fourth / 2 + third_squared)
    return density, shift - fourth / 2, min(max(left, 0.0), 1.0)


@inline
def error_variance(draw: Array, row: Array) -> float:
    """Of z about y."""
    return float(draw[at.ERROR] ** 2 + row[at.OWN_VARIANCE])


@inline
def scatter(draw: Array, row: Array) -> float:
    """About the variance of the log count, given z."""
    if row[at.WHOLE] == 0:
        return 0.0
    if draw[at.POISSON] > 0:
        return float(1 / max(row[at.COUNT], 1.0))
    return row[at.WIDTH] ** 2 / 12 if row[at.COUNT] > 0 else 0.0


@inline
def evidence(draw: Array, row: Array, mean: float, spread: float) -> Evidence:
    """If the count is good, and z is normal with this mean and variance."""
    if row[at.WHOLE] > 0 and draw[at.POISSON] > 0:
        return as_poisson(row, mean, spread)
    if row[at.COUNT] == 0 or row[at.WIDTH] ** 2 > NARROW_CELL**2 * spread:
        return as_rounded(row, mean, spread)
    miss, total = row[at.TOP] - row[at.WIDTH] / 2 - mean, spread + row[at.WIDTH] ** 2 / 12
    share = spread / total
    return -(miss**2 / total + math.log(total) + LOG_2PI) / 2, share * miss, 1 - share


@inline
def observe(parts: Array, draw: Array, row: Array, out: Array) -> tuple[float, int]:
    """Condition the mixture on a count. Returns its log density, and the parts now in `out`.

    First come the parts if the count is good, and then, unchanged, the parts if it is bad.
    """
    noise, size = error_variance(draw, row), len(parts)
    good, top = math.log1p(-draw[at.BAD]), -math.inf
    for i in range(size):
        part = parts[i]
        spread = part[at.VARIANCE] + noise
        density, shift, left = evidence(draw, row, part[at.MEAN], spread)
        gain, trend_gain = part[at.VARIANCE] / spread, part[at.COVARIANCE] / spread
        unexplained = noise + part[at.VARIANCE] * left
        weight = part[at.WEIGHT] + good + density
        put(out, i, weight, part[at.MEAN] + gain * shift, gain * unexplained)
        trend_variance = part[at.TREND_VARIANCE] - trend_gain * part[at.COVARIANCE] * (1 - left)
        trend = part[at.TREND] + trend_gain * shift
        put_trend(out, i, trend, trend_gain * unexplained, trend_variance)
        top = max(top, weight)
    if draw[at.BAD] > 0:
        bad = math.log(draw[at.BAD]) + row[at.IF_BAD]
        for i in range(len(parts)):
            if parts[i, at.WEIGHT] + bad > top - BAD_DEPTH:
                copy(parts[i], out, size)
                out[size, at.WEIGHT] += bad
                size += 1
    return normalise(out[:size]), size


@inline
def begin(draw: Array, rows: Array, i: int, known: Array) -> tuple[float, int]:
    """As `observe`, for the row that opens a unit: an inoculum, or a count that is given."""
    row = rows[i]
    put_trend(known, 0, 0.0, 0.0, draw[at.TREND_SD] ** 2)
    if row[at.ROLE] == at.INOCULUM:
        put(known, 0, 0.0, draw[at.START], 0.0)
        return 0.0, 1
    variance = scatter(draw, row)
    mean = row[at.LEVEL] - variance / 2  # rounding and sampling both lean low in the logarithm
    variance += error_variance(draw, row)
    if draw[at.START_VARIANCE] < math.inf:
        gain = draw[at.START_VARIANCE] / (draw[at.START_VARIANCE] + variance)
        mean, variance = draw[at.HOME] + gain * (mean - draw[at.HOME]), gain * variance
    put(known, 0, math.log1p(-draw[at.BAD]), mean, variance)
    if draw[at.BAD] == 0 or i + 1 == len(rows) or rows[i + 1, at.ROLE] == at.FIRST:
        return normalise(known[:1]), 1
    flat = (LOG_2PI + math.log(FIRST_BAD_VARIANCE)) / 2
    copy(known[0], known, 1)
    bad = math.log(draw[at.BAD]) + row[at.IF_BAD] + flat
    put(known, 1, bad, rows[i + 1, at.LEVEL], FIRST_BAD_VARIANCE)
    return normalise(known[:2]), 2


@inline
def chance_bad(draw: Array, row: Array, y: float) -> float:
    """That a count is bad, if the true size is e^y."""
    good = evidence(draw, row, y, error_variance(draw, row))[0] - row[at.IF_BAD]
    return float(draw[at.BAD] / (draw[at.BAD] + (1 - draw[at.BAD]) * math.exp(good) + 1e-300))


@inline
def chance_below(parts: Array, draw: Array, row: Array) -> float:
    """Of a lower count than this positive one, and half that of an equal one, if it is good."""
    below = total = 0.0
    noise = error_variance(draw, row) + scatter(draw, row)
    for i in range(len(parts)):
        z = (parts[i, at.MEAN] - row[at.LEVEL]) / math.sqrt(2 * (parts[i, at.VARIANCE] + noise))
        mass = math.exp(parts[i, at.WEIGHT])
        below += mass * math.erfc(z) / 2
        total += mass
    return below / total
