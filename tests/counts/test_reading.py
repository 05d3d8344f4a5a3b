"""The reader of counts. Every file here is made up or simulated."""

import csv
import dataclasses
import doctest
import inspect
import io
import re
import subprocess
import sys
from datetime import date, datetime
from itertools import zip_longest

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import catastrophes as c
from catastrophes.counts import Options, read
from catastrophes.counts.formats import archives
from catastrophes.counts.layout import entries
from count_files import caveat_texts, load, only, pairs, xls, xlsx
from runner import ROOT

PLAIN = [(1990, 5), (1991, 7), (1992, 0)]
BODY = "1990,5\n1991,7\n1992,0\n"


@pytest.mark.parametrize(
    "text",
    [
        "year,count\n" + BODY,
        "\ufeff Year , Count \r\n1992,0\r\n\r\n1990, 5.0\r\n1991,7e0",
        'Wrens, by "A. Birder", 1990\nDate,2024-01-31\nYear,2024\n\nyear,birds\n' + BODY,
        "Site,Wood\nArea,12\nPlots,4\nVisits,9\nyear,birds\n" + BODY,
        '# say "hi, "there\n## more\nyear,count\n1990,5\n# 1990,6\n#1990,6\n1991,7\n1992,0\n',
        ",WOLVES\nyear,wolves\nyr,individuals\n" + BODY + ",,\nTotal,12\nSource: made up\n",
        "year,count\n1990,5\nyear,count\n1991,7\n1992,0\n",
        "sep=;\nan;ailes\n1990;5,0\n1991;7,0\n1992;0,0\n",
        "year\tN\tsnow\n1989\tNA\t1\n1990\t5\tNA\n1991\t7\t2\n1992\t0\t3\n1993\n",
        "year   count\n 1990     5\n 1991\t7\n 1992     0 \n",
        "year count\n1990 5,0\n1991 7,0\n1992 0,0\n",
        "# year count\n1.99e+03 5\n1.991e+03 7\n1.992e+03 0\n",
        '"year" "count"\n"1" 1990 5\n"2" 1991 7\n"3" 1992 0\n',
        '"","year","birds"\n"1",1990,5\n"2",1991,7\n"3",1992,0\n',
        "| year | count |\n|---|---|\n| 1990 | 5 |\n| 1991 | 7 |\n| 1992 | 0 |\n",
        "year,count\n1990,5,\n1991,7,\n1992,0,\n",
        'year,count,notes\n1990,5,"a;1\n# b"\n1991,7\n1992,0,c\n',
        "id,year,count\n1,1990,5\n2,1991,7\n3,1992,0\n",
        "winter,birds\n1990/91,5\n1991-92,7\n1992/1993,0\n",
        "when,birds\n" + BODY,
        "year,N,n_visits\n1990,5,1\n1991,7,1\n1992,0,2\n",
        "year,x,y,count\n1990,1,1,５\n1991,1,1,7\n1992,1,1,0\n",
        "site,X1990,X1991,X1992,X1993\nA,5,7,0,NULL\n",
        "site,1990†,1991 (est.),1992¹\nA,5,7,0\n",
        "site,count_1991,count_1990,count_1992\nA,7,5,0\n",
        ",Ann,Bob,Cy\nsite,1990,1991,1992\nA,5,7,0\n",
        "year,count\n1990*,4-6\n1991 (a),c. 7\n1992,0?\n",
        "year,wrens,status\n1990,5,present\n1991,7,\n1992,,Absent\n1993,,present\n",
    ],
)
def test_one_series_as_people_save_it(text):
    assert only(load(text)) == PLAIN


# Never two accents in a row: in a code page, a word of nothing else is as likely to be Cyrillic.
NAMES = st.lists(st.sampled_from(["aé", "bü", *"ab ,;\"'\n#1"]), min_size=1, max_size=6).map(
    lambda parts: f"é{' '.join(''.join(parts).split())}x"
)
TABLES = st.dictionaries(
    NAMES,
    st.dictionaries(
        st.integers(1950, 1965), st.integers(0, 10**9).map(lambda n: n / 4), min_size=1, max_size=6
    ),
    min_size=1,
    max_size=4,
)


