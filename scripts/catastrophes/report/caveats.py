"""What a reader should know before trusting an answer."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Caveat:
    """`code` is a few fixed words, such as "few counts", by which caveats are told apart and
    tallied. `text` says what was found in this case, and what to do about it."""

    code: str
    text: str

    @classmethod
    def from_flag(cls, flag: str) -> "Caveat":
        """From "few counts: with 6, …", which is how a status spells one."""
        code, _, text = flag.partition(": ")
        return cls(code, text)

    @property
    def flag(self) -> str:
        return f"{self.code}: {self.text}"


def as_status(caveats: Sequence[Caveat]) -> str:
    """The `status` of a table or of a `Fit`."""
    return "; ".join(caveat.flag for caveat in caveats) or "ok"
