"""One pass over a table's rows. Each distinct cell is kept once, and later read once."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import chain

import numpy as np

from ...checks import InputError
from ..arrays import Codes
from ..values.cells import MISSING, Cell, Doubt, Row, folded, is_value, label
from .columns import Columns
from .error_columns import Margin
from .header import Table
from .vocabulary import word

Error = tuple[Margin | None, tuple[Cell, ...]]

MAX_COUNTS = 20 * 10**6
MAX_SERIES = 10**6
ABSENT = ("absent", "absence", "not detected", "notdetected", "not found", "not seen")
UNSPLIT = "with another separator"
REPEAT, NOTES, TOTALS = "repeating the header", "of notes", "of totals"
TOTAL = re.compile(r"(grand |sub)?(totals?|sum|mean|average|summe|gesamt)\W*")
JOINED = re.compile(r"\d[;,|\s]+\d[\d.]*(\s*[;,|\t]|$)|^\d[-\d./]* +\d")


@dataclass(frozen=True)
class Aside:
    skipped: Counter[str] = field(default_factory=Counter)
    """Rows that are not data, by kind."""
    ragged: dict[int, Doubt] = field(default_factory=dict)
    """By line."""
    unsplit: dict[int, str] = field(default_factory=dict)
    """The text of each line that has another separator."""


@dataclass(frozen=True)
class Entries:
    """An entry is a cell in a column of counts. The arrays have an item for each."""

    line: Codes
    key: Codes
    """Its place in `keys`; likewise `time`, `count` and `error`."""
    time: Codes
    count: Codes
    error: Codes
    """Empty if no column holds errors."""
    column: Codes
    """Which of the columns of counts it is in; 0 in a wide table."""
    keys: list[tuple[Cell, ...]]
    """The distinct cells of the columns of labels."""
    times: list[Cell]
    counts: list[Cell]
    errors: list[Error]
    absences: list[int]
    """The lines whose count is 0 by their status."""
    aside: Aside


def check_series(size: int) -> None:
    if size > MAX_SERIES:
        raise InputError("series", f"has over {MAX_SERIES:,} series, the limit; split it")


def collect(table: Table, columns: Columns) -> Entries:
    if table.source.lines * len(columns.counts) > MAX_COUNTS:
        raise InputError("counts", f"has over {MAX_COUNTS:,} counts, the limit; split it")
    keys: dict[tuple[Cell, ...], int] = {}
    times: dict[Cell, int] = {}
    counts: dict[Cell, int] = {}
    errors: dict[Error, int] = {}
    codes, error_codes, aside, absences = array("i"), array("i"), Aside(), []
    labels, counted = columns.labels, list(enumerate(columns.counts))
    headed = (
        [] if columns.time else [times.setdefault(t, len(times)) for t in columns.counts.values()]
    )
    margins = [columns.margins.get(i) for i in columns.counts] if columns.margins else []
    # An id may number the rows; any other column that varies makes series.
    naming = [i for i in columns.series if headed or word(table.names[i]) != "id"]
    series, per_key = set(), len(set(columns.counts.values())) if columns.time else 1

    for line, cells in _data_rows(table, columns, aside):
        if (key := keys.get(cells_of_key := tuple(map(cells.__getitem__, labels)))) is None:
            key = keys[cells_of_key] = len(keys)
            series.add(hash(tuple(map(cells.__getitem__, naming))))
            check_series(len(series) * per_key)
        if columns.status is not None and _is_absence(cells, columns.status, counted[0][1]):
            absences.append(line)
            cells[counted[0][1]] = 0.0
        if headed:
            for (_, i), time in zip(counted, headed, strict=True):
                codes.extend((line, key, time, counts.setdefault(cells[i], len(counts)), 0))
        else:
            time = times.setdefault(_time_cell(cells, columns.time), len(times))
            for column, i in counted:
                codes.extend((line, key, time, counts.setdefault(cells[i], len(counts)), column))
        for margin in margins:
            error = (margin, tuple(cells[i] for i in margin.columns) if margin else ())
            error_codes.append(errors.setdefault(error, len(errors)))
    line_of, key_of, time_of, count_of, column_of = np.frombuffer(codes, np.intc).reshape(-1, 5).T
    return Entries(
        line=line_of,
        key=key_of,
        time=time_of,
        count=count_of,
        error=np.frombuffer(error_codes, np.intc),
        column=column_of,
        keys=list(keys),
        times=list(times),
        counts=list(counts),
        errors=list(errors),
        absences=absences,
        aside=aside,
    )


def _time_cell(cells: list[Cell], columns: list[int]) -> Cell:
    if len(columns) == 1:
        return cells[columns[0]]
    return "-".join(label(cells[i]) for i in columns).rstrip("-")


def _is_absence(cells: list[Cell], status: int, count: int) -> bool:
    return folded(cells[status]) in ABSENT and folded(cells[count]) in MISSING


def _data_rows(table: Table, columns: Columns, aside: Aside) -> Iterator[Row]:
    """Each is as wide as the header. What is odd about the others goes to `aside`."""
    width, wide = len(table.names), not columns.time
    usual = Counter(len(cells) for _, cells in table.sample).most_common(1)[0][0]
    is_plain, after_title = cache(is_value), False
    for line, cells in chain(table.sample, table.rest):
        if (size := len(cells)) < width:
            cells = cells + [""] * (width - size)
        odd = wide or not is_plain(cells[columns.time[0]])
        if odd and (kind := _aside(table, columns, line, cells)):
            if kind == REPEAT and after_title and not (wide or columns.series):
                cause = "starts another table under its own title; put the titles in a column"
                raise Doubt("series", f"{cause}, and name it with `series`").at(line)
            if kind == UNSPLIT:
                aside.unsplit[line] = str(cells[0])
            after_title = after_title or kind == NOTES
            aside.skipped[kind] += 1
            continue
        after_title = False
        if size != width and (separator := table.source.separator):
            # Some programs drop the empty cells that end a row, and others add one.
            long = size > width and (size != usual or any(map(label, cells[width:])))
            if long or (size < width and separator == " "):
                cause = f"has {size} cells under {width} headings; mend it, or set `separator`"
                aside.ragged[line] = Doubt("separator", cause)
        yield line, cells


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
        return UNSPLIT
    figures = (re.search(r"(?<![a-z])\d", label(cells[i])) for i in columns.time)
    units = line == table.sample[0][0] and not any(map(is_value, texts)) and not any(figures)
    lone = len(texts) <= 1 and not any(label(cells[i]) for i in columns.counts)
    return NOTES if lone or (units and columns.time) else None
