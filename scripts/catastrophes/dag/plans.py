"""A plan is the slice of the config that one job depends on, as a file named by its content."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from .. import files
from . import records

S = TypeVar("S")
FORMAT = 2


@dataclass(frozen=True)
class Order(Generic[S]):
    """One shard to compute."""

    path: str
    stage: str  # the rule that computes it
    worker: str  # a module of the library, with `write(order)` and `read(path)`
    record: S
    seconds: float  # predicted
    megabytes: float


@dataclass(frozen=True)
class Shards:
    """The files that hold one cell's trials, in order."""

    paths: Sequence[str]


@dataclass(frozen=True)
class Plan(Generic[S]):
    """For one batch, table or figure. Its rule says what it reads and writes."""

    name: str  # for a table or figure, the stem of its file
    settings: S
    caption: str = ""  # of a figure; a table's is its rule's docstring
    yours: bool = False  # whether it goes when the config no longer asks for it
    seconds: float = 0.05  # predicted, beyond starting and reading shards
    root: str = "."  # the folder that holds results/ and figures/; the run fills it in
    inputs: Mapping[str, str] = field(default_factory=dict)  # paths by stem; the job fills them in

    @cached_property
    def id(self) -> str:
        return files.digest(records.encode(self).encode())

    @property
    def path(self) -> Path:
        return folder(self.root) / f"{self.name}-{self.id}.json"

    @cached_property
    def shards(self) -> list[str]:
        return list(dict.fromkeys(_shard_paths(self.settings)))

    def write(self) -> None:
        """With the time, so that Snakemake sees a changed input even if it knows the checksum."""
        stored = {"format": FORMAT, "written": time.time(), "plan": self}
        files.write_text(self.path, records.encode(stored))


def folder(root: str) -> Path:
    return Path(root, "results/plans")


def read(path: str | Path) -> Plan[Any]:
    plan: Plan[Any] = records.decode(Path(path).read_bytes())["plan"]
    return plan


def _shard_paths(settings: object) -> Iterator[str]:
    if isinstance(settings, Shards):
        yield from settings.paths
    elif isinstance(settings, Order):
        yield settings.path
    elif is_dataclass(settings):
        yield from _shard_paths(list(vars(settings).values()))
    elif isinstance(settings, list | tuple):
        for item in settings:
            yield from _shard_paths(item)
