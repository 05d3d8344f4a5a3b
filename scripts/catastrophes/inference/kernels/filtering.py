"""The likelihood of counts, by a filter whose state is a mixture of normals in y = ln X.

Weak noise needs one component, and then this is Kalman's filter. Strong noise is spread over a
lattice, and then it is a grid filter. It converges to the exact value as RESOLUTION grows.
"""

import math

from .. import layout as at
from ..native import Array
from .inlining import inline
from .mixture import (
    LOG_2PI,
    SMOOTH,
    chance_below,
    choose,
    gather,
    heaviest,
    normal,
    observe,
    put,
)
from .motion import branch, crowding, flow_over, list_outcomes
from .smoothing import trace_back

SKEW = 0.007
"""At a resolution of 1, about the skewness that a forecast loses by its parts being normal."""
SURPRISE = 4.0
"""The nats by which a count may fall below a typical density before the filter looks deeper."""


@inline
def remembered(draw: Array, y: float, gap: float) -> float:
    """The gap, cut to the time in which a regulated population forgets that it was at y."""
    growth, variance = draw[at.MU], draw[at.SIGMA] ** 2
    for kind in range(at.KINDS, len(draw), 2):
        growth -= draw[kind] * draw[kind + 1]
        variance += draw[kind] * draw[kind + 1] ** 2
    if growth * gap < 15 or draw[at.CROWDING] == -math.inf:
        return gap
    climb = max(math.log(draw[at.MU]) - draw[at.CROWDING] - y, 0.0)
    return min(gap, (15 + 2 * climb + 20 * variance / growth) / growth)


@inline
def plan(
    draw: Array, y: float, row: Array, gap: float, options: Array
) -> tuple[int, float, float, float, float]:
    """For one gap: the steps, the spacing, the variance kept on it, the blur, and a count's s.d."""
    resolution, noise = options[at.RESOLUTION], draw[at.SIGMA] ** 2 * gap
    rate, severest, mildest, pull = 0.0, 0.0, 1.0, 0.0
    for kind in range(at.KINDS, len(draw), 2):
        rate, severest = rate + draw[kind] * gap, max(severest, draw[kind + 1])
        mildest = min(mildest, draw[kind + 1])
    growth, _, c_end, _, _ = flow_over(draw, gap)
    landing = y + growth
    x = crowding(draw, y)
    if x > 0:
        landing -= math.log(1 + x * c_end)
        pull = gap * max(x, crowding(draw, max(landing, row[at.LEVEL])))
    width = math.sqrt(noise / (1 + pull) + draw[at.ERROR] ** 2)

    cut = row[at.ZERO] > 0 and row[at.ROLE] == at.FOLLOWED
    spacing, steps, blur = (0.5 if cut else 0.8) * width, rate / 2, 1.0
    if pull > 0:
        bend = min(pull * (1 + noise), 1.0)
        spacing = min(spacing, math.sqrt(math.sqrt(SKEW * width**3 / bend)))
    spacing /= resolution
    if pull > 0 or cut:
        steps = max(steps, noise / spacing**2 / 1.5, 2 * resolution**2)
    if pull > 0 and rate > 0:
        steps = max(steps, resolution * min(pull, 10 + growth), 2 * resolution * rate)
        # After a crash, where it lands depends on when: so many spans of time would resolve that.
        spans, fall = min(pull, 10 + growth) * min(severest, 1.0) / width, landing - row[at.LEVEL]
        least = max(2 * width, mildest / 2 * math.exp(-pull) - 5 * width)
        too_many = spans > 2.5 * options[at.MAX_STEPS]
        if row[at.ROLE] == at.SAMPLED or row[at.ZERO] > 0 or fall > least:
            steps = max(steps, resolution * spans / 1.2)
            blur = 4.0 if too_many else 1.0  # overlap the spans, or the density would ripple
        elif too_many and fall < -6 * width:
            blur = 0.0  # no catastrophes: their normal tails would explain a rise, as they cannot
    count = max(1, math.ceil(min(steps, options[at.MAX_STEPS]) - 0.2))
    if pull == 0 and not cut:
        return count, spacing, 1e300, blur, width  # nothing bends a normal, so none is spread
    spacing = max(spacing, math.sqrt(noise / (count + pull) / 2))
    return count, spacing, max(SMOOTH * spacing**2 - noise / (count + pull), 0.0), blur, width


