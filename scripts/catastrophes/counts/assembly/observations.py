"""Each entry of a file with its series, time, count and error, and whether it was chosen."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...checks import InputError
from ..arrays import Codes, Floats, Mask
from ..layout.columns import NONE, Columns, choose_columns
from ..layout.decimal_mark import mark_shown_elsewhere
from ..layout.entries import Entries, collect_entries
from ..layout.series_names import name_series
from ..layout.table import Table
from ..layout.table_choice import open_table
from ..options import Options
from ..timescales import Timescale
from ..values.cells import UNSAVED, Cell, Fault, folded
from ..values.counts import ParsedCounts, parse_counts
from ..values.standard_errors import ParsedErrors, parse_errors
from ..values.times import ParsedTimes, parse_times, timescale_of_column
from ..wording import first_few, number_of, quoted
from .account import ReadingNotes, describe_columns
from .selection import chosen_series, plainly_outside, within_period

Faults = dict[int, InputError]
"""By the place of the series that each spoils."""


@dataclass(frozen=True, eq=False)
class Observations:
    """A file once its cells are parsed. The arrays have an item for each entry."""

    options: Options
    table: Table
    columns: Columns
    entries: Entries
    notes: ReadingNotes

    series_names: list[str]
    series_columns: list[int]
    """Those that gave the names."""
    series: Codes
    """The entry's place in `series_names`; -1 if its name is blank."""

    times: ParsedTimes
    timescale: Timescale
    """Of the chosen series, faults and all."""
    time: Floats
    """NaN where it is unreadable, or was not chosen and so not parsed."""
    dated: Mask

    values: ParsedCounts
    errors: ParsedErrors | None
    present: Mask
    """Whether something stands for the count, readable or not."""
    count: Floats
    """NaN where it is missing or unreadable."""
    se: Floats | None

    of_chosen_series: Mask
    chosen: Mask
    """By time as well as by series."""

    @property
    def has_bad_error(self) -> Mask:
        if not self.errors:
            return np.zeros_like(self.present)
        return np.isin(self.entries.error, list(self.errors.faults)) & self.present


class _EntryTimes(NamedTuple):
    """As the fields of `Observations` that have these names."""

    times: ParsedTimes
    timescale: Timescale
    time: Floats
    dated: Mask
    chosen: Mask


def observe(path: Path, options: Options) -> Observations:
    table = open_table(path, options)
    columns = choose_columns(table, options)
    entries = collect_entries(table, columns)
    _refuse_unsplit(entries, options)

    heading = " ".join(table.names[i] for i in columns.counts) if columns.time else ""
    counts = parse_counts(entries.counts, heading, options)
    witness = _doubts_mark(counts) and mark_shown_elsewhere(table, columns, entries.counts)
    if witness:
        options = replace(options, decimal=witness.mark)
        counts = parse_counts(entries.counts, heading, options)
    present = counts.present[entries.count]
    if not present.any():
        raise _no_counts(table, columns, entries)

    naming = name_series(table, columns, entries, options, present)
    notes = ReadingNotes(how=list(describe_columns(table, columns, naming.columns)))
    if witness:
        shown = f"{quoted(witness.cell)} in {table.quoted(witness.column)}"
        notes.how.append(f"a decimal {witness.mark}, as in {shown}")
    of_series = np.ones(len(present), bool)
    if options.only:
        of_series, how = chosen_series(table, columns, entries, naming, options.only)
        notes.how.append(f"only {first_few(how)}")

    times, timescale, time, dated, chosen = _entry_times(
        table, columns, entries, of_series, options
    )
    if not (chosen & present).any():
        raise _nothing_chosen(time[of_series & present], timescale, options)
    notes.how += times.remarks
    notes.leave_out(int((present & ~of_series).sum()), "count", "of other series")
    notes.leave_out(int((present & of_series & ~chosen).sum()), "count", _outside(options))

    _settle_decimal_marks(counts, entries, chosen, heading, options)
    errors = None
    if columns.errors_of:
        errors = parse_errors(table, entries.errors, entries.counts, options)
    return Observations(
        options=options,
        table=table,
        columns=columns,
        entries=entries,
        notes=notes,
        series_names=naming.names,
        series_columns=naming.columns,
        series=naming.series,
        times=times,
        timescale=timescale,
        time=time,
        dated=dated,
        values=counts,
        errors=errors,
        present=present,
        count=counts.count[entries.count],
        se=None if options.se == NONE else _standard_errors(entries, counts, errors),
        of_chosen_series=of_series,
        chosen=chosen,
    )


def _no_counts(table: Table, columns: Columns, entries: Entries) -> InputError:
    cause = f"has no counts in {table.listed(columns.counts)}"
    if UNSAVED in entries.counts:
        cause += ", only formulas with no saved value; open it in a spreadsheet, and save it"
    return InputError("count", cause)


