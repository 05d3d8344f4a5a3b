"""The four kernels as plain loops, one trial at a time, in float64 with NumPy's generator.

Each returns `trials` extinction times. The tests hold the SIMD kernels to these.
"""

import math

import numpy as np
from numba import njit

twin = njit(fastmath=True, error_model="numpy")  # their best setting in the benchmark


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


@twin
def les_splitting(rng, trials, x0, threshold, r, K, sigma, dt):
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
        times[trial] = t - dt / 2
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


def run_twin(cell, trials, seed=0):
    options = [cell.dt] if cell.dt else []
    options += [cell.jump_growth] if cell.kernel == "bernoulli_euler" else []
    rng = np.random.Generator(np.random.SFC64(seed))
    start = (cell.x0, cell.threshold)
    return globals()[cell.kernel](rng, trials, *start, *vars(cell.model).values(), *options)
