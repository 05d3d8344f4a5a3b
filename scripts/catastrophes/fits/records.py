"""What planning hands to the jobs of a fit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..dag.plans import Shards


@dataclass(frozen=True)
class Data:
    """All that decides a posterior. The series' name does not."""

    times: Sequence[float]
    counts: Sequence[float]
    replicate: Sequence[str] | None
    settings: Mapping[str, Any]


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
    generation_time: float | None = None


@dataclass(frozen=True)
class Described:
    """What the page says of a fit besides its tables."""

    name: str
    account: str  # of how the file was read
    in_years: bool
    hosts: bool  # whether each count is of another one
    figures: Sequence[str]
    left_out: int  # usable series that have no figure
