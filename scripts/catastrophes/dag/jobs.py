"""Pack shards, tables and figures into jobs.

Starting a job costs more than most shards and tables do, so each job takes several. Packing only
saves time: every file stays an output of its own, and none depends on what it was packed with.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from .. import files
from . import records
from .plans import FORMAT, Order, Plan

STAGES = {  # CPU seconds to start; then the least minutes and MB to ask of a cluster
    "simulate": (0.3, 2, 700),  # enough to compile a kernel, beside Snakemake on the node
    "fit": (2.0, 10, 1200),
    "analyse": (0.8, 10, 900),
    "plot": (1.5, 10, 900),
}
SLOWEST_NODE = 4
"""How many times the predicted CPU time a first attempt is given."""


@dataclass(frozen=True)
class Packing:
    """What the command line decides about jobs."""

    slots: int = 1  # jobs at a time
    least_seconds: float = 1  # less work than this is not worth another job
    most_shards: float = math.inf
    whole: bool = False  # nothing is singled out, so outputs may share a job whatever they need
    afresh: bool = False  # finished shards are to be computed again


@dataclass(frozen=True)
class Job:
    """One rule of the Snakefile."""

    name: str
    stage: str
    orders: Sequence[str]  # the files that tell its script what to do
    inputs: Sequence[str]
    outputs: Sequence[str]
    log: str
    work: float  # predicted CPU seconds
    megabytes: float = 0
    caption: str = ""
    local: bool = False

    @property
    def seconds(self) -> float:
        return STAGES[self.stage][0] + self.work

    def minutes(self, attempt: int) -> int:
        """Each retry doubles the time and the memory."""
        return (STAGES[self.stage][1] + math.ceil(SLOWEST_NODE * self.work / 60)) << (attempt - 1)

    def memory(self, attempt: int) -> int:
        return (STAGES[self.stage][2] + math.ceil(self.megabytes)) << (attempt - 1)


def shard_jobs(
    root: str, orders: Iterable[Order[Any]], plans: Iterable[Plan[Any]], packing: Packing
) -> Iterator[Job]:
    """Writes each batch's orders too. Finished shards get jobs of their own, which need not run."""
    readers: dict[str, list[str]] = {}
    for plan in () if packing.whole else plans:
        for path in plan.shards:
            readers.setdefault(path, []).append(plan.name)
    groups: dict[tuple[Any, ...], list[Order[Any]]] = {}
    for order in sorted(orders, key=lambda order: -order.seconds):
        finished = not packing.afresh and Path(order.path).exists()
        groups.setdefault((finished, order.stage, *readers.get(order.path, ())), []).append(order)

    numbers = count(1)
    for (finished, stage, *_), group in sorted(groups.items()):
        for batch in [group] if finished else _batches(group, packing):
            text = records.encode({"format": FORMAT, "orders": batch})
            path, name = store(root, "batch", text), f"{stage}_{next(numbers)}"
            work = sum(order.seconds for order in batch)
            memory = 12 * max(order.megabytes for order in batch)
            outputs = [order.path for order in batch]
            yield Job(name, stage, [path], [], outputs, _log(root, stage, name), work, memory)


def _batches(orders: list[Order[Any]], packing: Packing) -> Iterator[list[Order[Any]]]:
    """Each takes a share of what is left, so that the last ones are short and end together."""
    left, taken = sum(order.seconds for order in orders), 0.0
    least = max(packing.least_seconds, 4 * STAGES[orders[0].stage][0])
    batch: list[Order[Any]] = []
    for order in orders:
        batch.append(order)
        taken += order.seconds
        if taken >= max(left / (2.5 * packing.slots), least) or len(batch) >= packing.most_shards:
            yield batch
            batch, left, taken = [], left - taken, 0
    if batch:
        yield batch


def plan_jobs(
    plans: Mapping[str, Plan[Any]], orders: Mapping[str, Order[Any]], packing: Packing
) -> Iterator[Job]:
    """Stale plans share jobs: first those that wait for no table, then the rest."""

    @cache
    def depth(name: str) -> int:
        """How long a chain of stale plans ends here; 0 if this one is up to date."""
        below = max(map(depth, plans[name].inputs), default=0)
        return below + (below > 0 or not plans[name].is_current)

    def job(members: list[Plan[Any]], name: str) -> Job:
        first = members[0]
        outputs = [path for plan in members for path in plan.outputs]
        shards = dict.fromkeys(path for plan in members for path in plan.shards)
        tables = dict.fromkeys(p for m in members for p in m.inputs.values() if p not in outputs)
        own, log = [plan.path for plan in members], _log(first.root, first.stage, name)
        memory = 4 * max(sum(orders[path].megabytes for path in plan.shards) for plan in members)
        costs = sum(plan.cost for plan in members), memory
        caption = " ".join(first.caption.split()) if len(members) == 1 else ""
        local = all(plan.kind in ("check", "page") for plan in members)
        return Job(
            name, first.stage, own, [*own, *shards, *tables], outputs, log, *costs, caption, local
        )

    waves: dict[tuple[str, bool], list[Plan[Any]]] = {}
    for plan in sorted(plans.values(), key=lambda plan: depth(plan.name)):
        if packing.whole and depth(plan.name) and plan.kind != "page":
            later = plan.kind != "figure" and depth(plan.name) > 1
            waves.setdefault((plan.stage, later), []).append(plan)
        else:
            yield job([plan], plan.rule)
    numbers = count(1)
    for (_, later), wave in waves.items():
        for members in [wave] if later else _shares(wave, packing):
            yield job(members, f"build_{next(numbers)}" if members[1:] else members[0].rule)


def _shares(plans: list[Plan[Any]], packing: Packing) -> list[list[Plan[Any]]]:
    """Even shares of the work. Plans with the same settings stay together and share solves."""
    units: dict[int, list[Plan[Any]]] = {}
    for plan in plans:
        units.setdefault(id(plan.settings or plan), []).append(plan)

    def cost(share: list[Plan[Any]]) -> float:
        return sum(plan.cost for plan in share)

    wanted = min(packing.slots, len(units), math.ceil(cost(plans) / packing.least_seconds))
    shares: list[list[Plan[Any]]] = [[] for _ in range(wanted)]
    for unit in sorted(units.values(), key=cost, reverse=True):
        min(shares, key=cost).extend(unit)
    return shares


def _log(root: str, stage: str, name: str) -> str:
    return str(Path(root, "results/logs", stage, f"{name}.log"))


def store(root: str, name: str, text: str) -> str:
    """Under a name made of its content, so that no later run changes what a queued job reads."""
    path = Path(root, "results/plans", f"{name}-{files.digest(text.encode())}.json")
    if not path.exists():
        files.write_text(path, text)
    return str(path)
