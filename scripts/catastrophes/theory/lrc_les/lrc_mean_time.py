"""The mean extinction time of the LRC model.

In y = ln(X/x*), with a = −ln f and growth g(y) = r·(1 − X/K),

    g·τ′(y) + λ·(τ(y − a) − τ(y)) = −1,    τ = 0 for y ≤ 0,    τ regular at K.

One linear solve would lose as many digits as τ has. But paths rise continuously, so below any
level τ = time + (1 − risk)·τ(level), where `time` is the mean time to reach that level or die
and `risk` the chance of dying first. Both are carried upward, panel by panel, by adding
positive terms. Every period of length a has the same panels, so a catastrophe maps nodes onto
nodes, and the kinks of τ, at multiples of a, fall on panel edges.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...checks import TIE, BeyondSolver
from ...models import LRC
from .chebyshev import DERIVATIVE, IDENTITY, NODES, POINTS, bisected, interpolate

MAX_PANELS = 300_000
"""A mesh of this many takes several seconds, and the solver refuses a finer one."""

MAX_PER_PERIOD = 2000
"""Each panel updates a whole period, so past this a mesh takes as long as one of MAX_PANELS."""

TOLERANCE = 1e-7
"""How closely two meshes must agree on ln τ. Past τ = e¹⁰⁰ it widens, as rounding does."""

THINNEST = 1e-13
"""A first panel's least share of a period. Halving a thinner one would soon leave it no width."""

PANELS_AT_ONCE = 1000
"""Their matrices are inverted together, which is fast, in a batch that keeps the memory small."""


@dataclass(frozen=True)
class PeriodicMesh:
    """Panels numbered upward from the threshold; `edges` are those of one period."""

    edges: np.ndarray
    periods_below_K: int
    offset_of_K: float

    @property
    def per_period(self) -> int:
        return len(self.edges) - 1

    @property
    def first_above_K(self) -> int:
        within = int(np.searchsorted(self.edges, self.offset_of_K))
        return self.periods_below_K * self.per_period + within

    def locate(self, y: float) -> tuple[int, float]:
        """The panel that holds y, with its upper edge, and y's position in it."""
        period, offset = _split(y, self.edges[-1])
        panel = max(int(np.searchsorted(self.edges, offset)) - 1, 0)
        low, high = self.edges[panel : panel + 2]
        return period * self.per_period + panel, (offset - low) / (high - low)


def log_mean_time(model: LRC, x0: float, threshold: float) -> float:
    """ln τ, on finer and finer meshes until two agree."""
    y0, a = math.log(x0 / threshold), -math.log(model.f)
    periods, offset = _split(math.log(model.K / threshold), a)
    edges, previous = _first_edges(model, offset, above_K=x0 > model.K), math.nan
    span = max(periods + 1, y0 / a)
    # The first mesh is of no use unless there is room for a second to check it.
    while len(edges) * span * (2 if math.isnan(previous) else 1) <= MAX_PANELS:
        result = _solve(model, PeriodicMesh(edges, periods, offset), y0)
        if abs(result - previous) < TOLERANCE * max(1, abs(result) / 100):
            return result
        edges, previous = bisected(edges), result
        if len(edges) > MAX_PER_PERIOD:
            raise BeyondSolver(
                "r",
                f"{model.r:g} with lambda = {model.lam:g} is too slow for the solver to tell which "
                "way a tie with the threshold falls; change x0 or f a little",
            )
    raise BeyondSolver(
        "f",
        f"{model.f:.12g} with lambda/r = {model.lam / model.r:.3g} needs more than the solver's "
        f"{MAX_PANELS:,} panels; for catastrophes this small or frequent, use the LES model",
    )


def _split(y: float, a: float) -> tuple[int, float]:
    """y as whole periods plus an offset in (0, a].

    A y that ties with a kink is put on it: just above K = x*/f, τ rises with infinite slope.
    """
    periods = max(math.ceil((y - TIE) / a) - 1, 0)
    offset = y - periods * a
    return periods, a if offset > a - TIE else offset


def _first_edges(model: LRC, offset_of_K: float, above_K: bool) -> np.ndarray:
    """Edges that crowd toward a kink wherever τ changes fast beside it."""
    a = -math.log(model.f)
    layer = max(4 * model.r / model.lam, THINNEST * a)  # four times the rise between catastrophes
    doublings = 2.0 ** np.arange(1, 60) - 1
    wanted = [
        *np.linspace(0, a, math.ceil(a / 2) + 1),
        *a - min(offset_of_K, layer) * doublings,
        *min(a - offset_of_K or a, layer) * doublings * above_K,
    ]
    edges = [0, offset_of_K, a]
    for edge in wanted:
        room = 0.2 * min(edge, a - edge, 1)  # a sliver of a panel would add nothing
        if room > 0 and min(abs(edge - other) for other in edges) > room:
            edges.append(edge)
    return np.unique(edges)


