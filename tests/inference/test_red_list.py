"""Red List criteria from a fit, against closed forms. All counts here are simulated."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from test_futures import dennis

import catastrophes as c
from catastrophes.fits.answering import answer
from catastrophes.fits.fitted import completed
from catastrophes.fits.questions import Questions
from plain_filter import simulated

YEARS = np.arange(1990.0, 2015)
COUNTS = simulated(c.Population(-0.03, sigma=0.1), YEARS, 5000, 0.01, seed=0)
CHANGE, CHANCES = ["change_low", "change", "change_high"], ["p30", "p50", "p80"]


def fit(**priors):
    return c.fit(YEARS, COUNTS, models=["exponential"], priors={"error": 1e-4} | priors)


@pytest.fixture(scope="module")
def known():
    return fit(mu=-0.04, sigma=0.1)


def criterion_E(fitted, threshold, generation, year=1.0):
    questions = Questions([threshold], [1.0], generation, year)
    (population,) = answer(completed(fitted.posterior), questions).populations
    return population.thresholds[0].criterion_E


def assert_follows(row, law, tolerance):
    """`law` is that of the change in ln X."""
    found = law.cdf(np.log1p(row[CHANGE].tolist()))
    assert found == pytest.approx([0.025, 0.5, 0.975], abs=tolerance)
    assert row[CHANCES].tolist() == pytest.approx(law.cdf(np.log([0.7, 0.5, 0.2])), abs=tolerance)


def test_a_decline_is_that_of_the_counts_and_then_of_the_model(known):
    table = known.decline(5)
    past, future = table.iloc[0], table.iloc[1]
    assert (past.period, past.years, past.years_counted) == ("past", 15, 15)
    assert table[["start", "end"]].to_numpy().tolist() == [[1999, 2014], [2014, 2029]]
    assert "(not an assessment), 1999 to 2014 (15 years)" in table.attrs["notes"][0]
    assert "were counted" not in table.attrs["notes"][0]
    change = COUNTS[-1] / COUNTS[-16] - 1
    assert past[CHANGE].tolist() == pytest.approx([change] * 3, abs=0.01)
    assert past[CHANCES].tolist() == [change < -fall for fall in (0.3, 0.5, 0.8)]
    assert_follows(future, stats.norm(-0.04 * 15, 0.1 * math.sqrt(15)), 4 * 0.5 / 2**7.5)


def test_periods_are_ten_years_at_least_and_a_century_ahead_at_most(known):
    assert known.decline(1)["years"].tolist() == [10, 10]
    table = known.decline(50)
    assert table[["years", "years_counted"]].to_numpy().tolist() == [[150, 24], [100, 0]]
    assert "Only 24 of the 150 years were counted" in table.attrs["notes"][0]
    with pytest.raises(c.InputError, match="generation_time: 0 must be above 0"):
        known.decline(0)


@pytest.mark.parametrize("years", [30, 60])
def test_uncounted_years_add_the_doubt_about_the_rate_and_their_own_noise(years):
    sigma, prior_sd, span, change = 0.1, 0.1, 24, math.log(COUNTS[-1] / COUNTS[0])
    past = fit(sigma=sigma, mu={"mean": 0, "sd": prior_sd}).decline(years / 3).iloc[0]
    variance = 1 / (span / sigma**2 + 1 / prior_sd**2)  # of the rate, by conjugacy
    rate, uncounted = variance * change / sigma**2, years - span
    sd = math.sqrt(variance * uncounted**2 + sigma**2 * uncounted)
    assert_follows(past, stats.norm(change + rate * uncounted, sd), 4 * 0.5 / math.sqrt(1600))


def test_twelve_counts_of_a_long_lived_species_are_judged_over_three_generations():
    years = np.arange(2008.0, 2020)
    counts = simulated(c.Population(-0.03, sigma=0.01), years, 3000, 0.02, seed=0)
    table = c.fit(years, counts, generation_time=20).decline()
    past, future = table.iloc[0], table.iloc[1]
    assert past.change_low < math.expm1(-0.03 * 60) < past.change_high
    assert min(past.p50, future.p50_if_trend_goes_on) > 0.9


def test_each_categorys_probability_is_that_of_the_draws_exact_risks():
    fitted, threshold = fit(sigma=0.1), COUNTS[-1] / 2.5
    posterior, assessment = fitted.posterior, criterion_E(fitted, threshold, 4).on_average
    categories = assessment.categories
    assert [own.category.horizon for own in categories] == [12, 20, 100]
    height = posterior.draws["present"] - math.log(threshold)
    risks = dennis(posterior.values("mu")[:, None], 0.1, height, np.array([12, 20, 100]))
    reached, weights = risks >= [0.5, 0.2, 0.1], posterior.weights()
    gravest = np.where(reached.any(axis=1), reached.argmax(axis=1), 3)
    found = [own.probability for own in categories] + [1 - assessment.probability_threatened]
    assert found == pytest.approx(np.bincount(gravest, weights, 4), abs=0.04)
    assert [own.probability_met for own in categories] == pytest.approx(weights @ reached, abs=0.04)


def test_known_parameters_leave_no_doubt_of_the_category(known):
    criterion = criterion_E(known, COUNTS[-1] / 20, 4)
    found = [(own.met, own.probability) for own in criterion.on_average.categories]
    assert found == [(False, 0), (False, 0), (True, 1)]
    assert criterion.can_tell


def test_a_short_series_cannot_tell_that_there_is_no_threat(known):
    long, short = (criterion_E(known, 1e-9, years) for years in (8, 9))
    assert long.on_average.probability_threatened == short.on_average.probability_threatened == 0
    assert long.can_tell
    assert not short.can_tell


def test_a_level_that_was_assumed_does_not_clear_a_decline():
    counts = simulated(c.Population(-0.05, sigma=0.03), YEARS, 20_000, 0.02, seed=0)
    criterion = criterion_E(c.fit(YEARS, counts, models=["gompertz"]), counts[-1] / 30, 4)
    assert criterion.on_average.is_clear_of_threat
    assert criterion.if_trend_goes_on.categories[-1].met
    assert not criterion.can_tell


def test_a_share_is_no_threshold_for_criterion_E(known):
    assert criterion_E(known, "10%", 4) is None


def test_counts_by_the_day_are_assessed_in_years(known):
    priors = {"mu": -0.04 / 365.25, "sigma": 0.1 / math.sqrt(365.25), "error": 1e-4}
    days = pd.Series(YEARS * 365.25, name="day")
    daily = c.fit(days, COUNTS, models=["exponential"], priors=priors, generation_time=10)
    in_years = daily.decline()
    in_years[["start", "end"]] /= 365.25
    pd.testing.assert_frame_equal(in_years, known.decline(10), atol=0.02)
    by_day, by_year = criterion_E(daily, 500, 5, 365.25), criterion_E(known, 500, 5)
    for found, expected in zip(
        by_day.on_average.categories, by_year.on_average.categories, strict=True
    ):
        assert found.risk.mean == pytest.approx(expected.risk.mean, abs=0.02)
        assert found.category == expected.category


@pytest.mark.parametrize("priors", [{"r": {"median": 0.3, "log_sd": 0.3}}, {"mu": 0.1}])
def test_a_prior_that_rules_out_a_decline_clears_no_falling_population(priors):
    falling = 5000 * np.exp(-0.055 * np.arange(25) + 0.05 * np.sin(np.arange(25) ** 2))
    for counts, is_hidden in (falling, True), (falling[::-1], False):
        fitted = c.fit(YEARS, counts, models=["exponential", "logistic"], priors=priors)
        (population,) = answer(completed(fitted.posterior), Questions([50], [100], 3)).populations
        assert fitted.status.startswith("prior hides a decline") == is_hidden
        assert population.thresholds[0].criterion_E.is_cleared != is_hidden
