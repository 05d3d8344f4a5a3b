"""Durations, months and the units of times. Every file here is made up."""

from datetime import time, timedelta

import pytest

from count_files import load, only, table, xlsx


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize(
    ("cells", "times", "unit", "last"),
    [
        ("Day0,Day1,Day10", [0, 1, 10], "day", "day 10"),
        ("D0,d3,D7*", [0, 3, 7], "day", "day 7"),
        ("Day-1,Day-2,Day-3", [1, 2, 3], "day", "day 3"),
        ("Day-1,Day0,Day1", [-1, 0, 1], "day", "day 1"),
        ("T0,T1,T2", [0, 1, 2], None, "time 2"),
        ("0h,30 min,1h30m", [0, 30, 90], "minute", "minute 90"),
        ("00:30:00,25:00:00,2 days 00:00:00", [0.5, 25, 48], "hour", "hour 48"),
        ("10:00 PM,11:30 PM,1:00 AM", [22, 23.5, 25], "hour", "hour 25"),
        (
            "Dec-18,Jan-19,Feb-19",
            [2018 + 334 / 365, 2019, 2019 + 31 / 365],
            "year",
            "February 2019",
        ),
        ("Jan 99,Jan 00,Jan 01", [1999, 2000, 2001], "year", "January 2001"),
        ("2018Q1,2019-Q1,2019 Q2", [2018, 2019, 2019 + 90 / 365], "year", "April 2019"),
        ("1998/99,1999/00,2000/01", [1998, 1999, 2000], "year", "2000/01"),
        ("2017,2018*,2019*", [2017, 2018, 2019], "year", "2019"),
    ],
)
def test_times_in_cells_and_in_headings(cells, times, unit, last, wide):
    found = load(f"site,{cells}\na,1,2,3" if wide else table("t,n", cells.split(","), [1, 2, 3]))
    assert only(found) == list(zip(map(pytest.approx, times), [1, 2, 3], strict=True))
    assert (found.timescale.unit, found.timescale.show(times[-1])) == (unit, last)


@pytest.mark.parametrize(
    ("heading", "cell", "year", "calendar", "shown"),
    [
        ("time_h", 12, 8766, False, "hour 12"),
        ("days post infection", 1990, 365.25, False, "day 1990"),
        ("Time (weeks)", 3, 365.25 / 7, False, "week 3"),
        ("year", 3, 1, False, "year 3"),
        ("generation", 3, None, False, "generation 3"),
        ("time", 1990.5, 1, True, "1990.5"),
        ("day", "2019-06-05", 1, True, "5 June 2019"),
        ("date,time", "2019-06-05,08:30", 1, True, "5 June 2019, 08:30"),
        ("日期", "2019年6月5日", 1, True, "5 June 2019"),
    ],
)
def test_the_unit_is_known_where_the_file_says(heading, cell, year, calendar, shown):
    found = load(f"{heading},count\n{cell},5")
    scale = found.timescale
    assert (scale.year, scale.calendar, scale.show(only(found)[0][0])) == (year, calendar, shown)


def test_wells_are_not_days():
    assert list(load("Time,D0,D1,D2\n0:30,1,2,3", count="*").series) == ["D0", "D1", "D2"]


def test_clock_times_out_of_order_are_not_taken_past_midnight():
    assert only(load("time,n\n14:00,2\n15:00,3\n1:00,1")) == [(1, 1), (14, 2), (15, 3)]


def test_durations_in_a_workbook():
    def as_clock(book):
        book["data"]["A4"].number_format = "h:mm"

    rows = [["time", "n"], [time(0, 30), 1], [timedelta(hours=25, seconds=36), 2], [2.25, 3]]
    assert only(load(xlsx(as_clock, data=rows))) == [(0.5, 1), (25.01, 2), (54, 3)]
