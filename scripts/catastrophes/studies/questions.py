"""What a study of your own simulates besides its extinction times."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..dag.plans import Shards
from ..sweeps.scenario import Scenario


@dataclass(frozen=True)
class Search:
    """The search for a viable K, which ignores the scenario's own.

    Each horizon has shards with every trial's critical K, the smallest at which it survives.
    """

    study: str
    scenario: Scenario
    shards: Sequence[Shards | None]


@dataclass(frozen=True)
class RiskGrid:
    """Trials that stop at a horizon: cheap however large τ is."""

    horizons: Sequence[float]
    to_horizon: Sequence[Shards | None]  # for each of the study's cells, unless its fate is known
    searches: Sequence[Search]
