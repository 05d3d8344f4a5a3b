"""The average of a formula over a population's life."""

from ..equations.model import PerPopulation
from ..models import AnyModel, checked_any_model
from .arguments import checked_point, solver_starts


def average(model: AnyModel, formula: str, x0: PerPopulation = 10, threshold: float = 1) -> float:
    """The average of a formula φ over the time alive: E[∫ φ dt] / E[time alive].

    It is good to 0.01% of the average of |φ|. Dying early can raise an average: a stock that is
    fished out at once has a high yield. So read it beside `mean_extinction_time`.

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

    Returns
    -------
    float
        In the formula's unit.

    Raises
    ------
    InputError
        If there is no such number, with the cause: τ or the average is infinite, a
        population can blow up, or a formula has no value at a size that can be reached.

    Examples
    --------
    >>> import catastrophes as c
    >>> stock = c.Equations({"X": "X*(1 - X/1000) - 10*max(X - 500, 0)"}, {}, [(0.1, 0.1)])
    >>> round(c.average(stock, "10*max(X - 500, 0)", x0=500, threshold=1), 1)
    179.1
    """
    from ..theory import averages

    tree = checked_any_model(model).parts.formula(formula)
    _, start, floor = checked_point(model, solver_starts(model, x0), threshold)
    return averages.average(model, tree, start, floor)
