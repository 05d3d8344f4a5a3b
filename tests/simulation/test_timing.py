"""LES extinction times have the right distribution, not only the right mean."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

import catastrophes as c
from catastrophes.dag.cells import make_cell, seconds_per_trial
from catastrophes.simulation.cell import Cell
from catastrophes.simulation.run import simulate
from splitting_chain import Chain

SLOW_GROWER = c.LES(0.0279, 500, 0.114)  # its step is 8


def timed(model, x0, threshold=1, horizon=None, measure="extinction", **options):
    options = {"duration": horizon, "first_horizon": horizon, "dt": 0.01, "timing": True} | options
    return make_cell(measure, model, "exact", 3, x0, threshold=threshold, **options)


@pytest.mark.parametrize("horizon", [None, 2000])
@pytest.mark.parametrize("x0", [20.1, 21, 22, 30])
def test_times_follow_the_exact_risk(x0, horizon):
    trials, model = 30_000, replace(SLOW_GROWER, K=150)
    times, when = simulate(timed(model, x0, 20, horizon), 0, trials), [0.01, 0.5, 2, 5, 13, 100]
    exact = c.extinction_risk(model, horizon=when, x0=x0, threshold=20)
    errors = (times[:, None] <= when).mean(axis=0) - exact
    assert (np.abs(errors) <= 4 * np.sqrt(exact * (1 - exact) / trials) + 1e-3).all()


@pytest.mark.parametrize("height", [1e-7, 1e-3, 0.3, 3])
def test_any_step_gives_the_inverse_gaussian_law_far_below_K(height):
    cell = Cell("extinction", c.LES(0.1, 1e15, 1), "exact", 0, math.exp(height), 1.0, dt=5.0)
    times = simulate(replace(cell, timing=True), 0, 100_000)

    def law(t):
        crossing = stats.norm.cdf((0.4 * np.array([t, -t]) - height) / np.sqrt(t))
        return crossing[0] + math.exp(0.8 * height) * crossing[1]

    assert stats.kstest(times, law).pvalue > 1e-4


@settings(max_examples=25)
@given(st.floats(-2, 1), st.floats(-0.5, 0.9), st.floats(-2, 0.5), st.booleans())
def test_chosen_step_keeps_the_distribution_within_its_bound(log_variance, room, start, ends):
    sigma = 10 ** (log_variance / 2)
    model = c.LES(1, math.exp(10**room * min(sigma, 1)), sigma)
    x0 = model.K ** (10**start)
    assume((tau := c.mean_extinction_time(model, x0)) < 1e6)
    step = timed(model, x0, horizon=1000 if ends else None).dt
    assume(step * sigma**2 > 1e-4 * (math.log(max(model.K, x0)) + 3 * sigma) ** 2)  # few nodes
    times = [*(step * np.array([0.02, 0.2, 0.5, 1.3, 5.5])), tau]
    exact = c.extinction_risk(model, horizon=times, x0=x0, threshold=1)
    assert np.abs(Chain(model, x0, 1, step).risks(times) - exact).max() < 0.0025


@pytest.mark.parametrize("horizon", [None, 40])
def test_timing_moves_each_death_within_its_step_only(horizon):
    cell = timed(c.LES(1, 100, 1.2), 10, horizon=horizon)
    plain = timed(cell.model, 10, horizon=horizon, timing=False)
    drawn, middle = simulate(cell, 0, 2000), simulate(plain, 0, 2000)
    np.testing.assert_allclose(drawn, middle, rtol=0, atol=cell.dt / 2)
    assert len(np.unique(drawn)) >= np.isfinite(middle).sum()
    assert cell.id != plain.id
    assert "timing" not in plain.json


@pytest.mark.parametrize(
    ("model", "scheme", "measure"),
    [
        (c.LRC(1, 100, 0.2, 0.1), "exact", "extinction"),
        (c.Population(1, 100, 0.5), "exact", "extinction"),
        (SLOW_GROWER, "paper", "extinction"),
        (SLOW_GROWER, "exact", "critical_K"),
    ],
)
def test_timing_leaves_other_cells_alone(model, scheme, measure):
    options = {"threshold": 1, "duration": 5, "dt": 0.01}
    plain = make_cell(measure, model, scheme, 0, 10, **options)
    assert make_cell(measure, model, scheme, 0, 10, timing=True, **options) == plain


@pytest.mark.parametrize(
    "model",
    [c.LRC(1, 100, 0.2, 0.1), c.LES(1, 100, 1.2), c.Population(1, 50, 0.5, [(0.2, 0.1)])],
    ids=str,
)
def test_a_distant_horizon_costs_nothing(model):
    endless, distant = timed(model, 10), timed(model, 10, horizon=1e15, first_horizon=1)
    assert (distant.dt, seconds_per_trial(distant)) == (endless.dt, seconds_per_trial(endless))
    times = simulate(distant, 0, 20_000)
    assert abs(times.mean() - c.mean_extinction_time(model)) < 4.5 * stats.sem(times)
