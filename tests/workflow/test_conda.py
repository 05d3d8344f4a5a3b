"""Runs with real conda, each in a fresh clone of the last commit, and what is said without it."""

import csv
import os
import shutil
import subprocess
import sys
import tarfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest
import yaml

from runner import ROOT, SMALL, STUDY

RISK = "results/tables/fit_risk.csv"
STUDY_AND_FIT = {
    "figures": [],
    "studies": {"reef": STUDY | {"compare": "equal_mean", "horizons": 20}},
    "fits": {"birds": {"counts": "birds.csv", "threshold": 5}},
}


def call(*command, env, cwd=None, succeeds=True):
    """Returns what was printed."""
    both = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    result = subprocess.run(command, env=env, cwd=cwd, text=True, timeout=1200, check=False, **both)
    assert (result.returncode == 0) == succeeds, result.stdout
    return result.stdout


@dataclass(frozen=True)
class Shell:
    """A user's terminal, in which conda's base and then one more environment are active."""

    scratch: Path
    activation: str
    env: dict[str, str]

    def run(self, folder, *command, **options):
        script = f'source {self.scratch}/base/bin/activate base && {self.activation} && "$@"'
        return call("bash", "-c", script, "-", *command, env=self.env, cwd=folder, **options)

    def snakemake(self, folder, *arguments, **options):
        """With stage environments that all the tests share, so that each is built once."""
        conda = ["--sdm", "conda", "--conda-prefix", self.scratch / "stages"]
        return self.run(folder, "snakemake", "--cores", "2", *conda, *arguments, **options)


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    """The Snakemake that runs these tests, beside the newest conda."""
    if not shutil.which("micromamba"):
        pytest.fail("these tests need micromamba, with which they get conda from conda-forge")
    scratch = tmp_path_factory.mktemp("conda")
    others = ("CONDA_PREFIX", "CONDA_SHLVL", "CONDA_DEFAULT_ENV", "CONDA_EXE", "PYTHONPATH")
    env = {name: value for name, value in os.environ.items() if name not in others} | {
        "MAMBA_ROOT_PREFIX": f"{scratch}/mamba",
        "CONDA_PKGS_DIRS": f"{scratch}/packages",
        "CONDA_REGISTER_ENVS": "false",
        "CATASTROPHES_CACHE": f"{scratch}/kernels",  # or pip's kernels might serve
    }
    channel = ["--override-channels", "--channel", "conda-forge"]
    call("micromamba", "create", "--yes", "--prefix", scratch / "base", *channel, "conda", env=env)
    yield Shell(scratch, f'PATH="{Path(sys.executable).parent}:$PATH"', env)
    shutil.rmtree(scratch)  # some gigabytes


@pytest.fixture(scope="module")
def driver(venv):
    prefix = venv.scratch / "driver"
    venv.run(ROOT, "conda", "env", "create", "--file", "envs/driver.yaml", "--prefix", prefix)
    return replace(venv, activation=f"conda activate {prefix}")


def fresh_clone(folder):
    subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
    return folder


def clone_with_study_and_fit(folder):
    fresh_clone(folder)
    shutil.copy(ROOT / "config/simulated_birds.csv", folder / "birds.csv")
    (folder / "mine.yaml").write_text(yaml.safe_dump(STUDY_AND_FIT))
    return folder


def numbers(folder):
    """Every bit of every shard's arrays. Headers are left out, as they hold timings."""
    shards = []
    for path in folder.glob("results/**/shards/**/*.npz"):
        with np.load(path) as shard:
            shards.append([(name, shard[name].tobytes()) for name in shard if name != "header"])
    return sorted(shards)


def tables(folder):
    paths = folder.glob("results/tables/**/*.csv")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in paths}


@pytest.fixture(scope="module")
def with_pip(tmp_path_factory):
    """The folder of the study and the fit, run without conda."""
    clone = clone_with_study_and_fit(tmp_path_factory.mktemp("pip") / "clone")
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--configfile", "mine.yaml"]
    call(*command, env=os.environ, cwd=clone)
    assert {"results/tables/exponents.csv", RISK} < set(tables(clone))
    assert len(numbers(clone)) >= 8  # six cells, a posterior and its answers
    return clone


def reproduce_the_paper(shell, clone):
    published = len(list(clone.glob("results/published/*.csv")))
    assert f"All {published} tables match the published ones" in shell.snakemake(clone)


@pytest.mark.conda
def test_the_paper_reproduces_from_the_driver(driver, tmp_path):
    clone = fresh_clone(tmp_path / "a clone")
    reproduce_the_paper(driver, clone)
    assert "Nothing to be done" in driver.snakemake(clone)


