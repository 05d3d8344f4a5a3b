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
from catastrophes.planning.cells import make_cell
from catastrophes.simulation.cell import Cell
from catastrophes.simulation.run import simulate
from twins import run_twin

Runner = Callable[[Cell, int], np.ndarray]
RUNNERS: dict[str, Runner] = {
    "catastrophes": lambda cell, trials: simulate(cell, 0, trials),
    "scalar numba": run_twin,
    "scalar C": peers.scalar_c,
    "NumPy": peers.vectorised_numpy,
    "diffrax": peers.diffrax_on_jax,
    "sdeint": peers.with_sdeint,
}
EULER_MARUYAMA = ("diffrax", "sdeint")
ROUNDS, TARGET = 7, 0.01

# Cells of Figures 3B (α = 10, with K = 680) and 3C (K = 100).
LRC, LES = c.LRC(1.68, 1680, 1, math.exp(-1)), c.diffusion_limit(c.LRC(1, 100, 0.1, 0.01))


def cell_for(model: c.LRC | c.LES, scheme: str, dt: float = 0.01) -> Cell:
    return make_cell("extinction", model, scheme, 0, 10, threshold=1, dt=dt)


def updates(cell: Cell, times: np.ndarray) -> float:
    return float(times.sum() * (1 / cell.dt if cell.dt else vars(cell.model)["lam"]))


def nanoseconds(cell: Cell) -> dict[str, float]:
    """Per update: the best of several rounds, taken in turn, as a shared machine's speed drifts."""
    names = [name for name in RUNNERS if cell.kernel == "milstein" or name not in EULER_MARUYAMA]
    best, reference = dict.fromkeys(names, math.inf), simulate(cell, 0, 20_000)
    per_trial = updates(cell, reference) / len(reference)
    for turn in range(ROUNDS + 1):
        for name in names:
            # Array peers need many trials to keep their arrays full, so they get fewer rounds.
            trials = {"NumPy": 40_000, "diffrax": 20_000, "sdeint": 1000}.get(
                name, int(1e8 / per_trial)
            )
            if turn > 2 and name in ("NumPy", *EULER_MARUYAMA):
                continue
            began = time.process_time()
            times = RUNNERS[name](cell, trials if turn else 2)  # the first turn compiles
            if turn:
                best[name] = min(
                    best[name], 1e9 * (time.process_time() - began) / updates(cell, times)
                )
                error = math.hypot(*(t.std() / math.sqrt(len(t)) for t in (times, reference)))
                allowance = 0.15 * reference.mean() * (name in EULER_MARUYAMA)  # another scheme
                if abs(times.mean() - reference.mean()) > 5 * error + allowance:
                    sys.exit(f"{name} gives another τ than {cell.kernel}")
    return best


def cost_of_target(cell: Cell, bias: float, spread: float) -> float:
    """Updates for a root-mean-square error of TARGET; `spread` is s.d./mean of one trial."""
    if abs(bias) >= TARGET:
        return math.inf
    tau = c.mean_extinction_time(cell.model) * (1 + bias)
    return spread**2 / (TARGET**2 - bias**2) * updates(cell, np.array([tau]))


def bias_of(cell: Cell, trials: int) -> tuple[float, float]:
    ratio = simulate(cell, 0, trials) / c.mean_extinction_time(cell.model)
    return float(ratio.mean() - 1), float(ratio.std() / ratio.mean())


def best_paper_step(model: c.LRC | c.LES) -> tuple[Cell, float, float]:
    """The cheapest dt for the target, with its bias and its cost in updates.

    The bias is fitted where it can be measured: ∝ dt for jumps, a·√dt + b·dt for Milstein.
    """
    cell, steps = cell_for(model, "paper"), np.array([0.0025, 0.01])
    measured = np.array([bias_of(replace(cell, dt=float(dt)), 100_000) for dt in steps])
    powers = np.array([0.5, 1] if isinstance(model, c.LES) else [1])
    fit = np.linalg.lstsq(steps[:, None] ** powers, np.log1p(measured[:, 0]))[0]
    options = [
        (replace(cell, dt=float(dt)), math.expm1(dt**powers @ fit))
        for dt in np.geomspace(1e-7, 0.1, 300)
    ]
    costs = [(*option, cost_of_target(*option, measured[0, 1])) for option in options]
    return min(costs, key=lambda option: option[2])


def row(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{x:.3g}" if isinstance(x, float) else str(x) for x in cells),
        "|",
        flush=True,
    )


def main() -> None:
    cells = [cell_for(model, scheme) for scheme in ("exact", "paper") for model in (LRC, LES)]
    cells[2] = cell_for(c.LRC(1.46, 146, 0.1, 0.01), "paper")  # 3C: far fewer steps per trial
    speed = {}
    row("ns per update", "variates alone", *RUNNERS, "numba / ours")
    row(*["---"] * (len(RUNNERS) + 3))
    for cell in cells:
        ns = speed[cell.kernel] = nanoseconds(cell)
        gain = ns["scalar numba"] / ns["catastrophes"]
        row(cell.kernel, floor.nanoseconds(cell.kernel), *(ns.get(n, "") for n in RUNNERS), gain)

    print()
    row("CPU seconds to 1%", "dt", "bias (%)", *RUNNERS)
    row(*["---"] * (len(RUNNERS) + 3))
    for model in (cells[2].model, LES):
        exact = cell_for(model, "exact")
        bias, spread = bias_of(exact, 2_000_000)
        seconds = []
        for cell, error, work in (
            (exact, bias, cost_of_target(exact, bias, spread)),
            best_paper_step(model),
        ):
            ns = nanoseconds(cell) if cell.kernel == "lrc_jumps" else speed[cell.kernel]
            seconds.append({name: 1e-9 * work * value for name, value in ns.items()})
            row(cell.kernel, cell.dt or "", 100 * error, *(seconds[-1].get(n, "") for n in RUNNERS))
        gain = seconds[1]["scalar numba"] / seconds[0]["catastrophes"]
        row(
            f"{model.name.upper()}: numba in the paper's scheme / ours exact",
            "",
            "",
            gain,
            *[""] * 5,
        )


if __name__ == "__main__":
    main()
