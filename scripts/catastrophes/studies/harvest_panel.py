"""A study's safe harvest: along α if that is swept, else along its longest grid or the horizon."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..report import theme, words
from ..sweeps.panel import legend_entry, series_labels

MAX_SERIES = len(theme.DASHES)
"""Each has a style of line to itself."""


def harvest_panel(table: pd.DataFrame, varied: list[str], axes: Axes) -> None:
    ranked = sorted(varied, key=lambda column: (column != "alpha", -table[column].nunique()))
    x, *others = ranked or ["horizon"]
    target = f"for a risk of {words.percent_as_given(table['target'].iloc[0])}"
    if x != "horizon":
        table = table[table["horizon"] == table["horizon"].max()]
        target += f" by {table['horizon'].iloc[0]:g}"
    # Values stand evenly apart, so that an infinite K or α has its place at the end.
    values = np.unique(table[x])
    table = table.assign(place=values.searchsorted(table[x]), series=series_labels(table, others))
    shown = table[table["series"].isin(table["series"].unique()[:MAX_SERIES])]
    shown = shown[np.isfinite(shown["harvest_max"])]
    for model, part in shown.groupby("model", sort=False):
        groups = part.groupby("series", sort=False)
        for index, (label, rows) in enumerate(groups):
            axes.plot(
                rows["place"],
                rows["harvest_max"],
                theme.DASHES[index],
                marker=theme.MARKERS[str(model)],
                markeredgewidth=0,
                color=theme.shade(str(model), index, len(groups)),
                label=legend_entry(str(model), str(label)),
            )
    if len(excessive := shown[shown["harvest_max"] > shown["harvest_sustainable"]]):
        limits = excessive["place"], excessive["harvest_sustainable"]
        axes.plot(*limits, "_", color="black", markersize=9, label="the most that is sustainable")
    if len(shown) < len(table):
        theme.note(axes, f"{len(shown)} of {len(table)} settings are drawn")
    axes.axhline(0, color=theme.GREY, lw=0.5)
    theme.even_ticks(axes.xaxis, values)
    axes.set(xlabel=theme.label(x), ylabel=f"safe harvest\n{target}")
