"""τ under the splitting scheme itself, by quadrature: its bias, with no sampling error."""

import numpy as np
from numpy.polynomial.legendre import leggauss


def splitting_tau(model, x0, threshold, h):
    crowding, spread = model.r * h / 2, model.sigma * np.sqrt(h)
    # The state is w = -ln(u - crowding), in which one step is Gaussian; u = K/X.
    low = -np.log(model.K / threshold - crowding)
    high = np.log((model.r + 40 * model.sigma**2) / model.r) + 1 + max(0, np.log(x0 / model.K))
    edges = np.linspace(low, high, int((high - low) / spread / 1.5) + 2)
    nodes, weights = leggauss(8)
    half = (edges[1] - edges[0]) / 2
    w = (edges[:-1, None] + half * (nodes + 1)).ravel()
    u = np.exp(-w) + crowding

    def survivals(start):
        mean = -np.log(start + crowding) + model.long_run_growth * h
        step = np.exp(-((w - mean[:, None]) ** 2) / (2 * spread**2)) / (spread * np.sqrt(2 * np.pi))
        heights = np.outer(np.log(start * threshold / model.K), np.log(u * threshold / model.K))
        return step * -np.expm1(-2 * heights / spread**2) * np.tile(half * weights, len(edges) - 1)

    steps = np.linalg.solve(np.eye(len(w)) - survivals(u), np.ones(len(w)))
    return h * (0.5 + (survivals(np.array([model.K / x0])) @ steps).item())
