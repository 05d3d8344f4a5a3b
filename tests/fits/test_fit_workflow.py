"""From a file of simulated counts to tables, figures and the page."""

import argparse
import re
import subprocess
import sys
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import catastrophes as c
from catastrophes import files
from catastrophes.cli import fit as command
from catastrophes.config.fit import Fit
from catastrophes.config.loading import load_config
from catastrophes.counts import Options
from catastrophes.dag import batches, plans
from catastrophes.fits import answer_shards, shards, tables
from catastrophes.run.pipeline import Pipeline
from runner import ROOT, catastrophes

ODD_NAME = "=<b>$1$</b>"
MODELS = "results/tables/fit_models.csv"


def simulated(name, seed, number=16):
    counts = np.round(100 * np.exp(np.random.default_rng(seed).normal(0, 0.2, number).cumsum()))
    return pd.DataFrame({"series": name, "time": 2000 + np.arange(number), "count": counts})


def planned(tmp_path, table, **keys):
    table.to_csv(tmp_path / "counts.csv", index=False)
    fit = {"counts": str(tmp_path / "counts.csv"), "threshold": 2} | keys
    return Pipeline(load_config([ROOT / "config/config.yaml"], {"figures": [], "fits": {"x": fit}}))


def orders(pipeline, stage="fit"):
    return [order for order in pipeline.requests.orders.values() if order.stage == stage]


def written(workflow):
    """The shards of the last run: the posteriors, and the answers."""
    answers = {path for path in workflow.simulated if "result" in np.load(path)}
    return workflow.simulated - answers, answers


def test_fits_in_the_workflow(workflow):
    table = pd.concat(
        [
            simulated(ODD_NAME, 1),
            simulated("NA", 2).assign(count=lambda t: t["count"] * (t["time"] < 2015)),
            simulated("short", 3, 2),
            simulated("coded", 4).assign(count=-99),
        ]
    ).replace({"series": {"NA": "ended"}})
    table.to_csv(workflow.folder / "counts.csv", index=False)
    fit = {"counts": "counts.csv", "threshold": 20, "horizons": [5, 20], "generation_time": 3}
    fit |= {
        "models": "trend+catastrophes",
        "draw": ODD_NAME,
        "what_if": {ODD_NAME: {"growth_plus": 0.1}},
    }
    printed = workflow.run({"figures": [], "fits": {"birds": fit}})
    assert [len(stage) for stage in written(workflow)] == [2, 2]
    assert "ended: may be at the threshold already, as the last count is 0 in 2015" in printed
    status = workflow.table("fit_models").groupby("series")["status"].first()
    assert status["short"].startswith("unusable: too few counts")
    assert re.match(r"unusable: missing: .*line \d+.*-99", status["coded"])
    assert f"birds,'{ODD_NAME}," in workflow.text(MODELS)
    page = workflow.text("results/summary.html")
    assert "&lt;b&gt;$1$" in page
    assert ODD_NAME not in page
    assert page.count("data:image/png") == 3

    own = table[table["series"] == ODD_NAME]
    alone = c.fit(own["time"], own["count"], seed=1707, generation_time=3, models=fit["models"])
    for name, expected in {
        "fit_risk": alone.risk([5, 20], 20),
        "fit_what_if": alone.risk([5, 20], 20, what_if={"growth_plus": 0.1}),
        "fit_decline": alone.decline().drop(columns="period"),
    }.items():
        found = workflow.table(name).query("series == @ODD_NAME")[expected.columns]
        np.testing.assert_allclose(found.astype(float), expected.astype(float), rtol=1e-6)
    assert f",'{ODD_NAME},5," in workflow.text("results/tables/fit_what_if.csv")
    assert workflow.table("fit_red_list")["horizon"].tolist() == [10, 20, 100] * 2

    table.loc[(table["series"] == "ended") & (table["time"] == 2015), "count"] = 50
    table.to_csv(workflow.folder / "counts.csv", index=False)
    overview = (workflow.folder / "figures/fit_birds.png").read_bytes()
    workflow.run({"figures": [], "fits": {"birds": fit}})
    (shard,), (_,) = written(workflow)
    assert shards.read(str(shard)).posterior.series.counts[-1] == 50
    assert (workflow.folder / "figures/fit_birds.png").read_bytes() != overview

    workflow.run({"figures": [], "fits": {"birds": fit | {"threshold": 3, "horizons": 7}}}, MODELS)
    assert [len(stage) for stage in written(workflow)] == [0, 2]
    shard.write_bytes(shard.read_bytes()[:-50])
    with pytest.raises(files.FileError, match="is damaged"):
        shards.read(str(shard))


