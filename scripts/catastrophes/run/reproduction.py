"""Compare a run of the paper's own config with the tables that were published with the code."""

import csv
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from .. import files
from ..dag import plans
from ..report.sections import lines
from ..report.tables import Rows, by_stem

PUBLISHED = files.HOME / "results/published"

RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-5, 1e-8
"""Tables keep seven digits, and another CPU or library may round a solver's last two otherwise."""

Z_TOLERANCE = 1e-3
"""A z-score is a difference of rounded values, so only its absolute error is small."""


@dataclass(frozen=True)
class Comparison:
    """One row of reproduction.csv. From `column` on, it describes the largest difference."""

    table: str
    status: str  # identical, within_rounding, different or other_shape
    values: int  # in the published table
    differing: int | None = None  # beyond rounding
    column: str | None = None
    line: int | None = None  # of the file, whose header is line 1
    published: str | None = None
    reproduced: str | None = None
    relative_difference: float | None = None  # infinite unless both are finite numbers


def published_checksums() -> dict[str, str | None]:
    return {path.stem: files.checksum(path) for path in sorted(PUBLISHED.glob("*.csv"))}


def compare_tables(tables: Sequence[str], published: str) -> Rows:
    """`published` is the plan that names the published tables."""
    comparisons, paths = [], by_stem(tables)
    for name in plans.read(published):
        reproduced = _read(paths[name]) if name in paths else []
        comparisons.append(compare(name, _read(PUBLISHED / f"{name}.csv"), reproduced))
    return Rows([asdict(comparison) for comparison in comparisons])


def _read(path: str | Path) -> list[list[str]]:
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def compare(name: str, published: list[list[str]], reproduced: list[list[str]]) -> Comparison:
    """Each table is a list of rows, the header first."""
    header, *rows = published
    values = len(header) * len(rows)
    if reproduced == published:
        return Comparison(name, "identical", values, differing=0)
    if reproduced[:1] != [header] or [*map(len, reproduced)] != [*map(len, published)]:
        old, new = _shape(published), _shape(reproduced)
        return Comparison(name, "other_shape", values, published=old, reproduced=new)

    differences = [
        (size, column, line, old, new)
        for line, pair in enumerate(zip(published, reproduced, strict=True), start=1)
        for column, old, new in zip(header, *pair, strict=True)
        if (size := _relative_difference(column, old, new))
    ]
    if not differences:
        return Comparison(name, "within_rounding", values, differing=0)
    size, column, line, old, new = max(differences, key=lambda difference: difference[0])
    return Comparison(name, "different", values, len(differences), column, line, old, new, size)


def _shape(table: list[list[str]]) -> str:
    return f"{len(table) - 1} rows of {', '.join(table[0])}" if table else "no table"


def _relative_difference(column: str, published: str, reproduced: str) -> float:
    """As a share of the published value; 0 if they agree to within rounding."""
    if published == reproduced:
        return 0
    try:
        old, new = float(published), float(reproduced)
    except ValueError:  # text, or a blank
        return math.inf
    absolute = Z_TOLERANCE if column == "z" else ABSOLUTE_TOLERANCE
    if math.isclose(old, new, rel_tol=RELATIVE_TOLERANCE, abs_tol=absolute):
        return 0
    if old == 0 or not math.isfinite(new - old):
        return math.inf
    return abs((new - old) / old)


def verdict(paths: Mapping[str, str]) -> str:
    """The closing lines; empty unless the run made the comparison."""
    if not (tables := lines(paths, "reproduction")):
        return ""
    if different := [table for table in tables if table["differing"] != "0"]:
        verb = "differs" if len(different) == 1 else "differ"
        heading = f"Of the {len(tables)} tables, {len(different)} {verb} from the published:\n"
        return heading + "".join(f"  {_difference(table)}\n" for table in different)
    rounded = sum(table["status"] == "within_rounding" for table in tables)
    how = f"{rounded} of them to within rounding" if rounded else "digit for digit"
    return f"All {len(tables)} tables match the published ones, {how}.\n"


def _difference(table: Mapping[str, str]) -> str:
    new, old = table["reproduced"] or "blank", table["published"] or "blank"
    if table["status"] == "other_shape":
        return f"{table['table']}: {new}, but the published has {old}."
    size = float(table["relative_difference"])
    by = f", off by {100 * size:.2g}%" if size < 1 else ""
    return (
        f"{table['table']}: {int(table['differing']):,} of {int(table['values']):,} values, "
        f"above all {table['column']} in line {table['line']}: {new} for the published {old}{by}."
    )
