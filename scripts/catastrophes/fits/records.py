"""What planning hands to the jobs of a fit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..dag.plans import Shards
from .clock import Clock


@dataclass(frozen=True)
class Data:
    """All that decides a posterior. The series' name does not."""

    times: Sequence[float]
    counts: Sequence[float]
    replicate: Sequence[str] | None
    settings: Mapping[str, Any]
    se: Sequence[float] | None = None


@dataclass(frozen=True)
class Fitted:
    """One series, or one set of replicates. Without a shard, `fault` says why."""

    fit: str
    series: str
    shards: Shards | None
    fault: str = ""


@dataclass(frozen=True)
class Asked:
    """What is asked of a posterior."""

    source: Fitted
    thresholds: Sequence[float]
    horizons: Sequence[float] = ()
    generation_time: float | None = None  # in years
    actions: Mapping[str, Mapping[str, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Described:
    """What the page says of a fit besides its tables."""

    name: str
    clock: Clock
    hosts: bool = False  # whether each count is of another one
    lacks_demographic: bool = False  # whether counts that may be of individuals were fitted without
    reading: Sequence[str] = ()  # sentences on how the file was read
    doubts: Sequence[str] = ()  # the reader's, about the whole file
    own_doubts: Mapping[str, Sequence[str]] = field(default_factory=dict)  # and by series
    figures: Sequence[str] = ()
    left_out: int = 0  # usable series that have no figure
