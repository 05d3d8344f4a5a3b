"""The worker of the simulation stage, whose environment has no scipy."""

from ..simulation.shards import Shard, write_shard
from .plans import Order


def patience(predicted: float) -> float:
    """CPU seconds after which trials predicted to take this long count as runaways."""
    return 600 + 100 * predicted


def write(order: Order[Shard]) -> None:
    write_shard(order.record, order.path, patience(order.seconds))
