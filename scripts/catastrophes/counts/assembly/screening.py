"""From the chosen entries to the counts that can be used, and the faults that spoil the others."""

import math
from collections.abc import Iterator

import numpy as np

from ...checks import InputError
from ...report.caveats import Caveat
from ..arrays import Mask, Places
from ..layout import warning_signs as doubts
from ..layout.entries import TOTALS
from ..layout.series_names import such_as
from ..values.cells import UNSAVED, Doubt, first_few, folded, shown, some
from ..values.counts import ERROR_CELL
from . import account as accounts
from . import merging as totals
from .merging import Rows
from .observations import Records

Faults = dict[int, InputError]
"""By series."""

MAX_TIMES_NAMED = 20
MAX_SERIES_NAMED = 3


def screened(read: Records) -> tuple[Rows, Faults, int]:
    """The counts, the faults, and how many of the file's rows the counts are from."""
    entries, notes, owner, how = read.entries, read.notes, read.naming.owner, read.options.repeated
    chosen = read.chosen & _named(read)
    notes.leave_out(int((chosen & ~read.present).sum()), "missing count")
    for kind, size in entries.aside.skipped.items():
        notes.leave_out(size, "row", kind)
    if how:
        called = totals.are_totals(read.table, read.columns, entries, read.naming.columns)
        if (chosen & read.present & ~called).any():
            notes.leave_out(len(np.unique(entries.line[chosen & called])), "row", TOTALS)
            chosen &= ~called

    faults = _unread(read, chosen)
    sound = chosen & ~np.isin(owner, list(faults))
    # A merge has to know of the missing counts too.
    rows = _in_order(read, sound & ~np.isnan(read.time) if how else sound & read.present)
    if how and len(rows.time):
        rows, incomplete = _complete(read, rows, how)
        faults |= incomplete
    faults |= _clashes(read, rows)
    rows = rows.where(~np.isin(rows.owner, list(faults)))
    if not len(rows.time):
        raise faults[min(faults)]

    _note_cells(read, chosen & ~np.isin(owner, list(faults)))
    lines = int(np.count_nonzero(np.bincount(entries.line[rows.entry])))
    if how:
        rows, before = totals.merge(rows, how), len(rows.time)
        if before > len(rows.time):
            notes.how.append(f"{before - len(rows.time):,} more merged by {how}")
    return rows, faults, lines


def _named(read: Records) -> Mask:
    """Whether each entry has a series. A count must, unless it was not chosen."""
    named = read.naming.owner >= 0
    nameless, column = ~named & read.present, read.table.listed(read.naming.columns)
    if (lines := read.entries.line[nameless & read.chosen]).size:
        cause = f"has a count but nothing in {column}; fill it in, or set `series`"
        raise Doubt("series", cause).at(int(lines[0]))
    if (lines := read.entries.line[nameless & ~read.of_chosen_series]).size:
        text = (
            f"Counts with nothing in {column} were left out, the first on line {lines[0]}; "
            "if they are of a chosen series, fill in its name."
        )
        read.notes.caveats.append(Caveat("counts without a series", text))
    return named


def _in_order(read: Records, which: Mask) -> Rows:
    owner, kept = read.naming.owner, np.flatnonzero(which)
    kept = kept[np.lexsort((read.count[kept], read.time[kept], owner[kept]))]
    se = np.broadcast_to(math.nan, len(kept)) if read.se is None else read.se[kept]
    return Rows(kept, owner[kept].astype(np.intp), read.time[kept], read.count[kept], se)


def _by_series(owner: np.ndarray, among: Mask) -> Iterator[tuple[int, Places]]:
    """Each series with its flagged places, in order."""
    places = np.flatnonzero(among)
    places = places[np.argsort(owner[places], kind="stable")]
    owners, starts = np.unique(owner[places], return_index=True)
    return zip(owners.tolist(), np.split(places, starts)[1:], strict=True)


def _bad_errors(read: Records) -> Mask:
    if not read.errors:
        return np.zeros_like(read.present)
    return np.isin(read.entries.error, list(read.errors.doubts)) & read.present


def _unread(read: Records, chosen: Mask) -> Faults:
    entries, faults = read.entries, {}
    unread = np.isin(entries.line, list(entries.aside.ragged))
    unread |= read.present & np.isnan(read.time + read.count)
    if read.options.se:  # a column that was only guessed is not worth a series
        unread |= _bad_errors(read)
    for series, (i, *_) in _by_series(read.naming.owner, unread & chosen):
        line = int(entries.line[i])
        causes = (
            entries.aside.ragged.get(line),
            read.times.values[entries.times[entries.time[i]]],
            _count_doubt(read, i),
            read.errors and read.errors.doubts.get(entries.error[i]),
        )
        faults[series] = next(cause for cause in causes if isinstance(cause, Doubt)).at(line)
    return faults


def _count_doubt(read: Records, entry: int) -> Doubt | None:
    code = read.entries.count[entry]
    doubt, cell = read.values.doubts.get(code), read.entries.counts[code]
    column = list(read.columns.counts)[read.entries.column[entry]]
    if doubt and folded(cell).startswith("-") and (undo := doubts.logged(read.table, column)):
        cause = f"the count {shown(cell)} is negative, and its column looks logged; {undo}"
        return Doubt("count", cause)
    return doubt


