"""Turn a model into a cell: choose its time step, predict its cost, cut it into shards."""

import math
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from .. import checks
from ..checks import InputError, checked, largest_K, rounded
from ..equations.model import Equations
from ..equations.tree import as_text
from ..models import LES, LRC, Model, Population, as_population, individual_terms, rounded_model
from ..simulation.cell import BISECTIONS, BLOCK, MOST_STEPS, Cell, EquationsCell, Measure
from ..simulation.equations.layout import MOST_AVERAGES
from ..simulation.equations.run import fallen_at_start, program_of
from ..simulation.layout import BURST, FIRST_STEP, STEP_GROWTH
from ..theory.mean_time import log_tau, tau
from .pilot import pilot

NANOSECONDS = {
    "lrc_jumps": 2.0,
    "les_splitting": 2.5,
    "bernoulli_euler": 0.8,
    "milstein": 1.3,
    "logistic_population": 5.0,
    "exponential_population": 8.0,
    "individual_population": 6.0,
}
"""Per update. Constants, not timings, so that every machine plans the same shards."""

EQUATIONS_NANOSECONDS = {"step": 3.0, "row": 1.0, "operation": 0.08, "function": 5.0, "noise": 1.0}
"""Per step of equations: for itself, and for each population or average, each operation of the
formulas, each exp, ln or power among them, and each Brownian motion."""

PAPER_BIAS = 1.3
"""About how much longer the paper's scheme lives than the exact τ."""

MAX_SHARD_BLOCKS = 1024

STEP_BIAS = 0.005
"""The most that the exact scheme's step may bias τ or a risk: see `bias_allowance`."""

OVERWHELMED = 10
"""A harvest or release of this many times the variance at the threshold leaves noise no say there,
so a still larger one needs no shorter step."""

LONG_RUN = 1e4
"""Updates to a horizon beyond which it is worth asking the solver if trials get that far."""

LONGEST_TRIAL = 100
"""No trial of equations is given up before it has taken this many times the predicted steps."""

FAR = 1e6
"""A horizon this many times τ is as good as none."""


def splitting_step(model: LES) -> float:
    """A step that keeps the bias of τ under 0.5%, calibrated on the scheme's transition kernel.

    The second bound matters under weak noise, where extinction takes a rare excursion. With
    `timing`, the distribution function of the extinction time is then within 0.005 too.
    """
    step = 0.4 / max(model.r, model.sigma**2)
    if model.long_run_growth > 0:
        step = min(step, 0.25 * model.sigma / (model.long_run_growth * math.sqrt(model.r)))
    return step


def population_step(model: Population) -> float:
    """The longest step, calibrated in the same way, for a bias under 0.5% in τ and in risks."""
    return float(f"{0.05 / max(model.r, model.sigma**2):.2g}")


def individual_step(model: Population, x0: float, threshold: float) -> float:
    """The same with demographic noise or a harvest, which act fastest at the threshold."""
    scarcity, taken = model.demographic / threshold, abs(model.harvest) / threshold
    rates = [
        abs(model.r),
        model.sigma**2,
        scarcity,
        math.sqrt(4 * model.r * abs(model.harvest) / model.K),  # of the flow, with crowding
        min(taken, OVERWHELMED * (model.sigma**2 + scarcity)),
        model.harvest / x0,
    ]
    return float(f"{0.05 / (max(rates) or abs(model.harvest) / x0):.2g}")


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
    timing: bool = False,
) -> Cell:
    """A cell in canonical form: what does not affect its numbers does not affect its id.

    Ask for `timing` to read more than the mean from extinction times. Only LES needs it.
    """
    model, x0, threshold = rounded_model(model), rounded(x0), rounded(threshold)
    cell = Cell(measure, model, scheme, seed, x0, threshold, duration and rounded(duration), points)
    if isinstance(model, Population):
        return _population_cell(cell, model)
    if scheme == "paper":
        _check_paper_step(model, x0, dt)
        return replace(cell, dt=rounded(dt), jump_growth=jump_growth and isinstance(model, LRC))
    if isinstance(model, LRC):
        return cell
    step = splitting_step(model)
    cell = replace(cell, timing=timing and measure == "extinction")
    if duration is None or (cell.timing and duration > FAR * _lifetime(cell, 1 / step)):
        # Without timing a death is placed within half a step, which must be small beside τ.
        return replace(cell, dt=float(f"{min(step, tau(model, x0, threshold) / 200):.2g}"))
    step = min(step / 4, (first_horizon or math.inf) / 200)  # short runs can afford finer steps
    interval = duration / points
    return replace(cell, dt=rounded(interval / math.ceil(rounded(interval / step))))


def _population_cell(cell: Cell, model: Population) -> Cell:
    """Only noise and crowding together need a step. It is cut at horizons, so they set no bound."""
    if individual_terms(model) and not cell.threshold:
        raise InputError("threshold", "must be above 0 with demographic noise or a harvest")
    if cell.scheme == "paper":
        raise InputError(
            "scheme", "the paper's scheme is defined for its LRC and LES models only; use exact"
        )
    if math.isinf(model.K) and cell.measure == "power_sums":
        raise InputError("K", "must be finite for moments of X/K")
    if math.isinf(model.K) and cell.measure == "critical_K":
        if model.r <= 0:
            raise InputError("r", f"{model.r:g} must be above 0 for any finite K to be viable")
        model = replace(model, K=rounded(largest_K(cell.threshold)))
    if cell.duration is None and log_tau(model, cell.x0, cell.threshold) == math.inf:
        raise InputError("horizon", "is needed, as this population's mean lifetime is infinite")
    model = replace(model, catastrophes=sorted(kind for kind in model.catastrophes if kind[0]))
    if individual_terms(model):
        return replace(cell, model=model, dt=individual_step(model, cell.x0, cell.threshold))
    stepped = model.sigma > 0 and math.isfinite(model.K)
    return replace(cell, model=model, dt=population_step(model) if stepped else None)


