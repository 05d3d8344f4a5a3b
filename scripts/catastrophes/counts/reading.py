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
from ..report.caveats import Caveat
from .assembly import account as accounts
from .assembly.combining import combine
from .assembly.merging import Rows
from .assembly.observations import Records, records
from .assembly.option_checks import check_options
from .assembly.screening import screened
from .layout import warning_signs as doubts
from .options import Options
from .series import Counts, Series
from .timescales import Timescale, caveats_about_times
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
    notes, names = read.notes, read.naming.names
    check_options(read)
    rows, faults, lines = screened(read)
    _note_columns(read, rows)
    by_owner = _split(rows, read)
    _note_absent_series(read, {*by_owner, *faults})
    if faults:
        notes.left_out.append(f"{len(faults):,} series with a fault")
    scale = _timescale(read, rows)
    series = {names[i]: own for i, own in by_owner.items()}
    if how := read.options.combine:
        if faults:  # without that site, it would be the total of something else
            raise faults[min(faults)]
        series = combine(series, how, scale, notes)
    account = accounts.account(
        read.table, read.entries, notes, counts=len(rows.time), series=len(by_owner), rows=lines
    )
    named_faults = {names[i]: faults[i] for i in sorted(faults)}
    return Counts(series, named_faults, scale, account, tuple(notes.caveats))


def _timescale(read: Records, rows: Rows) -> Timescale:
    used = np.unique(rows.time).tolist()
    scale = timescale(read.times, used, bool(read.dated[rows.entry].all()), read.options)
    # Headings are found as times only if they look like years, unless `layout` takes any number.
    if scale.guessed and not (read.columns.time or read.options.layout):
        return replace(scale, guessed=False)
    if scale.guessed:
        read.notes.how.append("times taken for years from their size")
    read.notes.caveats += caveats_about_times(scale, used)
    return scale


def _note_absent_series(read: Records, found: set[int]) -> None:
    chosen = np.unique(read.naming.owner[read.of_chosen_series]).tolist()
    if not (empty := [shown(read.naming.names[i]) for i in chosen if i >= 0 and i not in found]):
        return
    read.notes.left_out.append(f"{len(empty):,} series with no counts ({first_few(empty, 3)})")
    if read.options.combine == "sum":
        text = (
            f"The total leaves out {first_few(empty, 3)}, with no count at the chosen times, and "
            "so may be too small."
        )
        read.notes.caveats.append(Caveat("sites left out", text))


def _note_columns(read: Records, rows: Rows) -> None:
    column = read.entries.column[rows.entry]
    for place, caveat in doubts.about_columns(read.table, read.columns):
        if (column == place).all():
            read.notes.caveats.append(caveat)
        else:
            for owner in np.unique(rows.owner[column == place]).tolist():
                read.notes.warn(owner, caveat.code, caveat.text)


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
            tuple(read.notes.own_caveats.get(owner, ())),
        )
        for owner, (a, b) in zip(owners.tolist(), edges, strict=True)
    }
