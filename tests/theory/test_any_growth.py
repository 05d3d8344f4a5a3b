"""The solver under any growth, against formulas, the built-in models, and independent solutions.

data/reference_equations.csv has τ and an average for six models along α, from a solver and a
simulator that share no code with ours. An empty α is the model as given. Each `_error` is the
change on halving the mesh for one population, and a standard error for several.
"""

import csv
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import catastrophes as c
import markov_chain
from catastrophes.theory import viability
from catastrophes.theory.answers import exact_average, exact_median, exact_risks, exact_tau
from catastrophes.theory.mean_time import log_tau
from runner import ROOT

pytestmark = pytest.mark.filterwarnings("error", "ignore:This rests on fewer than")

REFERENCES = list(
    csv.DictReader((ROOT / "tests/data/reference_equations.csv").read_text().splitlines())
)
CRASHES = [(0.1, 0.1)]


def one(growth, kinds=CRASHES, sigma=0):
    return c.Equations({"X": growth}, {}, kinds, sigma)


def typed(population):
    parameters = {"r": population.r, "c": population.r / population.K, "h": population.harvest}
    equations = {"X": "r*X - c*X^2 - h"}
    return c.Equations(equations, parameters, population.catastrophes, population.sigma)


@pytest.mark.parametrize(
    "row",
    [row for row in REFERENCES if '"X"' in row["x0"]],
    ids=lambda row: f"{row['case']} {row['alpha']}",
)
def test_the_reference_values(row):
    kinds, x0 = json.loads(row["catastrophes"]), json.loads(row["x0"])
    model = c.Equations(json.loads(row["equations"]), {}, kinds, alpha=row["alpha"] or None)
    found = {
        "tau": c.mean_extinction_time(model, x0, row["threshold"]),
        "average": c.average(model, row["formula"], x0, row["threshold"]),
    }
    for name, value in found.items():
        allowed = 2 * float(row[f"{name}_error"])
        assert value == pytest.approx(float(row[name]), rel=2e-5, abs=allowed)


AWKWARD = {
    "a step that holds it": ("X*(1 - X/1000) - 400*(X > 256)", "400*(X > 256)"),
    "a step that it passes": ("X*(1 - X/1000) - 100*(X > 256)", "X > 128"),
    "a kink at the top": ("min(X, 1000 - X - X^2/1000)", "X^2"),
    "a tipping point": ("0.1*X*(X/30 - 1)*(1 - X/1000)", "ln(X)"),
    "two stable sizes": ("0.5*X*(1 - X/1000) - 100*X^2/(100^2 + X^2)", "1/X"),
    "a steady fall": ("X*(1 - X/1000) - 300", "X - 20"),
    "the critical harvest": ("X*(1 - X/1000) - 250", "X"),
    "a narrow trap": ("X*(1 - X/1000) - 3*X*(X > 64)*(X < 2^6.125)", "abs(X - 32)"),
    "a power that overflows": ("X*(2/(1 + (X/200)^40) - 1 - X/1000)", "sqrt(X)"),
}
CHANCE = {
    "one kind": ([(0.2, 2**-2.625)], 0),
    "three kinds": ([(0.05, 2**-5), (0.3, 2**-0.875), (0.01, 0)], 0),
    "noise too": ([(0.2, 2**-2.625)], 0.5),
    "noise alone": ([], 0.8),
}


@pytest.mark.parametrize("chance", CHANCE)
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_growth_against_a_markov_chain(case, chance):
    growth, formula = AWKWARD[case]
    model, x0 = one(growth, *CHANCE[chance]), 110
    parts, tree = model.parts, model.formula(formula)
    tau, average = markov_chain.tau_and_average(
        lambda x: parts.growth(x)[0], lambda x: parts.value(tree, x), *CHANCE[chance], x0, 2**14
    )
    assert c.mean_extinction_time(model, x0) == pytest.approx(tau, rel=1e-4)
    assert c.average(model, formula, x0) == pytest.approx(average, rel=1e-4)


@pytest.mark.parametrize("chance", ["one kind", "noise too"])
@pytest.mark.parametrize("case", ["a step that holds it", "a tipping point", "two stable sizes"])
def test_risks_against_a_markov_chain(case, chance):
    model = one(AWKWARD[case][0], *CHANCE[chance])
    risk = markov_chain.risk(lambda x: model.parts.growth(x)[0], *CHANCE[chance], 110, 2**14, 30)
    assert c.extinction_risk(model, 30, 110) == pytest.approx(risk, rel=1e-4)


