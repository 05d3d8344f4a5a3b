import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import catastrophes as c
from catastrophes.dag.cells import make_cell
from catastrophes.simulation.run import simulate
from catastrophes.sweeps.intervals import binomial_interval, quantile_interval
from catastrophes.theory.viability import elasticities, viable_K_for_time

MODELS = [c.LRC(0.4, 1e3, 0.1, 0.2), c.LES(0.4, 1e3, 0.6)]


@pytest.mark.parametrize("events", [0, 1, 37, 100])
def test_binomial_interval_is_clopper_pearson(events):
    assert binomial_interval(events, 100) == pytest.approx(
        stats.binomtest(events, 100).proportion_ci()
    )


def test_quantile_interval_covers():
    samples = np.random.default_rng(0).random((2000, 400))
    ends = np.array([quantile_interval(sample, 0.95) for sample in samples])
    assert 0.94 < ((ends[:, 1] <= 0.95) & (ends[:, 2] >= 0.95)).mean() < 0.985
    assert quantile_interval(samples[0, :20], 0.95)[2] == math.inf


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_viable_K_reaches_the_target_time(model):
    K = viable_K_for_time(model, 50.0, 5.0, 1e5).K
    assert c.mean_extinction_time(replace(model, K=K), 50, 5) == pytest.approx(1e5, rel=1e-5)
    assert viable_K_for_time(model, 50.0, 5.0, 0.01).K == 5
    assert math.inf == viable_K_for_time(replace(model, r=0.05), 50.0, 5.0, 1e5).K


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_viable_K_has_the_target_risk(model):
    trials, options = 10_000, {"threshold": 5, "duration": 50, "first_horizon": 50, "dt": 0}
    cell = make_cell("critical_K", replace(model, K=5e15), "exact", 0, 500, **options)
    K = np.quantile(simulate(cell, 0, trials), 0.95, method="inverted_cdf")
    risk = np.isfinite(
        c.extinction_times(replace(model, K=K), 10 * trials, 500, 5, horizon=50)
    ).mean()
    assert abs(risk - 0.05) < 4 * math.sqrt(1.1 * 0.05 * 0.95 / trials)


def test_risk_far_below_K_is_the_inverse_gaussian_law():
    times = c.extinction_times(c.LES(0.1, 1e15, 1), 100_000, x0=20, horizon=10)
    law = stats.invgauss(1 / (0.4 * math.log(20)), scale=math.log(20) ** 2)
    for horizon in (2, 5, 10):
        assert stats.binomtest((times <= horizon).sum(), len(times), law.cdf(horizon)).pvalue > 1e-4


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_elasticities_respect_the_units(model):
    """Rescaling all sizes leaves τ alone; speeding up all rates shortens it in proportion."""
    e = {name: np.mean(sides) for name, sides in elasticities(model, 50.0, 5.0).items()}
    assert e["K"] + e["x0"] + e["threshold"] == pytest.approx(0, abs=1e-4)
    assert e["r"] + e.get("lam", 0) + e.get("sigma", 0) / 2 == pytest.approx(-1, abs=1e-4)


def test_a_kink_has_two_sides():
    below, above = elasticities(c.LRC(1, 1e3, 0.1, 0.1), 10.0, 1.0)["x0"]
    assert below > 2 * above > 0
