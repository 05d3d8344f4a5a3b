"""The paper's two models, the general one that holds both, and their stationary moments.

Equation numbers are those of Schlomann, arXiv:1707.04668.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal, localcontext
from typing import Any, ClassVar, TypeVar

from . import checks

PARAMETER_CHECKS = {
    "r": checks.positive,
    "K": checks.positive,
    "lam": checks.non_negative,
    "f": checks.fraction,
    "sigma": checks.non_negative,
}
POPULATION_CHECKS = {
    "r": checks.signed,
    "K": checks.capacity,
    "sigma": checks.non_negative,
    "catastrophes": checks.kinds,
    "demographic": checks.non_negative,
    "harvest": checks.signed,
}
INDIVIDUAL = ("demographic", "harvest")
"""The parameters that count individuals. Unlike the others, they weigh more as X falls."""


@dataclass(frozen=True)
class LRC:
    """Logistic growth with random catastrophes (equation 1): X → f·X at rate `lam`."""

    name: ClassVar[str] = "lrc"
    r: float
    K: float
    lam: float
    f: float

    def __post_init__(self) -> None:
        _validate(self)

    @property
    def long_run_growth(self) -> float:
        """The mean growth rate of ln X when rare, r + λ·ln f."""
        return self.r + self.lam * math.log(self.f)

    @property
    def noise_variance(self) -> float:
        """The variance that ln X gains per unit time, λ·ln²f."""
        return self.lam * math.log(self.f) ** 2

    def moment(self, n: int) -> float:
        """The stationary E[Xⁿ], without extinction (equation 2)."""
        return _stationary(self, n, cumulant=False)

    def cumulant(self, n: int) -> float:
        """The stationary nth cumulant: the mean (equation 3), the variance (4), and so on."""
        return _stationary(self, n, cumulant=True)

    def _moment_ratio(self, m: int) -> Decimal:
        """E[X^(m+1)] / K·E[X^m]."""
        f = Decimal(self.f)
        loss = (1 - f**m) / m if m else -f.ln()
        return 1 - Decimal(self.lam) * loss / Decimal(self.r)


@dataclass(frozen=True)
class LES:
    """Logistic growth with environmental stochasticity (equation 5): Itô noise σ·X·dB."""

    name: ClassVar[str] = "les"
    r: float
    K: float
    sigma: float

    def __post_init__(self) -> None:
        _validate(self)

    @property
    def long_run_growth(self) -> float:
        """The mean growth rate of ln X when rare, r − σ²/2."""
        return self.r - self.sigma**2 / 2

    @property
    def noise_variance(self) -> float:
        """The variance that ln X gains per unit time, σ²."""
        return self.sigma**2

    def moment(self, n: int) -> float:
        """The stationary E[Xⁿ], without extinction (Appendix A)."""
        return _stationary(self, n, cumulant=False)

    def cumulant(self, n: int) -> float:
        """The stationary nth cumulant."""
        return _stationary(self, n, cumulant=True)

    def _moment_ratio(self, m: int) -> Decimal:
        """E[X^(m+1)] / K·E[X^m]."""
        return 1 + (m - 1) * Decimal(self.sigma) ** 2 / (2 * Decimal(self.r))


@dataclass(frozen=True)
class Population:
    """Logistic growth with noise σ·X·dB and any kinds of catastrophe, as pairs of (λ, f).

    K may be infinite, and only then may r be 0 or less. An f of 0 kills outright. Chance in single
    births and deaths adds a variance of `demographic`·X per unit time. `harvest` individuals are
    taken per unit time, or released if it is negative.
    """

    name: ClassVar[str] = "population"
    r: float
    K: float = math.inf
    sigma: float = 0.0
    catastrophes: Sequence[tuple[float, float]] = ()
    demographic: float = 0.0
    harvest: float = 0.0

    def __post_init__(self) -> None:
        for name, check in POPULATION_CHECKS.items():
            object.__setattr__(self, name, checks.checked(name, getattr(self, name), check))
        checks.check_growth(self.r, self.K)

    @property
    def long_run_growth(self) -> float:
        """The mean growth rate of ln X when rare, r − σ²/2 + Σ λ·ln f.

        Like `noise_variance`, it is for sizes at which demographic noise and harvest are slight.
        """
        return self.r - self.sigma**2 / 2 + self._jump_moment(1)

    @property
    def noise_variance(self) -> float:
        """The variance that ln X gains per unit time, σ² + Σ λ·ln²f."""
        return self.sigma**2 + self._jump_moment(2)

    def moment(self, n: int) -> float:
        """The stationary E[Xⁿ], without extinction."""
        return _stationary(self, n, cumulant=False)

    def cumulant(self, n: int) -> float:
        """The stationary nth cumulant."""
        return _stationary(self, n, cumulant=True)

    def _moment_ratio(self, m: int) -> Decimal:
        """E[X^(m+1)] / K·E[X^m]: each source of noise adds its own term."""
        parts: list[LRC | LES] = [LES(self.r, self.K, self.sigma)]
        parts += [LRC(self.r, self.K, lam, f) for lam, f in self.catastrophes if lam]
        return 1 + sum((part._moment_ratio(m) - 1 for part in parts), Decimal(0))

    def _jump_moment(self, n: int) -> float:
        kinds = [(lam, math.log(f) if f else -math.inf) for lam, f in self.catastrophes if lam]
        return sum(lam * log_f**n for lam, log_f in kinds)


Model = LRC | LES | Population
M = TypeVar("M", bound=Model)


def as_population(model: Model) -> Population:
    if isinstance(model, LRC):
        return Population(model.r, model.K, catastrophes=[(model.lam, model.f)])
    return Population(model.r, model.K, model.sigma) if isinstance(model, LES) else model


def individual_terms(model: Model) -> dict[str, float]:
    """Those of `demographic` and `harvest` that are not 0."""
    return {name: value for name in INDIVIDUAL if (value := getattr(model, name, 0))}


def is_random(model: Model) -> bool:
    return bool(model.noise_variance) or "demographic" in individual_terms(model)


def fields_in_use(model: Model) -> dict[str, Any]:
    """Without a `demographic` or `harvest` of 0, which must leave no trace in an id or a table."""
    return {name: value for name, value in vars(model).items() if value or name not in INDIVIDUAL}


def simplest(model: Model) -> Model:
    """A Population's LRC or LES twin if it has one, else itself."""
    if not isinstance(model, Population) or math.isinf(model.K) or individual_terms(model):
        return model
    kinds = [(lam, f) for lam, f in model.catastrophes if lam]
    if not kinds:
        return LES(model.r, model.K, model.sigma)
    is_lrc = len(kinds) == 1 and kinds[0][1] and not model.sigma
    return LRC(model.r, model.K, *kinds[0]) if is_lrc else model


