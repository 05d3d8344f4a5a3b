"""The risk by each horizon for thousands of draws: coarser than theory's solver, and quicker.

It solves ∂R/∂t = L·R in the height z of y above the threshold, on a grid that is finest at the
threshold. Time steps are second-order backward differences, with catastrophes taken explicitly.
"""

import math

from ..layout import CROWDING, KINDS, MU, SIGMA, START
from ..native import Array
from .inlining import inline
from .motion import crowding

STEPS = 12  # per doubling of time
MAX_STEPS = 20_000


@inline
def ceiling(draw: Array, horizon: float) -> float:
    """A height that is seldom reached, or from which the threshold seldom is."""
    mu, noise, rate, fall = draw[MU], draw[SIGMA] ** 2, draw[KINDS], draw[KINDS + 1]
    top = draw[START] + max(mu, 0.0) * horizon + 4 * math.sqrt(noise * horizon)
    if mu < 0:
        top = min(top, draw[START] + 5 * noise / -mu)
    if draw[CROWDING] > -math.inf:
        pull = max(mu, noise / 2, 1e-300)
        excess = math.sqrt(noise / pull)
        wall = math.log(pull * (1 + 4 * excess)) - draw[CROWDING]
        top = min(top, max(wall, draw[START] + excess))
    elif mu > rate * fall:
        top = min(top, draw[START] + 6 * (noise + rate * fall**2) / (mu - rate * fall) + 3 * fall)
    return float(top * 1.02)


@inline
def discretise(draw: Array, horizon: float, rates: Array, landing: Array) -> tuple[int, int]:
    """Fill each node's rates to its neighbours at −2 … 2, and where a catastrophe takes it.

    Returns the number of nodes, z = scale·sinh(i·pitch), and the one at the start.
    """
    height, noise, most = draw[START], draw[SIGMA] ** 2, len(landing) - 4
    scale = max(height / 2, min(0.25, 4 * height))
    span, place = math.asinh(ceiling(draw, horizon) / scale), math.asinh(height / scale)
    # A population that drifts down with little noise carries a sharp front.
    density = 20 + min(2 * height * max(-draw[MU], 0.0) / (noise + 1e-300), 100)
    home = max(1, int(place / span * min(max(span * density, 40), most)))
    pitch = max(place / home, span / most)
    scale, n = height / math.sinh(home * pitch), min(int(span / pitch) + 2, most + 2)
    sharp = 0.0
    for i in range(1, n):
        z = scale * math.sinh(i * pitch)
        stretch = pitch * math.sqrt(scale**2 + z**2)
        spread = noise / 2 / stretch**2
        drift = (draw[MU] - crowding(draw, z) - spread * z * pitch**2) / stretch
        # Differences are central as far as the noise keeps them from ringing, and upwind beyond.
        central = min(abs(drift), 2 * spread)
        upwind, side = abs(drift) - central, 1 if drift > 0 else -1
        far = upwind / 2 if 0 <= i + 2 * side < n else 0.0
        rates[2 - 2 * side, i], rates[2 - side, i] = 0.0, spread - central / 2
        rates[2 + side, i], rates[2 + 2 * side, i] = spread + central / 2 + upwind + 2 * far, -far
        if i == 1 and drift > 0:
            sharp = upwind / drift  # the share of R that drops at the threshold within one cell
        spot = math.asinh((z - draw[KINDS + 1]) / scale) / pitch if draw[KINDS] > 0 else 0.0
        landing[i] = max(spot, 0.0)
        if spot < 1:
            landing[i] += sharp * (min(max(spot + 0.5, 0.0), 1.0) - landing[i])
    rates[3, n - 1] = 0.0
    return n, home


@inline
def factorise(rates: Array, n: int, lead: float, dt: float, lu: Array) -> None:
    """Of the five-banded lead − dt·L, with R held at the threshold."""
    lu[3, 0] = lu[4, 0] = 0.0
    for i in range(1, n):
        before = max(i - 2, 0)
        far = -dt * rates[0, i]
        near = -dt * rates[1, i] - far * lu[3, before]
        leaving = dt * (rates[0, i] + rates[1, i] + rates[3, i] + rates[4, i])
        pivot = 1 / (lead + leaving - far * lu[4, before] - near * lu[3, i - 1])
        lu[0, i], lu[1, i], lu[2, i] = far * pivot, near * pivot, pivot
        lu[3, i] = (-dt * rates[3, i] - near * lu[4, i - 1]) * pivot
        lu[4, i] = -dt * rates[4, i] * pivot


@inline
def substitute(lu: Array, n: int, values: Array) -> None:
    last, before = 1.0, 0.0
    for i in range(1, n):  # the tiny term keeps slow denormal numbers away
        last, before = values[i] * lu[2, i] + 1e-200 - lu[0, i] * before - lu[1, i] * last, last
        values[i] = last
    before = 0.0
    for i in range(n - 2, 0, -1):
        last, before = values[i] - lu[4, i] * before - lu[3, i] * last, last
        values[i] = last


@inline
def solve_risks(draws: Array, times: Array, risks: Array, scratch: Array) -> int:
    """Fill risks[draw, horizon], which holds ones. Sizes are in thresholds; horizons increase."""
    horizons, rates, lu = times[0], scratch[:5], scratch[5:10]
    landing, guess = scratch[10], scratch[11]
    for d in range(len(draws)):
        if draws[d, START] <= 0:
            continue
        rate = draws[d, KINDS]
        n, home = discretise(draws[d], horizons[-1], rates, landing)
        older, old, now, new = scratch[12], scratch[13], scratch[14], scratch[15]
        for i in range(n + 1):
            older[i] = old[i] = now[i] = new[i] = guess[i] = 0.0 if i else 1.0
        longest = max(0.2 / (rate + 1e-300), horizons[-1] / MAX_STEPS)
        dt = min(horizons[0] / (2 * STEPS), longest)
        time, step, k, factored = 0.0, 0, 0, 0.0
        while k < len(horizons) and old[home] < 1 - 1e-9:
            lead = 1.5 if step else 1.0  # the first step is Euler's
            if factored != dt / lead:
                factored = dt / lead
                factorise(rates, n, lead, dt, lu)
            for i in range(1, n):
                guess[i], new[i] = 2 * now[i] - old[i], 2 * now[i] - old[i] / 2
            for i in range(1, n if rate > 0 else 0):
                j = int(landing[i])
                struck = guess[j] + (landing[i] - j) * (guess[j + 1] - guess[j])
                new[i] += min(rate * dt, 0.5) * (struck - guess[i])
            substitute(lu, n, new)
            older, old, now, new = old, now, new, older
            time, step = time + dt, step + 1
            while k < len(horizons) and horizons[k] <= time * (1 + 1e-12):
                risk = now[home] - (now[home] - old[home]) * (time - horizons[k]) / dt
                risks[d, k] = min(max(risk, risks[d, k - 1] if k else 0.0), 1.0)
                k += 1
            if step >= 2 * STEPS and step % STEPS == 0 and 2 * dt <= longest:
                dt, old, older = 2 * dt, older, old
    return 0
