"""From the chosen entries to the counts that can be used, and the faults that spoil the others."""

import math

import numpy as np

from ...checks import InputError
from ...report.caveats import Caveat
from ..arrays import Mask
from ..layout.column_caveats import remedy_if_logged
from ..layout.odd_rows import TOTALS
from ..layout.series_names import suggest_series_columns
from ..values.cells import Fault, folded
from ..wording import first_few, quoted
from .cell_caveats import note_cells
from .merging import SortedCounts, are_totals, completeness, merge
from .observations import Observations, by_series, has_bad_error

Faults = dict[int, InputError]
"""By series."""

MAX_TIMES_NAMED = 20
MAX_SERIES_NAMED = 3


def screen(observed: Observations) -> tuple[SortedCounts, Faults, int]:
    """The counts, the faults, and how many of the file's rows the counts are from."""
    entries, notes, owner, how = (
        observed.entries,
        observed.notes,
        observed.naming.owner,
        observed.options.repeated,
    )
    chosen = observed.chosen & _named(observed)
    notes.leave_out(int((chosen & ~observed.present).sum()), "missing count")
    for kind, size in entries.odd_rows.skipped.items():
        notes.leave_out(size, "row", kind)
    if how:
        called = are_totals(observed.table, observed.columns, entries, observed.naming.columns)
        if (chosen & observed.present & ~called).any():
            notes.leave_out(len(np.unique(entries.line[chosen & called])), "row", TOTALS)
            chosen &= ~called

    faults = _unread(observed, chosen)
    sound = chosen & ~np.isin(owner, list(faults))
    # A merge has to know of the missing counts too.
    rows = _in_order(
        observed, sound & ~np.isnan(observed.time) if how else sound & observed.present
    )
    if how and len(rows.time):
        rows, incomplete = _complete(observed, rows, how)
        faults |= incomplete
    faults |= _clashes(observed, rows)
    rows = rows.where(~np.isin(rows.owner, list(faults)))
    if not len(rows.time):
        raise faults[min(faults)]

    note_cells(observed, chosen & ~np.isin(owner, list(faults)))
    lines = int(np.count_nonzero(np.bincount(entries.line[rows.entry])))
    if how:
        rows, before = merge(rows, how), len(rows.time)
        if before > len(rows.time):
            notes.how.append(f"{before - len(rows.time):,} more merged by {how}")
    return rows, faults, lines


def _named(observed: Observations) -> Mask:
    """Whether each entry has a series. A count must, unless it was not chosen."""
    named = observed.naming.owner >= 0
    nameless, column = ~named & observed.present, observed.table.listed(observed.naming.columns)
    if (lines := observed.entries.line[nameless & observed.chosen]).size:
        cause = f"has a count but nothing in {column}; fill it in, or set `series`"
        raise Fault("series", cause).at(int(lines[0]))
    if (lines := observed.entries.line[nameless & ~observed.of_chosen_series]).size:
        text = (
            f"Counts with nothing in {column} were left out, the first on line {lines[0]}; "
            "if they are of a chosen series, fill in its name."
        )
        observed.notes.caveats.append(Caveat("counts without a series", text))
    return named


def _in_order(observed: Observations, which: Mask) -> SortedCounts:
    owner, kept = observed.naming.owner, np.flatnonzero(which)
    kept = kept[np.lexsort((observed.count[kept], observed.time[kept], owner[kept]))]
    se = np.broadcast_to(math.nan, len(kept)) if observed.se is None else observed.se[kept]
    return SortedCounts(
        kept, owner[kept].astype(np.intp), observed.time[kept], observed.count[kept], se
    )


def _unread(observed: Observations, chosen: Mask) -> Faults:
    entries, faults = observed.entries, {}
    unread = np.isin(entries.line, list(entries.odd_rows.ragged))
    unread |= observed.present & np.isnan(observed.time + observed.count)
    if observed.options.se:  # a column that was only guessed is not worth a series
        unread |= has_bad_error(observed)
    for series, (i, *_) in by_series(observed.naming.owner, unread & chosen):
        line = int(entries.line[i])
        causes = (
            entries.odd_rows.ragged.get(line),
            observed.times.values[entries.times[entries.time[i]]],
            _count_fault(observed, i),
            observed.errors and observed.errors.faults.get(entries.error[i]),
        )
        faults[series] = next(cause for cause in causes if isinstance(cause, Fault)).at(line)
    return faults


