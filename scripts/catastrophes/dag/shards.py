"""The shards of simulations. Their stage's environment has no scipy."""

import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from .. import digests, files
from ..simulation.cell import Cell
from ..simulation.run import simulate
from . import archives
from .plans import Order

FORMAT = 1


@dataclass(frozen=True)
class Shard:
    """Trials `start` to `stop` of a cell, as simulated by the code with the digest `code`."""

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


@cache
def code_digest() -> str:
    """Of all that decides a cell's numbers. No import leads to the kernels, which are compiled."""
    kernels = files.PACKAGE.glob("simulation/**/kernels/*.py")
    modules = [".".join(path.relative_to(files.PACKAGE).with_suffix("").parts) for path in kernels]
    return digests.of_numbers("dag.shards", *modules)


def patience(predicted: float) -> float:
    """CPU seconds after which trials predicted to take this long count as runaways."""
    return 600 + 100 * predicted


def write(order: Order[Shard]) -> None:
    """Simulate a shard and store it, with the CPU seconds that it took."""
    shard = order.record
    if shard.code != code_digest():
        raise files.FileError("the simulations' code changed during the run; start it again.")
    began = time.thread_time()
    values = simulate(shard.cell, shard.start, shard.stop, patience(order.seconds))
    header = {"format": FORMAT, "shard": shard.to_dict(), "seconds": time.thread_time() - began}
    archives.write(order.path, header, {"values": values})


def check(order: Order[Shard]) -> None:
    read(order.path)


def read(path: str | Path) -> tuple[dict[str, Any], np.ndarray]:
    """Its header and values."""

    def belongs(header: archives.Header) -> bool:
        name = f"{Path(path).parent.name}/{Path(path).stem}"
        return Shard.from_dict(header["shard"]).name == name

    return archives.read(path, FORMAT, belongs, lambda header, arrays: (header, arrays["values"]))
