"""A study of equations as its jobs get it: the model, the points of its grid, and their trials."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .. import checks
from ..dag.pilot import Findings, pilot
from ..dag.plans import Shards
from ..equations.formulas import check_constants, parse
from ..equations.model import Equations
from ..equations.tree import Formula, names_in, substituted

TOO_LONG = ("over_budget", "out_of_steps", "infinite_mean", "never_extinct")
"""The statuses of a τ that is too long to simulate. Runs to the last horizon take its place."""

UNESTABLISHED = "the trials die before they get established, and a larger start lives far longer"
"""A cause of the status too_few_trials."""


@dataclass(frozen=True)
class Point:
    alpha: float | None  # None: the model as given
    values: Mapping[str, float]  # by the names of their columns

    def at(self, column: str, value: float) -> "Point":
        return replace(self, values={**self.values, column: value})


@dataclass(frozen=True)
class Design:
    """The config's keys, with each number replaced by the name of its column in the tables."""

    study: str
    equations: Mapping[str, str]
    parameters: Mapping[str, str]
    kinds: Sequence[tuple[str, Sequence[str]]]  # lambda, and f for each population
    sigma: Sequence[str]  # for each population, or empty
    x0: Sequence[str]
    extinct: str
    averages: Mapping[str, str]
    grids: Mapping[str, Sequence[float]]
    alphas: Sequence[float | None]
    horizons: Sequence[float]

    def model(self, point: Point) -> Equations:
        key = point.alpha, *point.values.values()
        if key not in self._models:  # making one parses its formulas
            self._models[key] = self._model(point)
        return self._models[key]

    @cached_property
    def _models(self) -> dict[object, Equations]:
        return {}

    def _model(self, point: Point) -> Equations:
        used = set().union(*(names_in(parse(text)) for text in self.equations.values()))
        return Equations(
            self.equations,
            {name: value for name, value in self.named(point).items() if name in used},
            [(point.values[rate], self._each(point, f)) for rate, f in self.kinds],
            self._each(point, self.sigma) if self.sigma else 0,
            self.extinct,
            point.alpha,
        )

    def named(self, point: Point) -> dict[str, float]:
        """The parameters, as the formulas call them."""
        return {name: point.values[column] for name, column in self.parameters.items()}

    def sizes(self, point: Point) -> dict[str, float]:
        return self._each(point, self.x0)

    def start(self, point: Point) -> tuple[Equations, float, float]:
        """What the solvers take. They refuse several populations."""
        return self.model(point), point.values[self.x0[0]], point.values["threshold"]

    def rough_run(self, point: Point, larger: float = 1) -> Findings:
        """The pilot, from a start that is so many times x0."""
        model = self.model(point)
        x0 = tuple(larger * x for x in model.each("x0", self.sizes(point), checks.non_negative))
        return pilot(model, x0, point.values["threshold"], None)

    def formulas(self, point: Point) -> dict[str, Formula]:
        """The averages. Parameters that no equation has, such as a price, become numbers."""
        values, own = self.named(point), self.model(point).parameters
        trees = {name: parse(text) for name, text in self.averages.items()}
        for name, tree in trees.items():
            check_constants(tree, values, f"averages.{name}")
        others = {name: value for name, value in values.items() if name not in own}
        return {name: substituted(tree, others) for name, tree in trees.items()}

    def columns(self, point: Point) -> dict[str, Any]:
        """Those that a row starts with."""
        head = {"study": self.study, "model": Equations.name, "scheme": "exact"}
        return head | {"alpha": point.alpha or math.nan} | dict(point.values)

    @property
    def swept(self) -> list[str]:
        return [column for column, grid in self.grids.items() if len(grid) > 1]

    @property
    def middle(self) -> dict[str, float]:
        """The setting that stands for all, where a figure or a sentence has room for one."""
        return {column: grid[len(grid) // 2] for column, grid in self.grids.items()}

    @property
    def racing(self) -> list[str]:
        """The populations, if one of several can be the first to go."""
        return list(self.equations) if self.extinct == "any" and len(self.equations) > 1 else []

    def _each(self, point: Point, columns: Sequence[str]) -> dict[str, float]:
        return {name: point.values[c] for name, c in zip(self.equations, columns, strict=True)}


@dataclass(frozen=True)
class Trials:
    shards: Shards
    halved: Shards  # the first of them again, with steps of half the length


@dataclass(frozen=True)
class Planned:
    """A point's trials. If none run until extinction, `status` says why."""

    point: Point
    status: str
    whole: Trials | None = None
    timed: Trials | None = None  # to the last horizon
    timed_seconds: float = 0  # their predicted cost, which no budget bounds
    cause: str | None = None  # of being already extinct


@dataclass(frozen=True)
class Grid:
    design: Design
    cells: Sequence[Planned]


def series_along(points: Iterable[Point], column: str | None) -> list[list[int]]:
    """The indices of the points, in groups that differ in this column alone."""
    groups: dict[object, list[int]] = {}
    for index, point in enumerate(points):
        others = tuple(value for name, value in point.values.items() if name != column)
        groups.setdefault((point.alpha, others), []).append(index)
    return list(groups.values())
