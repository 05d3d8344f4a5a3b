"""The likelihood of counts, by a filter whose state is a mixture of normals in y = ln X.

Weak noise needs one component, and then this is Kalman's filter. Strong noise is spread over a
lattice, and then it is a grid filter, which grows more exact with the resolution.
"""

import math

from ...native import Array
from ..layout import FIRST, FOLLOWED, INOCULUM
from .mesh import choose_mesh
from .mixture import LOG_2PI, choose, draw_from, heaviest
from .observation import chance_bad, chance_below, initialise, update
from .prediction import Pruning, predict
from .records import Draw, Options, Results, Row, Workspace, inline
from .smoothing import trace_back

SURPRISE = 4.0
"""The nats by which a count may fall below a typical density before the filter looks deeper."""
DEEPER_MARGIN, MOST_DEEPENING = 1.0, 2.0
"""It then looks so many nats beyond the surprise, but at most so many times as deep as before: a
shallow search overstates the surprise, and a deep one is costly."""


@inline
def filter_draws(
    draws: Array,
    catastrophes: Array,
    rows: Array,
    options: Options,
    results: Results,
    space: Workspace,
) -> int:
    """Fill in the results. Returns the branches followed, or −1 if the workspace is too small."""
    progress, is_tracing = space.progress, options.paths > 0
    summed_rows = len(rows) - results.densities.shape[1]  # these share the first column
    for d in range(len(draws)):
        draw, opening = draws[d], 0
        progress.outcomes_dt = math.nan  # those that are listed are another draw's
        for i in range(len(rows)):
            row = rows[i]
            if row.role <= INOCULUM:
                density, progress.components = initialise(draw, rows, i, space.filtered)
                progress.tape_end, opening = 0, i
            else:
                density = predict_and_update(draw, catastrophes[d], row, i, options, space)
                if progress.has_overflowed:
                    return -1
                if is_tracing:
                    results.tallies[i].residual += residual(draw, row, density, space)
            results.densities[d, max(0, i - summed_rows)] += density

            if i + 1 == len(rows) or rows[i + 1].role <= INOCULUM:  # the population's last row
                for _ in range(max(1, options.paths)):
                    present = results.present[d, row.population]
                    mixture = space.filtered[: progress.components]
                    y, trend = draw_from(mixture[choose(mixture, progress)], progress)
                    present.log_size, present.trend = y, trend
                    if is_tracing:
                        trace_back(y, trend, opening, space, results.paths[d], results.tallies)
                        tally_bad_counts(draw, rows, opening, i, results.paths[d], results.tallies)
    return progress.work


@inline
def predict_and_update(
    draw: Draw, catastrophes: Array, row: Row, index: int, options: Options, space: Workspace
) -> float:
    """Carry the filtered mixture to this row's count, and return the count's log density.

    Unlikely branches are dropped on the way. If the count then comes as a surprise, one of those
    may have explained it, so the gap is crossed again, keeping more.
    """
    progress, is_followed = space.progress, row.role == FOLLOWED
    predicted = space.filtered[: progress.components]
    if row.gap == 0:  # another host of the same age, or a count of the inoculum
        return update(predicted, draw, row, space.updated)[0]

    mesh = choose_mesh(draw, catastrophes, predicted[heaviest(predicted)].mean, row, options)
    typical_density = 0.0 if row.count == 0 else -math.log(mesh.count_sd) - LOG_2PI / 2
    cost_if_bad = typical_density - math.log(draw.bad_count) - row.log_density_if_bad
    usual_depth = options.depth + (math.log(mesh.steps) if mesh.steps > 1 else 0.0)
    # One prediction serves all hosts of an age, so it must be deep enough at the first try.
    depth, surprise = usual_depth + (0 if is_followed else SURPRISE), 0.0
    tape_start = progress.tape_end
    while True:
        is_last_try = depth >= options.max_depth or not is_followed
        allowance = surprise if is_last_try else 0.0
        if options.paths > 0 or not is_followed:  # more than this one count rests on the branches
            allowance = math.inf
        progress.tape_end = tape_start
        predict(draw, catastrophes, row, index, mesh, Pruning(depth, allowance, cost_if_bad), space)
        if progress.has_overflowed:
            return math.nan
        predicted = space.tape[progress.tape_start : progress.tape_end]
        density, components = update(predicted, draw, row, space.updated)
        surprise = typical_density - density
        if is_last_try or not surprise > depth - usual_depth + SURPRISE:
            break
        deep_enough = usual_depth + surprise + DEEPER_MARGIN
        depth = min(deep_enough, MOST_DEEPENING * depth, options.max_depth)

    # The count of one host says nothing of the next.
    kept = space.updated[:components] if is_followed else predicted
    for j in range(len(kept)):
        space.filtered[j] = kept[j]
    progress.components = len(kept)
    return density


@inline
def residual(draw: Draw, row: Row, density: float, space: Workspace) -> float:
    """The predicted chance of a lower count, and half that of an equal one."""
    progress = space.progress
    if row.count == 0:
        return math.exp(density) / 2
    predicted = space.tape[progress.tape_start : progress.tape_end]
    if progress.tape_end == 0:  # no time has passed
        predicted = space.filtered[: progress.components]
    return chance_below(predicted, draw, row)


@inline
def tally_bad_counts(
    draw: Draw, rows: Array, opening: int, last: int, path: Array, tallies: Array
) -> None:
    """Add each count's chance of being bad, if the population took this path."""
    for i in range(opening, last + 1):
        if rows[i].role == FIRST or rows[i].gap > 0:
            tallies[i].bad_count += chance_bad(draw, rows[i], path[i].log_size)
