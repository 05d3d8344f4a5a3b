"""From the chosen entries to the counts that can be used, and the faults that spoil the others."""

import math

import numpy as np

from ...report.caveats import Caveat
from ..arrays import Mask, by_series
from ..layout.column_caveats import remedy_if_logged
from ..layout.odd_rows import TOTALS
from ..layout.series_names import suggest_series_columns
from ..values.cells import Fault, folded
from ..wording import quoted
from .cell_caveats import note_cells
from .completeness import complete_totals
from .dilutions import varying_dilutions
from .merging import SortedCounts, are_totals, merge
from .observations import Faults, Observations


def screen(observed: Observations) -> tuple[SortedCounts, Faults, int]:
    """The counts, the faults, and how many of the file's rows the counts are from."""
    how, notes = observed.options.repeated, observed.notes
    chosen = observed.chosen & _has_series(observed)
    notes.leave_out(int((chosen & ~observed.present).sum()), "missing count")
    for kind, size in observed.entries.odd_rows.skipped.items():
        notes.leave_out(size, "row", kind)
    if how:
        chosen = _without_totals(observed, chosen)

    faults = _unreadable(observed, chosen)
    sound = chosen & ~np.isin(observed.series, list(faults))
    # A merge has to know of the missing counts too.
    wanted = ~np.isnan(observed.time) if how else observed.present
    counts = _sorted(observed, sound & wanted)
    if how and len(counts.time):
        counts, incomplete = complete_totals(observed, counts, how)
        faults |= incomplete
    faults |= varying_dilutions(observed, sound)
    faults |= _repeated_times(observed, counts) | _dates_among_numbers(observed, counts)
    counts = counts.where(~np.isin(counts.series, list(faults)))
    if not len(counts.time):
        raise faults[min(faults)]

    note_cells(observed, chosen & ~np.isin(observed.series, list(faults)))
    rows_used = int(np.count_nonzero(np.bincount(observed.entries.line[counts.entry])))
    if how:
        counts, before = merge(counts, how), len(counts.time)
        if before > len(counts.time):
            notes.how.append(f"{before - len(counts.time):,} more merged by {how}")
    return counts, faults, rows_used


def _without_totals(observed: Observations, chosen: Mask) -> Mask:
    """Leave out the rows that the file calls totals, unless it has no others."""
    entries = observed.entries
    is_total = are_totals(observed.table, observed.columns, entries, observed.series_columns)
    if not (chosen & observed.present & ~is_total).any():
        return chosen
    observed.notes.leave_out(len(np.unique(entries.line[chosen & is_total])), "row", TOTALS)
    return chosen & ~is_total


def _has_series(observed: Observations) -> Mask:
    """Whether each entry has a series. A count must, unless it was not chosen."""
    named = observed.series >= 0
    nameless, column = ~named & observed.present, observed.table.listed(observed.series_columns)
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


def _sorted(observed: Observations, which: Mask) -> SortedCounts:
    kept = np.flatnonzero(which)
    kept = kept[np.lexsort((observed.count[kept], observed.time[kept], observed.series[kept]))]
    series = observed.series[kept].astype(np.intp)
    se = np.broadcast_to(math.nan, len(kept)) if observed.se is None else observed.se[kept]
    return SortedCounts(kept, series, observed.time[kept], observed.count[kept], se)


def _unreadable(observed: Observations, chosen: Mask) -> Faults:
    """For each series, the first of its rows whose cells could not be parsed."""
    entries, faults = observed.entries, {}
    unread = np.isin(entries.line, list(entries.odd_rows.ragged))
    unread |= observed.present & np.isnan(observed.time + observed.count)
    if observed.options.se:  # a column that was only guessed is not worth a series
        unread |= observed.has_bad_error
    for series, (i, *_) in by_series(observed.series, unread & chosen):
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
    if fault and folded(cell).startswith("-"):
        column = list(observed.columns.counts)[observed.entries.column[entry]]
        if remedy := remedy_if_logged(observed.table, column):
            cause = f"the count {quoted(cell)} is negative, and its column looks logged; {remedy}"
            return Fault("count", cause)
    return fault


def _repeated_times(observed: Observations, counts: SortedCounts) -> Faults:
    entries, options = observed.entries, observed.options
    repeats = ~counts.starts()[1:]
    if options.replicates or options.repeated or not repeats.any():
        return {}
    likely = suggest_series_columns(observed.table, observed.columns)
    remedies = f"`series` to the columns that tell them apart{likely}, "
    if options.combine:
        remedies += "or `repeated` to sum, mean or max"
    else:
        remedies += "`repeated` to sum, mean or max, or `replicates` to true"
    faults = {}
    for series, (i, *_) in by_series(counts.series, repeats):
        earlier, later = sorted(entries.line[counts.entry[i : i + 2]].tolist())
        where = f"is also on line {earlier}" if earlier < later else "heads two columns"
        time = quoted(entries.times[entries.time[counts.entry[i]]])
        faults[series] = Fault("repeated", f"the time {time} {where}; set {remedies}").at(later)
    return faults


def _dates_among_numbers(observed: Observations, counts: SortedCounts) -> Faults:
    changes = (np.diff(counts.series) == 0) & np.diff(observed.dated[counts.entry])
    faults = {}
    for series, (i, *_) in by_series(counts.series, changes):
        line, next_line = observed.entries.line[counts.entry[i : i + 2]].tolist()
        cause = f"of its time and that on line {line}, only one is a date; write both one way"
        faults[series] = Fault("dates", cause).at(next_line)
    return faults