@pytest.mark.parametrize("version", [1, 2])
def test_a_fit_stored_by_an_earlier_release_opens(version):
    paths = list((ROOT / f"tests/data/fit-format{version}").iterdir())
    assert paths
    for fitted in (shards.read(str(path)) for path in paths):
        assert sum(fitted.posterior.probabilities.values()) == pytest.approx(1)
        assert len(fitted.history.size) == len(fitted.posterior.series.counts)
        assert 0 < c.Fit(fitted.posterior).risk(20, "50%")["risk"].item() < 1


def computed(pipeline):
    """Do the work of the rules `fit` and `answer`, and return the table of models."""
    for stage, worker in ("fit", shards), ("answer", answer_shards):
        list(batches.compute(orders(pipeline, stage), worker))
    stored = plans.store(".", {"cells": [fit.cells for fit in pipeline.fits]})
    return pd.DataFrame(tables.models(stored).rows).set_index("series")


def test_a_curve_over_six_decades_is_stored_and_answered(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame({"day": range(9), "cfu": np.round(3e8 * 0.11 ** np.r_[0:7, 7, 7])})
    models = computed(planned(tmp_path, table, threshold=10))
    assert models["probability"].sum() == pytest.approx(1)


@pytest.mark.parametrize(("worker", "step"), [(shards, "completed"), (answer_shards, "answer")])
def test_a_series_that_fails_gets_a_status_and_the_others_their_answers(
    tmp_path, monkeypatch, worker, step
):
    sound = getattr(worker, step)

    def failing_for_the_shorter(subject, *arguments):
        if len(getattr(subject, "posterior", subject).series.counts) == 8:
            raise ZeroDivisionError("on purpose")
        return sound(subject, *arguments)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(worker, step, failing_for_the_shorter)
    table = pd.concat([simulated("a", 1, 8), simulated("b", 2)])
    models = computed(planned(tmp_path, table, models="exponential"))
    assert models["status"]["a"].startswith("failed: ZeroDivisionError (on purpose)")
    assert models["probability"]["b"] == 1

    monkeypatch.setattr(worker, step, sound)
    pipeline = planned(tmp_path, table, models="exponential")
    for order in orders(pipeline, "fit" if worker is shards else "answer"):
        (tmp_path / order.path).unlink()  # as --forcerun does
    assert computed(pipeline)["probability"]["a"] == 1


def test_replicates_share_a_shard_and_hosts_get_an_inoculum(tmp_path):
    table = pd.concat([simulated("a", 1), simulated("b", 2)])
    (order,) = orders(planned(tmp_path, table, replicates=True))
    assert set(order.record.replicate) == {"a", "b"}
    hosts = planned(tmp_path, table.assign(time=1 + table["time"] % 4), replicates=True)
    assert [o.record.settings["inoculum"] for o in orders(hosts)] == ["fitted"] * 2


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"threshold": "120%"}, "threshold: .*120%"),
        ({"counts": "none.csv"}, "counts: none.csv"),
        ({"models": "ricker"}, "models: 'ricker' is no model"),
        ({"priors": {"f": 2}}, "priors.f: 2 must be between"),
        ({"count": "pairs"}, "count: .*pairs"),
        ({"what_if": {"a": {"K_times": 0}}}, "what_if.a.K_times: 0 must be above 0"),
        ({"what_if": {"harvest": 5}}, "what_if.harvest: is a change; put it under a name"),
        ({"demographic": "some"}, "demographic: .*'fitted'"),
        ({"inoculum": 5}, "inoculum: hosts start at time 0, but these times are years"),
        ({"draw": "b"}, "draw: 'b' is no usable series"),
    ],
)
def test_a_mistake_names_its_key(tmp_path, keys, message):
    with pytest.raises(c.InputError, match=rf"^fits\.x\.{message}"):
        planned(tmp_path, simulated("a", 1), **keys)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--threshold few", "--threshold: .*few"),
        ("--threshold 2 --time when", "--time: .*when"),
        ("--threshold 2 --priors error=-1", "--priors.error: -1 must be above 0"),
    ],
)
def test_the_command_names_its_option(tmp_path, words, message):
    simulated("a", 1).to_csv(tmp_path / "a.csv", index=False)
    assert re.fullmatch(
        f"Error: {message}.*\n", catastrophes(tmp_path, "fit", "a.csv", *words.split()).stderr
    )


