"""What is written in two places must agree."""

import ast
import re
import subprocess
import sys

import pytest
import yaml

from catastrophes.analysis.build import BUILDERS
from catastrophes.planning.schema import Config, Study
from runner import ROOT

LAYERS = {"theory": 1, "simulation": 1, "planning": 2, "analysis": 3, "plotting": 4}


@pytest.mark.parametrize("path", sorted((ROOT / "envs").iterdir()), ids=lambda path: path.name)
def test_conda_pins_are_those_of_the_lock(path):
    lock = dict(
        re.findall(r"^([\w-]+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    )
    environment = yaml.safe_load(path.read_text())
    assert environment["channels"] == ["conda-forge", "nodefaults"]
    pins = dict(pin.replace("-base", "").split("=") for pin in environment["dependencies"])
    del pins["python"]
    assert pins == {name: lock[name] for name in pins}


def test_generated_docs_and_schema_are_current():
    subprocess.run([sys.executable, ROOT / "docs/refresh.py", "--check"], check=True)


def test_every_key_and_table_is_documented():
    keys = [
        field.alias or name
        for section in (Config, Study)
        for name, field in section.model_fields.items()
    ]
    assert [key for key in keys if f"`{key}`" not in (ROOT / "config/README.md").read_text()] == []
    for page in ("docs/tables.md", "workflow/report/table.rst"):
        assert [name for name in BUILDERS if name not in (ROOT / page).read_text()] == []


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    for path in (ROOT / "scripts/catastrophes" / layer).rglob("*.py"):
        imports = [
            n for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.ImportFrom)
        ]
        used = {(node.module or "").split(".")[0] for node in imports if node.level > 1}
        assert all(LAYERS.get(name, 0) < LAYERS[layer] for name in used - {layer}), path
