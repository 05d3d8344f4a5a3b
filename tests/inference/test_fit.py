"""Posteriors and what is read from them. All counts here are simulated."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import integrate, special, stats

import catastrophes as c
from catastrophes.config.fit import ModelKeys
from catastrophes.inference.defaults import CATASTROPHES
from catastrophes.inference.distributions import HeavyTailed, LogNormal, Normal, Uniform
from catastrophes.inference.forecast.counts import log_predictive
from catastrophes.inference.models.growth import BY_NAME, MODELS
from catastrophes.inference.priors import from_score, prior_density
from catastrophes.inference.sampling import averaging
from catastrophes.inference.settings import Settings
from plain_filter import kalman, simulated
from runner import ROOT

YEARS = np.arange(1990.0, 2015)
CALM = c.Population(0.6, 200, 0.12)
COUNTS = simulated(CALM, YEARS, 150, 0.08, seed=0)
CRASHED = np.r_[COUNTS[:12], simulated(CALM, YEARS[12:], 15, 0.08, seed=1)]
CALM_MODELS = ["exponential", "logistic", "gompertz", "trend"]
WALK = {"models": ["exponential"], "priors": {"sigma": 0.2, "error": 0.1}, "defaults": "broad"}


@pytest.fixture(scope="module")
def crashed():
    return c.fit(YEARS, CRASHED)


def test_a_crash_is_found_and_dated(crashed):
    assert crashed.posterior.catastrophe_probability > 0.99
    assert crashed.models.probability.sum() == pytest.approx(1)
    history = crashed.history
    assert history.time[history.catastrophe > 0.5].tolist() == [2002]
    assert history.residual.idxmin() == 12
    assert history["count"].between(history.size_low, history.size_high).mean() > 0.9
    risk = crashed.risk([20, 50], threshold=10)
    plain = c.fit(YEARS, CRASHED, models=CALM_MODELS).risk([20, 50], 10)
    assert risk.risk_without_catastrophes.to_numpy() == pytest.approx(plain.risk, abs=0.04)
    assert ((risk.risk_low < risk.risk) & (risk.risk < risk.risk_high)).all()


def test_noise_alone_is_no_catastrophe():
    assert c.fit(YEARS, COUNTS).posterior.catastrophe_probability < CATASTROPHES


def test_a_seed_repeats_a_fit_and_two_seeds_agree(crashed):
    other = c.fit(YEARS, CRASHED, seed=1)
    assert other.models.probability.to_numpy() == pytest.approx(
        crashed.models.probability, abs=0.05
    )
    risks = [fit.risk([20, 100], 10).risk.to_numpy() for fit in (crashed, other)]
    assert 0 < abs(risks[0] - risks[1]).max() < 0.02
    assert c.fit(YEARS, COUNTS, **WALK).parameters.equals(c.fit(YEARS, COUNTS, **WALK).parameters)


def test_evidence_posterior_and_prediction_agree_with_quadrature():
    posterior, mu = c.fit(YEARS[:20], COUNTS[:20], **WALK).posterior, np.linspace(-0.3, 0.3, 61)

    def joint(n):
        logs = [
            kalman(c.Population(m + 0.02, sigma=0.2), YEARS[:n], COUNTS[:n], 0.1)
            for m in mu.round(9)
        ]
        return np.exp(logs) * stats.norm.pdf(mu, 0, 0.2) * 0.01

    past, whole = joint(20), joint(25)
    assert posterior.log_evidence["exponential"] == pytest.approx(np.log(past.sum()), abs=0.01)
    for power in 1, 2:
        found = posterior.weights() @ (20 * posterior.values("mu")) ** power
        assert found == pytest.approx(past @ (20 * mu) ** power / past.sum(), abs=0.02)
    scores = log_predictive(posterior, YEARS[20:], COUNTS[20:])
    assert scores.sum() == pytest.approx(np.log(whole.sum() / past.sum()), abs=0.01)


def test_defaults_follow_the_units():
    options = {"models": ["exponential", "logistic"]}
    years, days = c.fit(YEARS, COUNTS, **options), c.fit(YEARS * 365, COUNTS * 1e9, **options)
    assert days.models.probability.to_numpy() == pytest.approx(years.models.probability, abs=0.01)
    assert days.risk(7300, 1e11).risk.item() == pytest.approx(
        years.risk(20, 100).risk.item(), abs=0.01
    )


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda fit: fit.risk([], 1), "horizon: give at least one"),
        (lambda fit: fit.risk(-5, 1), "horizon: -5 must be above 0"),
        (lambda fit: fit.risk(1e9, 1), "beyond this fit's limit"),
        (lambda fit: fit.risk(5, 0), "threshold: 0 must be above 0"),
        (lambda fit: fit.forecast([5, 10]), "must increase, and come after 2014"),
        (lambda fit: fit.forecast([2020], draws=0), "draws: 0 must be from 1"),
    ],
)
def test_bad_questions_are_named(crashed, ask, words):
    with pytest.raises(c.InputError, match=words):
        ask(crashed)


@pytest.mark.parametrize("replicates", [True, [0, 1, 2] * 2])
def test_counts_at_time_0_measure_the_inoculum(replicates):
    times, counts = [0, 0, 0, 9, 9, 9], [18, 20, 22, 10, 40, 20]
    fit = c.fit(times, counts, replicates=replicates, inoculum="fitted", **WALK)
    expected = np.exp(np.log(counts[:3]).mean() + np.array([-1.96, 1.96]) * 0.1 / math.sqrt(3))
    assert interval(fit, "inoculum") == pytest.approx(expected, rel=0.015)
    first = fit.history.query("time == 0")
    assert first["size"].tolist() == pytest.approx([20] * 3, rel=0.03)
    assert first.residual.tolist() == pytest.approx([0.19, 0.51, 0.8], abs=0.03)


def interval(fit, name):
    return fit.parameters.set_index("parameter").loc[name, ["low", "high"]].tolist()


def test_replicates_of_none_are_one_population_and_not_separate_hosts():
    times, counts = [1, 2, 3, 4, 5, 6], [320, 280, 350, 310, 390, 360]
    unsaid, alone, hosts = (
        c.fit(times, counts, replicates=replicates, inoculum=300, **WALK).history
        for replicates in (None, False, True)
    )
    assert unsaid.equals(alone)
    assert not unsaid["size"].equals(hosts["size"])


def test_replicates_share_their_parameters():
    model, times = c.Population(0.1, sigma=0.3), np.arange(6.0)
    counts = simulated(model, times, 50, 0.1, seed=0, hosts=30)
    data = np.repeat(times, 30), counts.ravel()
    fit = c.fit(*data, models=["exponential"], replicates=np.tile(np.arange(30), 6))
    low, high = interval(fit, "sigma")
    assert 0.2 < low < 0.3 < high < 0.4
    risks = [fit.risk(5, 30, replicate=f(counts[-1])).risk.item() for f in (np.argmax, np.argmin)]
    assert risks[0] < 0.1 < 0.9 < risks[1]
    with pytest.raises(c.InputError, match="replicate: name one of"):
        fit.risk(5, 30)


def test_hosts_counted_once_give_lambda_ln_f():
    model, ages = c.Population(0.8, 1e4, 0.3, [(0.15, 0.05)]), [2.0, 4, 6, 10]
    counts = np.ravel([simulated(model, [0, t], 20, 0.3, seed=int(t), hosts=20)[1] for t in ages])
    options = {"models": ["logistic+catastrophes"], "priors": {"sigma": 0.3, "error": 0.3}}
    fit = c.fit(np.repeat(ages, 20), counts, replicates=True, inoculum=20, **options)
    low, high = interval(fit, "lambda_ln_f")
    assert -0.8 < low < 0.15 * math.log(0.05) < high < -0.2
    assert fit.history.groupby("time")["size"].nunique().tolist() == [1] * 4


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ([], "unusable: too few counts"),
        ([0, 0, 0, 0], "unusable: too few counts"),
        ([5, None, 7], "unusable: too few counts"),
        ([4] * 12, "unusable: every count is the same"),
        ([5, 7, 6, 9], "few counts: with 4"),
        ([0, 0, 5, 7, 6], "few counts: with 3"),
        ([9, 5, 6, 2, 0], "ended at zero"),
        (10.0 ** np.arange(12) * COUNTS[:12], "far from its prior: mu"),
    ],
)
def test_the_status_says_what_is_wrong(counts, words):
    fit = c.fit(np.arange(len(counts)), counts, **WALK)
    assert words in fit.status
    assert fit.models.empty == fit.parameters.empty == words.startswith("unusable")
    if fit.models.empty:
        with pytest.raises(c.InputError, match=words):
            fit.risk(10, 1)
    else:
        assert fit.risk(10, 1e3 * max(counts)).risk.item() == 1 > fit.risk(0.1, 1e-9).risk.item()


def test_an_echo_of_the_prior_is_named_only_among_the_parameters():
    """Counts without a crash rule out frequent ones, and say nothing of their size."""
    fit = c.fit(YEARS, COUNTS, models=["exponential+catastrophes"], priors=WALK["priors"])
    assert fit.status == "ok"
    assert fit.parameters.query("echoes_prior").parameter.tolist() == ["f"]


def test_poor_convergence_is_named(monkeypatch):
    monkeypatch.setattr(averaging, "MAX_BATCHES", 1)
    assert c.fit(YEARS, COUNTS, **WALK).status.startswith("poor convergence: the fit of exp")


def test_settings_round_trip_and_import_nothing_heavy():
    priors = {"K": {"median": "1e4", "log_sd": 1}, "f": {"low": 0, "high": 0.9}, "error": "0.1"}
    settings = Settings(
        models="logistic",
        priors=priors,
        replicates=True,
        inoculum="fitted",
        detection_limit=10,
        seed=2**100,
    )
    assert Settings(**json.loads(json.dumps(settings.to_json()))) == settings
    code = (
        "import sys; from catastrophes.inference.settings import Settings; Settings();"
        "assert not {'numba', 'llvmlite', 'scipy', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT / "scripts", check=True)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"models": ["ricker"]}, "models: 'ricker' is no model"),
        ({"models": []}, "is no model"),
        ({"priors": {"lam": 1}}, "priors: 'lam' is unknown"),
        ({"priors": {"f": 1.5}}, "priors.f: 1.5 must be between"),
        ({"priors": {"f": {"low": 0, "high": 2}}}, "high at most 1"),
        ({"priors": {"K": [1, 2]}}, "is no prior for K"),
        ({"priors": {"sigma": {"mean": 1, "sd": 1}}}, "is no prior for sigma"),
        ({"priors": {"r": -0.1}}, "priors.r: must be above 0 for logistic"),
        ({"priors": {"inoculum": 5}}, "needs `inoculum: fitted`"),
        ({"inoculum": "some"}, "give the size at time 0"),
        ({"replicates": "yes"}, "neither true nor false"),
        ({"detection_limit": 0}, "must be above 0"),
    ],
)
def test_bad_settings_are_named(values, words):
    with pytest.raises(c.InputError, match=words):
        Settings(**values)


@pytest.mark.parametrize(
    "prior", [LogNormal(3, 0.7), Normal(-1, 2), Uniform(0.1, 0.5), HeavyTailed(2)]
)
def test_a_priors_density_is_that_of_its_draws(prior):
    ends = from_score(prior, np.array([-1.0, 2.0]))
    mass, _ = integrate.quad(lambda x: prior_density(prior, x).item(), *ends)
    assert mass == pytest.approx(special.ndtr(2) - special.ndtr(-1))


def test_every_option_of_a_fit_is_a_config_key_and_reaches_the_settings_from_python():
    given = {
        "models": ["exponential"],
        "defaults": "learnt",
        "priors": {"error": 0.1},
        "counting": "index",
        "demographic": 0.5,
        "replicates": True,
        "inoculum": 40.0,
        "detection_limit": 2.0,
    }
    assert set(given) == set(ModelKeys.model_fields), "give a new option a value here"
    settings = c.fit([1, 2, 3, 4], [50, 61, 48, 55], **given).posterior.settings
    assert settings == Settings(**given)
    assert all(getattr(settings, name) != getattr(Settings(), name) for name in given)


def test_the_models_keep_the_numbers_that_stored_draws_and_seeds_rest_on():
    assert [BY_NAME[name].number for name in MODELS] == list(range(len(MODELS)))
    assert MODELS[:8] == (
        *("exponential", "logistic", "exponential+catastrophes", "logistic+catastrophes"),
        *("gompertz", "trend", "gompertz+catastrophes", "trend+catastrophes"),
    )


@pytest.mark.parametrize(
    ("days", "is_doubted"),
    [([1, 2, 3, 4, 5, 6, 7, 8], True), ([1, 2, 3, 4, 4, 5, 6, 7], True), ([1, 3, 5, 7] * 2, False)],
)
def test_hosts_that_look_like_one_followed_population_are_doubted(days, is_doubted):
    counts = [130, 160, 250, 280, 410, 390, 520, 560]
    fit = c.fit(days, counts, replicates=True, inoculum=100, models=["exponential"])
    assert ("taken for hosts" in fit.status) == is_doubted


def test_a_replicate_whose_only_count_is_doubtful_fails_no_other():
    years = [*range(2000, 2004), *range(2000, 2012)]
    counts = [150, 0, 0, 0, 140, 150, 135, 160, 148, 155, 139, 151, 146, 158, 143, 150]
    fit = c.fit(years, counts, replicates=["a"] * 4 + ["b"] * 12, priors={"bad_count": 0})
    assert fit.posterior.doubtful_counts == (0,)
    gone, sound = (fit.risk(20, 5, replicate=label) for label in "ab")
    assert gone["risk_without_doubtful_counts"].isna().all()
    assert sound["risk_without_doubtful_counts"].item() < sound["risk"].item()
