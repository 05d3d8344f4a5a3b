"""What planning hands to the tables of a study."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..dag.plans import Shards
from ..sweeps.scenario import Lifetimes, Scenario


@dataclass(frozen=True)
class Question:
    """What the solver alone can answer."""

    study: str
    scenario: Scenario
    horizons: Sequence[float] = ()
    generation_time: float | None = None
    target_risk: float | None = None


@dataclass(frozen=True)
class Risks:
    """Trials that stop at the last horizon: cheap however large τ is."""

    whole: Lifetimes
    horizons: Sequence[float]
    shards: Shards | None


@dataclass(frozen=True)
class Search:
    """For a scenario but for its K, and each horizon: every trial's critical K."""

    study: str
    scenario: Scenario
    target_time: float
    target_risk: float
    horizons: Sequence[float]
    shards: Sequence[Shards | None]
