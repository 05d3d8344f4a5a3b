"""Demographic noise and a harvest: solver, kernel and answers."""

import csv
import json
import math
import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import birth_death
import catastrophes as c
from catastrophes.cli import main
from catastrophes.dag.cells import STEP_BIAS, make_cell
from catastrophes.simulation.run import simulate
from catastrophes.theory import viability
from catastrophes.theory.general import mean_time
from catastrophes.theory.mean_time import log_tau
from catastrophes.theory.processes import process_of
from runner import ROOT
from splitting_chain import IndividualChain

P, INF = c.Population, math.inf
RAILS = P(0.1, 60, 0.25, [(0.05, 0.3)], 0.7, -1.5)
with (ROOT / "tests/data/reference_small.csv").open() as file:
    REFERENCE = list(csv.DictReader(file))


def cell_of(model, x0, threshold=1, horizon=None, measure="extinction"):
    return make_cell(measure, model, "exact", 3, x0, threshold=threshold, duration=horizon, dt=0.01)


def agrees(events, trials, risk):
    return stats.binomtest(int(events), trials, risk).pvalue > 1e-4


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: " ".join(list(row.values())[:6]))
def test_solver_and_kernel_agree_with_an_independent_solver(row):
    given = {key: float(text) for key, text in row.items() if text and key != "catastrophes"}
    fields = {key: given[key] for key in ("r", "K", "sigma", "demographic", "harvest")}
    model = P(catastrophes=json.loads(row["catastrophes"]), **fields)
    start, horizon = (given["x0"], given["threshold"]), given["horizon"]
    assert c.extinction_risk(model, horizon, *start) == pytest.approx(given["risk"], rel=1e-4)
    if "tau" in given:
        assert c.mean_extinction_time(model, *start) == pytest.approx(given["tau"], rel=1e-4)
    times = c.extinction_times(model, 5000, *start, horizon=horizon)
    assert agrees(np.isfinite(times).sum(), len(times), given["risk"])


@pytest.mark.parametrize("r", [0.2, -0.1])
def test_fellers_formula(r):
    times = np.array([1, 5, 40])
    exact = np.exp(-2 * r * 6 / (0.8 * -np.expm1(-r * times)))
    risks = c.extinction_risk(P(r, demographic=0.8), times, x0=6, threshold=1e-7)
    assert risks == pytest.approx(exact, rel=1e-3)


def test_a_population_that_neither_grows_nor_declines():
    assert c.mean_extinction_time(P(0, demographic=1, harvest=2), 21) == pytest.approx(10)
    assert c.mean_extinction_time(P(0, demographic=1), 21) == INF
    released = P(0, demographic=1, harvest=-1)  # the scale function is 1/x
    assert c.extinction_risk(released, [1e5, INF], 4) == pytest.approx(0.25, rel=2e-3)
    assert viability.median_time(released, 4, 1) == INF
    median = viability.median_time(released, 1.5, 1)
    assert c.extinction_risk(released, median, 1.5) == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "x0"),
    [
        (P(0.3, 1000, harvest=90), 3000),  # above the largest sustainable yield
        (P(0.3, 1000, harvest=75), 400),  # at it
        (P(0.3, 1000, harvest=60), 200),  # below the tipping point
        (P(-0.1, harvest=-0.05), 50),
        (P(0, harvest=2), 41),
    ],
    ids=str,
)
def test_without_chance_a_harvest_sets_a_deadline(model, x0):
    def slowness(x):
        return 1 / (model.harvest - model.r * x * (1 - x / model.K))

    deadline = integrate.quad(slowness, 1, x0)[0]
    assert c.mean_extinction_time(model, x0) == pytest.approx(deadline)
    assert viability.median_time(model, x0, 1) == pytest.approx(deadline)
    assert c.extinction_risk(model, [0.999 * deadline, deadline, INF], x0).tolist() == [0, 1, 1]
    assert simulate(cell_of(model, x0), 0, 3) == pytest.approx(deadline, rel=1e-3)
    mortal = replace(model, catastrophes=[(0.1, 0)])
    assert c.mean_extinction_time(mortal, x0) == pytest.approx(-10 * math.expm1(-deadline / 10))


