"""Shards are computed in batches, as starting a job costs more than most shards do.

A batch only saves time: no shard depends on what it was computed with.
"""

import os
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from .. import files
from . import plans, receipts, records
from .plans import FORMAT, Order, Plan

Orders = Sequence[Order[Any]]


def cut(label: str, orders: Orders, batch_seconds: float) -> Iterator[Plan[Orders]]:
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


def written_at(path: str) -> float | None:
    try:
        return os.stat(path).st_mtime
    except OSError:
        return None


def finished_at(batch: Plan[Orders]) -> float:
    """When the batch was done; 0 if it was not, or if a shard has since gone or been changed."""
    done = receipts.finished_at(batch.root, batch.name, batch.path.name)
    times = [written_at(path) for path in batch.shards] if done else []
    return done if all(time is not None and time <= done for time in times) else 0


def compute(plan_path: str, output: str, redo_until: float = 0) -> Iterator[str]:
    """Compute the shards that are missing, damaged or written by `redo_until`, and name each.

    So the retry of a forced batch keeps what the first attempt computed.
    """
    batch: Plan[Orders] = plans.read(plan_path)
    alone = [order for order in batch.settings if Path(order.path) == Path(output)]
    for order in alone or batch.settings:
        worker = import_module(f"..{order.worker}", __package__)
        time = written_at(order.path)
        if time is None or time <= redo_until or not _is_sound(worker, order.path):
            yield order.path
            worker.write(order)
    if not alone:
        shards = {order.path: order.record for order in batch.settings}
        files.write_text(output, records.encode({"format": FORMAT, "shards": shards}))
        receipts.write(batch, plan_path, [output], code={})  # the shards' names hold their code


def _is_sound(worker: Any, path: str) -> bool:
    try:
        worker.read(path)
    except files.FileError:
        return False
    return True
