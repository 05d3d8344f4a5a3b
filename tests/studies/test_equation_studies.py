"""Studies of equations: their keys, their tables against independent values, and their words."""

import csv
import math
import os
import re
import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import yaml

import catastrophes as c
from catastrophes.cli import init
from catastrophes.config.loading import load_config
from catastrophes.dag import plans, shards
from catastrophes.equation_studies import figure, lifetimes, optima, paths, plan, risks, summary
from catastrophes.report.tables import read_table, write_table
from catastrophes.run.pipeline import Pipeline
from catastrophes.run.verification import DisagreementError, require_agreement, verification
from runner import ROOT, Workflow

DEFAULTS = ROOT / "config/config.yaml"
CATCH = "10*max(X - b, 0)"
FISHERY = {
    "equations": {"X": f"X*(1 - X/1000) - {CATCH}"},
    "parameters": {"b": [300, 500, 700]},
    "lambda": 0.1,
    "f": 0.1,
    "x0": 500,
    "averages": {"yield": CATCH},
    "optimise": {"parameter": "b", "maximise": "yield"},
    "trials": 300,
}
RIVALS = {
    "equations": {"A": "A*(1 - (A + alpha*B)/1000)", "B": "0.5*B*(1 - (B + alpha*A)/1000)"},
    "parameters": {"alpha": 0.6},
    "lambda": 0.2,
    "f": {"A": 0.02, "B": 0.3},
    "x0": 100,
    "threshold": 5,
    "averages": {"A": "A"},
    "trials": 2000,
}


def reference(case, alpha):
    with (ROOT / "tests/data/reference_equations.csv").open(encoding="utf-8") as file:
        (row,) = (r for r in csv.DictReader(file) if (r["case"], r["alpha"]) == (case, alpha))
    return {name: float(row[name]) for name in ("tau", "tau_error", "average", "average_error")}


def planned(study, **keys):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return Pipeline(load_config([DEFAULTS], {"figures": [], "studies": {"s": study}, **keys}))


class Study:
    """What the rules call, in this process."""

    def __init__(self, folder, study, **keys):
        pipeline = planned(study, output=str(folder), **keys)
        stored, batches = pipeline.store("now")
        for name, batch in batches.items():
            for order in plans.read(batch.path, name):
                shards.write(order)
        self.grid, optimise = stored["s"].path, study.get("optimise")
        made = lifetimes.lifetimes(self.grid) | risks.risks(self.grid)
        made |= optima.optima(self.grid, optimise) if optimise else {}
        names = {"times": "extinction_times", "risk": "extinction_risk"}
        self.paths = {names.get(n, n): str(folder / f"{n}.csv") for n in made}
        for name, rows in made.items():
            write_table(rows, folder / f"{name}.csv")
            setattr(self, name, read_table(folder / f"{name}.csv"))
        section = summary.section(self.grid, self.paths, optimise)
        self.answers, self.doubts = " ".join(section.answers), " ".join(section.doubts)


@pytest.fixture(scope="module")
def whole_run(tmp_path_factory):
    workflow = Workflow(tmp_path_factory.mktemp("equations") / "a folder")
    way = {"compare": "diffusion_limit"}
    studies = {"fishery": FISHERY | way, "rivals": RIVALS | way}
    workflow.run({"figures": [], "budget": 0.5, "studies": studies})
    return workflow


def test_one_population_has_the_exact_values_and_optima(whole_run):
    times = whole_run.table("fishery/extinction_times").query("b == 500")
    averages = whole_run.table("fishery/averages").query("b == 500")
    assert times["alpha"].fillna(0).tolist() == [0, 1, math.inf]
    expected = [reference("escapement", alpha) for alpha in ("", "1", "inf")]
    assert times["tau_exact"][:2].tolist() == pytest.approx([e["tau"] for e in expected[:2]], 1e-4)
    assert averages["average_exact"].tolist() == pytest.approx(
        [e["average"] for e in expected], 1e-4
    )
    assert times["status"].tolist() == ["simulated", "simulated", "over_budget"]
    assert averages["status"].tolist() == ["simulated", "simulated", "to_horizon"]
    best = whole_run.table("fishery/optima")
    assert best["best"].tolist() == pytest.approx([451, 553, 641], abs=2)
    assert best["value"].tolist() == pytest.approx([181, 292, 361], abs=0.5)
    assert ((best["best_low"] < best["best"]) & (best["best"] < best["best_high"])).all()
    assert not (best["at_edge"] | best["dies_early"]).any()


