"""The kinds of growth, and the models that are made of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Growth:
    """How ln X drifts between catastrophes."""

    name: str
    parameters: tuple[str, ...]
    has_level: bool  # whether it draws the population towards a size K


EXPONENTIAL = Growth("exponential", ("mu",), has_level=False)
LOGISTIC = Growth("logistic", ("r", "K"), has_level=True)
GOMPERTZ = Growth("gompertz", ("return_rate", "K"), has_level=True)
TREND = Growth("trend", ("trend_sd", "trend_memory"), has_level=False)
GROWTHS = (EXPONENTIAL, LOGISTIC, GOMPERTZ, TREND)


@dataclass(frozen=True)
class Model:
    growth: Growth
    has_catastrophes: bool

    @property
    def name(self) -> str:
        """As users and tables spell it."""
        return self.growth.name + ("+catastrophes" if self.has_catastrophes else "")


BY_NAME = {
    model.name: model for growth in GROWTHS for model in (Model(growth, False), Model(growth, True))
}


def select(names: Iterable[str], test: Callable[[Model], bool]) -> tuple[str, ...]:
    """Those of the named models that pass the test."""
    return tuple(name for name in names if test(BY_NAME[name]))
