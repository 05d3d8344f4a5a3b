"""The default average over models, which must never clear a decline. All counts are simulated."""

import numpy as np
import pytest
from scipy import special, stats

import catastrophes as c
from catastrophes.inference.defaults import LEARNT
from catastrophes.inference.priors import choose_priors, time_unit
from catastrophes.inference.sampling.averaging import WORTH_IF_FALLING, infer
from catastrophes.inference.series import make_series
from catastrophes.inference.settings import Settings
from catastrophes.inference.weights import effective_size
from plain_filter import simulated

EXPONENTIAL_MODELS = ("exponential", "exponential+catastrophes")
TREND_MODELS = ("trend", "trend+catastrophes")
YEARS = np.arange(1995.0, 2020)
LEVEL = simulated(c.Population(0.5, 400, 0.08), YEARS, 400, 0.08, seed=4)
FALLING = simulated(c.Population(-0.04, sigma=0.05), YEARS, 1400, 0.1, seed=0)


def risk(fit, horizon, threshold):
    return fit.risk(horizon, threshold)["risk"].item()


def test_a_steady_decline_is_not_read_as_an_approach_to_a_level():
    fit = c.fit(YEARS, FALLING)
    chances = fit.posterior.probabilities
    assert sum(chances[model] for model in EXPONENTIAL_MODELS + TREND_MODELS) > 0.8
    assert risk(fit, 100, 50) > 0.55


def test_a_level_population_has_a_low_risk():
    assert risk(c.fit(YEARS, LEVEL), 100, 40) < 0.1


def test_a_long_generation_does_not_make_a_collapse_incredible():
    times, counts = [2000, 2006, 2011, 2016, 2019, 2022], [800, 430, 190, 60, 38, 20]
    without, given = (risk(c.fit(times, counts, generation_time=g), 20, 2) for g in (None, 15))
    assert given > max(0.45, without - 0.05)


@pytest.mark.parametrize("populations", [1, 3])
def test_gompertz_growth_starts_from_its_stationary_law(populations):
    """Against one normal law of all the log counts, with a flat prior on ln K."""
    rate, sigma, error, times = 0.3, 0.2, 0.25, np.array([0.0, 1, 2, 4, 5, 9])
    logs = np.random.default_rng(0).normal(7, 0.4, (populations, len(times)))
    priors = {"return_rate": rate, "sigma": sigma, "error": error, "bad_count": 0}
    settings = Settings(models=["gompertz"], priors=priors, replicates=True)
    labels = np.repeat(range(populations), len(times))
    posterior = infer(np.tile(times, populations), np.exp(logs).ravel(), settings, labels)

    covariance = sigma**2 / (2 * rate) * np.exp(-rate * abs(times - times[:, None]))
    covariance += error**2 * np.eye(len(times))
    levels = np.linspace(4, 10, 601)
    offsets = logs[:, None] - levels[:, None]
    of_all = stats.multivariate_normal(cov=covariance).logpdf(offsets).reshape(populations, -1)
    of_first = stats.norm(0, np.sqrt(covariance[0, 0])).logpdf(offsets[..., 0])
    expected = special.logsumexp(of_all.sum(0)) - special.logsumexp(of_first.sum(0))
    assert posterior.log_evidence["gompertz"] == pytest.approx(expected, abs=0.01)
    weights = posterior.weights()
    level = weights[weights > 0] @ np.log(posterior.values("K")[weights > 0])
    assert level == pytest.approx(special.softmax(of_all.sum(0)) @ levels, abs=0.01)


def test_no_default_prior_depends_on_a_count_after_the_first():
    other = np.r_[LEVEL[0], FALLING[1:]]
    priors = [choose_priors(make_series(YEARS, x), Settings(year=1)) for x in (LEVEL, other)]
    assert priors[0] == priors[1]


