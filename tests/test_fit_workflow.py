"""From a file of simulated counts to tables, figures and the page."""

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
from catastrophes.config.fit import Fit
from catastrophes.config.loading import load_config
from catastrophes.counts import Options
from catastrophes.fits import shards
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
    printed = workflow.run({"figures": [], "fits": {"birds": fit | {"draw": ODD_NAME}}})
    assert len(workflow.simulated) == 2
    assert re.search(r"ended: .*, from 0 in 2015; already at or below the threshold", printed)
    status = workflow.table("fit_models").groupby("series")["status"].first()
    assert status["short"].startswith("unusable: too few counts")
    assert re.match(r"unusable: missing: .*line \d+.*-99", status["coded"])
    assert f"birds,'{ODD_NAME}," in workflow.text(MODELS)
    page = workflow.text("results/summary.html")
    assert "&lt;b&gt;$1$" in page
    assert ODD_NAME not in page
    assert page.count("data:image/png") == 2

    own = table[table["series"] == ODD_NAME]
    expected = c.fit(own["time"], own["count"], seed=1707).risk([5, 20], 20)
    risks = workflow.table("fit_risk").query("series == @ODD_NAME")[expected.columns]
    np.testing.assert_allclose(risks, expected, rtol=1e-6)
    assert workflow.table("fit_red_list")["horizon"].tolist() == [10, 20, 100] * 2

    table.loc[(table["series"] == "ended") & (table["time"] == 2015), "count"] = 50
    table.to_csv(workflow.folder / "counts.csv", index=False)
    workflow.run({"figures": [], "fits": {"birds": fit | {"threshold": 3, "horizons": 7}}}, MODELS)
    (shard,) = workflow.simulated
    assert shards.read(str(shard))[0].series.counts[-1] == 50
    shard.write_bytes(shard.read_bytes()[:-50])
    with pytest.raises(files.FileError, match="is damaged"):
        shards.read(str(shard))


def test_a_stored_format_1_fit_opens():
    (path,) = (ROOT / "tests/data/fit-format1").iterdir()
    posterior, past = shards.read(str(path))
    assert sum(posterior.probabilities.values()) == pytest.approx(1)
    assert len(past.size) == len(posterior.series.counts) == 16
    assert 0 < c.Fit(posterior).risk(20, 20)["risk"].item() < 1


def test_replicates_share_a_shard_and_hosts_get_an_inoculum(tmp_path):
    table = pd.concat([simulated("a", 1), simulated("b", 2)])
    (order,) = planned(tmp_path, table, replicates=True).requests.orders.values()
    assert set(order.record.replicate) == {"a", "b"}
    hosts = planned(tmp_path, table.assign(time=1 + table["time"] % 4), replicates=True)
    assert [o.record.settings["inoculum"] for o in hosts.requests.orders.values()] == ["fitted"] * 2


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"threshold": None}, "threshold: missing"),
        ({"counts": "none.csv"}, "counts: none.csv"),
        ({"models": "ricker"}, "models: 'ricker' is no model"),
        ({"priors": {"f": 2}}, "priors.f: 2 must be between"),
        ({"count": "pairs"}, "count: .*pairs"),
        ({"draw": "b"}, "draw: 'b' is no usable series"),
    ],
)
def test_a_mistake_names_its_key(tmp_path, keys, message):
    with pytest.raises(c.InputError, match=rf"^fits\.x\.{message}"):
        planned(tmp_path, simulated("a", 1), **keys)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "--threshold: missing"),
        ("--threshold 2 --time when", "--time: .*when"),
        ("--threshold 2 --priors error=-1", "--priors.error: -1 must be above 0"),
    ],
)
def test_the_command_names_its_option(tmp_path, words, message):
    simulated("a", 1).to_csv(tmp_path / "a.csv", index=False)
    assert re.fullmatch(
        f"Error: {message}.*\n", catastrophes(tmp_path, "fit", "a.csv", *words.split()).stderr
    )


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
    assert not fit.plot().axes[1].lines


def test_hindcasts_score_a_random_walk_near_its_entropy(tmp_path):
    pd.concat(simulated(f"s{i}", i, 30) for i in range(4)).to_csv(tmp_path / "a.csv", index=False)
    command = [sys.executable, ROOT / "validation/hindcast.py", "a.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    scores = pd.read_csv(tmp_path / "runs/hindcast/hindcast.csv").query("group == 'all'")
    best = -np.log(0.2 * np.sqrt(2 * np.pi * np.e))
    assert scores["density"].tolist() == pytest.approx([best] * 4, abs=4 * np.sqrt(0.5 / 40))
