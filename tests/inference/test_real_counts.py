"""What real monitoring does to counts, and what a fit must make of it. All are simulated."""

from datetime import date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest

import catastrophes as c
from catastrophes.inference import diagnostics
from catastrophes.inference.arrays import numbers, read_times
from catastrophes.inference.forecast.counts import log_predictive
from catastrophes.inference.series import make_series
from catastrophes.inference.settings import Settings
from catastrophes.inference.smoothness import too_smooth
from plain_filter import simulated

YEARS = np.arange(1995.0, 2020)
STEADY = simulated(c.Population(0.5, 400, 0.08), YEARS, 400, 0.08, seed=4)
QUICK = ["gompertz", "gompertz+catastrophes"]


def changed(counts, index, value):
    counts = np.array(counts, dtype=float)
    counts[index] = value
    return counts


def risk(fit, horizon, threshold):
    return fit.risk(horizon, threshold)["risk"].item()


def labels(caveats):
    return [caveat.code for caveat in caveats]


@pytest.fixture(scope="module")
def steady():
    return c.fit(YEARS, STEADY, models=QUICK)


@pytest.mark.parametrize(
    "counts",
    [
        changed(STEADY.round(), 12, 39),
        changed(STEADY.round(), 12, 0),
        changed(STEADY, 12, 0),
    ],
    ids=["a lost digit", "a missing year", "the same in an index"],
)
def test_a_bad_count_is_named_and_leaves_the_risk(steady, counts):
    fit, index = c.fit(YEARS, counts, models=QUICK), np.argmax(abs(counts - STEADY))
    assert steady.status == "ok"
    assert fit.history.query("bad_count > 0.8").index.tolist() == [index]
    assert (
        f"bad counts: the fit largely ignores {counts[index]:g} at {YEARS[index]:g}" in fit.status
    )
    assert risk(fit, 50, 40) == pytest.approx(risk(steady, 50, 40), abs=0.1)


@pytest.mark.parametrize(("index", "count"), [(0, 4100), (-1, 41)])
def test_a_crash_that_rests_on_the_first_or_last_count_is_flagged(index, count):
    fit = c.fit(YEARS, changed(STEADY, index, count), models=["exponential+catastrophes"])
    assert f"unconfirmed crash: only the count of {count} at {YEARS[index]:g}" in fit.status
    assert fit.posterior.doubtful_counts == ((0,) if index == 0 else ())


def test_a_low_count_that_may_be_a_crash_or_a_bad_count_is_named():
    counts = changed(simulated(c.Population(2, 2000, 0.2), YEARS, 2000, 0.05, seed=0), 12, 300)
    counts[13] = 1500
    posterior = c.fit(YEARS, counts, models=QUICK).posterior
    assert posterior.doubtful_counts == (12,)
    assert labels(posterior.caveats) == ["lone low count"]
    assert "300 at 2007 may be a crash or a bad count" in c.Fit(posterior).status


@pytest.mark.parametrize(("index", "fraction"), [(3, 8.5), (20, 0.4)])
def test_one_fraction_among_whole_counts_leaves_the_risk(index, fraction):
    counts = changed(np.random.default_rng(0).poisson(6, len(YEARS)), 20, 1)
    whole, stray = (
        c.fit(YEARS, changed(counts, index, count), models=QUICK)
        for count in (np.ceil(fraction), fraction)
    )
    assert risk(stray, 50, 2) == pytest.approx(risk(whole, 50, 2), abs=0.03)


def test_a_crash_of_a_small_population_is_no_bad_count():
    counts = [21, 18, 24, 19, 22, 17, 20, 23, 19, 2, 5, 9, 15, 18, 22, 20, 25, 21]
    fit = c.fit(YEARS[:18], counts, models=QUICK)
    history = fit.history
    assert not fit.posterior.doubtful_counts
    assert history["catastrophe"][9] > 0.9
    assert history["bad_count"].max() < 0.1


def test_a_last_zero_of_a_sparse_sample_is_one_more_count():
    counts = np.random.default_rng(1).poisson(1.6, len(YEARS))
    zero, one = (c.fit(YEARS, changed(counts, -1, last), models=QUICK) for last in (0, 1))
    assert zero.status == "ok"
    assert zero.posterior.sample_probability > 0.8
    assert risk(zero, 20, 0.1) == pytest.approx(risk(one, 20, 0.1), abs=0.05)
    later = zero.forecast([2020], draws=20_000)[:, 0]
    for count, width in (0, 1), (2, np.log(2.5 / 1.5)):
        score = log_predictive(zero.posterior, [2020], [count]).item()
        assert np.exp(score) * width == pytest.approx(np.mean(later == count), abs=0.015)


def test_a_colony_that_dwindles_to_zeros_is_lost():
    counts = [310, 280, 240, 230, 170, 150, 95, 70, 38, 21, 9, 3, 0, 0, 0]
    fit = c.fit(YEARS[:15], counts, models=["gompertz", "trend"])
    assert labels(fit.posterior.caveats) == ["ended at zero"]
    assert risk(fit, 10, 0.5) > 0.95


