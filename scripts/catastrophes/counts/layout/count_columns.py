"""Which columns hold the counts, when the user has not named them.

A heading such as `index` or `mean` is weak evidence: it may as well number the rows, or belong to
the weather. So the columns that plainly hold no counts are set aside first, and a heading decides
among the rest only if no other column has as good a claim.
"""

import re
from itertools import pairwise

from ..values.cells import Cell, folded
from ..values.numbers import is_number_or_date
from .error_columns import ErrorsByColumn, columns_in, most_usable
from .table import Table
from .vocabulary import (
    COUNT,
    REMARKS,
    SERIES,
    TIME,
    TOTAL,
    bare_name,
    names_amount,
    names_covariate,
    words_in,
)

ROW_NUMBER = re.compile(r"index|idx|n|no|nr|num|number|x|row(id|number)?|obs|record|unnamed\d*")
"""Headings that people, R and pandas put over row numbers."""
WHOLE_NUMBER = re.compile(r"([0-9]{1,18})(?:[.,]0+)?")
SAMPLE_SIZE = ("n", "number")
"""Headings of counts that are also those of a sample's size."""
VAGUE = ("index", "mean", "y")
"""Headings of counts that suit any other measurement as well."""
FEWEST_ROWS = 5
"""In fewer, real counts may well run 1, 2, 3 or never fall."""
FEWEST_SHUFFLED_ROWS = 10
"""In fewer, they may well be successive numbers in some other order."""


def all_counts(table: Table, free: list[int], errors: ErrorsByColumn) -> list[int]:
    """The columns that `count: *` stands for."""
    numeric = _candidates(table, free, errors)
    # Where counts come with errors, an n without any is the size of their sample.
    sizes = [i for i in numeric if errors and i not in errors and bare_name(table.names[i]) == "n"]
    return [i for i in numeric if i not in sizes and not _names_series(table, i)]


def likely_counts(
    table: Table, free: list[int], time: list[int], errors: ErrorsByColumn
) -> list[int]:
    """The columns that have a claim. The user is asked unless there is just one."""
    numeric = _candidates(table, free, errors)
    measures = [i for i in numeric if not _names_series(table, i)]
    named = table.matching(COUNT, numeric)
    if "x" in map(bare_name, table.names):  # then y is a coordinate
        named = [i for i in named if bare_name(table.names[i]) != "y"]
    if not named:
        # A column of counts with no number in it is taken too, so that its cells get the blame.
        return measures or [i for i in table.matching(COUNT, free) if not table.may_hold_numbers(i)]
    first, others = named[0], [i for i in measures if i not in named]
    if not _is_weak_claim(table, first, time, errors):
        others = [i for i in others if _is_rival(table, i, first, errors)]
    return sorted(named + others)


def _candidates(table: Table, free: list[int], errors: ErrorsByColumn) -> list[int]:
    """The columns of numbers that are not plainly something else."""
    unfit = {*table.matching(REMARKS, free), *table.matching(TIME, free)}
    unfit |= set(columns_in(errors))
    numeric = [i for i in free if i not in unfit and table.may_hold_numbers(i)]
    numeric = [i for i in numeric if not names_covariate(table.with_unit(i))]
    numeric = [i for i in numeric if not table.holds_dilutions(i)]
    if len(numeric) == 1 and bare_name(table.names[numeric[0]]) in SAMPLE_SIZE:
        return numeric  # a population can grow by one at each count
    return [i for i in numeric if not _numbers_the_rows(table, i)]


def _names_series(table: Table, column: int) -> bool:
    return bool(SERIES.fullmatch(bare_name(table.names[column])))


def _whole_numbers(table: Table, column: int) -> list[int]:
    """Those of the sample, without notes and totals; none if they are few, or some is not whole."""
    rows = zip(table.sample, table.cells(column), strict=True)
    cells = [cell for (_, row), cell in rows if is_number_or_date(cell) and not _is_total(row)]
    found = [WHOLE_NUMBER.fullmatch(cell) for cell in cells]
    if len(found) < FEWEST_ROWS or not all(found):
        return []
    return [int(number[1]) for number in found if number]


def _is_total(row: list[Cell]) -> bool:
    return any(TOTAL.fullmatch(folded(cell)) for cell in row[:2])


def _runs_like_row_numbers(table: Table, column: int) -> bool:
    """Whether it goes up by ones, perhaps afresh for each series or in rows that were sorted."""
    if not (numbers := _whole_numbers(table, column)):
        return False
    first = min(numbers)
    run = list(range(first, first + len(numbers)))
    if numbers == run or (len(numbers) >= FEWEST_SHUFFLED_ROWS and sorted(numbers) == run):
        return True
    goes_on = all(later in (earlier + 1, first) for earlier, later in pairwise(numbers))
    return goes_on and numbers[:FEWEST_ROWS] == run[:FEWEST_ROWS] and first <= 1


def _numbers_the_rows(table: Table, column: int) -> bool:
    if not ROW_NUMBER.fullmatch(bare_name(table.names[column])):
        return False
    return _runs_like_row_numbers(table, column) and min(_whole_numbers(table, column)) <= 1


def _is_weak_claim(table: Table, column: int, time: list[int], errors: ErrorsByColumn) -> bool:
    """Whether a heading of counts should give way to any other column of numbers."""
    if most_usable(errors.get(column, [])):
        return False
    if bare_name(table.names[column]) in VAGUE or _runs_like_row_numbers(table, column):
        return True
    # Numbers before the time that never fall are more likely those of records or populations.
    numbers = _whole_numbers(table, column)
    return column < min(time) and bool(numbers) and numbers == sorted(numbers)


def _is_rival(table: Table, column: int, named: int, errors: ErrorsByColumn) -> bool:
    """Whether it may hold the counts in place of the column that is `named` as such."""
    name = table.names[column]
    if "count" in bare_name(name):
        return True
    if bare_name(table.names[named]) not in SAMPLE_SIZE or named in errors:
        return False
    # A small n follows what it is the size of, whereas labels come before the time.
    between = range(column, named)
    n_follows = table.names[named] == "n" and bool(between) and not table.matching(TIME, between)
    is_amount = names_amount(name) and words_in(name)[0] not in SAMPLE_SIZE  # not n_visits
    return n_follows or column in errors or is_amount
