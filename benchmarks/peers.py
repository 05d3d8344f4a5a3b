"""Other ways to get the same extinction times. Each takes a cell and a number of trials."""

import ctypes
import math
import subprocess
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from catastrophes.simulation.cell import Cell


@cache
def _c_library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-O3", "-march=native", "-ffast-math", "-fPIC"]
        source, code, library = Path(__file__).with_suffix(".c"), f"{folder}/o", f"{folder}/so"
        subprocess.run(["cc", *flags, "-c", source, "-o", code], check=True)
        # Linked without -ffast-math, which would change the float mode of the whole process.
        subprocess.run(["cc", "-shared", code, "-lm", "-o", library], check=True)
        return ctypes.CDLL(library)


def scalar_c(cell: Cell, trials: int, rule: str | None = None) -> np.ndarray:
    model = [getattr(cell.model, name, 0) for name in ("r", "K", "lam", "f", "sigma")]
    values, times = np.array([cell.x0, cell.threshold, *model, cell.dt or 0]), np.empty(trials)
    getattr(_c_library(), rule or cell.kernel)(values.ctypes, ctypes.c_long(trials), times.ctypes)
    return times


def _numpy_step(cell: Cell, rng: np.random.Generator, x: np.ndarray) -> tuple[np.ndarray, Any]:
    """X/K after one update, 0 if extinct between the ends, and the time that it took."""
    m: Any = cell.model
    dt, n, single = cell.dt or 0, len(x), np.float32
    if cell.kernel == "lrc_jumps":
        wait = rng.standard_exponential(n, single) / m.lam
        return m.f / (1 + (1 / x - 1) * np.exp(-m.r * wait)), wait
    if cell.kernel == "bernoulli_euler":
        grown = x * (1 + m.r * dt - m.r * dt * x)
        return np.where(rng.random(n, single) < m.lam * dt, m.f * x, grown), dt
    variance = m.sigma**2 * dt
    noise = math.sqrt(variance) * rng.standard_normal(n, single)
    if cell.kernel == "milstein":
        return x * (1 + m.r * dt - variance / 2 - m.r * dt * x + noise * (1 + noise / 2)), dt
    after = 1 / ((1 / x + m.r * dt / 2) * np.exp(variance / 2 - m.r * dt - noise) + m.r * dt / 2)
    heights = np.log(x * (m.K / cell.threshold)) * np.log(after * (m.K / cell.threshold))
    return after * (heights > variance / 2 * rng.standard_exponential(n, single)), dt


def vectorised_numpy(cell: Cell, trials: int) -> np.ndarray:
    """In float32, on arrays that fit the cache, with finished trials replaced."""
    rng, start = np.random.Generator(np.random.SFC64(0)), cell.x0 / cell.model.K
    x = np.full(min(trials, 4096), start, np.float32)
    clock, waiting, times = np.zeros(len(x)), trials - len(x), []
    while len(x):
        x, elapsed = _numpy_step(cell, rng, x)
        clock += elapsed
        if len(dead := np.flatnonzero(x <= cell.threshold / cell.model.K)):
            times.append(clock[dead])
            x[dead], clock[dead] = start, 0
            if len(spare := dead[waiting:]):
                x, clock = np.delete(x, spare), np.delete(clock, spare)
            waiting -= len(dead) - len(spare)
    return np.concatenate(times) - ((cell.dt or 0) / 2 if cell.kernel == "les_splitting" else 0)


@cache
def _diffrax_paths(cell: Cell, width: int, steps: int) -> Callable[..., Any]:
    """One diagonal SDE of `width` populations, which is faster than vmap with events."""
    import diffrax
    import jax
    import lineax

    m: Any = cell.model

    @jax.jit
    def advance(key: Any, x: Any) -> Any:
        noise = diffrax.UnsafeBrownianPath((width,), key)
        terms = diffrax.MultiTerm(
            diffrax.ODETerm(lambda t, x, _: m.r * x * (1 - x / m.K)),
            diffrax.ControlTerm(lambda t, x, _: lineax.DiagonalLinearOperator(m.sigma * x), noise),
        )
        return diffrax.diffeqsolve(
            terms,
            diffrax.Euler(),
            0,
            steps * cell.dt,
            cell.dt,
            x,
            max_steps=steps,
            saveat=diffrax.SaveAt(steps=True),
            adjoint=diffrax.ForwardMode(),
            throw=False,
        ).ys

    return advance


def diffrax_on_jax(cell: Cell, trials: int) -> np.ndarray:
    """Euler–Maruyama in float32: cheaper per step than its Milstein, which forms a Jacobian."""
    import jax

    advance = _diffrax_paths(cell, 2048, 64)
    keys = (jax.random.fold_in(jax.random.key(0), i) for i in range(2**31))
    return _in_blocks(cell, trials, 2048, lambda x: np.asarray(advance(next(keys), x)))


def with_sdeint(cell: Cell, trials: int) -> np.ndarray:
    """Euler–Maruyama on a diagonal system; its noise is a dense matrix, so wider is not faster."""
    import sdeint

    m: Any = cell.model
    rng, grid = np.random.Generator(np.random.SFC64(0)), np.arange(65) * (cell.dt or 0)

    def advance(x: np.ndarray) -> np.ndarray:
        terms = (lambda x, t: m.r * x * (1 - x / m.K), lambda x, t: np.diag(m.sigma * x))
        return np.asarray(sdeint.itoEuler(*terms, x.astype(float), grid, generator=rng)[1:])

    return _in_blocks(cell, trials, 128, advance)


def _in_blocks(
    cell: Cell, trials: int, width: int, advance: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Extinction times from a solver that returns blocks of [step, population]."""
    x, steps = np.full(width, cell.x0, np.float32), np.zeros(width)
    counted, waiting, times = np.arange(width) < trials, max(trials - width, 0), []
    while counted.any():
        below = (path := advance(x)) <= cell.threshold
        dead = np.flatnonzero(below.any(axis=0) & counted)
        times.append(steps[dead] + below[:, dead].argmax(axis=0) + 1)
        x, steps = path[-1].astype(np.float32), steps + len(path)
        x[dead], steps[dead], counted[dead[waiting:]] = cell.x0, 0, False
        waiting = max(waiting - len(dead), 0)
    return np.concatenate(times) * cell.dt
