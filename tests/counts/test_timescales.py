"""Whether times are years, and how that reaches a fit. Every file here is made up."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest

import catastrophes as c
from catastrophes.api.timescales import timescale_of
from catastrophes.counts import Timescale, judge_times
from count_files import load, table

YEARS, GUESSED = Timescale("year", "year"), Timescale("year", "year", guessed=True)
YEARLY, BY_FIVES, BY_TWENTIES = range(1990, 2000), range(1950, 2000, 5), range(1600, 2100, 20)


@pytest.mark.parametrize(
    ("name", "times", "right", "codes"),
    [
        ("year", BY_TWENTIES, YEARS, []),
        ("Survey year", YEARLY, YEARS, []),
        ("年份", YEARLY, YEARS, []),
        ("year", range(1, 9), Timescale("year"), []),
        ("generation", BY_TWENTIES, Timescale("generation"), []),
        ("Time (days)", YEARLY, Timescale("day"), []),
        ("transfer", YEARLY, Timescale(), []),
        ("time", YEARLY, GUESSED, []),
        ("time", BY_FIVES, GUESSED, ["years guessed"]),
        ("time", BY_TWENTIES, Timescale(), []),
        ("time", range(2090, 2150, 5), Timescale(), []),
        ("time", range(9), Timescale(), []),
    ],
)
def test_a_name_settles_the_unit_and_a_guess_is_told(name, times, right, codes):
    found = load(table(f"{name},count", times, [5] * len(times)), time=name)
    assert found.timescale == judge_times(times, name) == right
    assert ("taken for years" in found.account) == right.guessed
    assert [caveat.code for caveat in found.caveats] == codes


def test_the_guess_can_be_turned_off_and_headings_need_none():
    assert load(table("time,n", YEARLY, YEARLY), dates="none").timescale == Timescale()
    assert load("site,1990,1995,2000\na,5,6,7").timescale == YEARS


@pytest.mark.parametrize(
    ("times", "right"),
    [
        ([1990, None, 1991], GUESSED),
        (pd.Series(YEARLY, name="day"), Timescale("day")),
        ([date(2001, 1, 1), date(2001, 2, 1)], Timescale("year", "month")),
        (np.array(["2001-01-05", "2001-02-01"], "datetime64[D]"), Timescale("year", "day")),
        ([], Timescale()),
    ],
)
def test_bare_times(times, right):
    assert timescale_of(times) == right


def test_a_table_hands_on_its_unit_until_its_times_are_changed(tmp_path):
    (path := tmp_path / "simulated.csv").write_text(table("generation,n", YEARLY, [5] * 10))
    counts = c.read_counts(path)
    assert json.loads(json.dumps(counts.attrs)) == counts.attrs
    assert timescale_of(counts["time"]) == Timescale("generation")
    assert timescale_of(counts.query("time > 1993").time) == Timescale("generation")
    assert timescale_of(counts["time"] / 20) == timescale_of(counts["time"] - 1990) == Timescale()
