"""Do gaps in the counts of several sites move the risk of their total?

Each simulated population is fitted three times: with all its counts, and with 30% of them left out
in two ways. Gaps pass if they move the mean risk by less than TOLERANCE.
"""

import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import catastrophes as c
from trials import Record

SITES, YEARS, FIRST_YEAR = 6, 30, 1990
LEFT_OUT, TOLERANCE = 0.3, 0.05
HORIZON, THRESHOLD_SHARE = 50, 0.1
"""The risk is of falling to this share of the last full count, within so many years."""

MEDIAN_SIZE, SIZE_LOG_SD = 1000, 1.0
SHARED_NOISE, OWN_NOISE, COUNTING_ERROR = 0.05, 0.1, 0.1
BAD_YEAR_CHANCE, SURVIVAL = 0.1, (0.3, 0.7)
"""A bad year strikes every site, and leaves each a share drawn evenly from this range."""


@dataclass(frozen=True)
class Growth:
    """Each year a site's logarithm gains `trend`, and goes `return_rate` of the way back."""

    trend: float
    return_rate: float


GROWTHS = {"recovering": Growth(0.0, 0.3), "declining": Growth(0.04, 0.0)}
"""The second falls by about 3% a year, since bad years take 7% on average."""


def simulate(growth: Growth, rng: np.random.Generator) -> np.ndarray:
    """Counts by [site, year]."""
    start = rng.normal(np.log(MEDIAN_SIZE), SIZE_LOG_SD, SITES)
    logs = [start]
    for _ in range(YEARS - 1):
        change = growth.trend + growth.return_rate * (start - logs[-1])
        change += rng.normal(0, SHARED_NOISE) + rng.normal(0, OWN_NOISE, SITES)
        if rng.random() < BAD_YEAR_CHANCE:
            change += np.log(rng.uniform(*SURVIVAL, SITES))
        logs.append(logs[-1] + change)
    return np.exp(np.transpose(logs) + rng.normal(0, COUNTING_ERROR, (SITES, YEARS))).round()


def scattered(rng: np.random.Generator) -> np.ndarray:
    """Which counts are left out: any, at random."""
    return rng.permutation(SITES * YEARS).reshape(SITES, YEARS) < LEFT_OUT * SITES * YEARS


def in_runs(rng: np.random.Generator) -> np.ndarray:
    """One run of years at each site. A run that passes the last year goes on from the first."""
    run = np.arange(YEARS) < round(LEFT_OUT * YEARS)
    return np.array([np.roll(run, shift) for shift in rng.integers(YEARS, size=SITES)])


GAPS = {"scattered": scattered, "in runs": in_runs}


def combined(counts: np.ndarray) -> pd.DataFrame:
    """As a user would get it, from a file with a column for each site."""
    table = pd.DataFrame(counts.T, FIRST_YEAR + np.arange(YEARS)).add_prefix("site ")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        table.to_csv(path := Path(folder, "simulated.csv"), index_label="year")
        return c.read_counts(path, count="*", combine="sum")


def risk(total: pd.DataFrame, threshold: float, seed: int) -> float:
    fit = c.fit(total["time"], total["count"], seed, se=total["se"])
    return float(fit.risk(HORIZON, threshold)["risk"].iloc[0])


def protocol(seed: int) -> Iterator[Record]:
    for index, (name, growth) in enumerate(GROWTHS.items()):
        rng = np.random.default_rng([index, seed])
        counts = simulate(growth, rng)
        totals = counts.sum(axis=0)
        threshold = THRESHOLD_SHARE * totals[-1]
        complete = risk(combined(counts), threshold, seed)
        for gaps, choose in GAPS.items():
            filled = combined(np.where(choose(rng), np.nan, counts))
            misses = abs(filled["count"] - totals[filled["time"].astype(int) - FIRST_YEAR])
            is_covered = (misses <= 1.96 * filled["se"])[filled["se"] > 0]
            yield {
                "growth": name,
                "gaps": gaps,
                "complete": complete,
                "with_gaps": risk(filled, threshold, seed),
                "totals_covered": is_covered.mean(),
            }


def table(records: pd.DataFrame) -> pd.DataFrame:
    records = records.assign(shift=records["with_gaps"] - records["complete"])
    means = records.groupby(["growth", "gaps"]).agg(
        populations=("shift", "size"),
        risk_complete=("complete", "mean"),
        risk_with_gaps=("with_gaps", "mean"),
        shift=("shift", "mean"),
        shift_se=("shift", "sem"),
        totals_covered=("totals_covered", "mean"),
    )
    return means.assign(passes=means["shift"].abs() < TOLERANCE)
