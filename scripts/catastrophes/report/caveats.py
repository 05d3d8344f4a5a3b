"""What a reader should know before trusting an answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

FEW_INDIVIDUALS = 50
"""Below this many individuals, the chance in their births and deaths is seldom slight."""


@dataclass(frozen=True)
class Caveat:
    """`code` is a few fixed words, such as "few counts", by which caveats are told apart and
    tallied. `text` says what was found in this case, and what to do about it.

    One that a fit stores has no text, but the `values` from which `fits.text.flags` makes it.
    """

    code: str
    text: str = ""
    values: tuple[Any, ...] = ()

    @property
    def flag(self) -> str:
        return f"{self.code}: {self.text}" if self.text else self.code


def as_status(caveats: Sequence[Caveat]) -> str:
    """The `status` of a table or of a `Fit`."""
    return "; ".join(caveat.flag for caveat in caveats) or "ok"
