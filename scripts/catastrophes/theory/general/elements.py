"""The generator of a process as a matrix, by discontinuous Galerkin elements.

A function is a Legendre series on each element. Drift takes upwind values, noise the one-sided
gradient of the local DG method, and a catastrophe is projected exactly, whatever its size. Entry 0
of a vector is the function's value at or below the threshold; the coefficients follow.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy  # loads scipy.sparse only on use
from numpy.polynomial import chebyshev, legendre

from ...checks import BeyondSolver
from .mesh import NONZERO, Mesh
from .process import Process

Blocks = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Rows' elements, columns' elements (−1 is below the threshold), and a square block for each."""


@dataclass(frozen=True)
class Basis:
    """Orthonormal polynomials on [0, 1], with a Gauss rule."""

    nodes: np.ndarray
    weights: np.ndarray
    values: np.ndarray  # [node, polynomial]
    slopes: np.ndarray
    bottom: np.ndarray  # each polynomial at 0
    top: np.ndarray  # and at 1


def _polynomials(position: np.ndarray, points: int) -> np.ndarray:
    """By way of Chebyshev polynomials, which take no loop."""
    angle = np.arccos(np.clip(2 * position - 1, -1, 1))
    return np.asarray(np.cos(angle[..., None] * np.arange(points)) @ _from_chebyshev(points))


@cache
def _from_chebyshev(points: int) -> np.ndarray:
    x = chebyshev.chebpts1(points)
    values = legendre.legvander(x, points - 1) * np.sqrt(2 * np.arange(points) + 1)
    return np.linalg.solve(chebyshev.chebvander(x, points - 1), values)


@cache
def _basis(points: int) -> Basis:
    x, weights = legendre.leggauss(points + 2)
    nodes, scale = (x + 1) / 2, np.diag(np.sqrt(2 * np.arange(points) + 1))
    slopes = 2 * legendre.legval(x, legendre.legder(scale)).T
    bottom, top = _polynomials(np.array([0.0, 1.0]), points)
    return Basis(nodes, weights / 2, _polynomials(nodes, points), slopes, bottom, top)


@dataclass(frozen=True)
class Generator:
    """A square matrix, as entries that add up."""

    size: int
    rows: np.ndarray
    columns: np.ndarray
    entries: np.ndarray

    def dense(self) -> np.ndarray:
        flat = np.bincount(self.rows * self.size + self.columns, self.entries, self.size**2)
        return flat.reshape(self.size, self.size)

    def sparse(self) -> "scipy.sparse.csc_array":
        places = (self.rows.astype(np.int32), self.columns.astype(np.int32))
        matrix = scipy.sparse.csc_array((self.entries, places), shape=(self.size, self.size))
        matrix.eliminate_zeros()
        return matrix


def generator(process: Process, mesh: Mesh, unstruck: bool = False) -> Generator:
    """The matrix of L, without lethal catastrophes. The function is 0 above the mesh.

    With `unstruck` it is also 0 after any catastrophe, which leaves the paths that have none.
    """
    jumps = () if unstruck else process.jumps
    parts = [_motion(process, mesh), *(_jump(mesh, lam, a) for lam, a in jumps)]
    row, column, blocks = map(np.concatenate, zip(*parts, strict=True))
    blocks[column < 0, :, 1:] = 0  # the function is constant there
    within = 1 + np.indices(blocks.shape[1:]).reshape(2, 1, -1)
    rows, columns = np.array([row, column])[:, :, None] * mesh.points + within
    return Generator(mesh.size + 1, rows.ravel(), np.maximum(columns, 0).ravel(), blocks.ravel())


