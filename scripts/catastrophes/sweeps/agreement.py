"""How far a simulated value is from its exact one."""

import numpy as np
import pandas as pd
from scipy import special


def critical_z(comparisons: int, level: float) -> float:
    """The two-sided Bonferroni limit."""
    return float(-special.ndtri(level / (2 * max(comparisons, 1))))


def z_scores(rows: pd.DataFrame, allowing: bool = False) -> "pd.Series[float]":
    """Errors in units of the standard error, if asked less the allowance for known bias.

    τ is compared in logarithms, where the mean of a skewed sample is closer to normal.
    """
    is_tau, ratio = rows["quantity"] == "tau", rows["simulated"] / rows["exact"]
    error = (ratio - 1).mask(is_tau, np.log(ratio.where(is_tau)))
    unit = rows["se"] / rows["exact"].mask(is_tau, rows["simulated"])
    if allowing:
        error -= error.clip(-rows["allowance"], rows["allowance"])
    z = pd.Series(error / unit)
    if (is_risk := rows["quantity"] == "risk").any():
        z[is_risk] = _binomial_z(rows[is_risk], allowing)
    return z


def _binomial_z(rows: pd.DataFrame, allowing: bool) -> np.ndarray:
    """The z with the same tail as the count of extinctions, which may be 0 or 1."""
    trials = rows["trials"].to_numpy(int)
    room = rows["allowance"] * rows["exact"] if allowing else 0
    events = np.round(rows["simulated"].to_numpy() * trials).astype(int)
    low, high = (rows["exact"] - room).clip(0, 1), (rows["exact"] + room).clip(0, 1)
    too_many = -special.ndtri(special.bdtrc(events - 1, trials, high.to_numpy()))
    too_few = -special.ndtri(special.bdtr(events, trials, low.to_numpy()))
    return np.asarray(np.maximum(too_many, 0) - np.maximum(too_few, 0))
