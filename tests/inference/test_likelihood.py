"""The filter against plain twins and closed forms. All counts here are simulated."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import catastrophes as c
from catastrophes.inference.filter.likelihood import as_draw
from catastrophes.inference.filter.running import FITTING, Draws, run_filter
from catastrophes.inference.series import make_series
from plain_filter import grid_filter, grow, kalman, particle_filter, simulated

YEARS = np.arange(20.0)
UNEVEN = np.cumsum([0, 0.5, 3, 0.5, 0.5, 12, 3, 0.5, 3, 12, 0.5])
GRID = np.arange(-6, 7.5, 0.05)
STORMY = c.Population(0.8, 60, 0.25, [(0.15, math.exp(-1.5))])
COUNTS = simulated(STORMY, UNEVEN, 50, 0.1, seed=2)
CASES = {
    "catastrophes": (STORMY, YEARS),
    "strong noise": (c.Population(1.2, 50, 1.0), YEARS),
    "uneven gaps": (STORMY, UNEVEN),
    "long gaps": (STORMY, np.array([0, 1, 201, 202, 402.0])),
    "two kinds": (c.Population(1, 80, 0.3, [(0.1, math.exp(-2)), (0.5, math.exp(-0.4))]), YEARS),
    "small and often": (c.Population(1.5, 80, 0.2, [(8, math.exp(-0.1))]), YEARS),
    "no regulation": (c.Population(0.2, sigma=0.2, catastrophes=[(0.2, math.exp(-1))]), YEARS),
}


@pytest.mark.parametrize("limit", [None, 25])
@pytest.mark.parametrize("case", CASES)
def test_agrees_with_a_grid_filter(case, limit):
    model, times = CASES[case]
    counts = simulated(model, times, 50, 0.12, seed=3)
    counts[1:][counts[1:] < (limit or 0)] = 0
    expected, _, _ = grid_filter(model, times, counts, 0.12, GRID, limit)
    found = c.log_likelihood(model, times, counts, 0.12, detection_limit=limit)
    assert found == pytest.approx(expected, abs=0.05)


@given(
    r=st.floats(-1, 1),
    sigma=st.sampled_from([0, 1e-4, 0.05, 3]),
    error=st.sampled_from([1e-9, 0.01, 2]),
    steps=st.lists(st.tuples(st.floats(1e-3, 1e3), st.floats(-5, 28)), min_size=2, max_size=9),
)
def test_is_kalmans_without_regulation_however_bad_the_fit(r, sigma, error, steps):
    gaps, levels = np.transpose(steps)
    data = c.Population(round(r, 6), sigma=sigma), np.cumsum(gaps), np.exp(levels), error
    assert c.log_likelihood(*data) == pytest.approx(kalman(*data), rel=1e-6)


@pytest.mark.slow
def test_without_noise_agrees_with_a_particle_filter():
    model = c.LRC(0.7, 100, 0.25, 0.3)
    twin = c.Population(0.7, 100, 0, [(0.25, 0.3)])
    counts, rng = simulated(twin, YEARS[:10], 80, 0.15, seed=1), np.random.default_rng(0)
    runs = [particle_filter(twin, YEARS[:10], counts, 0.15, rng, 10_000) for _ in range(6)]
    found = c.log_likelihood(model, YEARS[:10], counts, 0.15)
    assert found == pytest.approx(np.mean(runs), abs=0.02 + 4 * stats.sem(runs))


@pytest.mark.parametrize("error", [1e-2, 1e-3, 1e-7])
@pytest.mark.parametrize("when", [0.2, 0.73])
def test_one_catastrophe_lands_where_its_time_says(error, when):
    model = c.Population(1, 100, 0, [(0.05, 0.1)])

    def landing(t):
        return grow(model, math.log(10), 1 - t)

    slope = (landing(when - 1e-6) - landing(when + 1e-6)) / 2e-6
    found = c.log_likelihood(model, [0, 1], [100, math.exp(landing(when))], error)
    assert found == pytest.approx(math.log(0.05 / slope) - 0.05, abs=0.03)


@pytest.mark.parametrize("sigma", [0.1, 1.0])
def test_after_a_very_long_gap_a_count_has_the_stationary_law(sigma):
    model = c.LES(1, 1e12, sigma)
    count = 0.8e12
    expected = math.log(count * c.stationary_pdf(model, count))
    found = c.log_likelihood(model, [0, 1e9], [3, count], 1e-8)
    assert found == pytest.approx(expected, abs=0.03)


@settings(max_examples=12)
@given(size=st.floats(1e-6, 1e12), time=st.floats(1e-3, 1e4), shift=st.floats(-1e3, 1e3))
def test_units_do_not_matter(size, time, shift):
    counts, ((lam, f),) = COUNTS, STORMY.catastrophes
    scaled = c.Population(0.8 / time, 60 * size, 0.25 / math.sqrt(time), [(lam / time, f)])
    found = c.log_likelihood(scaled, (UNEVEN + shift) * time, counts * size, 0.1)
    assert found == pytest.approx(c.log_likelihood(STORMY, UNEVEN, counts, 0.1), abs=0.02)


def test_catastrophes_that_kill_outright_explain_last_zeros():
    calm, deadly = (c.Population(0.5, 100, 0.1, kinds) for kinds in ([], [(0.1, 0)]))
    before = c.log_likelihood(calm, [0, 1, 2], [90, 100, 95], 0.1)
    found = c.log_likelihood(deadly, [0, 1, 2, 4, 5], [90, 100, 95, 0, 0], 0.1, detection_limit=1)
    assert found == pytest.approx(before - 0.2 + math.log(1 - math.exp(-0.2)), abs=0.01)


def test_order_and_missing_counts_do_not_matter():
    expected = c.log_likelihood(STORMY, [0, 1, 3], [50, 20, 0], 0.1, detection_limit=10)
    assert c.log_likelihood(STORMY, [3, 2, 0, 1], [0, None, 50, 20], 0.1) == expected


def stormy_draws(count):
    one = as_draw(STORMY, 0.2)
    return Draws(one.parameters.repeat(count), one.catastrophes.repeat(count, axis=0))


def test_traced_pasts_agree_with_a_grid_smoother():
    counts = simulated(STORMY, UNEVEN, 50, 0.2, seed=5)
    _, chances, means = grid_filter(STORMY, UNEVEN, counts, 0.2, GRID)
    rows = make_series(UNEVEN, counts).rows()
    traced = run_filter(stormy_draws(600), rows, FITTING[0], paths=4)
    assert ((chances > 0.2) & (chances < 0.9)).any()
    assert traced.tallies["catastrophe"][1:] / 2400 == pytest.approx(chances, abs=0.045)
    assert traced.paths["log_size"].mean(0) == pytest.approx(means, abs=4 * 0.2 / 600**0.5)


def test_hosts_counted_once_score_as_separate_series():
    times, counts = [1, 1, 3, 3, 3, 8], [2, 0, 9, 1.5, 14, 30]
    series = make_series(times, counts, replicates=True, inoculated=True, detection_limit=1.0)
    together = run_filter(stormy_draws(1), series.rows(), FITTING[-1]).densities[0, 0]
    alone = [
        make_series([t], [x], inoculated=True, detection_limit=1.0).rows()
        for t, x in zip(times, counts, strict=True)
    ]
    apart = sum(run_filter(stormy_draws(1), rows, FITTING[-1]).densities[0, 0] for rows in alone)
    assert together == pytest.approx(apart, abs=0.02)


@pytest.mark.parametrize(
    ("times", "counts", "error", "words"),
    [
        ([0, 1], [5], 0.1, "counts: has 1 values for 2 times"),
        ([0, 1], [5, -99], 0.1, "counts: -99 is negative"),
        ([0, 0], [5, 6], 0.1, "times: 0 is given twice"),
        ([0, None], [5, 6], 0.1, "times: the count 6 has no time"),
        ([0, 1], [5, "<10"], 0.1, "counts: must be numbers"),
        ([0, 1], [5, math.inf], 0.1, "counts: must be finite"),
        ([0, 1], [0, 5], 0.1, "counts: must start above zero"),
        ([], [], 0.1, "counts: must start above zero"),
        ([0, 1], [5, 6], 0, "error: 0 must be above 0"),
        (np.arange(50_001), np.ones(50_001), 0.1, "more than the limit"),
    ],
)
def test_bad_input_is_named(times, counts, error, words):
    with pytest.raises(c.InputError, match=words):
        c.log_likelihood(STORMY, times, counts, error)


def test_threads_share_the_kernel():
    data = STORMY, YEARS, simulated(STORMY, YEARS, 50, 0.1, seed=0), 0.1
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: c.log_likelihood(*data), range(16))) == {
            c.log_likelihood(*data)
        }
