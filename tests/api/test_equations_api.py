"""Every public function works on `Equations`, or says what can be asked instead."""

import inspect
import math

import numpy as np
import pytest

import catastrophes as c

LOGISTIC = c.Equations({"X": "r*X*(1 - X/K)"}, {"r": 1, "K": 1000}, [(0.1, 0.02)])
RIVALS = c.Equations(
    {"A": "A*(1 - (A + 0.6*B)/1000)", "B": "0.5*B*(1 - (B + 0.6*A)/1000)"},
    catastrophes=[(0.2, {"A": 0.02, "B": 0.3})],
)
TAKE_EQUATIONS = {
    "alpha_transformed",
    "average",
    "diffusion_limit",
    "extinction_risk",
    "extinction_times",
    "mean_extinction_time",
}


def required(name):
    parameters = inspect.signature(getattr(c, name)).parameters.values()
    return [p.name for p in parameters if p.default is p.empty]


@pytest.mark.parametrize(
    "name", [n for n in c.__all__ if n not in TAKE_EQUATIONS and required(n)[:1] == ["model"]]
)
def test_the_others_refuse_it(name):
    with pytest.raises(c.InputError, match=r"^model: .* of Equations you can ask"):
        getattr(c, name)(LOGISTIC, *[1] * (len(required(name)) - 1))


@pytest.mark.parametrize(
    "move", [lambda model: model, lambda model: c.alpha_transformed(model, 9), c.diffusion_limit]
)
def test_the_typed_logistic_gives_the_built_in_answers(move):
    typed, built_in, x0 = move(LOGISTIC), move(c.LRC(1, 1000, 0.1, 0.02)), [[1], [10], [5000]]
    expected = c.mean_extinction_time(built_in, x0, [1, 2])
    assert c.mean_extinction_time(typed, x0, [1, 2]) == pytest.approx(expected, rel=1e-4)
    expected = c.extinction_risk(built_in, [0, 20, math.inf], x0)
    assert c.extinction_risk(typed, [0, 20, math.inf], x0) == pytest.approx(expected, rel=5e-3)
    assert c.average(typed, "X", {"X": 10}) == pytest.approx(c.average(built_in, "X"), rel=1e-4)


def test_simulation_agrees_with_the_solver():
    times = c.extinction_times(LOGISTIC, 10_000, {"X": 100}, seed=1)
    error = times.std() / math.sqrt(len(times))
    assert times.mean() == pytest.approx(c.mean_extinction_time(LOGISTIC, 100), abs=4 * error)
    assert (c.extinction_times(LOGISTIC, 10, 100, seed=1) == times[:10]).all()


def test_several_populations_are_simulated():
    """The values and their errors are from data/reference_equations.csv, with as many trials."""
    times = c.extinction_times(RIVALS, 40_000, 100, 5)
    assert times.mean() == pytest.approx(11.7648, abs=4 * math.sqrt(2) * 0.06)
    average = c.average(RIVALS, "A", {"A": 100, "B": 100}, 5, trials=40_000)
    assert average == pytest.approx(367.66, abs=4 * math.sqrt(2) * 0.78)


def test_a_horizon_ends_the_trials_and_their_average():
    growing = c.Equations({"X": "0.1*X"})
    assert np.isinf(c.extinction_times(growing, 3, horizon=10)).all()
    assert c.average(growing, "X", trials=3, horizon=10) == pytest.approx(10 * (math.e - 1), 1e-3)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: c.mean_extinction_time(RIVALS), "model: it has 2 populations.*extinction_times"),
        (lambda: c.extinction_risk(RIVALS, 10), "model: it has 2 populations"),
        (lambda: c.mean_extinction_time(LOGISTIC, {"Y": 5}), "x0.Y: there is no such population"),
        (lambda: c.mean_extinction_time(c.Equations({"X": "X^2"})), "equations: X can blow up"),
        (lambda: c.average(LOGISTIC, "Y"), "formula: .*Y is not known"),
        (lambda: c.average(LOGISTIC, "X", [10, 20]), "x0: .* is not a number"),
        (lambda: c.average(LOGISTIC, "X", 1), "x0: 1 is already extinct"),
        (lambda: c.average(RIVALS, "A", {"A": 9, "B": 1}), "x0: it is already extinct.*: B starts"),
        (lambda: c.average(LOGISTIC, "X", trials=0), "trials: "),
        (lambda: c.average(LOGISTIC, "X", seed="a"), "seed: "),
        (lambda: c.average(RIVALS, "ln(A - 50)", 100, trials=99), "formula: it had no finite"),
        (lambda: c.average(c.LES(1, 9, 1), "X", horizon=5), "horizon: applies to Equations only"),
        (lambda: c.extinction_times(RIVALS, x0={"A": 5}), "x0: B has no value"),
        (lambda: c.extinction_times(RIVALS, scheme="paper"), "scheme: "),
        (lambda: c.extinction_times(RIVALS, dt=0.1), "dt: "),
        (lambda: c.extinction_times(RIVALS, 10**8, budget=1), "budget: "),
        (lambda: c.extinction_times(c.Equations({"X": "X^2"})), "equations: .*without bound"),
        (lambda: c.extinction_times(c.Equations({"X": "ln(X - 20)"})), "equations: .*no value"),
        (lambda: c.extinction_times(c.Equations({"X": "20 - X"}), 2), ".*a horizon"),
    ],
)
def test_an_error_names_the_argument_and_the_cause(call, said):
    with pytest.raises(c.InputError, match=f"^{said}"):
        call()
