"""Quotes that join rows or cells, and cells that are very long. Every file here is made up."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catastrophes import InputError
from count_files import load, only, pairs, zipped

RIGHT = [(2000 + i, 50 - i) for i in range(12)]
META = """<archive xmlns="http://rs.tdwg.org/dwc/text/">
<core fieldsEnclosedBy="{}"><files><location>occurrence.txt</location></files></core>
</archive>"""


def occurrences(remarks):
    rows = [f"{i}\t{year}\t{n}\t{remarks.get(i, '')}\n" for i, (year, n) in enumerate(RIGHT)]
    return "occurrenceID\tyear\tindividualCount\toccurrenceRemarks\n" + "".join(rows)


@pytest.mark.parametrize("folder", ["", "dwca/"])
@pytest.mark.parametrize("remarks", [{2: '"windy', 7: 'gap of 5"'}, {2: '"Big" marsh'}, {2: '"'}])
def test_an_archive_that_says_it_has_no_quoting_is_read_whole(folder, remarks):
    files = {"meta.xml": META.format(""), "occurrence.txt": occurrences(remarks)}
    found = load(zipped({folder + name: text for name, text in files.items()}))
    assert only(found) == RIGHT
    assert "12 of 12 rows" in found.account


@pytest.mark.parametrize("meta", [META.format("&quot;"), "<archive"])
def test_other_archives_keep_their_quoting(meta):
    def read(remarks):
        return load(zipped({"meta.xml": meta, "occurrence.txt": occurrences(remarks)}))

    assert only(read({2: '"two\nlines\tand a tab"'})) == RIGHT
    with pytest.raises(InputError, match="line 4: a quoted cell runs on to line 9"):
        read({2: '"windy', 7: 'gap of 5"'})


@given(
    order=st.permutations(["day", "count", "notes"]),
    lines=st.sets(st.integers(0, 6), min_size=2, max_size=2).map(sorted),
    marks=st.sampled_from([('"', '"'), ('"windy', '5"')]),
    separator=st.sampled_from(",;\t| "),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_two_stray_quotes_never_lose_a_count(order, lines, marks, separator, end):
    rows = [{name: name for name in order}]
    rows += [{"day": str(day), "count": str(50 - day), "notes": "calm"} for day in range(9)]

    def read():
        return load("".join(separator.join(row[name] for name in order) + end for row in rows))

    assert len(only(read())) == 9
    for line, mark in zip(lines, marks, strict=True):
        rows[line]["notes"] = mark
    with pytest.raises(InputError):
        read()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('site,1990,1991,1992\n"A,1,2,3\nB",4,5,6', "line 2: a quoted cell runs on to line 3"),
        ('time,n,notes\nDay0,,"\nDay1,5,"\nDay2,6,', "line 2: a quoted cell runs on to line 3"),
        ('year,notes,n\n1990,",NA\n1991,",7', "line 2: a quoted cell runs on to line 3"),
        ('who,sky,year,n\nAl,dry,1990,5\n",",1991,7', "line 3: a quoted cell takes in the cells"),
    ],
)
def test_stray_quotes_are_named(text, message):
    with pytest.raises(InputError, match=message):
        load(text)


@pytest.mark.parametrize(
    "text",
    [
        'year,n,notes\n1990,5,"Ames,\n2001, page 4"\n1991,7,',
        'site,notes,year,n,se\nA,"x\ny",1990,5,1\nA,,1991,7,1',
        'year,n\n1990,"5\n"\n1991,7',
        'source,1990,1991,1992\n"Ames,\nBirds, 12, 345",5,7,',
    ],
)
def test_a_cell_of_several_lines_is_read_and_told(text):
    found = load(text)
    assert only(found) == [(1990, 5), (1991, 7)]
    assert "1 row with a line break between quotes, the longest on lines 2 to 3" in found.account


@pytest.mark.parametrize(
    ("separator", "quote", "gap"), [(",", '"', " "), ("\t", "", " "), (",", '"', "\n")]
)
def test_a_cell_may_be_as_long_as_a_polygon(separator, quote, gap):
    polygon = f"{quote}POLYGON(({f'12.345 54.321,{gap}' * 10_000}12.345 54.321)){quote}"
    rows = [("year", "footprintWKT", "n"), ("1990", polygon, "5"), ("1991", "", "7")]
    assert pairs(load("\n".join(map(separator.join, rows)))) == {"n": [(1990, 5), (1991, 7)]}
