"""Made-up files for the tests of the reader of counts."""

import io
import tempfile
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import xlwt

from catastrophes.counts import Options, read


def load(content, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "simulated.csv")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, Options(**options))


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def pairs(found):
    return {name: list(zip(s.times, s.counts, strict=True)) for name, s in found.series.items()}


def only(found):
    assert not found.faults
    (series,) = pairs(found).values()
    return series


def caveat_texts(counts_or_series):
    return [caveat.text for caveat in counts_or_series.caveats]


def xlsx(edit=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(
                    i,
                    j,
                    cell,
                    xlwt.easyxf(num_format_str="D/M/YY" * isinstance(cell, date) or "General"),
                )
    book.save(file := io.BytesIO())
    return file.getvalue()
