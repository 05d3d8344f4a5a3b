"""The statistics that the checks share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ...sweeps.agreement import critical_z
from ...sweeps.statuses import MIN_EFFECTIVE_TRIALS, SAMPLED

SIGNIFICANCE = 0.001
"""The chance, per claim and over all its comparisons, that noise passes for an effect."""

Verdict = Literal["confirmed", "qualified", "contradicted", "inconclusive"]
Finding = tuple[Verdict, str]
"""A verdict, and its evidence in words."""


class UndecidedError(Exception):
    """The tables cannot decide a claim; the message says why."""


def need(condition: object, lack: str) -> None:
    """Make the claim inconclusive, for this lack, unless the condition holds."""
    if not condition:
        raise UndecidedError(lack)


def z_limit(comparisons: int) -> float:
    """How many standard errors make a difference significant."""
    return critical_z(comparisons, SIGNIFICANCE)


@dataclass(frozen=True)
class Evidence:
    """A run's tables, by name. Asking for rows that are not there makes a claim inconclusive."""

    tables: Mapping[str, pd.DataFrame]

    def rows(self, name: str, *studies: str) -> pd.DataFrame:
        need(name in self.tables, f"this run has no {name} table")
        table = self.tables[name]
        if studies:
            table = table[table["study"].isin(studies)]
        need(len(table), f"this run has no {name} rows for {', '.join(studies) or 'the claim'}")
        return table

    def times(self, *studies: str) -> pd.DataFrame:
        """ln τ as `value`, `se` and `exact`. A cell with too few trials has an infinite error."""
        rows = self.rows("extinction_times", *studies)
        rows = rows[rows["status"].isin([*SAMPLED, "over_budget"])]
        need(len(rows), "no cell has a finite τ above 0")
        exact = rows["log10_tau_exact"] * np.log(10)
        usable = rows["effective_trials"] >= MIN_EFFECTIVE_TRIALS
        return rows.assign(
            value=np.log(rows["tau"]).where(usable, exact),
            se=(rows["tau_se"] / rows["tau"]).where(usable, np.inf),
            exact=exact,
        )


def paired(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """LES minus LRC, in `value`, `se` and `exact`, wherever the two share their keys."""
    rows = rows.drop_duplicates([*keys, "model", "alpha"])
    pairs = rows[rows["model"] == "les"].merge(
        rows[rows["model"] == "lrc"], on=keys, suffixes=("_les", "_lrc")
    )
    need(len(pairs), "the grid pairs no LRC cell with an LES one")
    return pairs.assign(
        value=pairs["value_les"] - pairs["value_lrc"],
        se=np.hypot(pairs["se_les"], pairs["se_lrc"]),
        exact=pairs["exact_les"] - pairs["exact_lrc"],
    )


def all_positive(differences: pd.DataFrame, what: str) -> Finding:
    """Whether every difference is above zero.

    One fails if it is significantly negative or its exact value is. Confirming also takes a
    third of them to be significantly positive, so that theory alone confirms nothing.
    """
    z, count = differences["value"] / differences["se"], len(differences)
    for_it, against = z > z_limit(count), z < -z_limit(count)
    failing = against | (differences["exact"] < 0)
    text = (
        f"of {count} {what}, {for_it.sum()} are significantly as claimed and {against.sum()} "
        f"significantly reversed; exact values reverse {(differences['exact'] < 0).sum()}"
    )
    if 3 * (for_it | against).sum() < count:
        return "inconclusive", text
    if not failing.any():
        return "confirmed", text
    return "qualified" if 2 * failing.sum() < count else "contradicted", text


def graded(low: float, high: float, *, confirms: float, qualifies: float) -> Verdict:
    """The verdict on a score, larger being better, that is only known to lie in [low, high]."""
    if low >= confirms:
        return "confirmed"
    if high < qualifies:
        return "contradicted"
    return "qualified" if low >= qualifies and high < confirms else "inconclusive"


def graded_error(error: float, *, confirms: float, qualifies: float) -> Verdict:
    """The verdict on an error that is known exactly, smaller being better."""
    return graded(-error, -error, confirms=-confirms, qualifies=-qualifies)
