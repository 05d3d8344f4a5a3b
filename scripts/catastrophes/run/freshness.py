"""Keep old results from passing for new where Snakemake's own records cannot.

Those records may be lost, may describe other files than are there now, or may be set aside, as by
`--touch`. Three small files in results/plans/ stand in:

epoch     Every table and figure depends on it. So when a new one begins, Snakemake makes them all
          again, from the shards that are there.
last-run  When jobs last ran here. A copy lies among Snakemake's records, and is lost with them.
          While the two agree, the records are of these files, and the epoch stays.
stamp     The fingerprint of the config and code that the summary was made with. It goes before any
          job runs with another. While it fits, all is up to date, and the epoch stays too.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from .. import digests, files
from ..dag import plans, records
from ..dag.receipts import OUTDATED, stamp_path
from .invocation import Invocation
from .tasks import Run


def fingerprint(run: Run, sources: Iterable[Path]) -> str:
    """Of the config, the counts, the library, and these further files of rules and functions."""
    planned = records.encode([run.config, [plan.path for plan in run.plans.values()]])
    texts = sorted(path.read_bytes() for path in sources if path.is_file())
    return files.digest(planned.encode(), digests.of_library().encode(), *texts)


def epoch(run: Run, invocation: Invocation, fingerprint: str) -> str:
    """The present one, which begins now if need be. Call it once, before any job."""
    path, last_run = plans.folder(run.root) / "epoch", plans.folder(run.root) / "last-run"
    present = files.text_or_empty(path)
    if invocation.is_job:
        return present
    # Snakemake keeps its records by path, so a folder under another name has none.
    copy = Path(".snakemake/metadata", f"catastrophes-{files.digest(run.root.encode())}")
    has_records = copy.exists() and copy.read_text() == files.text_or_empty(last_run)
    stamped = files.text_or_empty(stamp_path(run.root))
    is_up_to_date = stamped == fingerprint and all(b.is_complete for b in run.batches.values())
    is_seen = has_records and invocation.sees_changes

    if not present or not (is_seen or is_up_to_date or invocation.touches):
        present, has_records = invocation.time, True  # all that is older will be made again
        files.write_text(path, present)
    if invocation.runs_jobs and stamped and stamped != fingerprint:
        stamp_path(run.root).unlink()
        files.write_text(plans.folder(run.root) / "outdated-at", invocation.time)
    if invocation.touches or not invocation.keeps_records:
        copy.unlink(missing_ok=True)
    elif has_records and (invocation.runs_jobs or present == invocation.time):
        for file in (last_run, copy):
            files.write_text(file, invocation.time)
    return present


def outdated_at(root: str) -> str:
    """When the stamp last went. As a param, it remakes the summary even for the old config."""
    return files.text_or_empty(plans.folder(root) / "outdated-at")


def stamp(root: str, fingerprint: str) -> None:
    """Note that the summary, and so every result, is of this config and this code."""
    files.write_text(stamp_path(root), fingerprint)
    Path(root, OUTDATED).unlink(missing_ok=True)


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
    if not answers or files.text_or_empty(stamp_path(root)) != fingerprint:
        return ""
    return f"\n{answers}\nOpen {results / 'summary.html'}"
