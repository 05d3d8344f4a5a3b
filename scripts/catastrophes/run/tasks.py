"""A planned run, as the rules see it."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..checks import InputError
from ..dag import plans, receipts

START_MINUTES = 2  # for Snakemake to start on a node, and to compile a kernel
START_MEGABYTES = 900
SLOWEST_NODE = 4
"""How many times the predicted CPU time a first attempt is given."""


@dataclass(frozen=True)
class Task:
    """One batch, table or figure."""

    file: str  # of its plan
    seconds: float  # predicted
    megabytes: float
    finished_at: float  # 0 unless its outputs fitted the plan when the run was planned
    batches: Sequence[str] = ()  # whose shards it reads
    caption: str = ""

    def minutes(self, attempt: int) -> int:
        """Each retry doubles the time and the memory."""
        return (START_MINUTES + math.ceil(SLOWEST_NODE * self.seconds / 60)) << (attempt - 1)

    def memory(self, attempt: int) -> int:
        return (START_MEGABYTES + math.ceil(self.megabytes)) << (attempt - 1)


@dataclass(frozen=True)
class Run:
    config: Mapping[str, Any]
    root: str  # the config's `output`, after any prefix of a module
    tasks: Mapping[str, Task]  # by the name of their plan

    @property
    def figures(self) -> list[str]:
        return [name for name, task in self.tasks.items() if task.caption]

    def batches(self, stage: str) -> list[str]:
        prefix = f"{stage}."
        return [name.removeprefix(prefix) for name in self.tasks if name.startswith(prefix)]

    def task(self, name: str) -> Task:
        if name not in self.tasks:
            raise InputError(
                name, "the config does not ask for it; see `figures`, `studies`, `fits`"
            )
        return self.tasks[name]

    def task_of(self, plan_path: str) -> Task:
        return self.tasks[Path(plan_path).name.rpartition("-")[0]]

    def shards(self) -> dict[Path, str]:
        """Every shard of the run, with the name of its batch's plan."""
        names = [f"{s}.{batch}" for s in ("simulate", "fit") for batch in self.batches(s)]
        batches = (plans.read(plans.folder(self.root) / self.tasks[name].file) for name in names)
        return {Path(path): batch.name for batch in batches for path in batch.shards}

    def batch_of(self, shard: str) -> str:
        holders = {path.stem: batch for path, batch in self.shards().items()}
        if shard not in holders:
            raise InputError(shard, "is no shard of this config")
        return holders[shard]

    def answers(self) -> str:
        """The closing lines, but only if they come of this config and today's tables."""
        times = {n: receipts.finished_at(self.root, n, task.file) for n, task in self.tasks.items()}
        if not all(times.values()) or times["summary"] < max(times.values()):
            return ""
        results = Path(os.path.abspath(self.root), "results")
        text = (results / "answers.txt").read_text(encoding="utf-8")
        return f"\n{text}\nOpen {results / 'summary.html'}"
