"""A formula of one population's size, as a function of the height y = ln(X/x*).

Its shape is found by a scan. Kinks and steps are found from the tree, as the roots of whatever a
comparison, min, max or abs switches on, so that even two close ones are seen.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from ...checks import BeyondSolver, rounded
from ...equations.tree import COMPARISONS, Formula, Number, Operation, evaluate, names_in, nodes

BESIDE = 1e-9
"""From a step, in y: clear of rounding and of a tie, and too near for anything else to change."""

SCAN = np.concatenate([[BESIDE], np.arange(1, 20_000) / 400, np.arange(500, 2301) / 10])
"""Every 0.25% in X up to 5e21 times the threshold, and then every 10% up to 1e100 times."""

ROUNDING = 1e-13
"""A value below this share of the terms that cancel in it is 0."""

MOST_ROOTS = 100
"""Of one function. More are the noise of rounding, or would need too many elements."""

SECTIONS, ROUNDS = 64, 8
"""A root's bracket is cut into this many, this many times, which leaves a float's last digit."""

OVERFLOWING = 1e250
"""A formula that ends beside a part this large has overflowed, and is not without a value."""

DISTANCES = (BESIDE, 1e-6, 1e-3)
"""From which a step or a pole is told from a smooth change. The widest tells it from rounding."""

POLE = 3
"""A value that grows this many times on coming 1,000 times nearer to a height has no bound."""

SETTLED = 1e-7
"""A formula whose power of X changes by less than this, far up, is taken to keep that power."""


Function = Callable[[np.ndarray], np.ndarray]


def crossings(function: Function, heights: np.ndarray) -> list[float]:
    """Where the function's sign changes between two of these heights. 0 is a sign of its own."""
    signs = np.nan_to_num(np.sign(function(heights)))
    before = np.flatnonzero(signs[1:] != signs[:-1])
    if len(before) > MOST_ROOTS:
        raise BeyondSolver("model", f"a formula changes course over {MOST_ROOTS} times; simulate")
    low, high, rows = heights[before], heights[before + 1], np.arange(len(before))
    for _ in range(ROUNDS if len(before) else 0):
        y = np.linspace(low, high, SECTIONS + 1, axis=1)
        changed = np.sign(function(y[:, 1:])) != signs[before, None]
        changed[:, -1] = True
        first = changed.argmax(axis=1)
        low, high = y[rows, first], y[rows, first + 1]
    return distinct(low.tolist())


def turns_near_zero(function: Function, heights: np.ndarray, values: np.ndarray) -> list[float]:
    """Where it turns back so near to 0 that it may touch or cross it between two of the heights."""
    left, middle, right = values[:-2], values[1:-1], values[2:]
    nearest, furthest = np.sort(np.abs([left, right]), axis=0)
    dips = (np.sign(left) == np.sign(right)) & (np.abs(middle) < np.minimum(nearest, furthest / 2))

    def slope(y: np.ndarray) -> np.ndarray:
        return np.asarray(function(y + 1e-5) - function(y - 1e-5))

    brackets = (heights[[i, i + 2]] for i in np.flatnonzero(dips)[:MOST_ROOTS])
    return [turn for bracket in brackets for turn in crossings(slope, bracket)]


def distinct(heights: list[float]) -> list[float]:
    """Sorted, with one for each group that is too close to have sides of its own."""
    kept: list[float] = []
    for height in sorted(heights):
        if not kept or height - kept[-1] > 4 * BESIDE:
            kept.append(height)
    return kept


