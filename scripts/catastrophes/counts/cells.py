"""What one cell holds. Text stays text until a whole column has shown how to read it."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from ..checks import InputError

Cell = str | float
"""A float comes from a workbook, and needs no decimal mark."""

Row = tuple[int, list[Cell]]
"""A line's number, and its cells."""

MISSING = frozenset(
    ("", "na", "n/a", "n.a.", "n.a", "<na>", "#n/a", "#na", "nan", "null", "\\n", "missing")
) | frozenset(("no data", "-", "--", "–", "—", ".", "..", "?"))
"""Not nil, none or ND, which may mean that none were seen."""

MONTHS = "january february march april may june july august september october november december"
_MONTH = "|".join(f"{name[:3]}(?:{name[3:]})?" for name in MONTHS.split())
MONTH = re.compile(rf"(?<![a-z])(sept|{_MONTH})(?![a-z])")
_VALUE = re.compile(r"[-+]?[.,]?\d(?:[-+–\d.,:/'’ etz]|[ap]m|utc|(?:st|nd|rd|th) )*")


def _number(point: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '’])\d{{3}}(?:(?P=gap)\d{{3}})*"
    digits = rf"(?:{grouped}|\d+)(?:[{point}]\d*)?|[{point}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:e[-+]?\d+)?", re.ASCII)


NUMBER = {"point": _number(".", ","), "comma": _number(",", ".")}


class Doubt(NamedTuple):
    """Why a cell cannot be read, and the option that settles it."""

    option: str
    cause: str

    def at(self, line: int) -> InputError:
        return InputError(self.option, f"line {line}: {self.cause}")


def label(cell: Cell) -> str:
    """As a name: the same however its accents and spaces were stored."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return " ".join(unicodedata.normalize("NFC", cell).split()).strip("\0\ufeff\u200b")


def folded(cell: Cell) -> str:
    """For comparing and parsing: in lower case, with plain digits and signs."""
    return unicodedata.normalize("NFKC", label(cell)).casefold().replace("−", "-")


def shown(cell: Cell) -> str:
    text = label(cell)
    return repr(text if len(text) <= 40 else f"{text[:40]}…")


def is_value(cell: Cell) -> bool:
    """Whether it looks like a number or a date."""
    return bool(_VALUE.fullmatch(MONTH.sub("", folded(cell)).lstrip(" -./")))


def number(cell: Cell, decimal: str) -> float | None:
    if isinstance(cell, float):
        return cell
    if cell.isascii() and cell.isdigit():  # by far the most usual
        return float(cell)
    if not (found := NUMBER[decimal].fullmatch(folded(cell))):
        return None
    return float(found[0].replace(found["gap"] or " ", "").replace(",", "."))


def numbers(cells: Iterable[Cell], decimal: str | None) -> list[float | Doubt | None]:
    """Each cell's number, or None. Cells such as 17.5 show how 1,234 is to be read."""
    cells = list(cells)
    if decimal:
        return [number(cell, decimal) for cell in cells]
    pairs = [(number(cell, "point"), number(cell, "comma")) for cell in cells]
    points = sum(comma is None and point is not None for point, comma in pairs)
    commas = sum(point is None and comma is not None for point, comma in pairs)
    values: list[float | Doubt | None] = []
    for cell, (point, comma) in zip(cells, pairs, strict=True):
        usual, other = (comma, point) if commas > points else (point, comma)
        if usual == other or (
            usual is not None and (other is None or (not points) != (not commas))
        ):
            values.append(usual)
        else:
            cause = (
                "has another decimal mark than other cells"
                if usual is None
                else f"is {point:.15g} with a decimal point, but {comma:.15g} with a decimal comma"
            )
            values.append(
                Doubt("decimal", f"{shown(cell)} {cause}; set `decimal` to point or comma")
            )
    return values
