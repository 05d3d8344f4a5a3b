"""The generic profile against stand-ins, which answer as each scheduler's manual says."""

import importlib
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from runner import ROOT, TIMES, Workflow, copy_checkout, study

PROFILE = "workflow/profiles/generic"
COMMANDS = {
    "pbs": ("qsub", "qstat", "qdel", "17.head-1.example"),
    "torque": ("qsub", "qstat", "qdel", "17.head"),
    "sge": ("qsub", "qstat", "qdel", "17"),
    "lsf": ("bsub", "bjobs", "bkill", "Job <17> is submitted to queue <normal>."),
    "slurm": ("sbatch", "squeue", "scancel", "17;cluster2"),
}
OUTAGES = {
    "pbs": "Connection refused\nqstat: cannot connect to server head (errno=15010)",
    "torque": "qstat: cannot connect to server head (errno=111) Connection refused",
    "sge": "error: unable to contact qmaster using port 6444 on host head",
    "lsf": "LSF is down. Please wait ...",
    "slurm": "slurm_load_jobs error: Unable to contact slurm controller (connect failure)",
}


def listing(scheduler, state, remark="None"):
    if scheduler == "sge":
        row = "{:>7} 0.55500 STDIN      Eve          {:<5} 01/02/2024 10:00:00 all.q@node1   1\n"
        header = "job-ID  prior   name       user         state submit/start at\n" + "-" * 60
        return f"{header}\n{row.format(117, 'Eqw')}{row.format(17, state)}{row.format(170, 'dr')}"
    if scheduler in ("pbs", "torque"):
        return f"Job Id: 17.head\n    job_state = {state}\n    queue = a\n    comment = {remark}"
    return state if scheduler == "lsf" else f"{state}|{remark}"


def each(**states):
    return [(name, listing(name, s), 0) for name, names in states.items() for s in names.split()]


LIVE = [
    *each(
        pbs="B E H M Q R S T U W",
        torque="E H Q R S T W",
        sge="qw hqw hRwq Rq r t hr Rr Rt s ts S tS T tT Rs RS RT",
        lsf="PEND PROV PSUSP RUN USUSP SSUSP WAIT UNKWN",
        slurm="PENDING RUNNING CONFIGURING COMPLETING SUSPENDED STOPPED REQUEUED REQUEUE_FED "
        "REQUEUE_HOLD RESIZING REVOKED SIGNALING STAGE_OUT",
    ),
    ("slurm", listing("slurm", "PENDING", "JobHeldUser"), 0),
]
ENDED = [
    *each(
        pbs="F X",
        torque="C",
        sge="dr dt dRr ds dS dT",
        lsf="DONE",
        slurm="COMPLETED NODE_FAIL PREEMPTED BOOT_FAIL",
    ),
    ("pbs", "qstat: 17.head Job has finished, use -x or -H to obtain historical job", 35),
    ("pbs", "qstat: Unknown Job Id 17.head", 153),
    ("torque", "qstat: Unknown Job Id Error 17.head", 153),
    ("sge", "", 0),
    ("sge", listing("sge", "r").replace(" 17 ", " 18 "), 0),
    ("lsf", "Job <17> is not found", 255),
    ("slurm", "slurm_load_jobs error: Invalid job id specified", 1),
    ("slurm", "", 0),
]
KILLED = each(lsf="EXIT ZOMBI", slurm="CANCELLED DEADLINE FAILED OUT_OF_MEMORY TIMEOUT")
STUCK = [
    *each(sge="Eqw Ehqw EhRqw", slurm="SPECIAL_EXIT RESV_DEL_HOLD"),
    ("pbs", listing("pbs", "H", "job held, too many failed att\n\tempts to run"), 0),
    ("slurm", listing("slurm", "PENDING", "launch failed requeued held"), 0),
    ("slurm", listing("slurm", "PENDING", "JobHoldMaxRequeue"), 0),
    ("slurm", listing("slurm", "PENDING", "PartitionTimeLimit"), 0),
]


