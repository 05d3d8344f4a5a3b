"""The solver of the general model, against formulas, an independent solver and plain trials."""

import csv
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

import catastrophes as c
from catastrophes.checks import BeyondSolver
from catastrophes.theory import viability
from catastrophes.theory.general import convergence, infinite_K, mean_time
from catastrophes.theory.general.risk import rough_risk
from catastrophes.theory.mean_time import log_tau
from catastrophes.theory.processes import process_of

# From an independent solver, good to five digits, or with a standard error from 4e7 plain trials.
REFERENCE = list(
    csv.DictReader(
        (Path(__file__).parents[1] / "data/reference_risks.csv").read_text().splitlines()
    )
)
MIXED = c.Population(0.4, 300, 0.2, [(0.1, 0.2)])
TIMES = np.array([10.0, 30, 100])

kinds = st.tuples(st.floats(0.01, 0.3), st.just(0) | st.floats(0.05, 0.7))
populations = st.builds(
    c.Population,
    st.floats(0.2, 1),
    st.floats(3, 1000),
    st.just(0) | st.floats(0.1, 0.8),
    st.lists(kinds, min_size=1, max_size=2),
)
starts = st.floats(1.5, 60)
few = settings(max_examples=12)


def accuracy(model):
    return 1e-3 if model.sigma else 5e-3


def on_elements(model, x0, times):
    """Even where there is a formula."""
    return convergence.converged(process_of(model, x0, 1), tuple(times))[0]


def plain_times(model, x0, horizon, trials):
    """Event by event, for no noise and r > 0; inf beyond the horizon."""
    rng, (rates, shares) = np.random.default_rng(0), np.transpose(model.catastrophes)
    x, now = np.full(trials, float(x0)), np.zeros(trials)
    while len(alive := np.flatnonzero((x > 1) & (now <= horizon))):
        wait = rng.exponential(1 / rates.sum(), len(alive))
        grown = 1 / (1 / model.K + (1 / x[alive] - 1 / model.K) * np.exp(-model.r * wait))
        x[alive] = grown * rng.choice(shares, len(alive), p=rates / rates.sum())
        now[alive] += wait
    return np.where(now <= horizon, now, np.inf)


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: row["risk"])
def test_reference_values(row):
    model = c.Population(row["r"], row["K"], row["sigma"], json.loads(row["catastrophes"]))
    start, expected = (row["x0"], row["threshold"]), float(row["risk"])
    allowed = accuracy(model) * expected / 2 + 3 * float(row["risk_se"])
    assert abs(c.extinction_risk(model, row["horizon"], *start) - expected) < allowed
    if row["tau"]:
        assert c.mean_extinction_time(model, *start) == pytest.approx(float(row["tau"]), rel=1e-4)


def test_popbio_grizzlies():
    mu, variance = 0.02134027, 0.01305092
    bears, times = c.Population(mu + variance / 2, sigma=variance**0.5), [10, 20, 50, 100]
    expected = [5.949815e-7, 9.468039e-5, 1.846170e-3, 4.180673e-3]
    np.testing.assert_allclose(c.extinction_risk(bears, times, 99, 20), expected, rtol=1e-5)
    crowded = c.LES(bears.r, 1e15, bears.sigma)  # solved on elements
    np.testing.assert_allclose(c.extinction_risk(crowded, times, 99, 20), expected, rtol=1e-3)


@pytest.mark.parametrize(
    ("model", "x0"),
    [
        (c.Population(0.3, sigma=0.25), 10),
        (c.Population(-0.1, sigma=0.1), 100),
        (c.Population(0.02, sigma=0.2), 1.01),
        (c.Population(0.4, catastrophes=[(0.1, 0.2)]), 10),
        (c.Population(0.4, catastrophes=[(0.02, 0.3)]), 200),
        (c.Population(0.05, catastrophes=[(0.1, 0.2), (0.1, 0.55)]), 10),
        (c.Population(-0.1, sigma=0.02, catastrophes=[(0.1, 0.5), (0.2, 0.8)]), 100),
    ],
    ids=str,
)
def test_elements_and_formulas_agree(model, x0):
    process, times = process_of(model, x0, 1), np.array([7.0, 10, 20, 50])
    assert infinite_K.has_formula(process, times).all()
    expected = infinite_K.formula_risk(process, times)
    assert expected[-1] > 1e-9
    np.testing.assert_allclose(
        on_elements(model, x0, times), expected, rtol=accuracy(model), atol=1e-12
    )


