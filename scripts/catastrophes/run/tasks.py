"""A planned run, as the rules see it: its plans and its batches, and what they cost."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..checks import InputError
from ..dag import plans

START_MINUTES = 1
"""For Snakemake to start on a node, and to compile a kernel. It is the least that a job can ask."""

START_MEGABYTES = 900
"""For Snakemake, and a job that has loaded the compiler."""

SLOWEST_NODE = 4
"""How many times the predicted CPU time a first attempt is given."""


@dataclass(frozen=True)
class Cost:
    """Predicted. Each retry doubles what a job asks for."""

    seconds: float = 0
    megabytes: float = 0
    seconds_done: float = 0  # of a batch: those of the shards that it has already

    @property
    def seconds_due(self) -> float:
        return self.seconds - self.seconds_done

    def minutes(self, attempt: int) -> int:
        return (START_MINUTES + round(SLOWEST_NODE * self.seconds / 60)) << (attempt - 1)

    def memory(self, attempt: int) -> int:
        return (START_MEGABYTES + math.ceil(self.megabytes)) << (attempt - 1)


@dataclass(frozen=True)
class Stored:
    """A plan on disk."""

    path: str
    keys: Sequence[str]  # of the config, each as `path: value`
    needs: Sequence[str]  # the batches whose shards it names
    reading: Cost  # to a job that has it as an input, or for a batch its manifest
    caption: str = ""


@dataclass(frozen=True, kw_only=True)
class StoredBatch(Stored):
    computing: Cost
    is_complete: bool  # whether it had all its shards when the run was planned
    # When a run last found that it lacked a shard. Snakemake sees no shards, but it sees this param
    # change, and so runs the batch again.
    incomplete_at: str


@dataclass(frozen=True)
class Run:
    config: Mapping[str, Any]
    root: str  # the config's `output`, after any prefix of a module
    plans: Mapping[str, Stored]
    batches: Mapping[str, StoredBatch]  # by names such as simulate/figure3d-2
    paper_studies: Sequence[str] = ()  # those whose figures are asked for
    user_studies: Sequence[str] = ()

    def plan(self, name: str) -> Stored:
        if name not in self.plans:
            raise InputError(name, "is not in this run; see `figures`, `studies` and `fits`")
        return self.plans[name]

    def cost_of_reading(self, inputs: Iterable[str], seconds: float) -> Cost:
        """Of a job that takes these seconds beyond what it spends on its grids and shards."""
        found: list[Stored | None] = []
        for path in map(Path, inputs):
            is_grid, batch = path.parent.name == "grids", f"{path.parent.name}/{path.stem}"
            found.append(self.plans.get(path.stem) if is_grid else self.batches.get(batch))
        costs = [stored.reading for stored in found if stored]
        return Cost(seconds + sum(c.seconds for c in costs), sum(c.megabytes for c in costs))

    def shards(self) -> dict[Path, str]:
        """Every shard of the run, with the name of a batch that holds it."""
        return {
            Path(order.path): name
            for name, batch in self.batches.items()
            for order in plans.read(batch.path, name)
        }

    def batch_of(self, shard: str) -> str:
        """For the stem of a shard's file."""
        holders = {path.stem: batch for path, batch in self.shards().items()}
        if shard not in holders:
            raise InputError(shard, "is no shard of this config")
        return holders[shard]

    def store(self) -> str:
        """For the jobs that read the Snakefile again."""
        return plans.store(self.root, {"run": self})
