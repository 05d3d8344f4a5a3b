"""What a user of Snakemake expects of any workflow."""

import ast
import json
import os
import re
import subprocess
import sys
import time

import pytest
import yaml

from runner import EXPONENTS, ROOT, SMALL, TIMES, Workflow, copy_checkout, due, study

FIT = {"counts": str(ROOT / "config/simulated_birds.csv"), "threshold": 5}
RELEASED_RULES = """
all simulate fit answer shard prune verify summarise plot_by_name plot_study plot_fit plot_figure1
plot_figure2 plot_figure3 plot_supplementary1 plot_supplementary2 plot_audit table_extinction_times
table_exponents table_extinction_curves table_paths table_cumulants_over_time
table_cumulants_along_beta table_stationary_histograms table_cumulants_along_alpha
table_mean_over_time table_step_bias table_exponent_convergence table_ordering_map
table_stationary_distance table_extinction_risk table_risk_over_time table_minimum_viable_K
table_maximum_harvest table_elasticities table_risk_elasticities table_threats table_red_list
table_fit_models table_fit_parameters table_fit_history table_fit_risk table_fit_what_if
table_fit_decline table_fit_trajectory table_fit_red_list table_fit_forecast table_fit_densities
table_verification table_claims table_run_times table_reproduction
"""
OWN_RULES = """
rule half:
    input: rules.table_extinction_times.output
    output: "half.csv"
    shell: "head -2 {input} > {output}; false"

rule top:
    input: rules.table_exponents.output
    output: "top.csv"
    shell: "head -2 {input} > {output}"

rule settings:
    output: "config.txt"
    run: open(output[0], "w").write(repr(config))
"""


def as_module(config):
    return f"""
module pva:
    snakefile: "{ROOT}/Snakefile"
    config: {config}
    prefix: "sub"

use rule * from pva as pva_*

rule mine:
    input: "sub/{TIMES}"
    output: "mine.csv"
    shell: "cp {{input}} {{output}}"
"""


def test_plain_snakemake_keeps_its_console_and_ends_with_the_answers(first_run):
    jobs, _, closing = first_run[1].rpartition("(100%) done")
    assert {"simulate", "table_exponents", "plot_study", "verify", "summarise"} < due(jobs)
    assert "The risk within 9" in closing


def test_forcing_computes_every_shard_and_overrides_reach_the_rules(finished):
    options = ["--set-resources", "simulate:mem_mb=4321", "--set-threads", "simulate=2"]
    printed = finished.run(SMALL, "-R", "simulate", "--until", "simulate", *options)
    assert finished.simulated == finished.shards().keys()
    assert "mem_mb=4321" in printed
    assert "threads: 2" in printed
    finished.run(SMALL, "--forceall", "table_extinction_times")
    assert len(finished.simulated) == 2

    printed = finished.run(
        SMALL | {"fits": {"birds": FIT}}, "-n", "-R", "fit", "--set-resources", "fit:mem_mb=4322"
    )
    assert re.search(r"rule fit:\n(    .*\n)+ +resources: .*mem_mb=4322", printed)


def test_forcing_does_not_depend_on_the_times_of_shards(finished):
    for path in finished.shards():
        os.utime(path, (time.time() + 3600,) * 2)
    assert "Nothing to be done" in finished.run(SMALL)
    finished.run(SMALL, "results/batches/simulate/reef-1.json", "--force")
    assert len(finished.simulated) == 2
    finished.run(SMALL, "--until", "simulate", "-R", "simulate")
    assert finished.simulated == finished.shards().keys()
    finished.run(SMALL, TIMES, "--force")
    assert not finished.simulated


def test_a_dry_run_changes_nothing(finished):
    before, shards = finished.snapshot(), finished.folder / "results/shards"
    shards.rename(away := finished.folder / "away")
    assert "simulate" in due(finished.run(SMALL, "-n"))
    finished.run(SMALL | {"seed": 8}, "-n")
    away.rename(shards)
    assert finished.snapshot().items() >= before.items()
    assert "Nothing to be done" in finished.run(SMALL)


def test_what_was_deleted_is_made_again(finished):
    (finished.folder / "results/tables/risk_over_time.csv").unlink()
    assert "table_risk_over_time" in due(finished.run(SMALL, "-n"))
    manifest = json.loads(finished.text("results/batches/simulate/reef-1.json"))
    (shard := finished.folder / min(manifest["checksums"])).unlink()
    assert "To do for the whole config: 1 shard," in finished.run(SMALL, TIMES)
    assert finished.simulated == {shard}
    assert "Nothing to be done" in finished.run(SMALL, TIMES)


def test_a_run_warns_of_the_results_that_it_would_lose(finished):
    warning = "Warning: a full run replaces the results in results/ of reef, which"
    assert warning in finished.run({"figures": ["supplementary1"]}, "-n")
    assert "replace" not in finished.run(SMALL | {"seed": 8}, "-n")


def test_a_renamed_study_loses_its_old_figure_whatever_onsuccess_does(finished, tmp_path):
    finished.checkout = copy_checkout(tmp_path / "checkout")
    with (finished.checkout / "Snakefile").open("a") as snakefile:
        snakefile.write('onsuccess:\n    print("mine")\n')
    printed = finished.run(study("atoll", K=[100, 200], horizons=9))
    assert "Removed figures/study_reef.png" in printed
    assert {path.stem for path in (finished.folder / "figures").iterdir()} == {"study_atoll"}
    assert [path.name for path in finished.folder.glob("results/tables/*/")] == ["atoll"]


