"""How finely the filter cuts one gap, in time and in y = ln X.

The constants were tuned against the grid filter in the tests, for the least work at a given
error. Each holds at a resolution of 1, and the mesh grows finer in proportion to it. A count's
s.d. is that of its logarithm, as predicted from the count before.
"""

import math
from typing import NamedTuple

from ...native import Array
from ..layout import FOLLOWED, SAMPLED
from .growth import Course, course_over, is_logistic
from .lattice import SMOOTH
from .observation import error_variance, scatter
from .records import Draw, Options, Row, inline

FORGETTING = 15.0  # return times, after which nothing is left of where a population was
EXCURSION = 20.0  # the depth of the rare lows that it must also forget, in variance over growth

SPACING, SPACING_AT_A_ZERO = 0.8, 0.5  # in a count's s.d.; a zero cuts a normal off sharply
SKEW = 0.007  # about the skewness that a prediction loses by its components being normal
DEMOGRAPHIC_SPACING = 0.15
"""In a count's s.d., where births and deaths have a coefficient of variation of 1 in a gap. The
skewness that is lost is that coefficient times the square of the spacing."""
NOISE_PER_STEP = 1.5  # in squared spacings: a wider step would outrun the lattice
MOST_NOISE_PER_STEP = 2.0  # likewise; if the steps run out, the lattice is widened to keep to it
LEAST_STEPS = 2.0  # on a lattice, times the resolution squared, so that refining always refines
NEVER_SPREAD = 1e300  # as the variance that components may keep

STRIKES_PER_STEP, REGULATED_STRIKES_PER_STEP = 2.0, 0.5  # under regulation their order matters
RETURNS = 10.0  # the return times in a gap, beyond its growth, that get a step each
SPANS_PER_STEP = 1.2  # a span is the time in which recovery from a crash covers a count's s.d.
MAX_SPANS_PER_STEP = 2.5  # beyond this the density would ripple,
BLUR = 4.0  # unless the variance from a catastrophe's timing is widened so much
SUSPECT_FALL, MARGIN, CLEAR_RISE = 2.0, 5.0, 6.0
"""In a count's s.d.: the least fall that may be a crash, how far it may be short of what the
mildest would leave, and a rise that none can be behind."""
SATURATING_FALL = 1.0  # in y; logistic recovery is no faster from any deeper
SLACK = 0.2  # of a step, which does not earn another


class Mesh(NamedTuple):
    gap: float  # the time to cross, which may be less than the row's
    steps: int
    spacing: float  # of the lattice
    kept: float  # the variance of the pieces into which a wide component is spread
    blur: float  # a factor on the variance from catastrophes' timing; at 0, none may strike
    count_sd: float


class Crashes(NamedTuple):
    expected: float  # their number in the gap
    severest: float  # their falls in y
    mildest: float


@inline
def choose_mesh(draw: Draw, catastrophes: Array, y: float, row: Row, options: Options) -> Mesh:
    """For a population that starts the gap near y."""
    gap = remembered_gap(draw, catastrophes, y, row.gap)
    course = course_over(draw, y, gap, row.log_count)
    births = 0.0  # the variance of y from births and deaths
    if draw.demographic > 0:
        births = min(draw.demographic * gap * math.exp(-max(y, row.log_count)), 1.0)
    noise = draw.sigma**2 * gap + births
    wander = draw.trend_sd**2 * gap * min(gap, draw.trend_memory)
    sd = math.sqrt(noise / (1 + course.returns) + wander + error_variance(draw, row))
    count_sd = math.sqrt(sd**2 + scatter(draw, row))

    is_cut_off = row.count == 0 and row.role == FOLLOWED
    stays_normal = not (course.is_curved or births > 0 or is_cut_off)
    spacing = widest_spacing(course, sd, noise, births, is_cut_off) / options.resolution

    crashes = crashes_in(catastrophes, gap)
    wanted, blur = crashes.expected / STRIKES_PER_STEP, 1.0
    if not stays_normal:
        for_noise = noise / spacing**2 / NOISE_PER_STEP
        wanted = max(wanted, for_noise, LEAST_STEPS * options.resolution**2)
    if course.returns > 0 and crashes.expected > 0:
        wanted, blur = allow_for_recovery(wanted, crashes, course, row, count_sd, options)
    steps = max(1, math.ceil(min(wanted, options.max_steps) - SLACK))

    if stays_normal:
        return Mesh(gap, steps, spacing, NEVER_SPREAD, blur, count_sd)
    step_noise = noise / (steps + course.returns)
    spacing = max(spacing, math.sqrt(step_noise / MOST_NOISE_PER_STEP))
    return Mesh(gap, steps, spacing, max(SMOOTH * spacing**2 - step_noise, 0.0), blur, count_sd)