@dataclass(frozen=True)
class Curve:
    formula: Formula  # with numbers in the place of its parameters
    population: str
    threshold: float

    def __call__(self, y: ArrayLike) -> np.ndarray:
        """Beyond the end it stays as it is there."""
        return self._at(np.minimum(y, self.end))

    def on(self, height: float) -> float:
        """At the round size that this height stands for, where a comparison may just hold."""
        return float(evaluate(self.formula, {self.population: rounded(self.size(height))}))

    def size(self, height: float) -> float:
        return self.threshold * math.exp(height)

    @cached_property
    def end(self) -> float:
        """How high it has a finite value all the way."""
        poles = [y for y in (0, *self._switches) if self._is_pole(y)]
        return min(self._last_finite, max(poles[0] - BESIDE, 0)) if poles else self._last_finite

    @cached_property
    def fails(self) -> bool:
        """Whether it ends because it has no value, and not at the end of the scan or of a float."""
        if self.end < self._last_finite or self.end == 0:
            return True
        parts = [abs(self._at(self.end, node)) for node in nodes(self.formula)]
        return bool(self.end < SCAN[-1] and max(parts) < OVERFLOWING)

    @cached_property
    def breaks(self) -> list[float]:
        """The heights at which it may have a kink or a step."""
        return [y for y in self._switches if y < self.end]

    @cached_property
    def power(self) -> float | None:
        """p, if it goes as Xᵖ far up. None if it has not settled by its end."""
        heights = self.end * np.array([0.6, 0.8, 1])
        if not (values := np.abs(self(heights))).all():
            return None if values[-1] else 0.0
        earlier, later = np.diff(np.log(values)) / np.diff(heights)
        return float(later) if abs(later - earlier) < SETTLED else None

    def has_step(self, height: float) -> bool:
        near, far, wide = (np.ptp(self([height - d, height, height + d])) for d in DISTANCES)
        return bool(near > max(far / 2, wide / 1000))

    def heights(self, top: float = math.inf) -> np.ndarray:
        """Those of the scan up to the top or the end, and both sides of each break."""
        top = min(top, self.end)
        sides = [y + side for y in self.breaks for side in (-BESIDE, BESIDE) if 0 < y + side < top]
        below = SCAN[: np.searchsorted(SCAN, top)]
        return np.append(np.insert(below, np.searchsorted(below, sides), sides), top)

    def _at(self, y: ArrayLike, formula: Formula | None = None) -> np.ndarray:
        return evaluate(formula or self.formula, {self.population: self.threshold * np.exp(y)})

    @cached_property
    def _last_finite(self) -> float:
        if (finite := np.isfinite(self._at(SCAN))).all():
            return float(SCAN[-1])
        if not (first := int(finite.argmin())):
            return 0.0
        [end] = crossings(lambda y: np.isfinite(self._at(y)) - 0.5, SCAN[first - 1 : first + 1])
        return end

    @cached_property
    def _switches(self) -> list[float]:
        heights, found = SCAN[: np.searchsorted(SCAN, self._last_finite, "right")], []
        for sides in dict.fromkeys(map(_switch, nodes(self.formula))):
            if sides and any(map(names_in, sides)):
                found += crossings(partial(self._gap, *sides), heights)
        return distinct(found)

    def _gap(self, left: Formula, right: Formula, y: np.ndarray) -> np.ndarray:
        """0 where rounding would decide its sign, as between X and X − 1 far up."""
        one, other = self._at(y, left), self._at(y, right)
        with np.errstate(all="ignore"):
            return np.where(np.abs(one - other) < ROUNDING * np.abs(one), 0, one - other)

    def _is_pole(self, height: float) -> bool:
        sides = np.array([-1, 1] if height else [1])
        near, far, wide = (np.abs(self._at(height + sides * d)).max() for d in DISTANCES)
        return bool(near > POLE * np.fmax(far, wide))


@lru_cache(maxsize=256)
def curve_of(formula: Formula, population: str, threshold: float) -> Curve:
    """One object for equal curves, so that each is scanned once."""
    return Curve(formula, population, threshold)


def _switch(node: Formula) -> tuple[Formula, Formula] | None:
    """The two formulas that are equal where this node is not smooth."""
    if not isinstance(node, Operation):
        return None
    if node.operator in (*COMPARISONS, "min", "max"):
        return node.arguments[0], node.arguments[1]
    if node.operator in ("abs", "^"):
        return node.arguments[0], Number(0)
    return (node.arguments[1], Number(0)) if node.operator == "/" else None