def _count_fault(observed: Observations, entry: int) -> Fault | None:
    code = observed.entries.count[entry]
    fault, cell = observed.values.faults.get(code), observed.entries.counts[code]
    column = list(observed.columns.counts)[observed.entries.column[entry]]
    if (
        fault
        and folded(cell).startswith("-")
        and (undo := remedy_if_logged(observed.table, column))
    ):
        cause = f"the count {quoted(cell)} is negative, and its column looks logged; {undo}"
        return Fault("count", cause)
    return fault


def _clashes(observed: Observations, rows: SortedCounts) -> Faults:
    """Faults between neighbours."""
    entries, options, faults = observed.entries, observed.options, {}
    together, line = np.diff(rows.owner) == 0, entries.line[rows.entry]
    repeats = together & (np.diff(rows.time) == 0)
    if not (options.replicates or options.repeated) and repeats.any():
        likely = suggest_series_columns(observed.table, observed.columns)
        remedies = f"`series` to the columns that tell them apart{likely}, "
        if options.combine:
            remedies += "or `repeated` to sum, mean or max"
        else:
            remedies += "`repeated` to sum, mean or max, or `replicates` to true"
        for series, (i, *_) in by_series(rows.owner, repeats):
            earlier, later = sorted(line[i : i + 2].tolist())
            where = f"is also on line {earlier}" if earlier < later else "heads two columns"
            time = quoted(entries.times[entries.time[rows.entry[i]]])
            cause = f"the time {time} {where}; set {remedies}"
            faults[series] = Fault("repeated", cause).at(later)
    for series, (i, *_) in by_series(rows.owner, together & np.diff(observed.dated[rows.entry])):
        cause = f"of its time and that on line {line[i]}, only one is a date; write both one way"
        faults[series] = Fault("dates", cause).at(int(line[i + 1]))
    return faults


def _when(observed: Observations, time: np.ndarray) -> str:
    return first_few([observed.scale.show(t) for t in np.unique(time).tolist()], MAX_TIMES_NAMED)


def _complete(observed: Observations, rows: SortedCounts, how: str) -> tuple[SortedCounts, Faults]:
    """The counts of the totals that lack nothing, and a fault for each series that has none."""
    gaps = completeness(observed.table, observed.columns, observed.entries, rows, how)
    kept = ~gaps.incomplete & ~np.isnan(rows.counts)
    survivors, faults, named = set(rows.owner[kept].tolist()), {}, []
    noun = {"sum": "total", "mean": "mean", "max": "maximum"}[how]
    remedy = (
        "write 0 where none were seen, or choose sites and times with `only`, `start` and `end`"
    )
    if how == "sum":
        remedy += ", or fill in the gaps by setting `combine` to sum, with a series for each site"
    for series, places in by_series(rows.owner, gaps.incomplete):
        when, name = _when(observed, rows.time[places]), quoted(observed.naming.names[series])
        if series not in survivors:
            cause = f"every {noun} of {name} lacks a site or other part; {remedy}"
            if observed.columns.time and observed.scale.dated:
                cause += ", or name a column of years with `time`"
            faults[series] = InputError("repeated", cause)
            continue
        named.append(f"{name}: {when}" if len(observed.naming.names) > 1 else when)
        observed.notes.warn(
            series,
            "incomplete total",
            f"The {noun} is missing for {when}, when a site or other part was not counted; to "
            f"keep it, {remedy}.",
        )
    for series, places in by_series(rows.owner, gaps.short):
        observed.notes.warn(
            series,
            "total of fewer rows",
            f"The total for {_when(observed, rows.time[places])} is of fewer rows than others; if a "
            "site was not counted then, add a row for it with a blank count.",
        )
    lost = gaps.incomplete & rows.starts() & ~np.isin(rows.owner, list(faults))
    more = "; …" if len(named) > MAX_SERIES_NAMED else ""
    listed = f"({'; '.join(named[:MAX_SERIES_NAMED])}{more})"
    observed.notes.leave_out(int(lost.sum()), f"incomplete {noun}", listed)
    return rows.where(kept), faults