def checked_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise checks.InputError("model", f"{model!r} is not an LRC, LES or Population model")
    return model


def as_lrc(model: object) -> LRC:
    """For the paper's mappings, which are defined for nothing else."""
    twin = simplest(checked_model(model))
    if not isinstance(twin, LRC):
        raise checks.InputError(
            "model",
            f"{model!r} is not an LRC model: a finite K, no noise, no harvest, and one kind of "
            "catastrophe that some survive",
        )
    return twin


def model_from(parameters: dict[str, Any]) -> Model:
    """The inverse of `fields_in_use`."""
    if "catastrophes" in parameters:
        return Population(**parameters)
    return LES(**parameters) if "sigma" in parameters else LRC(**parameters)


def public_name(parameter: str) -> str:
    """As configs and tables spell it; Python reserves `lambda`."""
    return "lambda" if parameter == "lam" else parameter


def rounded_model(model: M) -> M:
    def rounded(value: Any) -> Any:
        return tuple(map(rounded, value)) if isinstance(value, tuple) else checks.rounded(value)

    return replace(model, **{key: rounded(value) for key, value in vars(model).items()})


def require_stationary(model: Model) -> None:
    for name, value in individual_terms(model).items():
        raise checks.InputError(name, f"{value:g} must be 0 for a stationary law or its moments")
    if math.isinf(model.K):
        raise checks.InputError("K", "inf leaves nothing to settle at, so no stationary law")
    if math.isinf(model.long_run_growth):
        raise checks.InputError("f", "0 ends every population in time, so no stationary law")
    if model.long_run_growth <= 0:
        raise checks.InputError(
            "r",
            f"{model.r:g} leaves a long-run growth rate of {model.long_run_growth:.3g} in the "
            f"{model.name.upper()} model; a stationary law needs it above 0",
        )


def cumulants_from_moments(moments: Sequence[Any]) -> list[Any]:
    """Cumulants 1 to n from raw moments 1 to n, which may be numbers or arrays."""
    cumulants: list[Any] = []
    for n, moment in enumerate(moments):
        lower = sum(math.comb(n, k) * cumulants[k] * moments[n - 1 - k] for k in range(n))
        cumulants.append(moment - lower)
    return cumulants


def _validate(model: LRC | LES) -> None:
    for field in fields(model):
        value = checks.checked(field.name, getattr(model, field.name), PARAMETER_CHECKS[field.name])
        object.__setattr__(model, field.name, value)


def _stationary(model: Model, n: int, cumulant: bool) -> float:
    n = checks.checked("n", n, checks.whole(int(cumulant), 200))
    require_stationary(model)
    # Under weak noise each order of cumulant cancels as many digits as the variance lacks.
    lost = -math.log10(min(model.noise_variance / model.r, 1) or 1)
    with localcontext(prec=60 + math.ceil(n * (2 + lost))):
        moments = [Decimal(1)]
        for m in range(n):
            moments.append(moments[-1] * model._moment_ratio(m))
        scaled = cumulants_from_moments(moments[1:])[-1] if cumulant else moments[-1]
        result = float(scaled * Decimal(model.K) ** n)
    if math.isinf(result):
        raise OverflowError(f"order {n} at K = {model.K:g} is beyond the range of a float")
    return result