def test_actions_on_the_command_line(tmp_path):
    simulated("a", 1).to_csv(tmp_path / "a.csv", index=False)
    command.add_arguments(parser := argparse.ArgumentParser())

    def actions(*words):
        args = parser.parse_args([str(tmp_path / "a.csv"), "--threshold", "2", "--what-if", *words])
        return Fit.model_validate(command.config_of(args, [])["fits"]["a"]).what_if

    assert actions("harvest=-5", "a fence={K_times: 2, release: 9}") == {
        "harvest -5": {"harvest": -5},
        "a fence": {"K_times": 2, "release": 9},
    }
    with pytest.raises(c.InputError, match=r"^--what-if\.my_plan\.K_times: 0 must be above 0"):
        actions("my_plan={K_times: 0}")


def test_a_new_question_needs_no_new_fit(tmp_path):
    def shard(**keys):
        (order,) = orders(planned(tmp_path, simulated("a", 1), **keys))
        return order.path

    assert shard() == shard(threshold=9, horizons=3, what_if={"a": {"release": 5}})
    assert len({shard(), shard(demographic=0.5), shard(generation_time=9)}) == 3


def test_errors_and_the_time_unit_reach_the_fit(tmp_path):
    table = simulated("a", 1).assign(time=30 * np.arange(16), se=7).rename(columns={"time": "day"})
    (order,) = orders(planned(tmp_path, table, generation_time=2))
    assert order.record.se == [7] * 16
    assert order.record.settings["generation_time"] == 2 * order.record.settings["year"] == 730.5


def test_a_long_fit_and_a_far_horizon_are_announced(tmp_path):
    with pytest.warns(UserWarning, match=r"200 series will take about \d+ CPU minutes.*`only`"):
        planned(tmp_path, pd.concat(simulated(f"s{i}", i, 30) for i in range(200)))
    daily = simulated("a", 1).assign(time=pd.date_range("2023-03-01", periods=16))
    with pytest.warns(UserWarning, match="span 15 days, so a risk within 30 years.*in years"):
        planned(tmp_path, daily, horizons=30)


def test_every_option_of_the_reader_is_a_key():
    assert {field.name for field in fields(Options)} <= set(Fit.model_fields)


@given(st.text("'=+-@ a1", max_size=4))
def test_names_are_never_formulas(name):
    assert not files.guarded(name).startswith(tuple("=+-@"))
    assert files.unguarded(files.guarded(name)) == name


def test_a_fit_plots_itself():
    table = simulated("a", 1)
    fit = c.fit(table["time"], table["count"], models=["exponential"], priors={"error": 0.1})
    path, risk, _, *densities = fit.plot(threshold=20, horizon=10).axes
    assert path.lines[1].get_ydata().tolist() == table["count"].tolist()
    assert risk.lines[0].get_ydata()[-1] == pytest.approx(
        fit.risk(10, 20)["risk"].item(), abs=0.005
    )
    assert len(densities) == 2
    assert risk.lines[0].get_xydata()[0].tolist() == [0, 0]
    assert not fit.plot().axes[1].lines
    assert "already at or below" in fit.risk(10, 1e4).attrs["notes"][0]
    assert "K can hardly matter" in fit.risk(50, 60, what_if={"K_times": 2}).attrs["notes"][0]
    with pytest.raises(c.InputError, match=r"^generation_time: missing"):
        fit.decline()


def test_hindcasts_score_a_random_walk_near_its_entropy(tmp_path):
    pd.concat(simulated(f"s{i}", i, 30) for i in range(4)).to_csv(tmp_path / "a.csv", index=False)
    command = [sys.executable, ROOT / "validation/hindcast.py", "a.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    scores = pd.read_csv(tmp_path / "runs/hindcast/hindcast.csv")
    best = -np.log(0.2 * np.sqrt(2 * np.pi * np.e))
    assert scores["density"].tolist() == pytest.approx([best] * 5, abs=4 * np.sqrt(0.5 / 40))
