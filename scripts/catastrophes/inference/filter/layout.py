"""The columns of the arrays that pass between Python and the filter."""

# A draw. y = ln X drifts at MU − exp(y + CROWDING) − PULL·(y − HOME) + a trend, of which the last
# three exclude each other. START is an inoculum's y. BAD is the chance of a bad count, and POISSON
# is 1 if whole counts are a sample. Before a first count, y is normal about HOME with
# START_VARIANCE, or anywhere if that is inf. Pairs of (λ, −ln f) start at KINDS.
MU, CROWDING, PULL, HOME, TREND_SD, MEMORY, SIGMA, DEMOGRAPHIC = range(8)
START, START_VARIANCE, ERROR, BAD, POISSON, KINDS = range(8, 14)

# A row of data. LEVEL is ln COUNT, or ln(detection limit) for a zero. UNIT numbers the replicate.
# OWN_VARIANCE comes from the count's standard error; IF_BAD is its log density as a bad count.
ROLE, GAP, UNIT, COUNT, LEVEL, OWN_VARIANCE, IF_BAD = range(7)
# A WHOLE count n stands for a cell of y, from ln(n − ½) to TOP. Its chance is divided by the
# cell's WIDTH, to be on the scale of a density; a zero's WIDTH is 1. LOG_DIVISOR is ln(n!·WIDTH).
WHOLE, TOP, WIDTH, LOG_DIVISOR = range(7, 11)
ROW_COLUMNS = 11

# Its roles. A unit opens with its FIRST count or at the INOCULUM; then each count is of the same
# population (FOLLOWED) or of a host that is counted only once (SAMPLED).
FIRST, INOCULUM, FOLLOWED, SAMPLED = range(4)

# The filter's options: see `likelihood.Effort`.
RESOLUTION, DEPTH, MAX_DEPTH, MAX_STEPS, PATHS = range(5)

# What tracing writes: sums over draws of three quantities, then each draw's y and its trend.
RESIDUALS, STRIKES, BAD_COUNTS, FIRST_PATH = range(4)

# A part of a mixture is a normal law of y and the trend, with a log weight.
WEIGHT, MEAN, VARIANCE, TREND, COVARIANCE, TREND_VARIANCE = range(6)
PART_COLUMNS = 6

# A branch is a part that also holds the part it came from, starting at SOURCE; the slopes from
# there of y on y, of y on the trend and of the trend on itself; and where its step and row are.
SOURCE = PART_COLUMNS
SLOPE, CARRY, PERSISTENCE, STRUCK, STEP, ROW = range(12, 18)
BRANCH_COLUMNS = 18

CELL_COLUMNS, OUTCOME_COLUMNS = 7, 5

LAST_TRACE = 0.01
"""In units of DEMOGRAPHIC, the size at which a population has died out. The diffusion never
reaches 0 in ln X, but from here it would hardly ever return."""
