"""One point of a study's grid, and what is planned for it: its trials, or a curve through it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .. import checks
from ..dag.plans import Shards
from ..mappings import alpha_transformed, diffusion_limit, equal_mean
from ..models import INDIVIDUAL, LES, LRC, Model, Population, as_population, rounded_model


def _field(name: str) -> str:
    return "lam" if name == "lambda" else name


def _is_of_a_kind(name: str) -> bool:
    """As lambda_storm and f_storm are."""
    return "_" in name


@dataclass(frozen=True)
class Scenario:
    """One point of a study as configured, before its mapping."""

    model: str  # lrc, les or population; with `compare`, which of the pair it is
    compare: str
    r: float
    K: float
    x0: float
    threshold: float
    lam: float | None = None
    f: float | None = None
    sigma: float | None = None
    alpha: float | None = None
    kinds: tuple[tuple[str, float], ...] = ()  # lambda_NAME and f_NAME of each, in turn
    demographic: float | None = None
    harvest: float | None = None

    def at(self, values: Mapping[str, float]) -> "Scenario":
        """With other values of these parameters, named as in `Study.grids`."""
        own: dict[str, Any] = {_field(name): value for name, value in values.items()}
        kinds = dict(self.kinds) | {name: own.pop(name) for name in values if _is_of_a_kind(name)}
        return replace(self, **own, kinds=tuple(kinds.items()))

    def value(self, name: str) -> Any:
        """Of one parameter, named as in `Study.grids`."""
        if _is_of_a_kind(name):
            return dict(self.kinds)[name]
        return getattr(self, _field(name))

    @property
    def kind_names(self) -> list[str]:
        return [name.removeprefix("f_") for name, _ in self.kinds[1::2]]

    @property
    def terms(self) -> dict[str, Any]:
        """Those of `demographic` and `harvest` that its study gives."""
        return {name: value for name in INDIVIDUAL if (value := getattr(self, name)) is not None}

    def simulated(self) -> Model:
        """The model that this point stands for. No mapping touches the individual terms."""
        if any(self.terms.values()):
            return replace(as_population(self.mapped()), **self.terms)
        return self.mapped()

    def mapped(self) -> Model:
        """Without the individual terms: one of the paper's models, if its study's keys allow."""
        if self.model == Population.name or math.isinf(self.K) or self.f == 0:
            values: list[Any] = [value for _, value in self.kinds]
            values += [] if self.lam is None else [self.lam, self.f]
            pairs = list(zip(values[::2], values[1::2], strict=True))
            return Population(self.r, self.K, self.sigma or 0, pairs)
        if self.lam is None or self.sigma == 0:
            return LES(self.r, self.K, self.sigma or 0)
        given = LRC(self.r, self.K, self.lam, self.f or self._derived_f(self.lam))
        if self.model == "les":
            mapping = diffusion_limit if self.compare == "diffusion_limit" else equal_mean
            return rounded_model(mapping(given))
        return rounded_model(alpha_transformed(given, self.alpha) if self.alpha else given)

    @property
    def start(self) -> tuple[Model, float, float]:
        """What the solvers take."""
        return self.simulated(), self.x0, self.threshold

    def _derived_f(self, lam: float) -> float:
        """The f that the study's mapping turns into its sigma."""
        sigma = self.sigma or 0
        if lam == 0:
            raise checks.InputError("lambda", f"0 cannot give a sigma of {sigma:g} for any f")
        limit = self.compare == "diffusion_limit"
        f = math.exp(-sigma / math.sqrt(lam) if limit else -(sigma**2) / (2 * lam))
        if not checks.SMALLEST_FRACTION < checks.rounded(f) < 1:
            raise checks.InputError("sigma", f"{sigma:g} at lambda {lam:g} needs an f of {f:g}")
        return f


@dataclass(frozen=True)
class Lifetimes:
    """A scenario's trials until extinction; without shards, `status` says why."""

    study: str
    scenario: Scenario
    scheme: str
    status: str
    shards: Shards | None = None


@dataclass(frozen=True)
class Curve:
    """A scenario with one parameter, named as in `Study.grids`, running through `values`."""

    study: str
    scenario: Scenario
    parameter: str
    values: Sequence[float]


@dataclass(frozen=True)
class Sweep:
    """A study's grid."""

    cells: Sequence[Lifetimes]
    curves: Sequence[Curve]
