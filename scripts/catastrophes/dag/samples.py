"""A cell's shards joined in trial order, and the columns that describe it."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..files import FileError
from ..models import Model, public_name
from ..simulation import shards as stored
from ..simulation.cell import Cell
from .cells import bias_allowance
from .plans import Shards

Columns = dict[str, Any]
"""Part of one line of a table."""


@dataclass(frozen=True)
class Sample:
    cell: Cell
    trials: int
    values: np.ndarray

    @property
    def bias(self) -> float:
        """The share by which the exact scheme's step may put a risk off."""
        return bias_allowance(self.cell) if self.cell.scheme == "exact" else 0.0

    @property
    def columns(self) -> Columns:
        cell = self.cell
        start = {"x0": cell.x0, "threshold": cell.threshold or math.nan, "trials": self.trials}
        return {"model": cell.model.name, "scheme": cell.scheme} | model_columns(cell.model) | start


def _name(path: str) -> str:
    return f"{Path(path).parent.name}/{Path(path).stem}"


def read(path: str) -> tuple[dict[str, Any], np.ndarray]:
    try:
        return stored.read_shard(path, _name(path))
    except FileError:  # name every bad shard in the folder, so that one round mends them all
        neighbours = map(str, sorted(Path(path).parent.glob("*.npz")))
        stored.require_sound({other: _name(other) for other in neighbours})
        raise


def load(shards: Shards) -> Sample:
    parts = [read(path) for path in shards.paths]
    last = stored.Shard.from_dict(parts[-1][0]["shard"])
    return Sample(last.cell, last.stop, np.concatenate([values for _, values in parts]))


def model_columns(model: Model) -> Columns:
    names = ("r", "K", "lam", "f", "sigma")
    return {public_name(name): getattr(model, name, math.nan) for name in names}
