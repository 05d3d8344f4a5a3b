"""The panel that every study shares: simulated τ, with error bars, on the exact curves."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..report import theme
from ..report.tables import SETTINGS, settings
from .statuses import SAMPLED

LARGEST_SHOWN = 1e100
"""A logarithmic axis overflows if it reaches much further."""


def of_study(table: pd.DataFrame, study: str) -> pd.DataFrame:
    return table[table["study"] == study]


def column_of(parameter: str) -> str:
    """The column that holds a parameter as configured."""
    return f"{parameter}_base" if f"{parameter}_base" in SETTINGS else parameter


def swept(table: pd.DataFrame, columns: list[str]) -> list[str]:
    """Those that vary. The LES limit's α of ∞ is no value of a grid."""
    return [c for c in columns if table[c][(table[c] < np.inf) | (c != "alpha")].nunique() > 1]


def series_labels(table: pd.DataFrame, columns: list[str]) -> "pd.Series[str]":
    """For each row, the values of those columns that vary, in words."""
    symbols = {column: theme.symbol(column) for column in swept(table, columns)}
    words = [
        ", ".join(
            f"{symbols[column]} = {theme.number(value)}"
            for column, value in zip(symbols, row, strict=True)
            if np.isfinite(value) or column == "K_base"
        )
        for row in table[list(symbols)].to_numpy(float)
    ]
    return pd.Series(words, table.index, dtype=str)


def legend_entry(model: str, words: str) -> str:
    """The general model goes unnamed."""
    name = "" if model == "population" else model.upper()
    return ", ".join(filter(None, [name, words]))


def points(axes: Axes, x: object, y: object, error: object, model: str, **style: object) -> None:
    """Estimates with bars of two standard errors."""
    look = {"color": theme.COLOURS[model], "markeredgewidth": 0, "elinewidth": 0.8} | style
    axes.errorbar(x, y, 2 * np.asarray(error), fmt=theme.MARKERS[model], **look)  # type: ignore[arg-type]


def tau_panel(axes: Axes, times: pd.DataFrame, curves: pd.DataFrame, parameter: str) -> int:
    """τ against a parameter; returns how many cells it shows. Over-budget ones are hollow."""
    x = column_of(parameter)
    others = [column for column in (*settings(curves), "alpha") if column != x]
    curves = curves[curves["parameter"] == parameter]
    if len(curves):  # a large grid has curves for only some of its series
        drawn = times.merge(curves[["model", *others]].drop_duplicates())
        times = pd.concat([drawn, times[np.isinf(times[x])]], ignore_index=True)
    both = pd.concat([curves.assign(status="curve"), times], ignore_index=True)
    both["tau_exact"] = both["tau_exact"].where(both["tau_exact"].between(1e-300, LARGEST_SHOWN))
    both["series"] = series_labels(both, others)

    for model, rows in both.groupby("model", sort=False):
        groups = rows.groupby("series", sort=False)
        for index, (words, series) in enumerate(groups):
            colour, dash = theme.shade(str(model), index, len(groups)), theme.DASHES[index % 4]
            label = legend_entry(str(model), str(words))
            _draw_series(axes, series, x, str(model), label, colour=colour, dash=dash)

    finite = both.loc[np.isfinite(both[x]), x]
    axes.set(xlabel=theme.LABELS.get(parameter), ylabel=theme.TAU)
    axes.set_xscale("log" if 0 < 10 * finite.min() < finite.max() else "linear")
    if both["tau_exact"].notna().any():
        axes.set_yscale("log")
    else:
        axes.text(
            0.5,
            0.5,
            r"$\tau$ is 0, infinite or above $10^{100}$",
            ha="center",
            transform=axes.transAxes,
        )
    return int(both.loc[finite.index].query("status != 'curve'")["tau_exact"].count())


def _draw_series(
    axes: Axes,
    series: pd.DataFrame,
    x: str,
    model: str,
    label: str,
    *,
    colour: tuple[float, ...],
    dash: str,
) -> None:
    """Its entry in the legend, its exact curve, and its cells: simulated, then over budget."""
    marker = theme.MARKERS[model]
    axes.plot([], [], dash, marker=marker, color=colour, markeredgewidth=0, label=label)
    curve, cells = series[series["status"] == "curve"], series[np.isfinite(series[x])]
    axes.plot(curve[x], curve["tau_exact"], dash, color=colour)
    simulated = cells[cells["status"].isin([*SAMPLED, "already_extinct"])]
    points(axes, simulated[x], simulated["tau"], simulated["tau_se"], model, color=colour)
    skipped = cells[cells["status"] == "over_budget"]
    axes.plot(
        skipped[x],
        skipped["tau_exact"],
        marker,
        color=colour,
        markerfacecolor="white",
        markeredgewidth=0.8,
    )
