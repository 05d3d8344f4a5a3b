"""A cell: exactly what decides a set of simulated numbers."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Literal

from ..equations.model import Equations
from ..models import Model, Population, fields_in_use, individual_terms, model_from

Measure = Literal["extinction", "states", "power_sums", "critical_K"]

BLOCK = 1024
"""Trials per block of power sums. Shards hold whole blocks, so sharding never reorders a sum."""

POWERS = 8
"""Enough for the standard error of a fourth cumulant."""

BISECTIONS = 17
"""Halvings of the range of ln K, at most 35 wide: a critical K is good to 0.03%."""

MOST_STEPS = 2**25
"""A trial of equations is given up after this many steps. That takes some seconds."""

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
        if "equations" in fields["model"]:
            sequences = {name: tuple(fields[name]) for name in ("x0", "averages")}
            fields = fields | sequences | {"model": Equations.from_canonical(fields["model"])}
            return EquationsCell(**fields)
        fields = fields | {"model": model_from(fields["model"])}
        return cls(**fields)


@dataclass(frozen=True)
class EquationsCell(Cell):
    """Trials of a model given as equations. Its `dt` is the step of the noise, if there is any."""

    model: Equations  # type: ignore[assignment]
    x0: tuple[float, ...]  # type: ignore[assignment]
    averages: tuple[str, ...] = ()  # formulas to integrate over the time alive
    pace: float = 1.0  # about the time in which a size changes by a factor e
    tolerance: float = 1e-3  # of a size's relative error in one step, as the kernel estimates it
    most_steps: int = MOST_STEPS
    halved: bool = False  # the same trials with steps of half the length, to check the others
    common: bool = False  # whether all cells with this seed share their random numbers

    @property
    def kernel(self) -> str:
        return "equations"

    @cached_property
    def key(self) -> bytes:
        """Steps, horizon and averages leave a trial its catastrophes and its normals."""
        own = [] if self.common else [self.model.canonical(), self.x0, self.threshold]
        return hashlib.sha256(json.dumps([self.seed, *own], sort_keys=True).encode()).digest()[:16]

    def to_dict(self) -> dict[str, Any]:
        names = self.__dataclass_fields__.keys() - {"points", "jump_growth", "timing"}
        plain = {name: getattr(self, name) for name in sorted(names)}
        return plain | {"model": self.model.canonical()}
