"""What one cell holds. Text stays text until a whole column has shown how to read it."""

import re
import unicodedata
from collections.abc import Iterable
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
BROKEN = re.compile(r"#(div/0!|n/a|name\?|null!|num!|ref!|value!|spill!|calc!|unsaved!)")

MONTHS = "january february march april may june july august september october november december"
_MONTH = "|".join(f"{name[:3]}(?:{name[3:]})?" for name in MONTHS.split())
MONTH = re.compile(rf"(?<![a-z])(sept|{_MONTH})(?![a-z])")
_VALUE = re.compile(r"[-+]?[.,]?\d(?:[-+–\d.,:/'’ etz]|[ap]m|utc|(?:st|nd|rd|th) )*")
_POWER = re.compile(r" ?[x×*·] ?10\^")
_SUPERSCRIPT = re.compile(r"[⁻⁰¹²³⁴-⁹]+")

_FIGURE = r"([.,]?\d(?:[\d.,'’ ]{0,30}\d)?(?:e[-+]?\d+)?)"
_ABOUT = r"(?:(?:ca?|circa|about|around|approx|approximately|est)(?:\. ?| )|[~≈∼] ?)"
_NOTE = r"(?: ?(?:[*†‡§?]+|\(?(?:est|estimated?|approx)\.?\)?))"
_TO = r" ?(?:[-–—‐~]|to) ?"
SPAN = re.compile(rf"[(\[]?{_FIGURE}(?:{_TO}|; ?|, ){_FIGURE}[)\]]?")
FORMS = {
    "rough": re.compile(rf"{_ABOUT}{_FIGURE}{_NOTE}?|{_FIGURE}{_NOTE}"),
    "least": re.compile(rf"{_FIGURE} ?\+"),
    "range": re.compile(rf"{_ABOUT}?{_FIGURE}{_TO}{_FIGURE}{_NOTE}?"),
    "margin": re.compile(rf"{_FIGURE} ?\(?(?:±|\+/?-|s\.?e\.? ?[=:]?) ?{_FIGURE}\)?{_NOTE}?"),
    "percent": re.compile(rf"{_FIGURE} ?\(?(?:±|\+/?-) ?{_FIGURE} ?%\)?"),
    "interval": re.compile(rf"{_FIGURE} ?(?=[(\[])(?:.95 ?% ?ci[:,]? ?)?{SPAN.pattern}"),
    "bracket": re.compile(rf"{_FIGURE} ?\({_FIGURE}\)"),
}
"""Counts that are more than a number: c. 130, 140+, 100-130, 120 ± 12, 120 ± 10%, 120 (90-160)
and 120 (12). The groups are their numbers."""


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
    if cell.isascii() and cell.isalnum():  # by far the most usual
        return cell
    return " ".join(unicodedata.normalize("NFC", cell).split()).strip("\0\ufeff\u200b")


def folded(cell: Cell) -> str:
    """For comparing and parsing: in lower case, with plain digits and signs."""
    if (text := label(cell)).isascii():
        return text.lower()
    text = _SUPERSCRIPT.sub(r"^\g<0>", text)  # or 10³ would be 103
    return unicodedata.normalize("NFKC", text).casefold().replace("−", "-")


def shown(cell: Cell, most: int = 40) -> str:
    text = label(cell)
    return repr(text if len(text) <= most else f"{text[:most]}…")


def _figures(cell: Cell) -> str:
    """With 1.2e5 for 1.2 × 10⁵."""
    text = folded(cell)
    return _POWER.sub("e", text) if "^" in text else text


def is_value(cell: Cell) -> bool:
    """Whether it looks like a number or a date."""
    text = _figures(cell)
    if _VALUE.fullmatch(MONTH.sub("", text).lstrip(" -./'’")):
        return True
    return any(form.fullmatch(text) for form in FORMS.values())


def some(size: int, noun: str) -> str:
    return f"{size:,} {noun}" if size == 1 else f"{size:,} {noun}s"


def first_few(items: list[str], most: int = 8) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def number(cell: Cell, decimal: str) -> float | None:
    if isinstance(cell, float):
        return cell
    whole, point, fraction = cell.partition(".")
    if cell.isascii() and (whole + fraction).isdigit():  # by far the most usual
        if not point or decimal == "point":
            return float(cell)
        if len(fraction) != 3:
            return None
    if not (found := NUMBER[decimal].fullmatch(_figures(cell))):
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