def make_equations_cell(
    model: Equations,
    seed: int,
    x0: float | Mapping[str, float],
    *,
    threshold: float,
    duration: float | None = None,
    averages: Sequence[str] = (),
    beside: Sequence[Equations] = (),
    finer: int = 0,
) -> EquationsCell:
    """`make_cell` for equations: trials to extinction or to `duration`, with these averages.

    Cells that are made `beside` the same models, with one seed, have common random numbers: the
    same catastrophes and the same Brownian paths. Each of `finer` halves the steps once more.
    """
    model = Equations.from_canonical(model.canonical())
    sizes = tuple(map(rounded, model.each("x0", x0, checks.non_negative)))
    threshold = rounded(checked("threshold", threshold, checks.positive))
    if len(averages) > MOST_AVERAGES:
        raise InputError("averages", f"give at most {MOST_AVERAGES}, not {len(averages)}")
    texts = tuple(as_text(model.formula(text, "averages")) for text in averages)
    cell = EquationsCell(
        "extinction", model, "exact", seed, sizes, threshold, duration and rounded(duration)
    )
    cell = replace(cell, averages=texts, common=bool(beside))
    if fallen_at_start(cell) is not None:
        return cell
    _check_founding(cell)
    others = [Equations.from_canonical(other.canonical()) for other in beside]
    found, *rest = [pilot(one, sizes, threshold, cell.duration) for one in (model, *others)]
    dt = min(one.dt or math.inf for one in (found, *rest)) / 2**finer if found.dt else None
    cell = replace(cell, dt=dt, pace=found.pace, tolerance=found.tolerance / 16**finer)
    return replace(cell, most_steps=max(MOST_STEPS, round(LONGEST_TRIAL * _equations_steps(cell))))


def _check_founding(cell: EquationsCell) -> None:
    """With `any`, a population that starts at 0 counts once it has risen above the threshold."""
    parts = cell.model.parts
    for i, name in enumerate(parts.populations):
        if parts.extinct == "total" or cell.x0[i]:
            continue
        if parts.variances[i]:
            cause = "its noise would take it back to the threshold the moment it passed it"
        elif not pilot(cell.model, cell.x0, cell.threshold, cell.duration).rises[i]:
            cause = "it was not seen to rise above the threshold, so it could never fall to it"
        else:
            continue
        raise InputError(
            f"x0.{name}",
            f"{name} starts at 0, and {cause}; start it above {cell.threshold:g}, "
            "or set extinct to total",
        )


def _equations_steps(cell: EquationsCell) -> float:
    """About how many a trial takes."""
    if fallen_at_start(cell) is not None:
        return 1
    found = pilot(cell.model, cell.x0, cell.threshold, cell.duration)
    rate = found.step_rate * math.sqrt(math.sqrt(found.tolerance / cell.tolerance))
    first = -math.log(FIRST_STEP) / STEP_GROWTH if cell.dt else BURST
    steps = first + found.lifetime * max(rate, 1 / cell.dt if cell.dt else 0)
    return steps * (2 if cell.halved else 1)


def _equations_seconds(cell: EquationsCell) -> float:
    program = program_of(cell)
    counts = {
        "step": 1,
        "row": len(program.results),
        "operation": len(program.instructions),
        "function": sum(operator in ("exp", "ln", "^") for operator, _ in program.instructions),
        "noise": len(cell.model.parts.noise),
    }
    nanoseconds = sum(EQUATIONS_NANOSECONDS[name] * count for name, count in counts.items())
    return _equations_steps(cell) * nanoseconds * 1e-9


def bias_allowance(cell: Cell) -> float:
    """The share by which an exact-scheme cell's τ and risks may be off, beyond chance."""
    return STEP_BIAS if cell.dt or isinstance(cell, EquationsCell) else 0.0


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


def _lifetime(cell: Cell, rate: float) -> float:
    """About how long a trial of `rate` updates per unit time lasts: to extinction or its end."""
    bias = PAPER_BIAS if cell.scheme == "paper" else 1
    if cell.duration is None:
        return bias * tau(cell.model, cell.x0, cell.threshold)
    if cell.threshold and rate * cell.duration > LONG_RUN:
        with suppress(InputError):  # beyond the solver, the duration is still a bound
            return min(cell.duration, bias * tau(cell.model, cell.x0, cell.threshold))
    return cell.duration


def seconds_per_trial(cell: Cell) -> float:
    if isinstance(cell, EquationsCell):
        return _equations_seconds(cell)
    jumps = sum(lam for lam, _ in as_population(cell.model).catastrophes)
    rate, extra = 1 / cell.dt if cell.dt else jumps, float(BURST * cell.points)
    if cell.dt and isinstance(cell.model, Population):
        rate, extra = rate + jumps, extra - math.log(FIRST_STEP) / STEP_GROWTH
    updates = extra + (rate and rate * _lifetime(cell, rate))
    passes = BISECTIONS + 1 if cell.measure == "critical_K" else 1
    return passes * updates * NANOSECONDS[cell.kernel] * 1e-9


def shard_starts(cell: Cell, trials: int, shard_seconds: float) -> range:
    """The shard size does not depend on `trials`, so more trials reuse the full shards."""
    blocks = min(max(shard_seconds / (BLOCK * seconds_per_trial(cell)), 1), MAX_SHARD_BLOCKS)
    return range(0, trials, BLOCK << int(math.log2(blocks)))
