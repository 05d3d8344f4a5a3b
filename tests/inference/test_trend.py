"""Telling a decline, and the risk if it goes on. All counts here are simulated."""

import math

import numpy as np
import pytest
from test_futures import dennis

import catastrophes as c
from catastrophes.inference.forecast import futures, scenarios, trend
from plain_filter import simulated

YEARS = np.arange(1990.0, 2020)


def walk(mu, sigma, start, seed, error=0.05):
    return simulated(c.Population(mu + sigma**2 / 2, sigma=sigma), YEARS, start, error, seed=seed)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("models", [None, ["gompertz"]])
def test_a_steady_decline_is_told_first_whichever_models_were_chosen(seed, models):
    counts = walk(-0.05, 0.08, 20_000, seed)
    risks = c.fit(YEARS, counts, models=models).risk(100, counts[-1] / 20)
    (row,) = risks.itertuples()
    assert row.falling
    assert row.trend_low < math.log(counts[-1] / counts[0]) / 29 < row.trend_high
    assert row.risk_if_trend_goes_on > max(row.risk, 0.5)
    assert "declining" in risks.attrs["notes"][0]


@pytest.mark.parametrize("seed", range(3))
def test_a_level_population_is_not_falling(seed):
    counts = simulated(c.Population(0.6, 500, 0.1), YEARS, 500, 0.1, seed=seed)
    assert not c.fit(YEARS, counts).risk(100, 50)["falling"].item()


def test_a_sure_but_trifling_decline_is_no_fall():
    counts = walk(-0.002, 0.002, 1e6, seed=0, error=0.001)
    posterior = c.fit(YEARS, counts, priors={"sigma": 0.002, "error": 0.001}).posterior
    overall = trend.overall_trend(posterior, 0)
    assert overall.probability_falling > 0.99
    assert not overall.is_falling


def test_a_decline_that_goes_on_has_the_exact_risk_of_the_falling_draws():
    steps = np.random.default_rng(0).normal(0, 0.15, len(YEARS))
    counts = 5000 * np.exp(np.cumsum(steps - steps.mean() - 0.03))
    fit = c.fit(YEARS, counts, models=["exponential"])
    posterior, threshold = fit.posterior, counts[-1] / 5
    mu, sigma = posterior.values("mu"), posterior.values("sigma")
    exact = dennis(mu, sigma, posterior.draws["present"][:, 0] - math.log(threshold), 100)
    weights = posterior.weights()
    (row,) = fit.risk(100, threshold).itertuples()
    assert row.probability_falling == pytest.approx(weights @ (mu < 0))
    assert row.probability_falling < 0.97, "or else leaving out the rising draws would not show"
    expected = np.average(exact, weights=weights * (mu < 0))
    assert row.risk_if_trend_goes_on == pytest.approx(expected, abs=0.006)


def test_a_recent_trend_that_goes_on_keeps_each_draws_present_rate():
    posterior = c.fit(YEARS, walk(-0.05, 0.008, 1e5, 1, 0.005), models=["trend"]).posterior
    draws, recent = posterior.draws, trend.Trend(True, None, 1.0, is_falling=False)
    height = draws["present"][:, 0] - math.log(5000)
    exact = posterior.weights() @ dennis(draws["present_trend"][:, 0], draws["sigma"], height, 40)
    held = scenarios.if_trend_goes_on(posterior, 0, recent)
    (risk,) = futures.futures(held, 5000, 40).risks([40])
    assert risk.mean == pytest.approx(exact, abs=0.006)
    assert risk.mean > futures.risk(posterior, 40, 5000)[0].mean + 0.1


@pytest.mark.parametrize(("before", "after"), [(0.1, -0.12), (-0.2, 0.08)])
def test_a_turn_is_followed_from_where_it_turned(before, after):
    rates = np.where(YEARS < 2005, before, after)
    counts = 5000 * np.exp(rates.cumsum() + np.random.default_rng(0).normal(0, 0.03, len(YEARS)))
    (row,) = c.fit(YEARS, counts).risk(30).itertuples()
    assert row.falling == (after < 0)
    assert row.trend_low < after < row.trend_high
    assert row.trend_changed == pytest.approx(2005, abs=2)


def test_halting_a_decline_gains_what_its_going_on_would_lose():
    counts = walk(-0.03, 0.04, 1600, seed=0, error=0.03)
    rate = math.log(counts[-1] / counts[0]) / 29
    threshold = counts[-1] * math.exp(rate * 60)
    (row,) = c.fit(YEARS, counts).risk(100, threshold, what_if={"growth_plus": -rate}).itertuples()
    assert row.risk_without_action_if_trend_goes_on > 0.85
    assert row.gain_if_trend_goes_on > max(row.gain, 0.6)
