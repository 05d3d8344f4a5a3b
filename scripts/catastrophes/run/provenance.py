"""Where a run came from."""

import json
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .. import __version__, digests
from ..files import PACKAGE


def _commit() -> str:
    checkout = PACKAGE.parents[1]
    with suppress(OSError, subprocess.CalledProcessError):
        if (checkout / ".git").exists():
            git = ["git", "-C", str(checkout)]
            commit = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()
            sources = ["Snakefile", "scripts", "workflow"]
            edits = subprocess.check_output([*git, "status", "--porcelain", *sources])
            return commit + (" with uncommitted changes" if edits else "")
    return "not run from a git checkout"


def provenance(root: str, planned: Mapping[str, str]) -> dict[str, str]:
    """Libraries are as the last job of each stage found them, as each may have its environment."""
    versions: dict[str, dict[str, list[str]]] = {}
    for path in sorted(Path(root, "results/logs").glob("*/versions.json")):
        for library, version in json.loads(path.read_bytes()).items():
            versions.setdefault(library, {}).setdefault(version, []).append(path.parent.name)
    facts = {"catastrophes": __version__, "commit": _commit(), "sources": digests.of_library()}
    for library, used in sorted(versions.items()):
        by_stage = [f"{version} ({', '.join(stages)})" for version, stages in used.items()]
        facts[library] = "; ".join(by_stage if len(used) > 1 else used)
    return facts | dict(planned)
