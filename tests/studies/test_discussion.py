"""The Discussion's studies: their published tables, what their page says, and a small run."""

import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml

import catastrophes as c
from discussion_tables import GIVEN, LIMIT, NAMES, PUBLISHED, growth_laws, invasion_rates, read
from runner import ROOT, Workflow

REFERENCE = pd.read_csv(ROOT / "tests/data/reference_equations.csv").fillna({"alpha": GIVEN})


def config(name):
    return yaml.safe_load((ROOT / f"config/{name}.yaml").read_text())


def times(name, where):
    return read(PUBLISHED, name, "extinction_times").query(where)


def stages(rows, index, column="tau_exact"):
    return rows.pivot(index=index, columns="alpha", values=column)


def optima(name, study):
    return read(PUBLISHED, name, "optima").query(f"study == '{study}'").set_index("alpha")


@pytest.mark.parametrize(
    ("case", "name", "where"),
    [
        ("theta 0.5", "growth-laws", "theta == 0.5 and K == 1000 and `lambda` == 0.1"),
        ("theta 3", "growth-laws", "theta == 3 and K == 1000 and `lambda` == 0.1"),
        ("Gompertz", "growth-laws", "study == 'gompertz' and K == 1000 and `lambda` == 0.1"),
        ("Allee", "growth-laws", "study == 'allee' and K == 1000 and `lambda` == 0.1"),
        ("escapement", "fishery", "b == 500"),
        ("rivals", "rivals", "c == 0.6"),
        ("dormancy", "bet-hedging", "s == 0.003 and `lambda` == 0.4"),
    ],
)
def test_the_tables_agree_with_independent_values(case, name, where):
    theirs = REFERENCE[REFERENCE["case"] == case].set_index("alpha")
    assert len(theirs) >= 3
    ours = times(name, where).set_index("alpha").loc[theirs.index]
    error = np.hypot(theirs["tau_error"], ours["tau_se"].where(ours["tau_exact"].isna(), 0))
    gap = (ours["tau_exact"].fillna(ours["tau"]) - theirs["tau"]).abs()
    assert (gap < 4 * error + 1e-4 * theirs["tau"]).all()


def test_every_published_time_is_sound_and_no_check_of_the_step_failed():
    for name in NAMES:
        rows = read(PUBLISHED, name, "extinction_times")
        assert (rows["tau_exact"].notna() | (rows["status"] == "simulated")).all()
        assert "failed" not in set(rows["step_check"])


def test_what_is_said_of_growth_laws():
    tau = stages(growth_laws(PUBLISHED, "extinction_times"), ["lambda", "law", "K"])
    assert (np.diff(tau.loc[[0.05, 0.1, 0.2]]) > 0).all()
    assert (tau.loc[0.8][LIMIT] / tau.loc[0.8][1]).between(0.8, 1.001).all()
    nu = stages(growth_laws(PUBLISHED, "exponents"), ["lambda", "law"], "nu_exact_fit").loc[0.1]
    assert (nu[LIMIT] > 2 * nu[1]).all()
    variance = 0.1 * math.log(0.02) ** 2
    assert nu[LIMIT].drop("Gompertz").tolist() == pytest.approx([2 / variance] * 4, rel=0.04)


def test_what_is_said_of_the_fishery():
    effort, escapement = optima("fishery", "effort"), optima("fishery", "escapement")
    assert escapement["best"].tolist() == pytest.approx([451, 553, 619, 637, 641], abs=2)
    assert escapement["value"].tolist() == pytest.approx([181, 292, 325, 348, 361], abs=0.6)
    assert effort.loc[LIMIT, ["best", "value"]].tolist() == pytest.approx([0.5, 250], rel=0.002)
    assert (escapement[["value", "tau"]] > effort[["value", "tau"]]).all(axis=None)
    tau = stages(times("fishery", "study == 'effort'"), "E")
    assert tau.index[tau[LIMIT] < tau[1]].tolist() == [0.95]
    yields = read(PUBLISHED, "fishery", "averages")
    for study, parameter, lighter, best in (
        ("effort", "E", np.less, effort),
        ("escapement", "b", np.greater, escapement),
    ):
        tau = stages(times("fishery", f"study == '{study}'"), parameter)
        catch = tau * stages(yields[yields["study"] == study], parameter, "average_exact")
        assert lighter(catch.idxmax(), best["best"]).all()


