import re
import shlex
import subprocess
import sys

import pytest

from catastrophes import cli
from catastrophes.config.loading import load_config
from catastrophes.tables import read_table
from runner import ROOT


def call(folder, *arguments):
    command = [sys.executable, "-c", "from catastrophes.cli import main; main()", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_init_writes_a_valid_starter_and_never_overwrites(tmp_path):
    assert call(tmp_path, "init").returncode == 0
    assert load_config([ROOT / "config/config.yaml", tmp_path / "study.yaml"]).user_studies
    (tmp_path / "study.yaml").write_text("mine")
    assert "study.yaml exists" in call(tmp_path, "init").stderr
    assert (tmp_path / "study.yaml").read_text() == "mine"


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["init", "--help"]])
def test_help(tmp_path, arguments):
    assert call(tmp_path, *arguments).stdout.startswith("usage: catastrophes")


def test_an_unreadable_config_gets_one_line(tmp_path):
    (tmp_path / "wide.yaml").write_text("seed: 1", encoding="utf-16")
    for name, cause in (("wide.yaml", "is not UTF-8"), ("none.yaml", "No such file")):
        assert call(tmp_path, "run", "--configfile", name).stderr.startswith(
            f"Config error: {name}: {cause}"
        )


def test_run_passes_options_on():
    assert cli.snakemake_command(["-n"])[3:5] == ["--cores", "all"]
    assert "all" not in cli.snakemake_command(["-c1"])
    assert cli.snakemake_command(["--profile=slurm"])[-2:] == [
        "--profile",
        str(cli.PROFILES / "slurm"),
    ]


def test_the_tutorial(tmp_path):
    """Runs its commands and its Python, and holds its tables to what they give."""
    page = (ROOT / "docs/tutorial.md").read_text()
    (tmp_path / "config").symlink_to(ROOT / "config")
    commands = re.findall(r"^catastrophes (.*)", page, re.MULTILINE)
    assert commands
    for command in commands:
        result = call(tmp_path, *shlex.split(command, comments=True))
        assert result.returncode == 0, result.stderr
    for path in re.findall(r"`(runs/example/[^`]+\.\w+)`", page):
        assert (tmp_path / path).exists()

    shown = re.findall(r"`(runs/\S+csv)`[^|]*\n((?:\|.*\n)+)", page)
    assert len(shown) == 3
    for path, text in shown:
        header, _, *lines = [
            [c.strip() for c in line.strip("|").split("|")] for line in text.splitlines()
        ]
        rows = read_table(tmp_path / path).query("study == 'island_birds'")[header]
        rounded = rows.map(
            lambda v: v if isinstance(v, str) else "" if v != v else f"{float(f'{v:.3g}'):g}"
        )
        assert all(line in rounded.to_numpy().tolist() for line in lines)

    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(code, {})
