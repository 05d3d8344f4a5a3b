"""Remove what the config no longer asks for."""

import json
from pathlib import Path

from .pipeline import USER_TABLES, Pipeline
from .plans import checksum, shard_path


def retire_studies(pipeline: Pipeline) -> list[str]:
    """Delete the figures and tables of user studies that are gone, and say which.

    Only files that a receipt proves to be ours, and unedited; their shards can rebuild them.
    """
    current, removed = {plan.name for plan in pipeline.plans}, []
    for receipt in sorted(Path(pipeline.path("results/plans")).glob("*.receipt")):
        name = receipt.stem
        if name in current or not (name.startswith("study_") or name in USER_TABLES):
            continue
        for path, signed in json.loads(receipt.read_bytes())["outputs"].items():
            if checksum(path) == signed:
                Path(path).unlink()
                removed.append(path)
        receipt.unlink()
    return removed


def prune(pipeline: Pipeline) -> str:
    """Delete unused shards and plans, and what killed jobs left half-written."""
    results = Path(pipeline.path("results"))
    keep = {Path(shard_path(pipeline.config.output, name)) for name in pipeline.runs.shards}
    keep |= {Path(plan.path) for plan in pipeline.plans}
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
