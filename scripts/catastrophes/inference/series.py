"""Counts, checked and laid out for the filter."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import InputError
from . import layout as at
from .native import Array

MAX_COUNTS = 50_000


@dataclass(frozen=True, eq=False)
class Series:
    """Counts in order of unit, then time. A unit is a population that is followed through time.

    With `sampled`, there is one unit, and each count is of another host from the same inoculum.
    """

    times: Array
    counts: Array
    units: Array
    labels: tuple[str, ...]
    detection_limit: float
    inoculated: bool = False
    sampled: bool = False

    @cached_property
    def opens(self) -> Array:
        """Whether each count is the first of its unit."""
        return np.diff(self.units, prepend=-1) > 0

    @cached_property
    def gaps(self) -> Array:
        """The time since the count before, or since the inoculum; 0 where there is neither."""
        first = self.times if self.inoculated else 0
        return np.where(self.opens, first, np.diff(self.times, prepend=0))

    @property
    def typical_gap(self) -> float:
        """The mean gap, once the longest quarter are cut down, so that holes do not count."""
        gaps = self.gaps[self.gaps > 0]
        return float(np.minimum(gaps, np.quantile(gaps, 0.75, method="lower")).mean())

    def rows(self) -> Array:
        """As `layout` describes them; an inoculum is a row of its own."""
        rows, zero = np.empty((len(self.times), 5)), self.counts == 0
        rows[:, at.ROLE] = at.SAMPLED if self.sampled else at.FOLLOWED
        rows[:, at.GAP], rows[:, at.ZERO], rows[:, at.UNIT] = self.gaps, zero, self.units
        rows[:, at.LEVEL] = np.log(np.where(zero, self.detection_limit, self.counts))
        openings = rows[self.opens]
        openings[:, at.ROLE] = at.INOCULUM if self.inoculated else at.FIRST
        if self.inoculated:
            return np.insert(rows, np.flatnonzero(self.opens), openings, axis=0)
        rows[self.opens] = openings
        return rows


def numbers(key: str, values: Any) -> Array:
    """A list of floats, which may hold NaN."""
    try:
        if np.asarray(values).dtype.kind in "Mmbc":
            raise TypeError
        array = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        raise InputError(key, "must be numbers (give dates as years)") from None
    if array.ndim > 1:
        raise InputError(key, f"must be one list of numbers, not a table of shape {array.shape}")
    if np.isinf(array).any():
        raise InputError(key, "must be finite")
    return array


def make_series(
    times: ArrayLike,
    counts: ArrayLike,
    replicate: ArrayLike | None = None,
    *,
    replicates: bool = False,
    inoculated: bool = False,
    detection_limit: float | None = None,
) -> tuple[Series, int]:
    """Sort the counts and drop the missing. Also returns how many leading zeros had to go.

    Zeros before a population's first positive count say nothing under a flat prior on its size.
    """
    t, x = numbers("times", times), numbers("counts", counts)
    names = np.full(len(t), "") if replicate is None else np.asarray(replicate).astype(str)
    for key, values in ("counts", x), ("replicate", names):
        if values.shape != t.shape:
            raise InputError(key, f"has {values.size} values for {len(t)} times")
    t, x, names = (values[~np.isnan(x)] for values in (t, x, names))
    if len(t) > MAX_COUNTS:
        raise InputError("counts", f"{len(t):,} are more than the limit of {MAX_COUNTS:,} in a fit")
    if np.isnan(t).any():
        raise InputError("times", f"the count {x[np.isnan(t)][0]:g} has no time")
    if (x < 0).any():
        raise InputError("counts", f"{x.min():g} is negative; give a missing count as NaN")
    if inoculated and (t < 0).any():
        raise InputError("times", f"{t.min():g} is before the inoculum, which is at time 0")

    labels, units = np.unique(names, return_inverse=True)
    sampled = inoculated and replicates and (replicate is None or len(labels) == len(t))
    if sampled:
        labels, units = np.array([""]), np.zeros_like(units)
    order = np.lexsort((x, t, units))
    t, x, units = t[order], x[order], units[order]
    if not sampled and (twice := (np.diff(t) == 0) & (np.diff(units) == 0)).any():
        raise InputError(
            "times",
            f"{t[1:][twice][0]:g} is given twice; name the replicates, or for hosts that are "
            "each counted once set `replicates` and `inoculum`",
        )
    seen = np.maximum.accumulate(np.where(x > 0, units, -1)) == units
    keep = seen | inoculated
    used, units = np.unique(units[keep], return_inverse=True)
    limit = detection_limit or (float(x[x > 0].min()) / 2 if x.any() else 0.5)
    series = Series(
        t[keep], x[keep], units, tuple(labels[used].tolist()), limit, inoculated, sampled
    )
    return series, int((~keep).sum())
