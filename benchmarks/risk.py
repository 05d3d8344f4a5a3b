"""Time the risk solver beside simulation; or stress it; or hold it to a birth–death chain."""

import argparse
import itertools
import math
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # before any library starts threads
sys.path.append(str(Path(__file__).parents[1] / "tests"))

import numpy as np
from scipy import stats

import birth_death
import catastrophes as c
from catastrophes.checks import BeyondSolver
from catastrophes.dag.cells import make_cell, seconds_per_trial
from catastrophes.theory import viability
from catastrophes.theory.general import convergence, infinite_K
from catastrophes.theory.mean_time import log_tau
from catastrophes.theory.processes import process_of

CASES = {
    "catastrophes, K = 100": (c.LRC(0.4, 100, 0.1, 0.2), 50, 5),
    "catastrophes, K = 10,000": (c.LRC(0.4, 1e4, 0.1, 0.2), 50, 5),
    "noise": (c.LES(1, 500, 1), 10, 1),
    "both": (c.Population(0.4, 300, 0.2, [(0.1, 0.2)]), 50, 5),
    "both, in decline": (c.Population(-0.02, sigma=0.15, catastrophes=[(0.05, 0.5)]), 800, 20),
    "two kinds, weak noise": (c.Population(0.25, 5e3, 0.05, [(0.02, 0.1), (0.2, 0.7)]), 6e3, 50),
    "demographic noise": (c.Population(0.3, 10, 0.05, demographic=0.9), 10, 1),
    "both, and a harvest": (c.Population(0.3, 1e3, 0.15, [(0.04, 0.4)], harvest=45), 800, 20),
}
CURVE, HORIZONS, TRIALS = np.linspace(0, 100, 51), [20, 50, 100], 200_000
COMMAND = "risk --r 0.4 --K 300 --sigma 0.2 --lambda 0.1 --f 0.2 --x0 50 --threshold 5"


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    began = time.process_time()
    return work(*arguments, **options), time.process_time() - began


def accuracy(model: c.LRC | c.LES | c.Population) -> float:
    return 1e-3 if getattr(model, "sigma", 0) or getattr(model, "demographic", 0) else 5e-3


def curves() -> None:
    """Simulation is timed on TRIALS, and scaled to a 95% interval as narrow as the accuracy."""
    print("| Population | Risk by 20 | Solver, 51 times | Simulation, as precise by 20 |")
    print("| --- | --- | --- | --- |")
    for name, (model, x0, threshold) in CASES.items():
        # Each round starts a hair higher, so that nothing is remembered.
        rounds = [timed(viability.risk, model, x0 + i * 1e-6, threshold, CURVE) for i in range(5)]
        risk, solving = rounds[0][0][10], np.median([seconds for _, seconds in rounds])
        c.extinction_times(model, 10, x0, threshold, horizon=100)  # compiles
        _, seconds = timed(c.extinction_times, model, TRIALS, x0, threshold, horizon=100)
        needed = (1.96 / accuracy(model)) ** 2 * (1 - risk) / risk
        print(
            f"| {name} | {risk:.2g} | {1e3 * solving:.0f} ms | {seconds * needed / TRIALS:.3g} s |"
        )


def study() -> None:
    print("\n| Over 20 K by 10 λ | Median | Mean |\n| --- | --- | --- |")
    rates = np.linspace(0.02, 0.2, 10)
    cells = [c.LRC(0.4, K, lam, 0.2) for lam in rates for K in np.geomspace(20, 1e4, 20)]
    for name, models, work, *rest in (
        ("τ", cells, log_tau),
        ("risk at 51 times", cells, viability.risk, CURVE),
        ("median", cells, viability.median_time),
        ("risk and its elasticities at 3 horizons", cells, viability.risk_elasticities, HORIZONS),
        ("threats", cells, viability.risk_without, HORIZONS),
        ("viable K at 3 horizons, per λ", cells[::20], viability.viable_K_for_risk, 0.05, HORIZONS),
    ):
        costs = [1e3 * timed(work, model, 50.0, 5.0, *rest)[1] for model in models]
        print(f"| {name} | {np.median(costs):.1f} ms | {np.mean(costs):.1f} ms |")


def command() -> None:
    line = [sys.executable, "-c", "from catastrophes.cli import main; main()", *COMMAND.split()]
    costs = []
    for _ in range(5):
        before = os.times()
        subprocess.run(line, check=True, capture_output=True)
        costs.append(sum(os.times()[2:4]) - sum(before[2:4]))
    print(f"\n`catastrophes {COMMAND}`: {np.median(costs):.2f} CPU seconds")


