"""The mean extinction time and averages, with no catastrophes.

With drift b and diffusion D, the slope G = dτ/dy solves D·G′ + b·G = −1. This is solved exactly for
b/D and D constant on each of many small cells, from the top down. Every term is positive and is
kept as a logarithm, so τ may have any size; elements would need one for every few of its digits.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ...checks import BeyondSolver
from .lifetime import TOLERANCE, UNSOLVED, Lifetime
from .logistic_mesh import highest
from .mesh import FOR_EVER, NEGLIGIBLE_NATS

if TYPE_CHECKING:
    from .any_growth import AnyGrowth
    from .logistic import Logistic
    from .process import Process

RATIO = 1.01
"""Of the distances of neighbouring edges from a landmark. The error in τ is then below 2e-5."""

WIDEST, NEAREST = 0.004, 1e-9
"""A cell's width where the individual terms or crowding vary, and the least beside a landmark."""

FADED = 10
"""This far above the last landmark nothing varies fast any more, and cells may widen."""

FIRST_RATIO, MOST_CELLS = 1.2, 500_000
"""Under any growth the cells start coarser than RATIO, and are halved until they are too many."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def logistic_log_tau(process: Logistic) -> float:
    """ln τ under demographic noise or a harvest, where it is finite."""
    return _log_totals(process, _edges(process), np.ones((1, 1)))[0]


def lifetime(process: AnyGrowth, top: float) -> Lifetime:
    """The error falls fourfold as the cells are halved, and is taken out until the rest agrees."""
    edges, coarse, previous = _first_edges(process, top), UNSOLVED, UNSOLVED
    while len(edges) < MOST_CELLS:
        sources = np.ones((1, len(edges) - 1))
        if process.source:  # logarithms need its two signs apart
            values = process.source_at(_nodes(edges))
            sources = np.vstack([sources, np.maximum([values, -values], 0) @ _WEIGHTS / 2])
        log_tau, *signs = _log_totals(process, edges, sources)
        gain, loss = np.exp(np.subtract(signs, log_tau)).tolist() or (0, 0)
        fine = Lifetime(log_tau, gain - loss, gain + loss)
        result = Lifetime(*((4 * new - old) / 3 for new, old in zip(fine, coarse, strict=True)))
        if result.agrees_with(previous) or fine.agrees_with(coarse, TOLERANCE / 2):
            return result
        edges, coarse, previous = np.union1d(edges, (edges[1:] + edges[:-1]) / 2), fine, result
    raise BeyondSolver(
        "model",
        "the mean extinction time did not converge; the noise may be too weak, or growth may all "
        "but stop on the way down",
    )


def _nodes(edges: np.ndarray) -> np.ndarray:
    return np.asarray(edges[:-1, None] + np.diff(edges)[:, None] * (_NODES + 1) / 2)


def _log_totals(process: Process, edges: np.ndarray, sources: np.ndarray) -> list[float]:
    """ln of what each source gathers in a life. Each is a row of its means over the cells."""
    width, y, below = np.diff(edges), _nodes(edges), edges[1:] <= process.start
    with np.errstate(divide="ignore"):
        logarithms = np.log(sources)
    if not process.noisy:  # the flow alone leads down
        log_times = np.log((-1 / process.flow(y[below])) @ _WEIGHTS / 2 * width[below])
        return [float(np.logaddexp.reduce(log_times + row[below])) for row in logarithms]
    diffusion = process.diffusion_at(y)
    gain = (process.drift(y) / diffusion) @ _WEIGHTS / 2 * width  # ln of the factor on G, downward
    (once, twice), totals = _log_integrals(gain), []
    for log_source in np.log(width / diffusion[:, 1]) + logarithms:
        log_slope = np.append(_accumulated(gain, log_source + once)[1:], -np.inf)  # atop each cell
        parts = np.log(width) + np.logaddexp(log_slope + once, log_source + twice)
        totals.append(float(np.logaddexp.reduce(parts[below])))
    return totals


def _first_edges(process: AnyGrowth, top: float) -> np.ndarray:
    """Those of the scan, and more toward each height where the drift or the source turns."""
    scan = process.per_head.heights(top)
    marks = [0.0, process.start, *process.equilibria, *process.per_head.breaks]
    marks += process.source.breaks if process.source else []
    offsets = NEAREST * FIRST_RATIO ** np.arange(math.log(WIDEST * 4 / NEAREST, FIRST_RATIO))
    near = np.add.outer(marks, [0, *offsets, *-offsets]).ravel()
    beyond = np.geomspace(scan[-1], top, 1000 if top > scan[-1] else 0)
    return np.unique(np.concatenate([scan, near, beyond]).clip(0, top))


def _edges(process: Logistic) -> np.ndarray:
    """They crowd toward both ends of the integral, and toward where the drift changes sign."""
    top = highest(process, FOR_EVER, NEGLIGIBLE_NATS)
    tipping, stable, _ = process.mean_equilibria
    slowest = process.capacity - math.log(2)  # if a harvest is only just too large
    landmarks = {0.0, process.start, *(y for y in (tipping, stable) if 0 < y < top)}
    if stable == -math.inf and 0 < slowest < top:
        landmarks.add(slowest)
    offsets = NEAREST * RATIO ** np.arange(math.log(top / NEAREST, RATIO) + 1)
    marks = np.array(sorted(landmarks))
    bounds = [0.0, *(marks[1:] + marks[:-1]) / 2, top]
    parts = [marks, np.array(bounds), np.arange(0, min(top, marks[-1] + FADED), WIDEST)]
    for mark, low, high in zip(marks, bounds, bounds[1:], strict=False):
        parts += [mark - offsets[offsets < mark - low], mark + offsets[offsets < high - mark]]
    return np.unique(np.concatenate(parts))


def _log_integrals(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ln of (e^z − 1)/z and of (e^z − 1 − z)/z², for z of any size."""
    small = np.abs(z) < 1e-4
    size, rise = np.where(small, 1, np.abs(z)), np.maximum(z, 0)
    once = -np.expm1(-size) / size
    twice = np.where(z > 0, once - np.exp(-size), 1 - once) / size
    return (
        np.where(small, z / 2, rise + np.log(once)),
        np.where(small, z / 3 - math.log(2), rise + np.log(twice)),
    )


def _accumulated(log_factor: np.ndarray, log_term: np.ndarray) -> np.ndarray:
    """ln G, where G[i] = factor[i]·G[i + 1] + term[i], by joining runs of 1, 2, 4 … cells."""
    log_factor, log_term, run = log_factor.copy(), log_term.copy(), 1
    while run < len(log_term):
        log_term[:-run] = np.logaddexp(log_term[:-run], log_factor[:-run] + log_term[run:])
        log_factor[:-run] = log_factor[:-run] + log_factor[run:]
        run *= 2
    return log_term
