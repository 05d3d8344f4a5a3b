"""Doubt an index whose values look like logarithms, though its heading does not say so.

Some monitoring schemes, such as those for butterflies, publish the logarithm of an index that is
scaled to 100. Read as it stands, a collapse is a mild decline.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, by_series
from ..layout.column_caveats import LOOKS_LOGGED, UNDO, remedy_if_logged
from ..layout.vocabulary import words_in
from ..timescales import Timescale
from .merging import SortedCounts
from .observations import Observations

INDEX = {"index", "indices", "indexes", "indice", "índice", "idx", "lci", "collated"}
FEWEST_VALUES, LARGEST = 5, 10
SPREAD = 0.75
"""The values lie within this share of the logarithm of 100, which for base 10 is 0.5 to 3.5."""
ROUNDING = 0.005
"""A mean, or a base year's value at either end, is the logarithm of 100 if it is this close."""


class Base(NamedTuple):
    name: str
    ln: float
    slack: float
    """How far the mean may lie from the logarithm of 100, if the heading says that it is an index.
    Only base 10 is usual enough to suspect part of a series, whose mean is not exact."""

    @property
    def hundred(self) -> float:
        return math.log(100) / self.ln


BASES = (Base("10", math.log(10), 0.3), Base("e", 1, ROUNDING))


def note_log_indices(observed: Observations, counts: SortedCounts, timescale: Timescale) -> None:
    """A series is judged by all its values, as it was scaled before any times were chosen."""
    table, columns = observed.table, observed.columns
    series = np.unique(counts.series[(counts.counts % 1 > 0) & (counts.counts < LARGEST)])
    if not len(series):
        return
    known = np.isin(observed.series, series) & ~np.isnan(observed.count)
    headings = list(columns.counts) if columns.time else list(columns.counts)[:1]
    is_index = [bool(INDEX & set(words_in(table.with_unit(i)))) for i in headings]
    is_told = [bool(remedy_if_logged(table, i)) for i in headings]
    for own, places in by_series(observed.series, known):
        column = observed.entries.column[places[0]]
        values = observed.count[places]
        if is_told[column] or not (base := _likely_base(values, is_index[column])):
            continue
        kept = slice(*np.searchsorted(counts.series, [own, own + 1]))
        trend = _trend(counts.time[kept], counts.counts[kept] * base.ln, timescale)
        text = (
            f"The values average {values.mean():.3g} and stay within {values.min():.3g} to "
            f"{values.max():.3g}, as the logarithms of an index of 100 would, but were read as "
            f"plain counts.{trend} If they are logarithms, any risk from them is wrong: replace "
            f"each value by {UNDO[base.name]}."
        )
        observed.notes.warn(own, LOOKS_LOGGED, text)


def _likely_base(values: Floats, is_index: bool) -> Base | None:
    if len(values) < FEWEST_VALUES or values.max() > LARGEST or np.mean(values % 1 > 0) < 0.5:
        return None
    is_suspect = is_index and 1 not in values  # a plain index is 1 in its base year
    for base in BASES:
        off = abs(values.mean() - base.hundred)
        ends_there = np.abs(values[[0, -1]] - base.hundred).min() <= ROUNDING
        is_scaled = off <= ROUNDING or (is_suspect and (off <= base.slack or ends_there))
        if is_scaled and np.abs(values / base.hundred - 1).max() <= SPREAD:
            return base
    return None


def _trend(times: Floats, logs: Floats, timescale: Timescale) -> str:
    """The change along a straight line through the logarithms; nothing if it is no fall."""
    if not (span := float(np.ptp(times))):
        return ""
    period = "from first to last"
    if timescale.year and span > 10 * timescale.year:
        span, period = 10 * timescale.year, "every ten years"
    fall = -math.expm1(min(np.polyfit(times - times.min(), logs, 1)[0] * span, 0))
    return f" As logarithms they show a fall of {fall:.0%} {period}." if fall >= 0.01 else ""
