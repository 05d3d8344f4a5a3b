"""Where a table's rows came from."""

from collections.abc import Sequence
from typing import NamedTuple

from ..values.cells import Cell

Multiline = tuple[int, int, list[Cell]]
"""A row with a line break in a quoted cell: its first and last line, and its cells."""


class Source(NamedTuple):
    description: str
    lines: int
    separator: str | None = None
    """None in a workbook."""
    remark: str = ""
    """What the account should add about the file itself."""
    multiline: Sequence[Multiline] = ()
    """It grows as the rows are read."""
