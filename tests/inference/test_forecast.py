"""Risks, forecasts and what-ifs from a fit. All counts here are simulated."""

import math
import subprocess
import sys
from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats
from test_futures import dennis

import catastrophes as c
from catastrophes.inference.forecast import futures, scenarios, sizes
from catastrophes.inference.forecast.actions import read_action
from plain_filter import move, simulated
from runner import ROOT

YEARS = np.arange(1990.0, 2015)
COUNTS = simulated(c.Population(0.6, 200, 0.12), YEARS, 150, 0.08, seed=0)
DECLINE = simulated(c.Population(-0.05, sigma=0.008), YEARS, 1e5, 0.005, seed=1)
KNOWN = {"r": 0.4, "K": 200, "sigma": 0.2, "error": 1e-6, "lambda": 0.1, "f": 0.2}


@pytest.fixture(scope="module")
def declining():
    return c.fit(YEARS, DECLINE, models=["exponential"])


@pytest.fixture(scope="module")
def known():
    return c.fit(YEARS, COUNTS, models=["logistic+catastrophes"], priors=KNOWN)


def test_a_steady_declines_risk_is_that_of_its_draws(declining):
    horizons, posterior = np.array([55.0, 50, 5]), declining.posterior
    height = posterior.draws["present"] - math.log(2200)
    mu, sigma = (posterior.values(name)[:, None] for name in ("mu", "sigma"))
    exact = posterior.weights() @ dennis(mu, sigma, height, horizons)
    assert 0.02 < exact[1] < exact[0] < 0.999
    assert declining.risk(horizons, 2200)["risk"].tolist() == pytest.approx(exact, abs=0.006)


def test_a_risk_is_the_same_whatever_else_is_asked(declining):
    far = futures.futures(scenarios.on_average(declining.posterior, 0), 2200, 80)
    curve = far.risks(np.linspace(0, 80, 41))
    assert [curve[26]] == futures.risk(declining.posterior, 52, 2200)
    table = np.array([astuple(risk) for risk in curve])
    assert not table[0].any()
    assert (np.diff(table, axis=0) >= 0).all()


def test_a_population_at_the_threshold_is_lost_from_time_0(declining):
    lost = futures.futures(scenarios.on_average(declining.posterior, 0), 1e6, 5)
    assert lost.risks([0]) == [futures.Risk(0, 1, 1, 1, 1)]


def test_a_share_is_of_the_true_size_now(declining):
    shared = declining.risk([40, 50], "10%")
    size = shared["threshold"].iloc[0]
    assert size == pytest.approx(DECLINE[-1] / 10, rel=0.02)
    assert shared["threshold_share"].tolist() == [0.1, 0.1]
    assert shared["risk"].tolist() == declining.risk([40, 50], size)["risk"].tolist()
    assert shared.equals(declining.risk([40, 50]))


def test_a_share_gives_one_risk_in_any_unit():
    risks = [c.fit(YEARS, unit * COUNTS).risk(50, "25%")["risk"].item() for unit in (1e-6, 1e4)]
    assert risks[0] > 0.01
    assert risks[0] == pytest.approx(risks[1], abs=0.01)


@pytest.mark.parametrize(
    ("threshold", "words"),
    [("100%", "below 100%"), ("0%", "above 0%"), ("%", "not a number"), (0, "0 must be above 0")],
)
def test_bad_thresholds_are_named(declining, threshold, words):
    with pytest.raises(c.InputError, match=f"^threshold: .*{words}"):
        declining.risk(10, threshold)


def test_with_everything_known_the_interval_is_a_point(known):
    exact = c.extinction_risk(c.Population(0.4, 200, 0.2, [(0.1, 0.2)]), 50, COUNTS[-1], 5)
    found = known.risk(50, 5)
    assert np.ravel([found.risk, found.risk_low, found.risk_high]) == pytest.approx(exact, abs=0.01)


def test_forecasts_and_their_bands_follow_the_model(known):
    model, start = c.Population(0.4, 200, 0.2, [(0.1, 0.2)]), np.full(8000, math.log(COUNTS[-1]))
    expected = move(model, start, 4, np.random.default_rng(0), 100)
    found = np.log(known.forecast(YEARS[-1] + [1, 4], draws=8000)[:, 1])
    assert stats.ks_2samp(found, expected).pvalue > 1e-3
    now, later = sizes.bands(scenarios.on_average(known.posterior, 0), np.array([0.0, 4]))
    assert now.low == pytest.approx(COUNTS[-1], rel=1e-4)
    quartiles = np.log([later.q25, later.median, later.q75])
    assert quartiles == pytest.approx(np.quantile(expected, [0.25, 0.5, 0.75]), abs=0.06)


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
    for name, (action, expected) in cases.items():
        effect = known.risk([5, 40], 10, what_if=action)
        assert effect.risk.tolist() == pytest.approx(expected, abs=0.007), name
        for gain in effect.gain, effect.gain_low, effect.gain_high:
            assert gain.tolist() == pytest.approx(exact() - expected, abs=0.015), name
        on_top = ["on top of any harvest" in note for note in effect.attrs["notes"]]
        assert any(on_top) == ("harvest" in action)


def test_an_action_that_cannot_matter_gains_nothing_and_says_why(declining):
    actions = {"a ceiling": {"K_times": 2}, "Catastrophes": {"lambda_times": 0}, "nothing": {}}
    for words, action in actions.items():
        effect = declining.risk(52, 2200, what_if=action)
        assert words in " ".join(effect.attrs["notes"])
        assert not np.any([effect.gain, effect.gain_low, effect.gain_high])
    for threshold, words in (1e6, "too late"), (1, "with or without"):
        helped = declining.risk(5, threshold, what_if={"growth_plus": 0.1})
        assert words in " ".join(helped.attrs["notes"])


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
        "import sys, catastrophes.inference.forecast.actions;"
        "assert not {'numba', 'llvmlite', 'scipy', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT / "scripts", check=True)


def test_a_sparse_sample_that_grows_beyond_counting_is_still_fitted():
    counts = np.round(np.r_[0.0, 0, 1, 10.0 ** np.arange(1, 19) * COUNTS[:18] / 200])
    fit = c.fit(YEARS[:22], np.r_[2, counts], models=["exponential"])
    assert -200 < fit.posterior.log_evidence["exponential"] < 0
    assert fit.risk(1, 1).risk.item() == 0
