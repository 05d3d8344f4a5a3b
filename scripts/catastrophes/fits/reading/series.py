"""From a file to its series.

A fault in a row spoils only that row's series, and is returned. One that leaves the whole file in
doubt, or no series to use, is raised.
"""

import math
import os
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...checks import LARGEST, InputError
from .cells import MISSING, Cell, Doubt, folded, number, numbers, shown
from .columns import choose, listed
from .entries import collect
from .files import open_table
from .names import series_names
from .options import Options
from .times import times

Floats = NDArray[np.float64]
MERGES = {"sum": np.add, "mean": np.add, "max": np.maximum}


@dataclass(frozen=True, eq=False)
class Series:
    """In order of time, without missing counts; so it may be empty."""

    times: Floats
    counts: Floats


@dataclass(frozen=True, eq=False)
class Counts:
    series: dict[str, Series]
    """Those without a fault, in the order of their names."""
    faults: dict[str, InputError]
    """The first fault of each other series."""
    dated: bool
    """Whether the times were dates, and so are known to be in years."""
    account: str
    """What was read, how, and what was left out."""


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
    return Counts(found.series, faults, found.dated, f"{path} {found.account}")


def _read(path: Path, options: Options) -> Counts:
    table = open_table(path, options)
    columns = choose(table, options)
    entries = collect(table, columns)
    line, _, when, _, text = np.frombuffer(entries.codes, np.intc).reshape(-1, 5).T
    read_counts = _counts(list(entries.counts), options)
    present = np.array([value is not None for value in read_counts], bool)[text]
    if not present.any():
        raise InputError("count", f"has no counts in {listed(table, list(columns.counts))}")
    names, owner, named_by = series_names(table, columns, entries, options, present)

    first_line = np.full(len(entries.times), table.line)
    if columns.time:
        first_line[when[::-1]] = line[::-1]
    heading = table.names[columns.time[0]] if columns.time else ""
    lines = dict(zip(entries.times, first_line.tolist(), strict=True))
    read_times, is_date, how = times(lines, heading, options)
    time, count = _floats(read_times)[when], _floats(read_counts)[text]

    faults: dict[int, InputError] = {}
    ragged = np.isin(line, list(entries.ragged))
    bad = (ragged | (present & (np.isnan(time) | np.isnan(count)))) & (owner >= 0)
    for i in _first_of_each(owner, np.flatnonzero(bad)):
        causes = entries.ragged.get(int(line[i])), read_times[when[i]], read_counts[text[i]]
        faults[int(owner[i])] = next(c for c in causes if isinstance(c, Doubt)).at(int(line[i]))

    kept = np.flatnonzero(present & ~np.isin(owner, list(faults)))
    kept = kept[np.lexsort((count[kept], time[kept], owner[kept]))]
    together = np.diff(owner[kept]) == 0
    dates = np.array(is_date, bool)[when[kept]]
    for i in _first_of_each(owner, kept[1:][together & (dates[1:] != dates[:-1])]):
        cause = "its series has both dates and plain numbers for times; write them all one way"
        faults[int(owner[i])] = Doubt("dates", cause).at(int(line[i]))
    twice = np.flatnonzero(together & (np.diff(time[kept]) == 0))
    if not (options.replicates or options.repeated):
        cells = list(entries.times)
        for j in _first_of_each(owner[kept], twice):
            earlier, later = sorted(line[kept[j : j + 2]].tolist())
            cause = (
                f"the time {shown(cells[when[kept[j]]])} is also on line {earlier}; set `series` "
                "to the columns that tell them apart, `repeated` to sum, mean or max, or "
                "`replicates` to true"
            )
            faults.setdefault(int(owner[kept[j]]), Doubt("repeated", cause).at(later))
    used = ~np.isin(owner[kept], list(faults))
    if not used.any():
        raise faults[min(faults)]

    kept = kept[used]
    series = _split(len(names), owner[kept], time[kept], count[kept], options.repeated)
    rows = np.count_nonzero(np.diff(line)) + 1 + entries.skipped.total()
    sources = (
        f"time from {listed(table, columns.time)}" if columns.time else "a column per time",
        f"counts from {listed(table, list(columns.counts))}" * bool(columns.time),
        f"series from {listed(table, named_by)}" * bool(listed(table, named_by)),
        how,
        f"{len(twice):,} merged by their {options.repeated}"
        * bool(options.repeated and len(twice)),
    )
    left_out = (
        f"{np.count_nonzero(~present):,} missing count(s)" * (not present.all()),
        *(f"{size:,} row(s) {kind}" for kind, size in entries.skipped.items()),
        f"{len(faults):,} series with a fault" * bool(faults),
    )
    account = (
        f"({table.source}, header on line {table.line}): {len(kept):,} counts in "
        f"{len(names) - len(faults):,} series, from {len(np.unique(line[kept])):,} of {rows:,} rows; "
        + ", ".join(filter(None, sources))
        + f"; left out {', '.join(filter(None, left_out))}" * any(left_out)
        + "."
    )
    return Counts(
        {name: series[i] for i, name in enumerate(names) if i not in faults},
        {names[i]: faults[i] for i in sorted(faults)},
        bool(dates[used].all()),
        account,
    )


def _counts(cells: list[Cell], options: Options) -> list[float | Doubt | None]:
    """None for a missing count."""
    words = MISSING | set(map(folded, options.missing))
    codes = {number(word, "point") for word in options.missing} - {None}
    absent = [folded(cell) in words for cell in cells]
    values = numbers(
        ("" if gone else c for c, gone in zip(cells, absent, strict=True)), options.decimal
    )
    results: list[float | Doubt | None] = []
    for cell, gone, value in zip(cells, absent, values, strict=True):
        if gone or value in codes:
            results.append(None)
        elif isinstance(value, Doubt):
            results.append(value)
        elif value is not None and 0 <= value <= LARGEST:
            results.append(value + 0.0)
        else:
            cause = (
                "is not a number"
                if value is None
                else "is negative"
                if value < 0
                else "is too large"
            )
            remedy = "mend it, or add it to `missing` if it stands for no count"
            results.append(Doubt("missing", f"the count {shown(cell)} {cause}; {remedy}"))
    return results


def _floats(values: "list[float | Doubt] | list[float | Doubt | None]") -> Floats:
    return np.array([value if isinstance(value, float) else math.nan for value in values])


def _first_of_each(owner: NDArray[np.intc], among: NDArray[np.intp]) -> list[int]:
    return list(among[np.unique(owner[among], return_index=True)[1]].tolist())


def _split(
    size: int, owner: NDArray[np.intc], time: Floats, count: Floats, merge: str | None
) -> list[Series]:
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
