#!/usr/bin/env python3
"""Submit a job script, and print `NUMBER:FILE`; the job writes its outcome to that file."""

import json
import os
import re
import shlex
import subprocess
import sys
import time
import uuid
from pathlib import Path

from schedulers import chosen

UNREACHABLE = re.compile(
    r"cannot connect to server|unable to contact|unable to send message to qmaster", re.IGNORECASE
)
"""Refusals after which no job can have been queued, so that trying again is safe."""

PAUSES = (5, 10, 15, 30, *[60] * 9)

# Each thread of a BLAS and each malloc arena takes address space, which some schedulers limit.
JOB = """\
#!/bin/sh
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MALLOC_ARENA_MAX=1
if sh {script} > {outcome}.log 2>&1; then outcome=success; else outcome=failed; fi
echo $outcome > {outcome}
[ $outcome = success ]
"""


def quote_python(script: str) -> str:
    """Snakemake quotes every path in a job script but that of Python itself."""
    return re.sub(
        r"(?<=&& )/((?! && ).)*?(?= -m snakemake )", lambda path: shlex.quote(path[0]), script
    )


def request(script: str, log: str) -> list[str]:
    """The command that submits. What a rule does not ask for is left to the site's defaults."""
    resources = json.loads(re.findall(r"^# properties = (.*)", script, re.M)[0])["resources"]
    scheduler = chosen()
    words = [word.format(log=log) for word in scheduler.submit.split()]
    if mb := int(resources.get("mem_mb") or 0):
        words += scheduler.memory.format(mb=mb, virtual_mb=2 * mb + 1000).split()
    if minutes := int(resources.get("runtime") or 0):
        words += scheduler.time.format(time=f"{minutes // 60}:{minutes % 60:02}").split()
    return words + shlex.split(os.environ.get("CATASTROPHES_SUBMIT_OPTIONS", ""))


def enqueue(command: list[str], job: str) -> str:
    """The job's number, with its cluster if the scheduler names one, as in 17;cluster."""
    for pause in (*PAUSES, None):
        try:
            reply = subprocess.run(
                command, input=job, capture_output=True, errors="surrogateescape", check=False
            )
        except OSError as error:
            sys.exit(f"{command[0]}: {error.strerror}. Is CATASTROPHES_SCHEDULER right?")
        sys.stderr.write(reply.stderr)
        if not (reply.returncode and pause and UNREACHABLE.search(reply.stderr)):
            break
        time.sleep(pause)
    numbers: list[str] = re.findall(chosen().number, reply.stdout, re.MULTILINE)
    if reply.returncode or not numbers:
        sys.exit(f"`{shlex.join(command)}` gave no job number. {reply.stdout}".strip())
    return numbers[-1]


def submit(script: Path) -> str:
    text = quote_python(script.read_text())
    script.write_text(text)
    # Relative, since schedulers give meanings to spaces, commas, colons and % in a path.
    outcome = Path(".snakemake/cluster", uuid.uuid4().hex)
    outcome.parent.mkdir(exist_ok=True)
    job = JOB.format(
        script=shlex.quote(str(script.resolve())), outcome=shlex.quote(str(outcome.resolve()))
    )
    return f"{enqueue(request(text, f'{outcome}.scheduler'), job)}:{outcome}"


if __name__ == "__main__":
    print(submit(Path(sys.argv[1])))
