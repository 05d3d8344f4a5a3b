"""A model's parts, its way to the limit, its canonical form, and what it refuses."""

import json
import math
import pickle
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import yaml

import catastrophes as c
from runner import ROOT

RIVALS = c.Equations(
    {"A": "A*(1 - (A + c*B)/K)", "B": "0.5*B*(1 - (B + c*A)/K)"},
    {"c": 0.6, "K": 1000},
    [(0.2, {"A": 0.02, "B": 1}), (0.1, 0.5)],
    sigma={"A": 0, "B": 0.3},
)
LOGISTIC = c.Equations({"X": "r*X*(1 - X/K)"}, {"r": 0.7, "K": 500}, [(0.1, 0.02)])
LRC = c.LRC(0.7, 500, 0.1, 0.02)


@pytest.mark.parametrize(
    "move", [lambda model: model, lambda model: c.alpha_transformed(model, 9), c.diffusion_limit]
)
def test_the_typed_logistic_has_the_parts_of_the_built_in_one(move):
    typed, built_in, sizes = move(LOGISTIC).parts, move(LRC).parts, np.array([1, 300, 900])
    assert typed.growth(sizes) == pytest.approx(built_in.growth(sizes))
    assert typed.variances == pytest.approx(built_in.variances)
    kinds = [[(rate, *f) for rate, f in parts.catastrophes] for parts in (typed, built_in)]
    np.testing.assert_allclose(*kinds)


def test_a_population_has_the_same_parts():
    parts = c.Population(0.5, math.inf, 0.2, [(0, 0.5), (0.1, 0)], 2, harvest=3).parts
    assert parts.growth(10).tolist() == [2]
    assert (parts.noise, parts.catastrophes, parts.demographic) == (((0.2,),), ((0.1, (0,)),), 2)


@pytest.mark.parametrize("alpha", [0.5, 1, 100, math.inf])
def test_the_mean_and_covariance_of_ln_X_are_held_along_the_way(alpha):
    parts = replace(RIVALS, alpha=alpha).parts
    noise, mean = np.array(parts.noise), np.array(parts.boost) - np.array(parts.variances) / 2
    covariance = noise.T @ noise
    for rate, f in parts.catastrophes:
        mean, covariance = mean + rate * np.log(f), covariance + rate * np.outer(*[np.log(f)] * 2)
    a, b = math.log(50), math.log(2)
    assert mean == pytest.approx([0, -(0.3**2) / 2])
    assert covariance == pytest.approx(0.1 * b * b + np.diag([0.2 * a * a, 0.3**2]))


def test_numbers_leave_the_trees_alone():
    other = c.diffusion_limit(replace(RIVALS, parameters={"c": 0, "K": -1}))
    assert other.parts.drift == RIVALS.parts.drift


def name_of(model):
    return json.dumps(model.canonical(), sort_keys=True, allow_nan=False)


def test_spelling_does_not_change_the_canonical_form():
    respelt = c.Equations(
        {"A": " A * ( 1.0-(A+(c*B)) / K )", "B": "(5e-1*B)*(1 -\n(B+c*A)/K)"},
        {"K": "1e3", "c": 0.1 * 6},
        [[0.2, {"B": 1, "A": 0.02}], [0.1, {"A": 0.5, "B": 0.5}]],
        sigma={"B": 0.3, "A": 0},
    )
    assert name_of(respelt) == name_of(RIVALS)


def test_every_change_of_meaning_does_and_survives_storage():
    changes = [
        {},
        {"equations": RIVALS.equations | {"A": "A*(1 - A + c*B/K)"}},
        {"equations": dict(reversed(RIVALS.equations.items()))},
        {"parameters": {"c": 0.6, "K": 1000.000001}},
        {"catastrophes": [(0.2, {"A": 1, "B": 0.02}), (0.1, 0.5)]},
        {"catastrophes": RIVALS.catastrophes[:1]},
        {"sigma": 0.3},
        {"extinct": "total"},
        {"alpha": 1},
        {"alpha": math.inf},
    ]
    models = [replace(RIVALS, **change) for change in changes]
    assert len(set(map(name_of, models))) == len(set(models)) == len(changes)
    for model in models:
        assert c.Equations.from_canonical(json.loads(name_of(model))) == model
        assert pickle.loads(pickle.dumps(model)) == model


def test_a_model_cannot_be_changed():
    with pytest.raises(TypeError):
        RIVALS.parameters["K"] = 1


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"equations": "A*K"}, "equations: 'A*K' should give each by its name"),
        ({"equations": {f"X{i}": 0 for i in range(13)}}, "equations: give from 1 to 12, not 13"),
        ({"equations": {"dA/dt": "c*K"}}, "equations: 'dA/dt' is not a name"),
        ({"equations": yaml.safe_load("{A: c*max(A, K)}")}, "equations.A: in 'c*max(A▸', max("),
        ({"equations": yaml.safe_load("{no: c*K}")}, "equations: False is not a name; YAML"),
        ({"parameters": {"c": 1}}, "equations.A: in 'A*(1 - (A + c*B)/▸K)', K is not known"),
        ({"parameters": {"c": 1, "K": 0}}, "equations.A: (A + c*B)/K has no finite value, with K"),
        ({"parameters": {"c": 1, "K": 1, "r": 1}}, "parameters.r: no equation uses it"),
        ({"parameters": {"c": 1, "K": 1, "A": 1}}, "parameters.A: this is a population"),
        ({"parameters": {"c": 1, "K": 1, "exp": 1}}, "parameters: exp is a function"),
        ({"parameters": {"c": [1, 2], "K": 1}}, "parameters.c: [1, 2] is not a number"),
        ({"catastrophes": (0.1, 0.2)}, "catastrophes: (0.1, 0.2) should be pairs"),
        ({"catastrophes": [(-1, 0.2)]}, "lambda: -1 must not be negative"),
        ({"catastrophes": [(1, {"A": 0.2})]}, "f: B has no value"),
        ({"catastrophes": [(1, {"A": 0.2, "B": 2})]}, "f.B: 2 must be from 0 to 1"),
        ({"catastrophes": [(1, 0)], "alpha": 2}, "f: 0 kills outright"),
        ({"sigma": {"A": 0, "B": 0, "C": 0}}, "sigma.C: there is no such population"),
        ({"extinct": "all"}, "extinct: 'all' should be any or total"),
        ({"alpha": 0}, "alpha: 0 must be above 0"),
    ],
)
def test_a_mistake_names_its_key(change, said):
    with pytest.raises(c.InputError, match="^" + re.escape(said)):
        replace(RIVALS, **change)


def test_a_model_is_moved_only_once():
    with pytest.raises(c.InputError, match="at α = 4 already"):
        c.diffusion_limit(c.alpha_transformed(RIVALS, 4))


@pytest.mark.parametrize(
    ("use", "libraries"), [("c", set()), ("c.Equations({'X': '-X'}).parts.growth(1)", {"numpy"})]
)
def test_only_a_value_needs_numpy_and_nothing_needs_scipy(use, libraries):
    code = f"import sys, catastrophes as c; {use}; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT / "scripts", capture_output=True)
    assert "catastrophes" in (loaded := run.stdout.decode().split())
    assert {"numpy", "scipy", "numba", "pandas"} & set(loaded) == libraries
