"""Where a table's rows came from."""

from typing import NamedTuple


class Source(NamedTuple):
    description: str
    lines: int
    separator: str | None = None
    """None in a workbook."""
    remark: str = ""
    """What the account should add about the file itself."""
