"""The tables of the Discussion's four configs, as their figures and their page read them."""

import math
from pathlib import Path

import pandas as pd

from catastrophes.report.tables import read_table

PUBLISHED = Path(__file__).resolve().parents[1] / "results/published/discussion"
GIVEN, LIMIT = 0.0, math.inf
"""Values of `alpha`. On disk the model as given has a blank, which cannot be sorted or compared."""

STAGES = {GIVEN: "as given", 1: "α = 1", 10: "α = 10", 100: "α = 100", LIMIT: "noise"}
NAMES = {
    "growth-laws": ("extinction_times", "exponents"),
    "fishery": ("extinction_times", "averages", "optima"),
    "rivals": ("extinction_times",),
    "bet-hedging": ("extinction_times", "optima"),
}


def read(folder: Path, config: str, name: str) -> pd.DataFrame:
    return read_table(folder / config / f"{name}.csv").fillna({"alpha": GIVEN})


def growth_laws(folder: Path, name: str) -> pd.DataFrame:
    """With a column `law` that tells the values of θ apart."""
    table = read(folder, "growth-laws", name)
    theta = table["theta"].map("θ = {:g}".format)
    return table.assign(law=theta.where(table["theta"].notna(), table["study"].str.title()))


def invasion_rates(cell: pd.Series) -> dict[str, float]:
    """Of each rival while it is rare: the long-run growth of its logarithm beside the other.

    Alone, a population's logarithm grows by r − loss − r·mean/K, which must average to 0. Along
    the limit the added growth cancels the loss.
    """
    r = {"A": 1, "B": 0.5}
    loss = {n: -cell["lambda"] * math.log(cell[f"f_{n}"]) * (cell["alpha"] == GIVEN) for n in r}
    mean = {n: 1 - loss[n] / r[n] for n in r}  # over K
    return {n: r[n] * (1 - cell["c"] * mean[other]) - loss[n] for n, other in ("AB", "BA")}
