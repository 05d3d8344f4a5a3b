"""The records that pass between Python and the compiled filter. Throughout, y is ln X."""

import numpy as np


def _record(**fields: object) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


# What the filter is given.

DRAW = _record(
    # y drifts at mu − exp(y + crowding) − pull·(y − level) + a trend. Only one of the last three
    # terms may be present. `models.drift.Drift` says how each kind of growth sets them.
    mu=float,
    crowding=float,
    pull=float,
    level=float,
    trend_sd=float,
    trend_memory=float,
    sigma=float,
    demographic=float,
    log_inoculum=float,
    start_variance=float,  # of y about `level` before a first count; inf if it may be anywhere
    error=float,
    bad_count=float,  # the chance that a count says nothing of the population
    is_poisson=bool,  # whether whole counts are a sample rather than a census
)
"""One draw of the parameters, apart from its catastrophes."""

CATASTROPHE = _record(rate=float, fall=float)
"""One kind of catastrophe: λ and −ln f."""

FIRST, INOCULUM, FOLLOWED, SAMPLED = range(4)
"""The roles of a row. A population opens with its FIRST count or at the INOCULUM. Each later count
is of that population (FOLLOWED), or of a host that is counted only once (SAMPLED)."""

ROW = _record(
    role=np.int64,
    population=np.int64,
    gap=float,  # the time since the row before
    count=float,
    log_count=float,  # for a zero, the log of the detection limit
    own_variance=float,  # of the log count, from its standard error
    log_density_if_bad=float,
    # A whole count n stands for a bin of y, from ln(n − ½) to ln(n + ½). Its chance is divided by
    # the bin's width, to be on the scale of a density. A zero's width is taken as 1.
    bin_top=float,
    bin_width=float,
    log_divisor=float,  # ln(n!·bin_width)
    is_whole=bool,
)
"""One count, or an inoculum."""

OPTIONS = _record(resolution=float, depth=float, max_depth=float, max_steps=float, paths=np.int64)
"""Those of `running.Effort`, and the number of pasts to trace for each draw."""

# What it returns, besides log densities.

STATE = _record(log_size=float, trend=float)

TALLY = _record(residual=float, catastrophe=float, bad_count=float)
"""For one row, what `smoothing.History` has under these names. The residual is summed over the
draws, and the others over all traced pasts."""

# What it works in.

COMPONENT = _record(
    log_weight=float,
    mean=float,
    variance=float,
    trend=float,
    covariance=float,
    trend_variance=float,
)
"""Of a mixture: a normal law of y and the trend."""

ORIGIN = _record(
    source=COMPONENT,
    slope=float,  # of y at the end of the step, on y at its start
    carry=float,  # of y on the trend
    persistence=float,  # of the trend on itself
    first_of_step=np.int64,  # where on the tape the branches of this step begin
    row=np.int64,
    is_struck=bool,
)
"""How a branch came about. A branch is a component after one step, under one outcome."""

OUTCOME = _record(
    log_chance=float,
    fall=float,
    number=float,
    # The mean and variance of `growth.timing_share`, over the times at which they may strike.
    share=float,
    share_variance=float,
)
"""The catastrophes that strike in one step."""

CELL = _record(
    narrow_mass=float,  # of the narrow components whose means lie in it
    spread_mass=float,  # that wide components spread to it
    # Sums of mass times moments of y, about the cell's centre, and of the trend t.
    y=float,
    yy=float,
    t=float,
    yt=float,
    tt=float,
)
"""Of the lattice in y on which a mixture is reduced."""

PROGRESS = _record(
    random=np.uint64,  # the generator's state
    work=np.int64,  # the branches followed so far
    components=np.int64,  # in the filtered mixture
    tape_start=np.int64,  # the ends of the latest step's branches
    tape_end=np.int64,
    outcomes=np.int64,  # how many are listed, and for what step and depth
    outcomes_dt=float,
    outcomes_depth=float,
    has_overflowed=bool,
)
"""How far the filter has come, and how much of each array is in use."""

LAST_TRACE = 0.01
"""In units of `demographic`, the size at which a population has died out. The diffusion never
reaches 0 in ln X, but from here it would hardly ever return."""
