"""The figure of the hindcasts: reliability, gains on the peers, and what catastrophes change."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

import hindcast_tables as tables
from catastrophes.report import theme
from scores import OURS
from trials import SUPPORTED

FALL_EDGES = [0, 0.02, 0.1, 0.25, 0.5, 1]
BLUE, PURPLE, GREEN = (theme.COLOURS[name] for name in ("population", "lrc", "les"))
STYLES = {OURS: (BLUE, "o"), "random walk": (theme.GREY, "s"), "Gompertz": (GREEN, "^")}


def reliability(
    axes: Axes, chances: pd.Series, outcomes: pd.Series, edges: list[float], method: str
) -> None:
    """How often the event came, by band of its forecast chance, with 95% intervals."""
    bins = pd.cut(chances, edges, include_lowest=True)
    groups = outcomes.astype(int).groupby(bins, observed=True)
    ends = np.transpose([stats.binomtest(g.sum(), len(g)).proportion_ci() for _, g in groups])
    share, (colour, marker) = groups.mean().to_numpy(), STYLES[method]
    style = {"fmt": f"{marker}-", "color": colour, "elinewidth": 0.6, "label": method}
    axes.errorbar(chances.groupby(bins, observed=True).mean(), share, abs(ends - share), **style)


def gains(axes: Axes, table: pd.DataFrame) -> None:
    """In log density, with two standard errors."""
    table = table[table["method"].isin(["random walk", "Gompertz"])]
    labels = [f"{theme.user_text(row.database, '?')}:\n{row.method}" for row in table.itertuples()]
    axes.errorbar(
        table["density_gain"], labels, xerr=2 * table["density_gain_se"], fmt="o", color=BLUE
    )
    axes.axvline(0, color=theme.GREY, lw=0.5)
    axes.set(xlabel="log density gained on the peer, per count", ylim=(len(table) - 0.5, -0.5))


def hindcast_figure(scores: pd.DataFrame, zeros: pd.DataFrame) -> Figure:
    figure = theme.new_figure(5.2)
    panels = falls, returns, density, risk = figure.subplots(2, 2).ravel()
    scores = tables.comparable(scores)
    for method in STYLES:
        rows = scores[scores["method"] == method]
        reliability(falls, rows["chance"], rows["fell"], FALL_EDGES, method)
    falls.set(xlabel="forecast chance of a fall to a fifth", ylabel="share that fell")
    falls.legend(loc="upper left")

    if len(zeros):
        reliability(returns, zeros["chance"], zeros["seen"], tables.EDGES, OURS)
    else:
        theme.note(returns, "no series has zeros")
    returns.set(xlabel="forecast chance of being seen after a zero", ylabel="share seen again")

    gains(density, tables.methods(scores))

    ours = scores[scores["method"] == OURS]
    supported = ours["catastrophes"] > SUPPORTED
    for rows, style in (
        (ours[~supported], {"color": BLUE, "alpha": 0.5, "marker": ".", "label": "others"}),
        (ours[supported], {"color": PURPLE, "marker": "v", "label": "catastrophes supported"}),
    ):
        risk.plot(rows["risk_ignoring"], rows["risk"], ls="", mew=0, ms=5, **style)
    risk.set(xlabel="20-year risk, ignoring catastrophes", ylabel="20-year risk, all models")
    risk.legend(loc="upper left")
    for axes in (falls, returns, risk):
        axes.plot([0, 1], [0, 1], ":", color=theme.GREY, lw=0.7, zorder=0)
    for axes, letter in zip(panels, "ABCD", strict=True):
        theme.letter(axes, letter)
    return figure
