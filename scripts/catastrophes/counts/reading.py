"""From a file to its series.

A fault in a row spoils only that row's series, and is returned. One that leaves the whole file in
doubt, or no series to use, is raised. Faults in what was not chosen are ignored.
"""

import os
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..checks import InputError
from .assembly import account as accounts
from .assembly.merging import Rows
from .assembly.observations import Records, records
from .assembly.screening import screened
from .layout import warning_signs as doubts
from .options import Options
from .series import Counts, Series
from .values.cells import first_few, shown
from .values.times import timescale


def read(path: str | os.PathLike[str], options: Options) -> Counts:
    def located(error: InputError) -> InputError:
        joint = ", " if error.cause.startswith("line ") else ": "
        return InputError(error.key, f"{path}{joint}{error.cause}")

    try:
        found = _counts(records(Path(path).expanduser(), options))
    except InputError as error:
        raise located(error) from None
    faults = {name: located(error) for name, error in found.faults.items()}
    return replace(found, faults=faults, account=f"{path} {found.account}")


def _counts(read: Records) -> Counts:
    entries, notes, names = read.entries, read.notes, read.naming.names
    rows, faults, lines = screened(read)
    _note_columns(read, rows)
    series = _split(rows, read)
    if faults:
        notes.left_out.append(f"{len(faults):,} series with a fault")
    chosen = np.unique(read.naming.owner[read.of_chosen_series]).tolist()
    if empty := [shown(names[i]) for i in chosen if i >= 0 and i not in series and i not in faults]:
        notes.left_out.append(f"{len(empty):,} series with no counts ({first_few(empty, 3)})")
    dated = bool(read.dated[rows.entry].all())
    return Counts(
        {names[i]: own for i, own in series.items()},
        {names[i]: faults[i] for i in sorted(faults)},
        timescale(read.times, np.unique(rows.time).tolist(), dated),
        accounts.account(
            read.table, entries, notes, counts=len(rows.time), series=len(series), rows=lines
        ),
        tuple(notes.doubts),
    )


def _note_columns(read: Records, rows: Rows) -> None:
    column = read.entries.column[rows.entry]
    for place, sentence in doubts.about_columns(read.table, read.columns):
        if (column == place).all():
            read.notes.doubts.append(sentence)
        else:
            for owner in np.unique(rows.owner[column == place]).tolist():
                read.notes.doubt(owner, sentence)


def _split(rows: Rows, read: Records) -> dict[int, Series]:
    for column in rows:
        column.flags.writeable = False
    owners, starts = np.unique(rows.owner, return_index=True)
    edges = pairwise([*starts.tolist(), len(rows.owner)])
    return {
        owner: Series(
            rows.time[a:b],
            rows.counts[a:b],
            rows.se[a:b] if read.se is not None else None,
            tuple(read.notes.own_doubts.get(owner, ())),
        )
        for owner, (a, b) in zip(owners.tolist(), edges, strict=True)
    }
