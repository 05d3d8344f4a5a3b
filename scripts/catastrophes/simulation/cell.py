"""A cell: exactly what decides a set of simulated numbers."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Literal

from ..models import Model, model_from

Measure = Literal["extinction", "states", "power_sums", "critical_K"]

BLOCK = 1024
"""Trials per block of power sums. Shards hold whole blocks, so sharding never reorders a sum."""

POWERS = 8
"""Enough for the standard error of a fourth cumulant."""

BISECTIONS = 17
"""Halvings of the range of ln K, at most 35 wide: a critical K is good to 0.03%."""

KERNELS = {
    ("lrc", "exact"): "lrc_jumps",
    ("les", "exact"): "les_splitting",
    ("lrc", "paper"): "bernoulli_euler",
    ("les", "paper"): "milstein",
}


@dataclass(frozen=True)
class Cell:
    """One model and one thing to measure; `run.simulate` describes the measures."""

    measure: Measure
    model: Model
    scheme: str
    seed: int
    x0: float
    threshold: float = 0.0  # 0: no absorption
    duration: float | None = None  # None: until extinction
    points: int = 1  # evenly spaced observations, the last at `duration`
    dt: float | None = None  # None: event by event
    jump_growth: bool = False  # whether Bernoulli–Euler grows on a step with a catastrophe

    @property
    def kernel(self) -> str:
        return KERNELS[self.model.name, self.scheme]

    @property
    def times(self) -> list[float]:
        """When the population is observed."""
        return [(self.duration or math.inf) * (i + 1) / self.points for i in range(self.points)]

    @cached_property
    def json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True, separators=(",", ":"))

    @property
    def key(self) -> bytes:
        """128 bits that, with a trial's number, select its random stream."""
        return hashlib.sha256(self.json.encode()).digest()[:16]

    @property
    def id(self) -> str:
        return self.key.hex()[:16]

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Cell":
        fields = fields | {"model": model_from(fields["model"])}
        return cls(**fields)
