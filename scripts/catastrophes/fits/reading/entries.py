"""One pass over a table's rows. Each distinct cell is kept once, and later read once."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass, field

from ...checks import InputError
from .cells import MISSING, Cell, Doubt, folded, is_value, label
from .columns import Columns
from .headers import Table

MAX_COUNTS = 20 * 10**6
TOTAL = re.compile(r"(grand |sub)?(totals?|sum|mean|average|summe|gesamt)\W*")
JOINED = re.compile(r"\d\s*[;,|\t]\s*\d+(\s*[;,|\t]|$)|^\d[-\d./]* +\d")


@dataclass(frozen=True)
class Entries:
    """For each cell of counts, its line and the codes of its names, time, column and text."""

    codes: "array[int]" = field(default_factory=lambda: array("i"))
    names: dict[tuple[Cell, ...], int] = field(default_factory=dict)
    times: dict[Cell, int] = field(default_factory=dict)
    counts: dict[Cell, int] = field(default_factory=dict)
    ragged: dict[int, Doubt] = field(default_factory=dict)
    """By line."""
    skipped: Counter[str] = field(default_factory=Counter)


def collect(table: Table, columns: Columns) -> Entries:
    entries = Entries()
    names, times, counts, extend = (
        entries.names,
        entries.times,
        entries.counts,
        entries.codes.extend,
    )
    width, needed = len(table.names), max((*columns.time, *columns.counts, *columns.series)) + 1
    usual = Counter(len(cells) for _, cells in table.sample).most_common(1)[0][0]
    first = columns.time[0] if columns.time else None
    slots = [
        (i, 0, times.setdefault(text, len(times))) if first is None else (i, place, 0)
        for place, (i, text) in enumerate(columns.counts.items())
    ]
    known: dict[Cell, bool] = {}  # whether a cell in the column of times looks like one

    for line, cells in table.rows():
        size = len(cells)
        if size < needed:
            cells = cells + [""] * (needed - size)
        time = "" if first is None else cells[first]
        if (plain := known.get(time)) is None:
            plain = known[time] = is_value(time)
        if not plain and (kind := _aside(table, columns, line, cells)):
            entries.skipped[kind] += 1
            continue
        if size != width and table.separator:
            extra = size > width and (size != usual or any(map(label, cells[width:])))
            if extra or (
                size < width and (table.separator == " " or first is None) and size < usual
            ):
                cause = f"has {size} cells under {width} headings; mend it, or set `separator`"
                entries.ragged[line] = Doubt("separator", cause)
        if len(columns.time) > 1:
            time = "-".join(label(cells[i]) for i in columns.time)
        name = names.setdefault(tuple([cells[i] for i in columns.series]), len(names))
        when = 0 if first is None else times.setdefault(time, len(times))
        for i, place, heading in slots:
            extend((line, name, when + heading, place, counts.setdefault(cells[i], len(counts))))
        if len(entries.codes) > 5 * MAX_COUNTS:
            raise InputError("counts", f"has over {MAX_COUNTS:,} counts, the limit; split it")
    return entries


def _aside(table: Table, columns: Columns, line: int, cells: list[Cell]) -> str | None:
    """What a row with no plain time is, if it is not data."""
    if not columns.time and any(is_value(cells[i]) for i in columns.counts):
        return "repeating the header" if list(map(label, cells)) == table.names else None
    texts = [text for text in map(folded, cells) if text]
    if list(map(label, cells)) == table.names:
        return "repeating the header"
    if columns.time and any(map(TOTAL.fullmatch, texts[:2])):
        return "of totals"
    if columns.time == [0] and label(cells[0]).startswith("#") and "!" not in texts[0]:
        return None if texts[0] in MISSING else "of notes"
    if len(texts) == 1 and JOINED.search(str(cells[0]).strip()):
        raise Doubt("separator", "has another separator than the header; mend it").at(line)
    units = line == table.sample[0][0] and not re.search(r"(^| )\d", " ".join(texts))
    lone = len(texts) <= 1 and not any(label(cells[i]) for i in columns.counts)
    return "of notes" if lone or (units and columns.time) else None
