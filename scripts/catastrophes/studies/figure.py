"""The figure of a user's study."""

from string import ascii_uppercase

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import theme
from ..sweeps.panel import of_study, series_labels, tau_panel
from ..tables import SETTINGS, Tables

MAX_RISK_CURVES = 4
KEYS = [*SETTINGS, "alpha"]


def study(tables: Tables, name: str) -> Figure:
    own = {key: of_study(table, name) for key, table in tables.items()}
    swept = list(own["extinction_curves"]["parameter"].unique())
    count = len(swept) + 2
    figure = theme.new_figure(3.1 * -(-count // 2))
    figure.suptitle(name, fontweight="bold", fontsize=10)
    cells = [0] * (count % 2) + list(range(count))  # the risk panel takes any spare place
    panels = list(figure.subplot_mosaic(np.reshape(cells, (-1, 2)).tolist()).values())
    _risk(panels[0], own["risk_over_time"])
    for axes, parameter in zip(panels[1:], swept, strict=False):
        tau_panel(axes, own["extinction_times"], own["extinction_curves"], parameter)
        axes.set_ylabel(theme.LABELS["tau"])  # the unit of time is the user's
    _elasticities(panels[-1], own["elasticities"])
    for axes, letter in zip(panels, ascii_uppercase, strict=False):
        theme.letter(axes, letter)
        if labels := axes.get_legend_handles_labels()[1]:
            columns = 2 if max(len(label.replace("$", "")) for label in labels) < 32 else 1
            axes.legend(
                loc="upper center",
                bbox_to_anchor=(0.5, -0.24),
                ncols=columns,
                fontsize=6.5,
                columnspacing=1,
            )
    return figure


def _risk(axes: Axes, table: pd.DataFrame) -> None:
    """Up to four cells of each model, evenly spread over the grid, with 95% bands."""
    table = table.assign(series=series_labels(table, KEYS))
    for model, part in table.groupby("model", sort=False):
        groups = list(part.groupby(KEYS, dropna=False, sort=False))
        shown = np.unique(np.linspace(0, len(groups) - 1, MAX_RISK_CURVES).round().astype(int))
        for index, (_, rows) in enumerate(groups[i] for i in shown):
            colour = theme.shade(str(model), index, len(shown))
            label = ", ".join(filter(None, [str(model).upper(), rows["series"].iloc[0]]))
            axes.fill_between(
                rows["time"], rows["risk_low"], rows["risk_high"], color=colour, alpha=0.2, lw=0
            )
            axes.plot(rows["time"], rows["risk"], theme.DASHES[index], color=colour, label=label)
    axes.set(xlabel=theme.LABELS["time"], ylabel="risk of extinction by $t$")


def _elasticities(axes: Axes, table: pd.DataFrame) -> None:
    """Each parameter's median over the cells, and its range; a kink counts with both sides."""
    names = [name for name in theme.LABELS if name in set(table["parameter"])]
    models = table.groupby("model", sort=False)
    for index, (model, rows) in enumerate(models):
        both = rows.melt("parameter", ["below", "above"]).groupby("parameter")["value"]
        low, middle, high = both.min(), both.median(), both.max()
        y = [names.index(name) + 0.3 * (index - (len(models) - 1) / 2) for name in middle.index]
        axes.errorbar(
            middle,
            y,
            xerr=[middle - low, high - middle],
            fmt=theme.MARKERS[str(model)],
            color=theme.COLOURS[str(model)],
            markeredgewidth=0,
            label=str(model).upper(),
        )
    axes.axvline(0, color=theme.GREY, lw=0.5)
    axes.set_yticks(range(len(names)), [theme.SYMBOLS[name] for name in names])
    axes.invert_yaxis()
    if max(map(abs, axes.get_xlim())) > 30:
        axes.set_xscale("symlog", linthresh=1)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.autoscale(axis="x")
    axes.set_xlabel(r"elasticity $d\ln\tau\,/\,d\ln p$: median and range")
