"""One folder holds one config's results: warn of those that a run replaces, and remove the rest."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .. import files
from ..dag import receipts
from .tasks import Run

ROSTERS = ("extinction_times", "extinction_risk", "verification", "fit_models")
"""The tables whose first column names every study or fit in a folder."""


@dataclass
class Warner:
    """Says whose results will be replaced, as Snakemake comes to the jobs that its targets need."""

    run: Run
    told: set[str] = field(default_factory=set)

    def before(self, job: str, surely: bool) -> Iterator[str]:
        """`job` is the name of a task."""
        run = self.run
        tables = [name for name in ROSTERS if job in (name, "summary") and _is_outdated(run, name)]
        if job == "summary":  # which needs every table, and retires those that are unwanted
            tables += [name for name, outputs in _unwanted(run) if outputs]
        if tables and job == "summary" and "verification" in run.tasks:
            tables.append("verification")  # it has no settings, but follows the other tables
        found = _names_in(run, tables) - self.told
        self.told |= found

        replaces = "replaces" if surely else "may replace"
        whose = f"the results in {Path(run.root, 'results')}/ of"
        if lost := sorted(found.difference(run.names)):
            yield (
                f"Warning: this run {replaces} {whose} {', '.join(lost)}, which the config does "
                "not have. To keep them, give it another `output` folder."
            )
        if kept := sorted(found.intersection(run.names)):
            yield f"This run {replaces} {whose} {', '.join(kept)}."


def _is_outdated(run: Run, name: str) -> bool:
    """Whether the run makes this table, and from other settings than before."""
    if name not in run.tasks:
        return False
    receipt = receipts.read(run.root, name)
    return receipt is None or receipt.plan != Path(run.tasks[name].plan).name


def _names_in(run: Run, tables: Iterable[str]) -> set[str]:
    found: set[str] = set()
    for table in set(tables).intersection(ROSTERS):
        path = Path(run.root, f"results/tables/{table}.csv")
        if path.exists():
            with path.open(encoding="utf-8", errors="replace", newline="") as file:
                found |= {row[0] for row in list(csv.reader(file))[1:] if row}
    return found


def _unwanted(run: Run) -> Iterator[tuple[str, list[Path]]]:
    """Users' tables and figures that no job makes, each with its files that are still unedited."""
    # The receipts in a copied folder still name the files of the original, which must stay.
    places = [Path(run.root, place).resolve() for place in ("figures", "results", "results/tables")]
    for name in receipts.names(run.root):
        receipt = None if name in run.tasks else receipts.read(run.root, name)
        if receipt and receipt.yours:
            outputs = receipt.outputs.items()
            unedited = [Path(path) for path, made in outputs if files.checksum(path) == made]
            yield name, [path for path in unedited if path.parent.resolve() in places]


def retire(run: Run) -> list[Path]:
    """Delete the figures and tables of studies and fits that are gone; shards can rebuild them."""
    removed = []
    for name, outputs in list(_unwanted(run)):
        for path in [*outputs, receipts.path_of(run.root, name)]:
            path.unlink()
        removed += outputs
    return removed
