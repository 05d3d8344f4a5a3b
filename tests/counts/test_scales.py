"""Counts that may be on another scale than they seem to be. Every file here is made up."""

import numpy as np
import pytest

from catastrophes import InputError
from count_files import caveat_texts, load, only, pairs, table, xlsx

DAYS, COLONIES = [0, 2, 4, 6], [180, 70, 240, 110]
RIGHT = list(zip(DAYS, COLONIES, strict=True))


@pytest.mark.parametrize("count", [None, "*"])
@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("dilution,count", [6, 6, 5, 4]),
        ("Dilution factor,colonies", ["1e6", "1000000", "1e5", "1e4"]),
        ("dil,CFU", ["1:100", "1:100", "1:10", "neat"]),
        ("log10Dilution,colonies per plate", [-6, -6, -5, -5]),
        ("DF,cfu per 0.1 ml", [100, 100, 10, 1]),
        ("DF,count", ["10^6", "10^6", "10^5", "10^4"]),
        ("DF,count", [2000000, 2000000, 200000, 50]),
        ("cfu_dilution,count", [6, 6, 5, 4]),
        ("diluted by,count", [100, 100, 10, 1]),
        ("dilution,plaques per well", [6, 6, 5, 4]),
        ("dilution,cfu per petri dish", [6, 6, 5, 4]),
        ("dilution,L. monocytogenes count", [6, 6, 5, 4]),
        ("dilution,count in 1 mL", [6, 6, 5, 4]),
        ("Verdünnung,Anzahl", ["10^-3", "10^-3", "", ""]),
        ("volume plated (µl),count", [10, 10, 100, 100]),
    ],
)
def test_a_dilution_that_varies_is_refused(header, cells, count):
    with pytest.raises(InputError, match=r"line 4: .* on line 2, so .* multiply each count"):
        load(table(f"day,{header}", DAYS, cells, COLONIES), count=count)


@pytest.mark.parametrize(
    ("header", "cells", "counts"),
    [
        ("dilution,colonies", [3] * 4, COLONIES),
        ("dilution,count", [3, 3, 1, 0], [180, 70, 0, 0]),
        ("dilution,CFU/ml", [1, 1, 0, 0], COLONIES),
        ("dilution,cfu_ml", [1, 1, 0, 0], COLONIES),
        ("diluted by,count", ["Al", "Al", "Bo", "Bo"], COLONIES),
        ("dilution,cfu/gut", [1, 1, 0, 0], COLONIES),
        ("dilution,cfu", [6, 6, 5, 4], [1.8e8, 7e7, 2.4e7, 1.1e6]),
        ("dilution rate,count", [0.1, 0.1, 0.2, 0.2], COLONIES),
        ("df,count", [10, 11, 9, 12], COLONIES),
    ],
)
def test_counts_that_can_be_compared_are_read(header, cells, counts):
    found = load(table(f"day,{header}", DAYS, cells, counts))
    assert only(found) == list(zip(DAYS, counts, strict=True))
    assert not any(series.caveats for series in [found, *found.series.values()])


@pytest.mark.parametrize(
    ("heading", "counts"), [("count", [9000, 8000, 9500, 7000]), ("cfu", [180, 70, 3200, 110])]
)
def test_counts_too_large_for_a_plate_are_doubted(heading, counts):
    found = load(table(f"day,dilution,{heading}", DAYS, [6, 6, 5, 4], counts))
    (doubt,) = caveat_texts(found.series[heading])
    assert "on line 4 'dilution' is '5', but '6' on line 2" in doubt


def test_a_dilution_is_judged_within_what_is_fitted_together():
    def tubes(dilutions, **options):
        columns = "aaaabbbb", DAYS * 2, dilutions, COLONIES * 2
        return load(table("strain,day,dilution,count", *columns), **options)

    assert pairs(tubes("33335555")) == {"a": RIGHT, "b": RIGHT}
    found = tubes("33335544")
    assert (pairs(found), list(found.faults)) == ({"a": RIGHT}, ["b"])
    assert pairs(tubes("33335544", end=2))["b"] == RIGHT[:2]
    pooled = [{"series": "none", "replicates": True}, {"series": "none", "repeated": "mean"}]
    for options in {"combine": "sum"}, *pooled:
        with pytest.raises(InputError, match="cannot be compared"):
            tubes("33335555", **options)


YEARS = np.arange(1990, 2021)
FALLING = 0.5 ** ((YEARS - 2005) / 10)  # it halves in ten years


@pytest.mark.parametrize(
    ("heading", "values", "remedy"),
    [
        ("index", np.log10(100 * FALLING), "10 to the power of it"),
        ("count", np.log10(100 * FALLING), "10 to the power of it"),
        ("Collated Index", np.log10(70 * FALLING), "10 to the power of it"),
        ("index", np.log10(100 * FALLING / FALLING[0]), "10 to the power of it"),
        ("index", np.log(100 * FALLING), "its exponential"),
    ],
)
@pytest.mark.parametrize("start", [None, 2008])
def test_an_index_of_logarithms_is_doubted(heading, values, remedy, start):
    found = load(table(f"year,{heading}", YEARS, values.round(4)), start=start)
    (doubt,) = caveat_texts(found.series[heading])
    assert "a fall of 50% every ten years" in doubt
    assert doubt.endswith(f"{remedy}.")


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("index", FALLING),
        ("index", 100 * FALLING),
        ("index", np.linspace(1, 3.2, 31)),
        ("index", [1, 2, 3] * 10 + [2]),
        ("density", np.linspace(2.5, 1.3, 31)),
    ],
)
def test_other_small_numbers_are_not(heading, values):
    assert not load(table(f"year,{heading}", YEARS, values)).series[heading].caveats


def test_logarithms_are_doubted_once_and_only_in_their_own_series():
    logs = np.log10(100 * FALLING)
    found = load(table("year,a,b,log_index", YEARS, logs, FALLING, logs), count="*")
    assert [len(series.caveats) for series in found.series.values()] == [1, 0, 1]


@pytest.mark.parametrize(
    ("text", "counts", "told"),
    [
        ("year,index,se\n1,1.214,0.08\n2,1.187,0.07", [1.214, 1.187], "point, as in '0.08'"),
        ("year,index,se\n1,1.214,#DIV/0!\n2,1.187,0.07", [1.214, 1.187], "point, as in '0.07'"),
        ("year;index;se\n1;1,214;0,08\n2;2;0,07", [1.214, 2], "comma, as in '0,08'"),
        ("year;count;temp\n1;1.214;9,5\n2;987;8", [1214, 987], "comma, as in '9,5' in 'temp'"),
        ('year,count,temp\n1,"1,214",9.5\n2,987,8', [1214, 987], "point, as in '9.5'"),
    ],
)
def test_other_columns_show_the_decimal_mark(text, counts, told):
    found = load(text)
    assert [count for _, count in only(found)] == counts
    assert f"a decimal {told}" in found.account


@pytest.mark.parametrize(
    "content",
    [
        "year,count,temp\n1,1.214,9.5\n2,987,8",
        "year,count,latitude,plot\n1,1.214,54.32,1.1\n2,1.187,54.32,1.1",
        "year;count;temp;rain\n1;1.214;9.5;1,5\n2;1.187;8;2",
        xlsx(data=[["year", "count", "temp"], [1, "1.214", 9.5]]),
    ],
    ids=["beside 987", "a position and a code", "both marks", "a workbook's number"],
)
def test_they_settle_nothing_where_doubt_remains(content):
    with pytest.raises(InputError, match="set `decimal`"):
        load(content)
