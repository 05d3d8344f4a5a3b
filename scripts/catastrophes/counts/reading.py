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
from .assembly.account import account_of
from .assembly.combining import combine
from .assembly.merging import SortedCounts
from .assembly.observations import Observations, observe
from .assembly.option_checks import check_options
from .assembly.screening import screen
from .layout.column_caveats import column_caveats
from .options import Options
from .series import Counts, Series
from .timescales import Timescale, caveats_about_times
from .values.times import timescale_of_column
from .wording import first_few, quoted


def read(path: str | os.PathLike[str], options: Options) -> Counts:
    def located(error: InputError) -> InputError:
        joint = ", " if error.cause.startswith("line ") else ": "
        return InputError(error.key, f"{path}{joint}{error.cause}")

    try:
        found = _counts(observe(Path(path).expanduser(), options))
    except InputError as error:
        raise located(error) from None
    faults = {name: located(error) for name, error in found.faults.items()}
    return replace(found, faults=faults, account=f"{path} {found.account}")


def _counts(observed: Observations) -> Counts:
    notes, names = observed.notes, observed.naming.names
    check_options(observed)
    rows, faults, lines = screen(observed)
    _note_columns(observed, rows)
    by_owner = _split(rows, observed)
    _note_absent_series(observed, {*by_owner, *faults})
    if faults:
        notes.left_out.append(f"{len(faults):,} series with a fault")
    scale = _timescale(observed, rows)
    series = {names[i]: own for i, own in by_owner.items()}
    if how := observed.options.combine:
        if faults:  # without that site, it would be the total of something else
            raise faults[min(faults)]
        series = combine(series, how, scale, notes)
    account = account_of(
        observed.table,
        observed.entries,
        notes,
        counts=len(rows.time),
        series=len(by_owner),
        rows=lines,
    )
    named_faults = {names[i]: faults[i] for i in sorted(faults)}
    return Counts(series, named_faults, scale, account, tuple(notes.caveats))


def _timescale(observed: Observations, rows: SortedCounts) -> Timescale:
    used = np.unique(rows.time).tolist()
    scale = timescale_of_column(
        observed.times, used, bool(observed.dated[rows.entry].all()), observed.options
    )
    # Headings are found as times only if they look like years, unless `layout` takes any number.
    if scale.guessed and not (observed.columns.time or observed.options.layout):
        return replace(scale, guessed=False)
    if scale.guessed:
        observed.notes.how.append("times taken for years from their size")
    observed.notes.caveats += caveats_about_times(scale, used)
    return scale


def _note_absent_series(observed: Observations, found: set[int]) -> None:
    chosen = np.unique(observed.naming.owner[observed.of_chosen_series]).tolist()
    if not (
        empty := [quoted(observed.naming.names[i]) for i in chosen if i >= 0 and i not in found]
    ):
        return
    observed.notes.left_out.append(f"{len(empty):,} series with no counts ({first_few(empty, 3)})")
    if observed.options.combine == "sum":
        text = (
            f"The total leaves out {first_few(empty, 3)}, with no count at the chosen times, and "
            "so may be too small."
        )
        observed.notes.caveats.append(Caveat("sites left out", text))


def _note_columns(observed: Observations, rows: SortedCounts) -> None:
    column = observed.entries.column[rows.entry]
    for place, caveat in column_caveats(observed.table, observed.columns):
        if (column == place).all():
            observed.notes.caveats.append(caveat)
        else:
            for owner in np.unique(rows.owner[column == place]).tolist():
                observed.notes.warn(owner, caveat.code, caveat.text)


def _split(rows: SortedCounts, observed: Observations) -> dict[int, Series]:
    for column in rows:
        column.flags.writeable = False
    owners, starts = np.unique(rows.owner, return_index=True)
    edges = pairwise([*starts.tolist(), len(rows.owner)])
    return {
        owner: Series(
            rows.time[a:b],
            rows.counts[a:b],
            rows.se[a:b] if observed.se is not None else None,
            tuple(observed.notes.own_caveats.get(owner, ())),
        )
        for owner, (a, b) in zip(owners.tolist(), edges, strict=True)
    }
