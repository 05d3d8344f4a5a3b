import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

import catastrophes as c
from catastrophes.dag.cells import make_cell
from catastrophes.paper.moments import cumulants_with_errors
from catastrophes.simulation.cell import BLOCK, Cell
from catastrophes.simulation.run import SimulationError, simulate
from splitting_chain import splitting_tau
from twins import run_twin

LRC, LES = c.LRC(2, 200, 1, 0.2), c.LES(1, 100, 1.2)


def cell_of(measure, model, scheme="exact", x0=10, dt=0.02, **options):
    if measure in ("extinction", "critical_K"):
        options.setdefault("threshold", 1)
    return make_cell(measure, model, scheme, 5, x0, dt=dt, **options)


KERNELS = [
    cell_of("extinction", LRC),
    cell_of("extinction", LES),
    cell_of("extinction", LES, timing=True),
    cell_of("extinction", LRC, "paper"),
    cell_of("extinction", LRC, "paper", jump_growth=True),
    cell_of("extinction", LES, "paper"),
]
POPULATIONS = [
    cell_of("extinction", c.Population(1, 100, 0.6, [(0.2, 0.1), (0.02, 0), (1, 0.8)])),
    cell_of("extinction", c.Population(1, 100, 0, [(0.3, 0.1), (1, 0.7)])),
    cell_of("extinction", c.Population(0.1, math.inf, 0.4, [(0.3, 0.5), (0.02, 0)])),
    cell_of("extinction", c.Population(-0.2, math.inf, 0, [(0.3, 0.5)])),
    cell_of("extinction", c.Population(1, 20, 0.4, [(0.3, 0.3), (0.02, 0)], 1, 2)),
]
each_kernel = pytest.mark.parametrize("cell", KERNELS + POPULATIONS, ids=lambda cell: cell.kernel)


def error_of(sample):
    return sample.std(ddof=1) / math.sqrt(len(sample))


@pytest.mark.parametrize(
    ("model", "x0"),
    [
        (LRC, 10),
        (LRC, 1.001),
        (LRC, 1e5),
        (c.LRC(1, 100, 0.05, 0.01), 10),
        (c.LRC(1, 100, 0.05, 0.01), 150),
        (c.LRC(1, 1e12, 0.5, 0.01), 1e11),
        (c.LRC(1, 1e6, 1, math.exp(-1)), 10),
        (c.LRC(6, 60, 50, 0.9), 5),
        (LES, 10),
        (LES, 1.05),
        (LES, 1e5),
        (c.LES(1, 1e12, 2), 1e11),
        (c.LES(0.5, 1e4, 1), 10),
        (c.LES(1, 2, 0.3), 2),
    ],
    ids=str,
)
def test_exact_scheme_agrees_with_theory(model, x0):
    times, exact = c.extinction_times(model, 100_000, x0), c.mean_extinction_time(model, x0)
    allowance = 0.005 * exact * isinstance(model, c.LES)
    assert abs(times.mean() - exact) < 4 * error_of(times) + allowance


@each_kernel
def test_kernel_matches_its_plain_twin_in_distribution(cell):
    ours, plain = simulate(cell, 0, 60_000), run_twin(cell, 60_000)
    assert stats.ks_2samp(ours.round(7), plain.round(7)).pvalue > 1e-4
    assert abs(ours.mean() - plain.mean()) < 4 * math.hypot(error_of(ours), error_of(plain))


def along_alpha(alpha):
    model = c.alpha_transformed(c.LRC(0.68, 200, 0.1, math.exp(-(10**0.5))), alpha)
    return model, {"dt": 0.01 / math.sqrt(alpha), "jump_growth": True}


@pytest.mark.parametrize(
    ("model", "options", "trials", "bias", "known_to"),
    [
        (c.diffusion_limit(c.LRC(1, 100, 0.06, 0.01)), {}, 10_000, 0.35, 0.01),
        (c.diffusion_limit(c.LRC(1, 100, 0.4, 0.01)), {}, 100_000, 0.58, 0.005),
        (c.LRC(1, 1e4, 0.1, 0.01), {"dt": 0.1}, 100_000, -0.133, 0.001),
        (*along_alpha(1), 20_000, 0.22, 0.01),
        (*along_alpha(75), 2_000, 0.14, 0.02),
        (*along_alpha(500), 1_000, 0.31, 0.03),
    ],
)
def test_paper_scheme_has_its_known_bias(model, options, trials, bias, known_to):
    times = c.extinction_times(model, trials, scheme="paper", **options)
    ratio = times / c.mean_extinction_time(model)
    allowed = 3.5 * math.hypot(error_of(ratio), known_to)
    assert abs(ratio.mean() - 1 - bias) < allowed < abs(bias)  # no bias at all must not pass


