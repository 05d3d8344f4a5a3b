"""The sets of catastrophes that may strike in one step."""

import math

from ...native import Array
from .growth import timing_share
from .records import Draw, inline

MOST_STRIKES_PER_OUTCOME = 10
"""Times the room in the list, the most catastrophes of one kind that are tried. It only ends the
search when so many are expected that no number up to there is likely."""
LEAST_FALL = 1e-9  # at 0, the share of crowding that is left would be 0/0


@inline
def list_outcomes(draw: Draw, catastrophes: Array, dt: float, depth: float, outcomes: Array) -> int:
    """List each set with a chance above e^−depth, and return how many. The empty set is first."""
    calm, count = outcomes[0], 1
    calm.log_chance = calm.fall = calm.number = calm.share_variance = 0.0
    calm.share = 1.0
    for kind in range(len(catastrophes)):
        expected = catastrophes[kind].rate * dt
        if expected > 0:
            count = add_kind(expected, catastrophes[kind].fall, depth, outcomes, count)
    for i in range(1, count):
        outcome = outcomes[i]
        fall = max(outcome.fall, LEAST_FALL)
        outcome.share, outcome.share_variance = timing_share(draw, dt, outcome.number, fall)
    return count


@inline
def add_kind(expected: float, fall: float, depth: float, outcomes: Array, listed: int) -> int:
    """Join each listed outcome with a Poisson number of one more kind. Returns the new length.

    A single catastrophe is listed however rare it is, as nothing else may explain a crash.
    """
    count = listed
    for i in range(listed):
        before = outcomes[i]
        before.log_chance -= expected
        log_chance = before.log_chance
        for k in range(1, MOST_STRIKES_PER_OUTCOME * len(outcomes)):
            log_chance += math.log(expected / k)
            if count == len(outcomes) or (log_chance < -depth and k > max(expected, 1)):
                break
            if log_chance >= -depth or (i == 0 and k == 1):
                joined = outcomes[count]
                joined.log_chance = log_chance
                joined.fall, joined.number = before.fall + k * fall, before.number + k
                count += 1
    return count
