"""Which columns hold the times, when the user has not named them."""

import re

from ..options import Options
from ..values.cells import MONTH, Fault
from ..values.durations import CLOCK, duration
from ..values.numbers import is_number_or_date
from ..values.times import FOOTNOTE
from .column_lookup import in_use, other_columns, the_only
from .table import Table
from .vocabulary import COUNT, SERIES, TIME, bare_name, names_amount, words_in
from .wide_tables import DATED, LETTERED

ELAPSED = re.compile(r"(time|elapsed|t|[dh]pi|doy|(day|hour|hr|minute|week|generation)s?)( \D+)?")
FEWEST_SAMPLE_COLUMNS = 3
"""With fewer columns of numbers, a table is not taken for one of reads."""
FEATURE = re.compile(r"(otu|asv|feature|gene)s?(id)?|taxon|taxa|taxonomy")
"""What heads the first column of a table of sequence reads."""


def guess_time_columns(table: Table, taken: list[int], options: Options) -> list[int]:
    if options.layout == "wide":
        _refuse_samples(table, other_columns(table, taken))
        raise Fault("layout", "no heading is a time; set `header` to the right line").at(table.line)
    free = other_columns(table, taken)
    if not (found := table.matching(TIME, free)):
        _refuse_samples(table, free)
        found = [i for i in free if _holds_dates(table, i)]
        found = found or [i for i in free if _holds_durations(table, i)]
    parts = {bare_name(table.names[i]): i for i in found}
    if len(parts) < len(found):
        return the_only(table, "time", found, free)
    if set(parts) in ({"year", "month"}, {"year", "month", "day"}):
        return [parts[part] for part in ("year", "month", "day") if part in parts]
    # Counts that are to be merged by date should not be told apart by the hour.
    if set(parts) == {"date", "time"} and not (options.repeated or options.replicates):
        clocks = table.filled(parts["time"])
        if clocks and all(map(CLOCK.fullmatch, clocks)):
            return [parts["date"], parts["time"]]
    return the_only(table, "time", found, free)


def _holds_dates(table: Table, column: int) -> bool:
    cells = table.filled(column)
    texts = (FOOTNOTE.sub("", cell) for cell in cells)
    dated = all(
        DATED.fullmatch(text) or (MONTH.search(text) and is_number_or_date(text)) for text in texts
    )
    return bool(cells) and dated and not COUNT.fullmatch(bare_name(table.names[column]))


def _holds_durations(table: Table, column: int) -> bool:
    """By a heading such as time_h or `days since start`, or by cells such as 24h."""
    name, cells = table.names[column], table.filled(column)
    if ELAPSED.fullmatch(" ".join(words_in(name))):
        # After other numbers, days and hours may well be the effort spent.
        earlier = [i for i in in_use(table, list(range(column))) if table.may_hold_numbers(i)]
        return not names_amount(name) and earlier == table.matching(SERIES, earlier)
    return bool(cells) and all(duration(cell) and not LETTERED.fullmatch(cell) for cell in cells)


def _refuse_samples(table: Table, free: list[int]) -> None:
    """A table of reads has a row for each taxon and a column for each sample."""
    numeric = [i for i in in_use(table, free) if table.may_hold_numbers(i)]
    taxa = table.filled(0)
    if len(numeric) < FEWEST_SAMPLE_COLUMNS or 0 in numeric or len(set(taxa)) < len(table.sample):
        return
    # A few reads may look like years, but a column of times has no number in its heading.
    plain = (i for i in free if not re.search(r"\d", table.names[i]))
    has_times = any(_holds_dates(table, i) or _holds_durations(table, i) for i in plain)
    if has_times and not FEATURE.fullmatch(bare_name(table.names[0])):
        return
    cause = (
        f"the headings {table.listed(numeric)} look like names of samples, not times; head each "
        "column with its time, as in 2019 or Day0 (set `layout` to wide for D1 or T1), or give "
        "each count a row with its series and time, and name the column with `time`"
    )
    raise Fault("time", cause).at(table.line)
