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
    (shard := finished.folder / min(manifest["shards"])).unlink()
    assert "To do for the whole config: 1 shard," in finished.run(SMALL, TIMES)
    assert finished.simulated == {shard}
    assert "Nothing to be done" in finished.run(SMALL, TIMES)


def test_a_run_warns_of_the_results_that_its_targets_replace(finished):
    paper = {"figures": ["figure1", "supplementary1"]}
    assert "replace" not in finished.run(paper, "figures/figure1.pdf", "-n")
    warning = "Warning: this run replaces the results in results/ of reef, which"
    assert warning in finished.run(paper, "figures/supplementary1.pdf", "-n")
    printed = finished.run(SMALL | {"seed": 8}, "-n")
    assert printed.count("This run replaces the results in results/ of reef.") == 1


def test_a_renamed_study_loses_its_old_figure_whatever_onsuccess_does(finished, tmp_path):
    finished.checkout = copy_checkout(tmp_path / "checkout")
    with (finished.checkout / "Snakefile").open("a") as snakefile:
        snakefile.write('onsuccess:\n    print("mine")\n')
    printed = finished.run(study("atoll", K=[100, 200], horizons=9))
    assert "Removed figures/study_reef.png" in printed
    assert {path.stem for path in (finished.folder / "figures").iterdir()} == {"study_atoll"}


def test_a_module_leaves_the_default_target_to_its_parent(workflow):
    workflow.checkout = workflow.folder
    (workflow.folder / "Snakefile").write_text(f"""
rule all:
    input: "mine.csv"
{as_module(study(K=100))}""")
    expected = {"all", "mine", "pva_simulate", "pva_table_extinction_times"}
    assert due(workflow.run({"unrelated": 1}, "-n")) == expected


def test_the_graph_and_the_summary_name_real_rules(finished):
    graph = finished.run(SMALL, "--dag")
    assert r"simulate\nbatch: reef-1" in graph
    assert r"plot_study\nstudy: reef" in graph
    lines = [line.split("\t") for line in finished.run(SMALL, "--summary").splitlines()]
    rows = {line[0]: line[2:] for line in lines if len(line) > 5}
    assert rows[EXPONENTS][0] == "table_exponents"
    assert {row[-1] for row in rows.values()} == {"plan", "no update"}


def test_the_rules_are_the_same_in_every_run(finished, tmp_path):
    def rules(printed):
        return re.findall(r"^(\w+) \(", printed, re.MULTILINE)

    paper = Workflow(tmp_path / "fresh").run("seed: 2", "--list-rules", cores=("--cores", "64"))
    assert rules(paper) == rules(finished.run(SMALL, "--list-rules"))
    written = "".join(
        path.read_text() for path in [ROOT / "Snakefile", *ROOT.glob("workflow/rules/*")]
    )
    assert set(rules(paper)) == set(re.findall(r"^rule (\w+)", written, re.M))


def test_a_figure_of_your_own_is_a_target_by_name(finished):
    (figure := finished.folder / "figures/study_reef.pdf").unlink()
    assert due(finished.run(SMALL, "plot_study_reef")) == {"plot_study", "plot_by_name"}
    assert figure.exists()
    assert not (finished.folder / "plot_study_reef").exists()


def test_rules_of_your_own_keep_snakemakes_safety(finished, tmp_path):
    finished.checkout = copy_checkout(tmp_path / "checkout")
    snakefile = finished.checkout / "Snakefile"
    manual = re.findall(r"```python\n(rule .*?)```", (ROOT / "docs/running.md").read_text(), re.S)
    snakefile.write_text(snakefile.read_text() + OWN_RULES + manual[0])
    finished.run(SMALL, "half", "top", "settings", "steepest", "--keep-going", succeeds=False)
    assert finished.text("results/steepest.csv").startswith("study,model,")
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
seen = {{k: getattr(INVOCATION, k) for k, v in vars(Invocation).items() if isinstance(v, property)}}
seen |= {{"prefixed": INVOCATION.prefixed("a"), "docstring": INVOCATION.docstring("{EXPONENTS}")}}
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
    assert seen.pop("job_variables") == [seen.pop("run_variable"), seen.pop("forcing_variable")]
    assert seen.pop("docstring").startswith("The exponent ν")
    assert seen.pop("config_files")[0].endswith("overlay.yaml")
    falses = dict.fromkeys(["is_job", "is_module", "on_cluster", "uses_conda"], False)
    assert seen == falses | {"config_values": {"seed": 1707}, "prefixed": "a"}


def test_nothing_else_reaches_into_snakemake():
    sources = [*ROOT.glob("scripts/**/*.py"), *ROOT.glob("workflow/**/*.smk")]
    sources += ROOT.glob("workflow/profiles/*/config.yaml")
    reach = re.compile(
        r"\bworkflow\.(?!rst|current_basedir)\w|inspect\.(stack|currentframe)|_getframe"
    )
    assert [path.name for path in sources if reach.search(path.read_text())] == ["invocation.py"]
