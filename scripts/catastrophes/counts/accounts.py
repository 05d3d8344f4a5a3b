"""The sentence that says what was read, how, and what was left out."""

from typing import NamedTuple

import numpy as np

from .columns import Columns, listed
from .entries import Entries
from .headers import Table


class Tally(NamedTuple):
    counts: int
    series: int
    rows: int
    missing: int
    faulty: int


def account(table: Table, used: Columns, entries: Entries, tally: Tally, remarks: list[str]) -> str:
    rows = int(np.count_nonzero(np.diff(entries.line))) + 1 + entries.skipped.total()
    counts, series = listed(table, list(used.counts)), listed(table, used.series)
    first, last = table.names[min(used.counts)], table.names[max(used.counts)]
    taken = {*used.time, *used.counts, *used.series}
    unused = listed(table, [i for i in range(len(table.names)) if i not in taken])
    how = [
        f"times from {listed(table, used.time)}; counts from {counts}"
        if used.time
        else f"a column for each time, {first!r} to {last!r}",
        f"series from {series}" if series else "",
        f"nothing from {unused}" if unused else "",
        *remarks,
    ]
    left_out = [
        _some(tally.missing, "missing count") if tally.missing else "",
        *(f"{_some(size, 'row')} {kind}" for kind, size in entries.skipped.items()),
        f"{tally.faulty:,} series with a fault" if tally.faulty else "",
    ]
    how.append(f"left out {', '.join(filter(None, left_out))}" if any(left_out) else "")
    return (
        f"({table.source.description}, header on line {table.line}): "
        f"{_some(tally.counts, 'count')} in {tally.series:,} series, from {tally.rows:,} of "
        f"{_some(rows, 'row')}; {'; '.join(filter(None, how))}."
    )


def _some(size: int, noun: str) -> str:
    return f"{size:,} {noun}{'s' * (size != 1)}"
