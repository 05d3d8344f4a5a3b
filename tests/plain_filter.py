"""The likelihood by three plain methods that share nothing with the product's filter."""

import numpy as np
from scipy import linalg, special, stats


def kalman(model, times, counts, error):
    """Exact for K = inf without catastrophes."""
    mean, variance, total = np.log(counts[0]), error**2, 0.0
    for gap, level in zip(np.diff(times), np.log(counts[1:]), strict=True):
        mean += (model.r - model.sigma**2 / 2) * gap
        variance += model.sigma**2 * gap
        total += stats.norm.logpdf(level, mean, np.sqrt(variance + error**2))
        gain = variance / (variance + error**2)
        mean, variance = mean + gain * (level - mean), gain * error**2
    return total


def grid_filter(model, times, counts, error, y, limit=None):
    """On the even grid y, by the exponential of the generator. Each −ln f must be whole cells.

    Returns the log likelihood, the chance of a catastrophe in each gap, and the means of y.
    """
    h, n = y[1] - y[0], len(y)
    first = (8 * np.eye(n, k=1) - 8 * np.eye(n, k=-1) - np.eye(n, k=2) + np.eye(n, k=-2)) / 12
    second = (16 * np.eye(n, k=1) + 16 * np.eye(n, k=-1) - np.eye(n, k=2) - np.eye(n, k=-2)) / 12
    drift = model.r * (1 - np.exp(y) / model.K) - model.sigma**2 / 2
    calm = drift[:, None] * first / h + model.sigma**2 / 2 * (second - 2.5 * np.eye(n)) / h**2
    calm -= sum(lam for lam, _ in model.catastrophes) * np.eye(n)
    jumps = sum(lam * np.eye(n, k=round(np.log(f) / h)) for lam, f in model.catastrophes)
    gaps = np.diff(times)
    moves = {gap: (linalg.expm((calm + jumps) * gap), linalg.expm(calm * gap)) for gap in set(gaps)}
    seen = [
        stats.norm.pdf(np.log(x), y, error) if x else special.ndtr((np.log(limit) - y) / error)
        for x in counts
    ]
    forward = [seen[0] * h]
    for gap, density in zip(gaps, seen[1:], strict=True):
        forward.append(forward[-1] @ moves[gap][0] * density)
    total, back, chances = forward[-1].sum(), np.ones(n), []
    means = [forward[-1] @ y / total]
    for i in reversed(range(len(gaps))):
        back, spared = (move @ (seen[i + 1] * back) for move in moves[gaps[i]])
        chances.append(1 - forward[i] @ spared / total)
        means.append((forward[i] * back) @ y / total)
    return np.log(total), np.array(chances[::-1]), np.array(means[::-1])


def grow(model, y, time):
    mu = model.r - model.sigma**2 / 2
    return y + mu * time - np.log1p(np.exp(y) * model.r / model.K * np.expm1(mu * time) / mu)


def move(model, y, gap, rng, steps):
    for _ in range(steps):
        y = grow(model, y, gap / steps / 2)
        y = y + model.sigma * np.sqrt(gap / steps) * rng.standard_normal(len(y))
        for lam, f in model.catastrophes:
            y = y + np.log(f) * rng.poisson(lam * gap / steps, len(y))
        y = grow(model, y, gap / steps / 2)
    return y


def particle_filter(model, times, counts, error, rng, particles=40_000, steps=12):
    y, total = np.log(counts[0]) + error * rng.standard_normal(particles), 0.0
    for gap, count in zip(np.diff(times), counts[1:], strict=True):
        y = move(model, y, gap, rng, steps)
        weights = stats.norm.pdf(np.log(count), y, error)
        total += np.log(weights.mean())
        y = rng.choice(y, particles, p=weights / weights.sum())
    return total


def simulated(model, times, x0, error, seed, hosts=1):
    """Counts [time, host]; one host gives a plain list."""
    rng, path = np.random.default_rng(seed), [np.full(hosts, np.log(x0))]
    for gap in np.diff(times):
        path.append(move(model, path[-1], gap, rng, 20 * int(np.ceil(gap))))
    return np.exp(path + error * rng.standard_normal((len(times), hosts))).squeeze()
