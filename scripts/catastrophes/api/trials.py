"""Simulated trials of `Equations`, with each status turned into an error or a warning."""

import math
import warnings
from collections.abc import Sequence

from .. import checks
from ..checks import InputError, checked
from ..dag.cells import STEP_BIAS
from ..dag.trials import check_steps, simulate_equations
from ..equations.model import Equations, PerPopulation
from ..simulation.equations.outcomes import Outcomes
from .arguments import Seed, checked_horizon, seed_number

FIRST_CHECKED = 1000
"""Trials that are run again with halved steps. All are, if these few leave the bias in doubt."""


def checked_trials(
    model: Equations,
    x0: PerPopulation,
    threshold: float,
    trials: int,
    seed: Seed,
    horizon: float | None,
    budget: float,
    averages: Sequence[str] = (),
) -> Outcomes:
    """All of them ended well, as those that do are no fair sample if any did not."""
    outcomes = simulate_equations(
        model,
        x0,
        threshold,
        checked("trials", trials, checks.whole(1, checks.MAX_TRIALS)),
        seed_number(seed),
        averages,
        checked_horizon(horizon),
        budget=checked("budget", budget, checks.capacity),
    )
    if outcomes.problem:
        key = "horizon" if outcomes.status == "out_of_steps" else "equations"
        raise InputError(key, outcomes.problem)
    if len(outcomes.rows) > 1 and outcomes.times.any():
        _warn_of_bias(outcomes)
    return outcomes


def _warn_of_bias(outcomes: Outcomes) -> None:
    """A bias that all the trials cannot resolve is within their sampling error, and goes unsaid."""
    check = check_steps(outcomes, FIRST_CHECKED)
    if check.verdict(STEP_BIAS) == "unresolved" and len(outcomes.rows) > FIRST_CHECKED:
        check = check_steps(outcomes)
    if math.isnan(check.time.value):
        message = "the time step could not be checked, as a trial failed when it was halved"
    elif check.verdict(STEP_BIAS) == "failed":
        worst = max(abs(bias) for bias, _ in (check.time, check.risk, *check.averages))
        message = f"halving the time step shows a bias of about {worst:.1%} in this result"
    else:
        return
    warnings.warn(message, RuntimeWarning, stacklevel=4)
