import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from runner import ROOT, TIMES, Workflow, study

PROFILES = ROOT / "workflow/profiles"
PROMPTLY = ["--seconds-between-status-checks", "1"]
SLURM_WITHOUT_ACCOUNTING = [
    "--slurm-status-command",
    "squeue",
    "--slurm-init-seconds-before-status-checks",
    "2",
]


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


@pytest.mark.skipif(
    not os.environ.get("CATASTROPHES_TEST_SLURM"),
    reason="needs a Slurm to submit to: use .ci/with-slurm, or set CATASTROPHES_TEST_SLURM=1",
)
@pytest.mark.parametrize(
    ("profile", "options"), [("slurm", SLURM_WITHOUT_ACCOUNTING), ("generic", [])]
)
def test_real_slurm_gives_the_local_tables(workflow, tmp_path, profile, options):
    calls = tmp_path / "sbatch.txt"
    stub(workflow, "sbatch", f'echo "$@" >> {calls}; exec {shutil.which("sbatch")} "$@"')
    workflow.env["CATASTROPHES_SCHEDULER"] = "slurm"
    workflow.run(study(), TIMES, "--profile", PROFILES / profile, *PROMPTLY, *options, cores=())
    memory = re.findall(r"--mem[ =](\d+)", calls.read_text())
    assert len(memory) == 2, "one submission for the three shards, and one for the table"
    assert 700 < int(memory[0]) < 1000

    local = Workflow(tmp_path / "local")
    local.run(study(), TIMES)
    assert workflow.text() == local.text()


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
    ("scheduler", "submit", "query", "reply", "request_"),
    [
        ("pbs", "qsub", "qstat", "17.server", "mem=800mb -l walltime=1:05:00"),
        ("sge", "qsub", "qstat", "17", "h_vmem=800M,h_rt=1:05:00"),
        ("lsf", "bsub", "bjobs", "Job <17> is submitted to queue <normal>.", "-M 800MB -W 1:05"),
    ],
)
def test_generic_commands(workflow, scheduler, submit, query, reply, request_):
    (workflow.folder / ".snakemake").mkdir()
    properties = json.dumps({"resources": {"runtime": 65, "mem_mb": 800}})
    (workflow.folder / "job.sh").write_text(f"# properties = {properties}\ntrue\n")
    stub(workflow, submit, f'echo "$@" > asked; cat > queued; echo "{reply}"')
    stub(workflow, query, 'echo "$@" | grep 17')
    env = workflow.env | {"CATASTROPHES_SCHEDULER": scheduler}

    def call(*command):
        return subprocess.check_output(command, cwd=workflow.folder, env=env, text=True).strip()

    job = call(sys.executable, PROFILES / "generic/submit.py", "job.sh")
    assert request_ in workflow.text("asked")
    assert call(sys.executable, PROFILES / "generic/status.py", job) == "running"
    call("sh", "queued")
    assert call(sys.executable, PROFILES / "generic/status.py", job) == "success"
