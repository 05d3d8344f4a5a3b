"""Say what a run will replace, and remove what the config no longer asks for."""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..dag import plans, receipts
from .tasks import Run

UNMARKED = ("study_", "extinction_risk", "risk_over_time", "minimum_viable_K", "elasticities")
"""A user's outputs, among receipts that have no format and do not say whose they are."""

ROSTERS = ("extinction_times", "extinction_risk", "verification", "fit_models")
"""The tables whose first column names every study or fit in a folder."""


def _retiring(run: Run) -> Iterator[tuple[Path, list[Path]]]:
    """The receipts of users' outputs that no job makes, with those that are still unedited."""
    root = Path(run.root).resolve()
    for path in sorted(plans.folder(run.root).glob("*.receipt")):
        receipt = {} if path.stem in run.tasks else receipts.read(path)
        if receipt and receipt.get("yours", path.stem.startswith(UNMARKED)):
            outputs = receipt["outputs"].items()
            unedited = [Path(name) for name, old in outputs if receipts.checksum(name) == old]
            # The receipts in a copied folder still name the files of the original.
            yield path, [name for name in unedited if _is_output(name, root)]


def _is_output(path: Path, root: Path) -> bool:
    places = [(root / place).resolve() for place in ("figures", "results/tables")]
    return path.parent.resolve() in places


def replacements(run: Run, names: Iterable[str]) -> Iterator[str]:
    """Whose results in this folder the run will overwrite or remove, given whose it makes."""
    due = {name for name, task in run.tasks.items() if not task.finished_at}
    due |= {receipt.stem for receipt, outputs in _retiring(run) if outputs}
    found: set[str] = set()
    for name in due.intersection(ROSTERS):
        if (path := Path(run.root, f"results/tables/{name}.csv")).exists():
            with path.open(encoding="utf-8", errors="replace", newline="") as file:
                found |= {row[0] for row in list(csv.reader(file))[1:] if row}
    folder = f"{Path(run.root, 'results')}/"
    if lost := sorted(found.difference(names)):
        yield (
            f"Warning: this run replaces the results in {folder} of {', '.join(lost)}, which the "
            "config does not have. To keep them, give it another `output` folder."
        )
    if kept := sorted(found.intersection(names)):
        yield f"This run replaces the results in {folder} of {', '.join(kept)}."


def retire(run: Run) -> list[Path]:
    """Delete the figures and tables of studies and fits that are gone; shards can rebuild them."""
    removed = []
    for name in run.figures:  # the empty files of the rule plot_by_name
        if (marker := Path(f"plot_{name}")).is_file() and not marker.stat().st_size:
            marker.unlink()
    for receipt, outputs in list(_retiring(run)):
        for path in [*outputs, receipt]:
            path.unlink()
        removed += outputs
    return removed


def prune(run: Run) -> str:
    """Delete unused shards, plans and manifests, and what killed jobs left half-written."""
    results, planned = Path(run.root, "results"), plans.folder(run.root)
    shards = set(results.glob("shards/*/*.npz")).difference(run.shards())
    others = set(planned.glob("*.json")) - {planned / task.file for task in run.tasks.values()}
    for manifest in results.glob("batches/*/*.json"):
        if (name := f"{manifest.parent.name}.{manifest.stem}") not in run.tasks:
            others |= {manifest, receipts.path_of(run.root, name)}
    others |= {*results.rglob(".*.partial"), *Path(run.root, "figures").glob(".*.partial")}
    size = 0
    for path in filter(Path.exists, shards | others):
        size += path.stat().st_size
        path.unlink()
    return f"Pruned {len(shards)} shards, freeing {size / 1e6:.1f} MB."
