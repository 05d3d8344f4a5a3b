"""The kernels as plain loops, one trial at a time, in float64 with NumPy's generator.

Most return `trials` extinction times. The tests hold the SIMD kernels to these.
"""

import math

import numpy as np
from numba import njit

from catastrophes import Equations, Population
from catastrophes.models import individual_terms
from catastrophes.simulation.layout import FIRST_STEP, STEP_GROWTH

twin = njit(fastmath=True, error_model="numpy")  # their best setting in the benchmark
part = njit(fastmath=True, error_model="numpy", inline="always")  # a call counts references


@twin
def lrc_jumps(rng, trials, x0, threshold, r, K, lam, f):
    times = np.zeros(trials)
    for trial in range(trials):
        u, t = 1 / x0, 0.0
        while u < 1 / threshold:
            wait = rng.standard_exponential() / lam
            u = (1 / K + (u - 1 / K) * math.exp(-r * wait)) / f
            t += wait
        times[trial] = t
    return times


@part
def crossing_share(rng, a, b, variance):
    """How far through a step a bridge from height a to b first meets 0."""
    odds = rng.wald(a / abs(b), a * a / variance) if variance else a / abs(b)
    return odds / (1 + odds)


@twin
def les_splitting(rng, trials, x0, threshold, r, K, sigma, dt, timing):
    times, c = np.zeros(trials), r * dt / (2 * K)
    for trial in range(trials):
        u, y, t = 1 / x0, math.log(x0 / threshold), 0.0
        while True:
            noise = sigma * math.sqrt(dt) * rng.standard_normal()
            u = (u + c) * math.exp(-(r - sigma**2 / 2) * dt - noise) + c
            previous, y = y, -math.log(u * threshold)
            t += dt
            if previous * y < sigma**2 * dt / 2 * rng.standard_exponential():
                break
        times[trial] = t - dt * (
            1 - crossing_share(rng, previous, y, sigma**2 * dt) if timing else 0.5
        )
    return times


@twin
def bernoulli_euler(rng, trials, x0, threshold, r, K, lam, f, dt, jump_growth):
    times = np.zeros(trials)
    for trial in range(trials):
        x, steps = x0, 0
        while x > threshold:
            growth = r * x * (1 - x / K) * dt
            if rng.random() < lam * dt:
                x = f * x + (growth if jump_growth else 0)
            else:
                x += growth
            steps += 1
        times[trial] = steps * dt
    return times


@twin
def milstein(rng, trials, x0, threshold, r, K, sigma, dt):
    times = np.zeros(trials)
    for trial in range(trials):
        x, steps = x0, 0
        while x > threshold:
            dB = math.sqrt(dt) * rng.standard_normal()
            x += r * x * (1 - x / K) * dt + sigma * x * dB + sigma**2 * x * (dB**2 - dt) / 2
            steps += 1
        times[trial] = steps * dt
    return times


@part
def wander(rng, sigma, h):
    return sigma * math.sqrt(h) * rng.standard_normal() if sigma else 0.0


@part
def pick(rng, rates, total):
    kind, left = 0, rng.random() * total
    while kind < len(rates) - 1 and (left := left - rates[kind]) > 0:
        kind += 1
    return kind


@twin
def logistic_population(rng, trials, x0, threshold, r, K, sigma, rates, falls, dt):
    times, total, full_decay = np.zeros(trials), rates.sum(), math.exp(-r * dt / 2)
    for trial in range(trials):
        u, y, t, due = K / x0, math.log(x0 / threshold), 0.0, rng.standard_exponential() / total
        while y > 0:
            h = min(max(t * STEP_GROWTH, dt * FIRST_STEP), dt)
            struck, h = t + h >= due, min(h, due - t)
            decay = full_decay if h == dt else math.exp(-r * h / 2)
            noise = math.exp(sigma**2 * h / 2 - wander(rng, sigma, h)) if sigma else 1.0
            u = 1 + ((1 + (u - 1) * decay) * noise - 1) * decay
            previous, y = y, math.log(K / threshold / u)
            if previous * y <= (sigma and sigma**2 * h / 2 * rng.standard_exponential()):
                t += h * crossing_share(rng, previous, y, sigma**2 * h)
                break
            t += h
            if struck:
                fall = falls[pick(rng, rates, total)]
                u, y, due = u * math.exp(fall), y - fall, t + rng.standard_exponential() / total
        times[trial] = t
    return times


