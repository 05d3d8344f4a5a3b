"""What the rows of a cell of equations come to, and what halving its steps shows."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..cell import EquationsCell
from .layout import END, FALLEN, INTEGRALS, STEPS, TIME, End
from .run import fallen_at_start

Status = Literal["ok", "blow_up", "undefined", "out_of_steps"]

FAILURES: dict[End, Status] = {
    End.BLEW_UP: "blow_up",
    End.UNDEFINED: "undefined",
    End.OUT_OF_STEPS: "out_of_steps",
}

HALVING_REMOVES = 3 / 4
"""The share of a second-order scheme's bias."""


class Estimate(NamedTuple):
    value: float
    se: float


NO_ESTIMATE = Estimate(math.nan, math.nan)


@dataclass(frozen=True)
class Outcomes:
    """Unless `status` is "ok", τ and the averages are NaN: the other trials are no fair sample."""

    cell: EquationsCell
    rows: np.ndarray  # from `simulate`, or from the cell's shards in order

    @property
    def ends(self) -> np.ndarray:
        """Each trial's `End`."""
        return self.rows[:, END].astype(int)

    @property
    def status(self) -> Status:
        """Of the first trial that failed, if any did."""
        failed = self.ends[np.isin(self.ends, list(FAILURES))]
        return FAILURES[End(failed[0])] if len(failed) else "ok"

    @property
    def problem(self) -> str | None:
        """The status in words, with what to do about it."""
        if self.status == "ok":
            return None
        row = self.rows[np.isin(self.ends, list(FAILURES))][0]
        when = f"at time {row[TIME]:.3g}"
        if self.status == "blow_up":
            return f"a population or its rate grew without bound {when}; add a term that limits it"
        if self.status == "undefined":
            return (
                f"an equation had no value {when}, as with 0/0, or ln or sqrt of a negative "
                "number; guard that term with max"
            )
        if row[STEPS] < self.cell.most_steps:
            return "a trial came to rest above the threshold, and would never end; set a horizon"
        return (
            f"a trial was still alive after {row[STEPS]:.3g} steps, {when}; set a horizon before "
            "that time, or slow the fastest term"
        )

    @property
    def times(self) -> np.ndarray:
        """Of extinction: inf for a trial that outlived the horizon, and NaN for one that failed."""
        cases = [self.ends == End.EXTINCT, self.ends == End.SURVIVED]
        return np.select(cases, [self.rows[:, TIME], math.inf], math.nan)

    @property
    def first(self) -> dict[str, np.ndarray]:
        """By population, the trials that its fall ended. One catastrophe may take several.

        It is empty if their total is what counts.
        """
        if self.cell.model.extinct == "total":
            return {}
        fallen = self.rows[:, FALLEN].astype(int)
        return {name: fallen >> i & 1 == 1 for i, name in enumerate(self.cell.model.equations)}

    @property
    def tau(self) -> Estimate:
        """NaN also if any trial outlived the horizon."""
        return _ratio(self.times, np.ones(len(self.rows)))

    @property
    def averages(self) -> list[Estimate]:
        """E[∫ φ dt] / E[time alive] for each formula φ; NaN for one that was not always finite."""
        alive = np.where(np.isnan(self.times), math.nan, self.rows[:, TIME])
        return [_ratio(integrals, alive) for integrals in self.rows[:, INTEGRALS:].T]


def extinct_start(cell: EquationsCell) -> str | None:
    """Which population is extinct at time 0, in words, if any is."""
    if (fallen := fallen_at_start(cell)) is None:
        return None
    if cell.model.extinct == "total":
        return f"the total starts at {math.fsum(cell.x0):g}"
    starts = enumerate(zip(cell.model.equations, cell.x0, strict=True))
    return ", ".join(f"{name} starts at {x:g}" for i, (name, x) in starts if fallen >> i & 1)


def _ratio(tops: np.ndarray, bottoms: np.ndarray) -> Estimate:
    """Of two means, with its standard error by the delta method."""
    if not (np.isfinite(tops).all() and bottoms.sum() > 0):
        return NO_ESTIMATE
    return Estimate(float(tops.sum() / bottoms.sum()), _error(_influence(tops, bottoms)))


def _influence(tops: np.ndarray, bottoms: np.ndarray) -> np.ndarray:
    """Each trial's part in the error of a ratio of means."""
    return np.asarray((tops - tops.sum() / bottoms.sum() * bottoms) / bottoms.mean())


def _error(values: np.ndarray) -> float:
    return float(values.std(ddof=1) / math.sqrt(len(values))) if len(values) > 1 else math.nan


@dataclass(frozen=True)
class StepCheck:
    """The bias of the steps, from the same trials with steps of half the length."""

    time: Estimate  # as a share of τ, or with a horizon of the mean time alive
    risk: Estimate  # in the chance of extinction by the horizon
    averages: list[Estimate]  # as a share of each

    def verdict(self, allowed: float) -> Literal["passed", "failed", "unresolved"]:
        """Passed if time and risk are within `allowed` by two standard errors, and failed if
        anything is beyond it by three. Between the two there are too few trials to tell."""
        if any(abs(bias) - 3 * se > allowed for bias, se in (self.time, self.risk, *self.averages)):
            return "failed"
        is_within = all(abs(bias) + 2 * se < allowed for bias, se in (self.time, self.risk))
        return "passed" if is_within else "unresolved"


def step_check(whole: Outcomes, halved: Outcomes) -> StepCheck:
    """`halved` has the first trials of `whole`, or all, from its cell with `halved` set."""
    pair = Outcomes(whole.cell, whole.rows[: len(halved.rows)]), halved
    if any(one.status != "ok" or not one.rows[:, TIME].any() for one in pair):
        return StepCheck(NO_ESTIMATE, NO_ESTIMATE, [NO_ESTIMATE] * len(whole.cell.averages))

    def bias(tops: np.ndarray, bottoms: np.ndarray, relative: bool = True) -> Estimate:
        """Each argument has a row for the whole steps and one for the halved."""
        if not np.isfinite(tops).all():
            return NO_ESTIMATE
        values = tops.sum(axis=1) / bottoms.sum(axis=1)
        error = _error(_influence(tops[0], bottoms[0]) - _influence(tops[1], bottoms[1]))
        size = (float(np.abs(tops).sum() / bottoms.sum()) or 1.0) if relative else 1.0
        unit = HALVING_REMOVES * size
        return Estimate(float(values[0] - values[1]) / unit, error / unit)

    rows = np.array([one.rows for one in pair])
    alive, each = rows[..., TIME], np.ones(rows.shape[:2])
    risk = bias(each * (rows[..., END] == End.EXTINCT), each, relative=False)
    averages = [bias(rows[..., column], alive) for column in range(INTEGRALS, rows.shape[-1])]
    return StepCheck(bias(alive, each), risk, averages)