@pytest.mark.slow
def test_ripples_that_coarse_solutions_share_are_resolved():
    model = c.Population(0.0873, catastrophes=[(0.549, 0.8)])
    expected = c.extinction_risk(model, 32.2, 50)
    assert on_elements(model, 50, [32.2]) == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize(
    ("model", "x0"),
    [
        (c.Population(0.3, 15, 0, [(0.05, 0.1), (0.2, 0.6)]), 400),
        (c.Population(0.5, 10, 0, [(0.1, 0.1), (0.01, 0)]), 10),  # K lands on the threshold
        (c.Population(1, 1.2, 0, [(0.3, 0.9)]), 1.1),
    ],
    ids=str,
)
def test_against_plain_trials(model, x0):
    times = plain_times(model, x0 * (1 - 1e-12), 100, 100_000)
    horizons = [1, *TIMES, viability.median_time(model, x0, 1)]
    risks = c.extinction_risk(model, horizons, x0)
    assert risks[-1] == pytest.approx(0.5, rel=5e-3)
    for horizon, risk in zip(horizons, risks, strict=True):
        assert stats.binomtest((times <= horizon).sum(), len(times), risk).pvalue > 1e-4


@pytest.mark.parametrize(
    ("model", "x0"),
    [
        (c.LRC(0.4, 1e4, 0.1, 0.2), 10),
        (c.LRC(1, 1e3, 0.1, 0.1), 1e5),
        (c.LRC(1, 1e12, 0.05, 0.5), 3),
        (c.LES(1, 500, 1), 10),
        (c.LES(0.5, 1e4, 0.1), 1.01),  # τ is beyond a float
        (c.LES(0.1, 30, 0.8), 1e3),
    ],
    ids=str,
)
def test_general_tau_agrees_with_the_special_solvers(model, x0):
    general = mean_time.log_mean_time(process_of(model, x0, 1))
    assert general == pytest.approx(log_tau(model, x0, 1), abs=1e-4)


@pytest.mark.parametrize(
    "model",
    [
        c.Population(0.3, 20, 0.4, [(0.1, 0.5), (0.02, 0)]),
        c.Population(0.1, sigma=0.3, catastrophes=[(0.05, 0.3), (0.05, 0)]),
        c.Population(0.5, sigma=0.3, catastrophes=[(0.05, 0.3), (0.01, 0)]),
        c.Population(-0.1, catastrophes=[(0.1, 0.5)]),
        c.Population(0, catastrophes=[(0.2, 0.5)]),
    ],
    ids=str,
)
def test_tau_is_the_area_under_survival(model):
    tau = c.mean_extinction_time(model, 8)
    times = np.linspace(0, 20**0.5, 1500)[30:] ** 2 * tau
    area = integrate.trapezoid([1, *1 - c.extinction_risk(model, times, 8)], [0, *times])
    assert area == pytest.approx(tau, rel=1e-3)


def test_a_steady_decline_is_a_poisson_tail():
    model = c.Population(-0.1, catastrophes=[(0.3, 0.5)])
    needed = np.ceil((math.log(50) - 0.1 * TIMES) / math.log(2))
    expected = stats.poisson.sf(needed - 1, 0.3 * TIMES)
    np.testing.assert_allclose(c.extinction_risk(model, TIMES, 50), expected, rtol=1e-12)


def test_outcomes_without_chance():
    decline, time = c.Population(-0.1), 10 * math.log(10)
    assert c.mean_extinction_time(decline) == pytest.approx(time)
    assert viability.median_time(decline, 10, 1) == pytest.approx(time, rel=1e-3)
    assert c.extinction_risk(decline, [0, time - 0.01, time + 0.01]).tolist() == [0, 0, 1]
    assert c.extinction_risk(c.Population(0.1, 50), [5, math.inf]).tolist() == [0, 0]
    assert c.extinction_risk(MIXED, [0, 5], x0=1).tolist() == [1, 1]


def test_lethal_catastrophes_alone():
    model = c.Population(0.3, 100, catastrophes=[(0.01, 0)])
    np.testing.assert_allclose(c.extinction_risk(model, TIMES), -np.expm1(-TIMES / 100))
    assert c.mean_extinction_time(model) == pytest.approx(100)
    assert viability.median_time(model, 10, 1) == pytest.approx(100 * math.log(2), rel=1e-4)


def test_the_long_run():
    model = c.Population(1, 1e6, 0.3, [(0.1, 0.3)])
    tau = c.mean_extinction_time(model, 1e6)
    assert tau > 1e15
    shares = np.array([1e-6, 1, 3])
    risks = c.extinction_risk(model, tau * shares / 1e3, 1e6)
    np.testing.assert_allclose(risks, -np.expm1(-shares / 1e3), rtol=1e-3)
    assert c.extinction_risk(model, 1e3, 1e6) == pytest.approx(1e3 / tau, rel=0.05, abs=0)
    assert viability.median_time(model, 1e6, 1) == pytest.approx(tau * math.log(2), rel=1e-3)
    assert c.extinction_risk(model, math.inf) == 1