@pytest.mark.conda
def test_the_paper_reproduces_from_a_venv_whose_libraries_no_job_uses(venv, tmp_path):
    """Nor does any use what `pip install --user` left."""
    clone = fresh_clone(tmp_path / "a clone")
    stray = tmp_path / "user/lib/python3.11/site-packages/numpy.py"
    stray.parent.mkdir(parents=True)
    stray.write_text("raise ImportError('the numpy of the home folder')")
    reproduce_the_paper(replace(venv, env=venv.env | {"PYTHONUSERBASE": f"{tmp_path}/user"}), clone)

    pythons = (venv.scratch / "stages").glob("*/bin/python")
    built = {call(python, "--version", env=venv.env).split()[1] for python in pythons}
    with open(clone / "results/provenance.csv", newline="") as file:
        provenance = dict(csv.reader(file))
    assert {provenance["python"]} == built
    assert {"numba", "scipy", "matplotlib"} < set(provenance)


@pytest.mark.conda
def test_a_study_and_a_fit_give_the_same_bits_as_with_pip(driver, with_pip, tmp_path):
    clone = clone_with_study_and_fit(tmp_path / "a clone")
    driver.snakemake(clone, "--configfile", "mine.yaml")
    assert tables(clone) == tables(with_pip)
    assert numbers(clone) == numbers(with_pip)


@pytest.mark.conda
def test_an_archive_runs_elsewhere_without_a_network(driver, with_pip, tmp_path):
    """For one table of the fit, as each further stage is another 100 MB to pack and install."""
    clone, unpacked = clone_with_study_and_fit(tmp_path / "clone"), tmp_path / "unpacked"
    wanted = [RISK, "--configfile", "mine.yaml"]
    subprocess.run(["git", "add", "birds.csv", "mine.yaml"], cwd=clone, check=True)
    driver.snakemake(clone, *wanted, "--archive", tmp_path / "deposit.tar")
    with tarfile.open(tmp_path / "deposit.tar") as archive:
        archive.extractall(unpacked, filter="data")
    shutil.rmtree(clone)

    offline = {"CONDA_OFFLINE": "true", "CONDA_PKGS_DIRS": f"{tmp_path}/packages"}
    command = ["snakemake", "--sdm", "conda", "--cores", "2", *wanted]
    printed = replace(driver, env=driver.env | offline).run(unpacked, *command)
    assert "Installing archived conda packages" in printed
    assert tables(unpacked)[RISK] == tables(with_pip)[RISK]
    shutil.rmtree(tmp_path)  # a gigabyte or more


@pytest.mark.conda
def test_a_pin_that_cannot_be_solved_is_followed_by_advice(venv, tmp_path):
    clone = fresh_clone(tmp_path / "clone")
    for path in clone.glob("envs/*.yaml"):
        path.write_text(path.read_text().replace("numpy=", "numpy=99."))
    printed = venv.snakemake(clone, "--logger", "catastrophes", succeeds=False)
    reason, _, advice = printed.partition("conda could not build that environment")
    assert "numpy=99." in reason
    assert "conda search" in advice
    assert "`make reproduce`" in advice
    assert not numbers(clone)


def only_on_path(workflow, **programs):
    """Hide any real conda, and offer these shell scripts."""
    folder = workflow.folder.parent / "bin"
    folder.mkdir()
    for name in ("bash", "git", "which"):
        (folder / name).symlink_to(shutil.which(name))
    for name, script in programs.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    workflow.env = {k: v for k, v in workflow.env.items() if not k.startswith("BASH_FUNC_")}
    workflow.env["PATH"] = str(folder)


OLD_CONDA = """[ $1 = info ] && echo '{"conda_prefix": "", "platform": ""}' || echo conda 23.1.0"""


@pytest.mark.parametrize(
    ("programs", "options", "cause", "installer"),
    [
        ({}, ["--sdm", "conda"], "Install Miniforge", "conda"),
        ({"micromamba": ""}, ["--archive", "run.tar"], "need a working `conda`", "micromamba"),
        ({"conda": OLD_CONDA}, ["--sdm", "conda"], "too old", "conda"),
    ],
    ids=["none", "micromamba", "old"],
)
def test_without_a_usable_conda_the_user_is_told_what_to_run(
    workflow, programs, options, cause, installer
):
    only_on_path(workflow, **programs)
    printed = workflow.run(SMALL, *options, succeeds=False)
    assert cause in printed
    assert f"\n  {installer} env create --file " in printed
    assert printed.count("leave out --sdm conda") == 1
    assert not workflow.shards()