@pytest.mark.parametrize("model", [P(0.3, 1000, harvest=60), P(-0.1, harvest=-0.2)], ids=str)
def test_without_chance_a_population_may_be_held_for_ever(model):
    assert c.mean_extinction_time(model, 300) == viability.median_time(model, 300, 1) == INF
    assert c.extinction_risk(model, [100, INF], 300).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("model", "x0"),
    [
        (P(0.3, 1000, 0, [(0.1, 0.4)], harvest=45), 800),
        (P(0.3, 1000, 0, [(0.05, 0.4)], harvest=90), 800),
        (P(0.3, 1000, 0.01, [(0.02, 0.7)], harvest=90), 3000),
        (P(0.1, INF, 0, [(0.1, 0.5)], harvest=5), 40),
        (P(-0.1, INF, 0, [(0.3, 0.2), (0.01, 0)], harvest=-0.6), 30),
        (P(-0.001, INF, 0, [(0.1, 0.02)], harvest=-3), 2),  # releases lift it far between falls
        (P(0.5, 8, 0, [(0.02, 0)], demographic=1.5), 200),
        (RAILS, 1.02),
    ],
    ids=str,
)
def test_times_follow_the_solver(model, x0):
    times, tau = c.extinction_times(model, 4000, x0), c.mean_extinction_time(model, x0)
    assert abs(times.mean() - tau) < 4 * stats.sem(times)
    when = viability.median_time(model, x0, 1) * np.array([0.3, 0.9, 1, 2])
    risks = c.extinction_risk(model, when, x0)
    assert risks[1] <= 0.5 <= risks[2] + 0.01
    for time, risk in zip(when, risks, strict=True):
        assert agrees((times <= time * 1.0001).sum(), len(times), risk)


@pytest.mark.parametrize(
    ("model", "x0"),
    [
        (P(0.3, 200, demographic=0.5), 3),
        (P(0.5, 400, 0.02, demographic=0.3, harvest=15), 10),  # τ rests on the few that get away
        (P(0.1, 5, 0.3, harvest=-2), 40),
        (P(-0.05, INF, 0.2, demographic=2, harvest=-3), 5),
    ],
    ids=str,
)
def test_quadrature_and_elements_give_one_tau(model, x0):
    on_elements = mean_time._converged(process_of(model, x0, 1))[0].log_tau
    assert log_tau(model, x0, 1) == pytest.approx(on_elements, abs=5e-5)


def test_tau_may_have_a_million_digits():
    assert log_tau(P(0.3, 1e7, demographic=1), 100, 1) == pytest.approx(3e6, rel=1e-5)


@pytest.mark.parametrize("plain", [P(0.4, 300, 0.2), P(0.4, 300, 0, [(0.1, 0.2)])], ids=str)
def test_slight_terms_change_little_and_zeros_nothing(plain):
    slight = replace(plain, demographic=1e-9 * plain.sigma, harvest=-1e-9)
    assert log_tau(slight, 60, 5) == pytest.approx(log_tau(plain, 60, 5), abs=1e-4)
    risk = c.extinction_risk(plain, 50, 6, 5)
    assert c.extinction_risk(slight, 50, 6, 5) == pytest.approx(risk, rel=2e-3)
    assert json.loads(cell_of(plain, 60).json)["model"].keys() == {
        "r",
        "K",
        "sigma",
        "catastrophes",
    }
    assert not {"demographic", "harvest"} & c.elasticities(plain, 60, 5).keys()


@settings(max_examples=10)
@given(st.floats(0, 2), st.floats(-3, 3), st.floats(0.1, 1), st.floats(-3, 6))
def test_more_harvest_is_riskier_in_any_unit_of_size(demographic, harvest, more, power):
    model, unit = P(0.3, 40, 0.2, [(0.1, 0.3)], round(demographic, 2), round(harvest, 2)), 10**power
    risk = c.extinction_risk(model, 30, 20, 2)
    assert c.extinction_risk(replace(model, harvest=model.harvest + more), 30, 20, 2) > risk
    sized = {name: unit * getattr(model, name) for name in ("K", "demographic", "harvest")}
    scaled = c.extinction_risk(replace(model, **sized), 30, 20 * unit, 2 * unit)
    assert scaled == pytest.approx(risk, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "x0", "largest"),
    [
        (P(1, 2.75, 0.07, demographic=0.5), 4.4, 16),
        (P(1, 60, 0.75, harvest=0.85), 25, 700),
        (P(1, 4, 0.6, demographic=0.3, harvest=0.55), 5.8, 60),
        (P(-1, INF, 0.7, demographic=0.2, harvest=-3), 2.7, 400),
    ],
    ids=str,
)
def test_the_step_keeps_its_bias_within_the_allowance(model, x0, largest):
    step = cell_of(model, x0).dt
    chain, steps = IndividualChain(model, x0, step, largest), round(3 / step)
    risk = c.extinction_risk(model, steps * step, x0)
    assert chain.risk_after(steps) == pytest.approx(risk, rel=STEP_BIAS)
    assert chain.tau() == pytest.approx(c.mean_extinction_time(model, x0), rel=STEP_BIAS)