@twin
def exponential_population(rng, trials, x0, threshold, r, _K, sigma, rates, falls, _dt):
    times, total = np.zeros(trials), rates.sum()
    for trial in range(trials):
        y, t = math.log(x0 / threshold), 0.0
        while y > 0:
            h = rng.standard_exponential() / total
            end = y + (r - sigma**2 / 2) * h + wander(rng, sigma, h)
            if y * end <= (sigma and sigma**2 * h / 2 * rng.standard_exponential()):
                t += h * crossing_share(rng, y, end, sigma**2 * h)
                break
            y, t = end - falls[pick(rng, rates, total)], t + h
        times[trial] = t
    return times


@part
def flowed(x, span, growth, crowding, loss):
    return (x + (growth * x / 2 - loss) * span) / (1 + (crowding * max(x, 0) - growth / 2) * span)


@part
def span_of(time, square):
    root = math.sqrt(abs(square)) + 1e-100
    return (math.tanh(root * time) if square > 0 else math.tan(root * time)) / root


@part
def even_height(x, share):
    """Where the noise has the variance that it has at the threshold, x = 1."""
    chord = (x - 1) / (1 + math.sqrt(max(x, 0) * (share * max(x, 0) + 1 - share)))
    return 2 * chord * (1 + share * chord**2 * (1 / 3 + share * chord**2 / 5))


@twin
def individual_population(rng, trials, x0, threshold, r, K, sigma, rates, falls, dt, v, harvest):
    times, total, v = np.zeros(trials), rates.sum(), v / threshold
    growth, crowding, loss = r - sigma**2 / 2, r * threshold / K, harvest / threshold + v / 4
    square, variance = growth**2 / 4 - crowding * loss, sigma**2 + v
    full_span, share, weak = span_of(dt / 2, square), sigma**2 / (variance + 1e-300), sigma + 1e-6
    for trial in range(trials):
        x, t, due = x0 / threshold, 0.0, rng.standard_exponential() / total
        while x > 1:
            h = min(max(t * STEP_GROWTH, dt * FIRST_STEP), dt)
            struck, h = t + h >= due, min(h, due - t)
            span, before = full_span if h == dt else span_of(h / 2, square), x
            x = flowed(x, span, growth, crowding, loss)
            if variance and x > 0:
                up = math.exp(wander(rng, weak, h) / 2)
                root = math.sqrt(x) * (up + 1 / up) + math.sqrt(x + v / weak**2) * (up - 1 / up)
                x = root**2 / 4
            x = flowed(x, span, growth, crowding, loss)
            if (before - 1) * (x - 1) < 12 * variance * h * before * x or x <= 1:  # else too far
                a, b = even_height(before, share), even_height(x, share)
                if a * b <= variance * h / 2 * rng.standard_exponential():
                    if (harvest / threshold) ** 2 * h > variance:
                        a, b = before - 1, x - 1
                    t += h * crossing_share(rng, a, b, variance * h)
                    break
            t += h
            if struck:
                x *= math.exp(-falls[pick(rng, rates, total)])
                due = t + rng.standard_exponential() / total
        times[trial] = t
    return times


