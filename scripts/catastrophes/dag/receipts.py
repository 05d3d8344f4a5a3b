"""A receipt says what a job's outputs were made from: which plan, which code and which inputs.

Receipts never make a job run. They let the summary check that the outputs belong together,
which Snakemake cannot know after `--touch`, or once `.snakemake/` is lost.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from .. import files
from .plans import FORMAT, folder

Checksums = Mapping[str, str | None]  # by path


@dataclass(frozen=True)
class Receipt:
    plan: str  # the name of its file
    yours: bool  # as in the plan
    code: Mapping[str, str]  # a digest for each module of the library that the job started from
    inputs: Checksums
    outputs: Checksums


YOURS_IN_FORMAT_1 = (
    "study_",
    "extinction_risk",
    "risk_over_time",
    "minimum_viable_K",
    "elasticities",
)
"""The first receipts did not say whether an output is a user's, but these beginnings do."""


def path_of(root: str, name: str) -> Path:
    return folder(root) / f"{name}.receipt"


def names(root: str) -> list[str]:
    return sorted(path.stem for path in folder(root).glob("*.receipt"))


def checksums(paths: Iterable[str]) -> Checksums:
    return {path: files.checksum(path) for path in paths}


def write(root: str, name: str, receipt: Receipt) -> None:
    files.write_text(path_of(root, name), json.dumps({"format": FORMAT} | asdict(receipt)))


def read(root: str, name: str) -> Receipt | None:
    """None if it is missing or damaged. Earlier formats list no inputs."""
    try:
        stored = json.loads(path_of(root, name).read_bytes())
        return Receipt(
            plan=stored["plan"],
            yours=stored.get("yours", name.startswith(YOURS_IN_FORMAT_1)),
            code=stored.get("code", {}),
            inputs=stored.get("inputs", {}),
            outputs=stored["outputs"],
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None
