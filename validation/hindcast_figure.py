"""The figure of the hindcasts: reliability, and what catastrophes change."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from catastrophes.report import theme
from catastrophes.studies.risks import binomial_interval

EDGES = [-1, 0.02, 0.1, 0.25, 0.5, 1]
BLUE, PURPLE = theme.COLOURS["population"], theme.COLOURS["lrc"]


def hindcast_figure(scores: pd.DataFrame, ours: str) -> Figure:
    figure = theme.new_figure(5.2)
    panels = reliability, support, risk, density = figure.subplots(2, 2).ravel()
    for method, colour, marker in (("Dennis", theme.GREY, "s"), (ours, BLUE, "o")):
        rows = scores[scores["method"] == method]
        bins = rows.groupby(pd.cut(rows["chance"], EDGES), observed=True)
        share = bins["fell"].mean()
        ends = np.transpose([binomial_interval(b["fell"].sum(), len(b)) for _, b in bins])
        style = {"fmt": f"{marker}-", "color": colour, "elinewidth": 0.6, "label": method}
        reliability.errorbar(bins["chance"].mean(), share, np.abs(ends - share.to_numpy()), **style)
    reliability.set(xlabel="forecast chance of a fall to a fifth", ylabel="share that fell")
    reliability.legend(loc="upper left")

    full = scores[scores["method"] == ours].set_index("series")
    plain = scores[scores["method"] == "both without catastrophes"].set_index("series")
    gain, supported = (
        (full["density"] - plain["density"]) / full["counts"],
        full["catastrophes"] > 0.9,
    )
    support.hist(full["catastrophes"], np.linspace(0, 1, 21), color=BLUE)
    support.set(xlabel="probability of catastrophes", ylabel="series")
    for chosen, style in (
        (~supported, {"color": BLUE, "alpha": 0.5, "marker": ".", "label": "others"}),
        (supported, {"color": PURPLE, "marker": "v", "label": "catastrophes supported"}),
    ):
        rows = full[chosen]
        risk.plot(rows["risk_ignoring"], rows["risk"], ls="", mew=0, ms=5, **style)
        density.plot(rows["catastrophes"], gain[chosen], ls="", mew=0, ms=5, **style)
    risk.set(xlabel="20-year risk, ignoring catastrophes", ylabel="20-year risk, all models")
    risk.legend(loc="upper left")
    density.axhline(0, color=theme.GREY, lw=0.5)
    density.set(xlabel="probability of catastrophes", ylabel="log density gained per later count")
    for axes in (reliability, risk):
        axes.plot([0, 1], [0, 1], ":", color=theme.GREY, lw=0.7, zorder=0)
    for axes, letter in zip(panels, "ABCD", strict=True):
        theme.letter(axes, letter)
    return figure
