"""Which columns say how uncertain another is: its standard error, interval or spread."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...checks import InputError
from ..values.cells import Fault
from ..values.numbers import number
from .table import Table
from .vocabulary import bare_name, names_amount, words_in

KINDS = {
    "se": "se|s e|sem|(?:std?|standard) ?err(?:or)?|(?<!of )err(?:or)?",
    "cv": "cv|coefficient of variation",
    "sd": "sd|s d|std?(?: ?dev)|std|standard deviation",
    "variance": "var|variance",
    "low": r"lcl|lci|lwr|ll|lb|lo|low|lower|bas|inf|l(?= \d\d)|0?2 5|(?:0 )?025",
    "high": r"ucl|uci|upr|ul|ub|hi|high|upper|haut|sup|u(?= \d\d)|97 5|(?:0 )?975",
    "interval": "ci|cri|moe|margin of error|(?:confidence|credible) interval",
}
PATTERNS = {kind: re.compile(rf"\b(?:{spellings})\b") for kind, spellings in KINDS.items()}
LEVELS = ("80", "90", "95", "99")
INTERVAL_WORDS = (
    "ci",
    "cl",
    "ic",
    "cri",
    "hpd",
    "conf",
    "confidence",
    "interval",
    "limit",
    "bound",
)
FILLER = {*LEVELS, *INTERVAL_WORDS, "of", "q", "x", "pct"}
VAGUE = {"low", "lower", "high", "upper"}
"""Alone, these may be treatments or reaches of a river."""
COMPASS = {"ne", "nw", "sw"}
USABLE = ("se", "bounds", "interval", "cv")
"""Best first. An s.d. or a variance may be among hosts or plots, so it is used only if named."""


class ErrorColumns(NamedTuple):
    kind: str
    """A key of KINDS, with `bounds` for a low and a high."""
    columns: tuple[int, ...]
    level: int = 95
    """An interval's, in percent."""


ErrorsByColumn = dict[int, list[ErrorColumns]]
"""By the column whose errors they hold."""


class ErrorRole(NamedTuple):
    kind: str
    stem: set[str]
    """The heading's other words: north for north_se."""


def error_role(heading: str) -> ErrorRole | None:
    phrase = " ".join(words_in(heading))
    for kind, pattern in PATTERNS.items():
        if pattern.search(phrase):
            return ErrorRole(kind, set(pattern.sub("", phrase, 1).split()) - FILLER)
    return None


def confidence_level(heading: str) -> int:
    return next((int(part) for part in words_in(heading) if part in LEVELS), 95)


def guess_error_columns(table: Table, free: list[int], named: list[int]) -> ErrorsByColumn:
    """`named` are the columns of counts that the user has chosen."""
    roles = _roles(table, [i for i in free if i not in named])
    if not roles:
        return {}
    numeric = [i for i in free if table.names[i] and table.may_hold_numbers(i)]
    found: ErrorsByColumn = {}
    for given in _paired(table, roles):
        subject = _subject(table, given.columns[-1], roles, numeric)
        if subject is None:
            continue
        if given.kind != "bounds" or _are_bounds(table, given, subject, named):
            found.setdefault(subject, []).append(given)
    return found


def _roles(table: Table, columns: list[int]) -> dict[int, ErrorRole]:
    """Of the columns whose heading and cells are both those of errors."""
    roles = {i: own for i in columns if (own := error_role(table.names[i]))}
    if COMPASS & set(map(bare_name, table.names)):  # then SE is the south-east
        roles = {i: own for i, own in roles.items() if bare_name(table.names[i]) != "se"}
    return {i: own for i, own in roles.items() if _may_hold_errors(table, i)}


def _subject(
    table: Table, column: int, roles: dict[int, ErrorRole], numeric: list[int]
) -> int | None:
    """The column whose errors these are: the one that their heading names, or else the nearest."""
    measures = [i for i in numeric if i not in roles]
    if stem := roles[column].stem:
        same = [i for i in numeric if set(words_in(table.names[i])) == stem]
        measures = same or [i for i in measures if stem <= set(words_in(table.names[i]))]
    return _nearest(table, column, measures)


def columns_in(errors: ErrorsByColumn) -> list[int]:
    return [i for own in errors.values() for given in own for i in given.columns]


def most_usable(errors: list[ErrorColumns]) -> ErrorColumns | None:
    return next((given for kind in USABLE for given in errors if given.kind == kind), None)


def assign_error_columns(
    table: Table, columns: list[int], counts: list[int]
) -> dict[int, ErrorColumns]:
    """The columns that `se` names, by their columns of counts."""
    if len(columns) == 2 * len(counts):
        pairs = zip(columns[::2], columns[1::2], strict=True)
        errors = [
            ErrorColumns("bounds", pair, confidence_level(table.names[pair[1]])) for pair in pairs
        ]
        return dict(zip(counts, errors, strict=True))
    if len(columns) != len(counts):
        cause = f"name one column, or the two of an interval, for each of {table.listed(counts)}"
        raise InputError("se", cause)
    found = {}
    for count, column in zip(counts, columns, strict=True):
        kind = (error_role(table.names[column]) or ErrorRole("se", set())).kind
        if kind in ("low", "high"):
            cause = f"{table.quoted(column)} is one end of an interval; give `se` both ends"
            raise Fault("se", cause).at(table.line)
        found[count] = ErrorColumns(kind, (column,), confidence_level(table.names[column]))
    return found


def _may_hold_errors(table: Table, column: int) -> bool:
    """Such as 12, ±12, 10% and (90, 160)."""
    cells = table.filled(column)
    return not cells or any(re.match(r"\W*\d", cell) for cell in cells)


def _paired(table: Table, roles: dict[int, ErrorRole]) -> Iterator[ErrorColumns]:
    highs = [i for i, found in roles.items() if found.kind == "high"]
    for i, (kind, stem) in roles.items():
        percent = confidence_level(table.names[i])
        if kind == "low":
            mates = (
                j
                for j in highs
                if (roles[j].stem, confidence_level(table.names[j])) == (stem, percent)
            )
            if (high := next(mates, None)) is not None:
                highs.remove(high)
                yield ErrorColumns("bounds", (i, high), percent)
        elif kind != "high":
            yield ErrorColumns(kind, (i,), percent)


def _nearest(table: Table, column: int, candidates: list[int]) -> int | None:
    """The one to its left, passing over a sample's size; or else the only one."""
    left = [i for i in candidates if i < column]
    if len(left) > 1 and bare_name(table.names[left[-1]]) == "n":
        is_size = table.names[left[-1]] == "n" or names_amount(table.names[left[-2]])
        return left[-2] if is_size else left[-1]
    if left:
        return left[-1]
    return candidates[0] if len(candidates) == 1 else None


def _are_bounds(table: Table, given: ErrorColumns, subject: int, named: list[int]) -> bool:
    """Whether two columns are the ends of an interval: in most rows the subject lies between."""
    is_vague = all(bare_name(table.names[i]) in VAGUE for i in given.columns)
    if is_vague and not (subject in named or names_amount(table.names[subject])):
        return False
    low, high = given.columns
    rows = list(zip(*map(table.cells, (low, subject, high)), strict=True))
    for decimal in ("point", "comma"):
        parsed = ([x for cell in row if (x := number(cell, decimal)) is not None] for row in rows)
        full = [row for row in parsed if len(row) == 3]
        if sum(row == sorted(row) for row in full) > len(full) / 2:
            return True
    return False
