"""A cell's shards joined in trial order, and the columns that describe it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..models import Model, public_name
from ..simulation import shards as stored
from ..simulation.cell import Cell
from .plans import Shards

Columns = dict[str, Any]
"""Part of one line of a table."""


@dataclass(frozen=True)
class Sample:
    cell: Cell
    trials: int
    values: np.ndarray

    @property
    def columns(self) -> Columns:
        cell = self.cell
        start = {"x0": cell.x0, "threshold": cell.threshold or math.nan, "trials": self.trials}
        return {"model": cell.model.name, "scheme": cell.scheme} | model_columns(cell.model) | start


def _name(path: str) -> str:
    return f"{Path(path).parent.name}/{Path(path).stem}"


def load(shards: Shards) -> Sample:
    parts = [stored.read_shard(path, _name(path)) for path in shards.paths]
    last = stored.Shard.from_dict(parts[-1][0]["shard"])
    return Sample(last.cell, last.stop, np.concatenate([values for _, values in parts]))


def require_sound(paths: Iterable[str]) -> None:
    stored.require_sound({path: _name(path) for path in paths})


def model_columns(model: Model) -> Columns:
    names = ("r", "K", "lam", "f", "sigma")
    return {public_name(name): getattr(model, name, math.nan) for name in names}
