"""Extinction under the splitting schemes themselves, by quadrature: bias with no sampling error."""

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.linalg import expm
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

    def height(self, u):
        return np.log(self.edge / u)

    def end(self, w):
        return np.exp(-w) + self.d

    def landings(self, u, w, weights):
        """The chance of each step from u to w, and the heights of its two ends."""
        density = np.exp(-(((w - self.means(u)[:, None]) / self.spread) ** 2) / 2)
        a, b = self.height(u)[:, None], self.height(self.end(w))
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
        squares, near = [step], self.height(self.u) < 7 * self.spread - min(self.drift, 0)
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


class IndividualChain(Chain):
    """Half a step of the flow, the noise, and another half. The threshold is 1.

    The state w is the size after the noise, on the scale where that noise has unit variance.
    """

    def __init__(self, model, x0, h, largest):
        self.model, self.h, self.spread, self.drift = model, h, np.sqrt(h), 0
        self.low = self.scale(max(self.flow(np.ones(1), -h / 2).item(), 1e-9))
        high = self.scale(largest)
        edges = np.linspace(self.low, high, int((high - self.low) / self.spread / 3) + 2)
        self.w, self.weights = panels(edges)
        self.u, self.start = self.end(self.w), np.array([x0])

    def flow(self, x, time):
        m = self.model
        growth, loss = m.r - m.sigma**2 / 2, m.harvest + m.demographic / 4
        (a, b), (c, d) = expm(time * np.array([[growth / 2, -loss], [m.r / m.K, -growth / 2]]))
        return np.maximum((a * x + b) / (c * x + d), 0)

    def scale(self, x):
        sigma, v = self.model.sigma + 1e-9, self.model.demographic + 1e-18
        return 2 / sigma * np.arcsinh(sigma * np.sqrt(x / v))

    def means(self, u):
        return self.scale(self.flow(u, self.h / 2))

    def height(self, u):
        return self.scale(u) - self.scale(1)

    def end(self, w):
        sigma, v = self.model.sigma + 1e-9, self.model.demographic + 1e-18
        return self.flow(v * (np.sinh(sigma * w / 2) / sigma) ** 2, self.h / 2)

    def risk_after(self, steps):
        """By first falls, so that a small risk keeps its digits."""
        first, step = self.survivals(self.start)[0], self.survivals(self.u)
        dying, risk = self.dying(self.u), self.dying(self.start).item()
        for _ in range(steps - 1):
            risk, first = risk + first @ dying, first @ step
        return risk

    def dying(self, u):
        chances, a, b = self.landings(u, self.w, self.weights)
        dips = (chances * np.exp(-2 * a * b / self.h)).sum(axis=1)
        return ndtr((self.low - self.means(u)) / self.spread) + dips


def panels(edges):
    """Gauss–Legendre nodes and weights between evenly spaced edges."""
    (nodes, weights), half = leggauss(8), (edges[1] - edges[0]) / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), np.tile(half * weights, len(edges) - 1)


def splitting_tau(model, x0, threshold, h):
    return Chain(model, x0, threshold, h).tau()
