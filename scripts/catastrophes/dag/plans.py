"""A plan is what one part of the config expands into: a grid's cells, or a fit's series.

It is stored as lines of `name: JSON`, so that a job parses only the line that it needs.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from .. import files
from . import records

S = TypeVar("S")
FORMAT = 4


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
class Plan:
    name: str  # by which the rules ask for it
    cells: Any  # records, whose type is between the planner and the functions that read them
    keys: Mapping[str, Any] = field(default_factory=dict)  # of the config, that it comes from
    solving_seconds: float = 0  # predicted, for a table of exact values at all its cells
    caption: str = ""  # if it is for one figure, whose caption depends on the config

    @cached_property
    def shards(self) -> list[str]:
        """All that are named anywhere in its cells."""
        return list(dict.fromkeys(_shards_in(self.cells)))


def folder(root: str) -> Path:
    return Path(root, "results/plans")


def store(root: str, lines: Mapping[str, object]) -> str:
    """In a file that is named by its content, so that no later run changes what a job reads."""
    named = {"format": FORMAT, **lines}
    text = "".join(f"{name}: {records.encode(record)}\n" for name, record in named.items())
    path = folder(root) / f"{files.digest(text.encode())}.txt"
    files.ensure_text(path, text)
    return str(path)


def read(path: str | Path, name: str = "cells") -> Any:
    start = f"{name}: "
    with open(path, encoding="utf-8") as file:
        for line in file:
            if line.startswith(start):
                return records.decode(line.removeprefix(start))
    raise files.FileError(f"{path} has no line for {name}. Delete that file and run again.")


def _shards_in(cells: object) -> Iterator[str]:
    if isinstance(cells, Shards):
        yield from cells.paths
    elif is_dataclass(cells):
        yield from _shards_in(vars(cells))
    elif isinstance(cells, dict):
        yield from _shards_in(list(cells.values()))
    elif isinstance(cells, list | tuple):
        for item in cells:
            yield from _shards_in(item)