@given(st.floats(-1.3, 1), st.floats(0.1, 6), st.floats(0.01, 1.2))
def test_chosen_step_keeps_the_bias_under_half_a_per_cent(log_variance, log_K, height):
    model, x0 = c.LES(1, 10**log_K, 10 ** (log_variance / 2)), 10 ** (log_K * height)
    exact, step = c.mean_extinction_time(model, x0), cell_of("extinction", model, x0=x0).dt
    assume(
        exact < 1e8 and (2.3 * log_K + 6) / (model.sigma * step**0.5) < 200
    )  # a small quadrature
    assert splitting_tau(model, x0, 1, step) == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize("model", [LRC, LES], ids=str)
def test_stationary_samples_have_the_exact_law(model):
    model = replace(model, r=3)
    sample = simulate(cell_of("states", model, duration=40), 0, 50_000).ravel()
    assert stats.kstest(sample, lambda x: c.stationary_cdf(model, x)).pvalue > 1e-4


def test_cumulants_reach_equation_2():
    model, trials = c.LRC(1, 1e4, 0.1, 0.05), 200 * BLOCK
    sums = simulate(cell_of("power_sums", model, duration=80, points=4), 0, trials)[:, -1]
    values, errors = cumulants_with_errors(sums.sum(axis=0) / trials, trials)
    exact = [model.cumulant(n) / model.K**n for n in (1, 2, 3, 4)]
    assert (np.abs(values - exact) < 4 * errors).all()
    by_block = np.array([cumulants_with_errors(block / BLOCK, BLOCK)[0] for block in sums])
    np.testing.assert_allclose(errors, by_block.std(axis=0) / math.sqrt(200), rtol=0.2)


@each_kernel
def test_paths_and_horizons_agree_with_extinction_times(cell):
    trials, cell = 40_000, replace(cell, dt=cell.dt and 0.02)
    risk = (simulate(cell, 0, trials) <= 6 + 1e-9).mean()
    dead = simulate(replace(cell, measure="states", duration=6.0, points=3), 0, trials) == 0
    assert (dead[:, :-1] <= dead[:, 1:]).all()
    for estimate in (dead[:, -1], np.isfinite(simulate(replace(cell, duration=6.0), 0, trials))):
        assert abs(estimate.mean() - risk) < 4 * math.sqrt(2 * risk * (1 - risk) / trials)


def test_a_path_without_catastrophes_is_the_logistic_curve():
    cell = cell_of("states", c.LRC(0.7, 1e4, 1e-12, 0.5), duration=20, points=40)
    expected = 1e4 / (1 + 999 * np.exp(-0.7 * np.array(cell.times)))
    np.testing.assert_allclose(simulate(cell, 0, 1)[0], expected, rtol=1e-5)


@given(
    st.sampled_from(KERNELS + POPULATIONS),
    st.integers(1, 199),
    st.sampled_from(["extinction", "states"]),
)
def test_sharding_changes_no_number(cell, cut, measure):
    if measure == "states":
        cell = replace(cell, measure=measure, duration=3.0, points=4)
    pieces = np.concatenate([simulate(cell, 0, cut), simulate(cell, cut, 200)])
    np.testing.assert_array_equal(pieces, simulate(cell, 0, 200))


def test_sharding_changes_no_power_sum():
    cell = cell_of("power_sums", LES, duration=2, points=2)
    pieces = np.concatenate([simulate(cell, 0, BLOCK), simulate(cell, BLOCK, 2500)])
    np.testing.assert_array_equal(pieces, simulate(cell, 0, 2500))


@pytest.mark.parametrize("model", [c.LRC(0.3, 1e9, 0.1, 0.2), c.LES(0.3, 1e9, 0.7)], ids=str)
def test_critical_K_parts_death_from_survival(model, monkeypatch):
    cell = cell_of("critical_K", model, duration=30)
    critical = simulate(cell, 0, 200)
    assert 0 < np.isinf(critical).sum() < 190
    monkeypatch.setattr(Cell, "key", cell.key)
    for K in (3, 30, 3000, 1e9):
        same_noise = replace(cell, measure="extinction", model=replace(model, K=K))
        assert (np.isfinite(simulate(same_noise, 0, 200)) == (critical > K)).all()


def test_a_runaway_cell_fails_instead_of_truncating():
    with pytest.raises(SimulationError, match="gave up"):
        simulate(cell_of("extinction", c.LES(1, 1e9, 0.3)), 0, 10, patience=0.01)


def test_a_path_that_underflows_is_an_error():
    with pytest.raises(SimulationError, match="fell to zero"):
        simulate(cell_of("states", c.LRC(1, 100, 5, 1e-9), duration=100), 0, 10)
