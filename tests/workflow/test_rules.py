"""Each rule can be read on its own, and says the truth."""

import ast
import re
import subprocess
import sys

import pytest

from catastrophes import files
from catastrophes.config.loading import load_config
from catastrophes.run.pipeline import Pipeline
from runner import ROOT, study

TEXT = "".join(path.read_text() for path in sorted(ROOT.glob("workflow/rules/*.smk")))
RULES = dict(re.findall(r"^rule (\w+):\n((?:    .*\n)+)", TEXT, re.MULTILINE))
BUILDERS = dict(re.findall(r'^rule (\w+):\n(?:    .*\n)*? +code=code\("([\w.]+):', TEXT, re.M))


def test_every_rule_shows_all_that_its_job_needs():
    assert "use rule" not in TEXT
    for name in RULES.keys() - {"plot_by_name", "prune"}:
        directives = set(re.findall(r"^    (\w+):", RULES[name], re.MULTILINE))
        assert directives >= {"output", "log", "conda", "params", "shell"}, name
        assert re.search(r"\bplan=", RULES[name]), name
        assert re.search(r"\b(code|worker)=", RULES[name]), name


def test_a_rule_uses_the_plan_of_its_own_output():
    for name in BUILDERS:
        named = re.findall(r'\b(?:manifests|table|figure|predicted|plan)\("([^"]+)"', RULES[name])
        assert len(set(named)) == 1, name


def test_no_table_depends_on_plotting_code():
    assert len(BUILDERS) == TEXT.count("code=code(")
    for rule, module in BUILDERS.items():
        sources = files.sources_of(module, "dag.build")
        assert ("report/theme.py" in sources) == rule.startswith("plot_"), rule


def test_the_rules_hide_none_of_snakemakes_own_names():
    """A Snakefile shares its globals with Snakemake's code, which breaks if one is replaced."""
    probe = "import snakemake.api, snakemake.workflow as w; print(list(vars(w)))"
    theirs = ast.literal_eval(subprocess.check_output([sys.executable, "-c", probe], text=True))
    ours = re.findall(r"^(?:def )?(\w+)(?:\(.*:$| = )", TEXT, re.MULTILINE)
    ours += ", ".join(re.findall(r"from catastrophes\S* import (.*)", TEXT)).split(", ")
    assert {"entry_point", "RESULTS", "pruning"} < set(ours)
    assert set(ours) & set(theirs) <= {"config"}


def test_all_asks_for_everything_that_was_planned(workflow):
    fit = {"counts": str(ROOT / "config/simulated_birds.csv"), "threshold": 5, "generation_time": 2}
    fits = {"birds": fit | {"what_if": {"fence": {"K_times": 2}}}}
    mine = study(K=100, sigma=0.1, harvest=0, generation_time=2)["studies"]
    overlay = {"studies": mine, "fits": fits}
    printed = workflow.run(overlay, "-n")
    (inputs,) = re.findall(r"rule all:\n    input: (.*)", printed)
    planned = Pipeline(load_config([ROOT / "config/config.yaml"], overlay)).plans
    assert [name for name in planned if f"/{name}." not in inputs] == []


@pytest.mark.parametrize("figures", [[], ["figure1"]])
def test_provenance_lists_only_the_config_that_the_run_uses(figures):
    fits = {"birds": {"counts": str(ROOT / "config/simulated_birds.csv"), "threshold": 5}}
    config = load_config([ROOT / "config/config.yaml"], {"figures": figures, "fits": fits})
    facts = Pipeline(config).plans["summary"].settings.facts
    assert {"seed", "fits.birds.threshold"} < facts.keys()
    assert ("scheme" in facts) == bool(figures)
    parts = {key.split(".")[1] for key in facts if key.startswith(("panels.", "studies."))}
    assert parts == set(figures)
