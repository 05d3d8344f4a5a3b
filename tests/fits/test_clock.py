"""Durations and default horizons, as a fit tells them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catastrophes.counts import Timescale
from catastrophes.fits.clock import Clock
from catastrophes.report.words import listed, signed_percent

YEARS, DATES, DAY = Timescale("year", "year"), Timescale("year", "day"), 1 / 365.25


@pytest.mark.parametrize(
    ("clock", "horizons"),
    [
        (Clock(YEARS, 4, 1), "20 years, 50 years and 100 years"),
        (Clock(DATES, 12, 7 * DAY), "20 years, 50 years and 100 years"),
        (Clock(Timescale("day"), 7000, 30), "20 years, 50 years and 100 years"),
        (Clock(Timescale(), 40, 1), "20 time units, 50 time units and 100 time units"),
        (Clock(DATES, 23 * DAY, DAY), "10 days, 20 days and 50 days"),
        (Clock(DATES, DAY, DAY / 24), "10 hours, 20 hours and 50 hours"),
        (Clock(Timescale("year", "month"), 1.5, 1 / 12), "10 months, 20 months and 50 months"),
        (Clock(Timescale("hour"), 48, 6), "20 hours, 50 hours and 100 hours"),
        (Clock(Timescale("week"), 1.2, 0.1), "0.5 weeks, 1 week and 2 weeks"),
    ],
)
def test_horizons_suit_the_span(clock, horizons):
    assert listed([*map(clock.duration, clock.horizons)]) == horizons


@given(st.floats(1e-5, 9), st.sampled_from([DATES, Timescale("day"), Timescale("generation")]))
def test_a_short_span_never_gets_a_far_horizon(span, timescale):
    clock = Clock(timescale, span, span / 20)
    first, middle, last = clock.horizons
    assert span / 5 < first < middle < last < 5 * span


@pytest.mark.parametrize(
    ("change", "text"), [(-0.4, "−40%"), (-0.9999, "−99%"), (0.085, "+8.5%"), (48, "×49")]
)
def test_changes_in_words(change, text):
    assert signed_percent(change) == text
