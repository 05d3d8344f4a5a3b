"""Polynomials on a panel [0, 1], held as their values at Chebyshev points."""

import numpy as np
from numpy.polynomial import chebyshev

POINTS = 13
"""Enough that most meshes converge at once, and few enough that each panel is cheap to invert."""

NODES = (1 - np.cos(np.linspace(0, np.pi, POINTS))) / 2
IDENTITY = np.eye(POINTS)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, POINTS - 1))
DERIVATIVE = 2 * chebyshev.chebval(2 * NODES - 1, chebyshev.chebder(_TO_COEFFICIENTS)).T


def interpolate(values: np.ndarray, position: float | np.ndarray) -> np.ndarray:
    """Each polynomial (the last axis of `values`) at its own position in [0, 1]."""
    coefficients = np.moveaxis(values @ _TO_COEFFICIENTS.T, -1, 0)
    return np.asarray(chebyshev.chebval(2 * position - 1, coefficients, tensor=False))


def bisected(edges: np.ndarray) -> np.ndarray:
    """The edges of twice as many panels."""
    return np.sort(np.concatenate([edges, (edges[:-1] + edges[1:]) / 2]))