def as_rows(table, wide, shuffle):
    years = range(1950, 1966)
    if wide:
        rows = [
            [name, *(counts.get(year, "NA") for year in years)] for name, counts in table.items()
        ]
    else:
        rows = [[name, *pair] for name, counts in table.items() for pair in counts.items()]
    shuffle(rows)
    return [["site", *(years if wide else ("year", "count"))], *rows]


@settings(max_examples=200)
@given(
    table=TABLES,
    wide=st.booleans(),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ",")]),
    title=st.sampled_from([[], [["Simulated counts, 1950 on"], []]]),
    random=st.randoms(),
)
def test_text_comes_back(table, wide, separator, encoding, end, marks, title, random):
    def written(cell):
        style = str.maketrans(dict(zip(",.", marks, strict=True)))
        return f"{cell:,.2f}".translate(style) if isinstance(cell, float) else cell

    rows = [list(map(written, row)) for row in title + as_rows(table, wide, random.shuffle)]
    csv.writer(file := io.StringIO(), delimiter=separator, lineterminator=end).writerows(rows)
    found = load(file.getvalue().encode(encoding))
    assert pairs(found) == {name: sorted(counts.items()) for name, counts in table.items()}


@given(table=TABLES, wide=st.booleans(), save=st.sampled_from([xlsx, xls]), random=st.randoms())
def test_workbooks_come_back(table, wide, save, random):
    notes = [["Made by", "a test"], ["Year", 2024]]
    found = load(save(notes=notes, data=[["Simulated"], *as_rows(table, wide, random.shuffle)]))
    assert pairs(found) == {name: sorted(counts.items()) for name, counts in table.items()}


@given(
    days=st.sets(st.dates(date(1970, 1, 1), date(2020, 1, 1)), max_size=5),
    style=st.sampled_from(
        [
            *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y-%m-%dT00:00:00Z", "%d/%m/%Y", "%m/%d/%Y"),
            *("%d.%m.%y", "%d %b %Y", "%B %d, %Y", "%d-%b-%y", "%m/%d/%y 12:00 AM"),
        ]
    ),
)
def test_dates_become_years(days, style):
    days = sorted(days | {date(1999, 12, 25)})
    found = load("date;count\n" + "".join(f"{day:{style}};1\n" for day in days))
    years = [d.year + (d.timetuple().tm_yday - 1) / (365 + (d.year % 4 == 0)) for d in days]
    assert [time for time, _ in only(found)] == pytest.approx(years, abs=1e-9)
    assert found.dated


@settings(max_examples=300)
@given(
    header=st.sampled_from(["", "year,count\n", "site,date,n\n", "id;1990;1991;1992\n"]),
    body=st.lists(
        st.sampled_from([*',,,;\n\n\r" #-./01', "1990", "1991", "NA", "jan", "1e999", "total", "é"])
    ),
)
def test_any_text_is_read_or_refused(header, body):
    try:
        found = load(header + "".join(body))
    except c.InputError:
        return
    for series in found.series.values():
        assert np.isfinite(series.times + series.counts).all()
        assert (np.diff(series.times) > 0).all()


FEB_1, JAN_2 = 2001 + 31 / 365, 2001 + 1 / 365


