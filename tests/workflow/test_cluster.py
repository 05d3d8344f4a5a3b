import os
import re
import shutil
import subprocess
import time

import pytest
import yaml

from runner import ROOT, TIMES, Workflow, study

PROFILES = ROOT / "workflow/profiles"
PROMPTLY = ["--seconds-between-status-checks", "1"]
SLURM_WITHOUT_ACCOUNTING = [
    "--slurm-status-command",
    "squeue",
    "--slurm-init-seconds-before-status-checks",
    "2",
]
MINUTES_EXECUTOR = """
from snakemake.executors import dryrun
from snakemake_interface_executor_plugins.settings import CommonSettings

common_settings = CommonSettings(
    non_local_exec=True, implies_no_shared_fs=False, job_deploy_sources=False, dryrun_exec=True
)

class Executor(dryrun.Executor):
    def run_job(self, job):
        print(f"asks for {job.resources.get('runtime', 0)} minutes")
        super().run_job(job)
"""


@pytest.fixture
def workflow(tmp_path):
    return Workflow(tmp_path / "work")


def stub(workflow, name, body):
    """Put a shell script ahead of the real command."""
    folder = workflow.folder.parent / "bin"
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(f"#!/bin/sh\n{body}\n")
    (folder / name).chmod(0o755)
    workflow.env["PATH"] = f"{folder}{os.pathsep}{workflow.env['PATH']}"


needs_slurm = pytest.mark.skipif(
    not os.environ.get("CATASTROPHES_TEST_SLURM"),
    reason="needs a Slurm to submit to: use .ci/with-slurm, or set CATASTROPHES_TEST_SLURM=1",
)
each_profile = pytest.mark.parametrize(
    ("profile", "options"), [("slurm", SLURM_WITHOUT_ACCOUNTING), ("generic", [])]
)


@needs_slurm
@each_profile
def test_real_slurm_gives_the_local_tables(workflow, tmp_path, profile, options):
    calls = tmp_path / "sbatch.txt"
    stub(workflow, "sbatch", f'echo "$@" >> {calls}; exec {shutil.which("sbatch")} "$@"')
    (home := tmp_path / "home").touch()  # a file, as permissions would not stop root
    workflow.env = {k: v for k, v in workflow.env.items() if not k.startswith("XDG_")}
    workflow.env |= {"CATASTROPHES_SCHEDULER": "slurm", "HOME": str(home)}
    workflow.run(study(), TIMES, "--profile", PROFILES / profile, *PROMPTLY, *options, cores=())
    memory = re.findall(r"--mem[ =](\d+)", calls.read_text())
    assert len(memory) == 2, "one submission for the three shards, and one for the table"
    assert 700 < int(memory[0]) < 1000
    assert re.search(r"(-t |--time=0:0)1\b", calls.read_text().splitlines()[0])

    local = Workflow(tmp_path / "local")
    local.run(study(), TIMES)
    assert workflow.text() == local.text()


@needs_slurm
@each_profile
def test_cluster_jobs_know_whether_the_user_forced_them(finished, profile, options):
    """Snakemake gives every job --force. The partition of .ci/with-slurm allows 30 minutes."""
    finished.env["CATASTROPHES_SCHEDULER"] = "slurm"
    options = ["--workflow-profile", profile, *PROMPTLY, *options]
    wider, target = study(K=[100, 200, 300], horizons=9), []
    if profile == "generic":  # one whole run is enough
        target = [TIMES]
    finished.run(wider, *target, *options, cores=())
    assert len(finished.simulated) == (1 if target else 2)
    finished.run(wider, "results/batches/simulate/reef-1.json", "--force", *options, cores=())
    assert len(finished.simulated) == 3


