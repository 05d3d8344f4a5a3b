"""The filter's update: what a count says of y = ln X.

The size as the observer meets it is z = y + a normal error. An index is e^z, a census is e^z
rounded, and a sample is Poisson about e^z. A bad count says nothing of y.
"""

import math
from typing import NamedTuple

from ...native import Array
from ..layout import FIRST, INOCULUM
from .mixture import LOG_2PI, normalise, set_size, set_trend
from .records import Component, Draw, Row, inline

NARROW_BIN = 0.7
"""In s.d. of z, the width below which rounding is taken for a normal error of its variance."""
MODE_TOLERANCE, MAX_NEWTON_STEPS = 0.02, 100  # the step after would be the square of this
HIGHEST_START = 80.0  # of z, in a search for the mode that descends by 1 a step
WIDE, GUMBEL_MEAN, GUMBEL_VARIANCE = 4.0, -0.5772, math.pi**2 / 6
"""Beyond this variance of z, Laplace's method fails for a zero. The z at which a first individual
would be seen, which has Gumbel's law, is then taken for normal."""
BAD_DEPTH = 14.0
"""The nats below the best component at which a count's being bad is forgotten. Rather than revive
so unlikely a component, the filter would take the next count for a bad one."""
FIRST_BAD_VARIANCE = 0.5
"""If the first count is bad, the flat prior on y is cut down to this about the second count."""
FAR_TAIL = -30.0  # a normal score, a little below which Φ underflows
TINY = 1e-300  # keeps 0/0 away


class Evidence(NamedTuple):
    """What a good count says, if z was predicted to be normal."""

    log_density: float
    shift: float  # of the mean of z
    variance_left: float  # as a share of the variance of z


@inline
def update(predicted: Array, draw: Draw, row: Row, out: Array) -> tuple[float, int]:
    """Condition the mixture on a count. Returns its log density, and the length of `out`.

    First come the components if the count is good, and then, unchanged, those if it is bad.
    """
    size, log_good, top = len(predicted), math.log1p(-draw.bad_count), -math.inf
    for i in range(size):
        condition(predicted[i], draw, row, log_good, out[i])
        top = max(top, out[i].log_weight)
    if draw.bad_count > 0:
        log_bad = math.log(draw.bad_count) + row.log_density_if_bad
        for i in range(len(predicted)):
            if predicted[i].log_weight + log_bad > top - BAD_DEPTH:
                out[size] = predicted[i]
                out[size].log_weight += log_bad
                size += 1
    return normalise(out[:size]), size


@inline
def condition(before: Component, draw: Draw, row: Row, log_good: float, after: Component) -> None:
    """Kalman's update of one component, by what a good count says of z."""
    noise = error_variance(draw, row)
    z_variance = before.variance + noise
    log_density, shift, left = evidence(draw, row, before.mean, z_variance)
    gain, trend_gain = before.variance / z_variance, before.covariance / z_variance
    unexplained = noise + before.variance * left
    weight = before.log_weight + log_good + log_density
    trend_variance = before.trend_variance - trend_gain * before.covariance * (1 - left)
    set_size(after, weight, before.mean + gain * shift, gain * unexplained)
    set_trend(after, before.trend + trend_gain * shift, trend_gain * unexplained, trend_variance)


@inline
def initialise(draw: Draw, rows: Array, i: int, out: Array) -> tuple[float, int]:
    """As `update`, for the row that opens a population: an inoculum, or a count that is given."""
    row, if_good, size = rows[i], out[0], 1
    set_trend(if_good, 0.0, 0.0, draw.trend_sd**2)
    if row.role == INOCULUM:
        set_size(if_good, 0.0, draw.log_inoculum, 0.0)
        return 0.0, size

    variance = scatter(draw, row)
    mean = row.log_count - variance / 2  # rounding and sampling both lean low in the logarithm
    variance += error_variance(draw, row)
    if draw.start_variance < math.inf:
        gain = draw.start_variance / (draw.start_variance + variance)
        mean, variance = draw.level + gain * (mean - draw.level), gain * variance
    set_size(if_good, math.log1p(-draw.bad_count), mean, variance)

    if draw.bad_count > 0 and i + 1 < len(rows) and rows[i + 1].role != FIRST:
        flat = (LOG_2PI + math.log(FIRST_BAD_VARIANCE)) / 2
        log_bad = math.log(draw.bad_count) + row.log_density_if_bad + flat
        out[1], size = if_good, 2
        set_size(out[1], log_bad, rows[i + 1].log_count, FIRST_BAD_VARIANCE)
    return normalise(out[:size]), size


@inline
def error_variance(draw: Draw, row: Row) -> float:
    """Of z about y."""
    return draw.error**2 + row.own_variance


@inline
def scatter(draw: Draw, row: Row) -> float:
    """About the variance of the log count, given z."""
    if not row.is_whole:
        return 0.0
    if draw.is_poisson:
        return 1 / max(row.count, 1.0)
    return row.bin_width**2 / 12 if row.count > 0 else 0.0


