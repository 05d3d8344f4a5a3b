"""Compressed files, archives and workbooks. Every file here is made up."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
from openpyxl.styles import Font

from catastrophes import InputError
from catastrophes.counts.formats import archives
from count_files import caveat_texts, load, only, xls, xlsx

TEXT = b"year,count\n1990,5\n1991,7\n"
ROWS = [["year", "count"], [1990, 5], [1991, 7]]
PAIRS = [(1990, 5), (1991, 7)]


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


def in_zip(data):
    return zipped({"a/": b"", "a/terns": data, "__MACOSX/._terns": TEXT, "README": b"Made up."})


def in_tar(data):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:gz") as archive:
        part = tarfile.TarInfo("./terns")
        part.size = len(data)
        archive.addfile(part, io.BytesIO(data))
    return file.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, in_zip, in_tar])
def test_packed_files_are_read_within_the_limit(pack, monkeypatch):
    assert only(load(pack(TEXT))) == only(load(pack(xlsx(data=ROWS)))) == PAIRS
    with pytest.raises(InputError, match="not a workbook or an archive that can be read"):
        load(pack(TEXT)[:-12])
    monkeypatch.setattr(archives, "MAX_BYTES", 20_000)
    with pytest.raises(InputError, match="the limit, when unpacked"):
        load(pack(TEXT + b"\n" * 20_000))


def test_one_of_several_files():
    files = {"a.csv": b"year,n\n1,1", "data/b.csv": TEXT}
    with pytest.raises(InputError, match=r"file 'a.csv'.* and file 'data/b.csv'.*`sheet`"):
        load(zipped(files))
    with pytest.raises(InputError, match=r"choose from 'a\.csv', 'data/b\.csv'"):
        load(zipped(files), sheet="c")
    assert only(load(zipped(files), sheet="b.csv")) == PAIRS
    assert only(load(zipped({"occurrence.txt": TEXT, "verbatim.txt": TEXT}))) == PAIRS


def test_a_far_cell_that_is_only_formatted_is_ignored():
    def embolden(book):
        book["data"]["XFD1000000"].font = Font(bold=True)

    assert only(load(xlsx(embolden, data=ROWS))) == PAIRS


def test_error_cells_are_missing_and_told():
    found = load(xlsx(data=[*ROWS, [1992, "#DIV/0!"], [1993, "#N/A"], [1994, "=B2+B3"]]))
    assert only(found) == PAIRS
    assert "3 error cells as missing" in found.account
    (doubt,) = caveat_texts(found.series["count"])
    assert "lines 4, 6, where the spreadsheet has the error '#DIV/0!'" in doubt
    with pytest.raises(InputError, match="formulas with no saved value"):
        load(xlsx(data=[["year", "count"], [1990, "=2+3"]]))
    assert "an error reads as a blank" in load(xls(data=[*ROWS, [1992, ""]])).account
