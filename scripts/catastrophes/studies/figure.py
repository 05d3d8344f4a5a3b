"""The figure of a user's study. Each panel shows every cell, or says what it leaves out."""

import math
from collections.abc import Callable
from functools import partial
from string import ascii_uppercase

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..models import INDIVIDUAL
from ..report import theme
from ..report.tables import Tables, read_table, settings
from ..sweeps.panel import swept, tau_panel
from . import risk_panels
from .harvest_panel import harvest_panel

Panel = Callable[[Axes], None]

ROW_HEIGHT = 3.1
"""In inches, for two panels with their legends beneath."""

SHORT_LABEL = 25
"""Two legend entries of up to this many characters fit side by side under a panel."""

LARGE_ELASTICITY = 30
"""Beyond this the axis is logarithmic, or all the others would sit at 0."""


def study(name: str, **paths: str) -> Figure:
    """From the study's tables, by their names. One that it does not have is given as []."""
    panels = _panels({table: read_table(path) for table, path in paths.items() if path})
    figure = theme.new_figure(ROW_HEIGHT * math.ceil(len(panels) / 2))
    figure.suptitle(theme.user_text(name, ""), fontweight="bold", fontsize=theme.font_size(10))
    places = list(range(len(panels)))
    if len(panels) % 2:
        places.insert(0, 0)  # the risk takes the spare place
    mosaic = figure.subplot_mosaic(np.reshape(places, (-1, 2)).tolist())
    for index, (axes, draw) in enumerate(zip(mosaic.values(), panels, strict=True)):
        draw(axes)
        theme.plain_numbers(axes)
        theme.letter(axes, ascii_uppercase[index % len(ascii_uppercase)])
        _legend_beneath(axes, places.count(index))
    return figure


def _panels(own: Tables) -> list[Panel]:
    """The risk, any safe harvest, τ along each swept parameter, and the elasticities."""
    if _is_one_model(own["extinction_times"]):
        own = {key: table.assign(model="population") for key, table in own.items()}
    cells, curves = own["extinction_times"], own["extinction_curves"]
    varied = swept(cells, [*settings(cells), "alpha"])
    panels: list[Panel] = list(risk_panels.choose(own, varied))
    if len(own.get("maximum_harvest", ())):
        others = [column for column in varied if column != "harvest"]
        panels.append(partial(harvest_panel, own["maximum_harvest"], others))
    if np.isfinite(cells["log10_tau_exact"]).any():
        panels += [partial(_tau, cells, curves, p) for p in curves["parameter"].unique()]
    return [*panels, partial(_elasticities, own["risk_elasticities"], len(cells))]


def _legend_beneath(axes: Axes, places: int) -> None:
    if labels := axes.get_legend_handles_labels()[1]:
        per_place = 2 if max(map(len, labels)) <= SHORT_LABEL else 1
        axes.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, -0.24),
            ncols=per_place * places,
            fontsize=theme.font_size(6.5),
            columnspacing=1,
        )


def _is_one_model(cells: pd.DataFrame) -> bool:
    """Where the individual terms are 0, an LRC or LES cell lies on its neighbours' curve."""
    has_terms = cells.filter(INDIVIDUAL).abs().gt(0).any(axis=None)
    return bool(has_terms) and cells["compare"].iloc[0] == "none"


def _tau(cells: pd.DataFrame, curves: pd.DataFrame, parameter: str, axes: Axes) -> None:
    if (shown := tau_panel(axes, cells, curves, parameter)) < len(cells):
        theme.note(axes, f"{shown} of {len(cells)} cells are drawn")
    axes.set(xlabel=theme.label(parameter), ylabel=theme.label("tau"))


def _elasticities(table: pd.DataFrame, cells: int, axes: Axes) -> None:
    """Each parameter's median over the cells, and its range; a kink counts with both sides."""
    table = table[table["horizon"] == (horizon := table["horizon"].max())]
    names, models = list(table["parameter"].unique()), table.groupby("model", sort=False)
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
            label=str(model).upper().replace("POPULATION", "general") if len(models) > 1 else None,
        )
    axes.axvline(0, color=theme.GREY, lw=0.5)
    axes.set_yticks(range(len(names)), [theme.symbol(name) for name in names])
    axes.invert_yaxis()
    if max(map(abs, axes.get_xlim())) > LARGE_ELASTICITY:
        axes.set_xscale("symlog", linthresh=1)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.autoscale(axis="x")
    if (shown := int((table["parameter"] == "r").sum())) < cells:
        theme.note(axes, f"{shown} of {cells} cells; the others have none")
    which = f"the risk by {horizon:g}" if shown else "the risk"
    spread = ":\nmedian and range" if cells > 1 else ""
    axes.set_xlabel(f"elasticity of {which}{spread}")
