"""Extinction under the splitting schemes themselves, by quadrature: bias with no sampling error."""

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import log_ndtr, ndtr

from catastrophes import Population


class Chain:
    """One step of either scheme is u → (u + c)·G + d, with u = K/X and ln G Gaussian."""

    def __init__(self, model, x0, threshold, h):
        self.h, self.spread, self.edge = h, model.sigma * np.sqrt(h), model.K / threshold
        self.drift, self.c, self.d = model.long_run_growth * h, model.r * h / 2, model.r * h / 2
        if isinstance(model, Population):
            self.c, self.d = np.expm1(self.c), -np.expm1(-self.c)
        # The state is w = -ln(u - d), in which one step is Gaussian.
        self.low = -np.log(self.edge - self.d)
        noise = model.sigma / np.sqrt(model.r)
        high = np.log(max(1, 1 / (model.K / x0 + self.c)) + 6 * noise + 40 * noise**2) + 2 * self.d
        high += 2 * self.spread
        edges = np.linspace(self.low, high, int((high - self.low) / self.spread / 2.5) + 2)
        self.w, self.weights = panels(edges)
        self.u, self.start = np.exp(-self.w) + self.d, np.array([model.K / x0])

    def means(self, u):
        return self.drift - np.log(u + self.c)

    def landings(self, u, w, weights):
        """The chance of each step from u to w, and the heights of its two ends."""
        density = np.exp(-(((w - self.means(u)[:, None]) / self.spread) ** 2) / 2)
        a, b = np.log(self.edge / u)[:, None], np.log(self.edge / (np.exp(-w) + self.d))
        return density * weights / (self.spread * np.sqrt(2 * np.pi)), a, b

    def survivals(self, u):
        chances, a, b = self.landings(u, self.w, self.weights)
        return chances * -np.expm1(-2 * a * b / self.spread**2)

    def deaths(self, u, share):
        """The chance of crossing within this share of a step from u."""
        depth = max(self.low - self.means(u).min(), 0) + 7 * self.spread
        below = panels(np.linspace(self.low - depth, self.low, int(depth / self.spread) + 2))
        chances, a, b = self.landings(u, *np.hstack([below, (self.w, self.weights)]))
        width = self.spread * np.sqrt(share * (1 - share))
        mirrored = log_ndtr((b * share - a * (1 - share)) / width) - 2 * a * b / self.spread**2
        crossed = ndtr(-(b * share + a * (1 - share)) / width) + np.exp(mirrored)
        return (chances * crossed).sum(axis=1)

    def tau(self):
        """With deaths in mid-step."""
        steps = np.linalg.solve(np.eye(len(self.u)) - self.survivals(self.u), np.ones(len(self.u)))
        return self.h * (0.5 + (self.survivals(self.start) @ steps).item())

    def risks(self, times):
        """By each time, with deaths drawn within their step."""
        step, first, risks = self.survivals(self.u), self.survivals(self.start)[0], []
        squares, near = [step], np.log(self.edge / self.u) < 7 * self.spread - min(self.drift, 0)
        for whole, share in zip(*np.divmod(np.array(times) / self.h, 1), strict=True):
            share = np.clip(share, 1e-300, 1 - 1e-12)
            if whole == 0:
                risks.append(self.deaths(self.start, share).item())
                continue
            alive = first
            for power, bit in enumerate(f"{int(whole) - 1:b}"[::-1]):
                if power == len(squares):
                    squares.append(squares[-1] @ squares[-1])
                alive = alive @ squares[power] if bit == "1" else alive
            risks.append(1 - alive.sum() + alive[near] @ self.deaths(self.u[near], share))
        return np.array(risks)


def panels(edges):
    """Gauss–Legendre nodes and weights between evenly spaced edges."""
    (nodes, weights), half = leggauss(8), (edges[1] - edges[0]) / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), np.tile(half * weights, len(edges) - 1)


def splitting_tau(model, x0, threshold, h):
    return Chain(model, x0, threshold, h).tau()