@needs_slurm
@each_profile
def test_a_killed_batch_keeps_its_shards_through_a_retry(workflow, tmp_path, profile, options):
    """The overlay is edited too, as jobs must keep to the run that was planned."""
    numbers = tmp_path / "numbers.txt"
    stub(workflow, "sbatch", f'{shutil.which("sbatch")} "$@" | tee -a {numbers}')
    workflow.env["CATASTROPHES_SCHEDULER"] = "slurm"
    config = study(K={"from": 100, "to": 200, "points": 10}, trials=1_000_000)
    options = [TIMES, "--profile", PROFILES / profile, *PROMPTLY, *options]
    options += ["--config", "batch_seconds=1"]  # so that the group has finished batches too
    with subprocess.Popen(workflow.command(config, *options, cores=()), env=workflow.env) as run:
        while len(workflow.shards()) < 3 and run.poll() is None:
            time.sleep(0.01)
        subprocess.run(["scancel", numbers.read_text().strip()], check=True)
        finished = {path: path.read_bytes() for path in workflow.shards()}
        (workflow.folder / "overlay.yaml").write_text("seed: none")
    assert run.returncode == 0
    assert 3 <= len(finished) < len(workflow.shards()) == 10
    assert len(numbers.read_text().split()) == 3, "the batch, its retry and the table"
    # A shard holds its own CPU time, so a recomputed one would differ.
    assert finished == {path: path.read_bytes() for path in finished}


@pytest.mark.deployment
def test_a_retry_asks_for_more(workflow, tmp_path):
    """A stand-in for PBS, whose first job fails."""
    calls = tmp_path / "qsub.txt"
    first = f'[ $(wc -l < {calls}) = 1 ] && sed "s/^if sh/if false/" || cat'
    stub(workflow, "qsub", f'echo "$@" >> {calls}; ({first}) | sh >&2; echo 17.server')
    workflow.env["CATASTROPHES_SCHEDULER"] = "pbs"
    workflow.run(study(K=100), TIMES, "--profile", PROFILES / "generic", *PROMPTLY, cores=())
    asked = [
        tuple(map(int, found))
        for found in re.findall(r"mem=(\d+)mb.*=0:(\d+):00", calls.read_text())
    ]
    assert asked[1] == (2 * asked[0][0], 2 * asked[0][1])
    assert len(workflow.table("extinction_times")) == 1


@pytest.mark.parametrize(
    ("options", "batches", "submissions"),
    [
        ([], 2, 1),
        (["--config", "batch_seconds=0", "--group-components", "shards=4", "tables=8"], 9, 3),
    ],
)
def test_small_jobs_are_submitted_together(workflow, options, batches, submissions):
    printed = workflow.run(study(), "-n", "--profile", PROFILES / "slurm", *options, cores=())
    assert printed.count("rule simulate:") == batches
    assert printed.count("Group job shards") == submissions
    assert printed.count("Group job tables") == 1


def test_no_submission_asks_for_more_than_half_an_hour(workflow, tmp_path):
    """Many partitions allow no more. Snakemake adds up the times of the jobs in a group."""
    (tmp_path / "snakemake_executor_plugin_minutes").mkdir()
    (tmp_path / "snakemake_executor_plugin_minutes/__init__.py").write_text(MINUTES_EXECUTOR)
    workflow.env["PYTHONPATH"] = str(tmp_path)
    counts = "".join(f"s{s},{2000 + t},{50 + (s * t) % 7}\n" for s in range(12) for t in range(9))
    (workflow.folder / "counts.csv").write_text("series,year,count\n" + counts)
    fit = {"counts": "counts.csv", "threshold": 5, "what_if": {"fence": {"K_times": 2}}}
    config = {"studies": study()["studies"], "fits": {"birds": fit}}
    options = ["--profile", PROFILES / "slurm"]
    # Tables in no group are local, and would really run, on inputs that were never made.
    local = re.findall(r"\nrule (table_\w+)", workflow.run(config, "-n", *options, cores=()))
    options += ["--executor", "minutes", "--omit-from", *local]
    printed = workflow.run(config, *options, cores=())
    minutes = [int(found) for found in re.findall(r"asks for (\d+) minutes", printed)]
    assert len(minutes) > 5
    assert max(minutes) <= 30


@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_a_profile_can_be_the_workflow_profile(workflow, profile):
    printed = workflow.run(study(), "-n", "--workflow-profile", profile, cores=())
    assert "Group job shards" in printed
    default = yaml.safe_load((PROFILES / "default/config.yaml").read_text())
    assert (
        yaml.safe_load((PROFILES / profile / "config.yaml").read_text()).items() > default.items()
    )
