"""What a reader should know before trusting an answer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Caveat:
    """`code` is a few fixed words, such as "few counts", by which caveats are told apart and
    tallied. `text` says what was found in this case, and what to do about it."""

    code: str
    text: str