def test_several_populations_have_the_simulated_values(whole_run):
    times, averages = whole_run.table("rivals/extinction_times"), whole_run.table("rivals/averages")
    for index, alpha in enumerate(["", "1", "inf"]):
        known = reference("rivals", alpha)
        for row, name in (times.iloc[index], "tau"), (averages.iloc[index], "average"):
            error = math.hypot(row[f"{name}_se"], known[f"{name}_error"])
            assert abs(row[name] - known[name]) < 4 * error + 0.005 * known[name]
    assert (times["parameters.alpha"] == 0.6).all()
    assert set(times["status"]) == {"simulated"}
    assert times["step_check"].tolist() == ["passed", "passed", "unresolved"]
    assert "the check of the time step is unresolved" in whole_run.text("results/summary.html")
    assert (times["first_A"] + times["first_B"] >= 1).all()
    assert (times["first_A"] > times["first_B"]).all()


def test_a_run_is_pooled_verified_drawn_and_told(whole_run):
    assert set(whole_run.table("extinction_times")["study"]) == {"fishery", "rivals"}
    checked = whole_run.table("verification")
    assert set(checked["study"]) == {"fishery"}
    assert set(checked["quantity"]) == {"tau", "risk", "average"}
    for quantity in ("tau", "average"):
        wrong = checked.assign(exact=checked["exact"] * (1 + (checked["quantity"] == quantity)))
        with pytest.raises(DisagreementError, match=f"{quantity} in cell"):
            require_agreement(wrong)
    page = whole_run.text("results/summary.html")
    assert page.count("<img") == 2
    assert f"<code>{CATCH}</code>" in page
    assert re.search(r"τ is 1\d\.\d\d ± 0\.\d\d\.", page)
    assert "the best b for <code>yield</code> is 449" in page
    assert "from 449 to 553, and its value from 181 to 292. Noise takes them on to 641" in page
    samples = c.read_samples(whole_run.folder, "rivals")
    means = samples.groupby("cell", sort=False)["time"].mean()
    assert means.tolist() == pytest.approx(whole_run.table("rivals/extinction_times")["tau"], 1e-6)
    assert {"parameters.alpha", "f_A", "trial"} < set(samples.columns)


def test_spacing_names_no_other_shard_and_meaning_does():
    def shards_of(formula):
        return set(planned(RIVALS | {"averages": {"n": formula}}).requests.orders)

    assert shards_of("A+B") == shards_of("(A  + B)")
    assert shards_of("A+B").isdisjoint(shards_of("A-B"))


def test_an_effort_that_fishes_the_stock_out_says_so(tmp_path):
    effort = FISHERY | {
        "equations": {"X": "X*(1 - X/1000) - E*X"},
        "parameters": {"E": [0.2, 0.4, 10], "price": 2},
        "averages": {"yield": "price*E*X"},
        "optimise": {"parameter": "E", "maximise": "yield"},
    }
    study = Study(tmp_path, effort, budget=1e-9)
    assert study.optima[["best", "at_edge", "dies_early"]].iloc[0].tolist() == [10, True, True]
    assert "edge of its grid" in study.doubts
    assert "dies early" in study.doubts
    model = c.Equations(effort["equations"], {"E": 10}, [(0.1, 0.1)])
    assert study.optima["value"][0] == pytest.approx(2 * c.average(model, "E*X", 500, 1), 1e-6)
    (total,) = optima.optima(study.grid, {"parameter": "E", "maximise": "yield*tau"})["optima"].rows
    assert total["best"] < 0.4
    assert total["value"] == pytest.approx(total["tau"] * total["average_yield"])


@pytest.mark.parametrize("unit", [0.01, 100])
def test_dying_early_does_not_depend_on_the_unit_of_time(tmp_path, unit):
    def dies_early(efforts):
        effort = FISHERY | {
            "equations": {"X": "r*X*(1 - X/1000) - h*X"},
            "parameters": {"r": unit, "h": [unit * h for h in efforts]},
            "lambda": 0.1 * unit,
            "horizons": 1,
            "averages": {"yield": "h*X"},
            "optimise": {"parameter": "h", "maximise": "yield"},
            "trials": 2,
        }
        return Study(tmp_path, effort, budget=1e-9).optima["dies_early"][0]

    assert dies_early([0.1, 3])
    assert not dies_early([0.1, 0.5])


