"""The forms that a prior can take."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True)
class LogNormal:
    median: float
    log_sd: float


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float


@dataclass(frozen=True)
class HeavyTailed:
    """`scale` times the sinh of a standard normal score.

    It is nearly normal about 0, but one draw in fifty is over five times the scale.
    """

    scale: float


@dataclass(frozen=True)
class FromFirstCount:
    """For K, of which nothing is assumed but how a population's start relates to it.

    Every model is conditioned on the first count, so this uses no count twice. With replicates,
    the first two fields are means over their first counts.
    """

    log_count: float
    own_variance: float  # of the log count, from its standard error
    populations: int


Prior = LogNormal | Normal | Uniform | HeavyTailed | FromFirstCount | float
"""A number fixes the parameter. The last two forms are only for defaults."""


def from_stored(stored: float | Mapping[str, Any]) -> Prior:
    """A prior as a fit wrote it. The limits on what a user may give do not apply."""
    if not isinstance(stored, Mapping):
        return float(stored)
    for form in LogNormal, Normal, Uniform, HeavyTailed, FromFirstCount:
        if set(stored) == {field.name for field in fields(form)}:
            return form(**stored)
    raise ValueError(f"{stored!r} is no prior")
