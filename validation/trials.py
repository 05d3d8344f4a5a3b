"""What the protocols on simulated series share. `run.py` lists them.

A protocol is a function from a seed to records, one for each fit. A table summarises its records.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

import catastrophes as c

Record = dict[str, Any]
Protocol = Callable[[int], Iterator[Record]]

FIRST_YEAR = 1950
FUTURES = 4000  # simulated for a true risk
RESOLUTION = 0.001  # of simulated risks: a truth this near an interval counts as covered
SUPPORTED = 0.9  # the probability from which a fit is said to have found catastrophes


def records_of(protocol: Protocol, seeds: Iterable[int]) -> pd.DataFrame:
    return pd.DataFrame([record for seed in seeds for record in protocol(seed)])


def fit(counts: np.ndarray, seed: int, gap: float = 1, **options: Any) -> tuple[c.Fit, Record]:
    """Fit counts that are `gap` years apart, and start the fit's record."""
    started = time.process_time()
    years = pd.Series(FIRST_YEAR + gap * np.arange(len(counts)), name="year")
    result = c.fit(years, counts, seed, **options)
    return result, {
        "catastrophe_probability": result.posterior.catastrophe_probability,
        "ok": result.status == "ok",
        "poor_convergence": "poor convergence" in result.status,
        "seconds": time.process_time() - started,
    }


def against_truth(result: c.Fit, years: int, threshold: float, true_risk: float) -> Record:
    """The fitted risk beside the true one, and whether its 95% interval covers that."""
    risk = result.risk(years, threshold).iloc[0]
    return {
        "true_risk": true_risk,
        "fitted_risk": risk.risk,
        "without_catastrophes": risk.risk_without_catastrophes,
        "covers risk": risk.risk_low - RESOLUTION <= true_risk <= risk.risk_high + RESOLUTION,
    }
