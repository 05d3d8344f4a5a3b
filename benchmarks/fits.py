"""Time likelihoods and fits on simulated counts: `python benchmarks/fits.py [PYTHON_WITH_PYPOMP]`.

A particle filter's time is scaled to an s.d. of 0.05, since its variance falls as 1/particles.
It is charged nothing for the bias of its few steps.
"""

import json
import math
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).parents[1] / "tests"))

import numpy as np
from numba import njit

import catastrophes as c
from catastrophes.inference.defaults import GENERATION  # with which the priors are yearly
from catastrophes.inference.filter import likelihood
from catastrophes.inference.sampling import sampler
from catastrophes.inference.series import make_series
from plain_filter import simulated

PRECISION, PARTICLES, RUNS, STEPS = 0.05, 5000, 30, 4
CASES = {
    "catastrophes": (c.Population(1, 55, 0.15, [(0.1, 0.1)]), 0.15),
    "strong noise": (c.Population(0.8, 50, 0.7), 0.2),
    "slow growth": (c.Population(0.2, 220, 0.15, [(0.08, 0.4)]), 0.08),
}


@njit(fastmath=True)
def particle_filter(
    levels: np.ndarray,
    r: float,
    K: float,
    sigma: float,
    lam: float,
    fall: float,
    error: float,
    steps: int,
    particles: int,
    rng: np.random.Generator,
) -> float:
    """Bootstrap, with exact growth and systematic resampling. It moves 1/X, which is linear."""
    mu, dt, total = r - sigma**2 / 2, 1 / steps, 0.0
    decay, none = math.exp(-mu * dt / 2), math.exp(-lam * dt)
    pull = r / K * (1 - decay) / mu
    u, weights = np.exp(error * rng.standard_normal(particles) - levels[0]), np.empty(particles)
    for level in levels[1:]:
        for i in range(particles):
            for _ in range(steps):
                shock = sigma * math.sqrt(dt) * rng.standard_normal()
                if lam:
                    chance = rng.random()
                    shock += fall * ((chance > none) + (chance > none * (1 + lam * dt)))
                u[i] = (u[i] * decay + pull) * math.exp(shock) * decay + pull
            weights[i] = math.exp(-(((level + math.log(u[i])) / error) ** 2) / 2)
        sums, old, j = np.cumsum(weights), u.copy(), 0
        total += math.log(sums[-1] / particles / error / math.sqrt(2 * math.pi))
        offset = rng.random()
        for i in range(particles):
            while j < particles - 1 and sums[j] < (i + offset) / particles * sums[-1]:
                j += 1
            u[i] = old[j]
    return total


def timed(function: Callable[..., Any], *arguments: Any, runs: int = 1) -> tuple[list[Any], float]:
    started = time.process_time()
    values = [function(*arguments) for _ in range(runs)]
    return values, (time.process_time() - started) / runs


def peers(
    model: c.Population, counts: np.ndarray, error: float
) -> dict[str, tuple[list[float], float]]:
    """For each: its log likelihoods, and the seconds that one took."""
    lam, f = model.catastrophes[0] if model.catastrophes else (0.0, 1.0)
    arguments = [model.r, model.K, model.sigma, lam, -math.log(f), error, STEPS]
    levels, rng = np.log(counts), np.random.default_rng(0)
    particle_filter(levels, *arguments, 1000, rng)
    results = {"numba": timed(particle_filter, levels, *arguments, PARTICLES, rng, runs=RUNS)}
    for python in sys.argv[1:2]:
        request = json.dumps([[levels.tolist(), *arguments], PARTICLES, RUNS])
        command = [python, Path(__file__).with_name("with_pypomp.py")]
        results["pypomp"] = json.loads(subprocess.check_output(command, input=request, text=True))
    return results


def answer(times: np.ndarray, counts: np.ndarray, **options: Any) -> tuple[int, float]:
    """A fit and its risks; returns how many likelihoods it took, and the risks' seconds."""
    evaluated, run_filter = [], sampler.run_filter
    sampler.run_filter = lambda draws, *rest: (
        evaluated.append(len(draws)) or run_filter(draws, *rest)
    )
    fit = c.fit(times, counts, generation_time=GENERATION, **options)
    sampler.run_filter = run_filter
    return sum(evaluated), timed(fit.risk, [20, 50, 100], 5, 0 if options else None)[1]


def compare(name: str, model: c.Population, error: float) -> None:
    times = np.arange(24.0)
    counts = simulated(model, times, 50, error, seed=1)
    draw, rows = likelihood.as_draw(model, error), make_series(times, counts).rows()
    exact = likelihood.run_filter(draw, rows, likelihood.REFINEMENTS[-2]).densities.item()
    (value, *_), ours = timed(c.log_likelihood, model, times, counts, error, runs=50)
    ((evaluations, risks),), whole = timed(answer, times, counts)
    print(
        f"| {name} | catastrophes | {value - exact:+.3f} | {ours * 1e3:.1f} ms "
        f"| {whole:.1f} s, of which risks {risks:.2f} s |"
    )
    for peer, (values, seconds) in peers(model, counts, error).items():
        unit = seconds * np.var(values, ddof=1)  # the time for an s.d. of 1
        # In our sampler, noise of s.d. s multiplies the draws by e^(s²); s = 1 is the cheapest.
        one, projected = unit / PRECISION**2, evaluations * unit * math.e
        print(
            f"| | {peer} | {np.mean(values) - exact:+.2f} | {one:.2f} s ({one / ours:.0f}×) "
            f"| {projected:.0f} s ({projected / whole:.0f}×) |"
        )


def scale() -> None:
    model, error = CASES["slow growth"]
    print("\n| Counts | Fit and risks |\n| --- | --- |")
    for length in 40, 400, 4000:
        times = np.arange(float(length))
        _, seconds = timed(answer, times, simulated(model, times, 200, error, seed=2))
        print(f"| {length} | {seconds:.1f} s |", flush=True)
    times = np.arange(40.0)
    counts = simulated(model, times, 200, error, seed=3, hosts=10)
    apart = sum(timed(answer, times, series)[1] for series in counts.T)
    labels = np.tile(np.arange(10), 40)
    _, shared = timed(lambda: answer(np.repeat(times, 10), counts.ravel(), replicates=labels))
    print(f"| 10 series of 40 | {apart:.1f} s |\n| 10 replicates of 40 | {shared:.1f} s |")


if __name__ == "__main__":
    answer([0, 1, 2], [5, 9, 7])  # loads the libraries and the kernels
    print("| Series | Method | Mean error | Likelihood | Whole fit |\n" + "| --- " * 5 + "|")
    for case, (population, count_error) in CASES.items():
        compare(case, population, count_error)
    scale()
