"""The keys of a study whose model is given as equations."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
    model_validator,
)

from .. import checks
from ..checks import InputError
from ..equations.formulas import checked_name, parse
from ..equations.model import EXTINCT, MOST_POPULATIONS
from ..equations.tree import as_text, names_in
from ..simulation.equations.layout import MOST_AVERAGES
from .fields import (
    AS_GRID,
    Points,
    PositiveGrid,
    RateGrid,
    Section,
    SignedGrid,
    Trials,
    one_of,
    read_grid,
    suggestion,
)
from .reading import refuse_cut_formula
from .study import Study, named_kinds

Grid = tuple[float, ...]
Grids = Grid | dict[str, Grid]
"""One grid for all populations, or one for each by its name."""

AS_GRIDS = WithJsonSchema(
    {
        "anyOf": [
            AS_GRID.json_schema,
            {"type": "object", "additionalProperties": AS_GRID.json_schema},
        ]
    }
)
Formula = Annotated[str, WithJsonSchema({"type": ["string", "number"]})]

INSTEAD = {
    "r": "put it under `parameters`",
    "K": "put it under `parameters`",
    "harvest": "subtract it in the equation",
    "target_time": "sweep a parameter, and read τ",
    "target_risk": "sweep a parameter, and read the risk",
    "generation_time": "give the `horizons` that you need",
}
"""For keys that only a study of the logistic model has."""

EXAMPLES = {"equations": "X: r*X*(1 - X/K)", "parameters": "K: 1000", "averages": "size: A + B"}


def _survival(value: object) -> float:
    if not 0 <= (share := checks.number(value)) <= 1:
        raise ValueError(f"{share:g} must be from 0 to 1")
    return 1.0 if share == 1 else checks.surviving_share(share)


def _is_range(given: Mapping[str, object]) -> bool:
    return bool(given.keys() & {"from", "points"})


def _grids_of(check: Callable[[object], float]) -> BeforeValidator:
    def read(given: object) -> Grids:
        if not isinstance(given, dict) or _is_range(given):
            return read_grid(given, check)
        return {
            checked_name(name, str(name)): checks.checked(name, grid, lambda g: read_grid(g, check))
            for name, grid in given.items()
            if grid is not None
        }

    return BeforeValidator(read)


Shares = Annotated[Grids, _grids_of(_survival), AS_GRIDS]
Sizes = Annotated[Grids, _grids_of(checks.non_negative), AS_GRIDS]


class SharedKind(Section):
    """One kind of catastrophe, which strikes all populations at once."""

    lam: RateGrid = Field(alias="lambda")
    """Catastrophes of this kind per unit time."""
    f: Shares
    """The fraction that survives one, for all or for each; 1 spares a population."""


class Optimise(Section):
    """The search for a parameter's best value."""

    parameter: str
    """One of `parameters`. The search stays within its grid."""
    maximise: Formula
    """A formula of tau, the averages and the parameters, such as `yield * tau`."""

    @model_validator(mode="before")
    @classmethod
    def _only_maximises(cls, values: object) -> object:
        for key in ("minimise", "minimize"):
            if isinstance(values, dict) and values.get(key) is not None:
                raise InputError(
                    key, "is not a key; maximise its negative, as in `maximise: -cost`"
                )
        return values


