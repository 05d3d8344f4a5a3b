"""Every shard, table and figure that a config asks for."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import metadata
from typing import Any

from ..config.loading import load_config
from ..config.schema import FIGURE_PANELS, FIGURE_STUDIES, Config
from ..dag import batches
from ..dag.batches import Batch
from ..dag.plans import Order, Plan, Shards
from ..dag.requests import Requests
from ..fits import plan as fits
from ..fits.planned import Described
from ..paper import plan as paper
from ..studies import plan as studies
from ..sweeps import plan as sweeps
from . import reproduction
from .records import Summary
from .tasks import Task

PANEL_STUDIES = {
    "figure2": ("figure2a", "figure2b"),
    "figure3": ("figure3a",),
    "supplementary2": ("supplementary2a",),
    "audit": ("audit",),
}
"""For each of the paper's figures, what the tables call its panels that are not in `studies`."""

SIMULATION_KEYS = ("scheme", "dt", "trial_scale", "budget", "shard_seconds")
"""The top-level keys that fits do not use."""

KEYS_WITHOUT_EFFECT_ON_THE_PAPER = ("output", "shard_seconds", "batch_seconds", "fits")

READING_SECONDS = 0.002  # for each shard
DRAWING_SECONDS = 1.5  # for each figure
COMPUTING_COPIES = 12  # a batch's memory, in copies of its largest shard
READING_COPIES = 4  # a table's memory, in copies of all the shards that it reads


class Pipeline:
    """Planning validates: once this exists, the config is known to be runnable."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.requests = requests = Requests(config)

        swept = sweeps.sweep_studies(requests)
        plans = [*sweeps.plans(requests, swept), *studies.plans(requests, swept)]
        plans += paper.plans(requests)
        if plans:  # fits simulate nothing, so they have nothing to verify
            plans += [Plan("verification", None), Plan("verified", None)]
            plans.append(Plan("run_times", Shards(list(requests.orders))))
        if _is_as_published(config):
            plans.append(Plan("reproduction", reproduction.published_checksums(), yours=True))
        fitting, described = fits.plans(requests)
        plans += fitting
        plans.append(self._summary(plans, described))

        self.plans = {plan.name: replace(plan, root=config.output) for plan in plans}
        self.batches = [
            replace(batch, root=config.output)
            for (_, label), orders in requests.by_label.items()
            for batch in batches.cut(label, orders, config.batch_seconds)
        ]
        self._holders = {order.path: b.name for b in self.batches for order in b.settings}
        self.lacking: list[Order[Any]] = []  # the shards to compute, once `tasks` has looked

    @property
    def names(self) -> list[str]:
        """Of every study, the paper's included, and every fit."""
        config = self.config
        panels = [name for figure in config.figures for name in PANEL_STUDIES.get(figure, ())]
        return [*config.paper_studies, *config.user_studies, *config.fits, *panels]

    def tasks(self, now: str) -> dict[str, Task]:
        """Store each plan, and describe its job to the rules."""
        for plan in [*self.batches, *self.plans.values()]:
            plan.write()
        self.lacking = []
        computing = {batch.name: self._batch_task(batch, now) for batch in self.batches}
        return computing | {name: self._building_task(plan) for name, plan in self.plans.items()}

    def _batch_task(self, batch: Batch, now: str) -> Task:
        lacking, last_incomplete_at = batches.inspect(batch)
        self.lacking += lacking
        return Task(
            str(batch.path),
            batch.seconds,
            megabytes=COMPUTING_COPIES * max(order.megabytes for order in batch.settings),
            needs=self._batches_holding(batch.shards),
            stage=batch.settings[0].stage,
            seconds_left=sum(order.seconds for order in lacking),
            incomplete_at=now if lacking else last_incomplete_at,
        )

    def _building_task(self, plan: Plan[Any]) -> Task:
        drawing = DRAWING_SECONDS if plan.caption else 0
        read = [self.requests.orders[path] for path in plan.shards]
        return Task(
            str(plan.path),
            seconds=plan.seconds + drawing + READING_SECONDS * len(read),
            megabytes=READING_COPIES * sum(order.megabytes for order in read),
            needs=self._batches_holding(plan.shards),
            caption=" ".join(plan.caption.split()),
        )

    def _batches_holding(self, shards: list[str]) -> list[str]:
        return list(dict.fromkeys(self._holders[path] for path in shards))

    def _summary(self, plans: list[Plan[Any]], described: list[Described]) -> Plan[Summary]:
        config = self.config
        facts = {"snakemake": metadata.version("snakemake")}
        if config.figures or config.user_studies:
            facts["kernel sources"] = self.requests.code
        summary = Summary(
            captions={plan.name: plan.caption for plan in plans if plan.caption},
            paper=[name for name in FIGURE_STUDIES if name in config.figures],
            studies=config.user_studies,
            fits=described,
            facts=facts | dict(_flattened(_in_use(config))),
        )
        return Plan("summary", summary)


def _in_use(config: Config) -> dict[str, Any]:
    """The config, less the parts that this run does not use."""
    values = config.model_dump(by_alias=True)
    studies = {*config.paper_studies, *config.user_studies}
    panels = {FIGURE_PANELS[figure] for figure in config.figures if figure in FIGURE_PANELS}
    values["studies"] = {name: keys for name, keys in values["studies"].items() if name in studies}
    values["panels"] = {name: keys for name, keys in values["panels"].items() if name in panels}
    if not (config.figures or config.user_studies):
        return {key: value for key, value in values.items() if key not in SIMULATION_KEYS}
    return values


def _is_as_published(config: Config) -> bool:
    """Whether this is the whole paper, with the settings that the published tables came from."""
    source = reproduction.PUBLISHED / "config.yaml"
    if set(config.figures) != set(FIGURE_STUDIES) or not source.exists():
        return False
    ignored = {"figures", *KEYS_WITHOUT_EFFECT_ON_THE_PAPER}
    return config.model_dump(exclude=ignored) == load_config([source]).model_dump(exclude=ignored)


def _flattened(block: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Dotted keys, and their values as text."""
    for key, value in block.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, str(list(value) if isinstance(value, tuple) else value)
