"""A cell's shards joined in trial order, and the columns that describe it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..mappings import Scenario
from ..models import Model, public_name
from ..planning.plans import Plan, shard_path
from ..simulation.cell import Cell
from ..simulation.shards import Shard, read_shard
from ..theory.extinction import log_tau, tau

Row = dict[str, Any]


@dataclass(frozen=True)
class Sample:
    cell: Cell
    trials: int
    values: np.ndarray

    @property
    def columns(self) -> Row:
        cell = self.cell
        start = {"x0": cell.x0, "threshold": cell.threshold or math.nan, "trials": self.trials}
        return {"model": cell.model.name, "scheme": cell.scheme} | model_columns(cell.model) | start


def load(plan: Plan, row: Row) -> Sample:
    parts = [read_shard(shard_path(plan.root, name), name) for name in row["shards"]]
    last = Shard.from_dict(parts[-1][0]["shard"])
    return Sample(last.cell, last.stop, np.concatenate([values for _, values in parts]))


def model_columns(model: Model) -> Row:
    names = ("r", "K", "lam", "f", "sigma")
    return {public_name(name): getattr(model, name, math.nan) for name in names}


def scenario_columns(row: Row) -> Row:
    """Study, model, scheme, the parameters as simulated, and as configured."""
    s = Scenario(**row["scenario"])
    head = {"study": row["study"], "model": s.model} | {k: row[k] for k in row.keys() & {"scheme"}}
    head |= {"alpha": s.alpha, "K_base": s.K} | model_columns(s.simulated())
    head |= {"x0": s.x0, "threshold": s.threshold, "compare": s.compare}
    head |= {"r_base": s.r, "lambda_base": s.lam, "f_base": s.f, "sigma_base": s.sigma}
    return {column: math.nan if value is None else value for column, value in head.items()}


def exact_columns(scenario: Scenario) -> Row:
    start = (scenario.simulated(), scenario.x0, scenario.threshold)
    return {"tau_exact": tau(*start), "log10_tau_exact": log_tau(*start) / math.log(10)}
