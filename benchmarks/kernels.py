"""Time the kernels beside their peers, on one core, and print Markdown tables."""

import math
import os
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # before any library starts threads
sys.path.append(str(Path(__file__).parents[1] / "tests"))

import numpy as np

import catastrophes as c
import floor
import peers
from catastrophes.dag.cells import make_cell
from catastrophes.models import Model
from catastrophes.simulation.cell import Cell
from catastrophes.simulation.run import simulate
from catastrophes.theory.mean_time import tau
from twins import run_twin

Runner = Callable[[Cell, int], np.ndarray]
SAME_SCHEME: dict[str, Runner] = {
    "catastrophes": lambda cell, trials: simulate(cell, 0, trials),
    "scalar numba": run_twin,
    "scalar C": peers.scalar_c,
    "NumPy": peers.vectorised_numpy,
}
EULER_MARUYAMA: dict[str, Runner] = {"diffrax": peers.diffrax_on_jax, "sdeint": peers.with_sdeint}
NAMES = [*SAME_SCHEME, *EULER_MARUYAMA]
ARRAY_TRIALS = {"NumPy": 50_000, "diffrax": 20_000, "sdeint": 1000}
"""These need many trials to keep their arrays full, so they get one round."""

ROUNDS, TARGET = 7, 0.01
COSTLY_LRC = c.LRC(1.68, 1680, 1, math.exp(-1))  # Figure 3B at α = 10 and a tenth of its K
LRC = c.alpha_transformed(c.LRC(1, 1e4, 0.1, 0.01), 1)  # Figure 3C at its largest K
LES = c.diffusion_limit(c.LRC(1, 100, 0.1, 0.01))  # and at its smallest
POPULATIONS = {
    "noise and catastrophes": c.Population(0.4, 60, 0.2, [(0.1, 0.2), (0.002, 0)]),
    "no noise": c.Population(1.68, 1680, 0, [(0.5, 0.3), (0.5, 0.45)]),
    "no noise, short trials": c.Population(0.4, 60, 0, [(0.1, 0.2), (0.002, 0)]),
    "no K": c.Population(0.05, math.inf, 0.15, [(1, 0.97), (0.05, 0.7)]),
    "no K, short trials": c.Population(-0.02, math.inf, 0.15, [(0.05, 0.5)]),
    "demographic noise": c.Population(0.4, 60, 0.2, [(0.1, 0.2)], demographic=0.6),
    "demographic noise and harvest": c.Population(0.3, 20, 0.1, [(0.05, 0.4)], 0.9, 0.5),
    "harvest, no noise": c.Population(0.4, 60, 0, [(0.1, 0.4)], harvest=2),
}


def cell_for(model: Model, scheme: str) -> Cell:
    return make_cell("extinction", model, scheme, 0, 10, threshold=1, dt=0.01)


def euler_maruyama(cell: Cell, trials: int) -> np.ndarray:
    return peers.scalar_c(cell, trials, "euler_maruyama")


def updates(cell: Cell, time_lived: float) -> float:
    """Steps and catastrophes. A Population's first, shorter steps are counted as full ones."""
    steps = 1 / cell.dt if cell.dt else 0
    if isinstance(cell.model, c.Population):
        return float(time_lived * (steps + sum(lam for lam, _ in cell.model.catastrophes)))
    return float(time_lived * (steps or vars(cell.model)["lam"]))


def nanoseconds(cell: Cell, runners: dict[str, Runner], reference: Runner) -> dict[str, float]:
    """Per update: the best of several rounds, taken in turn, as a shared machine's speed drifts."""
    best, expected = dict.fromkeys(runners, math.inf), reference(cell, 10_000)
    enough = min(max(int(3e7 / updates(cell, expected.mean())), 2000), 10**6)
    for turn in range(ROUNDS):
        for name, run in runners.items():
            if turn and name in ARRAY_TRIALS:
                continue
            run(cell, 1)  # compiles
            began = time.process_time()
            times = run(cell, ARRAY_TRIALS.get(name, enough))
            seconds = time.process_time() - began
            best[name] = min(best[name], 1e9 * seconds / updates(cell, times.sum()))
            error = math.hypot(*(t.std() / math.sqrt(len(t)) for t in (times, expected)))
            if abs(times.mean() - expected.mean()) > 5 * error:
                sys.exit(f"{name} gives a wrong τ for {cell.kernel}")
    return best