def _entry_times(
    table: Table, columns: Columns, entries: Entries, of_series: Mask, options: Options
) -> _EntryTimes:
    """Parse the times of the chosen series, and narrow the choice by `start` and `end`."""
    unwanted = np.array([plainly_outside(cell, options) for cell in entries.times])
    chosen = of_series & ~unwanted[entries.time]
    parsed = _parse_times(table, columns, entries, chosen if chosen.any() else of_series, options)
    _refuse_dates_option(parsed, options)

    values = (parsed.values.get(cell) for cell in entries.times)
    time = np.array([x if isinstance(x, float) else math.nan for x in values])[entries.time]
    dated = np.array([cell in parsed.dated for cell in entries.times], bool)[entries.time]
    known, timescale = of_series & ~np.isnan(time), Timescale()
    if known.any():
        distinct = np.unique(time[known]).tolist()
        timescale = timescale_of_column(parsed, distinct, bool(dated[known].any()), options)
        chosen &= within_period(time, timescale, parsed.order, options)
    return _EntryTimes(parsed, timescale, time, dated, chosen)


def _standard_errors(
    entries: Entries, counts: ParsedCounts, errors: ParsedErrors | None
) -> Floats | None:
    """From their own columns, or else from the cells of the counts."""
    if errors is None:
        return None if np.isnan(counts.se).all() else counts.se[entries.count]
    scale = np.where(errors.relative[entries.error], counts.count[entries.count], 1)
    given = errors.se[entries.error] * scale
    return np.where(np.isnan(given), counts.se[entries.count], given)


def _refuse_unsplit(entries: Entries, options: Options) -> None:
    """Such a line is passed over only if it plainly is not of a chosen series or time."""
    for line, text in entries.odd_rows.unsplit.items():
        first = re.split(r"[;,|\s]", text.strip())[0]
        named = any(folded(first) in folded(n) or folded(n) in folded(text) for n in options.only)
        if (named or not options.only) and not plainly_outside(text, options):
            raise Fault("separator", "has another separator than the header; mend it").at(line)


def _parse_times(
    table: Table, columns: Columns, entries: Entries, chosen: Mask, options: Options
) -> ParsedTimes:
    """The other entries are looked at only if the chosen ones leave their order in doubt."""
    heading = table.with_unit(columns.time[0]) if columns.time else ""

    def first_lines(which: Mask) -> dict[Cell, int]:
        codes, firsts = np.unique(entries.time[which], return_index=True)
        lines = entries.line[which][firsts].tolist() if columns.time else [table.line] * len(codes)
        pairs = sorted(zip(lines, codes.tolist(), strict=True))
        return {entries.times[code]: line for line, code in pairs}

    try:
        return parse_times(first_lines(chosen), heading, options)
    except InputError as error:
        try:
            return parse_times(first_lines(np.ones_like(chosen)), heading, options)
        except InputError:
            raise error from None


def _refuse_dates_option(parsed: ParsedTimes, options: Options) -> None:
    """Otherwise 010203, which the user means as a date, would be the time 10,203."""
    numbers = [cell for cell, value in parsed.values.items() if isinstance(value, float)]
    if options.dates not in (None, "none") and numbers and not parsed.dated:
        cause = f"has no dates for `dates` to apply to, only times such as {quoted(numbers[0])}"
        remedy = "leave it out, or write the dates with marks between their parts, as in 01/02/2003"
        raise InputError("dates", f"{cause}; {remedy}")


def _doubts_mark(counts: ParsedCounts) -> bool:
    return any(fault.option == "decimal" for fault in counts.faults.values())


def _settle_decimal_marks(
    counts: ParsedCounts, entries: Entries, chosen: Mask, heading: str, options: Options
) -> None:
    """Read the chosen counts again by themselves, if others put the decimal mark in doubt."""
    if chosen.all() or not _doubts_mark(counts):
        return
    own = np.unique(entries.count[chosen]).tolist()
    again = parse_counts([entries.counts[i] for i in own], heading, options)
    for place, i in enumerate(own):
        if i in counts.faults and place not in again.faults:
            del counts.faults[i]
            counts.count[i], counts.se[i] = again.count[place], again.se[place]


def _outside(options: Options) -> str:
    sides = (options.start and f"before {options.start}", options.end and f"after {options.end}")
    return " or ".join(filter(None, sides))


def _nothing_chosen(time: Floats, scale: Timescale, options: Options) -> InputError:
    if not len(time):
        return InputError("only", f"has no counts for {', '.join(map(repr, options.only))}")
    cause = f"has {number_of(len(time), 'count')}, all {_outside(options)}"
    if not np.isnan(time).all():
        cause += f"; they run from {scale.show(np.nanmin(time))} to {scale.show(np.nanmax(time))}"
    return InputError("start" if options.start else "end", cause)
