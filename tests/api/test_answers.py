"""Viable K, elasticities, threats and criterion E, in Python and from the `risk` command."""

import argparse
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import catastrophes as c
from catastrophes.checks import BeyondSolver
from catastrophes.cli import risk as risk_command
from catastrophes.report import words
from catastrophes.theory import viability
from runner import ROOT

MIXED = c.Population(0.4, 300, 0.2, [(0.1, 0.2)])
MODELS = [
    c.LRC(0.4, 300, 0.1, 0.2),
    c.LES(0.4, 300, 0.6),
    c.Population(0.4, 300, 0.2, [(0.05, 0.2), (0.1, 0.6), (1e-4, 0)]),
    c.Population(0.4, 300, 0, [(0.05, 0.25), (0.1, 0.5)]),
]
DECLINING = c.Population(-0.02, sigma=0.15, catastrophes=[(0.05, 0.5)])


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_viable_K_meets_its_target(model):
    sizes = c.minimum_viable_K(model, 2000, 5, risk=0.05, horizon=[20, 50, 100])
    assert (np.diff(sizes) > 0).all()
    for K, horizon in zip(sizes, [20, 50, 100], strict=True):
        risk = c.extinction_risk(replace(model, K=K), horizon, 2000, 5)
        assert risk == pytest.approx(0.05, rel=5e-3)
    K = c.minimum_viable_K(model, 50, 5, mean_time=1000)
    assert c.mean_extinction_time(replace(model, K=K), 50, 5) == pytest.approx(1000, rel=1e-4)


def test_any_K_may_do():
    assert c.minimum_viable_K(MIXED, 1e4, 5, horizon=0.01) == 5


@pytest.mark.parametrize("model", [MIXED, DECLINING, MODELS[0]], ids=str)
def test_where_no_K_will_do_some_x0_does(model):
    [answer] = viability.viable_K_for_risk(model, 50, 5, 0.02, [50])
    free = c.Population(**vars(c.models.as_population(model)) | {"K": math.inf})
    assert (answer.K, answer.status) == (math.inf, "unreachable")
    assert answer.limit == c.extinction_risk(free, 50, 50, 5) > 0.02
    assert c.extinction_risk(free, 50, answer.x0, 5) == pytest.approx(0.02, rel=5e-3)
    with pytest.warns(
        RuntimeWarning, match=f"x0 must be at least {words.size_at_least(answer.x0)}"
    ):
        assert c.minimum_viable_K(model, 50, 5, risk=0.02, horizon=50) == math.inf


def test_targets_that_K_cannot_change():
    doomed = replace(MIXED, catastrophes=[(0.01, 0)])
    assert viability.viable_K_for_risk(doomed, 50, 5, 0.05, [50])[0].x0 == math.inf
    assert viability.viable_K_for_time(doomed, 50, 5, 1000).x0 == math.inf
    assert viability.viable_K_for_risk(DECLINING, 1e4, 5, 0.05, [5])[0].status == "no_capacity"
    start = viability.viable_K_for_time(DECLINING, 50, 5, 100).x0
    assert c.mean_extinction_time(DECLINING, start, 5) == pytest.approx(100, rel=1e-4)


def scaled(model, name, factor):
    """The model, x0 and threshold with one parameter of `c.elasticities` multiplied."""
    point = vars(model) | {"x0": 60, "threshold": 5}
    if "catastrophes" in point and name.startswith(("lambda", "f")):
        field, _, index = name.partition("_")
        point["catastrophes"] = np.array(model.catastrophes)
        point["catastrophes"][int(index or 1) - 1, int(field == "f")] *= factor
    else:
        point[name.replace("lambda", "lam")] *= factor
    start = point.pop("x0"), point.pop("threshold")
    return type(model)(**point), *start


@pytest.mark.parametrize("model", [*MODELS, DECLINING], ids=str)
def test_elasticities_predict_a_real_change(model):
    of_risk, of_time = c.elasticities(model, 60, 5, horizon=[30, 80]), c.elasticities(model, 60, 5)
    assert of_risk.keys() == of_time.keys() >= {"r", "x0", "threshold"}
    for name in of_risk:
        points = [scaled(model, name, math.exp(step)) for step in (-0.01, 0.01)]
        low, high = (c.extinction_risk(m, [30, 80], *start) for m, *start in points)
        np.testing.assert_allclose(of_risk[name], np.log(high / low) / 0.02, rtol=0.01, atol=0.01)
        low, high = (c.mean_extinction_time(*point) for point in points)
        assert of_time[name] == pytest.approx(math.log(high / low) / 0.02, rel=0.003, abs=0.003)


@pytest.mark.parametrize("K", [100, 77])
def test_both_sides_of_a_kink(K):
    """Two halves of one kind take the general solver through the LRC solver's kinks."""
    whole, halves = c.LRC(1, K, 0.1, 0.1), c.Population(1, K, 0, [(0.05, 0.1)] * 2)
    expected, found = viability.elasticities(whole, 10, 1), viability.elasticities(halves, 10, 1)
    for name in ("r", "K", "x0", "threshold"):
        assert found[name] == pytest.approx(expected[name], rel=0.01)
    assert viability.is_kink(*viability.risk_elasticities(whole, 10, 1, [30])[0]["x0"])
    with pytest.warns(RuntimeWarning, match="is at a kink"):
        c.elasticities(whole, horizon=30)