@inline
def remembered_gap(draw: Draw, catastrophes: Array, y: float, gap: float) -> float:
    """The gap, cut to the time in which a regulated population forgets that it was at y."""
    if draw.demographic > 0:  # it may die out at any time
        return gap
    if draw.pull > 0:
        return min(gap, FORGETTING / draw.pull)
    growth, variance = draw.mu, draw.sigma**2
    for i in range(len(catastrophes)):
        kind = catastrophes[i]
        growth -= kind.rate * kind.fall
        variance += kind.rate * kind.fall**2
    if growth * gap < FORGETTING or not is_logistic(draw):
        return gap
    climb = max(math.log(draw.mu) - draw.crowding - y, 0.0)
    return min(gap, (FORGETTING + 2 * climb + EXCURSION * variance / growth) / growth)


@inline
def widest_spacing(
    course: Course, sd: float, noise: float, births: float, is_cut_off: bool
) -> float:
    """That resolves the count, and loses little of the skewness that the gap brings."""
    spacing = (SPACING_AT_A_ZERO if is_cut_off else SPACING) * sd
    if course.is_curved:
        bend = min(course.returns * (1 + noise), 1.0)
        spacing = min(spacing, math.sqrt(math.sqrt(SKEW * sd**3 / bend)))
    if births > 0:
        spacing = min(spacing, DEMOGRAPHIC_SPACING * sd / math.sqrt(math.sqrt(births)))
    return spacing


@inline
def crashes_in(catastrophes: Array, gap: float) -> Crashes:
    expected, severest, mildest = 0.0, 0.0, SATURATING_FALL
    for i in range(len(catastrophes)):
        kind = catastrophes[i]
        expected += kind.rate * gap
        severest, mildest = max(severest, kind.fall), min(mildest, kind.fall)
    return Crashes(expected, severest, mildest)


@inline
def allow_for_recovery(
    steps: float, crashes: Crashes, course: Course, row: Row, count_sd: float, options: Options
) -> tuple[float, float]:
    """The steps and the blur under regulation, where it matters when a catastrophe struck."""
    returns = min(course.returns, RETURNS + course.growth)
    for_order = crashes.expected / REGULATED_STRIKES_PER_STEP
    steps = max(steps, options.resolution * max(returns, for_order))

    recovery = min(crashes.severest, SATURATING_FALL) if course.is_curved else crashes.severest
    spans = returns * recovery / count_sd
    would_ripple = spans > MAX_SPANS_PER_STEP * options.max_steps
    fall = course.landing - row.log_count
    least_left = crashes.mildest / 2 * math.exp(-course.returns)  # of a crash, after the gap
    is_suspect = fall > max(SUSPECT_FALL * count_sd, least_left - MARGIN * count_sd)
    if row.role == SAMPLED or row.count == 0 or is_suspect:
        steps = max(steps, options.resolution * spans / SPANS_PER_STEP)
        return steps, BLUR if would_ripple else 1.0
    if would_ripple and fall < -CLEAR_RISE * count_sd:
        return steps, 0.0  # their normal tails would explain a rise, as catastrophes cannot
    return steps, 1.0
