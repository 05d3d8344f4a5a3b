"""What one cell holds. Text stays text until a whole column has shown how to read it."""

import re
import unicodedata
from typing import NamedTuple

from ...checks import InputError

Cell = str | float
"""A float comes from a workbook, and needs no decimal mark."""

Row = tuple[int, list[Cell]]
"""A line's number, and its cells."""

MISSING = frozenset(
    ("", "na", "n/a", "n.a.", "n.a", "<na>", "#n/a", "#na", "nan", "null", "\\n", "missing")
) | frozenset(("no data", "-", "--", "–", "—", ".", "..", "?"))
"""Not nil, none or ND, which may mean that none were seen."""

UNSAVED = "#UNSAVED!"
"""Stands for a workbook's formula that was saved without its value."""
SPREADSHEET_ERROR = re.compile(r"#(div/0!|n/a|name\?|null!|num!|ref!|value!|spill!|calc!|unsaved!)")

MONTHS = "january february march april may june july august september october november december"
_MONTH = "|".join(f"{name[:3]}(?:{name[3:]})?" for name in MONTHS.split())
MONTH = re.compile(rf"(?<![a-z])(sept|{_MONTH})(?![a-z])")
_SUPERSCRIPT = re.compile(r"[⁻⁰¹²³⁴-⁹]+")


class Fault(NamedTuple):
    """Why a cell cannot be read, and the option that settles it."""

    option: str
    cause: str

    def at(self, line: int) -> InputError:
        return InputError(self.option, f"line {line}: {self.cause}")


def label(cell: Cell) -> str:
    """As a name: the same however its accents and spaces were stored."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if cell.isascii() and cell.isalnum():  # by far the most usual
        return cell
    return " ".join(unicodedata.normalize("NFC", cell).split()).strip("\0\ufeff\u200b")


def folded(cell: Cell) -> str:
    """For comparing and parsing: in lower case, with plain digits and signs."""
    if (text := label(cell)).isascii():
        return text.lower()
    text = _SUPERSCRIPT.sub(r"^\g<0>", text)  # or 10³ would be 103
    return unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
