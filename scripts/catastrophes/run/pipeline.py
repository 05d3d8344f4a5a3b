"""Expand a config into plans, and pack their shards into batches."""

import json
from collections.abc import Iterator, Mapping
from importlib import metadata
from typing import Any

from ..config.loading import load_config
from ..config.schema import FIGURE_PANELS, FIGURE_STUDIES, Config
from ..dag import batches, plans, shards
from ..dag.batches import Batch
from ..dag.plans import Order, Plan
from ..dag.requests import SIMULATION_KEYS, Requests
from ..equation_studies import plan as equation_studies
from ..fits import plan as fits
from ..paper import plan as paper
from ..studies import plan as studies
from ..sweeps import plan as sweeps
from . import reproduction
from .tasks import Cost, Stored, StoredBatch

KEYS_WITHOUT_EFFECT_ON_THE_PAPER = (
    *("output", "shard_seconds", "batch_seconds"),
    *("fits", "formats", "style"),
)

READING_SECONDS = {"simulate": 0.002, "fit": 0.01, "answer": 0.01}  # for each shard
COMPUTING_COPIES = 12  # a batch's memory, in copies of its largest shard
READING_COPIES = 4  # a table's memory, in copies of all the shards that it reads


class Pipeline:
    """Planning validates: once this exists, the config is known to be runnable."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.requests = requests = Requests(config)
        swept = sweeps.sweep_studies(requests)
        self.grids = [*sweeps.plans(requests, swept), *studies.plans(requests, swept)]
        self.grids += [*equation_studies.plans(requests), *paper.plans(requests)]
        self.fits, self.fit_figures = fits.plans(requests)

    def store(self, now: str) -> tuple[dict[str, Stored], dict[str, StoredBatch]]:
        """Write the plans to disk. Returns them and the batches, each by name."""
        self._now = now
        self._batches: dict[str, StoredBatch] = {}
        self._holders: dict[str, str] = {}  # for each shard, the batch that last listed it
        self.lacking: dict[str, Order[Any]] = {}  # the shards to compute
        stored = {grid.name: self._store_grid(grid) for grid in self.grids}
        for fit in self.fits:
            self._store_fit_batches(fit)
        every_fit = Plan("run.fits", [fit.cells for fit in self.fits])
        about = Plan("run.about", dict(_facts(self.config)))
        stored |= {plan.name: self._store(plan) for plan in [every_fit, about, *self.fit_figures]}
        if _is_as_published(self.config):
            published = Plan("run.published", reproduction.published_checksums())
            stored[published.name] = self._store(published)
        return stored, self._batches

    def _store_grid(self, grid: Plan) -> Stored:
        """Its batches are its own, so that no other grid's edit reruns what follows from it."""
        cut = self._cut(grid.name, grid.shards)
        stored = self._store(grid, cut)
        for name, batch in cut.items():
            self._note_batch(name, batch, stored.path, {})
        return stored

    def _store_fit_batches(self, fit: Plan) -> None:
        """Each has a plan of its own, so that a changed series reruns no other batch."""
        fitted = [self.requests.orders[path].needs[0] for path in fit.shards]
        for paths, keys in (fitted, fits.of_posteriors(fit.keys)), (fit.shards, fit.keys):
            unheld = [path for path in dict.fromkeys(paths) if path not in self._holders]
            for name, batch in self._cut(fit.name, unheld).items():
                self._note_batch(name, batch, plans.store(self.config.output, {name: batch}), keys)

    def _cut(self, label: str, paths: list[str]) -> dict[str, Batch]:
        orders = (self.requests.orders[path] for path in paths)
        cut = batches.cut(label, orders, self.config.batch_seconds)
        self._holders |= {order.path: name for name, batch in cut.items() for order in batch}
        return cut

    def _store(self, plan: Plan, own_batches: Mapping[str, Batch] | None = None) -> Stored:
        path = plans.store(self.config.output, {"cells": plan.cells, **(own_batches or {})})
        needs, cost = self._batches_holding(plan.shards), Cost(plan.solving_seconds)
        return Stored(path, _lines(plan.keys), needs, cost, " ".join(plan.caption.split()))

    def _note_batch(self, name: str, batch: Batch, plan: str, keys: Mapping[str, Any]) -> None:
        manifest = batches.manifest_path(self.config.output, name)
        lacking, last_incomplete_at = batches.inspect(batch, manifest)
        self.lacking |= {order.path: order for order in lacking}
        seconds, due = (sum(order.seconds for order in part) for part in (batch, lacking))
        sizes = [order.megabytes for order in batch]
        self._batches[name] = StoredBatch(
            plan,
            _lines(keys),
            needs=self._batches_holding([path for order in batch for path in order.needs]),
            reading=Cost(READING_SECONDS[batch[0].stage] * len(batch), READING_COPIES * sum(sizes)),
            computing=Cost(seconds, COMPUTING_COPIES * max(sizes), seconds - due),
            is_complete=not lacking,
            incomplete_at=self._now if lacking else last_incomplete_at,
        )

    def _batches_holding(self, paths: list[str]) -> list[str]:
        return list(dict.fromkeys(self._holders[path] for path in paths))


def _lines(keys: Mapping[str, Any]) -> list[str]:
    """The order of keys in a block is no change."""
    return [f"{path}: {json.dumps(value, sort_keys=True)}" for path, value in keys.items()]


def _facts(config: Config) -> Iterator[tuple[str, str]]:
    """For the provenance: the config, less the parts that this run does not use."""
    values = config.model_dump(by_alias=True)
    studies = {*config.paper_studies, *config.user_studies}
    panels = {FIGURE_PANELS[figure] for figure in config.figures if figure in FIGURE_PANELS}
    values["studies"] = {name: keys for name, keys in values["studies"].items() if name in studies}
    values["panels"] = {name: keys for name, keys in values["panels"].items() if name in panels}
    yield "snakemake", metadata.version("snakemake")
    if config.figures or config.user_studies:
        yield "kernel sources", shards.code_digest()
    else:  # fits simulate no cells
        unused = {*SIMULATION_KEYS, "dt"} - {"seed"}
        values = {key: value for key, value in values.items() if key not in unused}
    yield from _flattened(values)


def _flattened(block: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Dotted keys, and their values as text."""
    for key, value in block.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, str(list(value) if isinstance(value, tuple) else value)


def _is_as_published(config: Config) -> bool:
    """Whether this is the whole paper, with the settings that the published tables came from."""
    source = reproduction.PUBLISHED / "config.yaml"
    if set(config.figures) != set(FIGURE_STUDIES) or not source.exists():
        return False
    ignored = {"figures", *KEYS_WITHOUT_EFFECT_ON_THE_PAPER}
    return config.model_dump(exclude=ignored) == load_config([source]).model_dump(exclude=ignored)
