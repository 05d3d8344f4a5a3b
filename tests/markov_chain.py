"""One population as a Markov chain on an even grid of ln X: a plain twin of the general solver.

It shares no code with it. Its error falls as the spacing does, so two grids are extrapolated.
Catastrophes, kinks and steps must lie on the grid, at powers of 2^(1/8) times the threshold, 1.
"""

import math

import numpy as np
import scipy


def chain(growth, kinds, sigma, top, cells):
    """The generator, with `cells` to each eighth of a doubling, and the sizes at their middles."""
    h = math.log(2) / 8 / cells
    y = (np.arange(round(math.log(top) / h)) + 0.5) * h
    D, size = sigma**2 / 2, len(y)

    def drift(at):
        return growth(np.exp(at)) / np.exp(at) - D

    if D:  # Scharfetter and Gummel's rates, which hold however weak the noise is
        gaps = np.append(h / 2, np.full(size, h))
        edges = np.arange(size + 1) * h
        z = (drift(np.abs(edges - h / 4)) + drift(edges + h / 4)) / 2 * gaps / D
        up = (D / h / gaps / scipy.special.exprel(-z))[1:]
        down = (D / h / gaps / scipy.special.exprel(z))[:-1]
    else:
        up, down = np.maximum(drift(y), 0) / h, np.maximum(-drift(y), 0) / h
    up[-1] = 0
    leaving = up + down + sum(rate for rate, _ in kinds)
    matrix = scipy.sparse.diags([down[1:], -leaving, up[:-1]], [-1, 0, 1])
    for rate, f in kinds:
        if f and (fall := round(-math.log(f) / h)) < size:
            matrix += rate * scipy.sparse.eye(size, k=-fall)
    return matrix.tocsc(), np.exp(y)


def extrapolated(solve, cells):
    """To second order, from three grids."""
    coarse, middle, fine = (solve(cells * factor) for factor in (1, 2, 4))
    return (8 * fine - 6 * middle + coarse) / 3


def tau_and_average(growth, source, kinds, sigma, x0, top, cells=32):
    def solve(cells):
        matrix, x = chain(growth, kinds, sigma, top, cells)
        totals = scipy.sparse.linalg.splu(-matrix).solve(np.column_stack([x**0, source(x)]))
        return np.array([np.interp(x0, x, total) for total in totals.T])

    tau, total = extrapolated(solve, cells)
    return tau, total / tau


def risk(growth, kinds, sigma, x0, top, horizon, cells=16, steps=8):
    """By implicit Euler steps, which are refined with the grid."""

    def solve(cells):
        matrix, x = chain(growth, kinds, sigma, top, cells)
        step = scipy.sparse.identity(len(x), format="csc") - horizon / (steps * cells) * matrix
        advance, alive = scipy.sparse.linalg.splu(step).solve, x**0
        for _ in range(steps * cells):
            alive = advance(alive)
        return 1 - np.interp(x0, x, alive)

    return extrapolated(solve, cells)
