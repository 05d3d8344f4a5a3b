"""What a method may ask of any model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from .formulas import parse
from .tree import Formula, evaluate

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


class Kind(NamedTuple):
    """A kind of catastrophe. It strikes all populations at once."""

    rate: float
    survival: tuple[float, ...]
    """f, for each population. 1 spares it, and 0 kills it outright."""


@dataclass(frozen=True)
class Parts:
    """Between catastrophes, and in Itô's sense, population i follows

        dXᵢ = (driftᵢ + boostᵢ·Xᵢ) dt + Xᵢ·Σⱼ noiseⱼᵢ dBⱼ + √(demographic·Xᵢ) dWᵢ.

    The trees depend on the formulas alone. Parameters and α change only the numbers beside them.
    """

    populations: tuple[str, ...]
    drift: tuple[Formula, ...]
    """Over the names of the populations and the parameters."""
    parameters: Mapping[str, float]
    boost: tuple[float, ...]
    """The growth per head that the way to the diffusion limit adds."""
    noise: tuple[tuple[float, ...], ...]
    """A row for each Brownian motion, with its strength on each population. None is all 0."""
    catastrophes: tuple[Kind, ...]
    """Without those that never strike, or that spare everyone."""
    extinct: str = "any"
    """What must fall to the threshold: "any" one population, or their "total"."""
    demographic: float = 0.0

    @property
    def is_random(self) -> bool:
        return bool(self.noise or self.catastrophes or self.demographic)

    def formula(self, text: object, key: str = "formula") -> Formula:
        """The tree of a formula over the populations and the parameters."""
        return parse(text, [*self.populations, *self.parameters], key)

    @property
    def variances(self) -> tuple[float, ...]:
        """What the Brownian motions add to the variance of each ln X, per unit time."""
        return tuple(sum(row[i] ** 2 for row in self.noise) for i in range(len(self.populations)))

    def value(self, formula: Formula, *sizes: ArrayLike) -> NDArray[np.float64]:
        """A formula's value, given the size of each population."""
        named = dict(zip(self.populations, sizes, strict=True))
        return evaluate(formula, {**self.parameters, **named})

    def growth(self, *sizes: ArrayLike) -> NDArray[np.float64]:
        """dX/dt with its boost: a row for each population."""
        import numpy as np

        terms = zip(self.drift, self.boost, sizes, strict=True)
        return np.array([self.value(f, *sizes) + np.multiply(b, x) for f, b, x in terms])
