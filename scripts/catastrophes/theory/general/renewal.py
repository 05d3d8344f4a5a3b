"""Solve −L·u = source on one mesh, however long the population lives.

One linear solve would lose as many digits as τ has. So paths are also stopped, at some rate, in
each home: an element where the population spends its time. The time until stopped or dead, and the
chances of dying first or of stopping at each other home, all keep their digits. They make a small
Markov chain, which is solved without a subtraction.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.sparse only on use

from .elements import factorised, generator, reader
from .lifetime import UNSOLVED, Lifetime
from .mesh import Mesh
from .process import Process

SMALL_SURVIVAL = 1e-6
"""Below this, one minus the risk has too few digits left, and survival is solved for itself."""


@dataclass(frozen=True)
class Equation:
    """−L·u = source, for the coefficients of a function u that is 0 at the threshold."""

    matrix: "scipy.sparse.csc_array"
    one: np.ndarray  # the constant 1, which is the source for τ
    falling: np.ndarray  # the rate of passing the threshold, which is the source for a risk
    at_start: np.ndarray  # a row that reads a function's value at the start

    def solved_at_start(self, source: np.ndarray) -> float:
        return float(self.at_start @ factorised(self.matrix).solve(source))


def equation_of(process: Process, mesh: Mesh) -> Equation:
    full = generator(process, mesh).sparse()
    return Equation(
        matrix=process.lethal * scipy.sparse.identity(mesh.size, format="csc") - full[1:, 1:],
        one=(np.arange(mesh.size) % mesh.points == 0).astype(float),
        falling=full[1:, [0]].toarray()[:, 0],
        at_start=reader(process, mesh, np.array([process.start]))[0, 1:],
    )


def lifetime(process: Process, mesh: Mesh, *sources: np.ndarray) -> Lifetime:
    """With the averages of φ and |φ|, if these are given. NaN if the mesh is far too coarse."""
    equation, rates = equation_of(process, mesh), process.homes(mesh)
    homes, at_start = np.array(list(rates), dtype=int) * mesh.points, equation.at_start
    stop = scipy.sparse.coo_array(([*rates.values()], (homes, homes)), shape=equation.matrix.shape)
    system = (equation.matrix + stop).tocoo()
    stopped = factorised(system)
    gathered = np.array([stopped.solve(source) for source in (equation.one, *sources)])
    totals = np.array([at_start @ row for row in gathered])
    log_unit = 0.0  # without a home τ is not large, and that is all

    if rates:
        risk, log_risk_unit = _risk_before_stopping(process, mesh, equation, system)
        time = gathered[0, homes]
        stopping = np.array([stopped.solve(stop @ np.eye(1, mesh.size, h)[0]) for h in homes])
        first = np.array([at_start @ row for row in stopping])  # the chance of each as the first
        if len(homes) == 1:
            stays = np.array([[_log(time[0]) - _log(risk[homes[0]]) - log_risk_unit[homes[0]]]])
            survival = at_start @ (equation.one - risk * np.exp(log_risk_unit))
            if survival >= SMALL_SURVIVAL:  # it counts paths that leave the top, as they return
                first[0] = survival
        else:
            with np.errstate(divide="ignore", invalid="ignore"):
                dying = np.log(risk[homes].clip(0)) + log_risk_unit[homes]
                stays = _log_stays(np.log(stopping[:, homes].T.clip(0)), dying, np.log(time))
        if not math.isfinite(log_unit := float(stays.max())):
            return UNSOLVED
        later = (gathered[:, homes] / time) @ (first @ np.exp(stays - log_unit))
        totals = later + totals * math.exp(-log_unit)
    if not totals[0] > 0:
        return UNSOLVED
    return Lifetime(log_unit + math.log(totals[0]), *(totals[1:] / totals[0]).tolist())


def _log(value: float) -> float:
    return math.log(value) if value > 0 else math.nan


def _risk_before_stopping(
    process: Process, mesh: Mesh, equation: Equation, system: "scipy.sparse.coo_array"
) -> tuple[np.ndarray, np.ndarray]:
    """In units of its rough size, so that none underflows; and ln of those units."""
    width = np.diff(mesh.edges)
    fall = process.steepness(mesh.edges[1:] - width / 2) * width * (not process.lethal)
    log_unit = -np.repeat(np.cumsum(fall) - fall, mesh.points)
    system = system.copy()
    system.data = system.data * np.exp(log_unit[system.col] - log_unit[system.row])
    dying = equation.falling + process.lethal * equation.one
    return factorised(system).solve(dying * np.exp(np.minimum(-log_unit, 700))), log_unit


def _log_stays(moving: np.ndarray, dying: np.ndarray, time: np.ndarray) -> np.ndarray:
    """From each home, the mean time in a life that follows a stop at each. All are logarithms.

    From a home, a path takes `time` until it next stops or dies, with the chances `moving` and
    `dying`. Each home in turn is taken out of the chain, and passed to those that lead to it.
    """
    count = len(dying)
    own = np.where(np.eye(count, dtype=bool), time, -math.inf)
    rows = np.column_stack([moving, dying, own])
    for home, row in enumerate(rows):
        row[home] = -math.inf  # a return only starts the wait afresh
        row -= np.logaddexp.reduce(row[: count + 1])
        through = rows[:, [home]] + row
        rows[:, home] = -math.inf
        np.logaddexp(rows, through, out=rows)
    return rows[:, count + 1 :]