def stand_in(folder, name, body):
    (folder / name).write_text(f"#!/bin/sh\n{body}\n")
    (folder / name).chmod(0o755)


class Cluster:
    """A scheduler's three commands, and a clock that moves only when it is told to."""

    def __init__(self, name, patch):
        self.name, self.now, self.folder = name, 0.0, Path.cwd()
        self.submitter, self.query, canceller, reply = COMMANDS[name]
        patch.setenv("CATASTROPHES_SCHEDULER", name)
        self.accept = f'echo "$@" > asked; cat > queued; echo "Project 42 is charged\n{reply}"'
        stand_in(self.folder, self.submitter, self.accept)
        stand_in(self.folder, canceller, 'echo "$@" > removed')
        for module in ("submit", "status"):
            patch.setattr(importlib.import_module(module), "time", self)

    def time(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def submit(self, body="true", resources=(("runtime", 65), ("mem_mb", 800))):
        properties = json.dumps({"resources": dict(resources)})
        Path("job.sh").write_text(f"# properties = {properties}\n{body}\n")
        self.job = sys.modules["submit"].submit(Path("job.sh"))
        return self

    def answer(self, text, code=0):
        stream = 2 if code else 1
        stand_in(self.folder, self.query, f"printf %s {shlex.quote(text)} >&{stream}; exit {code}")

    def status(self, after=0):
        self.sleep(after)
        return sys.modules["status"].status(self.job)


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    folder = tmp_path / "it's a folder"
    (folder / ".snakemake").mkdir(parents=True)
    monkeypatch.chdir(folder)
    monkeypatch.syspath_prepend(ROOT / PROFILE)
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)
    return lambda name: Cluster(name, monkeypatch)


@pytest.mark.parametrize(
    ("name", "number", "request_"),
    [
        ("pbs", "17.head-1.example", "-l select=1:ncpus=1:mem=800mb -l walltime=1:05:00"),
        ("torque", "17.head", "-l nodes=1:ppn=1,mem=800mb -l walltime=1:05:00"),
        ("sge", "17", "-l mem_free=800M,h_vmem=2600M,h_stack=8M -l h_rt=1:05:00"),
        ("lsf", "17", "-M 800MB -R rusage[mem=800MB] -W 1:05"),
        ("slurm", "17;cluster2", "--mem=800 --time=1:05:00"),
    ],
)
def test_requests(cluster, monkeypatch, name, number, request_):
    monkeypatch.setenv("CATASTROPHES_SUBMIT_OPTIONS", "-q 'long jobs'")
    assert cluster(name).submit().job.partition(":")[0] == number
    assert Path("asked").read_text().endswith(f"{request_} -q long jobs\n")


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize("resources", [{}, {"mem_mb": 800}, {"runtime": 65}])
def test_only_what_a_rule_states_is_asked_for(cluster, name, resources):
    cluster(name).submit(resources=resources)
    asked = re.sub(r"\S+\.scheduler", "", Path("asked").read_text())
    assert ("800" in asked, "1:05" in asked) == ("mem_mb" in resources, "runtime" in resources)
    assert bool(re.search("time|h_rt|-W", asked)) == ("runtime" in resources)


def test_a_job_is_looked_for_on_its_own_cluster(cluster):
    site = cluster("slurm").submit()
    stand_in(site.folder, "squeue", 'case "$*" in --clusters=cluster2*=17) echo "PENDING|";; esac')
    assert [site.status(), site.status(after=3600)] == ["running", "running"]

    stand_in(site.folder, "scancel", 'echo "$@" >> removed')
    jobs = [site.job, "17:a", "18;cluster2:b", "17;far:c"]
    subprocess.run([sys.executable, ROOT / PROFILE / "cancel.py", *jobs], check=True)
    assert Path("removed").read_text() == "--clusters=cluster2 17 18\n17\n--clusters=far 17\n"


