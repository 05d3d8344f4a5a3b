"""The paper's two models, the general one that holds both, and their stationary moments.

Equation numbers are those of Schlomann, arXiv:1707.04668.

A model's `name` and the names of its fields are hashed into each cell's random streams. Renaming
one changes every simulated number.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal, localcontext
from typing import Any, ClassVar, TypeVar

from . import checks
from .equations.formulas import parse
from .equations.model import Equations
from .equations.parts import Kind, Parts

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

HIGHEST_ORDER = 200
"""Of a moment or cumulant. The digits that are carried, and so the cost, grow with the order."""

SPARE_DIGITS = 60
"""Carried beyond those that a cumulant is expected to lose by cancellation."""


@dataclass(frozen=True)
class LRC:
    """Logistic growth with random catastrophes: equation 1 of the paper.

    The size X grows as dX/dt = r·X·(1 − X/K). Catastrophes strike at random, and each takes X to
    f·X. A model cannot be changed; `dataclasses.replace` makes an altered copy.

    Parameters
    ----------
    r : float
        The growth rate when rare, per unit time; above 0.
    K : float
        The carrying capacity, in your unit of size; above 0 and finite.
    lam : float
        λ, the mean number of catastrophes per unit time; 0 or more.
    f : float
        The fraction that survives a catastrophe; between 0 and 1, both excluded.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LRC(r=1, K=10_000, lam=0.1, f=0.01)
    >>> round(c.mean_extinction_time(model, x0=10, threshold=1), 1)
    100.1
    """

    name: ClassVar[str] = "lrc"
    r: float
    K: float
    lam: float
    f: float

    def __post_init__(self) -> None:
        _validate(self)

    @property
    def long_run_growth(self) -> float:
        """The mean growth rate of ln X when rare, r + λ·ln f.

        Returns
        -------
        float
            Per unit time. At or below 0, no K makes the population last long.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.5)
        >>> round(model.long_run_growth, 3)
        0.931
        """
        return self.r + self.lam * math.log(self.f)

    @property
    def noise_variance(self) -> float:
        """The variance that ln X gains per unit time, λ·ln²f.

        Returns
        -------
        float
            Per unit time.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.5)
        >>> round(model.noise_variance, 3)
        0.048
        """
        return self.lam * math.log(self.f) ** 2

    def moment(self, n: int) -> float:
        """The stationary moment E[Xⁿ], without extinction (equation 2).

        Parameters
        ----------
        n : int
            The order, from 0 to 200.

        Returns
        -------
        float
            In the unit of size to the power n.

        Raises
        ------
        InputError
            If there is no stationary law. It needs long-run growth above 0.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.5)
        >>> round(model.moment(1), 1)
        93.1
        """
        return _stationary(self, n, cumulant=False)

    def cumulant(self, n: int) -> float:
        """A stationary cumulant, without extinction (equations 3 and 4 are the first two).

        Parameters
        ----------
        n : int
            The order, from 1 to 200. The first is the mean, and the second the variance.

        Returns
        -------
        float
            In the unit of size to the power n.

        Raises
        ------
        InputError
            If there is no stationary law. It needs long-run growth above 0.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.LRC(r=1, K=100, lam=0.1, f=0.5)
        >>> round(model.cumulant(2), 1)
        179.8
        """
        return _stationary(self, n, cumulant=True)

    @property
    def parts(self) -> Parts:
        """What the solvers and the simulation ask of any model.

        Returns
        -------
        Parts
            Its populations, drift, parameters, noise and kinds of catastrophe.

        Examples
        --------
        >>> import catastrophes as c
        >>> c.LRC(r=1, K=100, lam=0.1, f=0.5).parts.populations
        ('X',)
        """
        return _logistic_parts(self)

    def _moment_ratio(self, m: int) -> Decimal:
        """E[X^(m+1)] / K·E[X^m]."""
        f = Decimal(self.f)
        loss = (1 - f**m) / m if m else -f.ln()
        return 1 - Decimal(self.lam) * loss / Decimal(self.r)


@dataclass(frozen=True)
class LES:
    """Logistic growth with environmental stochasticity: equation 5 of the paper.

    The size X follows dX = r·X·(1 − X/K) dt + σ·X dB, in Itô's sense. A model cannot be changed;
    `dataclasses.replace` makes an altered copy.

    Parameters
    ----------
    r : float
        The growth rate when rare, per unit time; above 0.
    K : float
        The carrying capacity, in your unit of size; above 0 and finite.
    sigma : float
        σ, the strength of the noise; 0 or more. ln X gains a variance of σ² per unit time.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.LES(r=1, K=10_000, sigma=1)
    >>> round(c.mean_extinction_time(model, x0=10, threshold=1))
    9000
    """

    name: ClassVar[str] = "les"
    r: float
    K: float
    sigma: float

    def __post_init__(self) -> None:
        _validate(self)

    @property
    def long_run_growth(self) -> float:
        """The mean growth rate of ln X when rare, r − σ²/2.

        Returns
        -------
        float
            Per unit time. At or below 0, no K makes the population last long.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.LES(r=1, K=100, sigma=0.5)
        >>> round(model.long_run_growth, 3)
        0.875
        """
        return self.r - self.sigma**2 / 2

    @property
    def noise_variance(self) -> float:
        """The variance that ln X gains per unit time, σ².

        Returns
        -------
        float
            Per unit time.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.LES(r=1, K=100, sigma=0.5)
        >>> round(model.noise_variance, 3)
        0.25
        """
        return self.sigma**2

    def moment(self, n: int) -> float:
        """The stationary moment E[Xⁿ], without extinction (Appendix A).

        Parameters
        ----------
        n : int
            The order, from 0 to 200.

        Returns
        -------
        float
            In the unit of size to the power n.

        Raises
        ------
        InputError
            If there is no stationary law. It needs long-run growth above 0.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.LES(r=1, K=100, sigma=0.5)
        >>> round(model.moment(1), 1)
        87.5
        """
        return _stationary(self, n, cumulant=False)

    def cumulant(self, n: int) -> float:
        """A stationary cumulant, without extinction.

        Parameters
        ----------
        n : int
            The order, from 1 to 200. The first is the mean, and the second the variance.

        Returns
        -------
        float
            In the unit of size to the power n.

        Raises
        ------
        InputError
            If there is no stationary law. It needs long-run growth above 0.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.LES(r=1, K=100, sigma=0.5)
        >>> round(model.cumulant(2), 1)
        1093.8
        """
        return _stationary(self, n, cumulant=True)

    @property
    def parts(self) -> Parts:
        """What the solvers and the simulation ask of any model.

        Returns
        -------
        Parts
            Its populations, drift, parameters, noise and kinds of catastrophe.

        Examples
        --------
        >>> import catastrophes as c
        >>> c.LES(r=1, K=100, sigma=0.5).parts.populations
        ('X',)
        """
        return _logistic_parts(self)

    def _moment_ratio(self, m: int) -> Decimal:
        """E[X^(m+1)] / K·E[X^m]."""
        return 1 + (m - 1) * Decimal(self.sigma) ** 2 / (2 * Decimal(self.r))


@dataclass(frozen=True)
class Population:
    """Logistic growth with any noise, catastrophes and harvest. It includes `LRC` and `LES`.

    The size X follows dX = [r·X·(1 − X/K) − h] dt + √(σ²·X² + v·X) dB, in Itô's sense, and each
    catastrophe takes X to f·X. Use one unit of time and one of size throughout. A model cannot be
    changed; `dataclasses.replace` makes an altered copy.

    Parameters
    ----------
    r : float
        The growth rate when rare, per unit time. It may be 0 or less only if K is infinite.
    K : float, default inf
        The carrying capacity. Infinite means that growth is exponential.
    sigma : float, default 0
        σ, the strength of the environmental noise. ln X gains a variance of σ² per unit
        time.
    catastrophes : sequence of (float, float), default none
        A pair (λ, f) for each kind: the mean number per unit time, and the fraction that
        survives one. An f of 0 kills outright.
    demographic : float, default 0
        v, the variance from chance in single births and deaths, per head and unit time. It
        is about the birth rate plus the death rate. Give it if there are a few dozen
        individuals or fewer.
    harvest : float, default 0
        h, the number taken per unit time, whatever the size. Below 0 it is a release.

    Examples
    --------
    >>> import catastrophes as c
    >>> birds = c.Population(r=0.4, K=300, sigma=0.2, catastrophes=[(0.1, 0.2)])
    >>> round(c.extinction_risk(birds, horizon=50, x0=50, threshold=5), 2)
    0.27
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

        It holds at sizes where demographic noise and the harvest are slight.

        Returns
        -------
        float
            Per unit time. At or below 0, no K makes the population last long.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.Population(r=1, K=100, sigma=0.5, catastrophes=[(0.1, 0.5)])
        >>> round(model.long_run_growth, 3)
        0.806
        """
        return self.r - self.sigma**2 / 2 + self._jump_moment(1)

    @property
    def noise_variance(self) -> float:
        """The variance that ln X gains per unit time, σ² + Σ λ·ln²f.

        It holds at sizes where demographic noise and the harvest are slight.

        Returns
        -------
        float
            Per unit time.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.Population(r=1, K=100, sigma=0.5, catastrophes=[(0.1, 0.5)])
        >>> round(model.noise_variance, 3)
        0.298
        """
        return self.sigma**2 + self._jump_moment(2)

    def moment(self, n: int) -> float:
        """The stationary moment E[Xⁿ], without extinction.

        Parameters
        ----------
        n : int
            The order, from 0 to 200.

        Returns
        -------
        float
            In the unit of size to the power n.

        Raises
        ------
        InputError
            If there is no stationary law. It needs long-run growth above 0, a finite K, and
            neither demographic noise nor a harvest.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.Population(r=1, K=100, sigma=0.5, catastrophes=[(0.1, 0.5)])
        >>> round(model.moment(1), 1)
        80.6
        """
        return _stationary(self, n, cumulant=False)

    def cumulant(self, n: int) -> float:
        """A stationary cumulant, without extinction.

        Parameters
        ----------
        n : int
            The order, from 1 to 200. The first is the mean, and the second the variance.

        Returns
        -------
        float
            In the unit of size to the power n.

        Raises
        ------
        InputError
            If there is no stationary law. It needs long-run growth above 0, a finite K, and
            neither demographic noise nor a harvest.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.Population(r=1, K=100, sigma=0.5, catastrophes=[(0.1, 0.5)])
        >>> round(model.cumulant(2), 1)
        1162.7
        """
        return _stationary(self, n, cumulant=True)

    @property
    def parts(self) -> Parts:
        """What the solvers and the simulation ask of any model.

        Returns
        -------
        Parts
            Its populations, drift, parameters, noise and kinds of catastrophe.

        Examples
        --------
        >>> import catastrophes as c
        >>> c.Population(r=1, K=100).parts.populations
        ('X',)
        """
        return _logistic_parts(self)

    def _moment_ratio(self, m: int) -> Decimal:
        """E[X^(m+1)] / K·E[X^m]: each source of noise adds its own term."""
        parts: list[LRC | LES] = [LES(self.r, self.K, self.sigma)]
        parts += [LRC(self.r, self.K, lam, f) for lam, f in self.catastrophes if lam]
        return 1 + sum((part._moment_ratio(m) - 1 for part in parts), Decimal(0))

    def _jump_moment(self, n: int) -> float:
        kinds = [(lam, math.log(f) if f else -math.inf) for lam, f in self.catastrophes if lam]
        return sum(lam * log_f**n for lam, log_f in kinds)


Model = LRC | LES | Population
"""Those with logistic growth, of which more can be asked than of equations."""

AnyModel = Model | Equations
M = TypeVar("M", bound=Model)

LOGISTIC_DRIFT = parse("r*X*(1 - X/K) - harvest")


def _logistic_parts(model: Model) -> Parts:
    whole = as_population(model)
    return Parts(
        populations=("X",),
        drift=(LOGISTIC_DRIFT,),
        parameters={"K": whole.K, "harvest": whole.harvest, "r": whole.r},
        boost=(0.0,),
        noise=((whole.sigma,),) if whole.sigma else (),
        catastrophes=tuple(Kind(lam, (f,)) for lam, f in whole.catastrophes if lam),
        demographic=whole.demographic,
    )


def as_population(model: Model) -> Population:
    """The same model in the general form; the inverse of `simplest`."""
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


def checked_any_model(model: object) -> AnyModel:
    if not isinstance(model, AnyModel):
        raise checks.InputError(
            "model", f"{model!r} is not an LRC, LES, Population or Equations model"
        )
    return model


def checked_model(model: object) -> Model:
    """For the questions that are defined for logistic growth alone."""
    if isinstance(model, Equations):
        raise checks.InputError(
            "model",
            "this needs an LRC, LES or Population; of Equations you can ask mean_extinction_time, "
            "extinction_risk, average and extinction_times",
        )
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
    """With each parameter at the 12 digits that identify a cell."""

    def rounded(value: Any) -> Any:
        return tuple(map(rounded, value)) if isinstance(value, tuple) else checks.rounded(value)

    return replace(model, **{key: rounded(value) for key, value in vars(model).items()})


def require_stationary(model: Model) -> None:
    """Raise an error that names the parameter to blame, unless there is a stationary law."""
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
    n = checks.checked("n", n, checks.whole(int(cumulant), HIGHEST_ORDER))
    require_stationary(model)
    # Under weak noise each order of cumulant cancels as many digits as the variance lacks.
    lost = -math.log10(min(model.noise_variance / model.r, 1) or 1)
    with localcontext(prec=SPARE_DIGITS + math.ceil(n * (2 + lost))):
        moments = [Decimal(1)]
        for m in range(n):
            moments.append(moments[-1] * model._moment_ratio(m))
        scaled = cumulants_from_moments(moments[1:])[-1] if cumulant else moments[-1]
        result = float(scaled * Decimal(model.K) ** n)
    if math.isinf(result):
        raise OverflowError(f"order {n} at K = {model.K:g} is beyond the range of a float")
    return result
