"""What a job asks of a cluster. Each retry doubles it."""

import math
from typing import Any

from ..dag.cells import seconds_per_trial
from ..dag.plans import Plan
from ..simulation.shards import Shard
from .pipeline import Pipeline

SLOWEST_NODE = 4
"""How many times the predicted CPU time a first attempt is given."""


def seconds(shard: Shard) -> float:
    return (shard.stop - shard.start) * seconds_per_trial(shard.cell)


def _megabytes(shard: Shard) -> float:
    """The size of its values."""
    trials, cell = shard.stop - shard.start, shard.cell
    return trials * cell.points * (1 / 16 if cell.measure == "power_sums" else 8) / 1e6


def shard_minutes(shard: Shard, attempt: int) -> int:
    return (1 + math.ceil(SLOWEST_NODE * seconds(shard) / 60)) << (attempt - 1)


def shard_memory(shard: Shard, attempt: int) -> int:
    """In MB. The floor is for compiling a kernel, and for Snakemake itself on the node."""
    return (700 + math.ceil(12 * _megabytes(shard))) << (attempt - 1)


def plan_minutes(plan: Plan[Any], attempt: int) -> int:
    """The solver may take a second or so for each row."""
    rows = len(plan.settings) if isinstance(plan.settings, list) else 0
    return (10 + rows // 60 + len(plan.shards) // 1000) << (attempt - 1)


def plan_memory(pipeline: Pipeline, plan: Plan[Any], attempt: int) -> int:
    """In MB."""
    data = sum(_megabytes(pipeline.requests.shards[name]) for name in plan.shards)
    return (900 + math.ceil(4 * data)) << (attempt - 1)
