"""Which columns hold the times, the counts and the names of the series."""

import difflib
import re
from dataclasses import dataclass

from ..checks import InputError
from .cells import MISSING, Doubt, folded, is_value, shown
from .headers import DATED, TIME, Table, dated_columns, word
from .options import Options

COUNT = re.compile(
    r"(individual|total|max)?counts?|n|y|number|pop|population|(pop|population)size|"
    r"abundance|density|individuals|pairs|nests|cfu|estimate|mean|index|anzahl|effectif|nombre"
)
SERIES = re.compile(
    r"(series|species|taxon|strain|population|colony|site|location|region|plot|transect|station|"
    r"island|set|group|treatment|replicate|espèce|art|especie)(id|name|code)?|name|id"
)
HOST = re.compile(r"replicate|id$")
REMARKS = re.compile(r"(note|comment|remark|source|observer)s?|")


@dataclass(frozen=True)
class Columns:
    time: list[int]
    """Empty in a wide table."""
    counts: dict[int, str]
    """Each column's name, or in a wide table its time."""
    series: list[int]
    """Those named by the user, or else all that may name a series."""


def choose(table: Table, options: Options) -> Columns:
    unnamed = options.series == ("none",)
    series = [] if unnamed else _named(table, "series", options.series)
    if dated := dated_columns(table.names, options):
        time, counts = [], dict(sorted(dated.items()))
    elif options.layout == "wide":
        raise Doubt("layout", "no heading is a time; set `header` to the right line").at(table.line)
    else:
        named = [] if options.count == ("*",) else _named(table, "count", options.count)
        time = _named(table, "time", options.time) or _guess_time(table, series + named)
        counts = {i: table.names[i] for i in named or _guess_counts(table, time + series, options)}
    taken = [*time, *counts, *series]
    if len(set(taken)) < len(taken):
        raise InputError("count", "`time`, `count` and `series` must name different columns")
    if not options.series:
        free = [i for i in range(len(table.names)) if i not in taken]
        series = _matching(table, SERIES, free)
        series = [
            i for i in series if not (options.replicates and HOST.match(word(table.names[i])))
        ]
        series += [i for i in free if dated and i not in series and i < min(dated)]
    return Columns(time, counts, series)


def listed(table: Table, columns: list[int]) -> str:
    names = [shown(table.names[i]) for i in columns if table.names[i]]
    return ", ".join(names[:8]) + (f" and {len(names) - 8:,} more" if len(names) > 8 else "")


def _named(table: Table, option: str, asked: tuple[str, ...]) -> list[int]:
    names, columns = list(map(folded, table.names)), []
    for name in asked:
        found = [i for i, known in enumerate(table.names) if known == name]
        found = found or [i for i, known in enumerate(names) if known == folded(name)]
        if len(found) > 1:
            raise Doubt(option, f"several columns are named {name!r}; rename one").at(table.line)
        if not found:
            near = difflib.get_close_matches(folded(name), names, n=1)
            hint = (
                f"did you mean {table.names[names.index(near[0])]!r}?"
                if near
                else f"choose from {listed(table, list(range(len(names))))}, or set `header`"
            )
            raise Doubt(option, f"no column is named {name!r}; {hint}").at(table.line)
        columns += found
    return columns


def _matching(table: Table, pattern: re.Pattern[str], among: list[int]) -> list[int]:
    return [i for i in among if pattern.fullmatch(word(table.names[i]))]


def _filled(table: Table, column: int) -> list[str]:
    cells = (folded(row[column]) for _, row in table.sample if column < len(row))
    return [cell for cell in cells if cell not in MISSING]


def _only(table: Table, option: str, found: list[int], free: list[int]) -> list[int]:
    if len(found) != 1:
        cause = f"cannot tell which column holds the {option}s; set `{option}`"
        choices = f" to one of {listed(table, found or free)}" if free else ", or `separator`"
        raise Doubt(option, cause + choices).at(table.line)
    return found


def _guess_time(table: Table, taken: list[int]) -> list[int]:
    free = [i for i in range(len(table.names)) if i not in taken]
    found = _matching(table, TIME, free) or [
        i
        for i in free
        if (cells := _filled(table, i))
        and all(map(DATED.fullmatch, cells))
        and not COUNT.fullmatch(word(table.names[i]))
    ]
    parts = {word(table.names[i]): i for i in found}
    if len(parts) == len(found) and set(parts) in ({"year", "month"}, {"year", "month", "day"}):
        return [parts[part] for part in ("year", "month", "day") if part in parts]
    return _only(table, "time", found, free)


def _guess_counts(table: Table, taken: list[int], options: Options) -> list[int]:
    free = [i for i in range(len(table.names)) if i not in taken]
    others = _matching(table, REMARKS, free) + _matching(table, TIME, free)
    possible = [
        i
        for i in free
        if i not in others and (not (cells := _filled(table, i)) or any(map(is_value, cells)))
    ]
    unnamed = [i for i in possible if not SERIES.fullmatch(word(table.names[i]))]
    if options.count:
        return unnamed or _only(table, "count", [], free)
    named = _matching(table, COUNT, possible)
    if "x" in map(word, table.names):  # then y is a coordinate
        named = [i for i in named if word(table.names[i]) != "y"]
    rivals = [i for i in unnamed if named and "count" in word(table.names[i]) and i not in named]
    found = named + rivals or unnamed or _matching(table, COUNT, free)
    return _only(table, "count", found, free)
