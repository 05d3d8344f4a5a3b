"""The likelihood by plain methods that share nothing with the product's filter."""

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


def wander(p, y, trend, gap, rng, steps=40):
    """Euler steps of every model at once. `p` has the fit's parameters by name; dead is −inf."""
    dt = gap / steps
    for _ in range(steps):
        noise = rng.standard_normal((3, len(y)))
        alive = np.where(y > -np.inf, y, 0)
        if p["return_rate"]:
            drift = p["return_rate"] * (np.log(p["K"]) - alive)
        else:
            drift = p["r"] * (1 - np.exp(alive) / p["K"]) - p["sigma"] ** 2 / 2 + trend
        y = y + drift * dt + p["sigma"] * np.sqrt(dt) * noise[0]
        y = y + np.log(p["f"]) * rng.poisson(p["lambda"] * dt, len(y))
        if p["demographic"]:
            x = np.exp(y) + np.sqrt(p["demographic"] * np.exp(y) * dt) * noise[1]
            y = np.log(x, where=x > 0, out=np.full(len(x), -np.inf))
        if p["trend_sd"]:
            kept = np.exp(-dt / p["trend_memory"])
            trend = kept * trend + p["trend_sd"] * np.sqrt(1 - kept**2) * noise[2]
    return y, trend


def count_density(p, count, y, error, counting, rng):
    """Of a good count: per unit of ln count, or for a zero its chance."""
    if counting == "index":
        return stats.norm.pdf(np.log(count), y, error)
    width = np.log((count + 0.5) / (count - 0.5)) if count else 1
    if counting == "sample":
        return stats.poisson.pmf(count, np.exp(y + error * rng.standard_normal(len(y)))) / width
    below = special.ndtr((np.log(count - 0.5) - y) / error) if count else 0
    return (special.ndtr((np.log(count + 0.5) - y) / error) - below) / width


def general_filter(p, start, times, counts, se, counting, rng, particles=20_000):
    """From a known size at time 0. Returns the log likelihood and the particles' whole pasts:
    [time, particle] of y, of the trend, and of the chance that the count is bad."""
    y, trend = np.full(particles, np.log(start)), p["trend_sd"] * rng.standard_normal(particles)
    logs, total, pasts = np.log(counts[counts > 0]), 0.0, np.empty((3, 0, particles))
    strays = stats.norm(np.median(logs), np.hypot(2, logs.std()))
    for gap, count, own in zip(np.diff(times, prepend=0), counts, se, strict=True):
        y, trend = wander(p, y, trend, gap, rng)
        error = np.sqrt(p["error"] ** 2 + (np.log1p((own / count) ** 2) if own else 0))
        bad = p["bad_count"] * (0.75 * strays.pdf(np.log(count)) if count else 0.25)
        weights = bad + (1 - p["bad_count"]) * count_density(p, count, y, error, counting, rng)
        total += np.log(weights.mean())
        chosen = rng.choice(particles, particles, p=weights / weights.sum())
        now = np.array([y, trend, bad / np.maximum(weights, 1e-300)])
        pasts = np.concatenate([pasts, now[:, None]], axis=1)[:, :, chosen]
        y, trend = y[chosen], trend[chosen]
    return total, pasts
