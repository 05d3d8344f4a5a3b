"""A cell's shards joined in trial order, and the columns that describe it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..models import Model, public_name
from ..simulation.cell import Cell
from .plans import Shards
from .shards import Shard, read

Columns = dict[str, Any]
"""Part of one line of a table."""


@dataclass(frozen=True)
class ShardAsData:
    """Stands for a `Shard` in a plan, which holds only plain records, as `Equations` is none."""

    fields: dict[str, Any]  # from `Shard.to_dict`

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # as `copy` and `dataclasses` ask
            raise AttributeError(name)
        return getattr(Shard.from_dict(self.fields), name)


@dataclass(frozen=True)
class Sample:
    cell: Cell
    trials: int
    values: np.ndarray

    @property
    def bias(self) -> float:
        """The share by which the exact scheme's step may put a risk off."""
        from .cells import bias_allowance  # needs scipy, which the jobs that simulate lack

        return bias_allowance(self.cell) if self.cell.scheme == "exact" else 0.0

    @property
    def columns(self) -> Columns:
        cell = self.cell
        start = {"x0": cell.x0, "threshold": cell.threshold or math.nan, "trials": self.trials}
        return {"model": cell.model.name, "scheme": cell.scheme} | model_columns(cell.model) | start


def load(shards: Shards) -> Sample:
    parts = [read(path) for path in shards.paths]
    last = Shard.from_dict(parts[-1][0]["shard"])
    return Sample(last.cell, last.stop, np.concatenate([values for _, values in parts]))


def model_columns(model: Model) -> Columns:
    names = ("r", "K", "lam", "f", "sigma")
    return {public_name(name): getattr(model, name, math.nan) for name in names}
