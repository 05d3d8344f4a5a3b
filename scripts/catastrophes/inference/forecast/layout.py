"""What `paths` and its kernel agree on."""

# The columns of a draw, with sizes in units of the present one. FLOOR is the fatal y, NOISE is σ²,
# LOSS is h + v/2, WAIT is 1/λ, FALL is −ln f, and SPARED is the share of catastrophes averted.
COLUMNS = 13
MU, CROWDING, PULL, FLOOR, NOISE, DEMOGRAPHIC, LOSS = range(7)
WAIT, FALL, SPARED, TREND, TREND_SD, MEMORY = range(7, COLUMNS)

MAX_STEPS = 2**22
"""Of one path. Far beyond, a step would be lost in the rounding of its clock."""

MAX_WORK = 10**10
"""The steps of all paths together: about half a minute."""