@pytest.mark.parametrize(
    ("text", "line", "option", "value", "right"),
    [
        ("year;n\n1990;5\n1991;1,234", 3, "decimal", "point", [(1990, 5), (1991, 1234)]),
        ("year;n\n1990;5\n1991;1,234", 3, "decimal", "comma", [(1990, 5), (1991, 1.234)]),
        ("year,n\n1990,1.234", 2, "decimal", "comma", [(1990, 1234)]),
        ("date,n\n01/02/2001,5", 2, "dates", "dmy", [(FEB_1, 5)]),
        ("date,n\n01/02/2001,5", 2, "dates", "mdy", [(JAN_2, 5)]),
        ("date,n\n01-02-01,5", 2, "dates", "ymd", [(FEB_1, 5)]),
        ("date,n\n36923,5", 2, "dates", "serial", [(FEB_1, 5)]),
        ("year,n\n99,5\n00,6", 2, "dates", "none", [(0, 6), (99, 5)]),
        ("year,n\n1990,5\n1991,-99.0", 3, "missing", -99, [(1990, 5)]),
        ("year,n\n1990,<10\n1991,5", 2, "missing", "<10", [(1991, 5)]),
        ("year,n\n1990,5\n1991,nil", 3, "missing", ["x", "NIL"], [(1990, 5)]),
        ("day,n\n1,5\n2,1\n1,7", 4, "repeated", "mean", [(1, 6), (2, 1)]),
        ("day,n\n1,5\n2,1\n1,7", 4, "repeated", "sum", [(1, 12), (2, 1)]),
        ("day,n\n1,5\n2,1\n1,7", 4, "repeated", "max", [(1, 7), (2, 1)]),
        ("day,n\n1,7\n1,5", 3, "replicates", True, [(1, 5), (1, 7)]),
        ("year,low,best\n1990,4,5", 1, "count", "BEST", [(1990, 5)]),
        ("year,mean,n\n1990,4,5", 1, "count", "mean", [(1990, 4)]),
        ("day,mean_cfu,sd,n\n1,50,4,5", 1, "count", "mean_cfu", [(1, 50)]),
        ("day,load,sem,N\n1,50,4,5", 1, "count", "load", [(1, 50)]),
        ("day,wrens,n\n1,50,5", 1, "count", "n", [(1, 5)]),
        ("when,count,days out\n1,5,9", 1, "time", "when", [(1, 5)]),
        ("days,days,n\n1,2,5", 1, "time", 2, [(2, 5)]),
        ("date,n\nFeb-01,5\nFeb-02,6", 2, "dates", "my", [(FEB_1, 5), (FEB_1 + 1, 6)]),
        ("strain,D1,D3,D7\na,1,2,3", 1, "layout", "wide", [(1, 1), (3, 2), (7, 3)]),
        ("year,day,n\n1990,4,5", 1, "time", "day", [(4, 5)]),
        ("site,plot,t,n\na,a,1,5\nb,b,2,6", 1, "series", "none", [(1, 5), (2, 6)]),
        ("strain,0,3,6\na,1,2,3", None, "layout", "wide", [(0, 1), (3, 2), (6, 3)]),
    ],
)
def test_a_doubt_names_its_line_and_the_option_that_settles_it(text, line, option, value, right):
    with pytest.raises(
        c.InputError, match=f"simulated.csv{f', line {line}' if line else ''}: .*`{option}`"
    ):
        load(text)
    assert only(load(text, **{option: value})) == right


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "is empty"),
        ("year,count\n", {}, "no rows below its header"),
        ("year,count\n1990,NA\n", {}, "no counts in 'count'"),
        (BODY, {}, "no line of column names"),
        ("year,count\n1990,1,234\n1991,5\n1992,6", {}, "line 2: has 3 cells under 2"),
        ("year,count,notes\n1990,1,234,\n1991,5,\n1992,6,", {}, "line 2: has 4 cells under 3"),
        ("year snow count\n1990 1 5\n1991 7\n", {}, "line 3: has 2 cells under 3"),
        ("year,count\n1990,5\n1991;7\n1992,1", {}, "line 3: has another separator"),
        ('year,count,notes\n1990,5,"open\n1991,7,\n', {}, "line 2: a quoted cell"),
        ("site,year,n\na,1990,5\na 1991 7\na,1992,1", {}, "line 3: has another separator"),
        ("A\nyear,n\n1990,5\nB\nyear,n\n1991,7", {}, "line 5: starts another table"),
        ("year,count\n1990,5\n,7", {}, "line 3: the time is blank"),
        ("year,count\n199O,5\n1991,7", {}, "line 2: '199O' is not a time"),
        ("year,count\n1990,130-100", {}, "line 2: .* runs backwards"),
        ("year,count\n1990,10³", {}, "line 2: .* not a number; write one in its place"),
        ("year,count\n1990,120 (12)", {}, "line 2: .* not a number"),
        ("day,ln_n\n1,-0.5", {}, "line 2: .* looks logged; replace each value by its exponential"),
        ("year,count\n1970s,5\n1980s,6", {}, "line 2: '1970s' is not a time"),
        ("A,1850,2044,1710\nB,1,2,3", {}, "no line of column names"),
        ("year,count\n1990,1e30", {}, "line 2: .* too large"),
        ("year;n\n1;1.5\n2;2.5\n3;3,5", {}, "line 4: '3,5' has another decimal mark"),
        ("date,n\n2001-02-30,5", {}, "line 2: '2001-02-30' is not a time"),
        ("date,n\n13/01/2001,5\n01/14/2001,5", {}, "not all written in one order"),
        ("date,n\n13/01/2001,5\n2001-02-01,5", {}, "not all written in one order"),
        ("date,n\n2001,5\n2002-02-01,5", {}, "line 3: .* only one is a date"),
        ("site,year,n\na,1990,5\n,1991,6", {}, "line 3: has a count but nothing in 'site'"),
        ("site,1990,1991,1992?,1993\na,1,2,3,4", {}, r"'1992\?' is not a time"),
        ("year,n,n\n1990,1,2", {"count": "n"}, "several columns are named 'n'"),
        ("year,pairs\n" + BODY, {"count": "pears"}, "did you mean 'pairs'"),
        ("year,n\n" + BODY, {"time": "n", "count": "n"}, "different columns"),
        ("year,n\n" + BODY, {"dates": "dym"}, "choose from dmy"),
        ("year,n\n" + BODY, {"encoding": "klingon"}, "not a known encoding"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "is not text"),
        (b"PK\3\4 cut short", {}, "not a workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", {}, "not a workbook"),
    ],
)
def test_refusals(content, options, message):
    with pytest.raises(c.InputError, match=message):
        load(content, **options)


