"""A process whose growth is any formula. What `Logistic` has by algebra is here found by a scan."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...checks import LARGEST, TIE
from . import quadrature
from .any_mesh import make_mesh
from .curve import BESIDE, ROUNDING, Curve, crossings, distinct, turns_near_zero
from .mesh import Mesh
from .process import Process
from .tails import top_of

REST_BOTTOM, REST_TOP = TIE, TIE / 2
"""How far below its height a rest's element lies, so that a catastrophe from it that ties with
the threshold is fatal."""

STOPPED = 1e-3
"""A formula that ends at this share of its greatest speed has come to a halt, as √(K − X) does."""


@dataclass(frozen=True, kw_only=True)
class AnyGrowth(Process):
    per_head: Curve  # (dX/dt)/X
    source: Curve | None = None  # φ, if its average is wanted beside τ

    def flow(self, y: ArrayLike) -> np.ndarray:
        flow = self._free_flow(y)
        for rest in self.rests:
            flow = np.where(_within(rest, y), 0, flow)
        return flow

    def _free_flow(self, y: ArrayLike) -> np.ndarray:
        return self._snapped(self.per_head(y) - self.diffusion)

    def drift(self, y: ArrayLike) -> np.ndarray:
        return np.asarray(self.flow(y) - (self.diffusion_at(y) - self.diffusion))

    def mean_drift(self, y: ArrayLike) -> np.ndarray:
        """Catastrophes included."""
        return self._snapped(self.drift(y) - self.mean_fall)

    def _snapped(self, speed: np.ndarray) -> np.ndarray:
        return np.where(np.abs(speed) < ROUNDING * (self.diffusion + self.mean_fall), 0, speed)

    def flow_beside(self, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        step = np.minimum(np.diff(edges) / 2, BESIDE)
        return self.flow(edges - np.append(-BESIDE, step)), self.flow(edges + np.append(step, 0))

    @property
    def drift_when_rare(self) -> float:
        return float(self.flow(BESIDE))

    def slowing(self, y: np.ndarray) -> np.ndarray:
        on_the_way = self.flow(np.linspace(BESIDE, np.minimum(y, self.ceiling), 20))
        return np.asarray(np.ptp(on_the_way.clip(-LARGEST, LARGEST), axis=0))

    def source_at(self, y: np.ndarray) -> np.ndarray:
        """φ. Beyond the scan it keeps its power of X."""
        assert self.source
        beyond = np.maximum(y - self.source.end, 0)
        with np.errstate(over="ignore"):
            values = self.source(y) * np.exp((self.source.power or 0) * beyond)
        for rest in self.rests:
            values = np.where(_within(rest, y), self.source_at_rest(rest), values)
        return np.asarray(values)

    def source_at_rest(self, rest: float) -> float:
        """Held at a step, the population is on each side for the share of time that keeps it."""
        assert self.source
        sides = [rest - BESIDE, rest + BESIDE]
        if not self.per_head.has_step(rest):
            exactly = self.source.on(rest)
            return exactly if math.isfinite(exactly) else float(self.source(sides[0]))
        rising, falling = np.abs(self.flow(sides))
        return float(self.source(sides) @ [falling, rising] / (rising + falling))

    @cached_property
    def equilibria(self) -> list[float]:
        """Where the flow changes its sign, or just touches 0 as under the critical harvest."""
        curve, heights = self.per_head, self.per_head.heights()
        flow = self._free_flow(heights)
        speeds, found = np.abs(flow), []
        for turn in turns_near_zero(self._free_flow, heights, flow):
            least, *around = np.abs(self._free_flow(turn + np.array([0, -0.1, 0.1])))
            if least < ROUNDING * max(around):
                found.append(turn)
                heights = heights[np.abs(heights - turn) > 1e-6]  # rounding has no sign
            else:
                heights = np.union1d(heights, [turn])
        found += crossings(self._free_flow, heights)
        if curve.fails and not self.noisy:
            found += [curve.end] * bool(speeds[-1] < STOPPED * speeds.max())
        return distinct(found)

    @property
    def rests(self) -> list[float]:
        """Without noise, a population can stay exactly at an equilibrium, so each is an element."""
        return [] if self.noisy else self.equilibria

    def rest_edges(self, rest: float) -> tuple[float, float]:
        return rest - REST_BOTTOM, rest - REST_TOP

    def placed(self) -> Self:
        """With a start that ties with a rest put into it, unless a step there sends it away."""
        for rest in self.rests:
            if abs(self.start - rest) <= TIE:
                way = np.sign(self.per_head.on(rest)) * self.per_head.has_step(rest)
                beside = rest + 2 * way * BESIDE
                leaves = way * self.flow(beside) > 0
                return replace(self, start=beside if leaves else sum(self.rest_edges(rest)) / 2)
        return self

    @cached_property
    def ceiling(self) -> float:
        """The height that a population without noise cannot pass."""
        if not self.noisy and self.flow(self.start) <= 0:
            return self.start
        return min((rest for rest in self.rests if rest > self.start), default=math.inf)

    @cached_property
    def destination(self) -> float:
        """Where the flow alone leads from the start: a rest, the threshold (0), or inf."""
        if self.flow(self.start) >= 0:
            return self.ceiling
        return max((rest for rest in self.rests if rest < self.start), default=0.0)

    @cached_property
    def plunges(self) -> bool:
        return (
            bool((self.flow(self.per_head.heights(self.start)) < 0).all()) and not self.destination
        )

    @cached_property
    def deadline(self) -> float:
        if self.noisy or self.destination > 0:
            return math.inf
        alone = replace(self, jumps=(), lethal=0.0, source=None)
        return math.exp(quadrature.lifetime(alone, top_of(alone, math.inf)).log_tau)

    @cached_property
    def balances(self) -> list[float]:
        """The heights to which the mean motion returns from both sides."""
        heights = self.per_head.heights()
        found = crossings(lambda y: (self._mean_flow(y) > 0) - 0.5, heights)
        return [y for y in found if self._mean_flow(y - BESIDE) > 0]

    def _mean_flow(self, y: ArrayLike) -> np.ndarray:
        return self._snapped(self._free_flow(y) - self.mean_fall)

    def mesh(self, level: int, first: float, last: float, nats: float, *others: Process) -> Mesh:
        return make_mesh(self, level, first, last, nats)

    def homes(self, mesh: Mesh) -> dict[int, float]:
        """Paths are stopped about as fast as they cross the element."""
        heights = [y - (REST_BOTTOM + REST_TOP) / 2 for y in self.balances if y < mesh.edges[-1]]
        rates = {}
        for element in map(mesh.element_of, heights):
            width = math.inf if element in mesh.rests else np.diff(mesh.edges)[element]
            crossing = (self.mean_fall + self.diffusion_at(mesh.edges[element]) / width) / width
            rates[element] = float(crossing) + self.jump_rate + self.lethal
        return rates


def _within(rest: float, y: ArrayLike) -> np.ndarray:
    return np.asarray(np.greater(y, rest - REST_BOTTOM) & np.less(y, rest - REST_TOP))
