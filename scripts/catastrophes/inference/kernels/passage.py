"""The risk by each horizon for thousands of draws, each to about 0.005.

It solves ∂R/∂t = L·R in the height z of y above the threshold, on a grid that is finest at the
threshold. Time steps are second-order backward differences, with catastrophes taken explicitly.
"""

import math

from ..layout import CROWDING, KINDS, MU, SIGMA, START
from ..native import Array
from .inlining import inline
from .motion import crowding

STEPS = 12  # per doubling of time
MAX_STEPS = 2000
SCRATCH_ROWS = 13


@inline
def ceiling(draw: Array, rate: float, fall: float, horizon: float) -> float:
    """A height that is seldom reached, or from which the threshold seldom is."""
    mu, noise = draw[MU], draw[SIGMA] ** 2
    climb = max(mu, 0.0) * horizon + 4 * math.sqrt(noise * horizon)
    variance, growth = noise + rate * fall**2, mu - rate * fall
    if growth:
        climb = min(climb, 6 * variance / growth + 3 * fall if growth > 0 else climb)
    if mu < 0:
        climb = min(climb, 5 * noise / -mu)
    top = draw[START] + climb
    if draw[CROWDING] > -math.inf:  # K is a wall, and it may pull the population back
        pull = max(mu, noise / 2, 1e-300)
        wall = math.log(pull) - draw[CROWDING] + math.log(1 + 4 * math.sqrt(noise / pull))
        reach = max(mu, 0.0) * horizon + 4 * math.sqrt(noise * horizon)
        top = min(draw[START] + reach, max(wall, draw[START] + min(math.sqrt(noise / pull), 1.0)))
    return top * 1.02


@inline
def solve_risks(draws: Array, times: Array, risks: Array, scratch: Array) -> int:
    """Fill risks[draw, horizon]. Sizes are in thresholds, and the horizons increase."""
    horizons, z, down, up, landing = times[0], scratch[0], scratch[1], scratch[2], scratch[3]
    pivot, lower, upper, guess = scratch[4], scratch[5], scratch[6], scratch[7]
    for d in range(len(draws)):
        draw, height, noise = draws[d], draws[d, START], draws[d, SIGMA] ** 2
        rate, fall = draw[KINDS], draw[KINDS + 1]
        if height <= 0:
            for k in range(len(horizons)):
                risks[d, k] = 1.0
            continue

        # z = scale·sinh(i·pitch), with the start on a node, and finer where drift beats noise.
        scale = max(height / 2, min(0.25, 4 * height))
        span = math.asinh(ceiling(draw, rate, fall, horizons[-1]) / scale)
        drift = abs(draw[MU] - crowding(draw, 0.0))
        wanted = span * min(
            max(1.5 * height * drift / (noise + rate * fall**2 / 4 + 1e-300), 20), 100
        )
        place = math.asinh(height / scale)
        home = max(1, int(place / span * min(max(wanted, 40), scratch.shape[1] - 2)))
        pitch = max(place / home, span / (scratch.shape[1] - 2))
        scale, n = height / math.sinh(home * pitch), min(int(span / pitch) + 2, scratch.shape[1])
        for i in range(n):
            z[i] = scale * math.sinh(i * pitch)
        for i in range(1, n):
            below = z[i] - z[i - 1]
            above = z[i + 1] - z[i] if i + 1 < n else below
            drift = draw[MU] - crowding(draw, z[i])
            # Central differences, with just enough added spread to keep both rates positive.
            spread = max(noise, drift * below, -drift * above)
            down[i] = max(spread - drift * above, 0.0) / (below * (below + above))
            up[i] = max(spread + drift * below, 0.0) / (above * (below + above))
            landing[i] = math.asinh((z[i] - fall) / scale) / pitch if rate else 0.0
        down[n - 1], up[n - 1] = down[n - 1] + (up[n - 1] if drift <= 0 else 0.0), 0.0

        older, old, now, new = scratch[8], scratch[9], scratch[10], scratch[11]
        for i in range(n):
            older[i] = old[i] = now[i] = new[i] = guess[i] = 0.0 if i else 1.0
        longest = max(0.2 / (rate + 1e-300), horizons[-1] / MAX_STEPS)
        dt = min(max(horizons[0], horizons[-1] * 1e-9) / (2 * STEPS), longest)
        time, step, k, factored = 0.0, 0, 0, 0.0
        while k < len(horizons):
            lead, memory = (1.5, 0.5) if step else (1.0, 0.0)  # the first step is Euler's
            if factored != dt / lead:
                factored, upper[0] = dt / lead, 0.0
                for i in range(1, n):
                    leaving = down[i] * (1 - upper[i - 1]) + up[i]
                    pivot[i] = 1 / (lead + dt * leaving)
                    lower[i], upper[i] = dt * down[i] * pivot[i], dt * up[i] * pivot[i]
            for i in range(1, n):
                guess[i] = 2 * now[i] - old[i]
                new[i] = (lead + memory) * now[i] - memory * old[i]
            for i in range(1, n if rate else 0):
                j = int(max(landing[i], 0.0))
                share = max(landing[i], 0.0) - j
                struck = guess[j] + share * (guess[j + 1] - guess[j])
                new[i] += min(rate * dt, 0.5) * (struck - guess[i])
            value = 1.0
            for i in range(1, n):
                new[i] = value = new[i] * pivot[i] + lower[i] * value + 1e-200  # no denormals
            for i in range(n - 2, 0, -1):
                new[i] = value = new[i] + upper[i] * value
            older, old, now, new = old, now, new, older
            time, step = time + dt, step + 1
            while k < len(horizons) and horizons[k] <= time * (1 + 1e-12):
                risk = now[home] - (now[home] - old[home]) * (time - horizons[k]) / dt
                risks[d, k] = min(max(risk, risks[d, k - 1] if k else 0.0), 1.0)
                k += 1
            if step >= 2 * STEPS and step % STEPS == 0 and 2 * dt <= longest:
                dt, old, older = 2 * dt, older, old
    return 0
