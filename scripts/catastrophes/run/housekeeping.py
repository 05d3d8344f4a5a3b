"""Remove what the config no longer asks for."""

import json
from pathlib import Path

from ..dag.plans import checksum
from .pipeline import Pipeline

UNMARKED = ("study_", "extinction_risk", "risk_over_time", "minimum_viable_K", "elasticities")
"""A user's outputs, among receipts that have no format and do not say whose they are."""


def retire_studies(pipeline: Pipeline) -> list[str]:
    """Delete the figures and tables of user studies that are gone, and say which.

    Only files that a receipt proves to be ours, and unedited; their shards can rebuild them.
    """
    removed = []
    for receipt in sorted(Path(pipeline.path("results/plans")).glob("*.receipt")):
        name, proof = receipt.stem, json.loads(receipt.read_bytes())
        if name in pipeline.plans or not proof.get("yours", name.startswith(UNMARKED)):
            continue
        for path, signed in proof["outputs"].items():
            if checksum(path) == signed:
                Path(path).unlink()
                removed.append(path)
        receipt.unlink()
    return removed


def prune(pipeline: Pipeline) -> str:
    """Delete unused shards and plans, and what killed jobs left half-written."""
    results = Path(pipeline.path("results"))
    keep = set(map(Path, pipeline.requests.shards))
    keep |= {Path(plan.path) for plan in pipeline.plans.values()}
    shards = set(results.glob("shards/*/*.npz")) - keep
    others = {*results.glob("plans/*.json"), *results.rglob(".*.partial")} - keep
    others |= set(Path(pipeline.path("figures")).glob(".*.partial"))
    size = sum(path.stat().st_size for path in shards | others)
    for path in shards | others:
        path.unlink()
    for shard in shards:
        (results / "logs/simulate" / shard.parent.name / f"{shard.stem}.log").unlink(
            missing_ok=True
        )
    return f"Pruned {len(shards)} shards, freeing {size / 1e6:.1f} MB."
