"""What the reader returns: the series of a file, with the account of how they were read."""

from dataclasses import dataclass

from ..checks import InputError
from ..report.caveats import Caveat
from .arrays import Floats
from .timescales import Timescale


@dataclass(frozen=True, eq=False)
class Series:
    """In order of time, without missing counts."""

    times: Floats
    counts: Floats
    se: Floats | None = None
    """Standard errors in the counts' unit, NaN where unknown; None if the file has none."""
    caveats: tuple[Caveat, ...] = ()
    """What in this series may have been misread, or was filled in."""


@dataclass(frozen=True, eq=False)
class Counts:
    series: dict[str, Series]
    """The chosen ones that have counts and no fault, in the order of their names."""
    faults: dict[str, InputError]
    """The first fault of each chosen series that has one."""
    timescale: Timescale
    account: str
    """What was read, how, and what was left out."""
    caveats: tuple[Caveat, ...] = ()
    """Those that hold for every series."""

    @property
    def dated(self) -> bool:
        return self.timescale.dated
