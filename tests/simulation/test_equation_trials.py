"""The kernel for equations, against exact answers and plain loops."""

import csv
import json
import math
import platform
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats
from test_native import run_python

import catastrophes as c
import twins
from catastrophes.checks import InputError
from catastrophes.dag import shards
from catastrophes.dag.cells import make_equations_cell, seconds_per_trial
from catastrophes.dag.plans import Order
from catastrophes.dag.trials import check_steps, simulate_equations
from catastrophes.equations.model import Equations
from catastrophes.native.cpu import slow_cpu_warning
from catastrophes.simulation.cell import Cell
from catastrophes.simulation.equations.layout import INTEGRALS, STEPS, End
from catastrophes.simulation.equations.outcomes import Outcomes
from catastrophes.simulation.equations.run import program_of
from catastrophes.simulation.run import simulate
from twins import DORMANCY, RIVALS

INF = math.inf


def logistic(r=1, K=100, **options):
    return Equations({"X": "r*X*(1 - X/K)"}, {"r": r, "K": K}, **options)


def outcomes_of(cell, trials):
    return Outcomes(cell, simulate(cell, 0, trials))


def assert_agrees(estimate, expected, error=0.0, bias=0.005):
    allowed = 4 * math.hypot(estimate.se, error) + bias * abs(expected)
    assert abs(estimate.value - expected) < allowed


LOGISTICS = [
    (logistic(catastrophes=[(0.3, 0.1)]), c.LRC(1, 100, 0.3, 0.1)),
    (logistic(catastrophes=[(0.1, 0.01)]), c.LRC(1, 100, 0.1, 0.01)),  # f·K is the threshold
    (logistic(sigma=1.2), c.LES(1, 100, 1.2)),
    (
        logistic(catastrophes=[(0.2, 0.05)], alpha=10),
        c.alpha_transformed(c.LRC(1, 100, 0.2, 0.05), 10),
    ),
    (logistic(catastrophes=[(0.2, 0.05)], alpha=INF), c.diffusion_limit(c.LRC(1, 100, 0.2, 0.05))),
    (
        logistic(sigma=0.6, catastrophes=[(0.2, 0.1), (0.02, 0), (1, 0.8)]),
        c.Population(1, 100, 0.6, [(0.2, 0.1), (0.02, 0), (1, 0.8)]),
    ),
]