def test_counts_that_look_like_years_are_not_a_header():
    found = load("when,a,b\n1990,1991,1992\n1991,5,6\n", time="when", count="*")
    assert pairs(found) == {"a": [(1990, 1991), (1991, 5)], "b": [(1990, 1992), (1991, 6)]}
    with pytest.raises(c.InputError, match="line 1: cannot tell"):
        load("when,a,b\n1990,1991,1992\n1991,5,6\n")


@pytest.mark.parametrize("options", [{}, {"layout": "wide"}, {"count": "*"}])
@pytest.mark.parametrize("corner", ['""\t', "", "#OTU ID\t"])
@pytest.mark.parametrize("reads", ["1850\t1920\t2044", "1850\t1852\t1851"])
def test_a_table_of_reads_is_not_taken_for_years(corner, reads, options):
    with pytest.raises(c.InputError, match=r"line 1: .*'a-d0', 'a-d1', 'b-d0' .*names of samples"):
        load(f"{corner}a-d0\ta-d1\tb-d0\nASV1\t{reads}\nASV2\t1910\t2\t3\n", **options)


def test_an_error_lists_every_column():
    names = [f"bird_{letter}" for letter in "abcdefghijkl"]
    text = f"year,{','.join(names)}\n1990{',1' * len(names)}"
    for options in ({}, {"count": "bird"}, {"count": "fish"}):
        with pytest.raises(c.InputError, match=", ".join(map(repr, names))):
            load(text, **options)


def test_twin_headings():
    text = "days,n,days,n\n0,12,5,1\n1,30,6,2"
    assert only(load(text, time=3, count="column 4")) == [(5, 1), (6, 2)]
    first, second = load(text, time=1, count="*").series.items()
    assert (first[0], caveat_texts(first[1]), second[0]) == ("n (column 2)", [], "n (column 4)")
    assert "set `time` to 3" in caveat_texts(second[1])[0]


def test_rough_counts_are_read_and_told():
    found = load("year,n\n1,100-130\n2,c. 130\n3,140+\n4,1.2 × 10⁵\n5,5 to 8")
    assert only(found) == [(1, 115), (2, 130), (3, 140), (4, 120000), (5, 6.5)]
    assert "2 ranges at the middle, '100-130' as 115" in found.account
    assert "'c. 130' as 130" in found.account
    assert found.series["n"].se is None
    (doubt,) = caveat_texts(found.series["n"])
    assert "line 4, a lower bound" in doubt


@pytest.mark.parametrize(
    ("heading", "count", "remedy"),
    [
        ("log10_cfu", 8, "10 to the power of it."),
        ("lnN", 8, "its exponential."),
        ("reads (log2)", 8, "2 to the power"),
        ("CFU", 8.1, "if the log is natural"),
        *[("CFU", 8, None), ("loggerheads", 8.1, None), ("Log Island", 800, None)],
    ],
)
def test_logged_counts_are_doubted(heading, count, remedy):
    doubts = caveat_texts(load(f"day,{heading}\n0,{count}"))
    assert [remedy in doubt for doubt in doubts] == ([True] if remedy else [])