def test_growth_that_never_turns_down_against_a_markov_chain():
    kinds = CHANCE["one kind"][0]
    tau, average = markov_chain.tau_and_average(
        lambda x: 0.15 * x + 2, np.log, kinds, 0, 110, 2**40
    )
    assert c.mean_extinction_time(one("0.15*X + 2", kinds), 110) == pytest.approx(tau, rel=1e-4)
    assert c.average(one("0.15*X + 2", kinds), "ln(X)", 110) == pytest.approx(average, rel=1e-4)


@given(
    r=st.floats(0.2, 3),
    K=st.floats(20, 1e9),
    sigma=st.sampled_from([0, 0.05, 0.6]),
    kinds=st.lists(st.tuples(st.floats(0.02, 1), st.floats(0.01, 0.8)), min_size=1, max_size=2),
    harvest=st.sampled_from([0, 0, 2, -2]),
    x0=st.floats(2, 1e4),
)
def test_the_typed_logistic_has_the_built_in_tau(r, K, sigma, kinds, harvest, x0):
    population = c.Population(r, K, sigma, kinds, harvest=harvest)
    assert log_tau(typed(population), x0, 1) == pytest.approx(log_tau(population, x0, 1), abs=1e-4)


@pytest.mark.parametrize(
    ("population", "x0"),
    [
        (c.Population(1, 100, catastrophes=[(0.1, 0.01)]), 100),  # from K onto the threshold
        (c.Population(1, 100, catastrophes=[(0.1, 0.01)]), 200),
        (c.Population(1, 1e4, catastrophes=[(0.1, 0.92)]), 100),  # τ is beyond a float
        (c.Population(1, 1e4, 0.05), 100),
        (c.Population(1, 1000, 0.1, [(0.1, 0.9)], harvest=90), 30),  # τ rests on a rare climb
        (c.Population(1, 1000, harvest=250.001), 900),
        (c.Population(0.22, catastrophes=CRASHES, harvest=1), 100),  # booms beyond the scan
        (c.Population(0.5, sigma=0.2, catastrophes=[(0.01, 0)], harvest=10), 30),
    ],
)
def test_so_it_has_in_the_hard_cases(population, x0):
    expected = log_tau(population, x0, 1)
    assert log_tau(typed(population), x0, 1) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    "population",
    [
        c.Population(0.4, 300, 0.2, [(0.1, 0.2)]),
        c.Population(0.1, 300, catastrophes=[(0.1, 0.2)], harvest=8),  # a steady fall
        c.Population(0.3, sigma=0.3, catastrophes=[(0.1, 0.2)], harvest=1),  # some escape
        c.Population(-0.1, catastrophes=[(0.1, 0.2)]),  # a staircase
    ],
)
def test_and_the_built_in_risks_and_median(population):
    horizons = [0, 5, 50, 1e6, math.inf]
    expected = c.extinction_risk(population, horizons, 60, 5)
    assert c.extinction_risk(typed(population), horizons, 60, 5) == pytest.approx(
        expected, rel=1e-3
    )
    median = viability.median_time(population, 60, 5)
    assert exact_median(typed(population), 60, 5).value == pytest.approx(median, rel=2e-3)


@pytest.mark.parametrize("x0", [10, 100, 1000])
@pytest.mark.parametrize("upper", [700, 1000, 1500])
def test_two_deep_wells_keep_their_digits(upper, x0):
    """Catastrophes too slight to matter send it to the elements; without them it is integrated."""
    growth = f"-0.4*X*ln(X/10)*ln(X/100)*ln(X/{upper})"
    integrated, on_elements = one(growth, [], 0.3), one(growth, [(1e-6, 0.9999)], 0.3)
    assert log_tau(integrated, x0, 1) > 400
    assert log_tau(on_elements, x0, 1) == pytest.approx(log_tau(integrated, x0, 1), abs=1e-4)
    assert c.average(on_elements, "X", x0) == pytest.approx(
        c.average(integrated, "X", x0), rel=1e-4
    )


def test_a_start_on_the_tipping_point_waits_there():
    model = one("X*(1 - X/1000) - 90")
    fall = c.mean_extinction_time(c.Population(1, 1000, 0, CRASHES, harvest=90), 10)
    assert c.mean_extinction_time(model, 100) == pytest.approx(10 + fall, rel=1e-5)