def _motion(process: Process, mesh: Mesh) -> Blocks:
    """Drift, noise, and leaving by a catastrophe."""
    basis, index = _basis(mesh.points), np.arange(len(mesh.edges) - 1)
    bottom, top, width = basis.bottom, basis.top, np.diff(mesh.edges)[:, None, None]
    nodes = mesh.edges[:-1, None, None] + width * basis.nodes

    # Drift: within each element, and across the edge by which the flow leaves it.
    inside, (under, over) = process.flow(nodes), process.flow_beside(mesh.edges)
    rising, falling = np.maximum(under[1:, None, None], 0), np.maximum(-over[:-1, None, None], 0)
    own = (basis.values.T * basis.weights * inside) @ basis.slopes
    own -= rising * np.outer(top, top) + falling * np.outer(bottom, bottom)
    below, above = falling * np.outer(bottom, top), rising[:-1] * np.outer(top, bottom)

    if process.noisy:  # an element's gradient is (mine·u − theirs·u_below)/width
        mine = (basis.values.T * basis.weights) @ basis.slopes + np.outer(bottom, bottom)
        theirs = np.outer(bottom, top)

        def conducted(left: np.ndarray, right: np.ndarray) -> np.ndarray:
            """The product of two gradients, weighted by the diffusion over each element."""
            if not process.demographic:
                return np.asarray(process.diffusion / width * (left.T @ right))
            weights = basis.weights * process.diffusion_at(nodes) / width
            return np.asarray(((basis.values @ left).T * weights) @ (basis.values @ right))

        own -= conducted(mine, mine)
        own[:-1] -= conducted(theirs, theirs)[1:]
        below += conducted(mine, theirs)
        above += conducted(theirs, mine)[1:]

    own = own / width - process.jump_rate * np.eye(mesh.points)
    return (
        np.concatenate([index, index, index[:-1]]),
        np.concatenate([index, index - 1, index[1:]]),
        np.concatenate([own, below / width, above / width[:-1]]),
    )


def _jump(mesh: Mesh, lam: float, a: float) -> Blocks:
    """Arriving by a catastrophe, over each piece that it takes from one element into one other."""
    basis, edges, width = _basis(mesh.points), mesh.edges, np.diff(mesh.edges)
    cuts = np.union1d(edges, np.minimum(edges + a, edges[-1]))
    length = np.diff(cuts)
    middle, y = cuts[:-1] + length / 2, cuts[:-1, None] + length[:, None] * basis.nodes
    pair = np.searchsorted(edges, [middle, middle - a]) - 1
    position = (np.array([y, y - a]) - edges[pair][..., None]) / width[pair][..., None]
    source, target = _polynomials(position, mesh.points)
    share = (lam * length / width[pair[0]])[:, None, None]
    blocks = share * (source.transpose(0, 2, 1) * basis.weights) @ target
    for rest in mesh.rests:  # a point has a mean, and all else there would be rounding
        blocks[pair[0] == rest, 1:] = 0
    return pair[0], pair[1], blocks


def projected(function: Callable[[np.ndarray], np.ndarray], mesh: Mesh) -> np.ndarray:
    """The coefficients of a function of y."""
    basis = _basis(mesh.points)
    nodes = mesh.edges[:-1, None] + np.diff(mesh.edges)[:, None] * basis.nodes
    return np.asarray((function(nodes) * basis.weights) @ basis.values).ravel()


def reader(process: Process, mesh: Mesh, heights: np.ndarray) -> np.ndarray:
    """Rows that give a function's values at these heights.

    The step between two elements is the error of the one downstream. A Radau polynomial takes
    it out, which gains an order and makes the values continuous.
    """
    basis, edges, n = _basis(mesh.points), mesh.edges, mesh.points
    width, index = np.diff(edges), np.arange(len(heights))
    element = np.maximum(np.searchsorted(edges, heights - 1e-13) - 1, 0)
    values = _polynomials((heights - edges[element]) / width[element], n + 1)
    # The Radau polynomials are the sum and the difference of the last two Legendre polynomials.
    last, beyond = values[:, -2] / math.sqrt(2 * n - 1), values[:, -1] / math.sqrt(2 * n + 1)

    # At each edge, the share of the step that is the error of the element above it, or below.
    (under, over), noise = (
        process.flow_beside(edges),
        process.diffusion_at(edges[:-1]) * n * n / width,
    )
    rising, falling = np.maximum(under[:-1], 0), np.maximum(-over[:-1], 0)
    total = rising + falling + noise + NONZERO
    from_below, from_above = (falling + noise) / total, np.append(rising / total, 0)
    at_bottom = (from_below[element] * (-1) ** n * (beyond - last) / 2)[:, None]
    at_top = (from_above[element + 1] * (beyond + last) / 2)[:, None]

    rows = np.zeros((len(heights), len(edges) + 1, n))  # with an element beyond each end
    rows[index, element] = at_bottom * basis.top
    rows[index, element + 1] = values[:, :n] - at_bottom * basis.bottom - at_top * basis.top
    rows[index, element + 2] = at_top * basis.bottom
    return np.hstack([rows[:, 0, :1], rows[:, 1:-1].reshape(len(heights), -1)])


def factorised(matrix: "scipy.sparse.sparray") -> "scipy.sparse.linalg.SuperLU":
    """Without pivoting, which would mix large risks into small ones."""
    try:
        return scipy.sparse.linalg.splu(
            matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=4
        )
    except RuntimeError:  # singular
        raise BeyondSolver("model", "its rates differ by more than a float can hold") from None