def test_critical_K_has_the_exact_risk():
    critical = simulate(cell_of(RAILS, 15, 3, 10, "critical_K"), 0, 3000)
    for K in (4, 20, 1e4):
        risk = c.extinction_risk(replace(RAILS, K=K), 10, 15, 3)
        assert agrees((critical > K).sum(), len(critical), risk)


@pytest.mark.parametrize("K", [10, 30])
def test_the_diffusion_is_close_to_whole_individuals(K):
    model = P(0.1, K, demographic=1)
    risk, tau = birth_death.risk(model, K, 1, 30), birth_death.mean_time(model, K, 1)
    assert c.extinction_risk(model, 30, K) == pytest.approx(risk, rel=0.05)
    assert c.mean_extinction_time(model, K) == pytest.approx(tau, rel=0.05)


def test_elasticities_and_threats():
    found, risk = c.elasticities(RAILS, 15, 3, horizon=50), c.extinction_risk(RAILS, 50, 15, 3)
    for name in ("demographic", "harvest"):
        more = c.extinction_risk(replace(RAILS, **{name: 1.01 * vars(RAILS)[name]}), 50, 15, 3)
        assert found[name] == pytest.approx(math.log(more / risk, 1.01), rel=0.02)
    higher = c.extinction_risk(RAILS, 50, 15, 3.03)
    assert found["threshold"] == pytest.approx(math.log(higher / risk, 1.01), rel=0.02)
    assert "harvest" not in viability.risk_without(RAILS, 15, 3, [50])  # a release is no threat
    spared = viability.risk_without(replace(RAILS, harvest=1), 15, 3, [50])["harvest"]
    assert spared == pytest.approx(c.extinction_risk(replace(RAILS, harvest=0), 50, 15, 3))


@pytest.mark.parametrize(
    ("model", "sign"),
    [(RAILS, -1), (c.LRC(0.3, 1000, 0.04, 0.4), 1), (P(-0.05, INF, 0.2, demographic=0.4), -1)],
    ids=str,
)
def test_the_maximum_harvest_has_the_target_risk(model, sign):
    harvest = c.maximum_harvest(model, x0=60, threshold=3, risk=0.1, horizon=50)
    managed = replace(c.models.as_population(model), harvest=harvest)
    assert math.copysign(1, harvest) == sign
    assert c.extinction_risk(managed, 50, 60, 3) == pytest.approx(0.1, rel=2e-3)


STOCK = P(0.2, 1000, 0.02)


def test_a_safe_harvest_that_only_postpones_the_end_says_so(capsys, monkeypatch):
    limit = "no more than 49.9 per time unit can be sustained"  # K·(r − σ²/2)²/4r
    with pytest.warns(RuntimeWarning, match=f"only postpones the end: {limit}"):
        harvest = c.maximum_harvest(STOCK, x0=1000, threshold=10, horizon=20)
    assert c.extinction_risk(replace(STOCK, harvest=harvest), 30, 1000, 10) > 0.999
    with warnings.catch_warnings(action="error"):
        assert c.maximum_harvest(P(0.2, 1000, 0.2), x0=1000, threshold=10, horizon=200) < 40.5

    line = "catastrophes risk --r 0.2 --K 1000 --sigma 0.02 --x0 1000 --threshold 10 --horizons 20"
    for taken, is_too_large in (("0", False), ("45", False), ("60", True)):
        monkeypatch.setattr("sys.argv", [*line.split(), "--harvest", taken])
        main()
        text = " ".join(capsys.readouterr().out.split())
        assert f"at most 82.5 per time unit, but that only postpones the end: {limit}" in text
        assert (f"The harvest of {taken} is too large to last: {limit}" in text) == is_too_large


@settings(max_examples=15)
@given(st.floats(0.05, 1), st.sampled_from([100, 1e4, INF]), st.floats(2, 5000))
def test_without_chance_the_sustainable_harvest_parts_lasting_from_dying(r, K, x0):
    limit = viability.sustainable_harvest(P(r, K), x0, 1)
    assert c.mean_extinction_time(P(r, K, harvest=0.999 * limit), x0) == INF
    assert c.mean_extinction_time(P(r, K, harvest=1.001 * limit), x0) < INF


