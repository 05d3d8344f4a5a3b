"""How finely the filter cuts one gap, in time and in y = ln X.

The constants were tuned against the grid filter in the tests, for the least work at a given
error. Each holds at a resolution of 1, and the mesh grows finer in proportion to it.
"""

import math

from ...native import Array
from .. import layout as at
from .growth import crowding, flow_over
from .inlining import inline
from .mixture import SMOOTH
from .observation import error_variance, scatter

FORGETTING = 15.0  # return times, after which nothing is left of where a population was
EXCURSION = 20.0  # the depth of the rare lows that it must also forget, in variance over growth

SPACING, SPACING_AT_A_ZERO = 0.8, 0.5  # in a count's s.d.; a zero cuts a normal off sharply
SKEW = 0.007  # about the skewness that a forecast loses by its parts being normal
DEMOGRAPHIC_SPACING = 0.15
"""In a count's s.d., where births and deaths have a coefficient of variation of 1 in a gap. The
skewness that is lost is that coefficient times the square of the spacing."""
NOISE_PER_STEP = 1.5  # in squared spacings: a wider step would outrun the lattice
LEAST_STEPS = 2.0  # on a lattice, times the resolution squared, so that refining always refines
NEVER_SPREAD = 1e300  # as the variance that parts may keep

STRIKES_PER_STEP, REGULATED_STRIKES_PER_STEP = 2.0, 0.5  # under regulation their order matters
RETURNS = 10.0  # the return times in a gap, beyond its growth, that are worth a step each
SPANS_PER_STEP = 1.2  # a span is the time in which recovery from a crash covers a count's s.d.
MAX_SPANS_PER_STEP = 2.5  # beyond this the density would ripple,
BLUR = 4.0  # unless the variance from a catastrophe's timing is widened so much
SUSPECT_FALL, MARGIN, CLEAR_RISE = 2.0, 5.0, 6.0
"""In a count's s.d.: the least fall that may be a crash, how far it may be short of what the
mildest would leave, and a rise that none can be behind."""
SLACK = 0.2  # of a step, which is not worth another


@inline
def remembered(draw: Array, y: float, gap: float) -> float:
    """The gap, cut to the time in which a regulated population forgets that it was at y."""
    if draw[at.DEMOGRAPHIC] > 0:  # it may die out at any time
        return gap
    if draw[at.PULL] > 0:
        return float(min(gap, FORGETTING / draw[at.PULL]))
    growth, variance = draw[at.MU], draw[at.SIGMA] ** 2
    for kind in range(at.KINDS, len(draw), 2):
        growth -= draw[kind] * draw[kind + 1]
        variance += draw[kind] * draw[kind + 1] ** 2
    if growth * gap < FORGETTING or draw[at.CROWDING] == -math.inf:
        return gap
    climb = max(math.log(draw[at.MU]) - draw[at.CROWDING] - y, 0.0)
    return float(min(gap, (FORGETTING + 2 * climb + EXCURSION * variance / growth) / growth))


@inline
def choose_mesh(
    draw: Array, y: float, row: Array, gap: float, options: Array
) -> tuple[int, float, float, float, float]:
    """The steps, the lattice's spacing, the variance kept on it, the blur, and a count's s.d."""
    resolution, zero = options[at.RESOLUTION], row[at.COUNT] == 0
    strikes, severest, mildest = 0.0, 0.0, 1.0
    for kind in range(at.KINDS, len(draw), 2):
        strikes += draw[kind] * gap
        severest, mildest = max(severest, draw[kind + 1]), min(mildest, draw[kind + 1])

    # Where it would land without noise or catastrophes, and the return times until then.
    growth, _, c_end, _, _ = flow_over(draw, gap)
    x, landing, returns = crowding(draw, y), y + growth, draw[at.PULL] * gap
    if x > 0:
        landing -= math.log(1 + x * c_end)
        returns = gap * max(x, crowding(draw, max(landing, row[at.LEVEL])))
    elif returns > 0:
        landing += (y - draw[at.HOME]) * math.expm1(-returns)
    births = 0.0
    if draw[at.DEMOGRAPHIC] > 0:
        births = min(draw[at.DEMOGRAPHIC] * gap * math.exp(-max(y, row[at.LEVEL])), 1.0)
    noise = draw[at.SIGMA] ** 2 * gap + births
    wander = draw[at.TREND_SD] ** 2 * gap * min(gap, draw[at.MEMORY])
    width = math.sqrt(noise / (1 + returns) + wander + error_variance(draw, row))

    cut = zero and row[at.ROLE] == at.FOLLOWED
    spacing = (SPACING_AT_A_ZERO if cut else SPACING) * width
    if x > 0:
        bend = min(returns * (1 + noise), 1.0)
        spacing = min(spacing, math.sqrt(math.sqrt(SKEW * width**3 / bend)))
    if births > 0:
        spacing = min(spacing, DEMOGRAPHIC_SPACING * width / math.sqrt(math.sqrt(births)))
    spacing /= resolution
    width = math.sqrt(width**2 + scatter(draw, row))

    steps, blur = strikes / STRIKES_PER_STEP, 1.0
    bent = x > 0 or births > 0 or cut
    if bent:
        steps = max(steps, noise / spacing**2 / NOISE_PER_STEP, LEAST_STEPS * resolution**2)
    if returns > 0 and strikes > 0:
        followed = min(returns, RETURNS + growth)
        steps = max(steps, resolution * max(followed, strikes / REGULATED_STRIKES_PER_STEP))
        # After a crash, where it lands depends on when it struck.
        recovery = min(severest, 1.0) if x > 0 else severest
        spans, fall = followed * recovery / width, landing - row[at.LEVEL]
        suspect = max(SUSPECT_FALL * width, mildest / 2 * math.exp(-returns) - MARGIN * width)
        too_many = spans > MAX_SPANS_PER_STEP * options[at.MAX_STEPS]
        if row[at.ROLE] == at.SAMPLED or zero or fall > suspect:
            steps = max(steps, resolution * spans / SPANS_PER_STEP)
            blur = BLUR if too_many else 1.0
        elif too_many and fall < -CLEAR_RISE * width:
            blur = 0.0  # no catastrophes: their normal tails would explain a rise, as they cannot
    count = max(1, math.ceil(min(steps, options[at.MAX_STEPS]) - SLACK))
    if not bent:
        return count, spacing, NEVER_SPREAD, blur, width
    step_noise = noise / (count + returns)
    spacing = max(spacing, math.sqrt(step_noise / 2))
    return count, spacing, max(SMOOTH * spacing**2 - step_noise, 0.0), blur, width