def _panels(
    model: LRC, mesh: PeriodicMesh, panels: range
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each panel, (strike, escape): τ = strike·(1/λ + τ(y − a)) + escape·τ(exit).

    Growth leaves a panel by its edge nearer K, or never if that edge is K itself.
    """
    above = panels.start >= mesh.first_above_K
    exit_node, at_K = (0, mesh.first_above_K) if above else (-1, mesh.first_above_K - 1)
    for first in range(0, len(panels), PANELS_AT_ONCE):
        index = np.array(panels[first : first + PANELS_AT_ONCE])
        period, within = np.divmod(index, mesh.per_period)
        width = np.diff(mesh.edges)[within, None]
        bottom = (period - mesh.periods_below_K) * mesh.edges[-1] - mesh.offset_of_K
        growth = -model.r * np.expm1((bottom + mesh.edges[within])[:, None] + width * NODES)
        system = IDENTITY - (growth / (model.lam * width))[:, :, None] * DERIVATIVE
        leaves = index != at_K
        system[leaves, exit_node] = IDENTITY[exit_node]
        strike = np.linalg.inv(system)
        escape = strike[:, :, exit_node] * leaves[:, None]
        strike[leaves, :, exit_node] = 0
        yield from zip(strike, escape, strict=True)


def _solve(model: LRC, mesh: PeriodicMesh, y0: float) -> float:
    """ln τ on one mesh; NaN if the mesh is far too coarse."""
    period, log_unit, from_start = _up_to_K(model, mesh, y0)
    if mesh.locate(y0)[0] >= mesh.first_above_K:
        from_start = _beyond_K(model, mesh, y0, period, log_unit)
    return math.log(from_start) + log_unit if from_start > 0 else math.nan


def _up_to_K(model: LRC, mesh: PeriodicMesh, y0: float) -> tuple[np.ndarray, float, float]:
    """τ over the last period below K, ln of its unit, and τ from y0 if that is below K."""
    home, position = mesh.locate(y0)
    slots, top = mesh.per_period, mesh.first_above_K
    # One period of history. Time and risk are stored in units of e^log_time and e^log_risk,
    # so that no τ overflows.
    time, risk = np.zeros((slots, POINTS)), np.ones((slots, POINTS))
    log_time = log_risk = 0.0
    start_time, start_survival = 0.0, 0.0  # the same from x0, once the level has passed it

    for panel, (strike, escape) in enumerate(_panels(model, mesh, range(top))):
        # The new panel takes the slot of the one a period below, where its catastrophes land.
        slot = panel % slots
        survival = 1 - math.exp(log_risk) * risk
        time[slot] = strike @ (math.exp(-log_time) / model.lam + time[slot])
        risk[slot], survival[slot] = strike @ risk[slot], strike @ survival[slot]
        if panel == home:
            start_time, start_survival, start_escape = (
                float(interpolate(v, position)) for v in (time[slot], survival[slot], escape)
            )

        # From the panel's bottom, attempts repeat until one escapes upward or dies.
        attempt_time, attempt_risk = time[slot, 0], risk[slot, 0]
        if panel < top - 1:
            ends = escape[0] + math.exp(log_risk) * attempt_risk
            risk += survival * (attempt_risk / ends)
        else:  # nothing escapes past K, so `time` becomes τ itself
            ends, log_time = attempt_risk, log_time - log_risk
            time *= math.exp(log_risk)
            start_time *= math.exp(log_risk)
        time += survival * (attempt_time / ends)
        start_time += start_survival * attempt_time / ends
        start_survival *= escape[0] / ends
        if panel == home:
            start_survival += start_escape

        # New units, in which the largest time and the largest risk are 1.
        longest, likeliest = np.abs(time).max(), np.abs(risk).max()
        time, start_time, risk = time / longest, start_time / longest, risk / likeliest
        log_time, log_risk = log_time + math.log(longest), log_risk + math.log(likeliest)
    return time, log_time, start_time


def _beyond_K(
    model: LRC, mesh: PeriodicMesh, y0: float, time: np.ndarray, log_unit: float
) -> float:
    """τ from a y0 above K, where both growth and catastrophes lead down to what is known."""
    home, position = mesh.locate(y0)
    slots, top = mesh.per_period, mesh.first_above_K
    for panel, (strike, escape) in enumerate(_panels(model, mesh, range(top, home + 1)), top):
        slot, below = panel % slots, time[(panel - 1) % slots, -1]
        time[slot] = strike @ (math.exp(-log_unit) / model.lam + time[slot]) + escape * below
    return float(interpolate(time[home % slots], position))