def _clashes(read: Records, rows: Rows) -> Faults:
    """Faults between neighbours."""
    entries, options, faults = read.entries, read.options, {}
    together, line = np.diff(rows.owner) == 0, entries.line[rows.entry]
    repeats = together & (np.diff(rows.time) == 0)
    if not (options.replicates or options.repeated) and repeats.any():
        likely = such_as(read.table, read.columns)
        remedies = f"`series` to the columns that tell them apart{likely}, "
        if options.combine:
            remedies += "or `repeated` to sum, mean or max"
        else:
            remedies += "`repeated` to sum, mean or max, or `replicates` to true"
        for series, (i, *_) in _by_series(rows.owner, repeats):
            earlier, later = sorted(line[i : i + 2].tolist())
            where = f"is also on line {earlier}" if earlier < later else "heads two columns"
            time = shown(entries.times[entries.time[rows.entry[i]]])
            cause = f"the time {time} {where}; set {remedies}"
            faults[series] = Doubt("repeated", cause).at(later)
    for series, (i, *_) in _by_series(rows.owner, together & np.diff(read.dated[rows.entry])):
        cause = f"of its time and that on line {line[i]}, only one is a date; write both one way"
        faults[series] = Doubt("dates", cause).at(int(line[i + 1]))
    return faults


def _when(read: Records, time: np.ndarray) -> str:
    return first_few([read.scale.show(t) for t in np.unique(time).tolist()], MAX_TIMES_NAMED)


def _complete(read: Records, rows: Rows, how: str) -> tuple[Rows, Faults]:
    """The counts of the totals that lack nothing, and a fault for each series that has none."""
    gaps = totals.gaps(read.table, read.columns, read.entries, rows, how)
    kept = ~gaps.incomplete & ~np.isnan(rows.counts)
    survivors, faults, named = set(rows.owner[kept].tolist()), {}, []
    noun = {"sum": "total", "mean": "mean", "max": "maximum"}[how]
    remedy = (
        "write 0 where none were seen, or choose sites and times with `only`, `start` and `end`"
    )
    if how == "sum":
        remedy += ", or fill in the gaps by setting `combine` to sum, with a series for each site"
    for series, places in _by_series(rows.owner, gaps.incomplete):
        when, name = _when(read, rows.time[places]), shown(read.naming.names[series])
        if series not in survivors:
            cause = f"every {noun} of {name} lacks a site or other part; {remedy}"
            if read.columns.time and read.scale.dated:
                cause += ", or name a column of years with `time`"
            faults[series] = InputError("repeated", cause)
            continue
        named.append(f"{name}: {when}" if len(read.naming.names) > 1 else when)
        read.notes.warn(
            series,
            "incomplete total",
            f"The {noun} is missing for {when}, when a site or other part was not counted; to "
            f"keep it, {remedy}.",
        )
    for series, places in _by_series(rows.owner, gaps.short):
        read.notes.warn(
            series,
            "total of fewer rows",
            f"The total for {_when(read, rows.time[places])} is of fewer rows than others; if a "
            "site was not counted then, add a row for it with a blank count.",
        )
    lost = gaps.incomplete & rows.starts() & ~np.isin(rows.owner, list(faults))
    more = "; …" if len(named) > MAX_SERIES_NAMED else ""
    listed = f"({'; '.join(named[:MAX_SERIES_NAMED])}{more})"
    read.notes.leave_out(int(lost.sum()), f"incomplete {noun}", listed)
    return rows.where(kept), faults


def _note_cells(read: Records, used: Mask) -> None:
    entries, notes, owner = read.entries, read.notes, read.naming.owner
    notes.how += accounts.about_cells(entries, read.values, used)
    if absences := int((used & np.isin(entries.line, entries.absences)).sum()):
        notes.how.append(f"{some(absences, 'absence')} as 0")
    # #N/A is how a spreadsheet is told that a value is missing.
    forms = read.values.forms.items()
    broken = [i for i, form in forms if form == ERROR_CELL and folded(entries.counts[i]) != "#n/a"]
    for series, places in _by_series(owner, used & np.isin(entries.count, broken)):
        cell = entries.counts[entries.count[places[0]]]
        what = "a formula with no saved value" if cell == UNSAVED else f"the error {shown(cell)}"
        notes.warn(
            series,
            "spreadsheet error",
            f"The count is missing on {_lines(read, places)}, where the spreadsheet has {what}; "
            "mend the cell there, and save the file again.",
        )
    bounds = [i for i, form in forms if form == "least"]
    for series, places in _by_series(owner, used & np.isin(entries.count, bounds)):
        cell = entries.counts[entries.count[places[0]]]
        notes.warn(
            series,
            "lower bound",
            f"On {_lines(read, places)}, a lower bound such as {shown(cell)} was taken as the "
            "count; if there may have been far more, add it to `missing`.",
        )
    for series, places in _by_series(owner, used & _bad_errors(read)):
        assert read.errors
        cause = read.errors.doubts[entries.error[places[0]]].cause
        text = f"The standard error is unknown on {_lines(read, places)}: {cause}."
        notes.warn(series, "unknown standard error", text)


def _lines(read: Records, places: Places) -> str:
    lines = [str(line) for line in np.unique(read.entries.line[places])]
    return f"line{'s' if lines[1:] else ''} {first_few(lines)}"
