import csv
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

import catastrophes as c
from catastrophes.dag.cells import bias_allowance, make_cell, seconds_per_trial
from catastrophes.simulation.cell import Cell
from catastrophes.simulation.layout import FIRST_STEP, STEP_GROWTH
from catastrophes.simulation.run import simulate
from runner import ROOT
from splitting_chain import Chain

with (ROOT / "tests/data/reference_risks.csv").open() as file:
    REFERENCE = list(csv.DictReader(file))
REEF = c.Population(0.6, 60, 0.3, [(0.08, 0.15), (0.01, 0)])


def cell_of(model, x0, threshold, horizon=None, measure="extinction", scheme="exact", **options):
    options |= {"threshold": threshold, "duration": horizon, "dt": 0.01}
    return make_cell(measure, model, scheme, 2, x0, **options)


def reference_cell(row):
    parameters = (float(row[name]) for name in ("r", "K", "sigma"))
    model = c.Population(*parameters, json.loads(row["catastrophes"]))
    return cell_of(model, *(float(row[name]) for name in ("x0", "threshold", "horizon")))


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: " ".join(list(row.values())[:4]))
def test_risk_and_tau_agree_with_an_independent_solver(row):
    cell, trials = reference_cell(row), 30_000
    deaths = int(np.isfinite(simulate(cell, 0, trials)).sum())
    assert stats.binomtest(deaths, trials, float(row["risk"])).pvalue > 1e-4
    if row["tau"] not in ("", "inf"):
        times = simulate(replace(cell, duration=None), 0, 10_000)
        assert abs(times.mean() - float(row["tau"])) < 4 * stats.sem(times)


@pytest.mark.parametrize(
    ("model", "x0"),
    [
        (REEF, 2.02),
        (REEF, 6000),
        (c.Population(-0.02, sigma=0.15), 3),
        (c.Population(0, sigma=0.3, catastrophes=[(0.3, 0.5), (0.01, 0)]), 9),
        (c.Population(0.3, 40, catastrophes=[(0.05, 0.05), (0.1, 0.3), (0.4, 0.6)]), 20),
    ],
    ids=str,
)
def test_times_follow_the_exact_risk(model, x0):
    times, when = simulate(cell_of(model, x0, 2), 0, 50_000), [0.003, 0.1, 1, 4, 15, 60]
    exact = c.extinction_risk(model, horizon=when, x0=x0, threshold=2)
    for count, risk in zip((times[:, None] <= when).sum(axis=0), exact, strict=True):
        assert stats.binomtest(int(count), len(times), risk).pvalue > 1e-4


@settings(max_examples=20)
@given(st.floats(-2, 1), st.floats(-0.5, 0.9), st.floats(-1.5, 0.5), st.floats(0, 3))
def test_chosen_steps_keep_the_bias_within_its_allowance(log_variance, room, start, log_time):
    """The risk is for steps all as long as the last one before that time."""
    sigma = 10 ** (log_variance / 2)
    model = c.Population(1, math.exp(10**room * min(sigma, 1)), sigma)
    x0 = model.K ** (10**start)
    assume((tau := c.mean_extinction_time(model, x0)) < 1e6)
    cell = cell_of(model, x0, 1)
    time = cell.dt * 10**log_time
    step = np.clip(time * STEP_GROWTH, cell.dt * FIRST_STEP, cell.dt)
    assume(step * sigma**2 > 5e-5 * (math.log(max(model.K, x0)) + 3 * sigma) ** 2)  # few nodes
    risk = c.extinction_risk(model, horizon=time, x0=x0, threshold=1)
    assume(risk > 1e-4)
    assert Chain(model, x0, 1, step).risks([time]) == pytest.approx([risk], bias_allowance(cell))
    if tau > 100 * cell.dt:  # the quadrature puts deaths in mid-step
        assert Chain(model, x0, 1, cell.dt).tau() == pytest.approx(tau, bias_allowance(cell))


def test_decline_without_noise_reaches_the_threshold_on_time():
    cell = cell_of(c.Population(-0.1), 100, 10)
    assert bias_allowance(cell) == 0
    np.testing.assert_allclose(simulate(cell, 0, 40), 10 * math.log(10), rtol=1e-9)
    assert np.isinf(simulate(replace(cell, duration=23.0), 0, 40)).all()


