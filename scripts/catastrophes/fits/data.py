"""What the rule `fit` is told of one series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..inference.series import Series
from ..inference.settings import Settings


@dataclass(frozen=True)
class Data:
    """All that decides a posterior. The series' name does not."""

    times: Sequence[float]
    counts: Sequence[float]
    replicate: Sequence[str] | None
    settings: Mapping[str, Any]
    se: Sequence[float] | None = None

    def laid_out(self) -> Series:
        """The series as its fit sees it."""
        return Settings(**self.settings).lay_out(self.times, self.counts, self.replicate, self.se)
