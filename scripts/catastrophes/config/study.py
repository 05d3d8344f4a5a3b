"""The keys of a study."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from .. import checks
from ..checks import InputError
from .fields import (
    CapacityGrid,
    Fraction,
    Points,
    Positive,
    PositiveGrid,
    RateGrid,
    Section,
    ShareGrid,
    SignedGrid,
    Trials,
    by_safe_name,
    one_of,
)

Comparison = Literal["none", "diffusion_limit", "equal_mean"]


def named_kinds(kinds: object) -> object:
    if not isinstance(kinds, dict):
        raise ValueError("should name each kind, as in `storm: {lambda: 0.1, f: 0.2}`")
    if taken := [name for name in kinds if f"_{name}".endswith("_base")]:
        raise ValueError(f"{taken[0]!r} would clash with the tables' `_base` columns; rename it")
    return by_safe_name({name: kind for name, kind in kinds.items() if kind is not None})


class Kind(Section):
    """One kind of catastrophe."""

    lam: RateGrid = Field(alias="lambda")
    """Catastrophes of this kind per unit time."""
    f: ShareGrid
    """The fraction that survives one; 0 kills outright."""


class Study(Section):
    """A sweep of extinction cells: every combination of its grids."""

    r: SignedGrid
    """Growth rate, per unit time; 0 or less needs an infinite K."""
    K: CapacityGrid
    """Carrying capacity, or inf."""
    lam: RateGrid | None = Field(None, alias="lambda")
    """Catastrophes per unit time."""
    f: ShareGrid | None = None
    """The fraction that survives a catastrophe; 0 kills outright."""
    catastrophes: dict[str, Kind] | None = None
    """Several kinds by name, in place of lambda and f."""
    sigma: RateGrid | None = None
    """Noise strength. With `compare` it takes the place of f."""
    demographic: RateGrid | None = None
    """Variance from single births and deaths: about their two rates per head, added."""
    harvest: SignedGrid | None = None
    """Individuals taken per unit time, or below 0 released. Even 0 asks for the safe harvest."""
    compare: Annotated[Comparison, one_of("none", "diffusion_limit", "equal_mean")] = "none"
    """The mapping that pairs each LRC model with an LES one."""
    alpha: PositiveGrid | None = None
    """Position along the diffusion limit (equation 7); 1 if not given."""
    x0: PositiveGrid = (10.0,)
    """Initial population."""
    threshold: PositiveGrid = (1.0,)
    """The population counts as extinct at or below this."""
    trials: Trials = 5000
    """Trials per cell, before `trial_scale`."""
    fit_points: Points | None = None
    """How many of the largest K the exponent is fitted to; the larger half if not given."""
    horizons: PositiveGrid = (20.0, 50.0, 100.0)
    """Times by which the risk of extinction is reported."""
    target_time: Positive = 1000.0
    """The mean extinction time that a viable K must reach."""
    target_risk: Fraction = 0.05
    """The risk, by each horizon, that a viable K or a safe harvest must not exceed."""
    generation_time: Positive | None = None
    """In years. Says that time is in years, and asks for Red List criterion E."""
    jump_growth: bool | None = None
    """Paper's scheme: grow on steps with a catastrophe too. If not given, where alpha is not 1."""

    @field_validator("catastrophes", mode="before")
    @classmethod
    def _named_kinds(cls, kinds: object) -> object:
        return named_kinds(kinds)

    @model_validator(mode="after")
    def _describes_a_model(self) -> Self:
        if self.catastrophes and (self.lam or self.f):
            key = "lambda" if self.lam else "f"
            raise InputError(key, "conflicts with `catastrophes`; make it one of the kinds there")
        checks.check_growth(self.r[0], self.K[0])
        if self.compare != "none":
            self._has_a_partner()
        others = self.sigma or self.catastrophes or self.demographic or self.harvest
        if not self.lam and (self.f or self.compare != "none" or not others):
            raise InputError("lambda", "missing; a study needs catastrophes, noise or a harvest")
        if self.lam and not (self.f or (self.compare != "none" and self.sigma)):
            hint = ", or else sigma needs `compare` to derive it" if self.sigma else ""
            raise InputError("f", f"missing; catastrophes need a size{hint}")
        if self.alpha and self.compare != "diffusion_limit":
            raise InputError("alpha", f"{self.alpha[0]:g} needs `compare: diffusion_limit`")
        if self.fit_points and self.fit_points > len(self.K):
            raise InputError(
                "fit_points", f"{self.fit_points} is more than the {len(self.K)} values of K to fit"
            )
        checks.check_threshold(self.K[0], self.x0[0], self.threshold[-1])
        return self

    def _has_a_partner(self) -> None:
        """With `compare`, the keys must describe an LRC model for the mapping to take."""
        if self.f and self.sigma:
            remedy = "give only one, or leave out `compare` for noise and catastrophes together"
            raise InputError("sigma", f"{self.sigma[0]:g} conflicts with f; {remedy}")
        if self.catastrophes or math.isinf(self.K[-1]) or (self.f and not self.f[0]):
            needs = "one kind of catastrophe, as lambda and f, with f above 0 and a finite K"
            raise InputError("compare", f"the paper's mappings need {needs}")

    @property
    def grids(self) -> dict[str, tuple[float, ...]]:
        """Those that are given, by the names of their columns, with K last."""
        grids = {"r": self.r, "lambda": self.lam, "f": self.f, "sigma": self.sigma}
        for name, kind in (self.catastrophes or {}).items():
            grids |= {f"lambda_{name}": kind.lam, f"f_{name}": kind.f}
        grids |= {"demographic": self.demographic, "harvest": self.harvest}
        grids |= {"x0": self.x0, "threshold": self.threshold, "K": self.K}
        return {name: grid for name, grid in grids.items() if grid}
