"""Say what a run will replace, and remove what the config no longer asks for."""

import csv
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ..dag import records
from ..dag.jobs import Job
from ..dag.plans import checksum

UNMARKED = ("study_", "extinction_risk", "risk_over_time", "minimum_viable_K", "elasticities")
"""A user's outputs, among receipts that have no format and do not say whose they are."""

ROSTERS = ("extinction_times.csv", "extinction_risk.csv", "verification.csv", "fit_models.csv")
"""The tables whose first column names every study or fit in a folder."""


def _retiring(root: str, jobs: Iterable[Job]) -> Iterator[tuple[Path, list[str]]]:
    """The receipts of users' outputs that no job makes, with those that are still unedited."""
    made = {os.path.abspath(path) for job in jobs for path in job.outputs}
    for receipt in sorted(Path(root, "results/plans").glob("*.receipt")):
        proof = json.loads(receipt.read_bytes())
        outputs, is_yours = proof["outputs"], proof.get("yours", receipt.stem.startswith(UNMARKED))
        if is_yours and not made & set(map(os.path.abspath, outputs)):
            yield receipt, [path for path, signed in outputs.items() if checksum(path) == signed]


def replacements(root: str, jobs: Sequence[Job], due: Sequence[Job]) -> Iterator[str]:
    """Whose results in this folder the `due` jobs will overwrite or remove."""
    paths = [Path(path) for job in due for path in job.outputs]
    paths += [Path(path) for _, outputs in _retiring(root, jobs) for path in outputs]
    found: set[str] = set()
    for path in paths:
        if path.name in ROSTERS and path.exists():
            with path.open(encoding="utf-8", errors="replace", newline="") as file:
                found |= {row[0] for row in list(csv.reader(file))[1:] if row}
    if not found:
        return
    page: str = next(job.orders[0] for job in jobs if job.name == "summarise")
    wanted = set(records.decode(Path(page).read_bytes())["plan"].settings.names)
    folder = f"{Path(root, 'results')}/"
    if lost := sorted(found - wanted):
        yield (
            f"Warning: this run replaces the results in {folder} of {', '.join(lost)}, which the "
            "config does not have. To keep them, give it another `output` folder."
        )
    if kept := sorted(found & wanted):
        yield f"This run replaces the results in {folder} of {', '.join(kept)}."


def retire_studies(root: str, jobs: Sequence[Job]) -> list[str]:
    """Delete the figures and tables of studies that are gone; their shards can rebuild them."""
    removed = []
    for receipt, outputs in list(_retiring(root, jobs)):
        for path in [*outputs, str(receipt)]:
            Path(path).unlink()
        removed += outputs
    return removed


def prune(root: str, jobs: Sequence[Job]) -> str:
    """Delete unused shards and plans, and what killed jobs left half-written."""
    results = Path(root, "results")
    keep = {Path(path) for job in jobs for path in (*job.orders, *job.outputs)}
    shards = set(results.glob("shards/*/*.npz")) - keep
    others = {*results.glob("plans/*.json"), *results.rglob(".*.partial")} - keep
    others |= set(Path(root, "figures").glob(".*.partial"))
    size = sum(path.stat().st_size for path in shards | others)
    for path in shards | others:
        path.unlink()
    return f"Pruned {len(shards)} shards, freeing {size / 1e6:.1f} MB."
