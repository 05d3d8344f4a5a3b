"""A study of real populations, from its config to its page."""

import math
import shutil

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import catastrophes as c
from catastrophes import files
from catastrophes.dag import archives, shards
from catastrophes.report import theme
from catastrophes.report.tables import read_table
from catastrophes.run.verification import DisagreementError, require_agreement
from catastrophes.studies import figure
from catastrophes.theory import viability
from catastrophes.theory.general import convergence
from manual import undescribed_columns
from runner import Workflow

START = {"x0": 50, "threshold": 5, "trials": 2000, "horizons": [20, 50]}
KINDS = {"storm": {"lambda": [0.05, 0.1], "f": 0.2}, "disease": {"lambda": 0.001, "f": 0}}
STUDIES = {
    "reef": START
    | {"r": 0.4, "K": [100, 300, "inf"], "sigma": 0.2, "catastrophes": KINDS, "generation_time": 4},
    "declining": START | {"r": -0.0188, "K": "inf", "sigma": 0.18, "x0": 120, "threshold": 25},
    "growing": START | {"r": 0.15, "K": "inf", "sigma": 0.25, "lambda": 0.04, "f": 0.3},
    "near": START | {"r": 0.0279, "K": 500, "sigma": 0.114, "x0": [21, 22], "threshold": 20},
    "five": START | {"r": 0.4, "K": [50, 100, 200, 400, 800], "lambda": 0.05, "f": 0.3},
    "stock": START | {"r": 0.2, "K": 1000, "sigma": 0.05, "x0": 1000, "harvest": 0, "trials": 100},
    "rails": START
    | {"r": 0.2, "K": 100, "lambda": 0.1, "f": 0.3, "compare": "equal_mean", "trials": 500}
    | {"demographic": 0.9, "harvest": [0, 2]},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    root = tmp_path_factory.mktemp("studies")
    overlay = {"figures": [], "studies": STUDIES}
    Workflow(root).run(overlay)
    return root / "results"


@pytest.fixture(scope="module")
def tables(results):
    return {path.stem: read_table(path) for path in results.glob("tables/*.csv")}


def test_every_column_is_in_the_manual(tables):
    missing = {name: undescribed_columns(name, table.columns) for name, table in tables.items()}
    assert len(missing) == 12
    assert not any(missing.values()), missing


def test_tables_give_the_answers_of_the_api(tables):
    def cell(name):
        return tables[name].query("study == 'reef' and K == 300 and lambda_storm == 0.1")

    model = c.Population(0.4, 300, 0.2, [(0.001, 0), (0.1, 0.2)])
    risks = c.extinction_risk(model, [20, 50], 50, 5)
    assert cell("extinction_risk")["risk_exact"].tolist() == pytest.approx(risks, rel=1e-5)
    storm = cell("threats").query("threat == 'storm'")["risk_without"]
    assert storm.tolist() == pytest.approx(-np.expm1([-0.02, -0.05]), rel=1e-3)
    slopes = cell("risk_elasticities").query("horizon == 50").set_index("parameter")["elasticity"]
    more = c.Population(0.4, 300, 0.2, [(0.001, 0), (0.101, 0.2)])
    change = math.log(c.extinction_risk(more, 50, 50, 5) / risks[1]) / math.log(1.01)
    assert slopes["lambda_storm"] == pytest.approx(change, rel=0.02)
    assert cell("red_list")["horizon"].tolist() == [12, 20, 100]
    assert cell("red_list")["met"].tolist() == [False, False, True]


def test_individual_terms_join_both_models_of_a_pair(results, tables):
    lrc = c.Population(0.2, 100, 0, [(0.1, 0.3)], 0.9, 2)
    les = c.Population(0.2, 100, math.sqrt(-0.2 * math.log(0.3)), (), 0.9, 2)
    risks = tables["extinction_risk"].query("harvest == 2 and horizon == 50").set_index("model")
    safe = tables["maximum_harvest"].query("study == 'rails' and horizon == 50").set_index("model")
    assert len(safe) == 2
    for name, model in {"lrc": lrc, "les": les}.items():
        assert risks.loc[name, "risk_exact"] == pytest.approx(c.extinction_risk(model, 50, 50, 5))
        release = c.maximum_harvest(model, 50, 5, horizon=50)
        assert safe.loc[name, "harvest_max"] == pytest.approx(release, rel=1e-4)
    assert "at LRC, it takes a release of at least" in (results / "summary.html").read_text()


def test_a_harvest_that_cannot_last_is_pointed_out(results, tables):
    stock = tables["maximum_harvest"].query("study == 'stock'")
    assert stock["harvest_sustainable"].tolist() == pytest.approx([0.19875**2 * 1000 / 0.8] * 2)
    page = (results / "summary.html").read_text()
    assert "only postpones the end: no more than 49.3 per time unit can be sustained" in page
    assert "2 of the 2 safe harvests, by setting and horizon, cannot be sustained" in page
    assert "the most that is sustainable" in [
        t.get_text() for t in drawn(results, "stock").findobj(Text)
    ]


def test_decline_and_unbounded_growth(tables):
    times = tables["extinction_times"].set_index("study")
    risks = tables["extinction_risk"].query("horizon == 50").set_index("study")
    assert times.loc["declining", "tau_exact"] == pytest.approx(44.8, abs=0.05)
    assert risks.loc["declining", "risk_exact"] == pytest.approx(0.692, abs=5e-4)
    assert times.loc["growing", "status"] == "infinite_mean"
    assert risks.loc["growing", "risk"] > 0
    assert risks.loc["growing", "median_exact"] == math.inf


def test_medians_near_the_threshold(tables):
    near = tables["extinction_risk"].query("study == 'near' and horizon == 50")
    assert near["median_exact"].tolist() == pytest.approx([0.49, 2.37], rel=0.02)
    errors = (near["median_high"] - near["median_low"]) / 4
    assert ((near["median"] - near["median_exact"]).abs() < 4 * errors).all()


def test_viable_K_by_solver_and_by_simulation(tables):
    rows = tables["minimum_viable_K"].query("criterion == 'risk'")
    found = rows.query("status_exact == 'found' and status == 'found' and K_high < 1e9")
    assert len(found) >= 2
    assert ((found["K_min"] - found["K_exact"]).abs() < found["K_high"] - found["K_low"]).all()
    lost = rows.query("study == 'declining' and horizon == 50").iloc[0]
    assert lost["status_exact"] == "unreachable"
    model = c.Population(-0.0188, sigma=0.18)
    assert c.extinction_risk(model, 50, lost["x0_min"], 25) == pytest.approx(0.05, rel=1e-3)


def test_a_wrong_risk_fails_verification(tables):
    rows = tables["verification"].query("quantity == 'risk'")
    assert len(rows) == 2 * len(tables["extinction_times"])
    assert "agree with theory" in require_agreement(rows)
    for wrong in (rows.assign(simulated=0.7 * rows["simulated"]), rows.assign(exact=1e-9)):
        with pytest.raises(DisagreementError):
            require_agreement(wrong)


def test_the_page_answers_in_sentences(results):
    page = (results / "summary.html").read_text()
    assert "69% risk within 50 time units." in page
    assert "The risk within 20 years runs from 3.4% (K = ∞, lambda_storm = 0.05) to 29%" in page
    assert "no K will do: even with K infinite the risk is 69%, and x0 must be at least" in page
    assert "This is no Red List assessment" in page


def drawn(results, study, name=None):
    paths = {path.stem: str(path) for path in results.glob(f"tables/{study}/*.csv")}
    with theme.applied():
        (made := figure.study(name or study, **paths)).draw_without_rendering()
    return made


def test_a_figure_shows_every_cell(results, tables):
    assert len(drawn(results, "five").axes[0].lines) == 5
    (tiles,) = drawn(results, "reef").axes[0].images
    last = tables["extinction_risk"].query("study == 'reef' and horizon == 50")
    assert sorted(tiles.get_array().ravel()) == sorted(last["risk_exact"])
    notes = [text.get_text() for text in drawn(results, "reef").findobj(Text)]
    assert "4 of 6 cells are drawn" in notes


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.parametrize("name", ["鳥", "बाघ", "\U00017000"])
def test_no_name_is_drawn_as_boxes(results, name):
    assert drawn(results, "growing", name).get_suptitle() in (name, "")


def test_a_pooled_table_is_the_studies_own_in_turn(results, tables):
    for name in ("extinction_times", "minimum_viable_K", "maximum_harvest"):
        own = pd.concat(map(read_table, sorted(results.glob(f"tables/*/{name}.csv"))))
        pooled = tables[name]
        pd.testing.assert_frame_equal(own[pooled.columns].reset_index(drop=True), pooled, False)
    assert tables["minimum_viable_K"].columns[-1] == "status_exact"


def test_the_raw_times_are_those_behind_the_table(results, tables):
    samples = c.read_samples(results.parent, "five")
    cells = tables["extinction_times"].query("study == 'five'")
    assert samples.groupby("K")["time"].mean().tolist() == pytest.approx(cells["tau"], rel=1e-6)
    first = samples.query("K == 50")
    assert first["trial"].tolist() == list(range(2000))
    assert {"r", "lambda", "f", "x0", "threshold", "cell"} < set(first.columns)
    with pytest.warns(UserWarning, match="1 of the 1 cells of growing .*infinite_mean"):
        assert c.read_samples(results.parent, "growing").empty
    with pytest.raises(c.InputError, match=r"^study: 'six' is not in .* it has declining, five"):
        c.read_samples(results.parent, "six")


def test_raw_times_are_never_taken_from_other_codes_shards(finished):
    sound = c.read_samples(finished.folder, "reef")
    for path in finished.shards():
        header, values = shards.read(path)
        header["shard"]["code"] = "0"
        archives.write(path.parents[1] / "0" / path.name, header, {"values": 2 * values})
    assert c.read_samples(finished.folder, "reef").equals(sound)
    shutil.rmtree(path.parent)
    with pytest.raises(files.FileError, match=r"missing\. Run the workflow again"):
        c.read_samples(finished.folder, "reef")


def test_a_mean_that_rests_on_too_few_trials_is_marked_and_counted(workflow):
    near = {"r": 0.5, "K": 100, "x0": [1.0001, 50], "sigma": 0.8, "trials": 300, "horizons": 9}
    workflow.run({"figures": [], "studies": {"near": near}}, "verify")
    assert workflow.table("extinction_times")["status"].tolist() == ["too_few_trials", "simulated"]
    verified = workflow.text("results/verified.txt")
    assert "3 simulated values agree with theory. The check leaves out 1, " in verified
    assert "too_few_trials (1), use tau_exact" in verified


def test_a_time_that_does_not_converge_is_a_gap(monkeypatch):
    start, times = (c.LRC(0.4, 9999, 0.1, 0.2), 50.0, 5.0), np.arange(1, 51) * 2.0
    whole = viability.risk(*start, times)
    convergence.refined.cache_clear()
    monkeypatch.setattr(convergence, "MAX_WORK", 1e6)
    part = viability.risk_with_gaps(*start, times)
    with pytest.raises(c.InputError, match="did not converge"):
        viability.risk(*start, times)
    convergence.refined.cache_clear()
    assert 0 < np.isnan(part).sum() < 25
    assert part[~np.isnan(part)] == pytest.approx(whole[~np.isnan(part)], rel=0.005)
