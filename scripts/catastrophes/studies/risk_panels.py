"""A study's risk: over time for a few cells, along one parameter, or as a map over two."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.ticker import PercentFormatter

from ..report import theme, words
from ..report.tables import Tables
from ..sweeps.panel import legend_entry, series_labels

MAX_CURVES = 10
"""With more cells, their curves over time cannot be told apart, and a parameter takes the axis."""

DARK_TILE = 0.3
"""On a tile of a greater risk, the number is written in white."""


def choose(tables: Tables, varied: list[str]) -> Iterator[Callable[[Axes], None]]:
    """The panels that suit a study in which these columns vary."""
    risks = tables["extinction_risk"]
    if len(varied) > 1:
        last = risks[risks["horizon"] == risks["horizon"].max()]
        mixed = last["compare"].iloc[0] == "none" and last["model"].nunique() > 1
        for model, rows in [("population", last)] if mixed else last.groupby("model", sort=False):
            yield partial(_map, rows, str(model), varied)
    elif len(tables["extinction_times"]) > MAX_CURVES and varied:
        yield partial(_along, risks, varied[0])
    else:
        yield partial(_over_time, tables["risk_over_time"], varied)


def _as_risk(axes: Axes, label: str) -> None:
    axes.set_ylabel(label)
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _over_time(table: pd.DataFrame, varied: list[str], axes: Axes) -> None:
    table = table.assign(series=series_labels(table, varied))
    for model, part in table.groupby("model", sort=False):
        groups = part.groupby(varied or ["series"], sort=False, dropna=False)
        for index, (_, rows) in enumerate(groups):
            colour, time = theme.shade(str(model), index, len(groups)), rows["time"]
            label = legend_entry(str(model), rows["series"].iloc[0])
            axes.fill_between(time, rows["risk_low"], rows["risk_high"], fc=colour, alpha=0.2, lw=0)
            axes.plot(time, rows["risk_exact"], theme.DASHES[index % 4], color=colour, label=label)
    if table["risk_exact"].isna().any():
        theme.note(axes, "no line where the risk is beyond the solver")
    axes.set_xlabel(theme.label("time"))
    _as_risk(axes, "risk of extinction by t")


def _along(table: pd.DataFrame, x: str, axes: Axes) -> None:
    horizons = table["horizon"].unique()
    evenly = np.linspace(0, len(horizons) - 1, len(theme.DASHES)).round().astype(int)
    shown = np.unique(horizons[evenly])
    notes = []
    if len(shown) < len(horizons):
        notes.append(f"{len(shown)} of {len(horizons)} horizons")
    if np.isinf(table[x]).any():
        notes.append(f"{theme.symbol(x)} = ∞ is in the tables")
    theme.note(axes, "; ".join(notes))
    table = table[np.isfinite(table[x]) & table["horizon"].isin(shown)]
    for model, part in table.groupby("model", sort=False):
        for index, (horizon, rows) in enumerate(part.groupby("horizon")):
            colour = theme.shade(str(model), index, len(shown))
            label = legend_entry(str(model), f"by {horizon:g}")
            axes.plot(rows[x], rows["risk_exact"], theme.DASHES[index], color=colour, label=label)
            errors = [rows["risk"] - rows["risk_low"], rows["risk_high"] - rows["risk"]]
            axes.errorbar(rows[x], rows["risk"], errors, fmt=".", color=colour, elinewidth=0.6)
    wide = 0 < 10 * table[x].min() < table[x].max()
    axes.set(xlabel=theme.label(x), xscale="log" if wide else "linear")
    _as_risk(axes, "risk of extinction")


def _map(table: pd.DataFrame, model: str, varied: list[str], axes: Axes) -> None:
    """Over the two longest grids, one tile a cell. Any others are held at their middle value."""
    x, y, *others = sorted(varied, key=lambda column: -table[column].nunique())
    held = {column: np.unique(table[column])[table[column].nunique() // 2] for column in others}
    for column, value in held.items():
        table = table[table[column] == value]
    where = ", ".join(f"{theme.symbol(c)} = {theme.number(value)}" for c, value in held.items())
    theme.note(axes, legend_entry(model, f"only at {where}" if held else ""))

    risks = table.assign(best=table["risk_exact"].fillna(table["risk"]))
    grid = risks.pivot_table("best", y, x)
    colours = LinearSegmentedColormap.from_list("", ["white", theme.COLOURS[model]])
    scale = PowerNorm(0.5, 0, 1)  # so that small risks can be told apart
    tiles = axes.imshow(grid, colours, scale, origin="lower", aspect="auto")
    theme.even_ticks(axes.xaxis, grid.columns)
    theme.even_ticks(axes.yaxis, grid.index)
    if max(grid.shape) <= theme.MAX_TICKS:
        for (row, place), risk in np.ndenumerate(grid.to_numpy()):
            text, ink = words.percent_on_a_tile(risk), "white" if risk > DARK_TILE else "black"
            axes.text(
                place, row, text, color=ink, ha="center", va="center", fontsize=theme.font_size(6.5)
            )
    axes.set(xlabel=theme.label(x), ylabel=theme.label(y))
    label = f"risk of extinction by {table['horizon'].iloc[0]:g} (%)"
    bar = axes.figure.colorbar(tiles, ax=axes, label=label)
    bar.set_ticks([0, 0.01, 0.05, 0.2, 0.5, 1], labels=["0", "1", "5", "20", "50", "100"])