@pytest.mark.parametrize(
    ("model", "formula", "tau", "average"),
    [
        (one("0"), "X", 20, 55),  # it waits at 100, and then at 10
        (one("-1", []), "X", 99, 50.5),
        (one("-1", []), "max(X + 2, X)", 99, 52.5),  # far up, rounding makes the two equal
        (one("0", [], 1), "ln(X)", 2 * math.log(100), 1 + math.log(10)),
        (one("0.05*X", [(0.1, 0)]), "X", 10, 200),
        (one("X*(X < 200)", [(1, 0.004)]), "X >= 200", 1, 0.5),
        (one("X*(1 - X/1000) - 400*(X > 500)", []), "400*(X > 500)", math.inf, 250),
        (one("X*(1 - X/100) - 16", []), "X", math.inf, 80),
        (one("X*(1 - X/100) - 25", []), "X", math.inf, 50),
        (one("X*sqrt(1 - X/400)", []), "X", math.inf, 400),
    ],
)
def test_what_can_be_done_by_hand(model, formula, tau, average):
    assert c.mean_extinction_time(model, 100) == pytest.approx(tau, rel=1e-5)
    assert c.average(model, formula, 100) == pytest.approx(average, rel=1e-5)


@pytest.mark.parametrize("model", [c.LRC(1, 1e9, 0.1, 0.3), c.LES(1, 1e9, 0.5)])
def test_a_long_life_has_the_stationary_moments(model):
    assert c.average(model, "(X/K)^2", 1e9) == pytest.approx(model.moment(2) / 1e18, rel=1e-5)


def test_what_is_taken_on_the_way_down_is_what_was_there():
    """Noise takes nothing on average, so the net loss over a life is x0 less the threshold."""
    model = c.Population(0.5, 40, 0.2, demographic=2, harvest=1)
    loss = c.average(model, "harvest - r*X*(1 - X/K)", 30, 2)
    assert loss * c.mean_extinction_time(model, 30, 2) == pytest.approx(28, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "formula", "statuses"),
    [
        (one("X + 5"), "X", "infinite_tau infinite_tau converged"),
        (one("X*ln(X)"), "1", "infinite_tau infinite_tau converged"),
        (c.diffusion_limit(one("1")), "1", "infinite_tau infinite_tau converged"),
        (one("0.1*X"), "X", "converged infinite_average converged"),
        (one("X*(X < 500)", [], 0.8), "X", "converged infinite_average converged"),
        (one("X^2"), "X", "blow_up blow_up blow_up"),
        (one("exp(X/50)", []), "X", "blow_up blow_up blow_up"),
        (one("X*sqrt(1 - X/1000)", sigma=0.1), "X", "undefined undefined undefined"),
        (one("X/(X - 50)"), "X", "undefined undefined undefined"),
        (one("X*(1 - X/1000)"), "ln(X - 5)", "converged undefined converged"),
        (one("X*(1 - X/1000)"), "1/(X - 1)", "converged undefined converged"),
        (one("X*(X/50 - 1)*(1 - X/500)"), "X", "beyond_solver beyond_solver beyond_solver"),
        (c.Equations({"X": "-X", "Y": "X"}), "X", "no_solver no_solver no_solver"),
    ],
)
def test_where_there_is_no_number_a_status_names_the_cause(model, formula, statuses):
    answers = [
        exact_tau(model, 100, 1),
        exact_average(model, model.formula(formula), 100, 1),
        *exact_risks(model, 100, 1, [20]),
    ]
    assert [answer.status for answer in answers] == statuses.split()
    for answer in answers:
        assert math.isfinite(answer.value) == (answer.status == "converged") == (not answer.cause)


@pytest.mark.parametrize(
    ("growth", "alpha", "rate"), [("0.15*X*ln(1e4/X)", 100, 0.1), ("X*(1 - X/1e4)", math.inf, 0.05)]
)
def test_the_median_of_a_long_life_is_that_of_a_constant_hazard(growth, alpha, rate):
    base = c.Equations({"X": growth}, catastrophes=[(rate, 0.02)])
    model = c.diffusion_limit(base) if math.isinf(alpha) else c.alpha_transformed(base, alpha)
    tau = c.mean_extinction_time(model, 100, 1)
    assert exact_median(model, 100, 1).value == pytest.approx(tau * math.log(2), rel=0.01)
