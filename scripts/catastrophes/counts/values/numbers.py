"""Numbers as people write them, with either decimal mark and perhaps with words around them."""

import re
from collections.abc import Iterable

from ..wording import quoted
from .cells import MONTH, Cell, Fault, folded

_VALUE = re.compile(r"[-+]?[.,]?\d(?:[-+–\d.,:/'’ etz]|[ap]m|utc|(?:st|nd|rd|th) )*")
_POWER = re.compile(r" ?[x×*·] ?10\^")
_FIGURE = r"([.,]?\d(?:[\d.,'’ ]{0,30}\d)?(?:e[-+]?\d+)?)"
_ABOUT = r"(?:(?:ca?|circa|about|around|approx|approximately|est)(?:\. ?| )|[~≈∼] ?)"
_NOTE = r"(?: ?(?:[*†‡§?]+|\(?(?:est|estimated?|approx)\.?\)?))"
_TO = r" ?(?:[-–—‐~]|to) ?"
SPAN = re.compile(rf"[(\[]?{_FIGURE}(?:{_TO}|; ?|, ){_FIGURE}[)\]]?")
COUNT_FORMS = {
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


def _figures(cell: Cell) -> str:
    """With 1.2e5 for 1.2 × 10⁵."""
    text = folded(cell)
    return _POWER.sub("e", text) if "^" in text else text


def is_number_or_date(cell: Cell) -> bool:
    """Whether it looks like a number or a date."""
    text = _figures(cell)
    if _VALUE.fullmatch(MONTH.sub("", text).lstrip(" -./'’")):
        return True
    return any(form.fullmatch(text) for form in COUNT_FORMS.values())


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


def parse_numbers(cells: Iterable[Cell], decimal: str | None) -> list[float | Fault | None]:
    """Each cell's number, or None. Cells such as 17.5 show how 1,234 is to be read."""
    cells = list(cells)
    if decimal:
        return [number(cell, decimal) for cell in cells]
    readings = [(number(cell, "point"), number(cell, "comma")) for cell in cells]
    only_points = sum(comma is None and point is not None for point, comma in readings)
    only_commas = sum(point is None and comma is not None for point, comma in readings)
    is_settled = bool(only_points) != bool(only_commas)
    values: list[float | Fault | None] = []
    for cell, (point, comma) in zip(cells, readings, strict=True):
        usual, other = (comma, point) if only_commas > only_points else (point, comma)
        if usual == other or (usual is not None and (other is None or is_settled)):
            values.append(usual)
            continue
        cause = "has another decimal mark than other cells"
        if usual is not None:
            cause = f"is {point:.15g} with a decimal point, but {comma:.15g} with a decimal comma"
        values.append(Fault("decimal", f"{quoted(cell)} {cause}; set `decimal` to point or comma"))
    return values
