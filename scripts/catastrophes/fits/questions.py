"""What is asked of a posterior. Planning makes these, so they need no solver."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..inference.forecast.actions import Action
from ..inference.forecast.thresholds import Threshold


@dataclass(frozen=True)
class Questions:
    thresholds: Sequence[Threshold]
    horizons: Sequence[float]
    generation_years: float | None = None  # asks for the Red List criteria
    year: float = 1.0  # its length in the unit of the times, for those criteria
    actions: Sequence[tuple[str, Action]] = ()  # each with its name
    is_drawn: bool = False  # asks for the curves of a figure
