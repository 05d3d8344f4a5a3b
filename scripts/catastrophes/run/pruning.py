"""Delete the shards that the config no longer uses, and the working files that went with them."""

from dataclasses import dataclass
from pathlib import Path

from ..dag import batches, plans
from .tasks import Run

MAX_LISTED = 20


@dataclass(frozen=True)
class Unused:
    shards: list[Path]
    working_files: list[Path]  # plans, grids, manifests, and what killed jobs left half-written

    @property
    def paths(self) -> list[Path]:
        return self.shards + self.working_files

    @property
    def megabytes(self) -> float:
        return sum(path.stat().st_size for path in self.paths) / 1e6


def unused(run: Run) -> Unused:
    results, figures = Path(run.root, "results"), Path(run.root, "figures")
    shards = set(results.glob("shards/*/*.npz")).difference(run.shards())

    working = {*results.glob("batches/*/*"), *results.glob("grids/*")}
    working |= {*plans.folder(run.root).glob("*.txt"), *plans.folder(run.root).glob("*.json")}
    working -= {batches.manifest_path(run.root, name) for name in run.batches}
    working -= {results / f"grids/{name}.txt" for name in run.plans}
    working -= {Path(stored.path) for stored in (*run.plans.values(), *run.batches.values())}
    working -= {Path(run.store())}
    working |= {*results.rglob(".*.partial"), *figures.glob(".*.partial")}
    return Unused(sorted(shards), sorted(working))


def preview(run: Run) -> str:
    found = unused(run)
    lines = [f"  {path}" for path in found.shards[:MAX_LISTED]]
    if more := len(found.shards) - len(lines):
        lines.append(f"  and {more:,} more")
    heading = (
        f"To delete: {len(found.shards):,} shards and {len(found.working_files):,} working files "
        f"that this config does not use, {found.megabytes:.1f} MB. Tables and figures stay."
    )
    return "\n".join([heading, *lines])


def prune(run: Run) -> str:
    found = unused(run)
    megabytes = found.megabytes
    for path in found.paths:
        path.unlink()
    return f"Pruned {len(found.shards)} shards, freeing {megabytes:.1f} MB."
