"""Turn a model into a cell: choose its time step, predict its cost, cut it into shards."""

import math
import warnings
from dataclasses import replace

from ..checks import InputError, rounded
from ..models import LES, LRC, Model, rounded_model
from ..simulation.cell import BISECTIONS, BLOCK, Cell, Measure
from ..simulation.layout import BURST
from ..theory.extinction import tau

NANOSECONDS = {"lrc_jumps": 2.0, "les_splitting": 2.5, "bernoulli_euler": 0.8, "milstein": 1.3}
"""Per update. Constants, not timings, so that every machine plans the same shards."""

PAPER_BIAS = 1.3
"""About how much longer the paper's scheme lives than the exact τ."""

MAX_SHARD_BLOCKS = 1024


def splitting_step(model: LES) -> float:
    """A step that keeps the bias of τ under 0.5%, calibrated on the scheme's transition kernel.

    The second bound matters under weak noise, where extinction takes a rare excursion.
    """
    step = 0.4 / max(model.r, model.sigma**2)
    if model.long_run_growth > 0:
        step = min(step, 0.25 * model.sigma / (model.long_run_growth * math.sqrt(model.r)))
    return step


def make_cell(
    measure: Measure,
    model: Model,
    scheme: str,
    seed: int,
    x0: float,
    *,
    threshold: float = 0.0,
    duration: float | None = None,
    points: int = 1,
    first_horizon: float | None = None,
    dt: float,
    jump_growth: bool = False,
) -> Cell:
    """A cell in canonical form: what does not affect its numbers does not affect its id."""
    model, x0, threshold = rounded_model(model), rounded(x0), rounded(threshold)
    cell = Cell(measure, model, scheme, seed, x0, threshold, duration and rounded(duration), points)
    if scheme == "paper":
        _check_paper_step(model, x0, dt)
        return replace(cell, dt=rounded(dt), jump_growth=jump_growth and isinstance(model, LRC))
    if isinstance(model, LRC):
        return cell
    step = splitting_step(model)
    if duration is None:  # a death is placed within half a step, which must be small beside τ
        return replace(cell, dt=float(f"{min(step, tau(model, x0, threshold) / 200):.2g}"))
    step = min(step / 4, (first_horizon or math.inf) / 200)  # short runs can afford finer steps
    interval = duration / points
    return replace(cell, dt=rounded(interval / math.ceil(rounded(interval / step))))


def _check_paper_step(model: Model, x0: float, dt: float) -> None:
    noise = ("lambda", model.lam) if isinstance(model, LRC) else ("sigma²", model.sigma**2)
    for name, rate in (noise, ("r·max(1, x0/K)", model.r * max(1, x0 / model.K))):
        problem = f"{name}·dt = {rate:g} × {dt:g} = {rate * dt:.3g}"
        if rate * dt >= 1:
            raise InputError("dt", f"{problem}, but the paper's scheme needs it below 1")
        if name == "lambda" and rate * dt < 1e-6:
            raise InputError("dt", f"{problem} is below the 1e-6 that Bernoulli trials resolve")
        if name == "lambda" and rounded(rate * dt) > 0.1:
            warnings.warn(f"{problem}; above 0.1 the paper's scheme is badly biased", stacklevel=4)


def seconds_per_trial(cell: Cell) -> float:
    lifetime = cell.duration
    if lifetime is None:
        bias = PAPER_BIAS if cell.scheme == "paper" else 1
        lifetime = bias * tau(cell.model, cell.x0, cell.threshold)
    rate = 1 / cell.dt if cell.dt else vars(cell.model)["lam"]
    passes = BISECTIONS + 1 if cell.measure == "critical_K" else 1
    return passes * (rate * lifetime + BURST * cell.points) * NANOSECONDS[cell.kernel] * 1e-9


def patience(predicted: float) -> float:
    """CPU seconds after which trials predicted to take this long count as runaways."""
    return 600 + 100 * predicted


def shard_starts(cell: Cell, trials: int, shard_seconds: float) -> range:
    """The shard size does not depend on `trials`, so more trials reuse the full shards."""
    blocks = min(max(shard_seconds / (BLOCK * seconds_per_trial(cell)), 1), MAX_SHARD_BLOCKS)
    return range(0, trials, BLOCK << int(math.log2(blocks)))