def test_a_trend_that_turns_is_dated_and_may_go_on():
    rates = np.where(YEARS <= 2008, 0.12, -0.15)
    counts = 900 * np.exp(np.cumsum(rates) + np.random.default_rng(0).normal(0, 0.04, len(YEARS)))
    fit = c.fit(YEARS, counts)
    change = fit.posterior.trend_change
    assert fit.posterior.trend_probability > 0.9
    assert change.time == pytest.approx(2009, abs=3)
    assert change.now_low < -0.15 < change.now_high < change.before
    assert risk(fit, 20, counts[-1] / 10) > 0.2


@pytest.mark.slow
def test_counting_more_often_does_not_move_the_risk():
    """Only a count's error differs between the visits of a year."""
    rng, sizes = np.random.default_rng(0), simulated(c.Population(0.3, 200, 0.25), YEARS, 200, 0, 1)
    visits = sizes[:, None] * rng.lognormal(0, 0.1, (len(YEARS), 4))
    once = c.fit(YEARS, visits[:, 0])
    often = c.fit((YEARS[:, None] + np.arange(4) / 180).ravel(), visits.ravel())
    assert risk(often, 50, 20) == pytest.approx(risk(once, 50, 20), abs=0.1)


def test_a_count_with_a_large_standard_error_counts_for_little():
    counts, se = changed(STEADY, -1, 150), 0.05 * STEADY
    sure, unsure = (
        c.fit(YEARS, counts, se=changed(se, -1, last), models=QUICK).history["size"].iloc[-1]
        for last in (np.nan, 200)
    )
    assert sure < 200 < 300 < unsure


@pytest.mark.slow
def test_a_demographic_variance_is_recovered_and_raises_the_risk():
    rng, counts = np.random.default_rng(2), [15]
    for _ in range(59):
        size = counts[-1]
        for _ in range(20):  # births and deaths, at about 0.5 each per head at K = 15
            size += rng.poisson(size * max(1.1 - 0.6 * size / 15, 0) / 20) - rng.binomial(
                size, 0.025
            )
        counts.append(size)
    options = {
        "models": ["logistic"],
        "counting": "census",
        "priors": {"sigma": 0.02, "error": 0.02},
    }
    fit = c.fit(np.arange(60), counts, demographic="fitted", generation_time=3, **options)
    row = fit.parameters.set_index("parameter").loc["demographic"]
    assert 0.4 < row["low"] < 1 < row["high"] < 2.5
    assert risk(fit, 100, 1) > risk(c.fit(np.arange(60), counts, **options), 100, 1)


def test_demographic_noise_needs_individuals():
    assert "is for counts of individuals" in c.fit(YEARS, STEADY / 1e4, demographic=1).status


@pytest.mark.parametrize(
    ("counts", "options", "kind"),
    [
        ([3, 0, 2, 5], {}, "whole"),
        ([19, 22, 26, 16], {}, "census"),
        ([3, 0, 2.5, 5], {}, "index"),
        ([3, 0, 2.5, 5, 4], {}, "whole"),
        ([300, 0, 200, 500], {}, "index"),
        ([301, 422, 260, 577], {}, "index"),
        ([3, 0, 2, 5], {"se": [1, 1, 1, 1]}, "index"),
        ([3, 0, 2, 5], {"se": [0, 0, 0, 0]}, "whole"),
        ([301, 422, 260, 577], {"counting": "sample"}, "sample"),
    ],
)
def test_the_counts_say_how_they_were_made(counts, options, kind):
    assert (
        make_series(range(len(counts)), counts, **({"counting": None} | options)).counting == kind
    )


CURVE = 80 * np.exp(-0.1 * (YEARS - 1995) + np.sin(YEARS / 5) / 2)


@pytest.mark.parametrize(
    ("counts", "smooth"),
    [
        (CURVE, True),
        (CURVE.round(1), True),
        (np.interp(YEARS, YEARS[::4], STEADY[::4]).round(), True),
        (np.repeat(STEADY[::5], 5), True),
        (STEADY, False),
        (1e5 * np.exp(np.cumsum(np.random.default_rng(0).normal(-0.05, 0.015, 25))), False),
        (np.repeat([11, 12, 12, 13, 12], 5), False),
    ],
)
def test_curves_are_told_from_counts(counts, smooth):
    assert too_smooth(make_series(YEARS, counts)) == smooth


def test_a_curve_is_not_forecast_with_certainty():
    fit = c.fit(YEARS, 500 * 0.9 ** np.arange(25), models=["exponential", "trend"])
    assert labels(fit.posterior.caveats) == ["too smooth"]
    low, high = np.quantile(fit.forecast([2029]), [0.025, 0.975])
    assert high / low > 1.4
    assert log_predictive(fit.posterior, [2020, 2021], [70, 120]).sum() > -30


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        (STEADY, []),
        (np.r_[STEADY[:12], 1000 * STEADY[12:]], ["jump"]),
        (np.r_[STEADY[:12], STEADY[12:] / 1000], ["jump"]),
        (np.r_[STEADY[:12], STEADY[12:] / 10], []),
        (STEADY * np.resize([1, 20], 25), ["wild swings"]),
        (YEARS, ["too smooth"]),
    ],
    ids=["sound", "a new unit", "a smaller one", "a crash", "two series", "the wrong column"],
)
def test_corrupt_counts_are_flagged(counts, expected):
    assert labels(diagnostics.of_counts(make_series(YEARS, counts), np.zeros(25))) == expected