def test_darwin_core_needs_no_option():
    header = "gbifID species locality occurrenceStatus individualCount eventDate day month year"
    rows = [
        header.split(),
        [
            "1",
            "Avis ficta",
            '"Big" marsh',
            "PRESENT",
            "12",
            "2001-02-01/2001-02-03",
            "",
            "2",
            "2001",
        ],
        ["2", "Avis ficta", '"Big" marsh', "ABSENT", "", "2002-02-01", "1", "2", "2002"],
        ["3", "Avis ficta", '"Big" marsh', "PRESENT", "", "2003-02-01", "1", "2", "2003"],
        ["4", "Avis alia", "Bay", "PRESENT", "3", "2001-01-02T00:00", "2", "1", "2001"],
    ]
    found = load("\n".join(map("\t".join, rows)))
    assert pairs(found) == {
        "Avis alia / Bay": [(JAN_2, 3)],
        'Avis ficta / "Big" marsh': [(FEB_1, 12), (FEB_1 + 1, 0)],
    }
    assert "1 absence as 0" in found.account


def test_names_stay_text_and_come_in_order():
    rows = "".join(f"{name},1990,1\n" for name in ("s10", "NA", "007", "#3", "s2"))
    assert list(load("site,year,n\n" + rows).series) == ["#3", "007", "NA", "s2", "s10"]
    both = load("site,bird,year,a,b\nx,y,1990,1,\n", series=["site", "bird"], count=["a", "b"])
    assert pairs(both) == {"x / y / a": [(1990, 1)]}
    assert "1 series with no counts ('x / y / b')" in both.account


def test_the_account_names_unused_columns():
    assert "counts from 'N'; nothing from 'snow'." in load("year,N,snow\n1990,5,1").account


def test_old_mac_file_with_titles():
    titles = "".join(f"Title {i}, simulated\r" for i in range(7))
    text = f"{titles}Date,Zählung\r25/12/59,5\r01/02/01,7\r"
    found = load(text.encode("mac_roman"))
    assert pairs(found) == {"Zählung": [(1959 + 358 / 365, 5), (FEB_1, 7)]}
    assert "Macintosh, comma-separated, header on line 8" in found.account
    assert "a guess, so if 'Zählung' is garbled" in found.account
    assert "guess" not in load(text.encode("mac_roman"), encoding="mac_roman").account


def test_year_month_and_day_in_columns():
    assert only(load("day,month,year,n\n1,Feb,2001,5\n2,1,2001,6")) == [(JAN_2, 6), (FEB_1, 5)]


def test_wide_table_with_many_text_columns():
    about = ",".join(f"about{i}" for i in range(25))
    rows = "".join(f'{i},Aus bus,"A, B\n(1999)",{about},NULL,{i},0.125\n' for i in (1, 2))
    found = load(f"ID,Species,Citation,{about},1950,1951,1952\n{rows}")
    assert pairs(found) == {str(i): [(1951, i), (1952, 0.125)] for i in (1, 2)}
    assert list(load("a,1990,1991,1992\nx,1,2,3\nx,4,5,6").series) == ["line 2", "line 3"]


@pytest.mark.parametrize("save", [xlsx, xls])
def test_sheets(save):
    first, second = [["date", "n"], [date(2001, 2, 1), 1.234]], [["year", "m"], *PLAIN]
    book = save(first=first, second=second)
    with pytest.raises(c.InputError, match=r"sheet 'first' and sheet 'second'.*`sheet`"):
        load(book)
    with pytest.raises(c.InputError, match="choose from 'first', 'second'"):
        load(book, sheet="third")
    assert only(load(book, sheet="First")) == [(FEB_1, 1.234)]
    assert only(load(book, count="m")) == PLAIN


def test_merged_names_and_times_of_day():
    rows = [["site", "date", "n"], ["a", datetime(2001, 1, 1, 12), 5], [None, date(2001, 1, 2), 6]]
    book = xlsx(lambda book: book["data"].merge_cells("A2:A3"), data=rows)
    assert pairs(load(book)) == {"a": [(2001 + 0.5 / 365, 5), (JAN_2, 6)]}


def test_limits(monkeypatch):
    far = xlsx(lambda book: book["data"].cell(10**6, 16000, "x"), data=[["year", "n"], *PLAIN])
    with pytest.raises(c.InputError, match="a sheet reaches to cell WQJ1000000"):
        load(far)
    for module, limit in (
        (entries, "MAX_SERIES"),
        (entries, "MAX_COUNTS"),
        (archives, "MAX_BYTES"),
    ):
        monkeypatch.setattr(module, limit, 1)
        with pytest.raises(
            c.InputError, match=limit[4:].lower().replace("bytes", "MB") + ", the limit"
        ):
            load("site,year,n\na,1990,5\nb,1990,6\n")


