"""The samples of population sizes that planning hands to the paper's tables."""

from dataclasses import dataclass

from ..dag.plans import Shards
from ..models import Model


@dataclass(frozen=True)
class Observed:
    """Paths of fixed duration, and their place in a panel. No shards: exact values only."""

    study: str
    model: Model
    shards: Shards
    alpha: float | None = None
    beta: float | None = None