def test_trials_that_never_get_established_are_doubted(tmp_path):
    allee = {"A": "A*(A/20 - 1)*(1 - A/1000)/(1 + A/20)", "B": "0"}
    study = Study(tmp_path, {"equations": allee, "sigma": {"A": 0.4, "B": 0}, "x0": 3})
    assert (
        study.times["tau"][0]
        < c.mean_extinction_time(c.Equations({"A": allee["A"]}, sigma=0.4), 3, 1) / 100
    )
    assert study.times["status"][0] == "too_few_trials"
    assert "τ may be far too low, whatever its error" in study.doubts
    assert study.times["step_check"][0] == "unresolved"
    assert "the check of the time step is unresolved" in study.doubts


def test_a_rough_run_that_is_still_coming_down_raises_no_doubt(tmp_path):
    dormancy = {"A": "A*(1 - (A + B)/50) - 0.03*A + 0.1*B", "B": "0.03*A - 0.5*B"}
    keys = {"equations": dormancy, "lambda": 0.4, "f": {"A": 0.01, "B": 1}, "extinct": "total"}
    keys |= {"x0": {"A": 50, "B": 1}, "threshold": 5, "compare": "diffusion_limit", "alpha": 10}
    assert set(Study(tmp_path, keys).times["status"]) == {"simulated"}


def test_an_average_with_a_large_error_is_doubted(tmp_path):
    booms = {"equations": {"A": "0.2*A", "B": "0.2*B"}, "lambda": 0.2, "f": 0.1}
    study = Study(tmp_path, booms | {"averages": {"size": "A", "one": "1"}})
    assert "the average of `size` has an error above 10%" in study.doubts
    assert "`one`" not in study.doubts
    assert "established" not in study.doubts


@pytest.mark.parametrize(("survivals", "changes"), [([0.02, 0.9], True), ([0.02, 0.03], False)])
def test_a_change_in_the_first_to_fall_is_doubted(tmp_path, survivals, changes):
    study = Study(tmp_path, RIVALS | {"f": {"A": survivals, "B": 0.2}, "trials": 200})
    said = "first to fall changes across the grid: `A` at f_A = 0.02; `B` at f_A = 0.9"
    assert (said in study.doubts) == ("first to fall" in study.doubts) == changes


def test_a_costly_horizon_and_an_extinct_start_are_told_before_any_work():
    stiff = {"A": "A*(1 - A/100) - 1e6*(A - B)", "B": "1e6*(A - B)"}
    study = {"equations": stiff, "lambda": 0.1, "f": 0.1, "x0": {"A": 10, "B": [1, 10]}}
    keys = {"figures": [], "budget": 2, "studies": {"s": study | {"trials": 500}}}
    with pytest.warns(UserWarning, match="study s: 1 of 2 cells") as caught:
        Pipeline(load_config([DEFAULTS], keys))
    said = " ".join(str(warning.message) for warning in caught)
    assert "exceed the budget of 2 CPU seconds just to reach the last horizon" in said
    assert "τ is 0: B starts at 1." in said


def test_the_average_that_is_maximised_is_drawn_once(whole_run):
    tables = whole_run.folder / "results/tables/fishery"
    paths = {path.stem: str(path) for path in tables.glob("*.csv")}
    grid = str(whole_run.folder / "results/grids/fishery.txt")
    drawn = figure.study(grid, FISHERY["optimise"], **paths)
    assert [axes.get_ylabel() for axes in drawn.axes if "yield" in axes.get_ylabel()] == ["yield"]


def test_common_random_numbers_tell_apart_what_each_error_cannot(tmp_path):
    close = {"parameters": {"alpha": [0.6, 0.601, 0.602]}, "averages": {"n": "A + B"}}
    study = Study(tmp_path, RIVALS | close | {"optimise": {"parameter": "alpha", "maximise": "n"}})
    assert np.ptp(study.averages["average"]) < study.averages["average_se"].min()
    assert study.optima[["best", "best_low", "best_high"]].iloc[0].tolist() == [0.6] * 3
    assert study.objective["value_se"].tolist() == pytest.approx(study.averages["average_se"], 1e-3)
    # Where the trials differ and the truth does not, no value is ruled out.
    twins = {"A": "A*(1 - A/(1000 + d))", "B": "B*(1 - B/(1000 - d))"}
    keys = {"equations": twins, "parameters": {"d": [-50, 50]}, "f": 0.05, "sigma": 0.3}
    even = Study(tmp_path, RIVALS | keys | {"optimise": {"parameter": "d", "maximise": "tau"}})
    assert even.optima[["best_low", "best_high"]].iloc[0].tolist() == [-50, 50]