def test_one_broken_series_spoils_no_other(tmp_path):
    rows = [f"{site},{year},{year - site}" for site in range(200) for year in (1990, 1991)]
    rows[15], rows[41] = "7,1991,<10", "20,1990,3"
    path = tmp_path / "simulated.csv"
    path.write_text("\n".join(["site,year,count", *rows, "3,1992,NA", "Total,,9"]))
    found = read(path, Options())
    assert {name: fault.key for name, fault in found.faults.items()} == {
        "7": "missing",
        "20": "repeated",
    }
    assert pairs(found)["199"] == [(1990, 1791), (1991, 1792)]
    assert found.account == (
        f"{path} (UTF-8, comma-separated, header on line 1): 396 counts in 198 series, from 396 of "
        "402 rows; times from 'year'; counts from 'count'; series from 'site'; left out 1 missing "
        "count, 1 row of totals, 2 series with a fault."
    )
    with pytest.raises(c.InputError, match=r"line 17: the count '<10'.*skip_faulty"):
        c.read_counts(path)
    with pytest.warns(UserWarning, match="2 series with a fault"):
        table = c.read_counts(path, time="year", count="count", skip_faulty=True)
    assert list(table) == ["series", "time", "count"]
    assert table.iloc[-1].tolist() == ["199", 1991, 1792]
    assert (len(table), table.attrs["account"]) == (396, found.account)


def test_a_call_gives_errors_and_doubts(tmp_path):
    path = tmp_path / "simulated.csv"
    path.write_text("site,day,log_n,se\na,0,8,0.5\na,1,7,\nb,0,,")
    with pytest.warns(UserWarning, match="looks logged"):
        table = c.read_counts(path)
    np.testing.assert_equal(table["se"].to_numpy(), [0.5, np.nan])
    assert f"in {table['series'].nunique()} series" in table.attrs["account"]
    assert "looks logged" in table.attrs["account"]


def test_the_series_limit_stops_the_reading(monkeypatch):
    monkeypatch.setattr(entries, "MAX_SERIES", 400)
    rows = "".join(f"{i},{i},1\n" for i in range(500))
    assert len(only(load(f"id,time,n\n{rows}"))) == 500
    with pytest.raises(c.InputError, match="over 400 series"):
        load(f'site,time,n\n{rows}"a quote that would be refused if it were reached')


def test_mistakes_in_a_call(tmp_path):
    with pytest.raises(c.InputError, match="No such file"):
        c.read_counts(tmp_path / "absent.csv")
    with pytest.raises(c.InputError, match="sep: unknown option"):
        c.read_counts("any.csv", sep=";")


def test_the_core_needs_no_pandas(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(xlsx(data=[["year", "n"], *PLAIN]))
    script = (
        f"import sys; sys.path[:] = {sys.path}; from catastrophes.counts import *;"
        "read('a.xlsx', Options()); assert not {'pandas', 'numba', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_read_counts_shows_and_documents_every_option():
    shown = inspect.signature(c.read_counts).parameters
    documented = re.findall(r"^ {0,4}([\w, ]+) : ", c.read_counts.__doc__, re.MULTILINE)
    for option in dataclasses.fields(Options):
        assert option.name in shown
        assert option.name in ", ".join(documented).split(", ")


def test_the_example_of_read_counts():
    results = doctest.testmod(sys.modules[c.read_counts.__module__])
    assert results.attempted
    assert not results.failed


def test_the_manual_has_every_option_and_its_layouts_agree():
    page = (ROOT / "docs/counts.md").read_text()
    rows = "".join(re.findall(r"^\| (`.*?) \|", page.split("## Options")[1], re.MULTILINE))
    assert [o.name for o in dataclasses.fields(Options) if f"`{o.name}`" not in rows] == []
    lines = page.split("## Layouts")[1].split("```")[1].strip().splitlines()
    cells = zip_longest(*map(str.split, lines), fillvalue="")
    long, by_columns, wide = map("\n".join, cells)
    assert pairs(load(long)) == pairs(load(by_columns, count="*")) == pairs(load(wide))
