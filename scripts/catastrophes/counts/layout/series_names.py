"""Which series each count belongs to, and what that is called."""

import re
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..arrays import Codes, Mask
from ..options import Options
from ..values.cells import Fault, label
from .columns import Columns
from .entries import Entries, check_series_limit
from .table import Table
from .vocabulary import REMARKS, TIME, bare_name

FEWEST_SAMPLES = 5
"""So many rows that each have a name of their own show that the names are those of samples."""
MOST_SUGGESTED, MOST_TRIED = 3, 12
"""How many columns are suggested to make a series between them, and from among how many."""


class SeriesNames(NamedTuple):
    names: list[str]
    """In order."""
    series: Codes
    """Each entry's place among them; -1 if its name is blank."""
    columns: list[int]
    """Those that gave the names."""


def name_series(
    table: Table, columns: Columns, entries: Entries, options: Options, present: Mask
) -> SeriesNames:
    """A name joins the row's labels and, if several columns hold counts, the column's heading."""
    rows = int(np.count_nonzero(np.diff(entries.line[present]))) + 1
    if options.series:
        used = list(range(len(columns.series)))
    else:
        used = _guess(table, columns, entries, np.unique(entries.key[present]).tolist(), rows)
        if used and columns.time and not (options.replicates or columns.together):
            _refuse_sample_names(table, columns, entries, used)

    if not columns.time and not used and not options.series and rows > 1:
        lines = np.unique(entries.line)  # nothing else tells this wide table's rows apart
        stems, stem_of = [f"line {n}" for n in lines], np.searchsorted(lines, entries.line)
    else:
        stems = [" / ".join(filter(None, (label(key[i]) for i in used))) for key in entries.keys]
        stem_of = np.asarray(entries.key)
    headings = list(columns.counts.values()) if columns.time else ["count"]
    check_series_limit(len(set(stems)) * len(headings))

    def joined(stem: str, heading: str) -> str:
        return f"{stem} / {heading}" if stem and len(headings) > 1 else stem or heading

    named_stems = set(stems) - {""} if used else set(stems)
    names = sorted({joined(s, h) for s in named_stems for h in headings}, key=_natural_order)
    place = {name: i for i, name in enumerate(names)}
    places = np.array([[place.get(joined(s, h), -1) for h in headings] for s in stems], np.intc)
    return SeriesNames(names, places[stem_of, entries.column], [columns.series[i] for i in used])


def _guess(
    table: Table, columns: Columns, entries: Entries, counted: list[int], rows: int
) -> list[int]:
    """Places among the columns that may name a series, from the keys that have counts."""
    values = ({label(entries.keys[key][i]) for key in counted} for i in range(len(columns.series)))
    if not columns.time:  # each row is a series, and any column that differs in each can name it
        return next(([i] for i, seen in enumerate(values) if len(seen - {""}) == rows), [])
    varying, constant = [], []
    for i, seen in enumerate(values):
        if len(seen) == 1 and seen != {""}:
            constant.append(i)
        elif len(seen) > 1 and (
            len(seen) < rows or bare_name(table.names[columns.series[i]]) != "id"
        ):
            varying.append(i)
    if len(varying) > 1 and not columns.together:
        choices = table.listed(columns.series[i] for i in varying)
        cause = f"cannot tell what makes a series; set `series` to one or more of {choices}"
        raise Fault("series", cause).at(table.line)
    return varying or constant[:1]


def _refuse_sample_names(table: Table, columns: Columns, entries: Entries, used: list[int]) -> None:
    """A column such as `group` may name each sample, and then gives no series a second count."""
    rows = len(entries.line) // len(columns.counts)
    if rows < FEWEST_SAMPLES or len(entries.keys) < rows or len(entries.times) == 1:
        return
    if len({tuple(label(key[i]) for i in used) for key in entries.keys}) < rows:
        return
    guessed = table.listed(columns.series[i] for i in used)
    likely = suggest_series_columns(table, columns)
    cause = (
        f"{guessed} differs in every row, so each series would have one count; set `series` to "
        f"the columns that tell series apart{likely}, or to none; or `replicates` to true if each "
        "row is another host"
    )
    raise Fault("series", cause).at(table.line)


def suggest_series_columns(table: Table, columns: Columns) -> str:
    """For an error: the fewest columns under which no time repeats in the first rows, if any do."""
    everything = range(len(table.names))
    unfit = {*columns.counts, *table.matching(TIME, everything), *columns.time}
    unfit |= set(table.matching(REMARKS, everything))
    unfit |= {i for given in columns.errors_of.values() for i in given.columns}
    rows = len(table.sample)
    # A column that names series has each name at least twice, on average.
    labels = [i for i in everything if i not in unfit and 1 < len(set(table.cells(i))) <= rows / 2]
    cells = {i: table.cells(i) for i in [*columns.time, *labels[:MOST_TRIED]]}

    def distinct(chosen: tuple[int, ...]) -> int:
        return len(set(zip(*(cells[i] for i in (*columns.time, *chosen)), strict=True)))

    if not columns.time or distinct(()) == rows:
        return ""
    for size in range(1, MOST_SUGGESTED + 1):
        for chosen in combinations(labels[:MOST_TRIED], size):
            if distinct(chosen) == rows:
                return f" (probably {' and '.join(map(table.quoted, chosen))})"
    return ""


def _natural_order(name: str) -> tuple[str, str]:
    """So that site 2 comes before site 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name
