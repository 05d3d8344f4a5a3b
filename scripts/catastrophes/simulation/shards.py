"""Shards on disk: a NumPy archive of `values` and a JSON `header` that says what they are."""

import json
import math
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import files
from .cell import Cell
from .run import KERNELS, simulate

FORMAT = 1


@dataclass(frozen=True)
class Shard:
    """Trials `start` to `stop` of a cell, as simulated by the kernel sources `code`."""

    cell: Cell
    start: int
    stop: int
    code: str

    @property
    def name(self) -> str:
        return f"{self.code}/{self.cell.id}-{self.start}-{self.stop}"

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"cell": self.cell.to_dict()}

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Shard":
        return cls(Cell.from_dict(fields["cell"]), fields["start"], fields["stop"], fields["code"])


def write_shard(shard: Shard, path: str | Path, patience: float = math.inf) -> None:
    """Simulate a shard and store it, with the CPU seconds that it took."""
    KERNELS.require_sources(shard.code)
    began = time.thread_time()
    values = simulate(shard.cell, shard.start, shard.stop, patience)
    seconds = time.thread_time() - began
    header = {"format": FORMAT, "shard": shard.to_dict(), "seconds": seconds}
    with files.atomic(path) as file:
        np.savez(file, header=json.dumps(header), values=values)


def read_shard(path: str | Path, name: str | None = None) -> tuple[dict[str, Any], np.ndarray]:
    """A shard's header and values, once its checksums, format and name have passed."""
    try:
        with open(path, "rb") as file, np.load(file) as archive:
            if archive.zip.testzip():
                raise ValueError("bad checksum")
            header, values = json.loads(archive["header"].item()), archive["values"]
        if header["format"] != FORMAT:
            fault = f"has format {header['format']}, but this version reads format {FORMAT}"
        elif name and Shard.from_dict(header["shard"]).name != name:
            fault = "holds other trials than its name says"
        else:
            return header, values
    except Exception as error:  # damage surfaces as almost any exception type
        fault = f"is damaged ({type(error).__name__})"
    raise files.FileError(f"shard {path} {fault}. Delete that file and run again to recompute it.")


def require_sound(names: dict[str, str]) -> None:
    """Name every bad shard at once, so that one round mends them all. `names` is by path."""
    faults = []
    for path, name in names.items():
        try:
            read_shard(path, name)
        except files.FileError as error:
            faults.append(str(error))
    if faults:
        raise files.FileError("\n".join(faults))