@pytest.mark.parametrize(("name", "answer", "code"), LIVE)
def test_a_live_job_is_waited_for(cluster, name, answer, code):
    site = cluster(name).submit()
    site.answer(answer, code)
    assert [site.status(), site.status(after=86400)] == ["running", "running"]
    assert not list(Path(".snakemake/cluster").glob("*.unseen")), "the answer was understood"


@pytest.mark.parametrize(("name", "answer", "code"), ENDED)
def test_an_ended_job_has_a_minute_to_show_its_outcome(cluster, name, answer, code):
    site = cluster(name).submit()
    site.answer(answer, code)
    assert [site.status(after) for after in (3600, 59, 2)] == ["running", "running", "failed"]


@pytest.mark.parametrize(("name", "answer", "code"), KILLED + STUCK)
def test_a_dead_job_fails_at_once_and_a_stuck_one_is_removed(cluster, capsys, name, answer, code):
    site = cluster(name).submit()
    site.answer(answer, code)
    assert site.status() == "failed"
    assert "Job 17" in capsys.readouterr().err
    removed = [path.read_text().strip() for path in Path().glob("removed")]
    job = "--clusters=cluster2 17" if name == "slurm" else site.job.partition(":")[0]
    assert removed == [job] * ((name, answer, code) in STUCK)


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize(("body", "outcome"), [("true", "success"), ("false", "failed")])
def test_an_outage_fails_nothing_and_hides_no_outcome(cluster, capsys, name, body, outcome):
    site = cluster(name).submit(body)
    site.answer(OUTAGES[name], 1)
    assert {site.status(after=3600) for _ in range(3)} == {"running"}
    assert capsys.readouterr().err.count("no clear answer") == 1
    ran = subprocess.run(["sh", site.folder / "queued"], cwd="/", check=False)
    assert (site.status(), ran.returncode) == (outcome, outcome == "failed")


def test_a_query_that_hangs_is_an_outage(cluster, monkeypatch):
    site = cluster("lsf").submit()
    monkeypatch.setattr("schedulers.PATIENCE", 0.01)
    stand_in(site.folder, "bjobs", "exec tail -f /dev/null")
    assert [site.status(), site.status(after=3600)] == ["running", "running"]


def test_a_requeued_job_starts_afresh(cluster):
    site = cluster("slurm").submit()
    for state in ("NODE_FAIL", "PENDING", "PREEMPTED"):
        site.answer(listing("slurm", state))
        assert site.status(after=50) == "running"


@pytest.mark.parametrize("name", ["pbs", "torque", "sge", "slurm"])
def test_submission_outlasts_an_outage(cluster, name):
    site = cluster(name)
    down = f"echo >> tries; [ $(wc -l < tries) -gt 4 ] || {{ echo '{OUTAGES[name]}' >&2; exit 1; }}"
    stand_in(site.folder, site.submitter, f"{down}\n{site.accept}")
    assert site.submit().job.startswith("17")
    assert site.now == 60


@pytest.mark.parametrize(("error", "waited"), [("qsub: Unknown queue", 0), (OUTAGES["pbs"], 600)])
def test_a_refusal_is_shown(cluster, capsys, error, waited):
    site = cluster("pbs")
    stand_in(site.folder, "qsub", f"echo '{error}' >&2; exit 1")
    with pytest.raises(SystemExit, match="gave no job number"):
        site.submit()
    assert error in capsys.readouterr().err
    assert site.now == waited


def spaced_workflow(tmp_path, scheduler):
    """With a space in the paths of the checkout, of its Python and of the working folder."""
    checkout = copy_checkout(tmp_path / "a checkout")
    (checkout / ".venv").symlink_to(sys.prefix)
    workflow = Workflow(tmp_path / "a folder", checkout)
    workflow.env["CATASTROPHES_SCHEDULER"] = scheduler
    options = ["--profile", f"a checkout/{PROFILE}", "--seconds-between-status-checks", "1"]
    command = workflow.command(study(K=100), TIMES, *options, cores=())
    return workflow, [
        checkout / ".venv" / os.path.relpath(sys.executable, sys.prefix),
        *command[1:],
    ]


