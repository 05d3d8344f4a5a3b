"""Shards are computed in batches, as starting a job costs more than most shards do.

A batch only saves time: no shard depends on what it was computed with. Its job's output is a
*manifest*, which lists the shards. They are no outputs themselves, as Snakemake deletes a job's
outputs before it starts and after it fails.
"""

import json
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol

from .. import files
from .plans import FORMAT, Order

Batch = Sequence[Order[Any]]


class Worker(Protocol):
    """The module that knows one stage's shards."""

    def write(self, order: Order[Any]) -> None: ...

    def check(self, order: Order[Any]) -> None:
        """Raises FileError if the shard is missing, damaged, or made from other shards."""


def cut(label: str, orders: Iterable[Order[Any]], batch_seconds: float) -> dict[str, Batch]:
    """`simulate/figure3d-1`, `-2` and so on, each within `batch_seconds` or of one shard."""
    batches: list[list[Order[Any]]] = []
    taken = 0.0
    for order in orders:
        if not batches or taken + order.seconds > batch_seconds:
            batches.append([])
            taken = 0
        batches[-1].append(order)
        taken += order.seconds
    return {f"{batch[0].stage}/{label}-{number}": batch for number, batch in enumerate(batches, 1)}


def manifest_path(root: str, name: str) -> Path:
    return Path(root, "results/batches", f"{name}.json")


def inspect(batch: Batch, manifest: Path) -> tuple[Batch, str]:
    """The shards that are missing or were overwritten, and the manifest's `incomplete_at`.

    To be quick, this reads only the shards that are newer than the manifest.
    """
    try:
        listed, listed_at = dict(json.loads(manifest.read_bytes())), manifest.stat().st_mtime
    except (OSError, ValueError):
        listed, listed_at = {}, 0.0
    checksums = listed.get("checksums", {})

    def is_lacking(shard: str) -> bool:
        if not os.path.exists(shard):
            return True
        is_suspect = shard in checksums and os.path.getmtime(shard) > listed_at
        return is_suspect and files.checksum(shard) != checksums[shard]

    return [order for order in batch if is_lacking(order.path)], listed.get("incomplete_at", "")


def compute(batch: Batch, worker: Worker, afresh: Path | None = None) -> Iterator[str]:
    """Compute the shards that fail their check, and name each as it is begun.

    If the file `afresh` exists, compute all that it does not list, and add each to it. So the
    retry of a forced job keeps what the first attempt computed.
    """
    redone = set(files.text_or_empty(afresh).splitlines()) if afresh else set()
    for order in batch:
        is_forced = bool(redone) and order.path not in redone
        with _locked(order.path):
            if is_forced or not _is_sound(order, worker):
                yield order.path
                worker.write(order)
        if afresh and is_forced:
            with afresh.open("a", encoding="utf-8") as note:
                print(order.path, file=note)


def _is_sound(order: Order[Any], worker: Worker) -> bool:
    try:
        worker.check(order)
    except files.FileError:
        return False
    return True


@contextmanager
def _locked(shard: str) -> Iterator[None]:
    """Two studies may share a cell. Then one job computes its shard, and the other waits."""
    path = Path(shard)
    with ExitStack() as stack:
        with suppress(ImportError, OSError):  # without locks both compute it, which is safe
            import fcntl

            path.parent.mkdir(parents=True, exist_ok=True)
            locks = stack.enter_context(path.with_name(".locks").open("a"))
            fcntl.lockf(locks, fcntl.LOCK_EX, 1, zlib.crc32(path.name.encode()) >> 1)  # its byte
        yield


def write_manifest(batch: Batch, path: str, keys: Sequence[str], incomplete_at: str) -> None:
    checksums = {order.path: files.checksum(order.path) for order in batch}
    listed = {"format": FORMAT, "keys": keys, "incomplete_at": incomplete_at}
    files.write_text(path, json.dumps(listed | {"checksums": checksums}, indent=1))


def shards_listed(manifests: Iterable[str]) -> list[str]:
    """Each once, though several batches may list it."""
    listed = (json.loads(Path(path).read_bytes())["checksums"] for path in manifests)
    return list(dict.fromkeys(shard for checksums in listed for shard in checksums))
