"""A plan is all that one table or figure depends on, as a JSON file named by its content.

Modification times cannot tell whether an output fits today's config: outputs are committed,
and `.snakemake/` may be gone. So a finished job leaves a receipt for its plan and its outputs.
Where the receipt does not match, the plan is written afresh, and Snakemake sees a newer input.
"""

import json
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Generic, Literal, TypeVar

from .. import files
from . import records

S = TypeVar("S")
FORMAT = 1
PLACES = {
    "table": ["results/tables/{}.csv"],
    "record": ["results/{}.csv"],  # differs from run to run, so not among the committed tables
    "figure": ["figures/{}.png", "figures/{}.pdf"],
    "check": ["results/verified.txt"],
    "page": ["results/summary.html", "results/provenance.csv", "results/answers.txt"],
}


@dataclass(frozen=True)
class Order(Generic[S]):
    """One shard to compute."""

    path: str
    stage: str
    worker: str  # `module:function`, which takes this order and writes the file
    record: S
    seconds: float  # predicted
    megabytes: float


@dataclass(frozen=True)
class Shards:
    """The files that hold one cell's trials, in order."""

    paths: Sequence[str]


@dataclass(frozen=True)
class Plan(Generic[S]):
    """The one declaration of a table or figure."""

    name: str
    builder: str  # `module:function`, as text because planning may not import it
    caption: str
    settings: S
    reads: Sequence[str] = ()  # tables by name; those that the run lacks are left out
    kind: Literal["table", "record", "figure", "check", "page"] = "table"
    verified: bool = False  # whether it sets simulated values beside exact ones
    yours: bool = False  # whether it goes when the config no longer asks for it
    seconds: float = 0.05  # predicted, beyond reading shards
    stage: str = ""  # the environment, where the kind does not say it
    # The run fills these in:
    root: str = "."  # the folder that holds results/ and figures/
    inputs: Mapping[str, str] = field(default_factory=dict)  # the paths of `reads`

    def __post_init__(self) -> None:
        usual = "plot" if self.kind == "figure" else "analyse"
        object.__setattr__(self, "stage", self.stage or usual)

    @property
    def rule(self) -> str:
        """The name of the rule that builds this alone."""
        prefix = {"check": "", "page": "", "figure": "plot_"}.get(self.kind, "table_")
        return prefix + self.name

    @property
    def cost(self) -> float:
        return self.seconds + 0.002 * len(self.shards) + 1.5 * (self.kind == "figure")

    @property
    def outputs(self) -> list[str]:
        return [str(Path(self.root, place.format(self.name))) for place in PLACES[self.kind]]

    @cached_property
    def id(self) -> str:
        code = files.code_digest(self.builder.partition(":")[0], "dag.build")
        return files.digest(records.encode([code, self]).encode())

    @property
    def path(self) -> str:
        return str(Path(self.root, "results/plans", f"{self.name}-{self.id}.json"))

    @property
    def receipt(self) -> Path:
        return Path(self.root, "results/plans", f"{self.name}.receipt")

    @cached_property
    def shards(self) -> list[str]:
        return list(dict.fromkeys(_shard_paths(self.settings)))

    def proof(self, path: str) -> str:
        """The receipt for the outputs as they are now, had they been built from this file."""
        head = {"format": FORMAT, "plan": Path(path).name, "yours": self.yours}
        return json.dumps(head | {"outputs": {p: checksum(p) for p in self.outputs}})

    @cached_property
    def is_current(self) -> bool:
        """Whether the outputs were provably built from this plan."""
        stored = Path(self.path).exists() and self.receipt.exists()
        return stored and self.receipt.read_bytes() == self.proof(self.path).encode()

    def publish(self) -> None:
        if not self.is_current:  # the time stamp gets past Snakemake's checksum of small inputs
            stored = {"format": FORMAT, "written": time.time(), "plan": self}
            files.write_text(self.path, records.encode(stored))


def checksum(path: str | Path) -> str | None:
    return files.digest(Path(path).read_bytes()) if Path(path).exists() else None


def _shard_paths(settings: object) -> Iterator[str]:
    if isinstance(settings, Shards):
        yield from settings.paths
    elif is_dataclass(settings):
        yield from _shard_paths(list(vars(settings).values()))
    elif isinstance(settings, list | tuple):
        for item in settings:
            yield from _shard_paths(item)
