"""The likelihood of counts, by a filter whose state is a mixture of normals in y = ln X.

Weak noise needs one part, and then this is Kalman's filter. Strong noise is spread over a
lattice, and then it is a grid filter, which grows more exact with the RESOLUTION.
"""

import math

from ...native import Array
from .. import layout as at
from .growth import branch, flow_over, list_outcomes, wander_over
from .inlining import inline
from .mesh import choose_mesh, remembered
from .mixture import LOG_2PI, choose, copy, gather, heaviest
from .observation import begin, chance_bad, chance_below, error_variance, observe, scatter
from .smoothing import draw_from, trace_back

SURPRISE = 4.0
"""The nats by which a count may fall below a typical density before the filter looks deeper."""
TAIL_MARGIN = 3.0
"""On the variances of the trend and of sampling, when asking if a branch can reach a count: the
one is correlated with y, and the other has a longer tail than a normal."""


@inline
def variance_to_come(draw: Array, row: Array, time: float) -> float:
    """At most, between a part and the next count."""
    if draw[at.DEMOGRAPHIC] > 0:
        return 1e300  # it has no bound as the population dwindles
    doubtful = (draw[at.TREND_SD] * time) ** 2 + scatter(draw, row)
    return float(draw[at.SIGMA] ** 2 * time + error_variance(draw, row) + TAIL_MARGIN * doubtful)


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
    the first. `present` gets a draw of each unit's last y and trend, side by side.
    """
    options, tracing, work = settings[0], settings[0, at.PATHS] > 0, 0
    for d in range(len(draws)):
        draw = draws[d]
        size = start = end = opening = listed = 0
        listed_for = (0.0, 0.0)
        for i in range(len(rows)):
            row = rows[i]
            zero, followed = row[at.COUNT] == 0, row[at.ROLE] == at.FOLLOWED
            if row[at.ROLE] <= at.INOCULUM:
                density, size = begin(draw, rows, i, known)
                end, opening = 0, i
            elif row[at.GAP] == 0:  # another host of the same age, or a count of the inoculum
                density = observe(known[:size], draw, row, updated)[0]
            else:
                y = known[heaviest(known[:size]), at.MEAN]
                gap = remembered(draw, y, row[at.GAP])
                steps, spacing, kept, blur, width = choose_mesh(draw, y, row, gap, options)
                dt, base = gap / steps, end if tracing else 0
                flow, wander = flow_over(draw, dt), wander_over(draw, dt)
                typical = 0.0 if zero else -math.log(width) - LOG_2PI / 2  # of log densities
                if_bad = typical - math.log(draw[at.BAD]) - row[at.IF_BAD]
                usual = options[at.DEPTH] + (math.log(steps) if steps > 1 else 0.0)
                depth, surprise = usual + (0 if followed else SURPRISE), 0.0
                while True:
                    if listed_for != (dt, depth):
                        listed, listed_for = list_outcomes(draw, dt, depth, outcomes), (dt, depth)
                    last_try = depth >= options[at.MAX_DEPTH] or not followed
                    allowance = surprise if last_try else 0.0
                    if tracing or not followed:
                        allowance = math.inf
                    source, fates, end = known[:size], outcomes[: listed if blur > 0 else 1], base
                    for step in range(steps):
                        source = parts[: gather(source, spacing, kept, depth, cells, parts)]
                        time, start = gap - step * dt, end if tracing else 0
                        to_come = variance_to_come(draw, row, time)
                        target = row[at.LEVEL], zero, time, to_come, allowance, if_bad
                        count = branch(
                            draw, source, dt, flow, wander, fates, blur, depth, target, tape[start:]
                        )
                        if count < 0 or 2 * count > len(known):  # a bad count may double them
                            return -1
                        end = start + count
                        for j in range(start, end):
                            tape[j, at.STEP], tape[j, at.ROW] = start, i
                        source = tape[start:end]
                        work += count
                    density, count = observe(source, draw, row, updated)
                    surprise = typical - density
                    if last_try or not surprise > depth - usual + SURPRISE:
                        break
                    depth = min(usual + surprise + 1, 2 * depth, options[at.MAX_DEPTH])
                size = count if followed else end - start
                for j in range(size):
                    copy(updated[j] if followed else source[j], known, j)
            densities[d, max(0, i - len(rows) + densities.shape[1])] += density

            if tracing and i > opening and zero:
                traces[at.RESIDUALS, i] += math.exp(density) / 2
            elif tracing and i > opening:
                traces[at.RESIDUALS, i] += chance_below(
                    tape[start:end] if end else known[:size], draw, row
                )
            if i + 1 < len(rows) and rows[i + 1, at.ROLE] > at.INOCULUM:
                continue
            unit = int(row[at.UNIT])
            for _ in range(max(1, int(options[at.PATHS]))):
                y, trend = draw_from(known[choose(known[:size], state)], state)
                present[d, 2 * unit], present[d, 2 * unit + 1] = y, trend
                if tracing:
                    path, strikes = traces[at.FIRST_PATH + 2 * d :], traces[at.STRIKES]
                    y, trend = trace_back(tape[:end], y, trend, state, updated, path, strikes)
                    path[0, opening], path[1, opening] = y, trend
                    for j in range(opening, i + 1):
                        if rows[j, at.ROLE] == at.FIRST or rows[j, at.GAP] > 0:
                            traces[at.BAD_COUNTS, j] += chance_bad(draw, rows[j], path[0, j])
    return work
