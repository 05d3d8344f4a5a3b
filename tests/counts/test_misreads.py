"""Columns that pass for others, and options that cannot apply. Every file here is made up."""

import numpy as np
import pytest

from catastrophes import InputError
from count_files import load, only, pairs, table, xlsx

YEARS, BIRDS = range(1995, 2001), [321, 354, 320, 231, 360, 328]
WEATHER = [10.1, 11.8, 11.6, 12.2, 12.2, 14.1]
RIGHT = list(zip(YEARS, BIRDS, strict=True))
COLUMNS = table("year,a,b", YEARS, BIRDS, BIRDS[::-1])
SITES = table("site,year,n", "aaabbb", [1990, 1991, 1992] * 2, BIRDS)


@pytest.mark.parametrize("count", [None, "*"])
@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("index", range(6)),
        ("Unnamed: 0", range(6)),
        ("N", np.arange(1.0, 7)),
        ("No.", range(1, 7)),
        ("Mean (temp)", WEATHER),
        ("Index (NAO)", WEATHER),
        ("winter snow depth (cm)", WEATHER),
        ("N (visits)", [2, 3, 3, 1, 2, 2]),
    ],
)
def test_row_numbers_and_covariates_are_not_counts(heading, cells, count):
    before = table(f"{heading},year,birds", cells, YEARS, BIRDS)
    after = table(f"year,birds,{heading}", YEARS, BIRDS, cells)
    for found in load(before, count=count), load(after, count=count):
        assert only(found) == RIGHT
        assert f"nothing from '{heading}'" in found.account
    assert only(load(before, count=heading)) == list(zip(YEARS, cells, strict=True))


def test_row_numbers_above_a_total_and_a_note():
    text = table("index,year,birds", range(6), YEARS, BIRDS) + "\n15,Total,1914\nMade up"
    assert only(load(text, count="*")) == RIGHT


def test_row_numbers_in_rows_that_were_sorted():
    numbers = [3, 1, 2, 6, 5, 4, 12, 7, 9, 8, 11, 10]
    assert list(load(table("N,year,birds", numbers, range(12), BIRDS * 2)).series) == ["birds"]


def test_row_numbers_that_start_again_for_each_series():
    text = table("n,site,year,birds", [*range(6)] * 2, "a" * 6 + "b" * 6, [*YEARS] * 2, BIRDS * 2)
    assert pairs(load(text)) == {"a": RIGHT, "b": RIGHT}


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("index", [0, 2, 3, 7, 8, 11]),
        ("Mean (chill)", WEATHER),
        ("y", WEATHER),
        ("Snow", WEATHER),
        ("count", range(6)),
        ("N", range(41, 47)),
        ("number", [101, 105, 230, 231, 400, 512]),
        ("pop", [1] * 6),
    ],
)
def test_a_weak_heading_does_not_decide(heading, cells):
    with pytest.raises(InputError, match=r"cannot tell which column holds the counts.*'birds'"):
        load(table(f"{heading},year,birds", cells, YEARS, BIRDS))


@pytest.mark.parametrize(("heading", "cells"), [("index", range(6)), ("temperature", WEATHER)])
def test_they_are_not_taken_for_want_of_another(heading, cells):
    with pytest.raises(InputError, match="cannot tell which column holds the counts"):
        load(table(f"year,{heading},birds", YEARS, cells, ["many"] * 6))


@pytest.mark.parametrize("header", ["index,temp", "index,se", "Snow petrel,rainfall", "N,other"])
def test_counts_beside_other_numbers_are_still_found(header):
    assert only(load(table(f"year,{header}", YEARS, BIRDS, WEATHER))) == RIGHT


MICE = "group,cage,mouse,day,drug,CFU\n" + "".join(
    f"{cage}-{mouse}D{day},{cage},{mouse},{day},drug{'AB'[cage - 1]},{1000 * day}\n"
    for cage in (1, 2)
    for mouse in (1, 2)
    for day in (1, 2, 3)
)


@pytest.mark.parametrize("first", ["group", "sample"])
def test_the_names_of_samples_are_no_series(first):
    with pytest.raises(InputError, match=r"set `series` .*probably 'cage' and 'mouse'"):
        load(MICE.replace("group", first))
    assert len(load(MICE, replicates=True).series) == 12


def test_only_matches_any_column_of_text():
    found = load(MICE, series=["cage", "mouse"], only="drugb")
    assert list(found.series) == ["2 / 1", "2 / 2"]
    assert "only 'drugb' in 'drug'" in found.account
    with pytest.raises(InputError, match="did you mean 'drugB'"):
        load(MICE, series=["cage", "mouse"], only="drugBB")


@pytest.mark.parametrize(
    ("content", "options", "key"),
    [
        (COLUMNS, {"count": "*", "series": "none", "repeated": "sum"}, "repeated"),
        (COLUMNS, {"count": "*", "repeated": "mean"}, "repeated"),
        (COLUMNS, {"count": ["a", "b"], "series": "none"}, "series"),
        (SITES, {"repeated": "sum"}, "repeated"),
        (SITES, {"series": "none", "repeated": "sum", "combine": "sum"}, "series"),
        ("site,1990,1991,1992\na,1,2,3\nb,4,5,6", {"repeated": "sum"}, "repeated"),
        ("site,1990,1991,1992\na,1,2,3", {"dates": "dmy"}, "dates"),
        ("day,n\n010203,5\n020203,6", {"dates": "dmy"}, "dates"),
        ("time,n\n1h,5\n2h,6", {"dates": "serial"}, "dates"),
        (xlsx(data=[["year", "n"], *RIGHT]), {"separator": "tab"}, "separator"),
        (xlsx(data=[["year", "n"], *RIGHT]), {"encoding": "cp1250"}, "encoding"),
        (SITES, {"sheet": "data"}, "sheet"),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_an_option_that_cannot_apply_is_refused(content, options, key):
    with pytest.raises(InputError) as caught:
        load(content, **options)
    assert caught.value.key == key


@pytest.mark.parametrize("options", [{"series": "site"}, {"combine": "sum"}])
def test_a_merge_with_nothing_to_do_is_told_where_its_meaning_is_plain(options):
    assert "nothing merged" in load(SITES, repeated="max", **options).account


@pytest.mark.parametrize("options", [{"only": "b"}, {"start": 1991}])
def test_a_choice_does_not_make_a_merge_inapplicable(options):
    assert "b" in load(SITES + "\na,1990,5", repeated="max", **options).series
