"""A receipt says which plan and code a job's outputs came from.

Snakemake's own triggers cannot tell whether an output fits today's config: outputs are committed,
so git sets their times, and `.snakemake/` may be gone. Where a receipt does not match, the run
writes the plan afresh, and Snakemake sees a newer input.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from .. import files
from .plans import FORMAT, Plan, folder


def path_of(root: str, name: str) -> Path:
    return folder(root) / f"{name}.receipt"


def checksum(path: str | Path) -> str | None:
    return files.digest(Path(path).read_bytes()) if Path(path).exists() else None


def write(plan: Plan[Any], plan_path: str, outputs: Iterable[str], code: Mapping[str, str]) -> None:
    """`code` has a digest for each module of the library that the job started from."""
    receipt = {
        "format": FORMAT,
        "plan": Path(plan_path).name,
        "yours": plan.yours,
        "code": code,
        "outputs": {path: checksum(path) for path in outputs},
    }
    files.write_text(path_of(plan.root, plan.name), json.dumps(receipt))


def read(path: Path) -> dict[str, Any]:
    """Empty if it is missing or damaged, which only costs a rebuild."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError):
        return {}


def finished_at(root: str, name: str, plan_file: str) -> float:
    """When the outputs were built from this plan and today's code; 0 if they were not."""
    path = path_of(root, name)
    receipt = read(path)
    if receipt.get("plan") != plan_file or not (folder(root) / plan_file).exists():
        return 0
    try:
        same_code = all(files.code_digest(module) == old for module, old in receipt["code"].items())
    except FileNotFoundError:  # the module has moved
        return 0
    untouched = all(checksum(output) == old for output, old in receipt["outputs"].items())
    return path.stat().st_mtime if same_code and untouched else 0
