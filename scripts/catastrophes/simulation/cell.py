"""A cell: exactly what decides a set of simulated numbers."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Literal

from ..models import Model, Population, fields_in_use, individual_terms, model_from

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
    timing: bool = False  # whether an LES death is drawn within its step, or put in the middle

    @property
    def kernel(self) -> str:
        if individual_terms(self.model):
            return "individual_population"
        if isinstance(self.model, Population):
            return "exponential_population" if math.isinf(self.model.K) else "logistic_population"
        return KERNELS[self.model.name, self.scheme]

    @property
    def times(self) -> list[float]:
        """When the population is observed."""
        return [(self.duration or math.inf) * (i + 1) / self.points for i in range(self.points)]

    @cached_property
    def json(self) -> str:
        return json.dumps(self.to_dict(), sort_keys=True, separators=(",", ":"))

    @cached_property
    def key(self) -> bytes:
        """128 bits that, with a trial's number, select its stream. `timing` changes no path."""
        untimed = replace(self, timing=False) if self.timing else self
        return hashlib.sha256(untimed.json.encode()).digest()[:16]

    @cached_property
    def id(self) -> str:
        return hashlib.sha256(self.json.encode()).hexdigest()[:16]

    def to_dict(self) -> dict[str, Any]:
        """Without `timing` unless it is set, as stored cells of format 1 have it."""
        fields = asdict(self) | {"model": fields_in_use(self.model)}
        if not self.timing:
            del fields["timing"]
        return fields

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Cell":
        fields = fields | {"model": model_from(fields["model"])}
        return cls(**fields)
