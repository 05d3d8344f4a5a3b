"""The figures that set risks side by side: of a fit's series, and of actions."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...report import theme
from ...report.tables import Tables
from ..clock import Clock
from ..text import phrases as say

PATH, STRIKE = theme.COLOURS["population"], theme.COLOURS["lrc"]
MOST_NAMED = 40
ROW_HEIGHT = 0.17  # inches


def rows_of(tables: Tables, table: str, fit: str, series: str | None = None) -> pd.DataFrame:
    rows = tables[f"fit_{table}"]
    rows = rows[rows["fit"] == fit]
    return rows if series is None else rows[rows["series"] == series]


def _name(text: str) -> str:
    return theme.user_text(text[:30], ascii(text[:5])[1:-1])


def _dots(axes: Axes, rows: pd.DataFrame, column: str, size: float = 3.5) -> None:
    rank, low, high = np.arange(len(rows)), rows[f"{column}_low"], rows[f"{column}_high"]
    axes.hlines(rank, low, high, color=PATH, alpha=0.4, lw=size / 2.5)
    axes.plot(rows[column], rank, "D", color=PATH, ms=size, mew=0, clip_on=False)


def overview(tables: Tables, clock: Clock, fit: str) -> Figure:
    models, risks = rows_of(tables, "models", fit), rows_of(tables, "risk", fit)
    struck = models[models["model"].astype(str).str.contains("+", regex=False)]
    horizon, threshold = risks["horizon"].max(), risks["threshold"].min()
    risks = risks[(risks["horizon"] == horizon) & (risks["threshold"] == threshold)]
    risks, rank = risks.sort_values("risk"), np.arange(len(risks))
    chances = risks["series"].map(struck.groupby("series")["probability"].sum()).fillna(0)

    figure = theme.new_figure(1 + ROW_HEIGHT * min(len(risks), MOST_NAMED))
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    size = 3.5 if len(risks) <= MOST_NAMED else 1.5
    _dots(left, risks, "risk", size)
    right.plot(chances, rank, "o", color=STRIKE, ms=size, mew=0)
    fall = f"risk of falling to {say.count(threshold)} within {clock.duration(horizon)}"
    left.set(xlabel=fall, xlim=(-0.03, 1.03))
    left.xaxis.set_major_formatter(PercentFormatter(1))
    right.set(xlabel="probability of catastrophes", xlim=(-0.03, 1.03))
    if len(risks) <= MOST_NAMED:
        left.set_yticks(rank, [_label(row, clock) for row in risks.to_dict("records")])
    else:
        left.set_ylabel("series, in order of risk")
    return figure


def _label(row: dict[Any, Any], clock: Clock) -> str:
    name = _name(row["series"])
    return name if np.isnan(row["last_count"]) else f"{name} ({say.last_count(row, clock)})"


def what_if(tables: Tables, clock: Clock, fit: str, series: str) -> Figure:
    """At the lowest threshold, for the first replicate, and at up to three horizons."""
    rows = rows_of(tables, "what_if", fit, series).fillna({"replicate": ""})
    first = rows.iloc[0]
    rows = rows[
        (rows["replicate"] == first["replicate"]) & (rows["threshold"] == first["threshold"])
    ]
    every = sorted(rows["horizon"].unique())
    horizons = sorted({every[0], every[len(every) // 2], every[-1]})
    actions = rows.groupby("action")["gain"].sum().sort_values().index[-MOST_NAMED:]

    figure = theme.new_figure(1.7 + 2 * ROW_HEIGHT * len(actions))
    title = _label(first.to_dict() | {"series": first["replicate"] or series}, clock)
    figure.suptitle(f"What if: {title}", fontweight="bold", fontsize=10)
    grid = figure.subplots(2, len(horizons), sharex="row", sharey=True, squeeze=False)
    for (risk, gain), horizon in zip(grid.T, horizons, strict=True):
        own = rows[rows["horizon"] == horizon].set_index("action").loc[actions]
        _dots(risk, own, "risk")
        _dots(gain, 100 * own[["gain", "gain_low", "gain_high"]], "gain")
        risk.axvline(own["risk_without_action"].iloc[0], color=theme.GREY, ls=":")
        gain.axvline(0, color=theme.GREY, ls=":")
        risk.set_title(f"within {clock.duration(horizon)}")
        risk.set_xlabel(f"risk of falling to {say.count(first['threshold'])}")
        gain.set_xlabel("gain (percentage points)")
    risk, gain = grid[:, 0]
    risk.set(xlim=(0, min(max(risk.get_xlim()[1], 0.01), 1.02)), ylim=(-0.6, len(actions) - 0.4))
    risk.xaxis.set_major_formatter(PercentFormatter(1))
    for axes in risk, gain:
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    risk.set_yticks(range(len(actions)), [_name(action) for action in actions])
    return figure