def test_a_module_leaves_the_default_target_to_its_parent(workflow):
    workflow.checkout = workflow.folder
    (workflow.folder / "Snakefile").write_text(f"""
rule all:
    input: "mine.csv"
{as_module(study(K=100))}""")
    expected = {"all", "mine", "pva_grid", "pva_simulate"}
    expected |= {"pva_table_study_extinction_times", "pva_table_extinction_times"}
    assert due(workflow.run({"unrelated": 1}, "-n")) == expected


def test_the_graph_and_the_summary_name_real_rules(finished):
    graph = finished.run(SMALL, "--dag")
    assert r"grid\ngrid: reef.risks" in graph
    assert "plot_study" in graph
    lines = [line.split("\t") for line in finished.run(SMALL, "--summary").splitlines()]
    rows = {line[0]: line[2:] for line in lines if len(line) > 5}
    assert rows[EXPONENTS][0] == "table_exponents"
    assert {row[-1] for row in rows.values()} == {"plan", "no update"}


def test_the_rules_are_the_same_in_every_run(finished, tmp_path):
    def rules(printed):
        return re.findall(r"^(\w+) \(", printed, re.MULTILINE)

    paper = Workflow(tmp_path / "fresh").run("seed: 2", "--list-rules", cores=("--cores", "64"))
    assert rules(paper) == rules(finished.run(SMALL, "--list-rules"))
    assert set(RELEASED_RULES.split()) < set(rules(paper))


def test_a_figure_of_your_own_is_a_target_by_name(finished):
    (figure := finished.folder / "figures/study_reef.pdf").unlink()
    assert due(finished.run(SMALL, "plot_study_reef")) == {"plot_study", "plot_by_name"}
    assert figure.exists()
    assert not (finished.folder / "plot_study_reef").exists()


def test_rules_of_your_own_keep_snakemakes_safety(finished, tmp_path):
    finished.checkout = copy_checkout(tmp_path / "checkout")
    snakefile = finished.checkout / "Snakefile"
    snakefile.write_text(snakefile.read_text() + OWN_RULES)
    finished.run(SMALL, "half", "top", "settings", "--keep-going", succeeds=False)
    assert not (finished.folder / "half.csv").exists()
    config = ast.literal_eval(finished.text("config.txt"))
    assert (config["seed"], config["studies"]["reef"]["K"]) == (1707, (100, 200))

    snakefile.write_text(snakefile.read_text().replace("head -2", "head -1"))
    assert due(finished.run(SMALL, "top")) == {"top"}
    assert len(finished.text("top.csv").splitlines()) == 1


@pytest.mark.deployment
def test_as_a_module(workflow):
    def run(K, *arguments, name="reef"):
        (workflow.folder / "Snakefile").write_text(as_module(study(name, K=K, horizons=9)))
        return workflow.run({"unrelated": 1}, *arguments)

    workflow.checkout = workflow.folder
    run(100, "pva_all", "mine")
    assert "risk within 9" in workflow.text("sub/results/summary.html")
    assert not (workflow.folder / "results").exists()
    assert "Nothing to be done" in run(100, "pva_all", "mine")
    run(100, "mine", "-R", "pva_simulate")
    assert len(workflow.simulated) == 1
    run(123, "mine")
    assert ",123," in workflow.text("mine.csv")
    run(123, "pva_all", name="atoll")
    assert {path.stem for path in (workflow.folder / "sub/figures").iterdir()} == {"study_atoll"}


def test_through_the_python_api_all_that_is_read_from_workflow_is_in_place(finished):
    """Fails if Snakemake moves anything that `Invocation` reads."""
    (finished.folder / "overlay.yaml").write_text(yaml.safe_dump(SMALL))
    (finished.folder / "Snakefile").write_text(f"""
include: "{ROOT}/Snakefile"
import json
onstart:
    seen = {{k: getattr(INVOCATION, k) for k, v in vars(Invocation).items() if type(v) is property}}
    seen |= {{"prefixed": INVOCATION.prefixed("a")}}
    seen["docstring"] = INVOCATION.docstring("{EXPONENTS}")
    json.dump(seen, open("seen.json", "w"), default=str)
""")
    script = f"""
from pathlib import Path
from snakemake import api
with api.SnakemakeApi() as snakemake:
    config = api.ConfigSettings(config={{"seed": 1707}}, configfiles=[Path("overlay.yaml")])
    resources = api.ResourceSettings(cores=1)
    workflow = snakemake.workflow(resources, config, snakefile=Path("Snakefile"))
    workflow.dag(api.DAGSettings(targets={{"{TIMES}"}}, forcerun={{"simulate"}})).execute_workflow()
"""
    before = finished.shards()
    subprocess.run([sys.executable, "-c", script], cwd=finished.folder, check=True)
    assert len(finished.shards().items() - before.items()) == 2
    seen = json.loads(finished.text("seen.json"))
    assert seen.pop("job_variables") == [seen.pop("run_variable")]
    assert str(ROOT / "workflow/rules/paper.smk") in seen.pop("snakefiles")
    assert seen.pop("docstring").startswith("The exponent ν")
    assert seen.pop("config_files")[0].endswith("overlay.yaml")
    falses = dict.fromkeys(["is_job", "is_module", "on_cluster", "uses_conda", "touches"], False)
    trues = dict.fromkeys(
        ["keeps_records", "sees_changes", "runs_jobs", "runs_jobs_beside_it"], True
    )
    assert seen == falses | trues | {"config_values": {"seed": 1707}, "prefixed": "a"}
