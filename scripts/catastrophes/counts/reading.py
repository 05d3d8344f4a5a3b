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
from .assembly.log_indices import note_log_indices
from .assembly.merging import SortedCounts
from .assembly.observations import Observations, observe
from .assembly.option_checks import check_options
from .assembly.screening import screen
from .layout.column_caveats import column_caveats
from .options import Options
from .series import Counts, Series
from .timescales import Timescale, caveats_about_times
from .values.times import timescale_of_column
from .wording import MAX_SERIES_NAMED, first_few, quoted


def read(path: str | os.PathLike[str], options: Options) -> Counts:
    """The chosen series of a file. Every error and fault names the file."""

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
    notes, names = observed.notes, observed.series_names
    check_options(observed)
    counts, faults, rows_used = screen(observed)
    _note_columns(observed, counts)
    timescale = _timescale(observed, counts)
    note_log_indices(observed, counts, timescale)
    by_place = _split(observed, counts)
    _note_absent_series(observed, {*by_place, *faults})
    if faults:
        notes.left_out.append(f"{len(faults):,} series with a fault")

    series = {names[i]: own for i, own in by_place.items()}
    if how := observed.options.combine:
        if faults:  # without that site, it would be the total of something else
            raise faults[min(faults)]
        series = combine(series, how, timescale, notes)

    sizes = {"counts": len(counts.time), "series": len(by_place), "rows": rows_used}
    account = account_of(observed.table, observed.entries, notes, **sizes)
    named_faults = {names[i]: faults[i] for i in sorted(faults)}
    return Counts(series, named_faults, timescale, account, tuple(notes.caveats))


def _timescale(observed: Observations, counts: SortedCounts) -> Timescale:
    """That of the counts which are kept. A guess is noted."""
    used, dated = np.unique(counts.time).tolist(), bool(observed.dated[counts.entry].all())
    timescale = timescale_of_column(observed.times, used, dated, observed.options)
    if not timescale.guessed:
        return timescale
    # Headings are found as times only if they look like years, unless `layout` takes any number.
    if not (observed.columns.time or observed.options.layout):
        return replace(timescale, guessed=False)
    observed.notes.how.append("times taken for years from their size")
    observed.notes.caveats += caveats_about_times(timescale, used)
    return timescale


def _note_absent_series(observed: Observations, found: set[int]) -> None:
    chosen = np.unique(observed.series[observed.of_chosen_series]).tolist()
    empty = [quoted(observed.series_names[i]) for i in chosen if i >= 0 and i not in found]
    if not empty:
        return
    listed = first_few(empty, MAX_SERIES_NAMED)
    observed.notes.left_out.append(f"{len(empty):,} series with no counts ({listed})")
    if observed.options.combine == "sum":
        text = (
            f"The total leaves out {listed}, with no count at the chosen times, and so may be too "
            "small."
        )
        observed.notes.caveats.append(Caveat("sites left out", text))


def _note_columns(observed: Observations, counts: SortedCounts) -> None:
    """A column's caveat is the file's if all counts are from it, and else that of its series."""
    column = observed.entries.column[counts.entry]
    for place, caveat in column_caveats(observed.table, observed.columns):
        if (column == place).all():
            observed.notes.caveats.append(caveat)
        else:
            for series in np.unique(counts.series[column == place]).tolist():
                observed.notes.warn(series, caveat.code, caveat.text)


def _split(observed: Observations, counts: SortedCounts) -> dict[int, Series]:
    for column in counts:
        column.flags.writeable = False  # each series gets a view of it
    places, starts = np.unique(counts.series, return_index=True)
    edges = pairwise([*starts.tolist(), len(counts.series)])
    return {
        place: Series(
            counts.time[start:end],
            counts.counts[start:end],
            counts.se[start:end] if observed.se is not None else None,
            tuple(observed.notes.own_caveats.get(place, ())),
        )
        for place, (start, end) in zip(places.tolist(), edges, strict=True)
    }
