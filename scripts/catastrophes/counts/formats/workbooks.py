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
NO_VALUE = re.compile(
    rb'<c (?![^>]*\bt="str")[^>]*?\br="([A-Z]+)(\d+)"[^>]*>'
    rb"<f\b[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)
"""Likewise a formula that was saved without its value."""


def sheets(data: bytes, wanted: str | None) -> Iterator[tuple[Source, Iterator[Row]]]:
    """The one that is wanted, or else all that are visible."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        markup = _markup(data)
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
            yield source, _rows(sheet, markup.get(name, b""))
    except (CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError) as error:
        raise InputError("counts", f"is not a workbook that can be read ({error})") from None


def _markup(data: bytes) -> dict[str, bytes]:
    """The XML of each sheet of an xlsx file, for what calamine does not tell."""
    if not data.startswith(ZIP):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        within_size(sum(part.file_size for part in archive.infolist()), ", when unpacked")
        parts = set(archive.namelist())
        index = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        if not parts.issuperset(index):
            return {}
        book, links = (ElementTree.fromstring(archive.read(name)) for name in index)
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        found = {}
        for sheet in book.iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            part = "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
            found[sheet.get("name", "")] = archive.read(part) if part in parts else b""
        return found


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


def _rows(sheet: Any, markup: bytes) -> Iterator[Row]:
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        # A name merged down a column holds for each row. A merged number is not so clear.
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1] if isinstance(rows[top][left], str) else ():
                row[left] = rows[top][left]
    broken = ERROR.findall(markup) if b't="e"' in markup else []
    if b"<f" in markup:
        broken += [(*place, UNSAVED.encode()) for place in NO_VALUE.findall(markup)]
    for letters, line, text in broken:
        if 0 < int(line) <= len(rows):
            row, column = rows[int(line) - 1], _column(letters)
            row += [""] * (column - len(row))
            row[column - 1] = text.decode(errors="replace")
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
