"""What a study asks of each scenario. Planning hands these to its tables."""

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

    whole: Lifetimes  # the same scenario's trials until extinction
    horizons: Sequence[float]
    shards: Shards | None


@dataclass(frozen=True)
class Search:
    """The search for a viable K, which ignores the scenario's own.

    Each horizon has shards with every trial's critical K, the smallest at which it survives.
    """

    study: str
    scenario: Scenario
    target_time: float
    target_risk: float
    horizons: Sequence[float]
    shards: Sequence[Shards | None]