def test_what_is_said_of_rivals():
    rows = times("rivals", "c >= 0")
    tau, first = stages(rows, "c", "tau"), stages(rows, "c", "first_A")
    assert (tau[LIMIT] / tau[1]).between(1.1, 2.1).all()
    assert (first.loc[:0.8] > 0.99).all(axis=None)
    assert first.loc[1.6, GIVEN] > 0.9
    assert (first.loc[1.4:, 1:] < 0.5).all(axis=None)


@pytest.mark.parametrize("alpha", [GIVEN, 1, LIMIT])
def test_a_rare_rival_declines_at_its_invasion_rate(alpha):
    study = config("rivals")["studies"]["rivals"]
    kinds = [(study["lambda"], study["f"])]
    model = c.Equations(study["equations"], {"c": 1.6, "K": 1e17}, catastrophes=kinds)
    if alpha != GIVEN:
        model = c.diffusion_limit(model) if alpha == LIMIT else c.alpha_transformed(model, alpha)
    # Both ends are far from the start, so they share the overshoot and the law of B's size.
    near, far = (
        c.extinction_times(model, trials=4000, x0={"A": 1e12, "B": 1e17}, threshold=end, seed=seed)
        for seed, end in enumerate((1e-8, 1e-18))
    )
    rate = invasion_rates(times("rivals", f"c == 1.6 and alpha == {alpha}").iloc[0])["A"]
    error = math.sqrt((near.var() + far.var()) / 4000)
    assert far.mean() - near.mean() == pytest.approx(math.log(1e-10) / rate, abs=4 * error)


def test_what_is_said_of_hedging():
    best = optima("bet-hedging", "best_switching")
    assert 1 <= best["best"][LIMIT] / best["best"][1] < 1.5
    assert best["value"][1] > 4 * best["value"][LIMIT] > 4 * best["value"][GIVEN]
    tau = stages(times("bet-hedging", "study == 'best_switching'"), "s", "tau")
    assert ((tau[LIMIT] < tau[1]) == (tau.index < 2.5)).all()
    rare = stages(times("bet-hedging", "study == 'rare_switching'"), ["s", "lambda"], "tau")
    ratio = rare[LIMIT] / rare[1]
    assert ratio[0, 0.2] > 1 > ratio[0.002, 0.2]
    assert 1 > ratio[0, 0.4] > ratio[0.003, 0.4]
    assert all((both[LIMIT] > both[GIVEN]).all() for both in (tau, rare))


@pytest.mark.deployment
def test_a_part_of_each_config_gives_the_published_times_and_its_figure(tmp_path):
    few = {"theta": [3], "E": [0.3, 0.5], "b": [500, 700], "c": [0.6, 1.2], "s": [0.002, 0.003]}
    for name in NAMES:
        small = config(name) | {"trial_scale": 0.25}
        for title, study in small["studies"].items():
            grids = few | {"s": [0.5, 2]} if title == "best_switching" else few
            study["parameters"] = {k: grids.get(k, v) for k, v in study["parameters"].items()}
            if isinstance(study["lambda"], list):
                study["lambda"] = study["lambda"][1]
        Workflow(tmp_path).run(small)
    subprocess.run([sys.executable, ROOT / "docs/discussion_figures.py"], cwd=tmp_path, check=True)

    for name in NAMES:
        assert (tmp_path / f"runs/discussion/figures/{name}.pdf").stat().st_size
        new = read(tmp_path / "runs/discussion/tables", name, "extinction_times")
        keys = [key for key in ("study", "alpha", "K", "lambda", *few) if key in new]
        old = new[keys].merge(read(PUBLISHED, name, "extinction_times"))
        assert len(old) == len(new)
        is_exact = new["tau_exact"].notna()
        np.testing.assert_allclose(new["tau_exact"], old["tau_exact"], rtol=1e-4)
        assert (is_exact | ((new["tau"] - old["tau"]).abs() < 4.5 * new["tau_se"])).all()
