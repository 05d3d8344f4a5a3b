"""The sentence that says what was read, how, and what was left out."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...report.caveats import Caveat
from ..arrays import Mask
from ..layout.columns import Columns
from ..layout.entries import Entries
from ..layout.error_columns import ErrorColumns
from ..layout.table import Table
from ..values.counts import ERROR_CELL, WITH_ERRORS, ParsedCounts
from ..wording import first_few, number_of, quoted

ERROR_WORDING = {
    "se": "{columns}",
    "sd": "{columns}",
    "cv": "the coefficient of variation in {columns}",
    "variance": "the variance in {columns}",
    "interval": "the {level}% interval in {columns}",
    "bounds": "the {level}% interval in {columns}",
}


@dataclass
class ReadingNotes:
    """What is gathered while reading. `how` and `left_out` are phrases for the account."""

    how: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    caveats: list[Caveat] = field(default_factory=list)
    """About the whole file."""
    own_caveats: dict[int, list[Caveat]] = field(default_factory=dict)
    """By series."""

    def leave_out(self, size: int, noun: str, why: str = "") -> None:
        if size:
            self.left_out.append(f"{number_of(size, noun)} {why}".strip())

    def warn(self, series: int, code: str, text: str) -> None:
        self.own_caveats.setdefault(series, []).append(Caveat(code, text))


def account_of(
    table: Table, entries: Entries, notes: ReadingNotes, *, counts: int, series: int, rows: int
) -> str:
    data_rows = int(np.count_nonzero(np.diff(entries.line))) + 1
    all_rows = number_of(data_rows + entries.odd_rows.skipped.total(), "row")
    left_out = f"left out {', '.join(notes.left_out)}" if notes.left_out else ""
    phrases = filter(None, [*notes.how, _multiline(table), table.source.remark, left_out])
    return (
        f"({table.source.description}, header on line {table.line}): "
        f"{number_of(counts, 'count')} in {series:,} series, from {rows:,} of {all_rows}; "
        f"{'; '.join(phrases)}."
    )


def _multiline(table: Table) -> str:
    """Told in case a stray quote has joined rows that do not look like data."""
    if not (rows := table.source.multiline):
        return ""
    start, end, _ = max(rows, key=lambda row: row[1] - row[0])
    size = number_of(len(rows), "row")
    return f"{size} with a line break between quotes, the longest on lines {start} to {end}"


def describe_columns(table: Table, columns: Columns, naming: list[int]) -> Iterator[str]:
    def few(places: list[int]) -> str:
        return first_few([table.quoted(i) for i in places])

    def described(given: ErrorColumns) -> str:
        names = " to ".join(map(table.quoted, given.columns))
        return ERROR_WORDING[given.kind].format(columns=names, level=given.level)

    if columns.time:
        yield f"times from {few(columns.time)}; counts from {few(list(columns.counts))}"
    else:
        first, last = table.names[min(columns.counts)], table.names[max(columns.counts)]
        yield f"a column for each time, {first!r} to {last!r}"
    if errors := list(columns.errors_of.values()):
        yield f"standard errors from {first_few(list(map(described, errors)))}"
    if naming:
        yield f"series from {few(naming)}"
    taken = {*columns.time, *columns.counts, *naming, *(i for m in errors for i in m.columns)}
    taken |= {columns.status} if columns.status is not None else set()
    if unused := [i for i, name in enumerate(table.names) if name and i not in taken]:
        yield f"nothing from {few(unused)}"


def describe_cells(entries: Entries, values: ParsedCounts, used: Mask) -> Iterator[str]:
    """How the counts that are more than a number were taken."""
    uses = np.bincount(entries.count[used], minlength=len(entries.counts))
    by_form: dict[str, list[int]] = {}
    for i, form in values.forms.items():
        if uses[i]:
            by_form.setdefault(form, []).append(i)
    for form, cells in by_form.items():
        size, first = int(uses[cells].sum()), cells[0]
        example = quoted(entries.counts[first])
        if form == ERROR_CELL:
            yield f"{number_of(size, 'error cell')} as missing, such as {example}"
            continue
        example += f" as {values.count[first]:.10g}"
        if form == "range":
            yield f"{number_of(size, 'range')} at the middle, {example}"
        elif form == "least":
            yield f"{number_of(size, 'lower bound')} at face value, {example}"
        elif form in WITH_ERRORS and not np.isnan(values.se[first]):
            example += f" with a standard error of {values.se[first]:.3g}"
            yield f"{number_of(size, 'count')} with an error, {example}"
        elif form in WITH_ERRORS:
            yield f"{number_of(size, 'count')} without the s.d., {example}"
        else:
            yield f"{number_of(size, 'rough or marked count')} at face value, {example}"
