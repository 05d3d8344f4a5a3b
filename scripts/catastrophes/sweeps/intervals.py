"""Risks and medians from simulated extinction times, with their 95% intervals."""

import math
from collections.abc import Sequence

import numpy as np
import scipy  # loads scipy.special only on use

from ..dag.samples import Columns

TAIL = 0.025
"""Each side of a 95% interval."""

TIME_STEPS = 50
"""The risk over time is given at this many even steps from 0 to the last horizon."""

ROUNDING = 1e-9
"""A death within this share of a time counts as by that time, and a rank this near as whole."""


def binomial_interval(events: int, trials: int) -> tuple[float, float]:
    """Clopper–Pearson, which holds at zero events too."""
    low = scipy.special.betaincinv(events, trials - events + 1, TAIL) if events else 0
    high = scipy.special.betaincinv(events + 1, trials - events, 1 - TAIL) if events < trials else 1
    return float(low), float(high)


def quantile_interval(values: np.ndarray, level: float, slack: float = 0) -> tuple[float, ...]:
    """A quantile and its interval, from order statistics. An end is ±inf if trials are too few.

    The interval also allows for a bias of `slack` in the distribution function.
    """
    trials, ordered = len(values), np.concatenate([[-np.inf], np.sort(values), [np.inf]])

    def rank(share: float, tail: float) -> int:
        """How many values lie below that quantile: a binomial count, at this tail."""
        at_most = scipy.special.bdtr(np.arange(trials + 1), trials, np.clip(share, 0, 1))
        return int(np.searchsorted(at_most, tail))

    low, high = rank(level - slack, TAIL), rank(level + slack, 1 - TAIL)
    return ordered[math.ceil(level * trials - ROUNDING)], ordered[low], ordered[high + 1]


def risk_columns(deaths: np.ndarray, times: Sequence[float], bias: float) -> list[Columns]:
    """By each time. The interval also allows for this share of bias."""
    risks = []
    for events in np.searchsorted(np.sort(deaths), np.array(times) * (1 + ROUNDING), "right"):
        low, high = binomial_interval(events, trials := len(deaths))
        low, high = low * (1 - bias), min(high * (1 + bias), 1)
        risks.append(
            {"trials": trials, "risk": events / trials, "risk_low": low, "risk_high": high}
        )
    return risks


def median_columns(deaths: np.ndarray, bias: float) -> Columns:
    """Blank where too few of the trials died."""
    ends = [
        end if math.isfinite(end) else math.nan
        for end in quantile_interval(deaths, 0.5, 0.5 * bias)
    ]
    return dict(zip(("median", "median_low", "median_high"), ends, strict=True))
