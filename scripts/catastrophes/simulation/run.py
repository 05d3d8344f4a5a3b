"""Run a range of a cell's trials."""

import ctypes
import math
import time
import warnings
from collections.abc import Callable

import numpy as np

from ..models import as_population
from ..native.cpu import SOFTWARE_FMA_SLOWDOWN, SlowCPUWarning, slow_cpu_warning
from ..native.loading import Kernels
from . import coordinates
from .cell import BISECTIONS, BLOCK, POWERS, Cell, EquationsCell
from .equations import run as equations
from .layout import TIE, TRIAL, empty_workspace

POINTER, SIZE = ctypes.c_void_p, ctypes.c_int64
C_SIGNATURE = ctypes.CFUNCTYPE(None, POINTER, *[POINTER, SIZE] * 3, POINTER)
KERNELS = Kernels("simulation", ("simulation",), C_SIGNATURE)

Runner = Callable[[np.ndarray, float | np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From trials' numbers and their K, to their extinction times and states at each observation."""


class SimulationError(Exception):
    """Trials that cannot give a true result."""


def simulate(cell: Cell, start: int, stop: int, patience: float = math.inf) -> np.ndarray:
    """Trials `start` to `stop`, giving up after `patience` CPU seconds. By the cell's measure:

    extinction  each trial's extinction time; inf if it outlives the cell's duration
    states      X by trial and observation; 0 once extinct, inf while beyond the largest float
    power_sums  the sums of (X/K)^1 … (X/K)^8 by block of trials, observation and power
    critical_K  the smallest K, up to the model's, at which each trial outlives the duration

    A cell of equations gives a row for each trial, which `equations.outcomes` reads.
    """
    if isinstance(cell, EquationsCell):
        return equations.simulate(cell, start, stop, _watchdog(cell, patience))
    run, numbers = _runner(cell, patience), np.arange(start, stop)
    if cell.measure == "critical_K":
        return _critical_K(cell, numbers, run)
    if cell.measure == "power_sums":
        blocks = (run(numbers[i : i + BLOCK], cell.model.K) for i in range(0, len(numbers), BLOCK))
        return np.array([_power_sums(coordinates.relative_sizes(cell, b[1])) for b in blocks])
    deaths, states = run(numbers, cell.model.K)
    return deaths if cell.measure == "extinction" else coordinates.sizes(cell, states)


def _power_sums(x: np.ndarray) -> np.ndarray:
    sums, power = [], np.ones_like(x)
    for _ in range(POWERS):
        power *= x  # np.power rounds differently from one CPU to the next
        sums.append(power.sum(axis=0))
    return np.stack(sums, axis=-1)


def _critical_K(cell: Cell, numbers: np.ndarray, run: Runner) -> np.ndarray:
    """Under one trial's noise a larger K never does worse, so each trial can be bisected."""
    viable = np.isinf(run(numbers, cell.model.K)[0])
    critical, numbers = np.full(len(numbers), np.inf), numbers[viable]
    low, high = np.full(len(numbers), cell.threshold), np.full(len(numbers), cell.model.K)
    for _ in range(BISECTIONS):
        middle = np.sqrt(low * high)
        died = np.isfinite(run(numbers, middle)[0])
        low, high = np.where(died, middle, low), np.where(died, high, middle)
    critical[viable] = high
    return critical


def _workspace(cell: Cell) -> np.ndarray:
    work = empty_workspace()
    work["key"] = np.frombuffer(cell.key, "<u8")
    for name, value in coordinates.parameters(cell).items():
        work["parameters"][name] = value
    return work


def _watchdog(cell: Cell, patience: float) -> Callable[[], None]:
    """A function that raises once `patience` CPU seconds have passed."""
    if warning := slow_cpu_warning():
        warnings.warn(warning, SlowCPUWarning, stacklevel=1)
        patience *= SOFTWARE_FMA_SLOWDOWN
    deadline = time.thread_time() + patience  # other threads' work must not count

    def check() -> None:
        if time.thread_time() > deadline:
            raise SimulationError(
                f"gave up on {cell.model}: it runs far longer than predicted. "
                "Raise the budget, or in the paper's scheme lower dt."
            )

    return check


def _runner(cell: Cell, patience: float) -> Runner:
    kernel, check_time = KERNELS.load(cell.kernel), _watchdog(cell, patience)
    work, kinds, stops = _workspace(cell), coordinates.kinds(cell), np.array(cell.times)
    if tick := coordinates.tick(cell):
        stops = np.floor(stops / tick * (1 + TIE))
    mortal = cell.threshold > 0 or any(f == 0 for _, f in as_population(cell.model).catastrophes)

    def run(numbers: np.ndarray, K: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        trials = np.empty(len(numbers), TRIAL)
        trials["number"], trials["death"] = numbers, np.inf
        trials["start"], trials["threshold"] = coordinates.start_and_threshold(cell, K)
        states = np.full((len(trials), len(stops)), coordinates.extinct_state(cell))
        inputs = [x for array in (trials, stops, kinds) for x in (array.ctypes.data, len(array))]
        work["started"] = work["finished"] = 0
        while work["finished"] < len(trials):
            check_time()
            kernel(work.ctypes.data, *inputs, states.ctypes.data)
        if not mortal and np.isfinite(trials["death"]).any():
            raise SimulationError(
                f"a path of {cell.model} fell to zero with no threshold set; "
                "shorten the duration, or in the paper's scheme lower dt."
            )
        return trials["death"] * (tick or 1), states

    return run
