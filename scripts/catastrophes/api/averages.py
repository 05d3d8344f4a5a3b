"""The average of a formula over a population's life."""

import math

from .. import checks
from ..checks import InputError, checked
from ..equations.model import Equations, PerPopulation
from ..models import AnyModel, checked_any_model
from .arguments import Seed, checked_horizon, checked_point, seed_number, solver_starts


def average(
    model: AnyModel,
    formula: str,
    x0: PerPopulation = 10,
    threshold: float = 1,
    *,
    trials: int = 5000,
    seed: Seed = 0,
    horizon: float | None = None,
    budget: float = 3600,
) -> float:
    """The average of a formula φ over the time alive: E[∫ φ dt] / E[time alive].

    For one population it is solved for, to 0.01% of the average of |φ|. For several, or up to a
    horizon, it is simulated. Dying early can raise an average: a stock that is fished out at once
    has a high yield. So read it beside the time to extinction.

    Parameters
    ----------
    model : Equations, Population, LRC or LES
        The last three call their size X.
    formula : str
        Over the model's populations and parameters, as in `Equations`.
    x0 : float or dict, default 10
        The size at time 0, for all populations or for each by name.
    threshold : float, default 1
        The population is extinct at or below this size.
    trials : int, default 5000
        How many to simulate, if it is simulated.
    seed : int, None, numpy Generator or SeedSequence, default 0
        For those trials, as in `extinction_times`.
    horizon : float, optional
        Average only up to this time, as when τ is too long to simulate. It is for
        `Equations` only.
    budget : float, default 3600
        Refuse trials that are predicted to take more CPU seconds than this.

    Returns
    -------
    float
        In the formula's unit.

    Raises
    ------
    InputError
        If there is no such number, with the cause: τ or the average is infinite, a
        population can blow up, or a formula has no value at a size that can be reached.

    Warns
    -----
    RuntimeWarning
        If it is simulated, and halving the time step shows a bias above 0.5%.

    Examples
    --------
    >>> import catastrophes as c
    >>> stock = c.Equations({"X": "X*(1 - X/1000) - 10*max(X - 500, 0)"}, {}, [(0.1, 0.1)])
    >>> round(c.average(stock, "10*max(X - 500, 0)", x0=500, threshold=1), 1)
    179.1
    """
    from ..theory import averages
    from ..theory.processes import has_solver

    tree, horizon = checked_any_model(model).parts.formula(formula), checked_horizon(horizon)
    if has_solver(model) and horizon is None:
        # The solver needs none of these, but a mistake in one is refused for every model alike.
        checked("trials", trials, checks.whole(1, checks.MAX_TRIALS))
        checked("budget", budget, checks.capacity)
        seed_number(seed)
        _, start, floor = checked_point(model, solver_starts(model, x0), threshold)
        return averages.average(model, tree, start, floor)
    if not isinstance(model, Equations):
        raise InputError("horizon", "applies to Equations only; leave it out for the whole life")

    from ..simulation.equations.outcomes import extinct_start
    from .trials import checked_trials

    outcomes = checked_trials(model, x0, threshold, trials, seed, horizon, budget, [formula])
    if start_in_words := extinct_start(outcomes.cell):
        raise InputError(
            "x0", f"it is already extinct, so nothing has an average: {start_in_words}"
        )
    if math.isnan(result := outcomes.averages[0].value):
        raise InputError(
            "formula", "it had no finite value in some trial; keep it in range, as with max(…, 0)"
        )
    return result
