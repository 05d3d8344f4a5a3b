"""The mean extinction time under demographic noise or a harvest, with no catastrophes.

With drift b and diffusion D, the slope G = dτ/dy solves D·G′ + b·G = −1. This is solved exactly for
b/D and D constant on each of many small cells, from the top down. Every term is positive and is
kept as a logarithm, so τ may have any size; elements would need one for every few of its digits.
"""

import math

import numpy as np

from .mesh import FOR_EVER, NEGLIGIBLE_NATS, highest
from .process import Process

RATIO = 1.01
"""Of the distances of neighbouring edges from a landmark. The error in τ is then below 2e-5."""

WIDEST, NEAREST = 0.004, 1e-9
"""A cell's width where the individual terms or crowding vary, and the least beside a landmark."""

FADED = 10
"""This far above the last landmark nothing varies fast any more, and cells may widen."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def log_mean_time(process: Process) -> float:
    """ln τ, where it is finite."""
    edges = _edges(process)
    width = np.diff(edges)
    y = edges[:-1, None] + width[:, None] * (_NODES + 1) / 2
    diffusion = process.diffusion_at(y)
    gain = (process.drift(y) / diffusion) @ _WEIGHTS / 2 * width  # ln of the factor on G, downward
    log_source = np.log(width / diffusion[:, 1])
    once, twice = _log_integrals(gain)
    log_slope = np.append(_accumulated(gain, log_source + once)[1:], -np.inf)  # atop each cell
    parts = np.log(width) + np.logaddexp(log_slope + once, log_source + twice)
    return float(np.logaddexp.reduce(parts[edges[1:] <= process.start]))


def _edges(process: Process) -> np.ndarray:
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
