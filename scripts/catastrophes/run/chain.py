"""Check, by their receipts, that all outputs come from this config, this code and one another.

Snakemake sees to that in any ordinary run. It cannot after `--touch` or a hand edit, or where it
has no record of the jobs: `.snakemake/` was lost, or the outputs were moved.
"""

import os
import shlex
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from .. import files
from ..dag import batches, receipts
from .tasks import Run

MAX_LISTED = 8


class BrokenChainError(Exception):
    """Outputs that do not belong together. The message says how to mend them."""


def faults(run: Run, paths: Iterable[str]) -> dict[str, str]:
    """What is wrong with each of these outputs that something is wrong with, one path a job."""
    checksum = cache(files.checksum)

    def fault_of(name: str) -> str | None:
        receipt = receipts.read(run.root, name)
        if receipt is None:
            return "has no record of what it was made from"
        if receipt.plan != Path(run.tasks[name].plan).name:
            return "was made from another config"
        if not all(_is_current(module, digest) for module, digest in receipt.code.items()):
            return "was made by other code"
        if any(checksum(path) != made for path, made in receipt.outputs.items()):
            return "has been changed since it was made"
        for path, used in receipt.inputs.items():
            if checksum(path) != used:
                return f"was made from another {Path(path).name}"
        return None

    by_job = {Path(path).stem: path for path in paths if not path.endswith(".json")}
    planned = {name: path for name, path in by_job.items() if name in run.tasks}
    return {path: fault for name, path in planned.items() if (fault := fault_of(name))}


def _is_current(module: str, digest: str) -> bool:
    try:
        return files.code_digest(module) == digest
    except FileNotFoundError:  # the module has moved
        return False


def require_intact(run: Run, paths: Iterable[str]) -> None:
    if not (found := faults(run, paths)):
        return
    for shard, batch in run.shards().items():
        if not shard.exists():  # so the manifest is false, and a forced table would trust it
            batches.manifest_path(run.root, batch).unlink(missing_ok=True)
    lines = [f"  {path} {fault}" for path, fault in found.items()]
    if len(lines) > MAX_LISTED:
        lines[MAX_LISTED:] = [f"  and {len(lines) - MAX_LISTED} more"]
    raise BrokenChainError(
        "\n".join(
            [
                "no summary was written, as these outputs are out of date:",
                *lines,
                "Snakemake cannot see that after --touch or an edit by hand, or without the "
                ".snakemake/ that made them.",
                "To rebuild them from the shards, add this to the same command:",
                f"  --forcerun {shlex.join(found)}",
            ]
        )
    )


def is_intact(run: Run) -> bool:
    """Whether there is a summary, and it and all that it was made from fit this run."""
    receipt = receipts.read(run.root, "summary")
    return receipt is not None and not faults(run, [*receipt.outputs, *receipt.inputs])


def closing_lines(run: Run) -> str:
    """The answers that a run ends with, but only if they are this config's."""
    if not is_intact(run):
        return ""
    results = Path(os.path.abspath(run.root), "results")
    text = (results / "answers.txt").read_text(encoding="utf-8")
    return f"\n{text}\nOpen {results / 'summary.html'}"