def test_logistic_growth_finds_a_ceiling_far_above_the_start():
    days = np.arange(20.0)
    counts = simulated(c.Population(1.2, 1e9, 0.1), days, 1e3, 0.1, seed=0)
    fit = c.fit(days, counts, models=["exponential", "logistic", "gompertz", "trend"])
    assert fit.posterior.probabilities["logistic"] > 0.99
    row = fit.parameters.set_index(["model", "parameter"]).loc["logistic", "K"]
    assert 5e8 < row["low"] < 1e9 < row["high"] < 2e9


def test_a_fit_with_catastrophes_agrees_whether_or_not_it_borrows_a_proposal(monkeypatch):
    options = {"models": ["gompertz+catastrophes"]}
    borrowed = c.fit(YEARS, LEVEL, **options).posterior.log_evidence
    monkeypatch.setattr("catastrophes.inference.sampling.sampler.BORROWED_EFFICIENCY", 2)
    searched = c.fit(YEARS, LEVEL, **options).posterior.log_evidence
    assert borrowed != searched
    assert borrowed == pytest.approx(searched, abs=0.15)


def test_a_decline_is_measured_whatever_models_were_chosen():
    fit = c.fit(YEARS, FALLING, models=["logistic+catastrophes"], priors={"r": 0.5})
    assert list(fit.posterior.probabilities) == ["logistic+catastrophes"]
    weights = fit.posterior.weights(EXPONENTIAL_MODELS)
    assert effective_size(weights) > 0.9 * WORTH_IF_FALLING
    assert weights @ fit.posterior.values("mu") == pytest.approx(-0.04, abs=0.02)
    assert set(c.fit(YEARS, LEVEL, models="trend").posterior.log_evidence) == {
        "exponential",
        "trend",
    }


def test_an_improbable_trend_gets_its_draws_if_it_is_falling():
    posterior = c.fit(YEARS, FALLING, models=["exponential", "trend"]).posterior
    assert posterior.probabilities["trend"] < 0.15
    assert effective_size(posterior.weights(("trend",))) >= WORTH_IF_FALLING


@pytest.mark.parametrize(
    ("times", "options", "unit", "trend_unit"),
    [
        (2000 + np.arange(520) / 52, {"year": 1}, 1, 1),
        (np.arange(1950, 2020, 5), {"year": 1}, 1, 1),
        (np.arange(1600, 2100, 20), {}, 20, 20),
        (np.arange(0, 3650, 30), {"year": 365.25}, 365.25, 365.25),
        (YEARS, {"generation_time": 12, "year": 1}, 4, 1),
        (YEARS, {"generation_time": 1.5, "year": 1}, 0.5, 0.5),
        (2000 + np.arange(24) / 365, {"year": 1}, 1 / 365, 1 / 365),
        (np.arange(801) / 10, {}, 2, 2),
    ],
)
def test_priors_are_in_the_populations_own_time(times, options, unit, trend_unit):
    series, settings = make_series(times, np.resize(LEVEL, len(times))), Settings(**options)
    priors = choose_priors(series, settings)
    assert time_unit(series, settings) == pytest.approx(unit)
    assert priors["lambda"].median * unit == pytest.approx(LEARNT.priors["lambda"].median)
    assert priors["mu"].scale * trend_unit == pytest.approx(LEARNT.priors["mu"].scale)


def test_the_broad_defaults_keep_the_time_of_the_counts():
    series = make_series(2000 + np.arange(25) / 52, LEVEL)
    assert time_unit(series, Settings(defaults="broad", year=1)) == pytest.approx(1 / 52)


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"priors": {"lambda": 0.1, "K": 400}}, "unused prior: no chosen model has K or lambda"),
        ({"priors": {"r": 0.1, "mu": 0}}, "unused prior: no chosen model has r,"),
        ({"priors": {"bad_count": 0}}, "ok"),
        ({"defaults": "broad", "generation_time": 4}, "unused generation time"),
        ({"priors": {"r": 0.01, "error": 0.1}, "generation_time": 4}, "ok"),
    ],
)
def test_an_option_without_effect_is_flagged(options, flag):
    assert c.fit(YEARS, LEVEL, models=["exponential"], **options).status.startswith(flag)
