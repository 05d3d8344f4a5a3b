"""Run a range of the trials of a cell of equations."""

import ctypes
import math
from collections.abc import Callable

import numpy as np

from ...checks import rounded
from ...native.loading import Kernels
from ..cell import EquationsCell
from ..coordinates import exp, least_words
from ..layout import IDLE, TIE, empty_workspace
from .layout import END, FALLEN, INTEGRALS, KIND, WORKSPACE, End
from .program import Program, program_for

POINTER, SIZE = ctypes.c_void_p, ctypes.c_int64
_SOURCES = "simulation.equations", ("simulation", "equations/model.py")
TRIALS = Kernels(*_SOURCES, ctypes.CFUNCTYPE(None, *[POINTER] * 4, *[POINTER, SIZE] * 2))
RATES = Kernels(*_SOURCES, ctypes.CFUNCTYPE(None, POINTER, POINTER, SIZE))

FOR_EVER = 1e30
"""A trial with no horizon that gets here has settled, and would never end."""

REACH = 3.4
"""No bridge dips more than this many standard deviations of its step below its lower end."""


def simulate(
    cell: EquationsCell, start: int, stop: int, check_time: Callable[[], None]
) -> np.ndarray:
    """A row for each trial, with the columns of `layout`.

    The first trial to run out of steps is the last to be run, as the cell can then have no τ.
    """
    rows = np.zeros((stop - start, INTEGRALS + len(cell.averages)))
    if (fallen := fallen_at_start(cell)) is not None:
        rows[:, END], rows[:, FALLEN] = End.EXTINCT, fallen
        return rows
    program = program_of(cell)
    kernel, rates = TRIALS.load("equations"), RATES.load("rates", program.recipe)
    work, kinds = _workspace(cell), _kinds(cell)
    sources = np.array([list(map(rounded, row)) for row in cell.model.parts.noise])
    work["first"], work["wanted"] = start, len(rows)
    constants = np.array(program.constants)
    addresses = [array.ctypes.data for array in (work, rows, constants)]
    tables = [x for table in (kinds, sources) for x in (table.ctypes.data, len(table))]
    while work["started"] < work["wanted"] or (work["trial"] != IDLE).any():
        check_time()
        kernel(*addresses, rates, *tables)
    rows[work["wanted"][0] :] = 0  # which of them had finished depends on the number of lanes
    if cell.duration is None:
        rows[rows[:, END] == End.SURVIVED, END] = End.OUT_OF_STEPS
    if cell.model.extinct == "total":
        rows[:, FALLEN] = 0
    return rows


def program_of(cell: EquationsCell) -> Program:
    return program_for(cell.model.parts, [cell.model.formula(text) for text in cell.averages])


def fallen_at_start(cell: EquationsCell) -> int | None:
    """The column FALLEN if the trials are extinct at time 0.

    A population that starts at 0 is yet to be founded, and falls only once it has risen.
    """
    threshold = cell.threshold * (1 + TIE)
    if cell.model.extinct == "total":
        return 0 if math.fsum(cell.x0) <= threshold else None
    founded = any(cell.x0)
    return (
        sum(1 << i for i, x in enumerate(cell.x0) if x <= threshold and (x or not founded)) or None
    )


def _workspace(cell: EquationsCell) -> np.ndarray:
    parts, work = cell.model.parts, empty_workspace(WORKSPACE)
    work["key"], work["clock"] = np.frombuffer(cell.key, "<u8"), math.nan
    variances = np.array([rounded(variance) for variance in parts.variances])
    if parts.extinct == "total":
        variances = variances.max(keepdims=True)
    threshold = cell.threshold * (1 + TIE)
    rate = math.fsum(rounded(kind.rate) for kind in parts.catastrophes)
    numbers = {
        "populations": len(cell.x0),
        "averages": len(cell.averages),
        "watches": len(variances),
        "halved": cell.halved,
        "threshold": threshold,
        "until": cell.duration or FOR_EVER,
        "most_steps": cell.most_steps * (2 if cell.halved else 1),
        "mean_wait": 1 / rate if rate else math.inf,
        "dt": cell.dt or 0,
        "pace": cell.pace,
        "tolerance": cell.tolerance / (2**4 if cell.halved else 1),
    }
    settings = work["settings"]
    for name, value in numbers.items():
        settings[name] = value
    reach = threshold * exp(REACH * np.sqrt(variances * (cell.dt or 0)))
    for name, values in {"x0": cell.x0, "variance": variances, "reach": reach}.items():
        settings[name][0, : len(values)] = values
    return work


def _kinds(cell: EquationsCell) -> np.ndarray:
    """Rounded, like all that `Parts` takes from libm, so that every machine has the same bits."""
    kinds = cell.model.parts.catastrophes
    table = np.zeros(len(kinds), KIND)
    if kinds:
        table["bits"] = least_words(np.array([rounded(kind.rate) for kind in kinds]))
        table["survival"][:, : len(cell.x0)] = [list(map(rounded, k.survival)) for k in kinds]
    return table
