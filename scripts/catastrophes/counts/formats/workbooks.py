"""The rows of a workbook's sheets."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import Any
from xml.etree import ElementTree

from ...checks import InputError
from ..values.cells import UNSAVED, Cell, Row, folded
from .archives import ZIP, within_size
from .source import Source

SIGNATURES = (ZIP, b"\xd0\xcf\x11\xe0")
"""The first bytes of xlsx and of xls."""
MAX_SHEET_CELLS = 10**8
FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>\s*<(?!/)')
"""In a sheet's XML, a cell that holds something; the groups are its column and row."""
ERROR = re.compile(rb'<c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>.*?<v>([^<]*)', re.S)
"""Likewise a cell with an error, such as #DIV/0!, which is the third group."""
FORMULA = re.compile(
    rb'<(?:\w+:)?c (?P<cell>[^>]*?\br="(?P<column>[A-Z]+)(?P<row>\d+)"[^>]*)>\s*'
    rb"<(?:\w+:)?f\b(?P<formula>[^>]*?)(?:/>|>[^<]*</[^>]*>)\s*"
    rb"(?:<(?:\w+:)?v\b[^>]*>\s*(?P<value>[^<]*)|(?=</))"
)
"""A cell with a formula. `cell` and `formula` are their attributes; `value` may be absent."""
ARRAY_END = re.compile(rb'(?=.*\bt="array").*\bref="[A-Z]+\d+:([A-Z]+)(\d+)"', re.S)
"""In a formula's attributes, the last of the cells that it fills."""
UNCALCULATED = re.compile(
    rb'fullCalcOnLoad="(?:1|true)"|calcId="124519" calcMode="manual" calcOnSave'
)
"""Libraries that write formulas, but cannot work them out, ask a spreadsheet to do so. The second
form is XlsxWriter's when it is told that calculation is manual."""


def sheets(data: bytes, wanted: str | None) -> Iterator[tuple[Source, Iterator[Row]]]:
    """The one that is wanted, or else all that are visible."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        markup, calculated = _markup(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        known = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in known if sheet.visible == SheetVisibleEnum.Visible]
        if wanted and not (names := [s.name for s in known if folded(s.name) == folded(wanted)]):
            choices = ", ".join(repr(sheet.name) for sheet in known)
            raise InputError("sheet", f"has no sheet {wanted!r}; choose from {choices}")
        for name in names:
            _check_extent(markup.get(name, b""))
            sheet = book.get_sheet_by_name(name)
            remark = "" if markup else "in this format a cell with an error reads as a blank"
            source = Source(f"sheet {name!r}", sheet.height, remark=remark)
            yield source, _rows(sheet, markup.get(name, b""), calculated)
    except (CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError) as error:
        raise InputError("counts", f"is not a workbook that can be read ({error})") from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Rust's crash, which cannot be imported
            raise
        raise InputError("counts", "is not a workbook that can be read (it is damaged)") from None


def _markup(data: bytes) -> tuple[dict[str, bytes], bool]:
    """What calamine does not tell of an xlsx file: each sheet's XML, and if it was calculated."""
    if not data.startswith(ZIP):
        return {}, True
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        within_size(sum(part.file_size for part in archive.infolist()), ", when unpacked")
        parts = set(archive.namelist())
        index = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        if not parts.issuperset(index):
            return {}, True
        book, links = (ElementTree.fromstring(archive.read(name)) for name in index)
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        found = {}
        for sheet in book.iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            part = "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
            found[sheet.get("name", "")] = archive.read(part) if part in parts else b""
        return found, not UNCALCULATED.search(archive.read(index[0]))


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(letters[::-1]))


def _check_extent(markup: bytes) -> None:
    """A small file can stand for more cells than memory holds. Empty ones do not count."""
    columns, row = {b"A"}, 0
    for cell in FILLED.finditer(markup):
        columns.add(cell[1])
        row = max(row, int(cell[2]))
    last = max(columns, key=_column)
    if _column(last) * row > MAX_SHEET_CELLS:
        cause = f"a sheet reaches to cell {last.decode()}{row}, past {MAX_SHEET_CELLS:,} cells"
        raise InputError("counts", f"{cause}; copy the table to a new workbook")


def _unsaved(markup: bytes, calculated: bool, rows: list[list[Any]]) -> Iterator[tuple[int, int]]:
    """The row and column, from 1, of each cell whose formula was saved without its value."""
    for found in FORMULA.finditer(markup):
        if calculated:  # then empty text is a value, as that of =IF(A1>0, A1, "")
            is_text = found["value"] is not None and b't="str"' in found["cell"]
            is_saved = is_text or bool(found["value"])
        else:  # XlsxWriter stores 0, unless it is told the value
            is_saved = found["value"] not in (None, b"", b"0")
        if is_saved:
            continue
        top, left = int(found["row"]), _column(found["column"])
        yield top, left
        if end := ARRAY_END.match(found["formula"]):
            for line, row in enumerate(rows[top - 1 : int(end[2])], top):
                filled = enumerate(row[left - 1 : _column(end[1])], left)
                yield from ((line, column) for column, cell in filled if cell in ("", 0))


def _rows(sheet: Any, markup: bytes, calculated: bool) -> Iterator[Row]:
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        # A name merged down a column holds for each row. A merged number is not so clear.
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1] if isinstance(rows[top][left], str) else ():
                row[left] = rows[top][left]
    errors = ERROR.findall(markup) if b't="e"' in markup else []
    broken = {(int(n), _column(at)): text.decode(errors="replace") for at, n, text in errors}
    if b"<f" in markup or b":f" in markup:
        broken |= dict.fromkeys(_unsaved(markup, calculated, rows), UNSAVED)
    for (line, column), text in broken.items():
        if 0 < line <= len(rows):
            row = rows[line - 1]
            row += [""] * (column - len(row))
            row[column - 1] = text
    for line, row in enumerate(rows, 1):
        if any(cell != "" and not str(cell).isspace() for cell in row):
            yield line, [_cell(cell) for cell in row]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return value.isoformat() if isinstance(value, date | time) else str(value)
