"""Risks, forecasts and what-ifs from a fit. All counts here are simulated."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats
from test_futures import dennis

import catastrophes as c
from catastrophes.inference.forecast import outlook, what_if
from catastrophes.inference.forecast.actions import read_action
from plain_filter import move, simulated
from runner import ROOT

YEARS = np.arange(1990.0, 2015)
COUNTS = simulated(c.Population(0.6, 200, 0.12), YEARS, 150, 0.08, seed=0)
DECLINE = simulated(c.Population(-0.05, sigma=0.008), YEARS, 1e5, 0.005, seed=1)
KNOWN = {"r": 0.4, "K": 200, "sigma": 0.2, "error": 1e-6, "lambda": 0.1, "f": 0.2}


@pytest.fixture(scope="module")
def declining():
    return c.fit(YEARS, DECLINE, models=["exponential"]).posterior


@pytest.fixture(scope="module")
def known():
    return c.fit(YEARS, COUNTS, models=["logistic+catastrophes"], priors=KNOWN).posterior


def test_a_steady_declines_risk_is_that_of_its_draws(declining):
    horizons, weights = np.array([55.0, 50, 5]), declining.weights()
    height = declining.draws["present"] - math.log(2200)
    mu, sigma = (declining.values(name)[:, None] for name in ("mu", "sigma"))
    exact = weights @ dennis(mu, sigma, height, horizons)
    assert 0.02 < exact[1] < exact[0] < 0.999
    assert outlook.risk(declining, horizons, 2200).risk == pytest.approx(exact, abs=0.006)


def test_a_risk_is_the_same_whatever_else_is_asked(declining):
    curve, alone = outlook.risk_curve(declining, 80, 2200), outlook.risk(declining, 52, 2200)
    assert curve.horizon[[0, 26]].tolist() == [0, 52]
    for name, column in vars(curve).items():
        assert column[26] == vars(alone)[name].item()
        assert column[0] == 0
        assert (np.diff(column) >= 0).all()


def test_a_population_at_the_threshold_is_lost_from_time_0(declining):
    assert (np.array([*vars(outlook.risk_curve(declining, 5, 1e6)).values()])[1:] == 1).all()


def test_with_everything_known_the_interval_is_a_point(known):
    exact = c.extinction_risk(c.Population(0.4, 200, 0.2, [(0.1, 0.2)]), 50, COUNTS[-1], 5)
    found = outlook.risk(known, 50, 5)
    assert np.ravel([found.risk, found.risk_low, found.risk_high]) == pytest.approx(exact, abs=0.01)


def test_forecasts_and_the_fan_follow_the_model(known):
    model, start = c.Population(0.4, 200, 0.2, [(0.1, 0.2)]), np.full(8000, math.log(COUNTS[-1]))
    expected = move(model, start, 4, np.random.default_rng(0), 100)
    found = np.log(outlook.forecast(known, YEARS[-1] + [1, 4], draws=8000)[:, 1])
    assert stats.ks_2samp(found, expected).pvalue > 1e-3
    fan = outlook.fan(known, 4)
    assert (fan.time[0], fan.size_low[0]) == pytest.approx((2014, COUNTS[-1]), rel=1e-4)
    quartiles = np.log([fan.size_q25[-1], fan.size[-1], fan.size_q75[-1]])
    assert quartiles == pytest.approx(np.quantile(expected, [0.25, 0.5, 0.75]), abs=0.06)


def test_a_trend_that_goes_on_keeps_each_draws_present_rate(declining):
    posterior = c.fit(YEARS, DECLINE, models=["trend"]).posterior
    draws = posterior.draws
    height = draws["present"][:, 0] - math.log(6000)
    exact = posterior.weights() @ dennis(draws["present_trend"][:, 0], draws["sigma"], height, 40)
    held = outlook.risk_if_trend_goes_on(posterior, 40, 6000).risk.item()
    assert held == pytest.approx(exact, abs=0.006)
    assert held > outlook.risk(posterior, 40, 6000).risk.item() + 0.1
    with pytest.raises(c.InputError, match="models: must include trend"):
        outlook.risk_if_trend_goes_on(declining, 40, 6000)


@pytest.mark.slow
def test_demographic_noise_is_in_the_risk():
    counts, priors = (COUNTS / 15).round(), {"r": 0.3, "K": 12, "sigma": 0.05, "error": 0.03}
    fit = c.fit(
        YEARS, counts, models=["logistic"], priors=priors, counting="census", demographic=0.9
    )
    exact = c.extinction_risk(c.Population(0.3, 12, 0.05, demographic=0.9), 50, counts[-1], 1)
    assert fit.risk(50, 1).risk.item() == pytest.approx(exact, abs=0.01)


def test_each_action_gives_the_exact_risk_of_the_changed_population(known):
    def exact(r=0.4, K=200, lam=0.1, x0=COUNTS[-1], **others):
        return c.extinction_risk(c.Population(r, K, 0.2, [(lam, 0.2)], **others), [5, 40], x0, 10)

    cases = {
        "fewer": ({"lambda_times": 0.5}, exact(lam=0.05)),
        "more": ({"lambda_times": 2}, exact(lam=0.2)),
        "room": ({"K_times": 3}, exact(K=600)),
        "faster": ({"growth_plus": 0.2}, exact(r=0.6, K=300)),
        "hunted": ({"harvest": 8}, exact(harvest=8)),
        "stocked": ({"harvest": -8}, exact(harvest=-8)),
        "added": ({"release": 500}, exact(x0=COUNTS[-1] + 500)),
    }
    effects = what_if.compare(known, [5, 40], 10, {name: case[0] for name, case in cases.items()})
    for name, (_, expected) in cases.items():
        effect = effects[name]
        assert effect.risk == pytest.approx(expected, abs=0.007), name
        for gain in effect.gain, effect.gain_low, effect.gain_high:
            assert gain == pytest.approx(exact() - expected, abs=0.015), name
        assert not effect.note
    alone = outlook.risk(known, [5, 40], 10, what_if={"K_times": 3})
    assert alone.risk.tolist() == effects["room"].risk.tolist()


def test_an_action_that_cannot_matter_gains_nothing_and_says_why(declining):
    actions = {"a ceiling": {"K_times": 2}, "Catastrophes": {"lambda_times": 0}, "nothing": {}}
    for words, effect in what_if.compare(declining, 52, 2200, actions).items():
        assert words in effect.note
        assert not np.any([effect.gain, effect.gain_low, effect.gain_high])
    help_it = {"help": {"growth_plus": 0.1}}
    assert "too late" in what_if.compare(declining, 5, 1e6, help_it)["help"].note
    assert "with or without" in what_if.compare(declining, 5, 1, help_it)["help"].note


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (0.5, "what_if: 0.5 should name changes"),
        ({"lambda": 0.5}, "what_if: 'lambda' is unknown; choose from lambda_times"),
        ({"lambda_times": -1}, "what_if.lambda_times: -1 must not be negative"),
        ({"K_times": 0}, "what_if.K_times: 0 must be above 0"),
        ({"release": -3}, "what_if.release: -3 must not be negative"),
        ({"harvest": [1, 2]}, "what_if.harvest: .* is not a number"),
    ],
)
def test_bad_actions_are_named(action, words):
    with pytest.raises(c.InputError, match=words):
        read_action(action)


def test_checking_an_action_imports_nothing_heavy():
    code = (
        "import sys, catastrophes.inference.actions;"
        "assert not {'numba', 'llvmlite', 'scipy', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT / "scripts", check=True)


def test_a_sparse_sample_that_grows_beyond_counting_is_still_fitted():
    counts = np.round(np.r_[0.0, 0, 1, 10.0 ** np.arange(1, 19) * COUNTS[:18] / 200])
    fit = c.fit(YEARS[:22], np.r_[2, counts], models=["exponential"])
    assert -200 < fit.posterior.log_evidence["exponential"] < 0
    assert fit.risk(1, 1).risk.item() == 0
