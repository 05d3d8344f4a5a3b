"""Which columns hold the times, the counts, their errors and the names of the series."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ...checks import InputError
from ..options import Options
from .column_lookup import find_columns, other_columns, the_only
from .count_columns import all_counts, likely_counts
from .darwin_core import DarwinColumns, darwin_columns
from .error_columns import (
    ErrorColumns,
    ErrorsByColumn,
    assign_error_columns,
    columns_in,
    guess_error_columns,
    most_usable,
)
from .table import Table
from .time_columns import guess_time_columns
from .vocabulary import HOST, NAME, REMARKS, SERIES, TIME, bare_name
from .wide_tables import time_headings

STATUS = re.compile(r"(occurrence)?status|presence(absence)?|occurrence")
NONE = ("none",)


@dataclass(frozen=True)
class Columns:
    time: list[int]
    """Empty in a wide table."""
    counts: dict[int, str]
    """Each column's name, or in a wide table its time."""
    errors_of: dict[int, ErrorColumns]
    """By the column of counts that each is about."""
    series: list[int]
    """Those named by the user, or else all that may name a series."""
    together: bool
    """Whether all of those that vary are known to make a series between them."""
    others: list[int]
    """More columns by which rows may be chosen, or that may name the parts of a total."""
    status: int | None
    """One that may say that the species was absent."""
    dilutions: list[int]
    """Those that say how far a sample was diluted, or how much of it was plated."""

    @property
    def labels(self) -> list[int]:
        return self.series + self.others


class _Measurements(NamedTuple):
    """As the fields of `Columns`, with all the errors that were found, usable or not."""

    time: list[int]
    counts: dict[int, str]
    found_errors: ErrorsByColumn


def choose_columns(table: Table, options: Options) -> Columns:
    """Those that the options name, and a guess at the rest."""
    series = [] if options.series == NONE else find_columns(table, "series", options.series)
    errors = [] if options.se == NONE else find_columns(table, "se", options.se)
    darwin = darwin_columns(table)
    if headings := time_headings(table.names, options):
        time, counts, found_errors = _of_wide_table(table, headings, series, errors)
    else:
        time, counts, found_errors = _of_long_table(table, darwin, series, errors, options)
    taken = [*time, *counts, *series, *errors]
    if len(set(taken)) < len(taken) or len(set(counts)) < len(options.count):
        raise InputError("count", "`time`, `count`, `se` and `series` must name different columns")
    if options.se:
        errors_of = assign_error_columns(table, errors, list(counts)) if errors else {}
    else:
        errors_of = {i: best for i in counts if (best := most_usable(found_errors.get(i, [])))}

    free = other_columns(table, taken + columns_in(found_errors))
    if not options.series:
        series = [i for i in darwin.series if i in free] or _guess_series(table, free, options)
        if headings:  # any column before the times may name the rows
            series += [i for i in free if i not in series and i < min(headings)]
    statuses = table.matching(STATUS, free) if time and len(counts) == 1 else []
    return Columns(
        time=time,
        counts=counts,
        errors_of=errors_of,
        series=series,
        together=bool(options.series or darwin.series),
        others=_other_labels(table, [i for i in free if i not in series], options),
        status=statuses[0] if statuses else None,
        dilutions=list(filter(table.holds_dilutions, other_columns(table, [*time, *counts]))),
    )


def _of_wide_table(
    table: Table, headings: dict[int, str], series: list[int], errors: list[int]
) -> _Measurements:
    among_times = [i for i in other_columns(table, series) if i >= min(headings)]
    found = guess_error_columns(table, among_times, [])
    if list(found) == [max(headings)]:  # after the last time, it sums up the whole row
        found = {}
    not_counts = errors + columns_in(found)
    counts = {i: headings[i] for i in sorted(headings) if i not in not_counts}
    return _Measurements([], counts, found)


def _of_long_table(
    table: Table, darwin: DarwinColumns, series: list[int], errors: list[int], options: Options
) -> _Measurements:
    wants_all = options.count == ("*",)
    counts = [] if wants_all else find_columns(table, "count", options.count)
    time = find_columns(table, "time", options.time) or darwin.time
    time = time or guess_time_columns(table, series + counts + errors, options)
    found = guess_error_columns(table, other_columns(table, time + series), counts)
    free = other_columns(table, time + series + errors)
    if wants_all:
        counts = all_counts(table, free, found) or the_only(table, "count", [], free)
    elif not counts:
        likely = darwin.counts or likely_counts(table, free, time, found)
        counts = the_only(table, "count", likely, free)
    return _Measurements(time, {i: _series_name(table, i, counts, options) for i in counts}, found)


def _series_name(table: Table, column: int, counts: list[int], options: Options) -> str:
    """Columns of one name are one series only if a time may repeat."""
    name = table.names[column]
    twins = sum(table.names[i] == name for i in counts) > 1
    if twins and name and not (options.replicates or options.repeated):
        return f"{name} (column {column + 1})"
    return name or f"column {column + 1}"


def _guess_series(table: Table, free: list[int], options: Options) -> list[int]:
    found = table.matching(SERIES, free)
    return [i for i in found if not (options.replicates and HOST.match(bare_name(table.names[i])))]


def _other_labels(table: Table, free: list[int], options: Options) -> list[int]:
    """Each label costs time in every row, so only those are kept that the options may need."""
    wanted = set(table.matching(NAME, free)) if options.only or options.repeated else set()
    if options.only:
        wanted |= {i for i in free if table.holds_text(i)}
    if options.repeated == "sum":
        wanted |= set(free) - {*table.matching(REMARKS, free), *table.matching(TIME, free)}
    return sorted(wanted)
