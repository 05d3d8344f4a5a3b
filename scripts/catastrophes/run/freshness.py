"""Keep old results from passing for new where Snakemake's own records cannot.

Snakemake is blind once `.snakemake/` is lost, after `--touch`, and with some `--rerun-triggers`.
So every table and figure depends on one more thing, the *epoch*. It stays the same while those
records can be trusted, or while the summary shows that nothing has changed. Otherwise a new one
begins, and Snakemake makes them all again, from the shards that are there.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from .. import digests, files
from ..dag import plans, receipts, records
from .invocation import Invocation
from .tasks import Run


def fingerprint(run: Run, sources: Iterable[Path]) -> str:
    """Of the config, the counts, the library, and these further files of rules and functions."""
    planned = records.encode([run.config, [task.plan for task in run.plans.values()]])
    texts = sorted(path.read_bytes() for path in sources if path.is_file())
    return files.digest(planned.encode(), digests.of_library().encode(), *texts)


def epoch_path(root: str) -> Path:
    return plans.folder(root) / "epoch"


def _token_path(epoch: str) -> Path:
    """It lies among Snakemake's records, so as to be lost with them. It holds the last stamp."""
    return Path(".snakemake/metadata", f"catastrophes-{epoch}")


def epoch(run: Run, invocation: Invocation, fingerprint: str) -> str:
    """The present one, which begins now if need be."""
    present = files.text_or_empty(epoch_path(run.root))
    if invocation.is_job:
        return present
    token, stamp = _token_path(present), files.text_or_empty(receipts.stamp_path(run.root))
    # Another stamp means that the results came from elsewhere, such as from a backup.
    is_trusted = token.exists() and stamp in ("", token.read_text()) and invocation.sees_changes
    is_unchanged = stamp == fingerprint and all(b.is_complete for b in run.batches.values())
    if not present or not (is_trusted or is_unchanged or invocation.touches):
        present = invocation.time
        files.write_text(epoch_path(run.root), present)
        files.write_text(_token_path(present), stamp)
    if invocation.touches or not invocation.keeps_records:
        _token_path(present).unlink(missing_ok=True)
    return present


def stamp(root: str, fingerprint: str) -> None:
    """Note that the summary, and so every result, is of this config and this code."""
    files.write_text(receipts.stamp_path(root), fingerprint)
    if (token := _token_path(files.text_or_empty(epoch_path(root)))).exists():
        files.write_text(token, fingerprint)
    Path(root, receipts.OUTDATED).unlink(missing_ok=True)


def note_if_forced(invocation: Invocation, manifest: str) -> Path:
    """A file that tells a batch to compute its shards afresh; see `batches.compute`.

    Only the main process knows if the user asked for that: every cluster job is run with --force.
    """
    note = Path(manifest).with_suffix(".afresh")
    if not invocation.is_job:
        if not invocation.forces(manifest):
            note.unlink(missing_ok=True)
        elif not files.text_or_empty(note).startswith(invocation.time):  # else this is a retry
            files.write_text(note, f"{invocation.time}\n")
    return note


def closing_lines(root: str, fingerprint: str) -> str:
    """The answers that a run ends with, but only if they are this config's."""
    results = Path(os.path.abspath(root), "results")
    answers = files.text_or_empty(results / "answers.txt")
    if not answers or files.text_or_empty(receipts.stamp_path(root)) != fingerprint:
        return ""
    return f"\n{answers}\nOpen {results / 'summary.html'}"
