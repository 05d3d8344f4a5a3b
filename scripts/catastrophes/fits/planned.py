"""What planning hands to the jobs that present a fit's results."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..dag.plans import Shards
from ..report.caveats import Caveat
from .clock import Clock

OPTIONAL_TABLES = ("what_if", "red_list", "decline", "trajectory")


@dataclass(frozen=True)
class Source:
    """Where the result of one series, or of one set of replicates, is kept.

    One that cannot be fitted has no shard, and `faults` say why.
    """

    fit: str
    series: str
    shards: Shards | None
    faults: Sequence[Caveat] = ()


@dataclass(frozen=True)
class Described:
    """What the tables and the page need of a fit, besides what its results hold."""

    name: str
    clock: Clock
    sources: Sequence[Source] = ()
    reading: Sequence[str] = ()  # sentences on how the file was read
    caveats: Sequence[Caveat] = ()  # the reader's, about the whole file
    own_caveats: Sequence[tuple[str, Caveat]] = ()  # and about one series, with its name
    figures: Sequence[str] = ()
    left_out: int = 0  # usable series that have no figure
    drawn: Sequence[str] = ()  # those that have one
    tables: Sequence[str] = ()  # those of OPTIONAL_TABLES that it has rows in

    def sources_in(self, table: str) -> Sequence[Source]:
        """The series that have rows in this table."""
        if table in ("forecast", "densities"):
            return [source for source in self.sources if source.series in self.drawn]
        return () if table in OPTIONAL_TABLES and table not in self.tables else self.sources
