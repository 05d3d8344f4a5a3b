"""Time the kernel for equations beside its peers, in CPU time, and print Markdown tables.

Give the path of a Python that has diffrax to include that.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))

import numpy as np

import catastrophes as c
import twins
from catastrophes.dag.cells import make_cell, make_equations_cell
from catastrophes.dag.trials import check_steps, simulate_equations
from catastrophes.equations.model import Equations
from catastrophes.simulation.equations.layout import STEPS
from catastrophes.simulation.run import simulate
from twins import DORMANCY, RIVALS

ROUNDS, THRESHOLD = 5, 5
PAIRS = {
    "rivals": (RIVALS, {"A": 100, "B": 100}, twins.rivals),
    "dormancy": (DORMANCY, {"A": 100, "B": 1}, twins.dormancy),
}
PAIRED_TRIALS = 40_000


def row(*cells: object) -> None:
    print("|", " | ".join(f"{x:.2g}" if isinstance(x, float) else str(x) for x in cells), "|")


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def microseconds(*runs: Callable[[int], object], trials: int) -> list[float]:
    """Per trial: the best of several rounds, taken in turn, as a shared machine's speed drifts."""
    best = [math.inf] * len(runs)
    for count in [1] + [trials] * ROUNDS:  # the first compiles
        for i, run in enumerate(runs):
            began = time.process_time()
            run(count)
            best[i] = min(best[i], 1e6 * (time.process_time() - began) / count)
    return best


def equal_step(twin: Callable[..., np.ndarray], model: Equations, x0: dict, bias: float) -> float:
    """The plain loop's step for this bias: measured at a long step, and scaled to fourth order.

    Each trial has its own seed, so that both steps meet the same catastrophes.
    """

    def tau(dt: float) -> float:
        return sum(twin(model, x0, THRESHOLD, dt, 1, seed)[0, 0] for seed in range(PAIRED_TRIALS))

    return (abs(bias) / abs(tau(1.0) / tau(0.1) - 1)) ** (1 / 4)


def beside_plain_loop(name: str, alpha: float | None) -> None:
    model, x0, twin = PAIRS[name]
    model, trials = replace(model, alpha=alpha), 5000 if alpha else 50_000
    outcomes = simulate_equations(model, x0, THRESHOLD, 20 * trials, 0)
    cell, bias = outcomes.cell, check_steps(outcomes).time
    dt = cell.dt or equal_step(twin, model, x0, bias.value)  # with noise both split alike
    ours, plain = microseconds(
        lambda n: simulate(cell, 0, n), lambda n: twin(model, x0, THRESHOLD, dt, n), trials=trials
    )
    label = f"{name}, {'in the limit' if alpha else 'as given'}"
    percent = f"{100 * bias.value:+.3f} ± {100 * bias.se:.3f}"
    row(label, percent, 1e3 * ours / outcomes.rows[:, STEPS].mean(), ours, dt, plain, plain / ours)


def beside_built_in(label: str, built_in: c.LRC | c.LES | c.Population, **chance: object) -> None:
    model = Equations({"X": "r*X*(1 - X/K)"}, {"r": built_in.r, "K": built_in.K}, **chance)
    typed = make_equations_cell(model, 0, 10, threshold=1)
    own = make_cell("extinction", built_in, "exact", 0, 10, threshold=1, dt=0.01)
    ours, theirs = microseconds(
        lambda n: simulate(typed, 0, n), lambda n: simulate(own, 0, n), trials=10_000
    )
    row(label, ours, theirs, ours / theirs)


def beside_diffrax(python: str) -> None:
    """On rivals in the limit, at our step, though that leaves diffrax a far larger bias."""
    model, x0, _ = PAIRS["rivals"]
    outcomes = simulate_equations(replace(model, alpha=math.inf), x0, THRESHOLD, 100_000, 0)
    (ours,) = microseconds(lambda n: simulate(outcomes.cell, 0, n), trials=5000)
    script = Path(__file__).with_name("with_diffrax.py")
    tau, se, seconds = json.loads(subprocess.check_output([python, script, str(outcomes.cell.dt)]))
    header("rivals, in the limit", "τ", "µs a trial")
    row("ours", "{:.2f} ± {:.2f}".format(*outcomes.tau), ours)
    row("diffrax", f"{tau:.2f} ± {se:.2f}", round(1e6 * seconds))


def first_answers() -> None:
    """Whole processes, with their compilers, starting from an empty cache. For Linux."""
    script = """
import re, resource, sys
from catastrophes.dag.trials import Equations, simulate_equations
model = Equations({"X": sys.argv[1]}, {"K": sys.argv[2]}, [(0.1, 0.02)])
simulate_equations(model, 100, 1, 5000, 0)
own, compilers = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
print(sum(own[:2] + compilers[:2]), peak // 1024, compilers.ru_maxrss // 1024)
"""
    header("5,000 trials in a new process", "CPU s", "MB", "the compiler's MB")
    with tempfile.TemporaryDirectory() as cache:
        for label, *arguments in [
            ("with an empty cache", "X*(1 - X/K)", "1000"),
            ("with a new formula", "X*(1 - (X/K)^0.7)", "1000"),
            ("with a new parameter value", "X*(1 - (X/K)^0.7)", "500"),
        ]:
            command = [sys.executable, "-c", script, *arguments]
            environment = os.environ | {"CATASTROPHES_CACHE": cache}
            row(label, *map(json.loads, subprocess.check_output(command, env=environment).split()))


def main() -> None:
    header("", "bias (%)", "ns a step", "µs a trial", "plain step", "plain µs", "plain / ours")
    for name in PAIRS:
        for alpha in (None, math.inf):
            beside_plain_loop(name, alpha)
    header("The logistic, µs a trial", "as an equation", "built in", "ratio")
    kinds = [(0.1, 0.2)]
    beside_built_in("LRC", c.LRC(1, 1e4, 0.1, 0.01), catastrophes=[(0.1, 0.01)])
    beside_built_in("LES", c.LES(1, 100, 1.2), sigma=1.2)
    population = c.Population(0.4, 60, 0.2, kinds)
    beside_built_in("`Population`", population, sigma=0.2, catastrophes=kinds)
    if sys.argv[1:]:
        beside_diffrax(sys.argv[1])
    first_answers()


if __name__ == "__main__":
    main()
