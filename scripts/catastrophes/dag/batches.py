"""Shards are computed in batches, as starting a job costs more than most shards do.

A batch only saves time: no shard depends on what it was computed with. Its job's output is a
*manifest*, which lists the shards. They are no outputs themselves, as Snakemake deletes a job's
outputs before it starts and after it fails.
"""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Protocol

from .. import files
from . import records
from .plans import FORMAT, Order, Plan

Batch = Plan[Sequence[Order[Any]]]


class Worker(Protocol):
    """The module that knows one stage's shards."""

    def write(self, order: Order[Any]) -> None: ...

    def check(self, order: Order[Any]) -> None:
        """Raises FileError if the shard is missing, damaged, or made from other shards."""


def cut(label: str, orders: Sequence[Order[Any]], batch_seconds: float) -> Iterator[Batch]:
    """`simulate.figure3d-1`, `-2` and so on, each within `batch_seconds` or of one shard."""
    batches: list[list[Order[Any]]] = [[]]
    taken = 0.0
    for order in orders:
        if batches[-1] and taken + order.seconds > batch_seconds:
            batches.append([])
            taken = 0
        batches[-1].append(order)
        taken += order.seconds
    for number, batch in enumerate(batches, 1):
        seconds = sum(order.seconds for order in batch)
        yield Plan(f"{batch[0].stage}.{label}-{number}", batch, seconds=seconds)


def manifest_path(root: str, name: str) -> Path:
    """For the batch whose plan has this name."""
    stage, _, batch = name.partition(".")
    return Path(root, "results/batches", stage, f"{batch}.json")


def inspect(batch: Batch) -> tuple[list[Order[Any]], str]:
    """The shards that are missing or were overwritten, and the manifest's `incomplete_at`.

    To be quick, this reads only the shards that are newer than the manifest.
    """
    path = manifest_path(batch.root, batch.name)
    try:
        manifest, listed_at = dict(json.loads(path.read_bytes())), path.stat().st_mtime
    except (OSError, ValueError):
        manifest, listed_at = {}, 0.0
    checksums = manifest.get("checksums", {})

    def is_lacking(shard: str) -> bool:
        if not os.path.exists(shard):
            return True
        is_suspect = shard in checksums and os.path.getmtime(shard) > listed_at
        return is_suspect and files.checksum(shard) != checksums[shard]

    lacking = [order for order in batch.settings if is_lacking(order.path)]
    return lacking, manifest.get("incomplete_at", "")


def clear(batch: Batch, forced_by: str) -> None:
    """Delete a forced batch's shards, once for each run, so that a retry keeps what is new."""
    marker = manifest_path(batch.root, batch.name).with_suffix(".cleared")
    if marker.exists() and marker.read_text() == forced_by:
        return
    for order in batch.settings:
        Path(order.path).unlink(missing_ok=True)
    files.write_text(marker, forced_by)


def compute(orders: Iterable[Order[Any]], worker: Worker) -> Iterator[str]:
    """Compute the shards that fail their check, and name each as it is begun."""
    for order in orders:
        try:
            worker.check(order)
        except files.FileError:
            yield order.path
            worker.write(order)


def write_manifest(batch: Batch, path: str, incomplete_at: str) -> None:
    manifest = {
        "format": FORMAT,
        "incomplete_at": incomplete_at,
        "shards": {order.path: order.record for order in batch.settings},
        "checksums": {order.path: files.checksum(order.path) for order in batch.settings},
    }
    files.write_text(path, records.encode(manifest))


def require_shards(shards: Iterable[str], manifests: Iterable[str]) -> None:
    """Snakemake takes a manifest on trust if it has no record of its job. So remove false ones."""
    missing = next((path for path in shards if not os.path.exists(path)), None)
    if missing is None:
        return
    for manifest in manifests:
        Path(manifest).unlink(missing_ok=True)
    raise files.FileError(f"shard {missing} is missing. Run again to compute it.")
