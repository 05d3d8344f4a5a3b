"""What planning hands to the summary page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..fits.planned import Described


@dataclass(frozen=True)
class Summary:
    captions: Mapping[str, str]  # of every figure, by name
    paper: Sequence[str]  # its figures
    studies: Sequence[str]
    fits: Sequence[Described]
    facts: Mapping[str, str]  # versions, fingerprints and the config, as known when planning
