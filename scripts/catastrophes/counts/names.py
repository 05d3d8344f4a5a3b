"""Which series each count belongs to, and what that is called."""

import re

import numpy as np
from numpy.typing import NDArray

from ..checks import InputError
from .cells import Doubt, label
from .columns import Columns, listed
from .entries import Codes, Entries
from .headers import Table, word
from .options import Options

MAX_SERIES = 10**6


def series_names(
    table: Table, columns: Columns, entries: Entries, options: Options, present: NDArray[np.bool_]
) -> tuple[list[str], Codes, list[int]]:
    """The names in order, each entry's place among them or -1, and the columns that gave them."""
    line, key = entries.line, entries.key
    keys = [tuple(map(label, cells)) for cells in entries.keys]
    counted = np.unique(key[present])
    rows = np.count_nonzero(np.diff(line[present])) + 1
    used = (
        list(range(len(columns.series)))
        if options.series
        else _guess(table, columns, [keys[i] for i in counted], int(rows))
    )
    headings = list(columns.counts.values()) if columns.time else ["count"]
    stems = [" / ".join(filter(None, (cells[i] for i in used))) for cells in keys]
    if not columns.time and not used and not options.series and rows > 1:
        lines = np.unique(line)
        key, stems = np.searchsorted(lines, line).astype(np.intc), [f"line {n}" for n in lines]

    nameless = np.array([bool(used) and not stem for stem in stems])[key]
    if (nameless & present).any():
        column = listed(table, [columns.series[i] for i in used])
        cause = f"has a count but nothing in {column}; fill it in, or set `series`"
        raise Doubt("series", cause).at(int(line[nameless & present][0]))
    if len(set(stems)) * len(headings) > MAX_SERIES:
        raise InputError("series", f"has over {MAX_SERIES:,} series, the limit; split it")

    def name(stem: str, heading: str) -> str:
        return f"{stem} / {heading}" if stem and len(headings) > 1 else stem or heading

    names = sorted({name(s, h) for s in set(stems) if s or not used for h in headings}, key=_order)
    index = {name: i for i, name in enumerate(names)}
    owners = np.array([[index.get(name(s, h), -1) for h in headings] for s in stems], np.intc)
    return names, owners[key, entries.column], [columns.series[i] for i in used]


def _guess(table: Table, columns: Columns, keys: list[tuple[str, ...]], rows: int) -> list[int]:
    """Places among the columns that may name a series."""
    values = [{cells[i] for cells in keys} for i in range(len(columns.series))]
    if not columns.time:  # each row is a series, and any column that differs in each can name it
        return [i for i, seen in enumerate(values) if len(seen - {""}) == rows][:1]
    varying = [
        i
        for i, seen in enumerate(values)
        if len(seen) > 1
        and not (len(seen) == rows and word(table.names[columns.series[i]]) == "id")
    ]
    if len(varying) > 1:
        choices = listed(table, [columns.series[i] for i in varying])
        cause = f"cannot tell what makes a series; set `series` to one or more of {choices}"
        raise Doubt("series", cause).at(table.line)
    return varying or [i for i, seen in enumerate(values) if len(seen) == 1 and seen != {""}][:1]


def _order(name: str) -> tuple[str, str]:
    """So that site 2 comes before site 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name