@pytest.mark.parametrize("K", [100, math.inf])
def test_a_rare_lethal_catastrophe_keeps_its_rate(K):
    times = simulate(cell_of(c.Population(1, K, catastrophes=[(1e-9, 0)]), 10, 1), 0, 50_000)
    assert stats.kstest(times, "expon", (0, 1e9)).pvalue > 1e-4


@pytest.mark.parametrize("x0", [10, 100, 150])
def test_a_fall_from_K_to_the_threshold_counts_as_in_lrc(x0):
    times = simulate(cell_of(c.Population(1, 100, 0, [(0.05, 0.01)]), x0, 1), 0, 50_000)
    exact = c.mean_extinction_time(c.LRC(1, 100, 0.05, 0.01), x0)
    assert abs(times.mean() - exact) < 4 * stats.sem(times)


def test_sizes_beyond_the_largest_float_can_still_fall_back():
    model, trials = c.Population(1, catastrophes=[(1 / 600, 1e-290)]), 40_000  # falls of e^668
    times = simulate(cell_of(model, 10, 1), 0, trials)
    assert abs(times.mean() - c.mean_extinction_time(model)) < 4 * stats.sem(times)
    sizes = simulate(cell_of(c.Population(1), 10, 1, 1000, "states", points=10), 0, 1)[0]
    np.testing.assert_allclose(sizes[:7], 10 * np.exp(100.0 * np.arange(1, 8)), rtol=1e-11)
    assert np.isinf(sizes[7:]).all()


def test_sizes_have_their_law():
    model = c.Population(-0.1, sigma=0.4, catastrophes=[(0.1, 0)])
    sizes = simulate(cell_of(model, 50, 0, 6, "states", points=3), 0, 50_000)[:, -1]
    assert stats.binomtest(int((sizes > 0).sum()), len(sizes), math.exp(-0.6)).pvalue > 1e-4
    law = stats.norm(math.log(50) - 0.18 * 6, 0.4 * math.sqrt(6))
    assert stats.kstest(np.log(sizes[sizes > 0]), law.cdf).pvalue > 1e-4
    sizes = simulate(cell_of(c.Population(3, 100, 1.2), 10, 0, 10, "states"), 0, 30_000).ravel()
    assert stats.kstest(sizes, lambda x: c.stationary_cdf(c.LES(3, 100, 1.2), x)).pvalue > 1e-4


def test_critical_K_has_the_exact_risk():
    critical = simulate(cell_of(replace(REEF, K=math.inf), 40, 2, 20, "critical_K"), 0, 10_000)
    for K in (5, 60, 1e4):
        risk = c.extinction_risk(replace(REEF, K=K), horizon=20, x0=40, threshold=2)
        assert stats.binomtest(int((critical > K).sum()), len(critical), risk).pvalue > 1e-4


def test_a_cell_ignores_the_order_of_kinds_and_survives_json():
    shuffled = replace(REEF, catastrophes=[(0, 0.5), *REEF.catastrophes[::-1]])
    assert cell_of(shuffled, 40, 2).id == cell_of(REEF, 40, 2).id
    cell = cell_of(replace(REEF, K=math.inf), 40, 2)
    assert Cell.from_dict(json.loads(cell.json)) == cell


def test_an_infinite_lifetime_has_a_finite_cost_by_a_horizon():
    assert 0 < seconds_per_trial(cell_of(c.Population(0.5, sigma=0.1), 10, 1, 1e15)) < 1e-6


@pytest.mark.parametrize(
    ("model", "options", "key"),
    [
        (REEF, {"scheme": "paper"}, "scheme"),
        (c.Population(0.5, sigma=0.1), {}, "horizon"),
        (c.Population(0.5, sigma=0.1), {"horizon": 5, "measure": "power_sums"}, "K"),
        (c.Population(-0.5, sigma=0.1), {"horizon": 5, "measure": "critical_K"}, "r"),
    ],
)
def test_what_cannot_be_simulated_is_refused(model, options, key):
    with pytest.raises(c.InputError, match=f"^{key}: "):
        cell_of(model, 10, 1, **options)
