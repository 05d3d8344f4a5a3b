"""The kinds of growth, and the models that are made of them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Growth:
    """How ln X drifts between catastrophes.

    `weights` is its probability before the counts are seen, under each set of defaults that has it.
    `numbers` stand for its models, without and with catastrophes, in stored draws, and they seed
    the models' random streams. So they must never change, and a new kind takes the next two.
    """

    name: str
    parameters: tuple[str, ...]
    has_level: bool  # whether it draws the population towards a size K
    weights: Mapping[str, float]
    numbers: tuple[int, int]


# The learnt weights are a judgement, since databases disagree: even odds that a population has a
# level, and if it has none, even odds that its trend is steady.
EXPONENTIAL = Growth(
    name="exponential",
    parameters=("mu",),
    has_level=False,
    weights={"learnt": 0.25, "broad": 0.5},
    numbers=(0, 2),
)
LOGISTIC = Growth(
    name="logistic",
    parameters=("r", "K"),
    has_level=True,
    weights={"learnt": 0.1, "broad": 0.5},
    numbers=(1, 3),
)
GOMPERTZ = Growth(
    name="gompertz",
    parameters=("return_rate", "K"),
    has_level=True,
    weights={"learnt": 0.4},
    numbers=(4, 6),
)
TREND = Growth(
    name="trend",
    parameters=("trend_sd", "trend_memory"),
    has_level=False,
    weights={"learnt": 0.25},
    numbers=(5, 7),
)
GROWTHS = (EXPONENTIAL, LOGISTIC, GOMPERTZ, TREND)


@dataclass(frozen=True)
class Model:
    growth: Growth
    has_catastrophes: bool

    @property
    def name(self) -> str:
        """As users and tables spell it."""
        return self.growth.name + ("+catastrophes" if self.has_catastrophes else "")

    @property
    def number(self) -> int:
        return self.growth.numbers[self.has_catastrophes]

    @property
    def twin(self) -> "Model":
        """The same growth without catastrophes."""
        return Model(self.growth, has_catastrophes=False)


def models_of(growth: Growth) -> tuple[Model, Model]:
    return Model(growth, has_catastrophes=False), Model(growth, has_catastrophes=True)


BY_NAME = {model.name: model for growth in GROWTHS for model in models_of(growth)}
MODELS = tuple(sorted(BY_NAME, key=lambda name: BY_NAME[name].number))
"""The names, each at the place of its model's number."""


def select(names: Iterable[str], test: Callable[[Model], bool]) -> tuple[str, ...]:
    """Those of the named models that pass the test."""
    return tuple(name for name in names if test(BY_NAME[name]))


def with_growth(names: Iterable[str], growth: Growth) -> tuple[str, ...]:
    return select(names, lambda model: model.growth is growth)


def with_catastrophes(names: Iterable[str]) -> tuple[str, ...]:
    return select(names, lambda model: model.has_catastrophes)


def twins(names: Iterable[str]) -> tuple[str, ...]:
    """The same kinds of growth, each once and without catastrophes."""
    return tuple(dict.fromkeys(BY_NAME[name].twin.name for name in names))
