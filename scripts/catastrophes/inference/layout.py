"""The columns of the arrays that pass between Python and the kernels."""

# A draw. y = ln X drifts at MU − exp(y + CROWDING); pairs of (λ, −ln f) start at KINDS.
MU, CROWDING, SIGMA, ERROR, START, KINDS = range(6)

# A row of data. LEVEL is ln count, or ln(detection limit) if ZERO. UNIT numbers the replicate.
ROLE, GAP, LEVEL, ZERO, UNIT = range(5)

# Its roles. A unit opens with its FIRST count or at the INOCULUM; then each count is of the same
# population (FOLLOWED) or of a host that is counted only once (SAMPLED).
FIRST, INOCULUM, FOLLOWED, SAMPLED = range(4)

# The filter's options: see `likelihood.Effort`.
RESOLUTION, DEPTH, MAX_DEPTH, MAX_STEPS, PATHS = range(5)

# What tracing writes: sums over draws of two quantities, then one path per draw.
RESIDUALS, STRIKES, FIRST_PATH = range(3)

# A normal component has a log weight, a mean and a variance. A branch is a component that also
# knows its source, the slope of the flow from there, and where its step and row are.
WEIGHT, MEAN, VARIANCE, SOURCE_MEAN, SOURCE_VARIANCE, SLOPE, STRUCK, STEP, ROW = range(9)
BRANCH_COLUMNS = 9
