"""Refuse an option that cannot apply to the file, since its user expects something else.

These checks look at the whole file, so that `only`, `start` and `end` do not change their verdict.
Options that clash with each other are refused in `options`, and those that do not suit the file's
format in `layout.table_choice`.
"""

import numpy as np

from ...checks import InputError
from ..layout.columns import NONE
from ..layout.vocabulary import SERIES
from ..wording import quoted
from .observations import Observations

USE_COMBINE = "to make one series of them, set `combine` to sum (for sites) or index instead"


def check_options(observed: Observations) -> None:
    options = observed.options
    if options.combine and options.series == NONE and not _has_column_series(observed):
        cause = "`none` leaves one series, so there is nothing to combine; leave it out"
        raise InputError("series", cause)
    if (options.repeated or options.series == NONE) and not _times_repeat(observed):
        _check_without_repeats(observed)


def _has_column_series(observed: Observations) -> bool:
    """Whether several columns of counts give a series each."""
    return bool(observed.columns.time) and len(set(observed.columns.counts.values())) > 1


def _times_repeat(observed: Observations) -> bool:
    """Whether some series has two entries for one time."""
    series = observed.series
    # The times that were not chosen were not read, so their cells stand for them.
    was_read = ~np.isnan(observed.time)
    time = np.where(was_read, observed.time, observed.entries.time)
    order = np.lexsort((time, was_read, series))
    same = (np.diff(series[order]) == 0) & (np.diff(time[order]) == 0) & ~np.diff(was_read[order])
    return bool(same.any())


def _check_without_repeats(observed: Observations) -> None:
    """Both `repeated` and `series: none` are easily taken for ways to add up series."""
    options, names = observed.options, observed.series_names
    is_meant = len(names) == 1 or options.combine or options.series not in ((), NONE)
    if not is_meant:
        which = f"{len(names):,} series, such as {quoted(names[0])} and {quoted(names[1])}"
        if options.repeated:
            cause = f"has {which}, and no time repeats within any, so `repeated` merges nothing"
            raise InputError("repeated", f"{cause}; {USE_COMBINE}")
        unused = [i for i in range(len(observed.table.names)) if i not in observed.columns.counts]
        if not observed.table.matching(SERIES, unused):
            cause = f"has {which}, one for each column of counts, which `none` does not join"
            raise InputError("series", f"{cause}; {USE_COMBINE}")
    if options.repeated:
        observed.notes.how.append("nothing merged, as no time repeats")