def test_noise_and_catastrophes_lower_the_sustainable_harvest():
    """Only below it does ln X rise on average at some size, by Itô's formula."""
    model, sizes = P(0.4, 500, 0.3, [(0.1, 0.3), (0.01, 0)], 2), np.linspace(5, 400, 4000)
    limit = viability.sustainable_harvest(model, 400, 5)
    gain = 0.4 * (1 - sizes / 500) - 0.045 + 0.1 * math.log(0.3) - (limit + 1) / sizes
    assert gain.max() == pytest.approx(0, abs=1e-6)
    with pytest.warns(RuntimeWarning, match="no harvest at all can be sustained"):
        assert c.maximum_harvest(P(-0.02, sigma=0.1), x0=1000, threshold=10, horizon=10) > 0


@pytest.mark.filterwarnings("ignore:.*only postpones the end")
def test_the_maximum_harvest_at_its_limits():
    sure = c.maximum_harvest(P(0.3, 1000), x0=800, horizon=[20, 1e4])
    assert sure[0] > sure[1] == pytest.approx(0.3 * 1000 / 4, rel=1e-4)
    assert c.extinction_risk(P(0.3, 1000, harvest=sure[0]), 20, 800) == 0
    sharp = c.maximum_harvest(P(0.3, 1000, demographic=0.05), x0=800, horizon=20)
    assert 0.95 * sure[0] < sharp < sure[0]
    plunge = P(0.3, 1000, demographic=0.05, harvest=sharp)
    assert c.extinction_risk(plunge, 20, 800) == pytest.approx(0.05, rel=0.01)
    with pytest.warns(RuntimeWarning, match="kill outright"):
        assert c.maximum_harvest(P(0.3, 1000, 0.1, [(0.001, 0)]), x0=800) == -INF
    with pytest.warns(RuntimeWarning, match="already extinct"):
        assert c.maximum_harvest(RAILS, x0=2, threshold=3) == -INF


def test_an_answer_that_rests_on_few_individuals_says_so():
    with pytest.warns(RuntimeWarning, match="give `demographic`"):
        c.mean_extinction_time(P(0.3, 10, 0.05), 100)
    with pytest.warns(RuntimeWarning, match="give `demographic`"):
        c.minimum_viable_K(P(0.3, 1000, 0.05), 100, horizon=50)
    with warnings.catch_warnings(action="error"):
        c.mean_extinction_time(P(0.3, 10, 0.05, demographic=0.9))
        c.mean_extinction_time(P(0.3, 100, 0.3), 100)
        c.mean_extinction_time(c.LES(1, 100, 1))


def test_the_command(capsys, monkeypatch):
    def printed(options):
        words = f"catastrophes risk --r 0.3 --K 10 --sigma 0.05 --x0 10 --horizons 50 {options}"
        monkeypatch.setattr("sys.argv", words.split())
        main()
        return " ".join(capsys.readouterr().out.split())

    assert "give --demographic" in printed("")
    text = printed("--demographic 0.9 --harvest 0")
    assert "mean 67.5" in text
    assert "by 50: it takes a release of at least 0.778 per time unit" in text
    assert "give --demographic" not in text


@pytest.mark.parametrize(
    ("key", "call"),
    [
        ("demographic", lambda: P(1, demographic=-1)),
        ("harvest", lambda: P(1, harvest=INF)),
        ("demographic", lambda: P(1, 100, 0.1, demographic=1).moment(1)),
        ("harvest", lambda: c.stationary_pdf(P(1, 100, 0.1, harvest=-1), 50)),
        ("model", lambda: c.diffusion_limit(P(1, 100, 0, [(0.1, 0.5)], harvest=1))),
        ("scheme", lambda: c.extinction_times(RAILS, scheme="paper")),
        ("risk", lambda: c.maximum_harvest(RAILS, risk=5)),
        ("horizon", lambda: c.maximum_harvest(RAILS, horizon=0)),
    ],
)
def test_what_has_no_answer_is_refused(key, call):
    with pytest.raises(c.InputError, match=f"^{key}: "):
        call()


def test_the_exponent_is_that_of_large_populations():
    model = P(0.3, 1e8, 0.4, [(0.05, 0.5)], 1, 2)
    slope = log_tau(replace(model, K=math.e * 1e8), 100, 1) - log_tau(model, 100, 1)
    assert c.asymptotic_exponent(model) == pytest.approx(slope, rel=1e-3)
