"""Which columns hold the times, the counts, their errors and the names of the series."""

import re
from dataclasses import dataclass

from ...checks import InputError
from ..options import Options
from .column_lookup import find_columns, other_columns, the_only
from .count_columns import all_counts, likely_counts
from .darwin_core import darwin_columns
from .error_columns import ErrorColumns, assign_error_columns, guess_error_columns, most_usable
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

    @property
    def labels(self) -> list[int]:
        return self.series + self.others


def choose_columns(table: Table, options: Options) -> Columns:
    series = [] if options.series == NONE else find_columns(table, "series", options.series)
    errors = [] if options.se == NONE else find_columns(table, "se", options.se)
    darwin = darwin_columns(table)
    if dated := time_headings(table.names, options):
        time, found = [], _margins_of_times(table, dated, series)
        about = errors + _columns_of(found)
        counts = {i: dated[i] for i in sorted(dated) if i not in about}
    else:
        named = [] if options.count == ("*",) else find_columns(table, "count", options.count)
        time = find_columns(table, "time", options.time) or darwin.time
        time = time or guess_time_columns(table, series + named + errors, options)
        found = guess_error_columns(table, other_columns(table, time + series), named)
        named = named or ([] if options.count else darwin.counts)
        named = named or _guess_counts(table, time, series + errors, found, options)
        counts = {i: _series_name(table, i, named, options) for i in named}
    taken = [*time, *counts, *series, *errors]
    if len(set(taken)) < len(taken) or len(set(counts)) < len(options.count):
        raise InputError("count", "`time`, `count`, `se` and `series` must name different columns")
    if options.se:
        used = assign_error_columns(table, errors, list(counts)) if errors else {}
    else:
        used = {i: margin for i in counts if (margin := most_usable(found.get(i, [])))}

    free = other_columns(table, taken + _columns_of(found))
    if not options.series:
        series = [i for i in darwin.series if i in free] or _guess_series(table, free, options)
        series += [i for i in free if dated and i not in series and i < min(dated)]
    others = _others(table, [i for i in free if i not in series], options)
    status = next(iter(table.matching(STATUS, free)), None) if time and len(counts) == 1 else None
    together = bool(options.series or darwin.series)
    return Columns(time, counts, used, series, together, others, status)


def _columns_of(found: dict[int, list[ErrorColumns]]) -> list[int]:
    return [i for own in found.values() for margin in own for i in margin.columns]


def _series_name(table: Table, column: int, counts: list[int], options: Options) -> str:
    """Columns of one name are one series only if a time may repeat."""
    name = table.names[column]
    twins = sum(table.names[i] == name for i in counts) > 1
    if twins and name and not (options.replicates or options.repeated):
        return f"{name} (column {column + 1})"
    return name or f"column {column + 1}"


def _margins_of_times(
    table: Table, dated: dict[int, str], series: list[int]
) -> dict[int, list[ErrorColumns]]:
    found = guess_error_columns(
        table, [i for i in other_columns(table, series) if i >= min(dated)], []
    )
    if list(found) == [max(dated)]:  # after the last time, it sums up the whole row
        return {}
    return found


def _guess_counts(
    table: Table,
    time: list[int],
    taken: list[int],
    found: dict[int, list[ErrorColumns]],
    options: Options,
) -> list[int]:
    free = other_columns(table, time + taken)
    if options.count:
        return all_counts(table, free, found) or the_only(table, "count", [], free)
    return the_only(table, "count", likely_counts(table, free, time, found), free)


def _guess_series(table: Table, free: list[int], options: Options) -> list[int]:
    found = table.matching(SERIES, free)
    return [i for i in found if not (options.replicates and HOST.match(bare_name(table.names[i])))]


def _others(table: Table, free: list[int], options: Options) -> list[int]:
    wanted = set(table.matching(NAME, free)) if options.only or options.repeated else set()
    if options.only:
        wanted |= {i for i in free if table.holds_text(i)}
    if options.repeated == "sum":
        wanted |= set(free) - {*table.matching(REMARKS, free), *table.matching(TIME, free)}
    return sorted(wanted)
