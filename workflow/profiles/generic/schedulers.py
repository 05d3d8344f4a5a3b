"""Each scheduler's commands, and how to read its answers."""

import getpass
import os
import re
import subprocess
import sys
from enum import Enum
from typing import NamedTuple

PATIENCE = 30
"""Seconds to wait for an answer. LSF's commands never give up by themselves."""


class State(Enum):
    """In the order in which they are looked for."""

    STUCK = "is stuck in an error state"
    KILLED = "was killed"
    ENDED = "left the queue with no outcome"  # though one may yet appear, or the job be requeued
    LIVE = "is waiting, held, suspended or running"
    UNKNOWN = "cannot be seen, as the scheduler gave no clear answer"


class Scheduler(NamedTuple):
    submit: str  # reads a script on standard input
    memory: str  # options of `submit`, each left out if the rule does not say
    time: str
    number: str  # finds the job's number in the reply
    query: str
    states: dict[State, str]  # a pattern for each, in the query's output or errors
    cancel: str
    lists_all: bool = False  # so a job that it leaves out has ended
    on_cluster: str = ""  # an option of `query` and `cancel`, for a job such as 17;cluster


PBS = Scheduler(
    submit="qsub -V -j oe -o {log}",
    memory="-l select=1:ncpus=1:mem={mb}mb",
    time="-l walltime={time}:00",
    number=r"^(\d+(?:\.\S+)?)$",
    query="qstat -f {job}",
    states={
        State.STUCK: r"job_state = H[\s\S]*too many failed attempts",
        State.ENDED: r"job_state = [CFX]|Unknown Job Id|Job has finished",
        State.LIVE: r"job_state = [A-Z]",
    },
    cancel="qdel",
)
SCHEDULERS = {
    "pbs": PBS,
    "torque": PBS._replace(memory="-l nodes=1:ppn=1,mem={mb}mb"),
    "sge": Scheduler(
        submit="qsub -terse -V -cwd -S /bin/sh -j y -o {log}",
        # Without h_stack, each thread's stack would be as large as h_vmem.
        memory="-l mem_free={mb}M,h_vmem={virtual_mb}M,h_stack=8M",
        time="-l h_rt={time}:00",
        number=r"^(\d+)$",
        query="qstat -u {user} -s prs",  # -j does not give the state
        states={
            State.STUCK: r"^ *{job}( +\S+){{3}} +E",
            State.ENDED: r"^ *{job}( +\S+){{3}} +d",
            State.LIVE: r"^ *{job} ",
        },
        cancel="qdel",
        lists_all=True,
    ),
    "lsf": Scheduler(
        submit="bsub -o {log}",
        memory="-M {mb}MB -R rusage[mem={mb}MB]",
        time="-W {time}",
        number=r"^Job <(\d+)>",
        query="bjobs -noheader -o stat {job}",
        states={
            State.KILLED: r"^(EXIT|ZOMBI)\b",
            State.ENDED: r"^DONE\b|^Job <{job}> is not found",
            State.LIVE: r"^(PEND|PROV|RUN|[PUS]SUSP|WAIT|UNKWN)\b",
        },
        cancel="bkill",
    ),
    "slurm": Scheduler(
        submit="sbatch --parsable -o {log}",
        memory="--mem={mb}",
        time="--time={time}:00",
        number=r"^(\d+(?:;\S+)?)$",
        query="squeue --noheader --states=all --format=%T|%r --jobs={job}",
        states={
            State.STUCK: r"^(SPECIAL_EXIT|RESV_DEL_HOLD)\||^(PENDING|REQUEUE_HOLD)\|"
            r"(.*requeued.held|JobHoldMaxRequeue|BadConstraints|PartitionTimeLimit)",
            State.KILLED: r"^(CANCELLED|DEADLINE|FAILED|OUT_OF_MEMORY|TIMEOUT)\|",
            State.ENDED: r"^(BOOT_FAIL|COMPLETED|NODE_FAIL|PREEMPTED)\||Invalid job id",
            State.LIVE: r"^[A-Z_]+\|",
        },
        cancel="scancel",
        lists_all=True,
        on_cluster="--clusters={cluster}",
    ),
}


def chosen() -> Scheduler:
    name = os.environ.get("CATASTROPHES_SCHEDULER", "")
    if name not in SCHEDULERS:
        sys.exit(f"CATASTROPHES_SCHEDULER is {name!r}; set it to one of {', '.join(SCHEDULERS)}")
    return SCHEDULERS[name]


def ask(command: list[str]) -> tuple[bool, str]:
    """Whether the command succeeded, and all that it printed."""
    try:
        reply = subprocess.run(
            command, capture_output=True, errors="replace", timeout=PATIENCE, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    return reply.returncode == 0, f"{reply.stdout}\n{reply.stderr}"


def _addressed(command: str, cluster: str) -> list[str]:
    """Each of a site's clusters numbers its own jobs, so 17 may be another job elsewhere."""
    name, *options = command.split()
    return [name, *([chosen().on_cluster.format(cluster=cluster)] if cluster else []), *options]


def cancel_commands(jobs: list[str]) -> list[list[str]]:
    """One for each cluster."""
    by_cluster: dict[str, list[str]] = {}
    for job in jobs:
        number, _, cluster = job.partition(";")
        by_cluster.setdefault(cluster, []).append(number)
    return [_addressed(chosen().cancel, cluster) + own for cluster, own in by_cluster.items()]


def state_of(job: str) -> tuple[State, str]:
    """The job's state, and the line that shows it."""
    scheduler = chosen()
    user = getpass.getuser() if "{user}" in scheduler.query else ""
    number, _, cluster = job.partition(";")
    query = _addressed(scheduler.query, cluster)
    succeeded, answer = ask([word.format(job=number, user=user) for word in query])
    answer = answer.replace("\n\t", "")  # PBS wraps long lines
    for state, pattern in scheduler.states.items():
        if found := re.search(f"(?:{pattern.format(job=re.escape(number))}).*", answer, re.M):
            return state, " ".join(found[0].splitlines()[-1].split())
    if succeeded and scheduler.lists_all and not re.search(r"^(\w+: )?error:", answer, re.M):
        return State.ENDED, "not listed"
    return State.UNKNOWN, " ".join(answer.split())[:200]
