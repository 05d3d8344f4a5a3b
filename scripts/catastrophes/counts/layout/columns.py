"""Which columns hold the times, the counts, their errors and the names of the series."""

import difflib
import re
from dataclasses import dataclass

from ...checks import InputError
from ..options import Options
from ..values.cells import MONTH, Doubt, folded, is_value
from ..values.durations import CLOCK, duration
from ..values.times import FOOTNOTE
from . import error_columns as margins
from .count_columns import all_counts, likely_counts
from .darwin_core import darwin_columns
from .error_columns import Margin
from .header import DATED, LETTERED, Table, dated_columns
from .vocabulary import COUNT, HOST, NAME, REMARKS, SERIES, TIME, names_amount, word, words

STATUS = re.compile(r"(occurrence)?status|presence(absence)?|occurrence")
ELAPSED = re.compile(r"(time|elapsed|t|[dh]pi|doy|(day|hour|hr|minute|week|generation)s?)( \D+)?")
FEATURE = re.compile(r"(otu|asv|feature|gene)s?(id)?|taxon|taxa|taxonomy")
POSITION = re.compile(r"(?:#|column ?)?(\d{1,6})")
NONE = ("none",)


@dataclass(frozen=True)
class Columns:
    time: list[int]
    """Empty in a wide table."""
    counts: dict[int, str]
    """Each column's name, or in a wide table its time."""
    margins: dict[int, Margin]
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


def choose(table: Table, options: Options) -> Columns:
    series = [] if options.series == NONE else _named(table, "series", options.series)
    errors = [] if options.se == NONE else _named(table, "se", options.se)
    darwin = darwin_columns(table)
    if dated := dated_columns(table.names, options):
        time, found = [], _margins_of_times(table, dated, series)
        about = errors + _columns_of(found)
        counts = {i: dated[i] for i in sorted(dated) if i not in about}
    else:
        named = [] if options.count == ("*",) else _named(table, "count", options.count)
        time = _named(table, "time", options.time) or darwin.time
        time = time or _guess_time(table, series + named + errors, options)
        found = margins.guessed(table, _free(table, time + series), named)
        named = named or ([] if options.count else darwin.counts)
        named = named or _guess_counts(table, time, series + errors, found, options)
        counts = {i: _series_name(table, i, named, options) for i in named}
    taken = [*time, *counts, *series, *errors]
    if len(set(taken)) < len(taken) or len(set(counts)) < len(options.count):
        raise InputError("count", "`time`, `count`, `se` and `series` must name different columns")
    if options.se:
        used = margins.assigned(table, errors, list(counts)) if errors else {}
    else:
        used = {i: margin for i in counts if (margin := margins.best(found.get(i, [])))}

    free = _free(table, taken + _columns_of(found))
    if not options.series:
        series = [i for i in darwin.series if i in free] or _guess_series(table, free, options)
        series += [i for i in free if dated and i not in series and i < min(dated)]
    others = _others(table, [i for i in free if i not in series], options)
    status = next(iter(table.matching(STATUS, free)), None) if time and len(counts) == 1 else None
    together = bool(options.series or darwin.series)
    return Columns(time, counts, used, series, together, others, status)


def _free(table: Table, taken: list[int]) -> list[int]:
    return sorted(set(range(len(table.names))) - set(taken))


def _headed(table: Table, columns: list[int]) -> list[int]:
    """Without the empty columns that spreadsheets leave behind."""
    return [i for i in columns if table.names[i] or table.filled(i)]


def _columns_of(found: dict[int, list[Margin]]) -> list[int]:
    return [i for own in found.values() for margin in own for i in margin.columns]


def _named(table: Table, option: str, asked: tuple[str, ...]) -> list[int]:
    """By name, or else by position."""
    names, columns = list(map(folded, table.names)), []
    for name in asked:
        found = [i for i, known in enumerate(table.names) if known == name]
        found = found or [i for i, known in enumerate(names) if known == folded(name)]
        position = POSITION.fullmatch(folded(name))
        if not found and position and 1 <= int(position[1]) <= len(names):
            found = [int(position[1]) - 1]
        if len(found) > 1:
            places = " or ".join(str(i + 1) for i in found)
            cause = f"several columns are named {name!r}; set `{option}` to a position, {places}"
            raise Doubt(option, cause).at(table.line)
        if not found:
            near = difflib.get_close_matches(folded(name), names, n=1)
            known = table.listed(_headed(table, _free(table, [])))
            hint = (
                f"did you mean {table.names[names.index(near[0])]!r}? The columns are {known}"
                if near
                else f"choose from {known}, or set `header`"
            )
            raise Doubt(option, f"no column is named {name!r}; {hint}").at(table.line)
        columns += found
    return columns


def _series_name(table: Table, column: int, counts: list[int], options: Options) -> str:
    """Columns of one name are one series only if a time may repeat."""
    name = table.names[column]
    twins = sum(table.names[i] == name for i in counts) > 1
    if twins and name and not (options.replicates or options.repeated):
        return f"{name} (column {column + 1})"
    return name or f"column {column + 1}"


