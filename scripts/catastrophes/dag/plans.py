"""A plan is what the config comes to for one job. It is stored in a file named by its content.

That name is one of the job's params, so Snakemake reruns the job when its plan changes.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from .. import files
from . import records

S = TypeVar("S")
FORMAT = 3


@dataclass(frozen=True)
class Order(Generic[S]):
    """One shard to compute. Its path must change whenever its content would."""

    path: str
    stage: str  # the rule that computes it
    record: S  # what the stage's worker is told
    seconds: float  # predicted
    megabytes: float
    needs: Sequence[str] = ()  # the shards that it is made from, which are of an earlier stage


@dataclass(frozen=True)
class Shards:
    """Shards that a job reads, such as those of one cell's trials, in order."""

    paths: Sequence[str]


@dataclass(frozen=True)
class Plan(Generic[S]):
    """For one batch, table or figure. Its rule says what it reads and writes."""

    name: str  # for a table or figure, the stem of its file
    settings: S
    caption: str = ""  # of a figure; a table's is its rule's docstring
    yours: bool = False  # whether its outputs go when the config no longer asks for them
    seconds: float = 0.05  # predicted, beyond starting and reading shards
    root: str = "."  # the folder that holds results/ and figures/; the run fills it in
    inputs: Mapping[str, str] = field(default_factory=dict)  # paths by stem; the job fills them in

    @cached_property
    def text(self) -> str:
        return records.encode({"format": FORMAT, "plan": self})

    @cached_property
    def path(self) -> Path:
        return folder(self.root) / f"{self.name}-{files.digest(self.text.encode())}.json"

    @cached_property
    def shards(self) -> list[str]:
        """Those that the job reads: all that are named anywhere in its settings."""
        return list(dict.fromkeys(_shards_read(self.settings)))

    def write(self) -> None:
        files.ensure_text(self.path, self.text)


def folder(root: str) -> Path:
    return Path(root, "results/plans")


def read(path: str | Path) -> Plan[Any]:
    plan: Plan[Any] = records.decode(Path(path).read_bytes())["plan"]
    return plan


def _shards_read(settings: object) -> Iterator[str]:
    if isinstance(settings, Shards):
        yield from settings.paths
    elif isinstance(settings, Order):
        yield from settings.needs
    elif is_dataclass(settings):
        yield from _shards_read(vars(settings))
    elif isinstance(settings, dict):
        yield from _shards_read(list(settings.values()))
    elif isinstance(settings, list | tuple):
        for item in settings:
            yield from _shards_read(item)
