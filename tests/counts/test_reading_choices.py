"""Choosing series and times, and merging counts. Every file here is made up."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catastrophes import InputError
from count_files import caveat_texts, load, only, pairs, table

SITES = table("site,year,n", "aaabbb", [1990, 1991, 1992] * 2, range(6))
WIDE = "ID,Binomial,Depth,1990,1991,1992\n4,Aus bus,17,1,2,3\n17,Aus bus,9,4,5,6\n20,Cus,4,7,8,x\n"
COUNTS = st.dictionaries(
    st.tuples(st.sampled_from("abc"), st.integers(1990, 1994)),
    st.none() | st.integers(0, 99),
    min_size=1,
)


def as_text(counts):
    rows = [(*key, "" if count is None else count) for key, count in counts.items()]
    return table("site,year,n", *zip(*rows, strict=True))


@pytest.mark.parametrize(
    ("text", "options", "names"),
    [
        (WIDE, {"only": 4}, ["4"]),
        (WIDE, {"only": ["17", 4.0]}, ["4", "17"]),
        (WIDE, {"only": "aus BUS"}, ["4", "17"]),
        (WIDE, {"end": 1991}, ["4", "17", "20"]),
        ("site,year,n\na,1,1\nA,1,2", {"only": "A"}, ["A"]),
        ("site,year,x,z\na,1,1,2\nb,1,3,4", {"only": "z", "count": "*"}, ["a / z", "b / z"]),
        ("site,year,x,z\na,1,1,2\nb,1,3,4", {"only": "b", "count": "*"}, ["b / x", "b / z"]),
    ],
)
def test_series_are_chosen_by_name_or_id(text, options, names):
    found = load(text, **options)
    assert (list(found.series), found.faults) == (names, {})
    assert f" in {len(names)} series" in found.account


@pytest.mark.parametrize(
    ("times", "start", "end"),
    [
        ([1990, 1991, 1992, 1993], 1991, "1992"),
        (["1990/91", "1991/92", "1992/93", "1993/94"], "1991/92", 1992),
        (["1990-12-31", "1991-01-01", "1992-12-31", "1993-01-01"], 1991, 1992),
        (["31/01/1990", "01/02/1990", "28/02/1990", "01/03/1990"], "01/02/1990", "Feb 1990"),
        (
            ["1990-01-01 23:00", "1990-01-02 00:00", "1990-01-02 23:00", "1990-01-03 00:00"],
            date(1990, 1, 2),
            19900102,
        ),
        (["Nov-19", "Dec-19", "Jan-20", "Feb-20"], "Dec-19", "2020-01"),
        (["0:00", "0:30", "24:00", "25:00"], "30 min", "1d"),
        ([-1, 0, 2, 2.5], 0, 2),
    ],
)
def test_both_ends_are_included(times, start, end):
    found = load(table("time,n", times, range(4)), start=start, end=end)
    assert [count for _, count in only(found)] == [1, 2]
    assert "left out 2 counts before" in found.account


@pytest.mark.parametrize(
    "row",
    [
        *("b,1980,-99", "b,1980,1\nb,1980,2", "b,1980,1,2", "b;1980;5", "b,1980s,5", ",1980,5"),
        *("b,01/02/1980,5", "b,13/01/1980,5\nb,01/13/1980,5", 'b,1980,"3,5"\nb,1981,"2,5"'),
    ],
)
@pytest.mark.parametrize("options", [{"only": "a"}, {"start": 1990}])
def test_faults_in_what_was_not_chosen_are_ignored(row, options):
    text = f"site,year,n\na,1990,0.5\na,1991,1.234\n{row}\n"
    assert only(load(text, **options)) == [(1990, 0.5), (1991, 1.234)]


def test_other_series_still_settle_doubts():
    found = load("site;date;n\na;01/02/2001;1,234\nb;25/12/2001;1,5", only="a")
    assert only(found) == [(2001 + 31 / 365, 1.234)]
    assert "the first on line 3" in caveat_texts(load("site,t,n\na,1,1\n,2,1\nb,1,1", only="a"))[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (WIDE, {"only": "Aus buss"}, "only: .* did you mean 'Aus bus'"),
        (WIDE, {"only": 9}, "only: .* no series '9'; its series are '4', '17', '20'"),
        (WIDE, {"only": "4,17"}, "only: .* as a list"),
        (WIDE, {"only": 20}, "line 4: the count 'x'"),
        (SITES + "\nc,1990,", {"only": "c"}, "only: .* no counts for 'c'"),
        (SITES, {"start": 1995}, "start: .* all before 1995; they run from 1990 to 1992"),
        (SITES, {"start": 1992, "end": 1990}, "start: .* is after `end`"),
        (SITES, {"end": "soon"}, "end: .* should be a year, or a date"),
        (SITES, {"end": "01/02/1991"}, "end: .* written as 2019-06-30"),
        (SITES, {"end": [1, 2]}, "end: .* a single value"),
        ("day,n\n1,5", {"start": "2001-02-01"}, "start: .* should be a number"),
        ("year,n\n1990,5\nlater,6", {"end": 1990}, "line 3: 'later' is not a time"),
    ],
)
def test_mistaken_choices(text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)


@given(counts=COUNTS, site=st.sampled_from("abc"), start=st.integers(1990, 1994))
def test_a_choice_is_a_part_of_the_whole(counts, site, start):
    wanted = [(t, n) for (s, t), n in sorted(counts.items()) if s == site and t >= start]
    if wanted := [(t, n) for t, n in wanted if n is not None]:
        assert pairs(load(as_text(counts), only=site, start=start)) == {site: wanted}
    else:
        with pytest.raises(InputError):
            load(as_text(counts), only=site, start=start)


@given(counts=COUNTS)
def test_a_total_is_of_every_site_or_missing(counts):
    made = {key: count for key, count in counts.items() if count is not None}
    sites, years = ({key[i] for key in made} for i in (0, 1))
    complete = [year for year in sorted(years) if all((site, year) in made for site in sites)]
    if not complete:
        with pytest.raises(InputError, match=r"lacks a site|no counts"):
            load(as_text(counts), series="none", repeated="sum")
        return
    found = load(as_text(counts), series="none", repeated="sum")
    assert only(found) == [(year, sum(made[site, year] for site in sites)) for year in complete]
    doubts = "".join(caveat_texts(found.series["n"]))
    assert {year for year in years if str(year) in doubts} == years - set(complete)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("pond,year,n\n1,1990,5\n2,1990,6\n1,1991,7\n1,1992,3\n2,1992,4", {}),
        ("year,n\n1990,5\n1990,6\n1991,7\n1991,\n1992,3\n1992,4", {}),
        ("site,1990,1991,1992\na,5,7,3\nb,6,,4\nTotal,11,7,7", {"series": "none"}),
        (
            "site,1990,1991,1992\na,5,7,3\nb,6,,4\nc,,9,9",
            {"series": "none", "only": ["a", "b"]},
        ),
    ],
)
def test_incomplete_totals_of_other_layouts(text, options):
    found = load(text, repeated="sum", **options)
    assert only(found) == [(1990, 11), (1992, 7)]
    assert "1 incomplete total (1991)" in found.account


def test_a_total_of_fewer_unnamed_rows_is_doubted():
    (series,) = load("year,n\n1990,5\n1990,6\n1991,7", repeated="sum").series.values()
    assert series.counts.tolist() == [11, 7]
    assert "1991 is of fewer rows" in caveat_texts(series)[0]


@pytest.mark.parametrize(("how", "right"), [("mean", [(1, 55)]), ("max", [(1, 100), (3, 102)])])
def test_a_mean_or_maximum_is_dropped_if_the_missing_site_would_move_it(how, right):
    text = "site,t,n\nbig,1,100\nsmall,1,10\nsmall,2,12\nbig,3,102"
    assert only(load(text, series="none", repeated=how)) == right
