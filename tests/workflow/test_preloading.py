"""The process that preloads the libraries saves time, and must change nothing else."""

import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from catastrophes.dag import preloading
from runner import SMALL, TIMES, study

LONG = study(K=3000, trials=200_000)


@pytest.fixture
def temporary(workflow):
    """For this run alone, so that its processes can be told. A socket's path must be short."""
    with tempfile.TemporaryDirectory() as folder:
        workflow.env["TMPDIR"] = folder
        yield Path(folder)


def processes(temporary, word):
    """Those of the run whose command has this word."""
    found = []
    for path in Path("/proc").glob("[0-9]*"):
        try:
            environment, command = (path / "environ").read_bytes(), (path / "cmdline").read_bytes()
        except OSError:
            continue
        if f"TMPDIR={temporary}".encode() in environment and word.encode() in command:
            found.append(int(path.name))
    return found


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_the_results_are_the_same_bytes_without_it(finished, temporary):
    def results():
        paths = [
            *finished.folder.glob("results/tables/**/*.csv"),
            *finished.folder.glob("figures/*"),
        ]
        return {path: path.read_bytes() for path in paths}

    preloaded = results()
    finished.env[preloading.OFF] = "1"
    finished.run(SMALL, "--forceall")
    assert finished.simulated == finished.shards().keys()
    assert results() == preloaded


@pytest.mark.parametrize("victim", ["script", "fork", "snakemake"])
def test_a_kill_ends_the_run_and_leaves_nothing_behind(workflow, temporary, victim):
    config = LONG if victim != "snakemake" else study(K=300, trials=500_000)
    command = workflow.command(config, TIMES)
    with subprocess.Popen(command, env=workflow.env, stderr=subprocess.PIPE, text=True) as run:
        wait_for(lambda: len(processes(temporary, "import serve")) == 2)
        victims = {
            "script": processes(temporary, "\0dag.shards\0"),
            "fork": [max(processes(temporary, "import serve"))],
            "snakemake": [run.pid],
        }
        os.kill(victims[victim][0], signal.SIGKILL)
        printed = run.communicate()[1]
    assert run.returncode
    assert ("the job was killed" in printed) == (victim == "fork")
    wait_for(lambda: not processes(temporary, "import serve"))
    assert list(temporary.glob("catastrophes-*")) == []
    assert len(workflow.shards()) == (victim == "snakemake"), "a job that outlives it goes on"
