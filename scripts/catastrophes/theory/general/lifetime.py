"""What one solve says of a life: how long it is, and what a formula averages over it."""

import math
from typing import NamedTuple

TOLERANCE = 2e-5
"""How closely two solves must agree: a fifth of the accuracy that is promised."""

SMALLEST_AVERAGE = 1e-30
"""Averages that differ by less are the same."""


class Lifetime(NamedTuple):
    log_tau: float
    average: float = 0.0
    magnitude: float = 0.0  # the average of |φ|, which sets the scale of the error where φ cancels

    def agrees_with(self, other: "Lifetime", tolerance: float = TOLERANCE) -> bool:
        """Never if either is NaN."""
        if abs(self.average - other.average) <= tolerance * self.magnitude + SMALLEST_AVERAGE:
            return abs(self.log_tau - other.log_tau) < tolerance
        return False


UNSOLVED = Lifetime(math.nan)
