"""The rules are the plan: what stands in one is what its job gets."""

import re

import pytest

from catastrophes.config.loading import load_config
from catastrophes.dag import plans
from catastrophes.run.pipeline import Pipeline
from runner import EXPONENTS, ROOT, SMALL, Workflow, copy_checkout, due, study


@pytest.fixture
def add_rules(finished, tmp_path):
    finished.checkout = copy_checkout(tmp_path / "checkout")

    def add(text):
        with (finished.checkout / "Snakefile").open("a") as snakefile:
            snakefile.write(f"\n\n{text}")

    return add


def test_a_copy_of_a_rule_with_another_param_gives_that_table(finished, add_rules):
    rules = (ROOT / "workflow/rules/extinction.smk").read_text()
    copy = rules[rules.index("use rule _table as table_study_exponents") :]
    copy = copy.replace("table_study_exponents", "three").replace("}/exponents", "}/three")
    add_rules(copy.replace('setting("fit_points")', "3"))
    wider = study(K=[100, 200, 300, 400], horizons=9)
    finished.run(wider, "results/tables/reef/three.csv", EXPONENTS)
    fitted = [finished.table(name).iloc[0] for name in ("exponents", "reef/three")]
    assert [(row["fit_points"], row["K_from"]) for row in fitted] == [(2, 300), (3, 200)]


def test_the_manuals_table_and_figure_join_a_full_run(finished, add_rules):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.S)
    functions = finished.checkout / "my_tables.py"
    functions.write_text(blocks[0])
    functions.with_name("my_figures.py").write_text(blocks[2])
    add_rules(f"{blocks[1]}\n\n{blocks[3]}")
    assert due(finished.run(SMALL)) == {"table_decile", "plot_spread", "summarise", "all"}
    assert not finished.simulated

    times, decile = finished.table("extinction_times"), finished.table("reef/decile")
    assert decile["K"].tolist() == times["K"].tolist()
    assert (decile["time"] / times["tau"]).between(0.02, 0.25).all()
    assert finished.text("results/summary.html").count("data:image/png") == 2

    functions.write_text(functions.read_text() + "\n# edited\n")
    assert "table_decile" in due(finished.run(SMALL, "-n"))


def test_a_function_that_is_not_there_is_named(finished, add_rules):
    add_rules("""use rule _table as mine with:
    output: "mine.csv"
    params: call=job("sweeps.exponent:exponents")
""")
    printed = finished.run(SMALL, "mine", succeeds=False)
    assert "sweeps.exponent:exponents: should be FILE.py:function" in printed


def test_the_rule_graph_leads_from_grid_to_figure(workflow):
    graph = workflow.run("seed: 2", "--rulegraph")
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    arrows = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}
    path = ["grid", "simulate", "table_study_extinction_times", "table_study_exponents"]
    assert set(zip(path, [*path[1:], "plot_figure3"], strict=True)) < arrows


def test_the_catalogs_snakefile_is_the_same_workflow(tmp_path):
    usual, catalogs = Workflow(tmp_path / "a"), Workflow(tmp_path / "b", ROOT / "workflow")
    assert due(catalogs.run(SMALL, "-n")) ^ due(usual.run(SMALL, "-n")) == {"all", "everything"}


def test_changed_inputs_are_listed_and_no_others(finished):
    assert ".csv" not in finished.run(SMALL, "--list-changes", "input")
    more = {"figures": [], "studies": SMALL["studies"] | study("atoll")["studies"]}
    listed = finished.run(more, "--list-changes", "input").splitlines()
    assert EXPONENTS in listed
    assert not [line for line in listed if "reef" in line]


@pytest.mark.xfail(
    strict=True, reason="Snakemake 9.27 lists them for any rule, even without params"
)
def test_no_param_is_listed_as_changed_when_none_has(finished):
    assert ".csv" not in finished.run(SMALL, "--list-changes", "params")


def test_the_rules_hide_none_of_snakemakes_own_names(workflow):
    """A Snakefile shares its globals with Snakemake's code, which breaks if one is replaced."""
    workflow.checkout = workflow.folder
    (workflow.folder / "Snakefile").write_text(f"""
theirs = dict(globals())
include: "{ROOT}/Snakefile"
print("replaced:", [name for name in theirs if globals()[name] is not theirs[name]])
""")
    assert "replaced: ['config']" in workflow.run(SMALL, "--list-rules")


@pytest.mark.parametrize("figures", [[], ["figure1"]])
def test_provenance_lists_only_the_config_that_the_run_uses(figures, tmp_path):
    fits = {"birds": {"counts": str(ROOT / "config/simulated_birds.csv"), "threshold": 5}}
    overlay = {"figures": figures, "fits": fits, "output": str(tmp_path)}
    stored, _ = Pipeline(load_config([ROOT / "config/config.yaml"], overlay)).store("now")
    facts = plans.read(stored["run.about"].path)
    assert {"seed", "fits.birds.threshold"} < facts.keys()
    assert ("scheme" in facts) == bool(figures)
    parts = {key.split(".")[1] for key in facts if key.startswith(("panels.", "studies."))}
    assert parts == set(figures)
