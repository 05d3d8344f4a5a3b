"""Each scheduler's commands. Add your site's queue or account to `submit`."""

import os
import sys
from typing import NamedTuple


class Scheduler(NamedTuple):
    submit: str  # reads a script on standard input, and prints the job's number first
    query: str  # prints something while the job is known
    cancel: str


SCHEDULERS = {
    "pbs": Scheduler(
        "qsub -V -j oe -o {log} -l select=1:ncpus=1:mem={mb}mb -l walltime={hours}:{minutes:02}:00",
        "qstat",
        "qdel",
    ),
    "sge": Scheduler(
        "qsub -terse -V -S /bin/sh -j y -o {log} -l h_vmem={mb}M,h_rt={hours}:{minutes:02}:00",
        "qstat -j",
        "qdel",
    ),
    "lsf": Scheduler("bsub -o {log} -M {mb}MB -W {hours}:{minutes:02}", "bjobs", "bkill"),
    "slurm": Scheduler(
        "sbatch --parsable -o {log} --mem={mb} --time={hours}:{minutes:02}:00",
        "squeue --noheader --jobs",
        "scancel",
    ),
}


def chosen() -> Scheduler:
    name = os.environ.get("CATASTROPHES_SCHEDULER", "")
    if name not in SCHEDULERS:
        sys.exit(f"CATASTROPHES_SCHEDULER is {name!r}; set it to one of {', '.join(SCHEDULERS)}")
    return SCHEDULERS[name]
