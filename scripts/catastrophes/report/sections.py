"""What a product puts on the summary page. The page's job reads tables without pandas."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..files import FREE_TEXT, unguarded

Line = dict[str, str]
"""One line of a table, as text."""


@dataclass(frozen=True)
class Listing:
    """A table for people to read."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    source: str = ""  # the table that has every row
    folded: bool = False
    prose: bool = False  # whether it holds sentences, which wrap, and come before the figures


@dataclass(frozen=True)
class Section:
    title: str
    answers: Sequence[str]  # sentences; a run also ends with these
    figures: Sequence[str] = ()  # by name
    listings: Sequence[Listing] = ()
    remarks: Sequence[str] = ()  # sentences for the page alone
    doubts: Sequence[str] = ()  # sentences that follow the answers
    reading: Sequence[str] = ()  # and last, sentences on how the input was read
    is_brief: bool = False  # whether the page shows only the answers, the doubts and one figure


def lines(paths: Mapping[str, str], name: str) -> list[Line]:
    """Empty if the run has no such table."""
    if name not in paths:
        return []
    with open(paths[name], encoding="utf-8", newline="") as file:
        found = list(csv.DictReader(file))
    free = [column for column in FREE_TEXT if found and column in found[0]]
    return [line | {column: unguarded(line[column]) for column in free} for line in found]
