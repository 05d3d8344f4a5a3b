"""From a text file or a workbook to its table."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

from ..checks import InputError
from .cells import Cell, Row, folded, is_value
from .decoding import decode
from .headers import SAMPLE, Source, Table, dated_columns, find_table
from .options import SEPARATORS, Options

MAX_BYTES = 250 * 10**6
MAX_SHEET_CELLS = 10**8
WORKBOOKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
COMMENT = re.compile(r"\s*#+(\s|$)")  # '#3' may be the name of a site


def open_table(path: Path, options: Options) -> Table:
    try:
        with path.open("rb") as file:
            _within_size(path.stat().st_size)
            data = file.read(MAX_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise InputError("counts", str(error.strerror)) from None
    _within_size(len(data))
    table = (_workbook if data.startswith(WORKBOOKS) else _text)(data, options)
    if table is None:
        raise InputError(
            "header",
            "found no line of column names, such as `year,count`; add one, or set `header` to "
            "its line number, or `separator`, or `layout` to wide if the headings are times",
        )
    if not table.sample:
        raise InputError("counts", f"has no rows below its header, on line {table.line}")
    return table


def _within_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError("counts", f"holds over {MAX_BYTES // 10**6} MB, the limit; split it")


def _text(data: bytes, options: Options) -> Table | None:
    try:
        text, encoding = decode(data, options.encoding)
    except ValueError as error:
        raise InputError(
            "encoding", f"{error}; save it as CSV or xlsx, or set `encoding`"
        ) from None
    if not text or text.isspace():
        raise InputError("counts", "is empty")
    if options.sheet:
        raise InputError("sheet", "is a text file, which has no sheets")
    names = [options.separator] if options.separator else list(SEPARATORS)
    scores = {name: _rows_with_values(text, SEPARATORS[name]) for name in names}
    lines = max(text.count("\n"), text.count("\r"))
    for name in names:
        if scores[name] >= max(scores.values()) / 2:
            source = Source(f"{encoding}, {name}-separated", lines, SEPARATORS[name])
            if table := find_table(_rows(text, SEPARATORS[name]), options, source):
                return table
    return None


def _rows_with_values(text: str, separator: str) -> int:
    rows = islice(_rows(text, separator, strict=False), SAMPLE)
    return sum(map(_has_figures, rows))


def _has_figures(row: Row) -> bool:
    """As a time and a count are."""
    return len(list(islice(filter(is_value, row[1]), 2))) == 2


def _rows(text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    """The rows that hold something, without comments."""
    done = 0  # the last line of the last row

    def lines() -> Iterator[str]:
        for before, found in enumerate(LINE.finditer(text)):
            line = found[0]
            if "#" in line and before == done and (comment := COMMENT.match(line)):
                # numpy writes its header as a comment, right above the numbers
                heads = not begun and text[found.end() : found.end() + 1].isdigit()
                line = line[comment.end() :] if heads else "\n"
            yield line.replace("\t", " ").strip() + "\n" if separator == " " else line

    begun = False
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for cells in reader:
            start, done = done + 1, reader.line_num
            if "".join(cells).strip():
                begun = True
                yield start, list(cells)
    except csv.Error:
        if strict:
            cause = 'a quoted cell does not end at a separator; write a quote inside one as ""'
            raise InputError("counts", f"line {done + 1}: {cause}") from None


def _workbook(data: bytes, options: Options) -> Table | None:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if data.startswith(b"PK"):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        if options.sheet:
            known = ", ".join(repr(sheet.name) for sheet in sheets)
            if not (names := [s.name for s in sheets if folded(s.name) == folded(options.sheet)]):
                raise InputError("sheet", f"has no sheet {options.sheet!r}; choose from {known}")
        tables = [
            find_table(_sheet_rows(sheet), options, Source(f"sheet {sheet.name!r}", sheet.height))
            for sheet in map(book.get_sheet_by_name, names)
        ]
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError("counts", f"is not a workbook that can be read ({error})") from None

    found = [(_promise(table, options), table) for table in tables if table]
    best = [table for promise, table in found if promise == max(promise for promise, _ in found)]
    if len(best) > 1:
        sources = " and ".join(table.source.description for table in best)
        raise InputError("sheet", f"there are tables on {sources}; choose one with `sheet`")
    return best[0] if best else None


def _promise(table: Table, options: Options) -> tuple[bool, bool]:
    """Whether it has the columns asked for, and more figures than a sheet of notes would."""
    asked = set(map(folded, (*options.time, *options.count))) - {"*"}
    figures = any(map(_has_figures, table.sample)) or bool(dated_columns(table.names, options))
    return asked <= set(map(folded, table.names)), figures


def _check_archive(data: bytes) -> None:
    """A small xlsx file can stand for more cells than memory holds."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
        _within_size(sum(part.file_size for part in parts))
        for part in parts:
            with archive.open(part) as file:
                last = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', file.read(4096))
            width = sum((c - 64) * 26**i for i, c in enumerate(last[1][::-1])) if last else 0
            if last and width * int(last[2]) > MAX_SHEET_CELLS:
                corner = (last[1] + last[2]).decode()
                cause = f"a sheet reaches to cell {corner}, past {MAX_SHEET_CELLS:,} cells"
                raise InputError("counts", f"{cause}; copy the table to a new workbook")


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        # A name merged down a column holds for each row. A merged number is not so clear.
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1] if isinstance(rows[top][left], str) else ():
                row[left] = rows[top][left]
    for line, row in enumerate(rows, 1):
        if any(cell != "" and not str(cell).isspace() for cell in row):
            yield line, [_cell(cell) for cell in row]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value.isoformat() if isinstance(value, date) else str(value)
