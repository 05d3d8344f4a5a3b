"""From a text file, a workbook or an archive to its table."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ...checks import InputError
from ..formats import delimited, workbooks
from ..formats.archives import File, contents
from ..formats.decoding import MIXED, decode
from ..formats.source import Multiline, Source
from ..options import SEPARATORS, Options
from ..values.cells import Row, folded
from ..values.numbers import is_number_or_date
from ..wording import quoted
from .header import find_table
from .table import SAMPLE_ROWS, Table
from .wide_tables import time_headings

FOREIGN = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f]+\w*")
"""A word with a letter outside ASCII."""


def open_table(path: Path, options: Options) -> Table:
    files = contents(path)
    tables = _in_file(files[""], options) if "" in files else _in_archive(files, options)
    if not tables:
        raise InputError(
            "header",
            "found no line of column names, such as `year,count`; add one, or set `header` to "
            "its line number, or `separator`, or `layout` to wide if the headings are times",
        )
    table = _most_promising(tables, options)
    for option in "separator", "encoding":
        if getattr(options, option) and not table.source.separator:
            raise InputError(option, f"is a workbook, which has no {option}; leave `{option}` out")
    if not table.sample:
        raise InputError("counts", f"has no rows below its header, on line {table.line}")
    return table


def _most_promising(tables: list[Table], options: Options) -> Table:
    if len(tables) == 1:
        return tables[0]
    promises = [_promise(table, options) for table in tables]
    best = [table for table, own in zip(tables, promises, strict=True) if own == max(promises)]
    if len(best) > 1:
        sources = " and ".join(table.source.description for table in best)
        raise InputError("sheet", f"there are tables on {sources}; choose one with `sheet`")
    return best[0]


def _is_workbook(file: File) -> bool:
    return file.data.startswith(workbooks.SIGNATURES)


def _in_file(file: File, options: Options) -> list[Table]:
    if _is_workbook(file):
        sheets = workbooks.sheets(file.data, options.sheet)
        return [table for source, rows in sheets if (table := find_table(rows, options, source))]
    if options.sheet:
        raise InputError("sheet", "is a text file, which has no sheets")
    return [table] if (table := _text(file, options)) else []


def _in_archive(files: dict[str, File], options: Options) -> list[Table]:
    """`sheet` names one of its files, or else a sheet of a workbook in it."""
    wanted, names = folded(options.sheet or ""), list(files)
    if chosen := [n for n in names if wanted in map(folded, (n, Path(n).name, Path(n).stem))]:
        names, options = chosen, replace(options, sheet=None)
    elif wanted:
        if not (names := [name for name in names if _is_workbook(files[name])]):
            choices = ", ".join(map(repr, files))
            raise InputError("sheet", f"has no file {options.sheet!r}; choose from {choices}")
    elif "occurrence.txt" in files:  # a Darwin Core archive, whose other tables repeat this
        names = ["occurrence.txt"]
    tables, errors = [], []
    for name in names:
        try:
            for table in _in_file(files[name], options):
                description = f"file {name!r}, {table.source.description}"
                tables.append(replace(table, source=table.source._replace(description=description)))
        except InputError as error:
            errors.append(InputError(error.key, f"file {name!r}: {error.cause}"))
    # A file that cannot be read may be the one that was meant, unless it is not even text.
    errors = [error for error in errors if not tables or error.key != "encoding"]
    if errors or not names:
        raise errors[0] if errors else InputError("counts", "is an archive with no table in it")
    return tables


def _text(file: File, options: Options) -> Table | None:
    try:
        text, encoding = decode(file.data, options.encoding)
    except ValueError as error:
        raise InputError(
            "encoding", f"{error}; save it as CSV or xlsx, or set `encoding`"
        ) from None
    if not text or text.isspace():
        raise InputError("counts", "is empty")
    names = [options.separator] if options.separator else list(SEPARATORS)
    scores = {name: _rows_with_values(text, SEPARATORS[name], file.quote) for name in names}
    lines = max(text.count("\n"), text.count("\r"))
    remark = "" if options.encoding else _remark_on_encoding(text, encoding)
    # The first that splits the rows about as well as any, since a space splits nearly all.
    for name in names:
        if scores[name] >= max(scores.values()) / 2:
            multiline: list[Multiline] = []
            rows = delimited.rows(text, SEPARATORS[name], file.quote, multiline)
            description = f"{encoding}, {name}-separated"
            source = Source(description, lines, SEPARATORS[name], remark, multiline)
            if table := find_table(rows, options, source):
                return table
    return None


def _remark_on_encoding(text: str, encoding: str) -> str:
    is_sure = encoding.startswith("UTF") and encoding != MIXED
    if is_sure or not (example := FOREIGN.search(text)):
        return ""
    return f"the encoding is a guess, so if {quoted(example[0])} is garbled, set `encoding`"


def _rows_with_values(text: str, separator: str, quote: str) -> int:
    """A row counts for each of its lines, which another separator would take for rows."""
    multiline: list[Multiline] = []
    rows = islice(delimited.rows(text, separator, quote, multiline, strict=False), SAMPLE_ROWS)
    lines = sum(map(_has_figures, rows))
    lines += sum(end - start for start, end, cells in multiline if _has_figures((start, cells)))
    return min(lines, SAMPLE_ROWS)


def _has_figures(row: Row) -> bool:
    """As a time and a count are."""
    return len(list(islice(filter(is_number_or_date, row[1]), 2))) == 2


def _promise(table: Table, options: Options) -> tuple[bool, bool]:
    """Whether it has the columns asked for, and more figures than a sheet of notes would."""
    asked = set(map(folded, (*options.time, *options.count))) - {"*"}
    figures = any(map(_has_figures, table.sample)) or bool(time_headings(table.names, options))
    return asked <= set(map(folded, table.names)), figures
