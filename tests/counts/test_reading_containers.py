"""Compressed files, archives and workbooks. Every file here is made up."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
import xlsxwriter
from openpyxl.styles import Font

from catastrophes import InputError
from catastrophes.counts.formats import archives
from count_files import caveat_texts, load, only, xls, xlsx, zipped

TEXT = b"year,count\n1990,5\n1991,7\n"
ROWS = [["year", "count"], [1990, 5], [1991, 7]]
PAIRS = [(1990, 5), (1991, 7)]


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


def by_xlsxwriter(write, mode="auto"):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        for line, row in enumerate([*ROWS, [1992], [1993]]):
            sheet.write_row(line, 0, row)
        write(sheet)
    return file.getvalue()


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_the_zero_of_a_formula_that_was_never_calculated_is_no_count(mode):
    def singly(sheet):
        sheet.write_column("B4", ["=B2+B3", "=B3"])

    def as_array(sheet):
        sheet.write_array_formula("B4:B5", "{=2*B2:B3}")

    for write in singly, as_array:
        found = load(by_xlsxwriter(write, mode))
        assert only(found) == PAIRS
        (doubt,) = caveat_texts(found.series["count"])
        assert "lines 4, 5, where the spreadsheet has a formula with no saved value" in doubt


def test_a_typed_zero_and_a_formula_that_was_given_its_value_are_counts():
    def write(sheet):
        sheet.write_formula("B4", "=B2+B3", value=12)
        sheet.write("B5", 0)

    assert only(load(by_xlsxwriter(write))) == [*PAIRS, (1992, 12), (1993, 0)]


@pytest.mark.parametrize(
    ("cell", "calculated", "added", "warned"),
    [
        ("><f>B2-5</f><v>0</v>", True, [(1992, 0)], False),
        (' t="str"><f>""</f><v></v>', True, [], False),
        (' t="str"><f>""</f><v/>', True, [], False),
        (' t="str"><f>B2</f>', True, [], True),
        (' t="str"><f>B2</f><v></v>', False, [], True),
        ('>\n <f t="shared" si="0"/>\n <v/>\n', True, [], True),
    ],
)
def test_formulas_as_other_programs_store_them(cell, calculated, added, warned):
    with zipfile.ZipFile(io.BytesIO(by_xlsxwriter(lambda s: s.write("B4", 99)))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet, book = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
    parts[sheet] = parts[sheet].replace("><v>99</v>", cell)
    if calculated:
        parts[book] = parts[book].replace(' fullCalcOnLoad="1"', "")
    found = load(zipped(parts))
    assert only(found) == PAIRS + added
    assert bool(found.series["count"].caveats) == warned


def test_no_other_column_stands_in_for_one_of_unsaved_formulas():
    with pytest.raises(InputError, match="no counts in 'count', only formulas with no saved"):
        load(xlsx(data=[["year", "adults", "count"], [1990, 2, "=2*B2"], [1991, 3, "=2*B3"]]))
    with pytest.raises(InputError, match="line 3: the time is a formula with no saved value"):
        load(xlsx(data=[*ROWS[:2], ["=A2+1", 7]]))


def test_a_workbook_that_was_cut_short_is_refused():
    whole = xls(data=ROWS)
    for size in range(8, len(whole) - 512, 97):
        with pytest.raises(InputError, match="not a workbook that can be read"):
            load(whole[:size])