@inline
def run_filter(
    draws: Array,
    rows: Array,
    settings: Array,
    densities: Array,
    present: Array,
    traces: Array,
    tape: Array,
    known: Array,
    updated: Array,
    parts: Array,
    cells: Array,
    outcomes: Array,
    state: Array,
) -> int:
    """Fill the three arrays after `settings`. Returns the work, or −1 if scratch is too small.

    The last rows' log densities go to the last columns of `densities`, and the others' sum to
    the first. `present` gets a draw of each unit's last y.
    """
    options, tracing, work = settings[0], settings[0, at.PATHS] > 0, 0
    for d in range(len(draws)):
        draw, error = draws[d], draws[d, at.ERROR]
        size = start = end = opening = listed = 0
        listed_for = (0.0, 0.0)
        for i in range(len(rows)):
            row, density = rows[i], 0.0
            level, zero, followed = row[at.LEVEL], row[at.ZERO] > 0, row[at.ROLE] == at.FOLLOWED
            if row[at.ROLE] <= at.INOCULUM:
                first = row[at.ROLE] == at.FIRST
                put(known, 0, 0.0, level if first else draw[at.START], error**2 if first else 0.0)
                size, end, opening = 1, 0, i
            elif row[at.GAP] == 0:  # another host of the same age, or a count of the inoculum
                density = observe(known[:size], level, zero, error, updated)
            else:
                y = known[heaviest(known[:size]), at.MEAN]
                gap = remembered(draw, y, row[at.GAP])
                steps, spacing, kept, blur, width = plan(draw, y, row, gap, options)
                dt, base = gap / steps, end if tracing else 0
                usual = options[at.DEPTH] + (math.log(steps) if steps > 1 else 0.0)
                flow, depth = flow_over(draw, dt), usual + (0 if followed else SURPRISE)
                surprise = 0.0
                while True:
                    if listed_for != (dt, depth):
                        listed, listed_for = list_outcomes(draw, dt, depth, outcomes), (dt, depth)
                    last_try = depth >= options[at.MAX_DEPTH] or not followed
                    allowance = surprise if last_try else 0.0
                    if tracing or not followed:
                        allowance = math.inf
                    source, end = known[:size], base
                    for step in range(steps):
                        count = gather(source, spacing, kept, depth, cells, parts)
                        start = end if tracing else 0
                        target = level, zero, gap - step * dt, error, allowance
                        source, fates = parts[:count], outcomes[: listed if blur > 0 else 1]
                        end = branch(draw, source, flow, fates, blur, depth, target, tape, start, i)
                        if end < 0 or end - start > len(known):
                            return -1
                        source, work = tape[start:end], work + end - start
                    density = observe(source, level, zero, error, updated)
                    surprise = -density - (0.0 if zero else math.log(width) + LOG_2PI / 2)
                    if last_try or not surprise > depth - usual + SURPRISE:
                        break
                    depth = min(usual + surprise + 1, 2 * depth, options[at.MAX_DEPTH])
                size, source = end - start, updated if followed else source
                for j in range(size):
                    put(known, j, source[j, at.WEIGHT], source[j, at.MEAN], source[j, at.VARIANCE])
            densities[d, max(0, i - len(rows) + densities.shape[1])] += density

            if tracing and i > opening:
                below = chance_below(tape[start:end] if end else known[:size], level, error)
                traces[at.RESIDUALS, i] += below * (0.5 if zero else 1.0)
            if i + 1 == len(rows) or rows[i + 1, at.ROLE] <= at.INOCULUM:
                for _ in range(max(1, int(options[at.PATHS]))):
                    part = known[choose(known[:size], state)]
                    y = part[at.MEAN] + math.sqrt(part[at.VARIANCE]) * normal(state)
                    present[d, int(row[at.UNIT])] = y
                    if tracing:
                        path, strikes = traces[at.FIRST_PATH + d], traces[at.STRIKES]
                        path[opening] = trace_back(tape[:end], y, state, updated, path, strikes)
    return work
