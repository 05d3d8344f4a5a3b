"""Installed packages and the oldest libraries, each in a venv of its own."""

import os
import subprocess
import sys

import pandas as pd
import pytest
import yaml

import catastrophes
from runner import ROOT, Workflow, study

pytestmark = pytest.mark.deployment
UV = [sys.executable, "-m", "uv", "--quiet"]
FITS = {"birds": {"counts": str(ROOT / "config/simulated_birds.csv"), "threshold": 5}}


def test_the_oldest_versions_give_the_same_tables(tmp_path):
    """What pyproject.toml's lower bounds promise."""
    python = tmp_path / "venv/bin/python"
    subprocess.run([*UV, "venv", "--python", sys.executable, python.parents[1]], check=True)
    oldest = ["--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml", "--compile-bytecode"]
    subprocess.run([*UV, "pip", "install", "--python", python, *oldest], check=True)
    config = {
        "figures": ["figure1", "figure2", "supplementary1"],
        "trial_scale": 0.2,
        "studies": study(compare="equal_mean")["studies"]
        | study("both", K=[100, "inf"], sigma=[0.2, 0.3])["studies"],
        "fits": FITS,
    }
    old, locked = Workflow(tmp_path / "old"), Workflow(tmp_path / "locked")
    subprocess.run([python, *old.command(config)[1:]], check=True)
    locked.run(config)
    for version in ("numpy,2.0.", "numba,0.62.", "pandas,2.2.", "scipy,1.13.", "matplotlib,3.9."):
        assert version in old.text("results/provenance.csv")
    for path in locked.folder.glob("results/tables/*.csv"):
        if not path.stem.startswith("fit_"):
            tables = old.table(path.stem), locked.table(path.stem)
            pd.testing.assert_frame_equal(*tables, rtol=1e-4, atol=1e-4, obj=path.stem)
    risks = [workflow.table("fit_risk")["risk"].tolist() for workflow in (old, locked)]
    assert risks[0] == pytest.approx(risks[1], abs=0.02)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_package(tmp_path, source):
    tools, work = tmp_path / "venv/bin", tmp_path / "my work"
    work.mkdir()

    def call(*command):
        return subprocess.check_output(command, cwd=work, text=True)

    call(sys.executable, "-m", "venv", tools.parent)
    # uv fetches the dependencies, as pip would take minutes; pip installs the package itself.
    call(
        *UV,
        "pip",
        "install",
        "--compile-bytecode",
        "--python",
        tools / "python",
        "-r",
        ROOT / "pyproject.toml",
        "--constraint",
        ROOT / "requirements.txt",
    )
    if source == "wheel":
        call(*UV, "build", "--out-dir", tmp_path, ROOT)
    package = next(tmp_path.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    call(tools / "pip", "install", "--quiet", package)

    probe = "import catastrophes as c; print(c.__file__, c.mean_extinction_time(c.LES(1, 1e4, 1)))"
    location, tau = call(tools / "python", "-c", probe).split()
    assert location.startswith(str(tmp_path))
    assert os.path.exists(location.replace("__init__.py", "py.typed"))
    assert os.access(
        location.replace("__init__.py", "pipeline/workflow/profiles/generic/submit.py"), os.X_OK
    )
    assert float(tau) == pytest.approx(9000)
    assert catastrophes.__version__ in call(tools / "catastrophes", "--version")

    call(tools / "catastrophes", "init")
    call(tools / "catastrophes", "run", "--configfile", "study.yaml")
    (name,) = yaml.safe_load((work / "study.yaml").read_text())["studies"]
    assert (work / f"runs/study/figures/study_{name}.png").exists()
    assert (work / "runs/study/results/tables/extinction_risk.csv").exists()
