"""Tables on disk: tidy CSV, with a blank where a value does not apply."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from .. import files

Tables = Mapping[str, pd.DataFrame]

SETTINGS = ["r_base", "K_base", "lambda_base", "f_base", "sigma_base", "x0", "threshold"]
"""With `model` and `alpha`, the columns that place a row in its study's grid."""

PARAMETERS = {"alpha", "beta", "r", "K", "lambda", "f", "sigma", "dt", "horizon"}
TEXT = ("study", "cell", "threat", "fit", *files.FREE_TEXT)


def kind_columns(columns: Iterable[str]) -> list[str]:
    """lambda_NAME and f_NAME, for each named kind of catastrophe."""
    return [c for c in columns if c.startswith(("lambda_", "f_")) and c not in SETTINGS]


def settings(table: pd.DataFrame) -> list[str]:
    return [*SETTINGS, *kind_columns(table.columns)]


def write_table(table: pd.DataFrame, path: str | Path) -> None:
    """Parameters keep the 12 digits that identify a cell; results get 7."""
    exact = {*PARAMETERS, *settings(table), *("time", "count") * ("series" in table)}
    short = {
        str(column): table[column].map(lambda value: float(f"{value:.7g}"))
        for column in table.select_dtypes("float")
        if column not in exact
    }
    short |= {c: table[c].map(files.guarded, "ignore") for c in files.FREE_TEXT if c in table}
    text = table.assign(**short).to_csv(index=False, float_format="%.12g", lineterminator="\n")
    files.write_text(path, text)


def read_table(path: str | Path) -> pd.DataFrame:
    """A study may be called 2024 or NA, so names are never parsed."""
    table = pd.read_csv(path, dtype=dict.fromkeys(TEXT, str), keep_default_na=False, na_values=[""])
    free = [column for column in files.FREE_TEXT if column in table]
    return table.assign(**{c: table[c].map(files.unguarded, "ignore") for c in free})