@inline
def evidence(draw: Draw, row: Row, mean: float, variance: float) -> Evidence:
    """Of a good count, if z is normal with this mean and variance."""
    if row.is_whole and draw.is_poisson:
        return as_poisson(row, mean, variance)
    if row.count == 0 or row.bin_width**2 > NARROW_BIN**2 * variance:
        return as_rounded(row, mean, variance)
    miss, total = row.bin_top - row.bin_width / 2 - mean, variance + row.bin_width**2 / 12
    gain = variance / total
    return Evidence(-(miss**2 / total + math.log(total) + LOG_2PI) / 2, gain * miss, 1 - gain)


@inline
def lower_tail(score: float) -> tuple[float, float]:
    """ln Φ and φ/Φ."""
    if score < FAR_TAIL:
        ratio = -score - 1 / (score + 2 / score)
        return -(score * score + LOG_2PI) / 2 - math.log(ratio), ratio
    chance = math.erfc(-score / math.sqrt(2)) / 2
    return math.log(chance), math.exp(-(score * score + LOG_2PI) / 2) / chance


@inline
def as_share(value: float) -> float:
    return min(max(value, 0.0), 1.0)


@inline
def as_rounded(row: Row, mean: float, variance: float) -> Evidence:
    """Of z lying in the count's bin, which for a zero has no lower end."""
    sd = math.sqrt(variance)
    high = (row.bin_top - mean) / sd
    if row.count == 0:
        log_chance, ratio = lower_tail(high)
        return Evidence(log_chance, -sd * ratio, as_share(1 - ratio * (ratio + high)))
    low = high - row.bin_width / sd
    if low + high > 0:  # mirror it into the lower tail, where Φ keeps its digits
        low, high, sd = -high, -low, -sd
    log_low, ratio_low = lower_tail(low)
    log_high, ratio_high = lower_tail(high)
    outside = math.exp(log_low - log_high)
    shift = (outside * ratio_low - ratio_high) / (1 - outside)
    square = 1 + (low * outside * ratio_low - high * ratio_high) / (1 - outside)
    log_density = log_high + math.log((1 - outside) / row.bin_width)
    return Evidence(log_density, sd * shift, as_share(square - shift**2))


@inline
def as_poisson(row: Row, mean: float, variance: float) -> Evidence:
    """By Laplace's method, with its terms of the next order."""
    if row.count == 0 and variance > WIDE:
        total = variance + GUMBEL_VARIANCE
        score = (GUMBEL_MEAN - mean) / math.sqrt(total)
        log_chance, ratio = lower_tail(score)
        shift, lost = -ratio * variance / math.sqrt(total), as_share(ratio * (ratio + score))
        return Evidence(log_chance, shift, 1 - lost * variance / total)

    precision = 1 / variance
    shift, rate = poisson_mode(row, mean, precision)
    at_mode = 1 / (rate + precision)  # the variance, to first order
    fourth = rate * at_mode**2  # the log density's derivatives, in units of the s.d.
    third_squared = fourth * rate * at_mode
    peak = row.count * (mean + shift) - rate - shift**2 * precision / 2 - row.log_divisor
    log_density = peak + math.log(at_mode * precision) / 2 - fourth / 8 + 5 * third_squared / 24
    left = at_mode * precision * (1 - fourth / 2 + third_squared)
    return Evidence(log_density, shift - fourth / 2, as_share(left))


@inline
def poisson_mode(row: Row, mean: float, precision: float) -> tuple[float, float]:
    """How far the likeliest z lies from its mean, given a Poisson count, and e^z there."""
    count, rate = row.count, 0.0
    # This start lies above the mode, from where Newton's steps never overshoot.
    shift = min((row.log_count - mean) * count / (count + precision), HIGHEST_START - mean)
    for _ in range(MAX_NEWTON_STEPS):
        rate = math.exp(mean + shift)
        step = (count - rate - shift * precision) / (rate + precision)
        shift += step
        if step > -MODE_TOLERANCE:
            rate *= 1 + step * (1 + step / 2 * (1 + step / 3))  # e^step
            break
    return shift, rate


@inline
def chance_bad(draw: Draw, row: Row, y: float) -> float:
    """That a count is bad, if the true size is e^y."""
    if_good = evidence(draw, row, y, error_variance(draw, row)).log_density
    good = (1 - draw.bad_count) * math.exp(if_good - row.log_density_if_bad)
    return draw.bad_count / (draw.bad_count + good + TINY)


@inline
def chance_below(predicted: Array, draw: Draw, row: Row) -> float:
    """Of a lower count than this positive one, and half that of an equal one, if it is good."""
    below = total = 0.0
    noise = error_variance(draw, row) + scatter(draw, row)
    for i in range(len(predicted)):
        component = predicted[i]
        above = (component.mean - row.log_count) / math.sqrt(2 * (component.variance + noise))
        mass = math.exp(component.log_weight)
        below += mass * math.erfc(above) / 2
        total += mass
    return below / total