@pytest.mark.parametrize("trials", [40_000, pytest.param(2_000_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("typed", "built_in"), LOGISTICS, ids=[str(m) for _, m in LOGISTICS])
def test_the_logistic_typed_as_an_equation_has_the_exact_tau_and_risks(typed, built_in, trials):
    outcomes = simulate_equations(typed, 10, 1, trials, seed=1)
    tau = c.mean_extinction_time(built_in)
    assert_agrees(outcomes.tau, tau)
    for horizon in (tau / 10, tau):
        risk = c.extinction_risk(built_in, horizon)
        error = math.sqrt(risk * (1 - risk) / trials)
        assert abs((outcomes.times <= horizon).mean() - risk) < 4 * error + 0.005 * risk


with (Path(__file__).parents[1] / "data/reference_equations.csv").open() as file:
    REFERENCES = [row for row in csv.DictReader(file) if float(row["tau"]) < 1e4]

TOO_LOW = pytest.mark.xfail(
    reason="this reference is 4% below the plain loop too",
    strict=True,
)


@pytest.mark.parametrize("time", [3e5, pytest.param(1e8, marks=pytest.mark.slow)])
@pytest.mark.parametrize("row", REFERENCES, ids=lambda row: f"{row['case']}-{row['alpha']}")
def test_reference_values(row, time, request):
    """With as many trials as live for this time between them."""
    if (row["case"], row["alpha"], time) == ("dormancy", "inf", 1e8):
        request.applymarker(TOO_LOW)
    equations, kinds, x0 = (json.loads(row[key]) for key in ("equations", "catastrophes", "x0"))
    model = Equations(equations, {}, kinds, extinct=row["extinct"], alpha=row["alpha"] or None)
    trials = min(max(int(time / float(row["tau"])), 200), 10**6)
    outcomes = simulate_equations(model, x0, float(row["threshold"]), trials, 1, [row["formula"]])
    assert_agrees(outcomes.tau, float(row["tau"]), float(row["tau_error"]))
    assert_agrees(outcomes.averages[0], float(row["average"]), float(row["average_error"]))


AWKWARD = {
    "Gompertz": (Equations({"X": "X*ln(30/X)"}, {}, [(1, 0.1)], alpha=INF), 30),
    "weak noise": (Equations({"X": "X*(1 - X/2)"}, sigma=0.3), 2),
    "immigration": (Equations({"X": "2 - X"}, sigma=0.5), 2),
    "stiff kink, noise": (Equations({"X": "X*(1 - X/100) - 100*max(X - 10, 0)"}, sigma=1), 10),
    "kink, jumps": (Equations({"X": "X*(1 - X/100) - 10*max(X - 10, 0)"}, {}, [(0.3, 0.2)]), 10),
    "switch, noise": (Equations({"X": "X*(1 - X/100) - 30*(X > 10)"}, sigma=1), 10),
    "switch, jumps": (Equations({"X": "X*(1 - X/100) - 30*(X > 10)"}, {}, [(0.3, 0.2)]), 10),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_growth_has_the_exact_tau_and_mean(name):
    model, x0 = AWKWARD[name]
    outcomes = simulate_equations(model, x0, 1, 400_000, 1, ["X"])
    assert_agrees(outcomes.tau, c.mean_extinction_time(model, x0, 1))
    assert_agrees(outcomes.averages[0], c.average(model, "X", x0, 1))


@pytest.mark.parametrize("trials", [4000, pytest.param(500_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("alpha", [None, INF])
@pytest.mark.parametrize(
    ("model", "x0", "twin"),
    [(RIVALS, {"A": 100, "B": 100}, twins.rivals), (DORMANCY, {"A": 100, "B": 0}, twins.dormancy)],
    ids=["rivals", "dormancy"],
)
def test_two_populations_agree_with_a_plain_loop(model, x0, twin, alpha, trials):
    model = replace(model, alpha=alpha)
    outcomes = simulate_equations(model, x0, 5, 4 * trials, 1, ["A"])
    times, integrals = twin(model, x0, 5, 0.02, trials)
    assert_agrees(outcomes.tau, times.mean(), stats.sem(times))
    (average,) = outcomes.averages
    assert_agrees(average, integrals.sum() / times.sum(), 2 * average.se)


@pytest.mark.parametrize(
    ("equations", "x0", "extinct"),
    [
        ({"X": "X*(1 - X/100) - 30"}, [80], "any"),
        ({"X": "-1000*max(X - 50, 0) - 5*(X > 20) - 0.1*X"}, [1e6], "any"),  # stiff, with a switch
        ({"A": "-A - 1e4*(A - B)", "B": "1e4*(A - B)"}, [100, 0], "total"),  # stiff, and fed
        ({"A": "-0.1*A", "B": "20*(A < 50)*(A > 30) - B"}, [100, 0], "any"),  # switched on from 0
        ({"A": "A - 0.1*A*B", "B": "0.02*A*B - B"}, [2, 10], "any"),  # a cycle that dips
    ],
)
def test_a_path_without_chance_is_that_of_scipy(equations, x0, extinct):
    model = Equations(equations, extinct=extinct)
    first = next(iter(equations))
    start = dict(zip(equations, x0, strict=True))
    outcomes = simulate_equations(model, start, 1, 2, 0, [first, f"{first} > 40"])

    def rates(_, y):
        return [*model.parts.growth(*y[:-2]), y[0], y[0] > 40]

    def fall(_, y):
        return (sum(y[:-2]) if extinct == "total" else min(y[:-2])) - 1

    fall.terminal, fall.direction = True, -1
    precise = {"rtol": 1e-6, "atol": 1e-6, "max_step": 0.2}
    path = integrate.solve_ivp(rates, (0, 100), [*x0, 0, 0], "Radau", events=fall, **precise)
    assert path.status == 1
    assert outcomes.times == pytest.approx(path.t[-1], rel=2e-3)
    averages = [average.value for average in outcomes.averages]
    assert averages == pytest.approx(path.y[-2:, -1] / path.t[-1], rel=4e-3)


def test_twelve_populations_with_noise_of_their_own_fall_independently():
    """Each is a Brownian motion in ln X, whose first passage has an inverse Gaussian law."""
    names, trials = [f"X{i}" for i in range(12)], 20_000
    model = Equations({name: f"-0.1*{name}" for name in names}, sigma=0.5)
    outcomes = simulate_equations(model, 20, 1, trials, seed=1)
    mean, shape = math.log(20) / (0.1 + 0.5**2 / 2), (math.log(20) / 0.5) ** 2
    one = stats.invgauss(mean / shape, scale=shape)
    assert stats.kstest(outcomes.times, lambda t: 1 - one.sf(t) ** 12).pvalue > 1e-3
    assert stats.chisquare([first.sum() for first in outcomes.first.values()]).pvalue > 1e-3


def test_the_first_to_fall_is_named_and_one_catastrophe_may_take_both():
    kinds = [(1, {"A": 0, "B": 1}), (2, {"A": 1, "B": 0}), (1, 0)]
    outcomes = simulate_equations(Equations({"A": "0", "B": "0"}, {}, kinds), 10, 1, 20_000, 1)
    A, B = outcomes.first.values()
    shares = [(A & ~B).mean(), (B & ~A).mean(), (A & B).mean()]
    assert shares == pytest.approx([0.25, 0.5, 0.25], abs=0.014)
    assert_agrees(outcomes.tau, 1 / 4, bias=0)


CELLS = [
    make_equations_cell(model, 3, {"A": 100, "B": 10}, threshold=5, averages=["A*B"])
    for model in (RIVALS, replace(DORMANCY, alpha=INF), replace(RIVALS, sigma=0.3))
]


@pytest.mark.parametrize("cell", [*CELLS, replace(CELLS[2], halved=True)])
def test_a_trial_is_the_same_in_any_shard_and_lane(cell, tmp_path):
    rows = simulate(cell, 0, 200)
    pieces = [simulate(cell, *ends) for ends in [(0, 1), (1, 38), (38, 200)]]
    np.testing.assert_array_equal(np.concatenate(pieces), rows)
    shard = shards.Shard(cell, 38, 200, shards.code_digest())
    path = tmp_path / f"{shard.name}.npz"
    shards.write(Order(str(path), "simulate", shard, 1, 1))
    np.testing.assert_array_equal(shards.read(path)[1], rows[38:])
    assert Cell.from_dict(json.loads(cell.json)) == cell


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names x86 CPUs")
@pytest.mark.parametrize("name", ["haswell", pytest.param("generic", marks=pytest.mark.slow)])
def test_a_cpu_with_fewer_lanes_or_no_fma_gives_the_same_trials(name, tmp_path):
    if name == "haswell" and slow_cpu_warning():
        pytest.skip("this CPU cannot run AVX2")
    cells = [*CELLS, make_equations_cell(AWKWARD["Gompertz"][0], 0, 30, threshold=1)]
    script = """
import sys, json, numpy as np
from catastrophes.simulation.run import Cell, simulate
np.savez(sys.argv[1], *[simulate(Cell.from_dict(json.loads(c)), 0, 300) for c in sys.argv[2:]])
"""
    path, cpu = tmp_path / "other.npz", {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": ""}
    run_python(script, path, *(cell.json for cell in cells), **cpu)
    with np.load(path) as other:
        for cell, rows in zip(cells, other.values(), strict=True):
            np.testing.assert_array_equal(rows, simulate(cell, 0, 300))


def test_a_horizon_cuts_the_same_trials_short():
    model = replace(RIVALS, alpha=INF)
    whole = make_equations_cell(model, 1, 100, threshold=5, averages=["1"])
    times, cut = outcomes_of(whole, 2000).times, outcomes_of(replace(whole, duration=20), 2000)
    is_clear = abs(times - 20) > 2 * whole.dt  # the last step is cut, and so drawn otherwise
    np.testing.assert_array_equal(cut.times[is_clear], np.where(times < 20, times, INF)[is_clear])
    assert (cut.status, math.isnan(cut.tau.value)) == ("ok", True)
    assert cut.averages[0].value == pytest.approx(1, rel=1e-12)


def test_spacing_leaves_a_cell_its_id_and_parameters_leave_it_its_kernel():
    def cell(formula="r*X*(1 - X/K)", K=100, alpha=None, average="X/K"):
        model = Equations({"X": formula}, {"r": 1, "K": K}, [(0.1, 0.1)], alpha=alpha)
        return make_equations_cell(model, 0, 10, threshold=1, averages=[average])

    assert cell("r * X*(1-X / K)", average="X / K").id == cell().id
    others = [cell(K=1), cell(alpha=2), cell(alpha=INF)]
    assert len({one.id for one in [cell(), cell(average="X"), *others]}) == 5
    assert {program_of(one).recipe for one in others} == {program_of(cell()).recipe}


@pytest.mark.parametrize("alpha", [None, INF])
def test_cells_made_beside_one_another_have_common_random_numbers(alpha):
    """Under the same catastrophes or noise, a larger r never does worse while X is below K."""
    models = [logistic(r, 1e4, catastrophes=[(0.5, 0.1)], alpha=alpha) for r in (0.5, 0.52)]

    def times(**options):
        pair = [simulate_equations(m, 10, 1, 2000, 1, horizon=30, **options) for m in models]
        return pair[0].times, pair[1].times + (pair[1].cell.dt or 0)  # to within a step

    assert np.less_equal(*times(beside=models)).mean() > 0.99
    assert np.less_equal(*times()).mean() < 0.8


def test_halving_passes_the_chosen_step_and_measures_the_bias_of_a_long_one():
    model = Equations({"X": "X*ln(30/X)"}, catastrophes=[(1, 0.1)], alpha=INF)
    cell = make_equations_cell(model, 1, 30, threshold=1)
    assert check_steps(outcomes_of(cell, 500)).verdict(0.005) == "unresolved"
    jumps = simulate_equations(RIVALS, 100, 5, 50_000, 1, ["A"])
    assert check_steps(jumps).verdict(0.005) == "passed"
    good, coarse = outcomes_of(cell, 200_000), outcomes_of(replace(cell, dt=0.5), 200_000)
    check = check_steps(coarse)
    assert check.verdict(0.005) == "failed"
    assert check.time.value == pytest.approx(coarse.tau.value / good.tau.value - 1, rel=0.5)


@pytest.mark.parametrize(
    ("formula", "options", "status", "words"),
    [
        ("X^2", {}, "blow_up", "without bound at time 0.1;"),
        ("exp(X)", {"sigma": 0.1}, "blow_up", "without bound"),
        ("X", {"catastrophes": [(0.01, 0.5)]}, "blow_up", "without bound"),
        ("sqrt(X - 5) - X", {}, "undefined", "no value"),
        ("ln(5 - X)", {"sigma": 0.1}, "undefined", "no value at time 0,"),
        ("X*(1 - X/100)", {"catastrophes": [(0.1, 0.9)]}, "out_of_steps", "set a horizon"),
        ("0", {}, "out_of_steps", "never end"),
    ],
)
def test_a_trial_that_fails_gives_its_cause_and_no_number(formula, options, status, words):
    cell = make_equations_cell(Equations({"X": formula}, **options), 0, 10, threshold=1)
    outcomes = outcomes_of(replace(cell, most_steps=20_000, averages=("X",)), 100)
    assert outcomes.status == status
    assert words in outcomes.problem
    assert np.isnan([*outcomes.times, *outcomes.tau, *outcomes.averages[0]]).all()
    assert (outcomes.ends[1:] == End.NOT_RUN).all() == (words == "set a horizon")


def test_an_average_without_a_value_spoils_nothing_else():
    outcomes = simulate_equations(LOGISTICS[0][0], 10, 1, 1000, 1, ["ln(X - 5)", "X"])
    assert np.isnan(outcomes.averages[0].value)
    assert np.isfinite([*outcomes.tau, *outcomes.averages[1]]).all()


def test_a_start_at_the_threshold_is_extinct_and_one_at_zero_must_be_able_to_rise():
    outcomes = simulate_equations(RIVALS, {"A": 100, "B": 5}, 5, 3, 0, ["A"])
    assert outcomes.times.tolist() == [0, 0, 0]
    assert [first.all() for first in outcomes.first.values()] == [False, True]
    assert not outcomes.rows[:, INTEGRALS:].any()
    for model, cause in [(RIVALS, "not seen to rise"), (replace(RIVALS, sigma=0.1), "its noise")]:
        with pytest.raises(InputError, match=rf"x0\.B.*{cause}"):
            simulate_equations(model, {"A": 100, "B": 0}, 5, 3, 0)


@pytest.mark.parametrize("cell", CELLS)
def test_the_predicted_cost_follows_the_steps_taken(cell):
    """Within a factor of ten, for a step of about 8 ns."""
    nanoseconds = 1e9 * seconds_per_trial(cell) / simulate(cell, 0, 2000)[:, STEPS].mean()
    assert 0.8 < nanoseconds < 80
