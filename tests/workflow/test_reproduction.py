"""A run of the paper's own config says whether it got the published tables."""

import shutil

import pytest

from catastrophes.config.loading import load_config
from catastrophes.dag import plans
from catastrophes.report.tables import write_table
from catastrophes.run import reproduction
from catastrophes.run.pipeline import Pipeline
from runner import ROOT, study

PUBLISHED = [["study", "tau", "z"], ["a", "100", "0.5"], ["b", "inf", ""]]


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        ([["a", "100", "0.5"], ["b", "inf", ""]], "identical"),
        ([["a", "100.0001", "0.5004"], ["b", "inf", ""]], "within_rounding"),
        ([["a", "100.01", "0.5"], ["b", "inf", ""]], "different"),
        ([["a", "100", "0.502"], ["b", "inf", ""]], "different"),
        ([["a", "nan", "0.5"], ["b", "inf", ""]], "different"),
        ([["a", "100", "0.5"], ["b", "1e300", ""]], "different"),
        ([["a", "100", "0.5"], ["b", "inf", "0"]], "different"),
        ([["c", "100", "0.5"], ["b", "inf", ""]], "different"),
        ([["a", "100", "0.5"]], "other_shape"),
    ],
)
def test_only_rounding_is_forgiven(rows, status):
    assert reproduction.compare("t", PUBLISHED, [PUBLISHED[0], *rows]).status == status


def test_the_verdict_names_the_tables_that_differ_and_by_how_much(tmp_path):
    def verdict():
        published = plans.store(tmp_path, {"cells": reproduction.published_checksums()})
        rows = reproduction.compare_tables([*map(str, tables.glob("*.csv"))], published)
        write_table(rows, tmp_path / "reproduction.csv")
        return reproduction.verdict({"reproduction": str(tmp_path / "reproduction.csv")})

    tables = shutil.copytree(reproduction.PUBLISHED, tmp_path / "tables")
    assert verdict() == "All 15 tables match the published ones, digit for digit.\n"

    header, first, *others = (tables / "exponents.csv").read_text().splitlines()
    cells, column = first.split(","), header.split(",").index("nu")
    old, cells[column] = cells[column], f"{1.03 * float(cells[column]):.7g}"
    (tables / "exponents.csv").write_text("\n".join([header, ",".join(cells), *others]))
    (tables / "paths.csv").unlink()
    heading, exponents, paths = verdict().splitlines()
    assert heading == "Of the 15 tables, 2 differ from the published:"
    assert exponents.startswith("  exponents: 1 of ")
    assert exponents.endswith(f"nu in line 2: {cells[column]} for the published {old}, off by 3%.")
    assert paths.startswith("  paths: no table, but the published has 2002 rows")


@pytest.mark.parametrize(
    ("overlay", "is_compared"),
    [
        ({}, True),
        ({"output": "elsewhere", "batch_seconds": 60}, True),
        ({"seed": 8}, False),
        ({"figures": ["figure1"]}, False),
        ({"studies": study()["studies"]}, False),
    ],
)
def test_only_the_papers_own_config_is_compared(overlay, is_compared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stored, _ = Pipeline(load_config([ROOT / "config/config.yaml"], overlay)).store("now")
    assert ("run.published" in stored) == is_compared
