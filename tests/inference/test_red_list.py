"""Red List criteria from a fit, against closed forms. All counts here are simulated."""

import math

import numpy as np
import pytest
from scipy import stats
from test_futures import dennis

import catastrophes as c
from catastrophes.fits import red_list
from catastrophes.inference.sampling.averaging import infer
from catastrophes.inference.settings import Settings
from plain_filter import simulated

YEARS = np.arange(1990.0, 2015)
COUNTS = simulated(c.Population(-0.03, sigma=0.1), YEARS, 5000, 0.01, seed=0)


def fit(**priors):
    return c.fit(YEARS, COUNTS, models=["exponential"], priors={"error": 1e-4} | priors).posterior


@pytest.fixture(scope="module")
def known():
    return fit(mu=-0.04, sigma=0.1)


def test_a_decline_is_that_of_the_counts_and_then_of_the_model(known):
    past, future = red_list.decline(known, 5)
    assert (past.period, past.years, past.note) == ("past", 15, "")
    change = COUNTS[-1] / COUNTS[-16] - 1
    assert [past.change_low, past.change, past.change_high] == pytest.approx([change] * 3, abs=0.01)
    assert [past.p30, past.p50, past.p80] == [change < -fall for fall in (0.3, 0.5, 0.8)]
    law = stats.norm(-0.04 * 15, 0.1 * math.sqrt(15))
    found = [future.change_low, future.change, future.change_high]
    assert found == pytest.approx(np.expm1(law.ppf([0.025, 0.5, 0.975])), abs=0.03)
    chances = law.cdf(np.log([0.7, 0.5, 0.2]))
    assert [future.p30, future.p50, future.p80] == pytest.approx(chances, abs=0.012)


def test_periods_are_ten_years_at_least_and_a_short_past_is_named(known):
    assert [row.years for row in red_list.decline(known, 1)] == [10, 10]
    past, future = red_list.decline(known, 50)
    assert (past.years, future.years, future.note) == (24, 100, "")
    assert "only 24 of criterion A's 150 years" in past.note
    with pytest.raises(c.InputError, match="generation_time: 0 must be above 0"):
        red_list.decline(known, 0)


def test_each_categorys_probability_is_that_of_the_draws_exact_risks():
    posterior, threshold = fit(sigma=0.1), COUNTS[-1] / 2.5
    listing = red_list.criterion_E(posterior, threshold, 4)
    assert [category.horizon for category in listing.categories] == [12, 20, 100]
    height = posterior.draws["present"] - math.log(threshold)
    risks = dennis(posterior.values("mu")[:, None], 0.1, height, np.array([12, 20, 100]))
    reached, weights = risks >= [0.5, 0.2, 0.1], posterior.weights()
    gravest = np.where(reached.any(axis=1), reached.argmax(axis=1), 3)
    found = [category.probability for category in listing.categories] + [listing.probability_none]
    assert found == pytest.approx(np.bincount(gravest, weights, 4), abs=0.04)
    assert sum(found) == pytest.approx(1)
    met = [category.probability_met for category in listing.categories]
    assert met == pytest.approx(weights @ reached, abs=0.04)
    assert not listing.can_tell


def test_known_parameters_leave_no_doubt_of_the_category(known):
    listing = red_list.criterion_E(known, COUNTS[-1] / 20, 4)
    assert [(c.met, c.probability) for c in listing.categories] == [(0, 0), (0, 0), (1, 1)]
    assert listing.can_tell


def test_a_short_series_cannot_tell_that_there_is_no_threat(known):
    long, short = (red_list.criterion_E(known, 1e-9, years) for years in (8, 9))
    assert long.probability_none == short.probability_none == 1
    assert long.can_tell
    assert not short.can_tell


def test_counts_by_the_day_are_assessed_in_years(known):
    priors = {"mu": -0.04 / 365, "sigma": 0.1 / math.sqrt(365), "error": 1e-4}
    daily = infer(YEARS * 365, COUNTS, Settings(("exponential",), priors, year=365))
    for found, expected in zip(red_list.decline(daily, 5), red_list.decline(known, 5), strict=True):
        assert vars(found) == pytest.approx(vars(expected), abs=0.02)
    listings = (red_list.criterion_E(fit, COUNTS[-1] / 3, 5).categories for fit in (daily, known))
    for found, expected in zip(*listings, strict=True):
        assert vars(found) == pytest.approx(vars(expected), abs=0.02)
