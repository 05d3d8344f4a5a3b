"""The elements on which the backward equation is solved, and what all meshes share.

The risk jumps at the threshold, so it has kinks wherever some run of catastrophes lands exactly
there. A tipping point, below which the flow leads down, has kinks of its own. These heights and
the equilibria are edges, and the elements shrink toward whatever changes fast.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from .process import Process

# The mesh decides how soon the solver converges, and `convergence` whether it has. So the widths
# and counts below are tuned for speed: `benchmarks/risk.py --stress` shows the effect of a change.

NONZERO = 1e-300
"""Added to a divisor, or to the argument of a logarithm, that may be 0."""

NEGLIGIBLE_NATS = 36
"""A chance of e^−36 is negligible: it is a float's rounding error."""

RETURN_NATS = 18
"""A share of e^−18 of the answer is negligible too, so paths that rarely return are cut off."""

FOR_EVER = 1e100
"""Stands for an endless time, in formulas that need a finite one."""

NEAR = 2e-3
"""A height this close to a kink may cross it when a parameter moves for its elasticity."""

REFINEMENT = 1.6
"""Each level has this many times the elements and time steps of the one before."""

FIRST_POINTS, MOST_POINTS = 5, 9
"""Coefficients per element, which rise by one a level. Every level but 0 gets one more."""

KINKS, CUSPS = 8, 4
"""How many of each get an edge at level 0. Later ones are smoother, and wait for finer levels."""

NATS_PER_ELEMENT = 4
"""The risk falls by a factor of at most e⁴ over a first element."""

LAYER_SPREADS = 3
"""A first element beside a kink spans this many of the lengths over which the solution turns."""

WIDENING_FROM_LAYER, WIDENING_UPWARD = 1.5, 0.7
"""The width that elements gain per unit of distance: from a layer, and above the start."""

ELEMENTS_TO_START = 2.5
"""At least this many first elements lie between the threshold and the start."""

CURVED_WIDTH = 1.5
"""The widest first element over which a term in e^y or e^−y is near enough a polynomial."""

FRONT_ELEMENTS = 4
"""The first elements on the way down from a start that the flow dooms."""

CUSP_WIDTH, ECHO_WIDTH = 1e-3, 0.05
"""The narrowest first elements at the tipping point, and a catastrophe above it."""


@dataclass(frozen=True, eq=False)
class Mesh:
    edges: np.ndarray
    points: int  # coefficients per element
    rests: tuple[int, ...] = ()  # elements so thin that they stand for a point

    @property
    def size(self) -> int:
        return (len(self.edges) - 1) * self.points

    def element_of(self, height: float) -> int:
        return int(np.searchsorted(self.edges, height)) - 1


def fineness(level: int) -> float:
    """How many times finer this level of refinement is than level 0."""
    return REFINEMENT**level


def points_at(level: int) -> int:
    return min(FIRST_POINTS + level, MOST_POINTS) + (level > 0)


def kinks(process: "Process", top: float, limit: int) -> list[float]:
    """0, then how far the shortest runs of catastrophes fall: their kinks are the sharpest."""
    sizes = [a for _, a in process.jumps]
    found: list[float] = []
    latest = [(0.0, 0)]  # a run's fall, and its last kind
    while latest and len(found) <= limit:
        found += [fall for fall, _ in latest]
        longer = [(fall + sizes[j], j) for fall, kind in latest for j in range(kind, len(sizes))]
        latest = [run for run in longer if run[0] < top]
    return found[: limit + len(sizes)]


def sample_heights(
    fixed: np.ndarray, places: np.ndarray, widths: np.ndarray, top: float
) -> np.ndarray:
    """Where to evaluate the density of elements: evenly, and by doubling steps from each layer."""
    offsets = widths[:, None] * (2.0 ** np.arange(math.log2(top / widths.min()) + 2) - 1) / 2
    near = places[:, None] + np.hstack([offsets, -offsets])
    return np.unique(np.concatenate([np.linspace(0, top, 100), fixed, near.clip(0, top).ravel()]))


def evenly_between(fixed: np.ndarray, heights: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Edges that include the fixed ones, given how many elements are wanted below each height."""
    marks = np.interp(fixed, heights, wanted)
    counts = np.ceil(np.diff(marks) - 1e-6).clip(1, 1e6).astype(int)  # rounding adds no element
    ranks = np.append(0, np.cumsum(counts))
    edges = np.interp(np.interp(np.arange(ranks[-1] + 1), ranks, marks), wanted, heights)
    edges[ranks] = fixed
    return np.asarray(edges)
