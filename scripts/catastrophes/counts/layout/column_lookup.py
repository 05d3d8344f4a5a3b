"""Find the columns that the user names, and ask for a name where a guess is not sure."""

import difflib
import re

from ..values.cells import Fault, folded
from .table import Table

POSITION = re.compile(r"(?:#|column ?)?(\d{1,6})")


def other_columns(table: Table, taken: list[int]) -> list[int]:
    return sorted(set(range(len(table.names))) - set(taken))


def in_use(table: Table, columns: list[int]) -> list[int]:
    """Without the empty columns that spreadsheets leave behind."""
    return [i for i in columns if table.names[i] or table.filled(i)]


def find_columns(table: Table, option: str, asked: tuple[str, ...]) -> list[int]:
    """By name, or else by position."""
    names, columns = list(map(folded, table.names)), []
    for name in asked:
        found = [i for i, known in enumerate(table.names) if known == name]
        found = found or [i for i, known in enumerate(names) if known == folded(name)]
        position = POSITION.fullmatch(folded(name))
        if not found and position and 1 <= int(position[1]) <= len(names):
            found = [int(position[1]) - 1]
        if len(found) > 1:
            places = " or ".join(str(i + 1) for i in found)
            cause = f"several columns are named {name!r}; set `{option}` to a position, {places}"
            raise Fault(option, cause).at(table.line)
        if not found:
            near = difflib.get_close_matches(folded(name), names, n=1)
            known = table.listed(in_use(table, other_columns(table, [])))
            hint = (
                f"did you mean {table.names[names.index(near[0])]!r}? The columns are {known}"
                if near
                else f"choose from {known}, or set `header`"
            )
            raise Fault(option, f"no column is named {name!r}; {hint}").at(table.line)
        columns += found
    return columns


def the_only(table: Table, option: str, found: list[int], free: list[int]) -> list[int]:
    """The one column that was found. Otherwise the user is asked to set `option`."""
    if len(found) == 1:
        return found
    cause = f"cannot tell which column holds the {option}s; set `{option}`"
    choices = found or in_use(table, free)
    if not choices:
        raise Fault(option, f"{cause}, or `separator`").at(table.line)
    cause += f" to one of {table.listed(choices)}"
    if len({table.names[i] for i in choices}) < len(choices):
        cause += f", by name or by position, as in {choices[-1] + 1}"
    if rest := in_use(table, other_columns(table, choices)):
        cause += f"; the other columns are {table.listed(rest)}"
    raise Fault(option, cause).at(table.line)
