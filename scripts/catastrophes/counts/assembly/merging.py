"""Merge the counts of one time. A total that lacks one of its parts is not a count."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Mask, Places
from ..layout.columns import Columns
from ..layout.entries import Entries
from ..layout.table import Table
from ..layout.vocabulary import HOST, NAME, REMARKS, TIME, TOTAL, bare_name
from ..values.cells import folded, label

LARGEST_SHIFT = 0.1
"""A mean or maximum is dropped if the parts that it lacks would move it by more than this share,
which is about the error of a good count."""


class SortedCounts(NamedTuple):
    """Entries or merged counts, in order of series, time and count. A missing count is NaN."""

    entry: Places
    owner: Places
    time: Floats
    counts: Floats
    se: Floats

    def where(self, which: Mask | Places) -> "SortedCounts":
        return SortedCounts(*(column[which] for column in self))  # type: ignore[arg-type]

    def starts(self) -> Mask:
        """Whether each is the first of its series and time."""
        changes = (np.diff(self.owner) != 0) | (np.diff(self.time) != 0)
        return np.concatenate([[True], changes])[: len(self.time)]


class Completeness(NamedTuple):
    """A flag for each row."""

    incomplete: Mask
    """Its total lacks a part, or would be moved by the lack."""
    short: Mask
    """Its total has fewer rows than is usual, but nothing names the parts."""


def are_totals(table: Table, columns: Columns, entries: Entries, naming: list[int]) -> Mask:
    """The entries that the file itself calls totals, which a merge would count twice."""
    named = table.matching(NAME, columns.labels) + [i for i in columns.labels if i == 0]
    places = [columns.labels.index(i) for i in named if i not in naming]
    called = [any(TOTAL.fullmatch(folded(key[i])) for i in places) for key in entries.keys]
    return np.array(called, bool)[entries.key]


def completeness(
    table: Table, columns: Columns, entries: Entries, rows: SortedCounts, how: str
) -> Completeness:
    total, counted = np.cumsum(rows.starts()) - 1, ~np.isnan(rows.counts)
    owner = rows.owner[rows.starts()]
    labels = _parts(table, columns, entries, rows, total, how)
    part = _group_numbers(rows.owner, *labels)
    visits = np.bincount(part, counted)
    typical = np.bincount(part, np.nan_to_num(rows.counts)) / np.maximum(visits, 1)
    firsts = np.unique(part, return_index=True)[1][visits > 0]  # a row for each counted part
    pairs = np.flatnonzero(counted)[
        np.unique(_group_numbers(total, part)[counted], return_index=True)[1]
    ]

    def merged(groups: Places, which: Places, size: int) -> Floats:
        """The number of parts, or what their typical sizes merge to."""
        number, values = np.bincount(groups[which], minlength=size), typical[part[which]]
        if how == "sum":
            return number.astype(float)
        if how == "mean":
            return np.bincount(groups[which], values, size) / np.maximum(number, 1)
        np.maximum.at(largest := np.zeros(size), groups[which], values)
        return largest

    found = merged(total, pairs, len(owner))
    whole = merged(rows.owner, firsts, owner[-1] + 1)[owner]
    sizes = np.bincount(total, counted)
    if how != "sum":
        incomplete = (abs(found - whole) > LARGEST_SHIFT * whole) & (sizes > 0)
        return Completeness(incomplete[total], np.zeros(len(total), bool))
    blank = np.bincount(total, ~counted & (visits[part] > 0)) > 0
    incomplete = ((found < whole) | blank) & (sizes > 0)
    np.maximum.at(most := np.zeros(owner[-1] + 1), owner, sizes)
    short = (sizes < most[owner]) & (sizes > 0) & ~incomplete & (not labels)
    return Completeness(incomplete[total], short[total])


def merge(rows: SortedCounts, how: str) -> SortedCounts:
    """The errors of a sum or mean are taken to be independent."""
    starts = np.flatnonzero(rows.starts())
    sizes = np.diff(starts, append=len(rows.time))
    largest = rows.where(starts + sizes - 1)
    if how == "max":
        return largest
    divisor = sizes if how == "mean" else 1
    count = np.add.reduceat(rows.counts, starts) / divisor
    return largest._replace(counts=count, se=np.sqrt(np.add.reduceat(rows.se**2, starts)) / divisor)


def _parts(
    table: Table, columns: Columns, entries: Entries, rows: SortedCounts, total: Places, how: str
) -> list[Places]:
    """Codes for each row, from the columns that tell the parts of a total apart."""
    if not columns.time:
        return [entries.line[rows.entry].astype(np.intp)]
    named, unnamed = [], []
    for place, column in enumerate(columns.labels):
        heading = bare_name(table.names[column])
        if column in columns.others and (REMARKS.fullmatch(heading) or TIME.fullmatch(heading)):
            continue  # it is a label only for the sake of `only`
        if how != "sum" and (HOST.match(heading) or not NAME.fullmatch(heading)):
            continue  # visits and replicates stand in for each other
        cells = [label(key[place]) for key in entries.keys]
        codes = np.unique(cells, return_inverse=True)[1][entries.key[rows.entry]]
        kinds, in_totals = (
            _group_numbers(rows.owner, codes).max() + 1,
            _group_numbers(total, codes).max() + 1,
        )
        if kinds == in_totals and (heading in ("id", "name") or not NAME.fullmatch(heading)):
            continue  # it never recurs, and may number the rows
        # Where no total has two rows, the sites were never counted at one time.
        if in_totals == total[-1] + 1 < len(total):
            continue  # it is the same throughout each total
        if NAME.fullmatch(heading):
            named.append(codes)
        elif in_totals == len(total) > total[-1] + 1 and kinds == _fullest(rows.owner, total):
            unnamed.append(codes)
    return named or unnamed[:1]


def _fullest(owner: Places, total: Places) -> int:
    """The rows in the largest total of each series, together."""
    np.maximum.at(most := np.zeros(owner[-1] + 1, int), owner, np.bincount(total)[total])
    return int(most.sum())


def _group_numbers(first: Places, *others: Places) -> Places:
    """A number from 0 up for each distinct combination."""
    codes = np.unique(first, return_inverse=True)[1]
    for other in others:
        codes = np.unique(codes * (int(other.max()) + 1) + other, return_inverse=True)[1]
    return codes
