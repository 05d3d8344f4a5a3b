"""What is written in two places must agree."""

import re
import subprocess
import sys

import pytest
import yaml

import catastrophes as c
from catastrophes import digests, files
from catastrophes.config.equation_study import EquationStudy, Optimise
from catastrophes.config.fit import Fit
from catastrophes.config.schema import Config
from catastrophes.config.study import Study
from runner import ROOT, study

LAYERS = [
    "cli api",
    "run",
    "paper studies equation_studies fits",
    "sweeps",
    "dag",
    "config",
    "counts",
    "inference",
    "theory simulation",
    "report",
    "native",
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names.split()}


@pytest.mark.parametrize("path", sorted(ROOT.glob("envs/*.yaml")), ids=lambda path: path.name)
def test_conda_pins_are_those_of_the_lock(path):
    lock = dict(
        re.findall(r"^([\w-]+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    )
    environment = yaml.safe_load(path.read_text())
    assert environment["channels"] == ["conda-forge"]
    for entry in environment["dependencies"]:
        for pin in entry["pip"] if isinstance(entry, dict) else [entry]:
            name, version = re.fullmatch(r"([\w-]+?)(?:-base)?(?:[>=]?=(.+))?", pin).groups()
            if version is None:
                assert path.stem == "driver", "only what gives no result may float"
            elif name not in ("python", "conda"):
                assert version == lock[name], name


def test_generated_docs_and_schema_are_current():
    subprocess.run([sys.executable, ROOT / "docs/refresh.py", "--check"], check=True)


def test_every_key_and_table_is_documented(workflow):
    keys = [
        field.alias or name
        for section in (Config, Study, EquationStudy, Optimise, Fit)
        for name, field in section.model_fields.items()
    ]
    assert [key for key in keys if f"`{key}`" not in (ROOT / "config/README.md").read_text()] == []
    fit = {"counts": str(ROOT / "config/simulated_birds.csv"), "threshold": 2, "generation_time": 1}
    overlay = {"studies": study(generation_time=1)["studies"], "fits": {"birds": fit}}
    printed = workflow.run(overlay, "-n")
    tables = set(re.findall(r"results/tables/(?:\w+/)?(\w+).csv", printed))
    assert {"paths", "red_list", "fit_decline"} < tables
    pages = "".join((ROOT / "docs" / page).read_text() for page in ("tables.md", "fit-tables.md"))
    assert [name for name in tables if name not in pages] == []


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            assert not anchor or anchor in anchors_of(linked), f"{page.name}: {target}#{anchor}"


def test_imports_run_down_and_products_keep_apart():
    def part(path):
        return path.relative_to(files.PACKAGE).parts[0].removesuffix(".py")

    pairs = {
        (part(path), part(used))
        for path in files.PACKAGE.rglob("*.py")
        for used in digests.imported_by(path)
        if part(path) not in (part(used), "__init__") and used.is_relative_to(files.PACKAGE)
    }
    assert ("studies", "sweeps") in pairs
    upward = {(a, b) for a, b in pairs if b in DEPTH and DEPTH[b] <= DEPTH.get(a, len(LAYERS))}
    assert {(a, b) for a, b in upward if DEPTH.get(a) != 0} == set()


def test_the_version_and_the_public_names_are_documented():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == c.__version__
    assert [
        name for name in c.__all__ if f"`{name}" not in (ROOT / "docs/api.md").read_text()
    ] == []
