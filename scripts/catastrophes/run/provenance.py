"""Where a run came from, and what it cost."""

import platform
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from typing import Any

import pandas as pd

from .. import __version__
from ..dag.plans import Plan, Shards
from ..files import PACKAGE
from ..simulation.shards import Shard, read_shard

PACKAGES = ("snakemake", "numpy", "numba", "llvmlite", "scipy", "pandas", "matplotlib", "seaborn")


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


def provenance(plan: Plan[Mapping[str, Any]]) -> pd.DataFrame:
    facts = {"catastrophes": __version__, "commit": _commit(), "python": platform.python_version()}
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):  # a conda environment holds one stage's
            facts[package] = metadata.version(package)
    facts |= {f"{stage} sources": code for stage, code in plan.settings["sources"].items()}
    config = pd.json_normalize(plan.settings["config"]).iloc[0].dropna()
    facts |= {str(key): str(value) for key, value in config.items()}
    return pd.DataFrame(facts.items(), columns=["key", "value"])


def run_times(plan: Plan[Shards]) -> pd.DataFrame:
    """CPU seconds by kernel and measure, as each shard recorded them."""
    rows = []
    for path in plan.shards:
        header = read_shard(path)[0]
        shard = Shard.from_dict(header["shard"])
        work = {"shards": 1, "trials": shard.stop - shard.start, "cpu_seconds": header["seconds"]}
        rows.append({"kernel": shard.cell.kernel, "measure": shard.cell.measure} | work)
    table = pd.DataFrame(rows, columns=["kernel", "measure", "shards", "trials", "cpu_seconds"])
    return table.groupby(["kernel", "measure"]).sum().round(2).reset_index()