@pytest.mark.slow
def test_snakemake_replaces_a_stuck_job_in_paths_with_spaces(tmp_path):
    """A stand-in for SGE, which leaves the first job in Eqw and limits the others' h_vmem."""
    workflow, command = spaced_workflow(tmp_path, "sge")
    limit = "ulimit -v $(echo $* | sed 's/.*h_vmem=\\([0-9]*\\)M.*/\\1000/')"
    qsub = f"{limit}; if [ -e first ]; then (cd /; sh >&2); echo 18; else : > first; echo 17; fi"
    stand_in(tmp_path, "qsub", qsub)
    stand_in(tmp_path, "qstat", f"echo '{listing('sge', 'Eqw')}'")
    stand_in(tmp_path, "qdel", 'echo "$@" >> removed')
    workflow.env["PATH"] = f"{tmp_path}{os.pathsep}{workflow.env['PATH']}"
    subprocess.run(command, env=workflow.env, cwd=tmp_path, timeout=600, check=True)
    assert workflow.text("removed") == "17\n"
    assert len(workflow.table("extinction_times")) == 1
    again = subprocess.run(command, env=workflow.env, cwd=tmp_path, timeout=60, capture_output=True)
    assert b"Nothing to be done" in again.stderr


needs_slurm = pytest.mark.skipif(
    not os.environ.get("CATASTROPHES_TEST_SLURM"), reason="use .ci/with-slurm"
)
OWN_RULES = """
rule own:
    input:
        "stated.txt",
    output:
        "own.txt",
    shell:
        "(cat {input}; squeue --noheader --jobs $SLURM_JOB_ID --format '%l %m') > {output}"

use rule own as stated with:
    input:
        "overlay.yaml",
    output:
        "stated.txt",
    resources:
        mem="0.7GB",
        runtime="5m",
"""


@needs_slurm
@pytest.mark.parametrize("profile", ["generic", "slurm"])
def test_real_slurm_runs_a_rule_of_your_own(tmp_path, profile):
    """Without resources it gets the partition's defaults: 30 minutes, and all memory (0)."""
    checkout = copy_checkout(tmp_path / "checkout")
    with (checkout / "Snakefile").open("a") as snakefile:
        snakefile.write(OWN_RULES)
    workflow = Workflow(tmp_path / "work", checkout)
    workflow.env["CATASTROPHES_SCHEDULER"] = "slurm"
    options = ["--workflow-profile", profile, "--seconds-between-status-checks", "1"]
    options += ["--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks=2"]
    workflow.run(study(K=100), "own.txt", *options, cores=())
    assert workflow.text("own.txt").splitlines()[-2:] == ["5:00 700M", "30:00 0"]


@needs_slurm
def test_real_slurm_in_paths_with_spaces(tmp_path):
    workflow, command = spaced_workflow(tmp_path, "slurm")
    subprocess.run(command, env=workflow.env, cwd=tmp_path, timeout=600, check=True)
    assert len(workflow.table("extinction_times")) == 1


@needs_slurm
def test_real_slurm_states(cluster, monkeypatch):
    site = cluster("slurm")
    for name in ("sbatch", "scancel"):
        Path(name).unlink()
    monkeypatch.setenv("CATASTROPHES_SUBMIT_OPTIONS", "--hold")
    number = site.submit().job.partition(":")[0]
    schedulers = sys.modules["schedulers"]
    assert schedulers.state_of(number) == (schedulers.State.LIVE, "PENDING|JobHeldUser")
    subprocess.run(["scancel", number], check=True)
    assert site.status() == "failed"
    assert schedulers.state_of("9999999")[0] is schedulers.State.ENDED