def test_elasticities_in_the_very_long_run():
    """A small risk under a constant hazard is t/τ."""
    model = c.Population(1, 1e6, 0.3, [(0.1, 0.3)])
    of_time, of_risk = c.elasticities(model, 1e5), c.elasticities(model, 1e5, horizon=1e12)
    assert of_risk == pytest.approx({key: -e for key, e in of_time.items()}, rel=0.01, abs=0.01)


def test_each_threat_is_removed_alone():
    model = c.Population(0.4, 300, 0.5, [(0.1, 0.2), (0, 0.5), (0.01, 0)])
    rest = viability.risk_without(model, 50, 5, [40])
    assert list(rest) == [("kind", 0), ("kind", 2), "noise"]
    noise, crashes = (
        c.extinction_risk(m, 40, 50, 5) for m in (c.LES(0.4, 300, 0.5), c.LRC(0.4, 300, 0.1, 0.2))
    )
    assert 1 - rest["kind", 0] == pytest.approx((1 - noise) * math.exp(-0.4))
    assert 1 - rest["noise"] == pytest.approx((1 - crashes) * math.exp(-0.4))


@pytest.mark.parametrize(
    ("rate", "generation", "horizons", "met"),
    [
        (0.07, 1, [10, 20, 100], [True, True, True]),
        (0.01, 4, [12, 20, 100], [False, False, True]),
        (0.01, 5, [15, 25, 100], [False, True, True]),
        (0.001, 40, [100, 100, 100], [False, False, False]),
    ],
)
def test_criterion_E(rate, generation, horizons, met):
    categories = viability.criterion_E(c.Population(1, 99, 0, [(rate, 0)]), 50, 5, generation)
    assert [category.horizon for category in categories] == horizons
    assert [category.is_met_by(risk) for category, risk in categories.items()] == met


@pytest.mark.parametrize(
    ("form", "value", "text"),
    [
        (words.percent, 0.2304, "23%"),
        (words.percent, 0.0999, "10%"),
        (words.percent, 4.1e-5, "0.0041%"),
        (words.percent, 1.2e-9, "0.00000012%"),
        (words.percent, 0, "below 0.0000001%"),
        (words.percent, 0.9962, "99.6%"),
        (words.percent, 1, "above 99.9%"),
        (words.size, 44.81, "44.8"),
        (words.size, 12345, "12,300"),
        (words.size, 999.9, "1,000"),
        (words.size, 4.94e14, "4.94e14"),
        (words.size, 0, "0"),
        (words.size, math.inf, "infinite"),
        (words.size_at_least, 1201, "1,210"),
    ],
)
def test_words(form, value, text):
    assert form(value) == text


@given(st.floats(1e-18, 1e18))
def test_a_smallest_size_is_never_rounded_down(value):
    assert 1 - 1e-9 <= float(words.size_at_least(value).replace(",", "")) / value < 1.011


def run(line):
    parser = argparse.ArgumentParser()
    risk_command.add_arguments(parser)
    risk_command.main(parser.parse_args(line.split()))


def test_the_command_prints_every_answer(capsys):
    run(
        "--r 0.6 --K 60 --sigma 0.3 --lambda 0.08 --f 0.15 --lambda 0.01 --f 0 --x0 40 "
        "--threshold 2 --horizons 20 --generation-time 4 --target-risk 0.25 --target-time 60"
    )
    text = " ".join(capsys.readouterr().out.split())
    model = c.Population(0.6, 60, 0.3, [(0.08, 0.15), (0.01, 0)])
    K = c.minimum_viable_K(model, 40, 2, risk=0.25, horizon=20)
    for part in (
        "as given 32%",
        "(lambda 0.08, f 0.15) 18%",
        "mean 51.1,",
        f"by 20: K must be at least {math.ceil(K)}",
        "lambda_2",
        "the risks meet Endangered",
        words.CRITERION_E_CAVEAT,
    ):
        assert part in text


def test_the_command_takes_a_decline_and_needs_no_simulation():
    line = "risk --r -0.0188 --sigma 0.18 --x0 120 --threshold 25 --horizons 50"
    code = "import sys; from catastrophes import cli; cli.main(); print(*sys.modules)"
    command = [sys.executable, "-c", code, *line.split()]
    text = subprocess.check_output(command, cwd=ROOT / "scripts", encoding="utf-8")
    assert "69%" in text
    assert "mean 44.8," in text
    assert not {"numba", "pandas", "snakemake", "matplotlib"} & set(text.split())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--r -0.1 --K 100", "--r: .*`--K inf`"),
        ("--lambda 0.1", "--f: each kind"),
        ("--lambda 0.1 --f 1", "--f: "),
        ("--K 100 --threshold 200", "--K: "),
        ("--threshold 50", "--x0: "),
        ("--horizons 20,50", "--horizons: "),
        ("--target-risk 5", "--target-risk: "),
        ("--generation-time 0", "--generation-time: "),
    ],
)
def test_the_command_names_a_bad_option(options, message, capsys):
    with pytest.raises(SystemExit, match=f"^Error: {message}"):
        run(f"--r 0.4 --x0 50 {options}")
    assert not capsys.readouterr().out


def test_one_refusal_leaves_the_other_answers(monkeypatch, capsys):
    def refuse(*_):
        raise BeyondSolver("model", "the median did not converge")

    monkeypatch.setattr(viability, "median_time", refuse)
    with pytest.raises(SystemExit, match="1"):
        run("--r -0.1 --sigma 0.2 --x0 50")
    shown = capsys.readouterr()
    assert "Elasticities" in shown.out
    assert shown.err == "Error: the median did not converge\n"