def test_a_cycle_and_a_misfit_are_flagged():
    times = np.arange(1960.0, 2020)
    cycle = 500 * np.exp(np.sin(times / 1.5) + np.random.default_rng(0).normal(0, 0.1, 60))
    assert labels(c.fit(times, cycle, models=["gompertz"]).posterior.caveats) == ["cycles"]
    narrow = {"sigma": 0.02, "error": 0.04, "bad_count": 0}
    assert "poor fit" in c.fit(YEARS, STEADY, models=["gompertz"], priors=narrow).status


def test_a_cycle_is_not_forecast_as_a_trend():
    """An insect's outbreaks, counted up to the steepest part of a collapse."""
    swings = 5 * np.sin((YEARS - YEARS[-1]) / 1.5 + 3.8)
    counts = 5000 * np.exp(swings + np.random.default_rng(0).normal(0, 0.5, len(YEARS)))
    fit = c.fit(YEARS, counts)
    assert fit.posterior.trend_probability < 0.5
    assert counts.min() < np.median(fit.forecast([2029])) < counts.max()


def test_broad_defaults_repeat_the_fits_of_version_0_2():
    counts = [41, 52, 47, 58, 19, 31, 38, 40, 49, 55, 44, 51]
    fit = c.fit(np.arange(0, 24, 2), counts, defaults="broad")
    expected = [0.0057911, 0.0108931, 0.0569202, 0.9263955]
    assert fit.models["probability"].tolist() == pytest.approx(expected, abs=1e-6)


DAYS = pd.to_datetime(["2001-01-01", None, "2002-07-02 12:00"], format="ISO8601")


@pytest.mark.parametrize(
    "times",
    [
        DAYS,
        DAYS.to_numpy(),
        DAYS.tz_localize("Asia/Tokyo"),
        pd.Series(DAYS.tz_localize("UTC")),
        DAYS.to_period("h"),
        [date(2001, 1, 1), None, datetime(2002, 7, 2, 12, tzinfo=timezone(timedelta(hours=-5)))],
        pd.array([2001, None, 2002.5], dtype="Float64"),
        [2001, pd.NA, "2002.5"],
        np.ma.masked_equal([2001, -99, 2002.5], -99),
        list(np.ma.masked_equal([2001, -99, 2002.5], -99)),
    ],
)
def test_dates_become_years_and_masks_are_kept(times):
    assert read_times(times) == pytest.approx([2001, np.nan, 2002.5], nan_ok=True, abs=1e-9)


def test_masked_counts_are_missing():
    model, masked = c.Population(0.5, 400, 0.1), np.ma.masked_equal(changed(STEADY, 3, 9999), 9999)
    expected = c.log_likelihood(model, YEARS, changed(STEADY, 3, np.nan), 0.1)
    dates = pd.date_range("1995-01-01", periods=25, freq="YS", tz="Europe/Oslo")
    assert c.log_likelihood(model, dates, masked, 0.1) == expected


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: read_times(pd.to_timedelta([1, 2], unit="h")), "times: are durations"),
        (lambda: read_times([timedelta(1)]), "times: are durations"),
        (lambda: read_times([date(2001, 1, 1), 2002]), "times: mix dates with 2002"),
        (lambda: numbers("horizon", np.timedelta64(5, "D")), "horizon: are durations"),
        (lambda: numbers("counts", DAYS.tz_localize("UTC")), "counts: must be numbers"),
        (lambda: numbers("counts", pd.array([True, None])), "counts: must be numbers"),
        (lambda: c.fit([0, 1], [3, 4], se=[1, -1]), "se: -1 is negative"),
        (lambda: c.fit([0, 1], [3, 4], se=[1]), "se: has 1 values for 2 times"),
        (lambda: c.fit([0, 1], [3, 4], replicates=["a", None]), "replicate: the count 4 has none"),
        (lambda: c.fit([0, 1], [3, 4.5], counting="census"), "whole numbers, but 4.5 is not"),
        (lambda: Settings(counting="sample", detection_limit=2), "is for an index"),
        (lambda: Settings(counting="Poisson"), "choose from index, sample, census"),
        (lambda: Settings(demographic=True), "give the births plus deaths per head"),
        (lambda: Settings(priors={"demographic": 1}), "needs `demographic: fitted`"),
        (lambda: Settings(priors={"bad_count": 0.9}), "must be at most 0.5"),
    ],
)
def test_bad_input_is_named(ask, words):
    with pytest.raises(c.InputError, match=words):
        ask()