def bias_and_spread(cell: Cell, run: Runner, trials: int) -> tuple[float, float]:
    ratio = run(cell, trials) / c.mean_extinction_time(cell.model)
    return float(ratio.mean() - 1), float(ratio.std() / ratio.mean())


def updates_to_target(cell: Cell, bias: float, spread: float) -> float:
    """For a root-mean-square error of TARGET."""
    trials = spread**2 / (TARGET**2 - bias**2) if abs(bias) < TARGET else math.inf
    return trials * updates(cell, c.mean_extinction_time(cell.model))


def cheapest_setting(cell: Cell, run: Runner) -> tuple[float | None, float, float]:
    """The dt, its bias, and the updates that reach the target.

    The paper's bias is fitted where it can be measured: b·dt for jumps, a·√dt + b·dt for
    diffusions. The two terms are not trusted to cancel.
    """
    if cell.scheme == "exact":
        bias, spread = bias_and_spread(cell, run, 2_000_000)
        return cell.dt, bias, updates_to_target(cell, bias, spread)
    jumps = isinstance(cell.model, c.LRC)
    steps, powers = ([0.02, 0.04], [1.0]) if jumps else ([0.0025, 0.02], [0.5, 1.0])
    measured = np.array([bias_and_spread(replace(cell, dt=dt), run, 100_000) for dt in steps])
    fit = np.abs(np.linalg.lstsq(np.power.outer(steps, powers), np.log1p(measured[:, 0]))[0])
    options = [(dt, float(np.power(dt, powers) @ fit)) for dt in np.geomspace(1e-7, 0.1, 300)]
    costs = [
        (dt, b, updates_to_target(replace(cell, dt=dt), b, measured[0, 1])) for dt, b in options
    ]
    return min(costs, key=lambda option: option[2])


def row(*cells: object) -> None:
    print("|", " | ".join(f"{x:.3g}" if isinstance(x, float) else str(x) for x in cells), "|")


def populations() -> None:
    runners = {name: SAME_SCHEME[name] for name in ("catastrophes", "scalar numba")}
    row("Population: ns per update", "updates per trial", *runners, "numba / ours")
    row(*["---"] * 5)
    for label, model in POPULATIONS.items():
        cell = cell_for(model, "exact")
        ours, scalar = nanoseconds(cell, runners, runners["catastrophes"]).values()
        row(
            label,
            round(updates(cell, tau(model, cell.x0, cell.threshold))),
            ours,
            scalar,
            scalar / ours,
        )


def main() -> None:
    ours = SAME_SCHEME["catastrophes"]
    contests = [
        (cell.kernel, cell, SAME_SCHEME, ours)
        for cell in (cell_for(m, scheme) for m in (LRC, LES) for scheme in ("exact", "paper"))
    ]
    contests.append(("euler_maruyama", cell_for(LES, "paper"), EULER_MARUYAMA, euler_maruyama))
    long_trials = ("lrc_jumps, long trials", cell_for(COSTLY_LRC, "exact"), SAME_SCHEME, ours)

    speeds = {}
    row("ns per update", "variates alone", *NAMES, "numba / ours")
    row(*["---"] * (len(NAMES) + 3))
    for label, cell, runners, reference in [long_trials, *contests]:
        ns = speeds[label] = nanoseconds(cell, runners, reference)
        gain = ns["scalar numba"] / ns["catastrophes"] if reference is ours else ""
        row(
            label,
            floor.nanoseconds(cell.kernel) if gain else "",
            *(ns.get(n, "") for n in NAMES),
            gain,
        )

    print()
    row("CPU seconds to 1%", "dt", "bias (%)", *NAMES)
    row(*["---"] * (len(NAMES) + 3))
    seconds = {}
    for label, cell, _, reference in contests:
        dt, bias, work = cheapest_setting(cell, reference)
        seconds[label] = {name: 1e-9 * work * ns for name, ns in speeds[label].items()}
        row(label, dt or "", 100 * abs(bias), *(seconds[label].get(n, "") for n in NAMES))
    print()
    for exact, paper in (("lrc_jumps", "bernoulli_euler"), ("les_splitting", "milstein")):
        gain = seconds[paper]["scalar numba"] / seconds[exact]["catastrophes"]
        print(f"{exact} reaches 1% {gain:,.0f} times sooner than {paper} in scalar numba.")


if __name__ == "__main__":
    main()
    print()
    populations()