@pytest.mark.parametrize(
    ("equations", "status"),
    [
        ({"X": "X^2"}, "blow_up"),
        ({"A": "A^2", "B": "B*(1 - B/1000)"}, "blow_up"),
        ({"A": "A*(1 - A/1000)", "B": "B*sqrt(1 - A/500)"}, "undefined"),
    ],
)
def test_a_failure_has_a_status_and_no_number(tmp_path, equations, status):
    averages = {"one": "1"}
    study = Study(
        tmp_path,
        {"equations": equations, "lambda": 0.1, "f": 0.5, "averages": averages, "trials": 50},
    )
    for table, column in (study.times, "tau"), (study.risk, "risk"), (study.averages, "average"):
        assert set(table["status"]) == {status}
        assert table[column].isna().all()
    assert f"τ has no number ({status}): " in study.doubts
    assert not re.search(r"\bnan\b", study.answers + study.doubts)


def test_a_life_too_long_to_simulate_is_followed_to_the_horizon(tmp_path):
    safe = RIVALS | {"parameters": {"alpha": [0.1, 0.2]}, "f": 0.9, "trials": 8}
    best = {"optimise": {"parameter": "alpha", "maximise": "A"}}
    study = Study(tmp_path, safe | best, budget=0.2)
    assert set(study.times["status"]) == {"out_of_steps"}
    assert study.times["tau"].isna().all()
    assert set(study.averages["status"]) == {"to_horizon"}
    assert study.optima[["best", "horizon"]].iloc[0].tolist() == [0.1, 100]
    assert "is at most 37%" in study.answers  # none of 8 died
    assert "only up to time 100" in study.doubts
    (row,) = optima.optima(study.grid, {"parameter": "alpha", "maximise": "tau"})["optima"].rows
    assert row["status"] == "tau_too_long"
    assert "best" not in row


def test_a_step_that_is_too_long_is_found_out(tmp_path, monkeypatch):
    noisy = {"equations": {"X": "X*(1 - X/K)"}, "parameters": {"K": 100}, "sigma": 1}
    monkeypatch.setattr(plan, "make_equations_cell", partial(plan.make_equations_cell, finer=-6))
    study = Study(tmp_path, noisy | {"trials": 1000})
    assert study.times["step_check"].tolist() == ["failed"]
    assert "halving the time step shows a bias above 0.5%" in study.doubts


def test_the_jobs_that_simulate_or_draw_need_no_scipy(whole_run):
    """Their conda environments have none."""
    code = """if True:
        import sys; sys.modules["scipy"] = None
        from catastrophes.dag import plans, shards
        from catastrophes.equation_studies import figure, paths
        shards.check(plans.read("results/grids/rivals.txt", "simulate/rivals-1")[0])
        print(len(paths.sample_paths("results/grids/rivals.txt").rows))"""
    env = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=whole_run.folder, env=env)
    assert int(printed) == len(whole_run.table("rivals/sample_paths")) > 0