class EquationStudy(Section):
    """A model given as equations, at every combination of its grids."""

    equations: dict[str, Formula]
    """dX/dt between catastrophes, for each population by its name."""
    parameters: dict[str, SignedGrid] = Field(default_factory=dict)
    """The values of each other name in the formulas."""
    lam: RateGrid | None = Field(None, alias="lambda")
    """Catastrophes per unit time."""
    f: Shares | None = None
    """The fraction that survives one, for all or for each; 1 spares a population."""
    catastrophes: dict[str, SharedKind] | None = None
    """Several kinds by name, in place of lambda and f."""
    sigma: Sizes | None = None
    """Noise strength, for all or for each. It is independent between populations."""
    x0: Sizes = (10.0,)
    """Initial size, for all or for each."""
    threshold: PositiveGrid = (1.0,)
    """Extinct at or below this."""
    extinct: Annotated[Literal["any", "total"], one_of(*EXTINCT)] = "any"
    """What must fall to the threshold: any one population, or their sum."""
    compare: Annotated[Literal["none", "diffusion_limit"], one_of("none", "diffusion_limit")] = (
        "none"
    )
    """Whether to walk from the catastrophes to their diffusion limit."""
    alpha: PositiveGrid | None = None
    """Positions on that way; 1 if not given. The model as given and the limit are always run."""
    trials: Trials = 5000
    """Trials per cell, before `trial_scale`."""
    horizons: PositiveGrid = (20.0, 50.0, 100.0)
    """Times by which the risk of extinction is reported."""
    fit_points: Points | None = None
    """How many of the largest K the exponent is fitted to, if a parameter K has a grid."""
    averages: dict[str, Formula] = Field(default_factory=dict)
    """Formulas to average over the time alive, by name."""
    optimise: Optimise | None = None

    @model_validator(mode="before")
    @classmethod
    def _keys_that_apply(cls, values: dict[str, Any]) -> dict[str, Any]:
        values = dict(values)
        for key in sorted(values.keys() & Study.model_fields.keys() - cls.model_fields.keys()):
            if values.pop(key) is not None:
                remedy = INSTEAD.get(key, "take it out")
                raise InputError(key, f"does not apply to a study of equations; {remedy}")
        if isinstance(given := values.get("threshold"), dict) and not _is_range(given):
            raise InputError(
                "threshold",
                "is the same for all populations; to give one its own, change that one's unit",
            )
        for key in ("equations", "averages", "optimise"):
            if isinstance(values.get(key), dict):
                refuse_cut_formula(list(values[key].items()), key)
        for key in ("equations", "parameters", "averages"):
            if values.get(key) is not None:
                values[key] = _by_name(key, values[key])
        return values

    @field_validator("equations", "averages", mode="before")
    @classmethod
    def _as_text(cls, formulas: dict[str, object], info: ValidationInfo) -> dict[str, str]:
        most = MOST_POPULATIONS if info.field_name == "equations" else MOST_AVERAGES
        if len(formulas) > most:
            raise ValueError(f"give at most {most}, not {len(formulas)}")
        # Anything else is no formula, which `parse` says best.
        return {
            name: text if isinstance(text, str) else as_text(parse(text, key=name))
            for name, text in formulas.items()
        }

    @field_validator("catastrophes", mode="before")
    @classmethod
    def _named_kinds(cls, kinds: object) -> object:
        return named_kinds(kinds)

    @model_validator(mode="after")
    def _describes_a_model(self) -> Self:
        self._check_formulas()
        self._check_chance()
        for key, grids in self._by_population():
            if isinstance(grids, dict):
                self._check_populations(key, grids)
        if self.fit_points and self.fit_points > len(self.parameters.get("K", ())):
            raise InputError("fit_points", f"needs a parameter K with {self.fit_points} values")
        return self

    def _check_formulas(self) -> None:
        if not self.equations:
            raise InputError("equations", "is empty; give one as in `X: r*X*(1 - X/K)`")
        for name in self.equations.keys() & self.parameters.keys():
            raise InputError(f"parameters.{name}", "is a population; its first size goes in x0")
        for name in self.averages.keys() & {"tau", *self.parameters}:
            raise InputError(f"averages.{name}", "is the name of a parameter or of τ; rename it")
        names, used = [*self.equations, *self.parameters], set()
        for key, formulas in ("equations", self.equations), ("averages", self.averages):
            for name, text in formulas.items():
                used |= names_in(parse(text, names, f"{key}.{name}"))
        if self.optimise:
            used |= self._names_in_objective(self.optimise)
        if unused := [name for name in self.parameters if name not in used]:
            raise InputError(f"parameters.{unused[0]}", "no formula uses it; use it or take it out")

    def _names_in_objective(self, optimise: Optimise) -> set[str]:
        name, key = optimise.parameter, "optimise.maximise"
        if name not in self.parameters:
            hint = suggestion(name, self.parameters) if self.parameters else "there are none"
            raise InputError("optimise.parameter", f"{name!r} is not in `parameters`; {hint}")
        if len(self.parameters[name]) < 2:
            raise InputError(
                f"parameters.{name}",
                "needs a grid to be searched in, as in {from: 100, to: 900, points: 9}",
            )
        results = ["tau", *self.averages]
        for size in names_in(parse(optimise.maximise, key=key)) & self.equations.keys() - {
            *results
        }:
            raise InputError(key, f"{size} changes over time; name its average in `averages`")
        used = names_in(parse(optimise.maximise, [*results, *self.parameters], key))
        if "tau" in used and "tau" in self.parameters:
            raise InputError("parameters.tau", "in `maximise` this name means τ; rename it")
        if used.isdisjoint(results):
            raise InputError(key, f"should use one of {', '.join(results)}")
        return used

    def _check_chance(self) -> None:
        if self.catastrophes and (self.lam or self.f):
            key = "lambda" if self.lam else "f"
            raise InputError(key, "conflicts with `catastrophes`; make it one of the kinds there")
        if not self.lam and (self.f or not (self.catastrophes or self.sigma)):
            raise InputError("lambda", "missing; a study needs catastrophes or noise")
        if self.lam and not self.f:
            raise InputError("f", "missing; catastrophes need a size")
        if self.compare != "none" and not self.kinds:
            raise InputError("compare", "needs catastrophes to turn into noise; give lambda and f")
        if self.alpha and self.compare == "none":
            raise InputError("alpha", f"{self.alpha[0]:g} needs `compare: diffusion_limit`")

    def _by_population(self) -> Iterator[tuple[str, Grids | None]]:
        yield from {"f": self.f, "sigma": self.sigma, "x0": self.x0}.items()
        for name, kind in (self.catastrophes or {}).items():
            yield f"catastrophes.{name}.f", kind.f

    def _check_populations(self, key: str, grids: Mapping[str, Grid]) -> None:
        listed = ", ".join(self.equations)
        for name in grids.keys() - self.equations.keys():
            raise InputError(f"{key}.{name}", f"there is no such population; there are {listed}")
        if missing := [name for name in self.equations if name not in grids]:
            raise InputError(
                key, f"{missing[0]} has no value; give one for all, or one for each of {listed}"
            )

    @property
    def kinds(self) -> dict[str, tuple[Grid, Grids]]:
        """Each kind's lambda and f, by the ending of their columns' names."""
        if self.lam and self.f:
            return {"": (self.lam, self.f)}
        return {f"_{name}": (kind.lam, kind.f) for name, kind in (self.catastrophes or {}).items()}


def _by_name(key: str, block: object) -> dict[str, object]:
    """Less those that an overlay has set to null."""
    if not isinstance(block, dict):
        raise InputError(key, f"{block!r} should give each by its name, as in `{EXAMPLES[key]}`")
    given = {name: value for name, value in block.items() if value is not None}
    named = {checked_name(name, key): value for name, value in given.items()}
    if len(named) < len(given):
        raise InputError(key, "two names are the same letters, encoded in two ways")
    return named
