"""A point's trials, read from their shards."""

import math
from dataclasses import dataclass
from functools import cached_property

from .. import files
from ..dag.cells import STEP_BIAS
from ..dag.plans import Shards
from ..dag.samples import Columns, load
from ..simulation.cell import EquationsCell
from ..simulation.equations.outcomes import Outcomes, StepCheck, step_check
from .design import TOO_LONG, Planned, Trials

OUTLASTED = "a trial outlasted its share of the `budget`, or came to rest above the threshold"


@dataclass(frozen=True)
class Sample:
    outcomes: Outcomes
    check: StepCheck

    @property
    def failure(self) -> str | None:
        return None if self.outcomes.status == "ok" else self.outcomes.status

    @property
    def verdict(self) -> str:
        return "unchecked" if math.isnan(self.check.time.value) else self.check.verdict(STEP_BIAS)


@dataclass(frozen=True)
class Runs:
    """Each is read when it is first needed."""

    planned: Planned

    @cached_property
    def whole(self) -> Sample | None:
        return _sample(self.planned.whole)

    @cached_property
    def timed(self) -> Sample | None:
        return _sample(self.planned.timed)

    @property
    def status(self) -> str:
        """Of τ."""
        return (self.whole and self.whole.failure) or self.planned.status

    @property
    def longest(self) -> Sample | None:
        """The trials that averages come from, unless they failed."""
        return self.timed if self.status in TOO_LONG else self.whole


def failure_columns(sample: Sample | None) -> Columns:
    if not (sample and sample.failure):
        return {}
    # A study has its horizon already, which is what `problem` would advise.
    is_too_long = sample.failure in TOO_LONG and sample.outcomes.cell.duration is None
    return {
        "status": sample.failure,
        "cause": OUTLASTED if is_too_long else sample.outcomes.problem,
    }


def cause(text: str) -> str | None:
    """A solver's words may start with the user's formula."""
    return files.guarded(text) or None


def _sample(trials: Trials | None) -> Sample | None:
    if trials is None:
        return None
    outcomes = _outcomes(trials.shards)
    return Sample(outcomes, step_check(outcomes, _outcomes(trials.halved)))


def _outcomes(shards: Shards) -> Outcomes:
    sample = load(shards)
    assert isinstance(sample.cell, EquationsCell)
    return Outcomes(sample.cell, sample.values)