def two_populations(rates):
    """A plain loop for two populations with dA/dt, dB/dt = rates(A, B).

    It is no copy of the kernel for equations: it takes fixed steps of the classical Runge–Kutta
    rule between jumps, and half steps of the midpoint rule around noise. `strengths` are those of
    one shared Brownian motion on ln A and ln B; by total, it must spare B. Each trial gives its
    time and its integral of A.
    """
    rates = part(rates)

    @part
    def flowed(A, B, h):
        a1, b1 = rates(A, B)
        a2, b2 = rates(A + h / 2 * a1, B + h / 2 * b1)
        a3, b3 = rates(A + h / 2 * a2, B + h / 2 * b2)
        a4, b4 = rates(A + h * a3, B + h * b3)
        area = h * (A + h / 6 * (a1 + a2 + a3))
        return A + h / 6 * (a1 + 2 * (a2 + a3) + a4), B + h / 6 * (b1 + 2 * (b2 + b3) + b4), area

    @part
    def nudged(A, B, h):
        """By the midpoint rule, which is enough within a step of the noise."""
        a, b = rates(A, B)
        area = h * (A + h / 2 * a)
        a, b = rates(A + h / 2 * a, B + h / 2 * b)
        return A + h * a, B + h * b, area

    @twin
    def with_jumps(rng, trials, x0, threshold, by_total, lam, survival, dt):
        results = np.zeros((2, trials))
        for trial in range(trials):
            (A, B), t, integral, due = x0, 0.0, 0.0, 0.0
            while (A + B if by_total else min(A, B)) > threshold:
                due = due or rng.standard_exponential() / lam
                h = min(dt, due)
                A, B, area = flowed(A, B, h)
                t, due, integral = t + h, due - h, integral + area
                if not due:
                    A, B = A * survival[0], B * survival[1]
            results[0, trial], results[1, trial] = t, integral
        return results

    @part
    def dips(rng, before, after, floor_before, floor_after, variance):
        """Whether a bridge in ln X meets a floor that moves evenly in the step."""
        if after <= floor_after:
            return True
        if min(floor_before, floor_after) <= 0 or before * after > 100 * floor_before * floor_after:
            return False
        heights = math.log(before / floor_before) * math.log(after / floor_after)
        return 2 * heights < variance * rng.standard_exponential()

    @twin
    def with_noise(rng, trials, x0, threshold, by_total, strengths, dt):
        results, (sa, sb) = np.zeros((2, trials)), strengths
        for trial in range(trials):
            (A, B), t, integral, dead = x0, 0.0, 0.0, False
            while not dead:
                A0, B0, dB = A, B, math.sqrt(dt) * rng.standard_normal()
                A, B, first = nudged(A, B, dt / 2)
                A, B, last = nudged(
                    A * math.exp(sa * dB), B * math.exp(sb * dB) if sb else B, dt / 2
                )
                t, integral = t + dt, integral + first + last
                if by_total:
                    dead = dips(rng, A0, A, threshold - B0, threshold - B, sa**2 * dt)
                else:
                    dead = dips(rng, A0, A, threshold, threshold, sa**2 * dt)
                    dead |= dips(rng, B0, B, threshold, threshold, sb**2 * dt)
            results[0, trial], results[1, trial] = t - dt / 2, integral
        return results

    def run(model, x0, threshold, dt, trials, seed=0):
        """`model` has one kind of catastrophe, and is as given or at the limit."""
        rng, ((lam, f),) = np.random.Generator(np.random.SFC64(seed)), model.catastrophes
        start = rng, trials, (float(x0["A"]), float(x0["B"])), threshold, model.extinct == "total"
        if model.alpha is None:
            return with_jumps(*start, lam, (f["A"], f["B"]), dt)
        return with_noise(*start, tuple(math.sqrt(lam) * -math.log(f[n]) for n in "AB"), dt)

    return run


RIVALS = Equations(
    {"A": "A * (1 - (A + 0.6*B)/1000)", "B": "0.5 * B * (1 - (B + 0.6*A)/1000)"},
    catastrophes=[(0.2, {"A": 0.02, "B": 0.3})],
)
DORMANCY = Equations(
    {"A": "A * (1 - (A + B)/1000) - 0.003*A + 0.1*B", "B": "0.003*A - 0.2*B"},
    catastrophes=[(0.4, {"A": 0.01, "B": 1})],
    extinct="total",
)
rivals = two_populations(
    lambda A, B: (A * (1 - (A + 0.6 * B) / 1000), 0.5 * B * (1 - (B + 0.6 * A) / 1000))
)
dormancy = two_populations(
    lambda A, B: (A * (1 - (A + B) / 1000) - 0.003 * A + 0.1 * B, 0.003 * A - 0.2 * B)
)


def run_twin(cell, trials, seed=0):
    rng, model = np.random.Generator(np.random.SFC64(seed)), cell.model
    run, start = globals()[cell.kernel], (rng, trials, cell.x0, cell.threshold)
    if isinstance(model, Population):  # with catastrophes; fastmath knows no infinite fall
        rates, shares = np.array(model.catastrophes).T.copy()
        falls = -np.log(np.maximum(shares, 1e-100))
        terms = (model.demographic, model.harvest) if individual_terms(model) else ()
        K = min(model.K, 1e300)
        return run(*start, model.r, K, model.sigma, rates, falls, cell.dt or 1e30, *terms)
    options = [cell.dt] if cell.dt else []
    options += [cell.timing] if cell.kernel == "les_splitting" else []
    options += [cell.jump_growth] if cell.kernel == "bernoulli_euler" else []
    return run(*start, *vars(model).values(), *options)