def test_an_unbounded_population_may_escape():
    """From just above the threshold, the chance of ruin is λ·a/r (Cramér and Lundberg)."""
    model = c.Population(0.4, catastrophes=[(0.1, 0.2)])
    assert c.extinction_risk(model, math.inf, 1 + 1e-6) == pytest.approx(math.log(5) / 4, rel=1e-3)
    assert c.mean_extinction_time(model) == viability.median_time(model, 10, 1) == math.inf
    level = c.Population(0.125, sigma=0.5)
    expected = (math.log(10) / 0.5 / special.ndtri(0.75)) ** 2
    assert viability.median_time(level, 10, 1) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("sigma", [0.2, 0.02, 1e-3, 1e-7])
def test_tiny_risks_are_not_noise(sigma):
    risks = c.extinction_risk(c.LES(0.5, 1e4, sigma), np.linspace(0, 100, 51), 1000)
    assert (risks == 0).all()


@pytest.mark.parametrize(
    ("model", "x0"),
    [
        (MIXED, 200),
        (c.LES(0.5, 4, 0.2), 9),
        (c.Population(-0.1, sigma=0.3), 1e3),
        (c.Population(0.5, 80, 0.3, demographic=0.4, harvest=3), 60),
        (c.Population(-0.1, harvest=1, demographic=1), 60),
    ],
    ids=str,
)
def test_the_bound_holds(model, x0):
    """Against an unchecked solve, as `extinction_risk` itself gives 0 where the bound is tiny."""
    process, times = process_of(model, x0, 1), np.geomspace(0.5, 30, 40)
    risks, bounds = rough_risk(process, times, level=3), np.exp(process.log_risk_bound(times))
    resolved = risks > 1e-13
    assert (risks <= bounds)[resolved].all()
    assert (bounds < 0.5)[resolved].sum() >= 2


def test_no_unconverged_number_is_returned(monkeypatch):
    monkeypatch.setattr(convergence, "MAX_WORK", 1e6)
    with pytest.raises(BeyondSolver, match="did not converge"):
        c.extinction_risk(c.LRC(0.0873, 688, 0.549, 0.8), 32, 50)


@few
@given(populations, starts, st.floats(1.05, 10))
def test_monotone_in_horizon_x0_and_K(model, x0, factor):
    risks = np.array([c.extinction_risk(model, time, x0) for time in TIMES])
    ceiling = risks * (1 + accuracy(model))
    assert (risks[:-1] <= ceiling[1:]).all()
    assert (c.extinction_risk(model, TIMES, x0 * factor) <= ceiling).all()
    assert (c.extinction_risk(replace(model, K=model.K * factor), TIMES, x0) <= ceiling).all()


@few
@given(populations, starts, st.floats(-6, 6), st.floats(-6, 6))
def test_units_do_not_matter(model, x0, time_power, size_power):
    speed, size = 10**time_power, 10**size_power
    faster = [(lam * speed, f) for lam, f in model.catastrophes]
    other = c.Population(model.r * speed, model.K * size, model.sigma * speed**0.5, faster)
    np.testing.assert_allclose(
        c.extinction_risk(other, TIMES / speed, x0 * size, size),
        c.extinction_risk(model, TIMES, x0),
        rtol=accuracy(model),
    )
    assert speed * c.mean_extinction_time(other, x0 * size, size) == pytest.approx(
        c.mean_extinction_time(model, x0), rel=1e-4
    )


@pytest.mark.parametrize("sigma", [1e-3, 1e-5, 1e-9])
@pytest.mark.parametrize(
    "model",
    [
        c.Population(0.4, 20, 0, [(0.1, 0.2)]),
        c.Population(0.3, 13, 0, [(0.05, 0.1), (0.2, 0.6)]),
        c.Population(-0.1, catastrophes=[(0.1, 0.5)]),
    ],
    ids=str,
)
def test_continuous_as_noise_vanishes(model, sigma):
    noisy = replace(model, sigma=sigma)
    np.testing.assert_allclose(
        c.extinction_risk(noisy, TIMES, 9), c.extinction_risk(model, TIMES, 9), rtol=5e-3
    )
    assert c.mean_extinction_time(noisy, 9) == pytest.approx(
        c.mean_extinction_time(model, 9), rel=1e-3
    )


@few
@given(populations, starts)
def test_a_kind_may_be_split_in_two(model, x0):
    (lam, f), *others = model.catastrophes
    split = replace(model, catastrophes=[(lam / 3, f), *others, (2 * lam / 3, f)])
    np.testing.assert_allclose(
        c.extinction_risk(split, TIMES, x0),
        c.extinction_risk(model, TIMES, x0),
        rtol=accuracy(model),
    )
    assert log_tau(split, x0, 1) == pytest.approx(log_tau(model, x0, 1), abs=1e-4)
