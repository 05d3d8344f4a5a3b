"""The simulation of futures, against exact results and plain simulations."""

import math
from dataclasses import fields

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import special, stats

import catastrophes as c
from catastrophes.checks import BeyondSolver
from catastrophes.inference.forecast import monte_carlo
from catastrophes.inference.forecast.paths import Dynamics, lifetimes, log_sizes
from catastrophes.theory import viability

HORIZONS = np.array([2.0, 10, 30, 100])
scores = st.floats(-3, 3)  # in the priors' standard deviations


def dynamics(**given):
    given = (
        dict.fromkeys((field.name for field in fields(Dynamics)), 0.0)
        | {"crowding": -math.inf}
        | given
    )
    return Dynamics(*np.atleast_1d(*np.broadcast_arrays(*given.values())))


def of_population(model, x0):
    lam, f = model.catastrophes[0] if model.catastrophes else (0, 1)
    return dynamics(
        start=math.log(x0),
        mu=model.r - model.sigma**2 / 2,
        crowding=math.log(model.r / model.K) if math.isfinite(model.K) else -math.inf,
        sigma=model.sigma,
        demographic=model.demographic,
        harvest=model.harvest,
        rate=lam,
        fall=-math.log(f),
    )


def risks(one, threshold, horizons, paths=2**16):
    lives = lifetimes(one, np.zeros(paths, int), threshold, max(horizons), [0])
    return (lives[:, None] <= horizons).mean(axis=0)


def dennis(mu, sigma, distance, t):
    spread = sigma * np.sqrt(t)
    mirrored = -2 * mu * distance / sigma**2 + special.log_ndtr((mu * t - distance) / spread)
    return special.ndtr((-distance - mu * t) / spread) + np.exp(mirrored)


@st.composite
def populations(draw):
    """A model from anywhere in the priors, and a start from which it might well fall to 1."""
    sigma = 0.25 * math.exp(draw(scores))
    kinds = draw(st.lists(st.tuples(scores, st.floats(0.01, 0.5)), max_size=1))
    kinds, room = [(0.04 * math.exp(score), f) for score, f in kinds], draw(st.floats(0.5, 5))
    demographic = draw(st.sampled_from([0, 0, 0.2, 1]))
    if draw(st.booleans()):
        r = 0.4 * math.exp(draw(scores))
        swing = min(math.sqrt((sigma**2 + demographic / 5) / (2 * r)), 2)
        K = math.exp(room * (swing + 0.5 * len(kinds)))
        x0, most = max(K * math.exp(draw(scores) / 2), 1.02), r * K / 4
    else:
        r, K, x0 = 0.1 * draw(scores) + sigma**2 / 2, math.inf, math.exp(room)
        most = x0 / 30
    harvest = most * draw(st.sampled_from([0, 0, -0.5, 0.3, 0.9]))
    return c.Population(r, K, sigma, kinds, demographic=demographic, harvest=harvest), x0


@pytest.mark.parametrize("examples", [10, pytest.param(600, marks=pytest.mark.slow)])
def test_risks_match_the_exact_solver(examples):
    @settings(max_examples=examples)
    @given(populations())
    def check(case):
        model, x0 = case
        try:
            exact = viability.risk(model, x0, 1, HORIZONS)
        except BeyondSolver:
            assume(False)
        assert risks(of_population(model, x0), 1, HORIZONS) == pytest.approx(exact, abs=0.01)

    check()


@given(st.floats(-0.6, -0.005), st.floats(-9, 0), st.floats(0.01, 12))
def test_a_steady_decline_ends_when_it_should(mu, log_sigma, distance):
    sigma, due = math.exp(log_sigma), distance / -mu
    times = due * np.exp(np.array([-1, 0, 1]) * min(sigma / math.sqrt(-mu * distance), 1))
    found = risks(dynamics(start=distance, mu=mu, sigma=sigma), 1, times)
    assert found == pytest.approx(dennis(mu, sigma, distance, times), abs=0.01)


@pytest.mark.parametrize(
    ("model", "x0", "threshold", "horizon", "expected"),  # an independent solver's, or 4e7 trials'
    [
        (c.Population(0.4, 300, 0.2, [(0.1, 0.2)]), 50, 5, 50, 0.27168),
        (c.Population(0.3, 200, 0.4, [(0.1, 0.5)]), 5.5, 5, 0.5, 0.65613),
        (c.Population(0.8, 1e9, 0.5, [(0.15, 0.01)]), 1000, 1, 720, 0.99897),
        (c.Population(0.4, 1e4, 0, [(0.1, 0.2)]), 50, 5, 100, 0.06987),
    ],
)
def test_reference_risks(model, x0, threshold, horizon, expected):
    found = risks(of_population(model, x0), threshold, [horizon])
    assert found == pytest.approx([expected], abs=0.006)


