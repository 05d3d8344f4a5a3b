"""Tables on disk: tidy CSV, with a blank where a value does not apply."""

import csv
import io
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .. import files
from ..models import INDIVIDUAL

if TYPE_CHECKING:  # loading it takes longer than most tables do
    import pandas as pd

Tables: TypeAlias = "Mapping[str, pd.DataFrame]"

SETTINGS = ["r_base", "K_base", "lambda_base", "f_base", "sigma_base", "x0", "threshold"]
"""With `model` and `alpha`, the columns that place a row in its study's grid."""

PARAMETERS = {"alpha", "beta", "r", "K", "lambda", "f", "sigma", "dt", "horizon"}
TEXT = ("study", "cell", "threat", "fit", "name", "population", *files.FREE_TEXT)


@dataclass(frozen=True)
class Rows:
    """A table that needs no pandas. Without `columns`, it has all that appear, in that order."""

    rows: Sequence[Mapping[str, Any]]
    columns: Sequence[str] = ()
    exact: Collection[str] = ()  # columns of parameters, beside those that every study has


def optional_columns(columns: Iterable[str]) -> list[str]:
    """The settings that only some runs have: named kinds of catastrophe, and individual terms."""
    others = [c for c in columns if c not in SETTINGS]
    return [c for c in others if c.startswith(("lambda_", "f_")) or c in INDIVIDUAL]


def settings(table: "pd.DataFrame") -> list[str]:
    return [*SETTINGS, *optional_columns(table.columns)]


def write_table(table: "Rows | pd.DataFrame", path: str | Path) -> None:
    """Parameters keep the 12 digits that identify a cell; results get 7."""
    if not isinstance(table, Rows):
        table = Rows(table.to_dict("records"), list(table.columns))  # type: ignore[arg-type]
    columns = table.columns or list(dict.fromkeys(key for row in table.rows for key in row))
    exact = {*PARAMETERS, *SETTINGS, *optional_columns(columns), *table.exact}
    if "series" in columns:
        exact |= {"time", "count"}
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(c, row.get(c), c in exact) for c in columns] for row in table.rows)
    files.write_text(path, text.getvalue())


def _cell(column: str, value: object, is_exact: bool) -> str:
    if isinstance(value, float | np.floating):
        rounded = value if is_exact else float(f"{value:.7g}")
        return "" if math.isnan(value) else f"{rounded:.12g}"
    if value is None:
        return ""
    return files.guarded(str(value)) if column in files.FREE_TEXT else str(value)


def read_table(path: str | Path) -> "pd.DataFrame":
    """A study may be called 2024 or NA, so names are never parsed."""
    import pandas as pd

    table = pd.read_csv(path, dtype=dict.fromkeys(TEXT, str), keep_default_na=False, na_values=[""])
    free = [column for column in files.FREE_TEXT if column in table]
    return table.assign(**{c: table[c].map(files.unguarded, "ignore") for c in free})


def read_rows(path: str | Path) -> list[dict[str, Any]]:
    """The same without pandas: numbers are floats, and a blank is NaN."""

    def value(column: str, text: str) -> float | str:
        if column not in TEXT:
            with suppress(ValueError):
                return float(text or "nan")
        return files.unguarded(text) if column in files.FREE_TEXT else text

    with open(path, encoding="utf-8", newline="") as file:
        return [{c: value(c, text) for c, text in line.items()} for line in csv.DictReader(file)]


def by_stem(paths: Iterable[str]) -> dict[str, str]:
    return {Path(path).stem: path for path in paths}
