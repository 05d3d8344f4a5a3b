"""Counts, checked and laid out for the filter."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..checks import InputError
from .arrays import numbers, read_labels, read_times
from .filter import layout
from .native import Array

MAX_COUNTS = 50_000
WHOLE = "whole"
"""As a way of counting: a sample or a census, and the fit weighs which."""
SMALL = 100  # from here on, a sample's own scatter is under 10%, and `error` can stand for it
SPARSE = 10
"""Counts may be a sample if they hold a zero, or a quarter are below this. Elsewhere `error` can
stand for a sample's scatter, and Poisson's long lower tail would explain real crashes away."""
STRAY_FRACTIONS = 0.2
"""Up to this share of the counts may be fractions, such as the mean of two visits or a value that
fills a gap, and the rest still say how the population was counted."""
COUNTLESS = 1e10
"""From here on a count is taken as continuous: its Poisson scatter is nothing, and its Poisson
chance would be lost in rounding."""

RARE_ZEROS = 0.1
"""With fewer, an index's smallest value need not be near its detection limit. The limit is then
half the least step between its values, but no less than a tenth of the usual."""

BAD_SPREAD, BAD_ZEROS = 2.0, 0.25
"""A bad count is 0 with the second chance. Otherwise its logarithm is normal about the counts'
median, with their spread and this s.d. more: a slipped digit is about one s.d. out."""


@dataclass(frozen=True, eq=False)
class Series:
    """Counts in order of unit, then time. A unit is a population that is followed through time.

    With `sampled`, there is one unit, and each count is of another host from the same inoculum.
    `counting` is index, sample, census or WHOLE. `se` is NaN where a count has no standard error.
    """

    times: Array
    counts: Array
    se: Array
    units: Array
    labels: tuple[str, ...]
    detection_limit: float
    inoculated: bool = False
    sampled: bool = False
    counting: str = "index"
    leading_zeros: int = 0  # left out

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
    def log_counts(self) -> Array:
        """A count of 0 is taken at the detection limit."""
        return np.log(np.where(self.counts > 0, self.counts, self.detection_limit))

    @property
    def has_zeros_below_limit(self) -> bool:
        """Whether some counts say only that the size was below `detection_limit`."""
        return self.counting == "index" and not self.counts.all()

    def by_unit(self, values: Array) -> list[Array]:
        return np.split(values, np.flatnonzero(self.opens)[1:])

    @property
    def typical_gap(self) -> float:
        """The mean gap, once the longest quarter are cut down, so that holes do not count."""
        gaps = self.gaps[self.gaps > 0]
        return float(np.minimum(gaps, np.quantile(gaps, 0.75, method="lower")).mean())

    @cached_property
    def typical_own_variance(self) -> float:
        """Of a log count, from the standard errors: it serves the counts that have none."""
        variances = _log_variances(self.counts, self.se)
        return float(np.nanmedian(variances)) if np.isfinite(variances).any() else 0.0

    @cached_property
    def bad_law(self) -> tuple[float, float]:
        """The mean and s.d. of the logarithm of a bad count that is not 0."""
        logs = np.log(self.counts[self.counts > 0]) if self.counts.any() else np.zeros(1)
        return float(np.median(logs)), math.hypot(BAD_SPREAD, logs.std())

    def rows_of(self, gaps: Array, counts: Array, se: Array) -> Array:
        """As the filter takes them, for counts of one population that were made as these were."""
        rows, zero = np.zeros(len(counts), layout.ROW), counts == 0
        rows["role"], rows["gap"], rows["count"] = layout.FOLLOWED, gaps, counts
        logs = np.log(np.where(zero, self.detection_limit, counts))
        rows["log_count"] = rows["bin_top"] = logs
        rows["bin_width"][zero] = 1
        variances = _log_variances(counts, se)
        rows["own_variance"] = np.nan_to_num(variances, nan=self.typical_own_variance)

        centre, sd = self.bad_law
        peak = math.log((1 - BAD_ZEROS) / sd / math.sqrt(math.tau))
        if_bad = peak - ((logs - centre) / sd) ** 2 / 2
        rows["log_density_if_bad"] = np.where(zero, math.log(BAD_ZEROS), if_bad)

        if self.counting != "index":
            whole = zero | ((counts > 0.5) & (counts < COUNTLESS))  # a later one may be any number
            seen = whole & ~zero
            widths = np.log1p(1 / (counts[seen] - 0.5))
            factorials = [math.lgamma(count + 1) for count in counts[seen]]
            rows["is_whole"], rows["bin_top"][whole] = whole, np.log(counts[whole] + 0.5)
            rows["bin_width"][seen], rows["log_divisor"][seen] = widths, factorials + np.log(widths)
        return rows

    def rows(self) -> Array:
        """Of all the counts; an inoculum is a row of its own."""
        counts = self.counts
        if self.counting != "index":  # a fraction of an individual means that one was seen
            counts = np.where((counts > 0) & (counts < 1), 1.0, counts)
        rows = self.rows_of(self.gaps, counts, self.se)
        rows["role"] = layout.SAMPLED if self.sampled else layout.FOLLOWED
        rows["population"] = self.units
        if not self.inoculated:
            rows["role"][self.opens] = layout.FIRST
            return rows
        inocula = rows[self.opens]
        inocula["role"] = layout.INOCULUM
        return np.insert(rows, np.flatnonzero(self.opens), inocula)


def _log_variances(counts: Array, se: Array) -> Array:
    """Those of lognormal laws with these means and s.d.; NaN for a zero."""
    return np.asarray(np.log1p((se / np.where(counts > 0, counts, np.nan)) ** 2))


def _counting(series: Series, asked: str | None) -> str:
    """Small whole numbers are of individuals, unless a common factor shows that they were scaled.

    A standard error above 0 already holds the scatter of sampling.
    """
    counts = series.counts
    fractions = counts[counts % 1 > 0]
    if asked not in (None, "index") and len(fractions):
        raise InputError("counting", f"a {asked} is in whole numbers, but {fractions[0]:g} is not")
    if asked:
        return asked
    if len(fractions) > STRAY_FRACTIONS * len(counts) or (series.se > 0).any():
        return "index"
    if not (counts < SMALL).any() or math.gcd(*map(int, counts[counts % 1 == 0])) != 1:
        return "index"
    return WHOLE if not counts.all() or np.quantile(counts, 0.25) < SPARSE else "census"


def make_series(
    times: ArrayLike,
    counts: ArrayLike,
    replicate: ArrayLike | None = None,
    *,
    se: ArrayLike | None = None,
    replicates: bool = False,
    inoculated: bool = False,
    detection_limit: float | None = None,
    counting: str | None = "index",
    smallest_count: float | None = None,
) -> Series:
    """Sort the counts and drop the missing. With `counting` None, the counts say how.

    Zeros before a population's first positive count say nothing under a flat prior on its size.
    `smallest_count` is that of other series which were counted in the same way.
    """
    t, x = read_times(times), numbers("counts", counts)
    errors = np.full(len(t), np.nan) if se is None else numbers("se", se)
    names = np.full(len(t), "") if replicate is None else read_labels("replicate", replicate)
    for key, values in ("counts", x), ("se", errors), ("replicate", names):
        if values.shape != t.shape:
            raise InputError(key, f"has {values.size} values for {len(t)} times")
    t, x, errors, names = (values[~np.isnan(x)] for values in (t, x, errors, names))
    if len(t) > MAX_COUNTS:
        raise InputError("counts", f"{len(t):,} are more than the limit of {MAX_COUNTS:,} in a fit")
    if np.isnan(t).any():
        raise InputError("times", f"the count {x[np.isnan(t)][0]:g} has no time")
    if (x < 0).any():
        raise InputError("counts", f"{x.min():g} is negative; give a missing count as NaN")
    if (errors < 0).any():
        raise InputError("se", f"{np.nanmin(errors):g} is negative; give an unknown one as NaN")
    if None in (listed := names.tolist()):
        raise InputError("replicate", f"the count {x[listed.index(None)]:g} has none")
    if inoculated and (t < 0).any():
        raise InputError("times", f"{t.min():g} is before the inoculum, which is at time 0")

    labels, units = np.unique(names.astype(str), return_inverse=True)
    sampled = inoculated and replicates and (replicate is None or len(labels) == len(t))
    if sampled:
        labels, units = np.array([""]), np.zeros_like(units)
    order = np.lexsort((x, t, units))
    t, x, errors, units = t[order], x[order], errors[order], units[order]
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
    data = t[keep], x[keep], errors[keep], units, tuple(labels[used].tolist())
    series = Series(*data, limit, inoculated, sampled, leading_zeros=int((~keep).sum()))
    if (found := _counting(series, counting)) != "index":
        return replace(series, counting=found, detection_limit=0.5)
    if counting is None and detection_limit is None and 0 < np.mean(x == 0) < RARE_ZEROS:
        step = np.diff(np.unique(x)).min(initial=limit * 2)
        series = replace(series, detection_limit=float(max(step / 2, limit / 10)))
    if smallest_count and detection_limit is None:
        series = replace(series, detection_limit=min(series.detection_limit, smallest_count / 2))
    return series
