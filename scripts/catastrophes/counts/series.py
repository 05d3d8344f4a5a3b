"""From a file to its series.

A fault in a row spoils only that row's series, and is returned. One that leaves the whole file in
doubt, or no series to use, is raised.
"""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..checks import InputError
from .accounts import Tally, account
from .cells import Cell, Doubt, shown
from .columns import Columns, choose, listed
from .entries import Codes, Entries, collect
from .files import open_table
from .headers import Table
from .names import series_names
from .options import Options
from .times import times
from .timescales import Timescale
from .values import counts

Floats = NDArray[np.float64]
MERGES = {"sum": np.add, "mean": np.add, "max": np.maximum}


@dataclass(frozen=True, eq=False)
class Series:
    """In order of time, without missing counts; so it may be empty."""

    times: Floats
    counts: Floats
    se: Floats | None = None
    """Standard errors in the counts' unit, NaN where unknown; None if the file has none."""
    doubts: tuple[str, ...] = ()
    """Sentences on what in this series may have been misread, each with what to do."""


@dataclass(frozen=True, eq=False)
class Counts:
    series: dict[str, Series]
    """Those without a fault, in the order of their names."""
    faults: dict[str, InputError]
    """The first fault of each other series."""
    timescale: Timescale
    account: str
    """What was read, how, and what was left out."""
    doubts: tuple[str, ...] = ()
    """As those of a series, but about them all."""

    @property
    def dated(self) -> bool:
        return self.timescale.dated


def read(path: str | os.PathLike[str], options: Options) -> Counts:
    def located(error: InputError) -> InputError:
        return InputError(
            error.key, f"{path}{', ' if error.cause[:5] == 'line ' else ': '}{error.cause}"
        )

    try:
        found = _read(Path(path).expanduser(), options)
    except InputError as error:
        raise located(error) from None
    faults = {name: located(error) for name, error in found.faults.items()}
    return replace(found, faults=faults, account=f"{path} {found.account}")


def _read(path: Path, options: Options) -> Counts:
    table = open_table(path, options)
    columns = choose(table, options)
    entries = collect(table, columns)
    read_counts = counts(entries.counts, options)
    present = np.array([value is not None for value in read_counts], bool)[entries.count]
    if not present.any():
        raise InputError("count", f"has no counts in {listed(table, list(columns.counts))}")
    names, owner, named_by = series_names(table, columns, entries, options, present)
    heading = table.names[columns.time[0]] if columns.time else ""
    read_times, is_date, how = times(_first_lines(table, columns, entries), heading, options)
    time, count = _floats(read_times)[entries.time], _floats(read_counts)[entries.count]
    dated = np.array(is_date, bool)[entries.time]

    faults: dict[int, InputError] = {}
    unread = np.isin(entries.line, list(entries.ragged)) | (present & np.isnan(time + count))
    for i in _first_of_each(owner, np.flatnonzero(unread & (owner >= 0))):
        line = int(entries.line[i])
        causes = (
            entries.ragged.get(line),
            read_times[entries.time[i]],
            read_counts[entries.count[i]],
        )
        faults[int(owner[i])] = next(c for c in causes if isinstance(c, Doubt)).at(line)
    kept = np.flatnonzero(present & ~np.isin(owner, list(faults)))
    kept = kept[np.lexsort((count[kept], time[kept], owner[kept]))]
    faults |= _clashes(entries, kept, owner[kept], time[kept], dated[kept], options)
    kept = kept[~np.isin(owner[kept], list(faults))]
    if not len(kept):
        raise faults[min(faults)]

    series = _split(len(names), owner[kept], time[kept], count[kept], options.repeated)
    merged = len(kept) - sum(len(one.times) for one in series)
    remarks = [how, f"{merged:,} more merged by {options.repeated}" if merged else ""]
    tally = Tally(
        counts=len(kept) - merged,
        series=len(names) - len(faults),
        rows=int(np.count_nonzero(np.bincount(entries.line[kept]))),
        missing=int(np.count_nonzero(~present)),
        faulty=len(faults),
    )
    return Counts(
        {name: series[i] for i, name in enumerate(names) if i not in faults},
        {names[i]: faults[i] for i in sorted(faults)},
        _timescale(time[kept], bool(dated[kept].all())),
        account(table, replace(columns, series=named_by), entries, tally, remarks),
    )


def _timescale(time: Floats, dated: bool) -> Timescale:
    if dated:
        return Timescale("year", "day")
    return Timescale("year", "year") if 1500 < time.min() <= time.max() < 2200 else Timescale()


def _first_lines(table: Table, columns: Columns, entries: Entries) -> dict[Cell, int]:
    """Where each time is first written."""
    firsts = entries.line[np.unique(entries.time, return_index=True)[1]].tolist()
    lines = firsts if columns.time else [table.line] * len(entries.times)
    return dict(zip(entries.times, lines, strict=True))


def _clashes(
    entries: Entries,
    kept: NDArray[np.intp],
    owner: Codes,
    time: Floats,
    dated: NDArray[np.bool_],
    options: Options,
) -> dict[int, InputError]:
    """Faults between neighbours, among entries in order of series and time."""
    faults, together, line = {}, np.diff(owner) == 0, entries.line[kept]
    if not (options.replicates or options.repeated):
        for i in _first_of_each(owner, np.flatnonzero(together & (np.diff(time) == 0))):
            earlier, later = sorted(line[i : i + 2].tolist())
            cause = (
                f"the time {shown(entries.times[entries.time[kept[i]]])} is also on line "
                f"{earlier}; set `series` to the columns that tell them apart, `repeated` to sum, "
                "mean or max, or `replicates` to true"
            )
            faults[int(owner[i])] = Doubt("repeated", cause).at(later)
    for i in _first_of_each(owner, np.flatnonzero(together & np.diff(dated))):
        cause = f"of its time and that on line {line[i]}, only one is a date; write both one way"
        faults[int(owner[i])] = Doubt("dates", cause).at(int(line[i + 1]))
    return faults


def _floats(values: Sequence[float | Doubt | None]) -> Floats:
    return np.array([value if isinstance(value, float) else math.nan for value in values])


def _first_of_each(owner: Codes, among: NDArray[np.intp]) -> list[int]:
    return list(among[np.unique(owner[among], return_index=True)[1]].tolist())


def _split(size: int, owner: Codes, time: Floats, count: Floats, merge: str | None) -> list[Series]:
    if merge:
        starts = np.flatnonzero(np.r_[True, (np.diff(owner) != 0) | (np.diff(time) != 0)])
        sizes = np.diff(starts, append=len(time)) if merge == "mean" else 1
        owner, time, count = (
            owner[starts],
            time[starts],
            MERGES[merge].reduceat(count, starts) / sizes,
        )
    time.flags.writeable = count.flags.writeable = False
    edges = np.searchsorted(owner, np.arange(size + 1)).tolist()
    return [Series(time[a:b], count[a:b]) for a, b in pairwise(edges)]