def random_case(seed: int, individual: bool) -> tuple[c.Population, float, float]:
    """A model, x0 and a horizon, for a threshold of 1. Two in three have weak noise or none."""
    rng = np.random.default_rng([1, seed])

    def draw(low: float, high: float) -> float:
        return float(f"{low * (high / low) ** rng.random():.3g}")

    K = math.inf if rng.random() < 0.3 else draw(1.5, 1e6)
    r = -draw(0.005, 0.3) if math.isinf(K) and rng.random() < 0.5 else draw(0.02, 2)
    sigma = [0, draw(1e-4, 0.03), draw(0.03, 1)][rng.integers(3)]
    count = rng.choice([int(not sigma), 1, 1, 1, 2, 2, 3])
    kinds = [
        (draw(0.003, 1), rng.uniform(0.01, 0.95) * (rng.random() > 0.05)) for _ in range(count)
    ]
    x0 = draw(1.1, 1e4 if math.isinf(K) else 3 * K)
    model, horizon = c.Population(r, K, sigma, kinds), draw(5, 500)
    if individual:  # one in three has no demographic noise, and so has a harvest or a release
        demographic = draw(0.01, 3) * (rng.random() < 2 / 3)
        amount = draw(0.01, 2) * abs(r) * min(x0, K / 2)
        harvest = amount * rng.choice([1, 1, -1, 0] if demographic else [1, 1, -1])
        model = replace(model, demographic=demographic, harvest=float(f"{harvest:.3g}"))
    return model, x0, horizon


def stress(count: int, individual: bool) -> None:
    refused, costs, p_values, errors = [], [], [], []
    for seed in range(count):
        model, x0, last = random_case(seed, individual)
        times = last * np.array([0.2, 0.5, 1])
        try:
            risks, seconds = timed(viability.risk, model, x0, 1, times)
            median = viability.median_time(model, x0, 1)  # needs τ too
            process = replace(process_of(model, x0, 1), lethal=0)
            is_levy = process.variance and not individual and model.r > 0
            if is_levy and infinite_K.has_formula(process, times).all():
                exact = infinite_K.formula_risk(process, times)
                error = convergence.converged(process, tuple(times))[0] - exact
                errors += list(np.abs(error[exact > 1e-9] / exact[exact > 1e-9]) / accuracy(model))
        except BeyondSolver as error:
            refused.append(f"{model}, x0 = {x0}: {error.cause}")
            continue
        costs.append(1e3 * seconds)
        trials = TRIALS // 4
        if individual:  # their steps are short: keep to about a quarter of a second
            cell = make_cell("extinction", model, "exact", 0, x0, threshold=1, duration=last, dt=1)
            trials = min(trials, max(int(0.25 / seconds_per_trial(cell)), 500))
        deaths = c.extinction_times(model, trials, x0, seed=seed, horizon=last)
        pairs = list(zip(times, risks, strict=True))
        if median < last and model.r > 0 and model.harvest <= 0:  # a decline may step past 1/2
            pairs.append((median, 0.5))
        p_values += [
            stats.binomtest((deaths <= t).sum(), len(deaths), risk).pvalue
            for t, risk in pairs
            if 1e-4 < risk < 1 - 1e-4
        ]
    print(f"Refused {len(refused)} of {count}", *refused, sep="\n  ")
    print(
        "ms for 3 horizons, at 50, 75, 90, 99, 100%:",
        np.percentile(costs, [50, 75, 90, 99, 100]).round(),
    )
    low = np.mean(np.less(p_values, 0.05))
    print(
        f"{len(p_values)} risks against trials: {low:.1%} with p < 0.05, least {min(p_values):.2g}"
    )
    if errors:
        print(f"{len(errors)} on elements against formulas: at worst {max(errors):.2f} of accuracy")


def chains() -> None:
    """From K to a threshold of 1, with births and deaths that add up to 1 per head at K."""
    ways = [f"τ, crowding in {way}" for way in birth_death.CROWDING]
    print("| r | K | Risk by 100 | The chain's | τ |", " | ".join(ways), "| τ to 0 |")
    print("| --- " * 9 + "|")
    for r, K in itertools.product((0.05, 0.1, 0.3), (5, 10, 30, 100)):
        model = c.Population(r, K, demographic=1)
        risks = c.extinction_risk(model, 100, K), birth_death.risk(model, K, 1, 100)
        times = [birth_death.mean_time(model, K, 1, way) for way in birth_death.CROWDING]
        times.append(birth_death.mean_time(model, K, 0))
        tau = c.mean_extinction_time(model, K)
        shares = " | ".join(f"{time / tau - 1:+.1%}" for time in times)
        print(f"| {r} | {K} | {risks[0]:.3g} | {risks[1]:.3g} | {tau:.3g} | {shares} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stress", type=int, metavar="N", help="try N random populations")
    parser.add_argument("--individual", action="store_true", help="with demographic or harvest")
    parser.add_argument("--chain", action="store_true")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "This rests on fewer")
    if options.stress:
        stress(options.stress, options.individual)
    elif options.chain:
        chains()
    else:
        curves()
        study()
        command()
