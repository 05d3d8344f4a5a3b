"""Run a range of a cell's trials."""

import math
import time

import numpy as np

from .cell import BISECTIONS, BLOCK, POWERS, Cell
from .layout import IDLE, TIE, TRIAL, WORKSPACE
from .native import load_kernel


class SimulationError(Exception):
    """Trials that cannot give a true result."""


def simulate(cell: Cell, start: int, stop: int, patience: float = math.inf) -> np.ndarray:
    """Trials `start` to `stop`, giving up after `patience` CPU seconds. By the cell's measure:

    extinction  each trial's extinction time; inf if it outlives the cell's duration
    states      X by trial and observation; 0 once extinct
    power_sums  the sums of (X/K)^1 … (X/K)^8 by block of trials, observation and power
    critical_K  the smallest K, up to the model's, at which each trial outlives the duration
    """
    deadline = time.process_time() + patience
    if cell.measure == "critical_K":
        return _critical_K(cell, range(start, stop), deadline)
    if cell.measure == "power_sums":
        blocks = (range(i, min(i + BLOCK, stop)) for i in range(start, stop, BLOCK))
        return np.array([_power_sums(_run(cell, b, cell.model.K, deadline)[1]) for b in blocks])
    deaths, states = _run(cell, range(start, stop), cell.model.K, deadline)
    return deaths if cell.measure == "extinction" else states * cell.model.K


def _power_sums(x: np.ndarray) -> np.ndarray:
    sums, power = [], np.ones_like(x)
    for _ in range(POWERS):
        power *= x  # np.power rounds differently from one CPU to the next
        sums.append(power.sum(axis=0))
    return np.stack(sums, axis=-1)


def _critical_K(cell: Cell, trials: range, deadline: float) -> np.ndarray:
    """Under one trial's noise a larger K never does worse, so each trial can be bisected."""
    low, high = np.full(len(trials), cell.threshold), np.full(len(trials), cell.model.K)
    doomed = np.isfinite(_run(cell, trials, high, deadline)[0])
    for _ in range(BISECTIONS):
        middle = np.sqrt(low * high)
        died = np.isfinite(_run(cell, trials, middle, deadline)[0])
        low, high = np.where(died, middle, low), np.where(died, high, middle)
    return np.where(doomed, np.inf, high)


def _workspace(cell: Cell, first_trial: int) -> np.ndarray:
    buffer = np.zeros(WORKSPACE.itemsize + 64, np.uint8)
    offset = -buffer.ctypes.data % 64  # vectors that straddle cache lines are slow
    work = buffer[offset : offset + WORKSPACE.itemsize].view(WORKSPACE)
    work["trial"], work["first_trial"] = IDLE, first_trial
    work["key"] = np.frombuffer(cell.key, "<u8")
    parameters = vars(cell.model) | {"dt": cell.dt or 0, "jump_growth": cell.jump_growth}
    for name in parameters.keys() - {"K"}:
        work["parameters"][name] = parameters[name]
    return work


def _run(
    cell: Cell, numbers: range, K: float | np.ndarray, deadline: float
) -> tuple[np.ndarray, np.ndarray]:
    """Extinction times, and X/K at each observation. K may differ from trial to trial."""
    exact = cell.scheme == "exact"
    trials = np.empty(len(numbers), TRIAL)
    trials["start"] = K / cell.x0 if exact else cell.x0 / K
    trials["threshold"] = cell.threshold * (1 + TIE) / K
    trials["death"] = np.inf
    stops = np.array(cell.times)
    if cell.dt:
        stops = np.floor(stops / cell.dt * (1 + TIE))
    states = np.full((len(trials), len(stops)), np.inf if exact else 0.0)

    kernel, work = load_kernel(cell.kernel), _workspace(cell, numbers.start)
    inputs = (trials.ctypes.data, len(trials), stops.ctypes.data, len(stops))
    while work["finished"] < len(trials):
        if time.process_time() > deadline:
            raise SimulationError(
                f"gave up on {cell.model}: it runs far longer than predicted. "
                "Raise the budget, or in the paper's scheme lower dt."
            )
        kernel(work.ctypes.data, *inputs, states.ctypes.data)

    deaths = trials["death"].copy()
    if cell.threshold == 0 and np.isfinite(deaths).any():
        raise SimulationError(
            f"a path of {cell.model} fell to zero with no threshold set; "
            "shorten the duration, or in the paper's scheme lower dt."
        )
    if cell.dt:  # a bridge crosses in mid-step on average; the paper looks only at the grid
        deaths = np.maximum(deaths - (0.5 if exact else 0), 0) * cell.dt
    return deaths, 1 / states if exact else states
