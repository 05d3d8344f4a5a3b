"""Simulate a model given as equations in this process: the very trials of a workflow's shards."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..checks import InputError
from ..equations.model import Equations
from ..simulation.cell import EquationsCell
from ..simulation.equations.outcomes import Outcomes, StepCheck, step_check
from ..simulation.run import simulate
from .cells import make_equations_cell, seconds_per_trial
from .shards import patience


def simulate_equations(
    model: Equations,
    x0: float | Mapping[str, float],
    threshold: float,
    trials: int,
    seed: int,
    averages: Sequence[str] = (),
    horizon: float | None = None,
    *,
    beside: Sequence[Equations] = (),
    budget: float = 3600,
) -> Outcomes:
    """Trials to extinction, or to the horizon, with the time averages of some formulas.

    The result has `times`, `first` (who fell first), `tau` and `averages` (each a value and its
    standard error), and `status`. Unless that is "ok", `problem` says what went wrong.
    `check_steps` measures the result's bias, and `make_equations_cell` explains `beside`.

    A call that is predicted to take more than `budget` CPU seconds is refused.
    """
    cell = make_equations_cell(
        model, seed, x0, threshold=threshold, duration=horizon, averages=averages, beside=beside
    )
    if (seconds := trials * seconds_per_trial(cell)) > budget:
        raise InputError(
            "budget",
            f"{budget:g} CPU seconds will not do for about {seconds:.2g}; "
            "use a horizon or fewer trials",
        )
    return _outcomes(cell, trials)


def check_steps(outcomes: Outcomes, trials: int | None = None) -> StepCheck:
    """Run these trials again, or the first few, with halved steps. Each takes twice as long."""
    trials = min(trials or len(outcomes.rows), len(outcomes.rows))
    return step_check(outcomes, _outcomes(replace(outcomes.cell, halved=True), trials))


def _outcomes(cell: EquationsCell, trials: int) -> Outcomes:
    return Outcomes(cell, simulate(cell, 0, trials, patience(trials * seconds_per_trial(cell))))
