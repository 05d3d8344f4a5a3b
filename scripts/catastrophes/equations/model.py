"""A model given as equations."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any, ClassVar

from .. import checks
from ..checks import InputError
from .formulas import check_constants, checked_name, parse
from .parts import Kind, Parts
from .tree import Formula, as_text, names_in

MOST_POPULATIONS = 12
EXTINCT = ("any", "total")

PerPopulation = float | Mapping[str, float]
"""One value for all populations, or one for each by its name."""


@dataclass(frozen=True, repr=False, eq=False)
class Equations:
    """Any growth law, for one population or several, with catastrophes and noise.

    Between catastrophes each size X follows dX = (its formula) dt + σ·X dB, in Itô's sense. A
    catastrophe takes each X to f·X at once. A model cannot be changed; `dataclasses.replace` makes
    an altered copy.

    Parameters
    ----------
    equations : dict of str to str
        The formula of dX/dt for each population, by its name; up to 12. A formula has
        numbers, names, `+ - * / ^`, comparisons (1 or 0), and `exp`, `ln`, `log10`, `sqrt`,
        `abs`, `min` and `max`.
    parameters : dict of str to float, default none
        The value of each other name in the formulas.
    catastrophes : sequence of (float, float or dict), default none
        A pair (λ, f) for each kind: the mean number per unit time, and the fraction that
        survives one. Give one f for all populations, or one for each by name. An f of 1
        spares a population, and 0 kills it outright.
    sigma : float or dict, default 0
        σ, the strength of environmental noise, for all populations or for each. It is
        independent between them.
    extinct : {"any", "total"}, default "any"
        What must fall to the threshold: any one population, or their sum.
    alpha : float, optional
        The position α on the way to the diffusion limit, which is at inf.
        `alpha_transformed` and `diffusion_limit` set it. Without it the model is as given.

    Examples
    --------
    >>> import catastrophes as c
    >>> model = c.Equations({"X": "r * X * ln(K / X)"}, {"r": 0.15, "K": 1000}, [(0.1, 0.02)])
    >>> round(c.mean_extinction_time(model, x0=100, threshold=1), 1)
    45.6
    """

    name: ClassVar[str] = "equations"
    equations: Mapping[str, str]
    parameters: Mapping[str, float] = field(default_factory=dict)
    catastrophes: Sequence[tuple[float, PerPopulation]] = ()
    sigma: PerPopulation = 0.0
    extinct: str = "any"
    alpha: float | None = None

    def __post_init__(self) -> None:
        def keep(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        texts, values = _named("equations", self.equations), _named("parameters", self.parameters)
        drift = _checked_drift(texts, values)
        keep("equations", MappingProxyType({name: as_text(drift[name]) for name in texts}))
        numbers = {n: checks.checked(f"parameters.{n}", v, _finite) for n, v in values.items()}
        for name, formula in drift.items():
            check_constants(formula, numbers, f"equations.{name}")
        keep("parameters", MappingProxyType(dict(sorted(numbers.items()))))
        keep("catastrophes", self._checked_kinds())
        keep("sigma", self._by_name("sigma", self.sigma, checks.non_negative))
        if not isinstance(self.extinct, str) or self.extinct not in EXTINCT:
            raise InputError("extinct", f"{self.extinct!r} should be any or total")
        if self.alpha is not None:
            keep("alpha", checks.checked("alpha", self.alpha, checks.capacity))
            if any(0 in kind.survival for kind in self._kinds()):
                raise InputError("f", "0 kills outright, so it has no milder form and no limit")

    @cached_property
    def parts(self) -> Parts:
        """What the solvers and the simulation ask of any model.

        Returns
        -------
        Parts
            Its populations, drift, parameters, noise and kinds of catastrophe, at its α.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.Equations({"A": "r * A", "B": "A - B"}, {"r": 1}, [(0.1, 0.5)])
        >>> model.parts.populations
        ('A', 'B')
        """
        count, kinds = len(self.equations), self._kinds()
        sigma = self.each("sigma", self.sigma, checks.non_negative)
        noise = [tuple(s * (i == j) for j in range(count)) for i, s in enumerate(sigma) if s]
        boost = [0.0] * count
        if self.alpha is not None:
            drops = [(rate, [abs(math.log(f)) for f in survival]) for rate, survival in kinds]
            if math.isinf(self.alpha):
                # The noise is added to ln X, so in Itô's sense X gains half its variance.
                boost = [sum(rate * a[i] ** 2 / 2 for rate, a in drops) for i in range(count)]
                noise += [tuple(math.sqrt(rate) * drop for drop in a) for rate, a in drops]
                kinds = []
            else:
                root = math.sqrt(self.alpha)
                boost = [root * sum(rate * a[i] for rate, a in drops) for i in range(count)]
                kinds = [
                    Kind(self.alpha * rate, tuple(f ** (1 / root) for f in survival))
                    for rate, survival in kinds
                ]
        return Parts(
            populations=tuple(self.equations),
            drift=tuple(map(self.formula, self.equations.values())),
            parameters=self.parameters,
            boost=tuple(map(float, boost)),
            noise=tuple(noise),
            catastrophes=tuple(kinds),
            extinct=self.extinct,
        )

    def formula(self, text: object, key: str = "formula") -> Formula:
        """Check a formula over this model's populations and parameters.

        Parameters
        ----------
        text : str
            The formula.
        key : str, default "formula"
            What an `InputError` is to blame.

        Returns
        -------
        Formula
            Its tree.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.Equations({"A": "r * A", "B": "A - B"}, {"r": 1}, [(0.1, 0.5)])
        >>> model.formula("A")
        Name(name='A')
        """
        return parse(text, [*self.equations, *self.parameters], key)

    def each(self, key: str, value: object, check: Callable[[object], float]) -> tuple[float, ...]:
        """A number for each population, in their order.

        Parameters
        ----------
        key : str
            What an `InputError` is to blame.
        value : float or dict
            One for all populations, or one for each by name.
        check : callable
            It makes a number of each value, or raises a `ValueError` with the cause.

        Returns
        -------
        tuple of float
            As `check` returns them.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.Equations({"A": "r * A", "B": "A - B"}, {"r": 1}, [(0.1, 0.5)])
        >>> model.each("x0", {"B": 5, "A": 100}, float)
        (100.0, 5.0)
        """
        if not isinstance(value, Mapping):
            return (checks.checked(key, value, check),) * len(self.equations)
        given = _named(key, value)
        listed = ", ".join(self.equations)
        for name in given.keys() - self.equations.keys():
            raise InputError(f"{key}.{name}", f"there is no such population; there are {listed}")
        if missing := [name for name in self.equations if name not in given]:
            raise InputError(
                key, f"{missing[0]} has no value; give one for all, or one for each of {listed}"
            )
        return tuple(checks.checked(f"{key}.{name}", given[name], check) for name in self.equations)

    def canonical(self) -> dict[str, Any]:
        """The model as JSON data, to the 12 digits that identify a cell.

        Spacing and spelling leave no trace in it. The populations are a list, so that their order
        outlasts a sort of the keys.

        Returns
        -------
        dict
            `from_canonical` makes the model of it again.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.Equations({"A": "r * A", "B": "A - B"}, {"r": 1}, [(0.1, 0.5)])
        >>> model.canonical()["equations"]
        [['A', 'r*A'], ['B', 'A - B']]
        """

        def rounded(value: PerPopulation) -> list[float]:
            return [checks.rounded(one) for one in self.each("value", value, checks.number)]

        alpha = self.alpha and checks.rounded(self.alpha)
        return {
            "equations": [list(pair) for pair in self.equations.items()],
            "parameters": {name: checks.rounded(value) for name, value in self.parameters.items()},
            "catastrophes": [[checks.rounded(rate), rounded(f)] for rate, f in self.catastrophes],
            "sigma": rounded(self.sigma),
            "extinct": self.extinct,
            "alpha": "inf" if alpha == math.inf else alpha,
        }

    @classmethod
    def from_canonical(cls, data: Mapping[str, Any]) -> "Equations":
        """The model that gave this JSON data.

        Parameters
        ----------
        data : dict
            As from `canonical`.

        Returns
        -------
        Equations
            The same model, to 12 digits.

        Examples
        --------
        >>> import catastrophes as c
        >>> model = c.Equations({"A": "r * A", "B": "A - B"}, {"r": 1}, [(0.1, 0.5)])
        >>> c.Equations.from_canonical(model.canonical()) == model
        True
        """
        equations = dict(data["equations"])
        kinds = [(rate, dict(zip(equations, f, strict=True))) for rate, f in data["catastrophes"]]
        sigma = dict(zip(equations, data["sigma"], strict=True))
        return cls(equations, data["parameters"], kinds, sigma, data["extinct"], data["alpha"])

    def _kinds(self) -> list[Kind]:
        """As given, without those that do nothing."""
        kinds = [Kind(rate, self.each("f", f, _survival)) for rate, f in self.catastrophes]
        return [kind for kind in kinds if kind.rate and min(kind.survival) < 1]

    def _by_name(self, key: str, value: object, check: Callable[[object], float]) -> PerPopulation:
        """One number if it is the same for all."""
        values = self.each(key, value, check)
        if len(set(values)) == 1:
            return values[0]
        return MappingProxyType(dict(zip(self.equations, values, strict=True)))

    def _checked_kinds(self) -> tuple[tuple[float, PerPopulation], ...]:
        return tuple(
            (checks.checked("lambda", rate, checks.non_negative), self._by_name("f", f, _survival))
            for rate, f in checks.checked("catastrophes", self.catastrophes, checks.pairs)
        )

    def _arguments(self) -> dict[str, Any]:
        """Those that make this model again, as plain dicts and lists."""

        def plain(value: Any) -> Any:
            return dict(value) if isinstance(value, Mapping) else value

        return {
            "equations": dict(self.equations),
            "parameters": dict(self.parameters),
            "catastrophes": [(rate, plain(f)) for rate, f in self.catastrophes],
            "sigma": plain(self.sigma),
            "extinct": self.extinct,
            "alpha": self.alpha,
        }

    def __repr__(self) -> str:
        given = [f"{key}={value!r}" for key, value in self._arguments().items() if value]
        return f"Equations({', '.join(given)})"

    def __eq__(self, other: object) -> bool:
        """The order of the populations counts, as it decides which random numbers each gets."""
        return isinstance(other, Equations) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Equations, tuple(self._arguments().values())


def _named(key: str, given: object) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        example = "{'X': 'r*X*(1 - X/K)'}" if key == "equations" else "{'K': 1000}"
        raise InputError(key, f"{given!r} should give each by its name, as in {example}")
    if key == "equations":
        # YAML makes a name of the rest of a formula that it has cut; the formula says so best.
        for name, text in given.items():
            if isinstance(text, str) and text.count("(") > text.count(")"):
                parse(text, key=f"{key}.{name}")
    named = {checked_name(name, key): value for name, value in given.items()}
    if len(named) < len(given):
        raise InputError(key, "two names are the same letters, encoded in two ways")
    return named


def _checked_drift(texts: Mapping[str, object], values: Mapping[str, object]) -> dict[str, Formula]:
    if not 1 <= len(texts) <= MOST_POPULATIONS:
        raise InputError("equations", f"give from 1 to {MOST_POPULATIONS}, not {len(texts)}")
    for name in texts.keys() & values.keys():
        raise InputError(f"parameters.{name}", "this is a population; its first size goes in x0")
    names = [*texts, *values]
    drift = {name: parse(text, names, f"equations.{name}") for name, text in texts.items()}
    used = set().union(*map(names_in, drift.values()))
    if unused := [name for name in values if name not in used]:
        raise InputError(f"parameters.{unused[0]}", "no equation uses it; use it or take it out")
    return drift


def _finite(value: object) -> float:
    return checks.number(value) + 0.0  # adding zero turns -0.0 into 0.0


def _survival(value: object) -> float:
    if not 0 <= (result := checks.number(value)) <= 1:
        raise ValueError(f"{result:g} must be from 0 to 1")
    return 1.0 if result == 1 else checks.surviving_share(result)
