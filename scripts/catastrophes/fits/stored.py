"""The results of planned series, for tables, figures and text. No shard's digest reaches here."""

from collections.abc import Sequence

from .answer_shards import read
from .planned import Source
from .results import Result


def result_of(source: Source) -> Result:
    return read(*source.shards.paths) if source.shards else Result(tuple(source.faults))


def results_of(sources: Sequence[Source]) -> dict[str, Result]:
    """By series, for the sources of one fit."""
    return {source.series: result_of(source) for source in sources}
