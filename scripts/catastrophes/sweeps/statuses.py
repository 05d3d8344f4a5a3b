"""When a simulated τ can be relied on."""

MIN_EFFECTIVE_TRIALS = 100
"""Below this a mean time is too skewed for its standard error to hold, and mostly too low."""

SAMPLED = ("simulated", "too_few_trials")
"""The statuses of the cells that have a simulated τ."""