@given(st.floats(-5, 4), st.floats(-6, 6), st.sampled_from([0, 1e-6, 1e-3]))
def test_a_calm_population_follows_the_logistic_curve_and_lasts(log_r, start, sigma):
    r = math.exp(log_r)
    one = dynamics(start=start, mu=r, crowding=log_r, sigma=sigma * math.sqrt(r))
    times = np.array([0.3, 2, 8, 1000]) / r
    exact = -np.log1p(math.expm1(-start) * np.exp(-r * times))
    found = log_sizes(one, np.zeros(32, int), times, [0]).mean(axis=0)
    assert found == pytest.approx(exact, abs=0.01)
    assert not risks(one, math.exp(min(start, 0) - 0.5), times, paths=256).any()


def test_demographic_noise_alone_ends_populations_as_feller_found():
    r, v, x0, times = 0.05, 0.9, 6, np.array([3.0, 10, 40])
    exact = np.exp(-2 * r * x0 / (v * -np.expm1(-r * times)))
    one = dynamics(start=math.log(x0), mu=r, demographic=v)
    assert risks(one, 1e-3, times) == pytest.approx(exact, abs=0.007)
    logs = log_sizes(one, np.zeros(2**15, int), times, [1])
    assert np.isinf(logs).mean(axis=0) == pytest.approx(exact, abs=0.012)


def test_gompertz_growth_has_its_normal_law():
    one, times = dynamics(start=5, pull=0.7, level=2, sigma=0.4), np.array([0.5, 30])
    logs = log_sizes(one, np.zeros(20_000, int), times, [2])
    kept = np.exp(-0.7 * times)
    standard = (logs - 2 - 3 * kept) / (0.4 * np.sqrt((1 - kept**2) / 1.4))
    assert stats.kstest(standard, "norm").pvalue.min() > 1e-3


def test_a_wandering_trend_has_its_normal_law_and_a_plain_simulations_risk():
    now, sd, memory, sigma, times = -0.1, 0.07, 12, 0.03, np.array([1.0, 20, 60])
    one = dynamics(start=2, trend=now, trend_sd=sd, memory=memory, sigma=sigma)
    x = times / memory
    variance = sigma**2 * times + (sd * memory) ** 2 * (2 * x - 3 + 4 * np.exp(-x) - np.exp(-2 * x))
    logs = log_sizes(one, np.zeros(20_000, int), times, [3])
    standard = (logs - 2 + now * memory * np.expm1(-x)) / np.sqrt(variance)
    assert stats.kstest(standard, "norm").pvalue.min() > 1e-3

    rng, dt, paths = np.random.default_rng(0), 0.1, 20_000
    y, trend, lowest = np.full(paths, 2.0), np.full(paths, now), np.inf
    for _ in range(round(30 / dt)):
        shocks = math.sqrt(dt) * rng.standard_normal((2, paths))
        y = y + trend * dt + sigma * shocks[0]
        trend = trend * (1 - dt / memory) + sd * math.sqrt(2 / memory) * shocks[1]
        lowest = np.minimum(lowest, y)
    assert risks(one, 1, [30]) == pytest.approx([(lowest <= 0).mean()], abs=0.015)


def test_a_lifetime_depends_on_neither_the_horizon_nor_other_paths():
    two = dynamics(start=2, mu=[0.3, 1], crowding=-3, sigma=0.4, rate=0.1, fall=1.5)
    near = lifetimes(two, np.zeros(1000, int), 1, 10, [4])
    far = lifetimes(two, np.arange(3000) % 2, 1, 50, [4])[:1000]
    assert 50 < (near[::2] <= 10).sum() < 450
    assert np.array_equal(np.minimum(near, 10)[::2], np.minimum(far, 10)[::2])


def test_endless_work_is_refused():
    restless = dynamics(start=0.12, mu=0, pull=1e6, level=0.12, sigma=20)
    with pytest.raises(c.InputError, match="horizon: is too far to simulate"):
        lifetimes(restless, np.zeros(1, int), 1, 1000, [0])


@pytest.mark.parametrize("doubt", [0, 0.001, 0.003, 0.03])
def test_the_interval_is_that_of_the_draws_exact_risks(doubt):
    """With little doubt about the trend, the paths' own noise would double the interval."""
    rng, horizons = np.random.default_rng(5), np.array([20.0, 50])
    mu, weights = rng.normal(-0.04, doubt, 4000), np.full(4000, 1 / 4000)
    many = dynamics(start=2, mu=mu, sigma=0.2)
    design, times = (
        monte_carlo.design(many, weights, weights, 1, 30, [6]),
        monte_carlo.time_grid(50, 1),
    )
    lives = design.simulate(many, times[-1])
    exact = dennis(mu[:, None], 0.2, 2, horizons)
    mean = monte_carlo.mean_risk(lives.pool, design.pool_weights, horizons)
    assert mean == pytest.approx(exact.mean(axis=0), abs=0.005)
    found = monte_carlo.risk_curve(design, lives, times).ends_at(horizons, mean)
    assert found == pytest.approx(np.quantile(exact, [0.025, 0.975], axis=0), abs=0.012)
