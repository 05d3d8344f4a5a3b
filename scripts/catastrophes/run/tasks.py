"""A planned run, as the rules see it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import files
from ..checks import InputError
from ..dag import plans, records

START_MINUTES = 1
"""For Snakemake to start on a node, and to compile a kernel. It is the least that a job can ask."""

START_MEGABYTES = 900
"""For Snakemake, and a job that has loaded the compiler."""

SLOWEST_NODE = 4
"""How many times the predicted CPU time a first attempt is given."""


@dataclass(frozen=True)
class Task:
    """One batch, table or figure."""

    plan: str  # the path of its file
    seconds: float  # predicted
    megabytes: float
    needs: Sequence[str] = ()  # the batches whose shards it reads, by name
    caption: str = ""  # of a figure
    stage: str = ""  # of a batch: the rule that computes it
    seconds_left: float = 0  # of a batch: for the shards that it lacked when the run was planned
    incomplete_at: str = ""  # of a batch: when a run last found that it lacked a shard

    def minutes(self, attempt: int) -> int:
        return _for_attempt(attempt, START_MINUTES + round(SLOWEST_NODE * self.seconds / 60))

    def memory(self, attempt: int) -> int:
        return _for_attempt(attempt, START_MEGABYTES + math.ceil(self.megabytes))


def _for_attempt(attempt: int, first: int) -> int:
    """Each retry doubles what a job asks for."""
    return int(first * 2 ** (attempt - 1))


@dataclass(frozen=True)
class Run:
    config: Mapping[str, Any]
    root: str  # the config's `output`, after any prefix of a module
    tasks: Mapping[str, Task]  # by the name of their plan
    paper_studies: Sequence[str] = ()  # those whose figures are asked for
    user_studies: Sequence[str] = ()
    names: Sequence[str] = ()  # of every study, panel and fit, as the tables give them

    @property
    def figures(self) -> list[str]:
        return [name for name, task in self.tasks.items() if task.caption]

    @property
    def batches(self) -> dict[str, Task]:
        return {name: task for name, task in self.tasks.items() if task.stage}

    def task(self, name: str) -> Task:
        if name not in self.tasks:
            raise InputError(
                name, "the config does not ask for it; see `figures`, `studies`, `fits`"
            )
        return self.tasks[name]

    def shards(self) -> dict[Path, str]:
        """Every shard of the run, with the name of its batch."""
        return {
            Path(order.path): name
            for name, task in self.batches.items()
            for order in plans.read(task.plan).settings
        }

    def batch_of(self, shard: str) -> str:
        """For the stem of a shard's file."""
        holders = {path.stem: batch for path, batch in self.shards().items()}
        if shard not in holders:
            raise InputError(shard, "is no shard of this config")
        return holders[shard]

    def store(self) -> str:
        """Under a name made of its content, so that no later run changes what a job reads."""
        text = records.encode({"format": plans.FORMAT, "run": self})
        path = plans.folder(self.root) / f"run-{files.digest(text.encode())}.json"
        files.ensure_text(path, text)
        return str(path)


def read(path: str) -> Run:
    run: Run = records.decode(Path(path).read_bytes())["run"]
    return run
