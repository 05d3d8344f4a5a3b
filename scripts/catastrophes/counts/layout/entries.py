"""One pass over a table's rows. Each distinct cell is kept once, and later read once."""

from array import array
from dataclasses import dataclass

import numpy as np

from ...checks import InputError
from ..arrays import Codes
from ..values.cells import MISSING, Cell, folded, label
from .columns import Columns
from .error_columns import ErrorColumns
from .odd_rows import OddRows, data_rows
from .table import Table
from .vocabulary import bare_name

ErrorCells = tuple[ErrorColumns | None, tuple[Cell, ...]]
"""The columns that hold an entry's error, and its cells in them."""

MAX_COUNTS = 20 * 10**6
MAX_SERIES = 10**6
"""At these limits reading takes minutes, and a few gigabytes."""
ABSENT = ("absent", "absence", "not detected", "notdetected", "not found", "not seen")


@dataclass(frozen=True)
class Entries:
    """An entry is a cell in a column of counts. The arrays have an item for each."""

    line: Codes
    key: Codes
    """Its place in `keys`; likewise `time`, `count`, `error` and `dilution`."""
    time: Codes
    count: Codes
    error: Codes
    """Empty if no column holds errors."""
    dilution: Codes
    """Empty if no column holds dilutions."""
    column: Codes
    """Which of the columns of counts it is in; 0 in a wide table."""
    keys: list[tuple[Cell, ...]]
    """The distinct cells of the columns of labels."""
    times: list[Cell]
    counts: list[Cell]
    errors: list[ErrorCells]
    dilutions: list[tuple[Cell, ...]]
    absences: list[int]
    """The lines whose count is 0 by their status."""
    odd_rows: OddRows


def check_series_limit(size: int) -> None:
    if size > MAX_SERIES:
        raise InputError("series", f"has over {MAX_SERIES:,} series, the limit; split it")


def collect_entries(table: Table, columns: Columns) -> Entries:
    """Go through the rows. The loop is the reader's hot spot, so it is kept in one piece."""
    if table.source.lines * len(columns.counts) > MAX_COUNTS:
        raise InputError("counts", f"has over {MAX_COUNTS:,} counts, the limit; split it")
    # Each of these gives a distinct cell the next free code, through `setdefault`.
    keys: dict[tuple[Cell, ...], int] = {}
    times: dict[Cell, int] = {}
    counts: dict[Cell, int] = {}
    errors: dict[ErrorCells, int] = {}
    dilutions: dict[tuple[Cell, ...], int] = {}
    codes = array("i")  # five for each entry
    error_codes, dilution_codes = array("i"), array("i")
    odd_rows, absences = OddRows(), []

    labels, count_columns = columns.labels, list(enumerate(columns.counts))
    is_wide = not columns.time
    headings = columns.counts.values() if is_wide else ()
    heading_codes = [times.setdefault(heading, len(times)) for heading in headings]
    error_columns = [columns.errors_of.get(i) for i in columns.counts] if columns.errors_of else []
    # Series are counted as they come, so that the limit stops a huge file early. An id may only
    # number the rows; any other column that varies makes series.
    naming = [i for i in columns.series if is_wide or bare_name(table.names[i]) != "id"]
    series, series_per_name = set(), 1 if is_wide else len(set(columns.counts.values()))

    for line, cells in data_rows(table, columns, odd_rows):
        label_cells = tuple(map(cells.__getitem__, labels))
        if (key := keys.get(label_cells)) is None:
            key = keys[label_cells] = len(keys)
            series.add(hash(tuple(map(cells.__getitem__, naming))))
            check_series_limit(len(series) * series_per_name)
        if columns.status is not None and _is_absence(cells, columns.status, count_columns[0][1]):
            absences.append(line)
            cells[count_columns[0][1]] = 0.0
        if is_wide:
            for (_, i), time in zip(count_columns, heading_codes, strict=True):
                codes.extend((line, key, time, counts.setdefault(cells[i], len(counts)), 0))
        else:
            time = times.setdefault(_time_cell(cells, columns.time), len(times))
            for place, i in count_columns:
                codes.extend((line, key, time, counts.setdefault(cells[i], len(counts)), place))
        for given in error_columns:
            error = (given, tuple(cells[i] for i in given.columns) if given else ())
            error_codes.append(errors.setdefault(error, len(errors)))
        if columns.dilutions:
            dilution = tuple(cells[i] for i in columns.dilutions)
            code = dilutions.setdefault(dilution, len(dilutions))
            dilution_codes.extend([code] * len(count_columns))

    line_of, key_of, time_of, count_of, column_of = np.frombuffer(codes, np.intc).reshape(-1, 5).T
    return Entries(
        line=line_of,
        key=key_of,
        time=time_of,
        count=count_of,
        error=np.frombuffer(error_codes, np.intc),
        dilution=np.frombuffer(dilution_codes, np.intc),
        column=column_of,
        keys=list(keys),
        times=list(times),
        counts=list(counts),
        errors=list(errors),
        dilutions=list(dilutions),
        absences=absences,
        odd_rows=odd_rows,
    )


def _time_cell(cells: list[Cell], columns: list[int]) -> Cell:
    if len(columns) == 1:
        return cells[columns[0]]
    return "-".join(label(cells[i]) for i in columns).rstrip("-")


def _is_absence(cells: list[Cell], status: int, count: int) -> bool:
    return folded(cells[status]) in ABSENT and folded(cells[count]) in MISSING
