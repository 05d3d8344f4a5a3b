"""Statistics too slow for every change: `make verify`. Each test prints what it measured."""

import math

import numpy as np
import pytest
from scipy import stats

import catastrophes as c
from catastrophes.dag.cells import bias_allowance, make_cell
from catastrophes.simulation.cell import Cell
from catastrophes.simulation.layout import LANES
from catastrophes.simulation.run import simulate
from splitting_chain import splitting_tau
from streams import draws
from twins import run_twin

pytestmark = pytest.mark.slow
TRIALS = 4_000_000


def mean_and_error(sample):
    return sample.mean(), sample.std() / math.sqrt(len(sample))


def require_close(label, estimate, error, exact, allowance=0, precision=0.001):
    print(f"{label}: {estimate / exact - 1:+.3%} ± {error / exact:.3%}")
    assert error < precision * exact
    assert abs(estimate - exact) < 4 * error + allowance * exact


@pytest.mark.parametrize(
    "model",
    [
        c.LRC(1, 1e4, 0.1, 0.01),
        c.LRC(2, 500, 1, 0.3),
        c.LRC(7.75, 100, 50, 0.868),
        c.LES(1, 100, 1),
        c.LES(5.24, 524, 2.91),
        c.LES(1, 10, 0.65),
    ],
    ids=str,
)
def test_exact_scheme_against_theory(model):
    times = c.extinction_times(model, TRIALS)
    allowance = 0.005 * isinstance(model, c.LES)
    require_close(model, *mean_and_error(times), c.mean_extinction_time(model), allowance)


@pytest.mark.parametrize(
    ("model", "x0", "horizons"),
    [
        (c.LES(0.0279, 100, 0.2), 6.5, [1.5, 4, 30]),
        (c.Population(0.6, 60, 0.3, [(0.08, 0.15), (0.01, 0)]), 40, [10, 20, 100]),
        (c.Population(1, 6, 0.3), 8, [2, 5]),
        (c.Population(0.3, 80, 0, [(0.05, 0.1), (0.2, 0.6)]), 400, [15, 60]),
        (c.Population(-0.02, math.inf, 0.15, [(0.05, 0.5)]), 200, [40, 100]),
    ],
    ids=str,
)
def test_tau_and_risks_against_the_solver(model, x0, horizons):
    cell = make_cell("extinction", model, "exact", 0, x0, threshold=5, dt=0, timing=True)
    times, allowance = simulate(cell, 0, TRIALS), bias_allowance(cell)
    exact = c.mean_extinction_time(model, x0, 5)
    require_close(f"{model}, τ", *mean_and_error(times), exact, allowance, 0.002)
    for horizon in horizons:
        exact = c.extinction_risk(model, horizon=horizon, x0=x0, threshold=5)
        risk = mean_and_error(times <= horizon)
        require_close(f"    risk of {exact:.3f} by {horizon}", *risk, exact, allowance, 0.002)


@pytest.mark.parametrize(
    ("model", "jump_growth", "order"),
    [
        (c.LRC(1, 300, 0.4, 0.1), False, 1),
        (c.LRC(1, 300, 0.4, 0.1), True, 1),
        (c.LES(1, 100, 1.6), False, 0.5),
    ],
    ids=str,
)
def test_paper_scheme_tends_to_theory(model, jump_growth, order):
    """The bias is first order in dt, but for Milstein's look at the grid only: order ½, and a
    known shift of the threshold (Broadie, Glasserman and Kou, 1997) takes that term away."""

    def ratio(dt):
        shift = math.exp(-0.5826 * model.sigma * math.sqrt(dt)) if order < 1 else 1
        times = c.extinction_times(model, TRIALS, scheme="paper", dt=dt, jump_growth=jump_growth)
        return mean_and_error(times / c.mean_extinction_time(model, 10, shift))

    (coarse, coarse_error), (fine, fine_error) = ratio(0.004), ratio(0.001)
    require_close(
        f"{model}, dt → 0", (4 * fine - coarse) / 3, math.hypot(4 * fine_error, coarse_error) / 3, 1
    )


@pytest.mark.parametrize("model", [c.LRC(2.84, 284, 0.4, 0.01), c.LES(5.24, 524, 2.91)], ids=str)
def test_paper_scheme_against_its_twin(model):
    cell = Cell("extinction", model, "paper", 0, 10.0, 1.0, dt=0.01)
    ours, plain = mean_and_error(simulate(cell, 0, TRIALS)), mean_and_error(run_twin(cell, TRIALS))
    require_close(model, ours[0], math.hypot(ours[1], plain[1]), plain[0])


def test_splitting_is_second_order():
    """The quadrature shows the order, and the kernel has the quadrature's bias at coarse steps."""
    model, steps = c.LES(1, 2, 0.1**0.5), [0.8, 0.4, 0.2, 0.1]
    exact, chain = c.mean_extinction_time(model, 2), [splitting_tau(model, 2, 1, h) for h in steps]
    order = np.polyfit(np.log(steps), np.log(np.abs(np.array(chain) - exact)), 1)[0]
    print(f"order {order:.2f}; biases", *(f"{tau / exact - 1:+.2%}" for tau in chain))
    assert order == pytest.approx(2, abs=0.15)
    for step, expected in zip(steps, chain, strict=True):
        times = simulate(Cell("extinction", model, "exact", 0, 2.0, 1.0, dt=step), 0, TRIALS)
        require_close(f"kernel at h = {step}", *mean_and_error(times), expected)


@pytest.mark.parametrize(
    ("kind", "law", "edges"),
    [
        ("normals", stats.norm, [-5.5, -5, -4.5, -4, -3, 0, 3, 4, 4.5, 5, 5.5]),
        ("exponentials", stats.expon, [1e-6, 1e-4, 1, 5, 10, 12, 14, 16, 18]),
    ],
    ids=["normal", "exponential"],
)
def test_tails(kind, law, edges):
    below, total = np.zeros(len(edges)), 0
    for batch in range(1000):
        sample = draws(kind, 1000, first_trial=batch * LANES)
        below += [np.count_nonzero(sample < edge) for edge in edges]
        total += sample.size
    counts, expected = np.diff([0, *below, total]), total * np.diff([0, *law.cdf(edges), 1])
    p = stats.chisquare(counts, expected).pvalue
    print(
        f"{total:.1e} {kind}: p = {p:.2f}; last bin {counts[-1]:.0f}, expected {expected[-1]:.1f}"
    )
    assert p > 1e-4


@pytest.mark.parametrize("lag", [0, 1, 2])
def test_neighbouring_streams_are_independent(lag):
    """Over long runs, and over the first draws of many trials, where poor seeding would show."""
    long = draws("bits", 20_000)
    first = np.hstack([draws("bits", 1, first_trial=i * LANES)[:8] for i in range(20_000)])
    for label, bits in (("long", long), ("first", first)):
        for gap in (1, 2, 16):
            a, b = bits[lag:, gap:] >> 27, bits[: len(bits) - lag, :-gap] >> 27
            p = stats.chisquare(np.bincount((32 * a + b).ravel(), minlength=32 * 32)).pvalue
            print(f"{label}, trials {gap} apart, lag {lag}: p = {p:.2f}")
            assert p > 1e-4