def _only(table: Table, option: str, found: list[int], free: list[int]) -> list[int]:
    if len(found) == 1:
        return found
    cause = f"cannot tell which column holds the {option}s; set `{option}`"
    choices = found or _headed(table, free)
    if not choices:
        raise Doubt(option, f"{cause}, or `separator`").at(table.line)
    cause += f" to one of {table.listed(choices)}"
    if len({table.names[i] for i in choices}) < len(choices):
        cause += f", by name or by position, as in {choices[-1] + 1}"
    if rest := _headed(table, _free(table, choices)):
        cause += f"; the other columns are {table.listed(rest)}"
    raise Doubt(option, cause).at(table.line)


def _guess_time(table: Table, taken: list[int], options: Options) -> list[int]:
    if options.layout == "wide":
        _refuse_samples(table, _free(table, taken))
        raise Doubt("layout", "no heading is a time; set `header` to the right line").at(table.line)
    free = _free(table, taken)
    if not (found := table.matching(TIME, free)):
        _refuse_samples(table, free)
        found = [i for i in free if _holds_dates(table, i)]
        found = found or [i for i in free if _holds_durations(table, i)]
    parts = {word(table.names[i]): i for i in found}
    if len(parts) < len(found):
        return _only(table, "time", found, free)
    if set(parts) in ({"year", "month"}, {"year", "month", "day"}):
        return [parts[part] for part in ("year", "month", "day") if part in parts]
    # Counts that are to be merged by date should not be told apart by the hour.
    if set(parts) == {"date", "time"} and not (options.repeated or options.replicates):
        clocks = table.filled(parts["time"])
        if clocks and all(map(CLOCK.fullmatch, clocks)):
            return [parts["date"], parts["time"]]
    return _only(table, "time", found, free)


def _holds_dates(table: Table, column: int) -> bool:
    cells = table.filled(column)
    texts = (FOOTNOTE.sub("", cell) for cell in cells)
    dated = all(DATED.fullmatch(text) or (MONTH.search(text) and is_value(text)) for text in texts)
    return bool(cells) and dated and not COUNT.fullmatch(word(table.names[column]))


def _holds_durations(table: Table, column: int) -> bool:
    """By a heading such as time_h or `days since start`, or by cells such as 24h."""
    name, cells = table.names[column], table.filled(column)
    if ELAPSED.fullmatch(" ".join(words(name))):
        # After other numbers, days and hours may well be the effort spent.
        earlier = [i for i in _headed(table, list(range(column))) if table.may_hold_numbers(i)]
        return not names_amount(name) and earlier == table.matching(SERIES, earlier)
    return bool(cells) and all(duration(cell) and not LETTERED.fullmatch(cell) for cell in cells)


def _refuse_samples(table: Table, free: list[int]) -> None:
    """A table of reads has a row for each taxon and a column for each sample."""
    numeric = [i for i in _headed(table, free) if table.may_hold_numbers(i)]
    taxa = table.filled(0)
    if len(numeric) < 3 or 0 in numeric or len(set(taxa)) < len(table.sample):
        return
    # A few reads may look like years, but a column of times has no number in its heading.
    plain = (i for i in free if not re.search(r"\d", table.names[i]))
    has_times = any(_holds_dates(table, i) or _holds_durations(table, i) for i in plain)
    if has_times and not FEATURE.fullmatch(word(table.names[0])):
        return
    cause = (
        f"the headings {table.listed(numeric)} look like names of samples, not times; head each "
        "column with its time, as in 2019 or Day0 (set `layout` to wide for D1 or T1), or give "
        "each count a row with its series and time, and name the column with `time`"
    )
    raise Doubt("time", cause).at(table.line)


def _margins_of_times(
    table: Table, dated: dict[int, str], series: list[int]
) -> dict[int, list[Margin]]:
    found = margins.guessed(table, [i for i in _free(table, series) if i >= min(dated)], [])
    if list(found) == [max(dated)]:  # after the last time, it sums up the whole row
        return {}
    return found


def _guess_counts(
    table: Table,
    time: list[int],
    taken: list[int],
    found: dict[int, list[Margin]],
    options: Options,
) -> list[int]:
    free = _free(table, time + taken)
    if options.count:
        return all_counts(table, free, found) or _only(table, "count", [], free)
    return _only(table, "count", likely_counts(table, free, time, found), free)


def _guess_series(table: Table, free: list[int], options: Options) -> list[int]:
    found = table.matching(SERIES, free)
    return [i for i in found if not (options.replicates and HOST.match(word(table.names[i])))]


def _others(table: Table, free: list[int], options: Options) -> list[int]:
    wanted = set(table.matching(NAME, free)) if options.only or options.repeated else set()
    if options.only:
        wanted |= {i for i in free if table.holds_text(i)}
    if options.repeated == "sum":
        wanted |= set(free) - {*table.matching(REMARKS, free), *table.matching(TIME, free)}
    return sorted(wanted)