def test_the_typed_logistic_has_the_built_in_tau_exponent_and_path(tmp_path):
    typed = {"equations": {"X": "X*(1 - X/K)"}, "parameters": {"K": [100, 400]}, "trials": 500}
    kinds = {"catastrophes": {"storm": {"lambda": 0.2, "f": 0.1}}}
    study = Study(tmp_path, typed | kinds)
    taus = [c.mean_extinction_time(c.LRC(1, K, 0.2, 0.1), 10, 1) for K in (100, 400)]
    assert study.times["tau_exact"].tolist() == pytest.approx(taus, 1e-4)
    (row,) = lifetimes.exponents(study.grid, study.paths["extinction_times"], None).rows
    assert row["nu_exact_fit"] == pytest.approx(math.log(taus[1] / taus[0], 4), 1e-3)
    tables = [study.paths["extinction_times"], study.paths["extinction_risk"]]
    assert require_agreement(verification(tables)).startswith("8 simulated values agree")

    calm = Study(tmp_path, typed | {"sigma": 0, "horizons": 10, "trials": 2})
    assert set(calm.times["status"]) == {"never_extinct"}
    time, size = np.array([[r["time"], r["size"]] for r in paths.sample_paths(calm.grid).rows]).T
    assert size == pytest.approx(400 / (1 + 39 * np.exp(-time)), rel=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"K": 100}, "s.K: does not apply to a study of equations; put it under `parameters`"),
        ({"demographic": 1}, "s.demographic: does not apply"),
        ({"compare": "equal_mean"}, "s.compare: 'equal_mean' is unknown"),
        ({"alpha": 10}, "s.alpha: 10 needs `compare: diffusion_limit`"),
        ({"fit_points": 2}, "s.fit_points: needs a parameter K"),
        ({"f": {"Y": 0.1}}, "s.f.Y: there is no such population"),
        ({"f": {"X": 2}}, "s.f.X: 2 must be from 0 to 1"),
        ({"f": 0, "compare": "diffusion_limit"}, "s.f: 0 kills outright"),
        ({"lambda": None}, "s.lambda: missing"),
        ({"equations": {"X": "bX"}}, "s.equations.X: .* did you mean 'b\\*X'"),
        ({"equations": {"X": "1/(b - 500)"}}, "s.equations.X: .* no finite value, with b = 500"),
        ({"equations": "X"}, "s.equations: 'X' should give each by its name"),
        ({"equations": None}, "s.parameters: applies only to a study with `equations`"),
        ({"parameters": {"b": [1, 2], "c": 1}}, "s.parameters.c: no formula uses it"),
        ({"parameters": {"b": 1}}, "s.parameters.b: needs a grid"),
        ({"averages": ["X"]}, "s.averages: .* as in `size: A"),
        ({"threshold": {"X": 5}}, "s.threshold: is the same for all populations"),
        (
            {"optimise": {"parameter": "b", "minimise": "tau"}},
            "optimise.minimise: .*maximise: -cost",
        ),
        ({"averages": {"b": "X"}}, "s.averages.b: is the name of a parameter"),
        ({"averages": {"y": "max(X", "0)": None}}, 's.averages.y: .* {y: "max\\(X, 0\\)"}'),
        ({"optimise": {"parameter": "B", "maximise": "tau"}}, "parameter: .* did you mean 'b'"),
        ({"optimise": {"parameter": "b", "maximise": "X"}}, "maximise: X changes over time"),
        ({"optimise": {"parameter": "b", "maximise": "b"}}, "maximise: should use one of tau"),
        ({"x0": {"from": 1, "to": 9, "points": 999}}, "s.x0: the grids make 2,997 cells"),
    ],
)
def test_a_mistake_is_refused_before_any_work(changes, message):
    with pytest.raises(c.InputError, match=message):
        planned(FISHERY | changes)


def test_the_papers_scheme_and_names_are_refused():
    with pytest.raises(c.InputError, match="scheme: the paper's scheme"):
        planned(FISHERY, scheme="paper")
    with pytest.raises(c.InputError, match="this study is the paper's"):
        load_config([DEFAULTS], {"studies": {"figure3b": FISHERY}})


def test_a_formula_cut_by_yaml_is_shown_its_mend(tmp_path):
    (path := tmp_path / "cut.yaml").write_text("studies: {s: {equations: {X: min(X, 2, 3) - 1}}}")
    with pytest.raises(c.InputError, match=re.escape('as in {X: "min(X, 2, 3) - 1"}')):
        load_config([DEFAULTS, path])


def test_the_starter_and_the_manual_have_valid_studies(tmp_path):
    init(starter := tmp_path / "mine.yaml", equations=True)
    starter.write_text(re.sub(r"^  # ", "  ", starter.read_text(), flags=re.MULTILINE))
    assert list(load_config([DEFAULTS, starter]).equation_studies) == ["fishery", "rivals"]
    blocks = re.findall(
        r"```yaml\n(.*?)```", Path(ROOT, "docs/equation-studies.md").read_text(), re.DOTALL
    )
    assert [len(load_config([DEFAULTS], yaml.safe_load(b)).equation_studies) for b in blocks] == [
        1,
        1,
    ]
