"""One pass over a table's rows. Each distinct cell is kept once, and later read once."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..checks import InputError
from .cells import Cell, Doubt, folded, is_value, label
from .columns import Columns
from .headers import Table

Codes = NDArray[np.intc]

MAX_COUNTS = 20 * 10**6
REPEAT, NOTES, TOTALS = "repeating the header", "of notes", "of totals"
TOTAL = re.compile(r"(grand |sub)?(totals?|sum|mean|average|summe|gesamt)\W*")
JOINED = re.compile(r"\d[;,|\s]+\d[\d.]*(\s*[;,|\t]|$)|^\d[-\d./]* +\d")


@dataclass(frozen=True)
class Entries:
    """An entry is a cell in a column of counts. The arrays have an item for each."""

    line: Codes
    key: Codes
    """Its place in `keys`; likewise `time` and `count`."""
    time: Codes
    count: Codes
    column: Codes
    """Which of the columns of counts it is in; 0 in a wide table."""
    keys: list[tuple[Cell, ...]]
    """The distinct cells of the columns that may name a series."""
    times: list[Cell]
    counts: list[Cell]
    ragged: dict[int, Doubt]
    """By line."""
    skipped: Counter[str]
    """Rows that are not data, by kind."""


def collect(table: Table, columns: Columns) -> Entries:
    if table.source.lines * len(columns.counts) > MAX_COUNTS:
        raise InputError("counts", f"has over {MAX_COUNTS:,} counts, the limit; split it")
    keys: dict[tuple[Cell, ...], int] = {}
    times: dict[Cell, int] = {}
    counts: dict[Cell, int] = {}
    codes, ragged, skipped = array("i"), {}, Counter[str]()
    width, wide = len(table.names), not columns.time
    usual = Counter(len(cells) for _, cells in table.sample).most_common(1)[0][0]
    headed = {i: times.setdefault(text, len(times)) for i, text in columns.counts.items() if wide}
    first = (columns.time or list(columns.counts))[0]
    is_plain, titled = cache(is_value), -1
    in_parts, counted = len(columns.time) > 1, list(enumerate(columns.counts))

    for line, cells in chain(table.sample, table.rest):
        if (size := len(cells)) < width:
            cells = cells + [""] * (width - size)
        if (wide or not is_plain(cells[first])) and (kind := _aside(table, columns, line, cells)):
            if kind == REPEAT and titled == len(codes) and not (wide or columns.series):
                cause = "starts another table under its own title; put the titles in a column"
                raise Doubt("series", f"{cause}, and name it with `series`").at(line)
            titled = len(codes) if kind == NOTES else titled
            skipped[kind] += 1
            continue
        if size != width and (separator := table.source.separator):
            # Some programs drop the empty cells that end a row, and others add one.
            long = size > width and (size != usual or any(map(label, cells[width:])))
            if long or (size < width and separator == " "):
                cause = f"has {size} cells under {width} headings; mend it, or set `separator`"
                ragged[line] = Doubt("separator", cause)
        key = keys.setdefault(tuple(map(cells.__getitem__, columns.series)), len(keys))
        if wide:
            for i, time in headed.items():
                codes.extend((line, key, time, counts.setdefault(cells[i], len(counts)), 0))
            continue
        cell = "-".join(label(cells[i]) for i in columns.time) if in_parts else cells[first]
        time = times.setdefault(cell, len(times))
        for column, i in counted:
            codes.extend((line, key, time, counts.setdefault(cells[i], len(counts)), column))
    line_of, key_of, time_of, count_of, column_of = np.frombuffer(codes, np.intc).reshape(-1, 5).T
    return Entries(
        line_of,
        key_of,
        time_of,
        count_of,
        column_of,
        list(keys),
        list(times),
        list(counts),
        ragged,
        skipped,
    )


def _aside(table: Table, columns: Columns, line: int, cells: list[Cell]) -> str | None:
    """What a row with no plain time is, if it is not data."""
    if all(label(cell) == name for cell, name in zip(cells, table.names, strict=False)):
        return REPEAT
    if not columns.time and any(cells[i] != "" for i in columns.counts):
        return None
    texts = [text for text in map(folded, cells) if text]
    if columns.time and any(map(TOTAL.fullmatch, texts[:2])):
        return TOTALS
    if columns.time == [0] and re.match(r"#\d", label(cells[0])):
        return NOTES
    if len(texts) == 1 and JOINED.search(str(cells[0]).strip()):
        raise Doubt("separator", "has another separator than the header; mend it").at(line)
    figures = (re.search(r"(?<![a-z])\d", label(cells[i])) for i in columns.time)
    units = line == table.sample[0][0] and not any(map(is_value, texts)) and not any(figures)
    lone = len(texts) <= 1 and not any(label(cells[i]) for i in columns.counts)
    return NOTES if lone or (units and columns.time) else None
