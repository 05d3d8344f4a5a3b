"""Every shard, table and figure that a config asks for."""

import os
from collections.abc import Iterator
from dataclasses import replace
from importlib import metadata
from typing import Any

from ..config.schema import FIGURE_STUDIES, Config
from ..dag import batches, receipts
from ..dag.plans import Plan, Shards
from ..dag.requests import Requests
from ..fits import plan as fits
from ..fits.records import Described
from ..paper import plan as paper
from ..studies import plan as studies
from ..sweeps import plan as sweeps
from .records import Summary
from .tasks import Task

PANEL_STUDIES = ("figure2a", "figure2b", "figure3a", "supplementary2a", "audit")
"""What tables call the paper's panels that are not in `studies`."""

READING_SECONDS = 0.002  # for each shard
DRAWING_SECONDS = 1.5
COMPUTING_COPIES, READING_COPIES = 12, 4
"""The memory that a job takes, in copies of its largest shard or of all that it reads."""


class Pipeline:
    """Planning validates: once this exists, the config is known to be runnable."""

    def __init__(self, config: Config) -> None:
        self.config, self.requests = config, (requests := Requests(config))
        swept = sweeps.sweep_studies(requests)
        plans = [*sweeps.plans(requests, swept), *studies.plans(requests, swept)]
        plans += paper.plans(requests)
        if plans:  # fits simulate nothing, so they have nothing to verify
            plans += [Plan("verification", None), Plan("verified", None)]
            plans.append(Plan("run_times", Shards(list(requests.orders))))
        fitting, described = fits.plans(requests)
        plans += [*fitting, self._page(plans + fitting, described)]
        self.plans = {plan.name: replace(plan, root=config.output) for plan in plans}
        self.batches = [
            replace(batch, root=config.output)
            for (_, label), orders in requests.by_label.items()
            for batch in batches.cut(label, orders, config.batch_seconds)
        ]

    @property
    def names(self) -> list[str]:
        """Of every study, the paper's included, and every fit."""
        config = self.config
        panels = [name for name in PANEL_STUDIES if name.rstrip("ab") in config.figures]
        return [*config.paper_studies, *config.user_studies, *config.fits, *panels]

    def publish(self) -> dict[str, Task]:
        """Write each plan whose outputs are due."""
        orders, tasks = self.requests.orders, {}
        for batch in self.batches:
            memory = COMPUTING_COPIES * max(order.megabytes for order in batch.settings)
            done = batches.finished_at(batch)
            tasks[batch.name] = Task(batch.path.name, batch.seconds, memory, done)
        holder = {path: b.name.partition(".")[2] for b in self.batches for path in b.shards}
        for name, plan in self.plans.items():
            drawing = DRAWING_SECONDS if plan.caption else 0
            tasks[name] = Task(
                plan.path.name,
                seconds=plan.seconds + drawing + READING_SECONDS * len(plan.shards),
                megabytes=READING_COPIES * sum(orders[path].megabytes for path in plan.shards),
                finished_at=receipts.finished_at(plan.root, name, plan.path.name),
                batches=list(dict.fromkeys(holder[path] for path in plan.shards)),
                caption=" ".join(plan.caption.split()),
            )
        if tasks["summary"].finished_at < max(task.finished_at for task in tasks.values()):
            tasks["summary"] = replace(tasks["summary"], finished_at=0)  # as after a forced table
        for plan in [*self.batches, *self.plans.values()]:
            if not tasks[plan.name].finished_at:
                plan.write()
        return tasks

    def to_do(self) -> Iterator[str]:
        orders = [order for path, order in self.requests.orders.items() if not os.path.exists(path)]
        if orders:
            seconds = sum(order.seconds for order in orders)
            cost = f"{seconds / 60:.1f} CPU minutes" if seconds > 60 else "under a CPU minute"
            count = f"{len(orders):,} shards" if len(orders) > 1 else "1 shard"
            yield f"To do for the whole config: {count}, {cost}."

    def _page(self, plans: list[Plan[Any]], described: list[Described]) -> Plan[Summary]:
        config = self.config
        facts = {"snakemake": metadata.version("snakemake"), "kernel sources": self.requests.code}
        summary = Summary(
            {plan.name: plan.caption for plan in plans if plan.caption},
            [name for name in FIGURE_STUDIES if name in config.figures],
            config.user_studies,
            described,
            facts | dict(_flattened(config.model_dump(by_alias=True))),
        )
        return Plan("summary", summary)


def _flattened(block: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in block.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, str(list(value) if isinstance(value, tuple) else value)
