"""`repeated`: merge the counts that a series has for one time."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Mask, Places
from ..layout.columns import Columns
from ..layout.entries import Entries
from ..layout.table import Table
from ..layout.vocabulary import NAME, TOTAL
from ..values.cells import folded


class SortedCounts(NamedTuple):
    """Entries or merged counts, in order of series, time and count. A missing count is NaN."""

    entry: Places
    """The entry that it comes from; for a merged count, that of the largest."""
    series: Places
    """Its place among the names of the series."""
    time: Floats
    counts: Floats
    se: Floats

    def where(self, which: Mask | Places) -> "SortedCounts":
        return SortedCounts(*(column[which] for column in self))  # type: ignore[arg-type]

    def starts(self) -> Mask:
        """Whether each is the first of its series and time."""
        changes = (np.diff(self.series) != 0) | (np.diff(self.time) != 0)
        return np.concatenate([[True], changes])[: len(self.time)]


def are_totals(table: Table, columns: Columns, entries: Entries, naming: list[int]) -> Mask:
    """The entries that the file itself calls totals, which a merge would count twice."""
    named = table.matching(NAME, columns.labels) + [i for i in columns.labels if i == 0]
    places = [columns.labels.index(i) for i in named if i not in naming]
    called = [any(TOTAL.fullmatch(folded(key[i])) for i in places) for key in entries.keys]
    return np.array(called, bool)[entries.key]


def merge(counts: SortedCounts, how: str) -> SortedCounts:
    """The errors of a sum or mean are taken to be independent."""
    starts = np.flatnonzero(counts.starts())
    sizes = np.diff(starts, append=len(counts.time))
    largest = counts.where(starts + sizes - 1)
    if how == "max":
        return largest
    divisor = sizes if how == "mean" else 1
    count = np.add.reduceat(counts.counts, starts) / divisor
    return largest._replace(
        counts=count, se=np.sqrt(np.add.reduceat(counts.se**2, starts)) / divisor
    )
