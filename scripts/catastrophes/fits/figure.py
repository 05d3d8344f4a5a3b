"""The figures of a fit: one series in full, and all series at a glance."""

from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..report import theme
from ..report.tables import Tables

PATH, STRIKE = theme.COLOURS["population"], theme.COLOURS["lrc"]
MAX_NAMED = 40


def figure(tables: Tables, fit: str, series: str | None = None) -> Figure:
    return overview(tables, fit) if series is None else series_figure(tables, fit, series)


def series_figure(tables: Tables, fit: str, series: str) -> Figure:
    own = (tables[f"fit_{name}"] for name in ("history", "forecast", "densities"))
    past, future, densities = [
        table[(table["fit"] == fit) & (table["series"] == series)] for table in own
    ]
    return draw(past, future, densities, title=series)


def draw(past: pd.DataFrame, future: pd.DataFrame, densities: pd.DataFrame, title: str) -> Figure:
    figure = theme.new_figure(6.2)
    figure.suptitle(theme.user_text(title[:70], ""), fontweight="bold", fontsize=10)
    top, middle, bottom = figure.subfigures(3, squeeze=False, height_ratios=[2.5, 2.1, 1.2]).flat
    path, (risk, residuals) = top.subplots(), middle.subplots(1, 2)
    _path(path, past, future)
    _risk(risk, future)
    _residuals(residuals, past)
    for axes, letter in zip((path, risk, residuals), "ABC", strict=True):
        theme.letter(axes, letter)
    groups = densities.groupby("parameter", sort=False)
    for index, (name, rows) in enumerate(groups):
        _density(bottom.add_subplot(1, len(groups), index + 1), str(name), rows)
    return figure


def _path(axes: Axes, past: pd.DataFrame, future: pd.DataFrame) -> None:
    if past["replicate"].nunique() > 1:
        theme.note(axes, f"the first of {past['replicate'].nunique()} replicates; others in grey")
        for _, rows in past[past["count"] > 0].groupby("replicate"):
            axes.plot(rows["time"], rows["count"], ".-", color="0.8", lw=0.5, ms=2, zorder=0)
        past = past[past["replicate"] == future["replicate"].iloc[0]]
    seen, zeros = past[past["count"] > 0], past[past["count"] == 0]
    sizes = past.drop_duplicates("time")
    band: dict[str, Any] = {"color": PATH, "lw": 0}
    axes.fill_between(sizes["time"], sizes["size_low"], sizes["size_high"], alpha=0.25, **band)
    axes.plot(sizes["time"], sizes["size"], color=PATH, label="true size")
    axes.plot(seen["time"], seen["count"], "o", color="black", ms=2.2, mew=0, label="count")
    are_hosts = future["time"].iloc[0] - future["horizon"].iloc[0] < sizes["time"].iloc[-1] - 1e-3
    if not are_hosts and not past["count"].iloc[-1]:
        theme.note(axes, "the series has already ended at zero")
    else:
        now = sizes.tail(1).assign(size_q25=sizes["size"], size_q75=sizes["size"])
        fan = future if are_hosts else pd.concat([now, future])
        for low, high in (("size_low", "size_high"), ("size_q25", "size_q75")):
            axes.fill_between(fan["time"], fan[low], fan[high], alpha=0.13, **band)
        axes.plot(fan["time"], fan["size"], "--", color=PATH, label="forecast")

    least, most = seen["count"].min(), seen["count"].max()
    if "threshold" in future:
        least = min(least, floor := future["threshold"].iloc[-1])
        most = max(most, floor)
        axes.axhline(floor, color=theme.GREY, ls=":", label="threshold")
    edge: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False, "ls": ""}
    if len(zeros):
        axes.plot(zeros["time"], 0 * zeros["time"], marker="x", c="black", label="zero", **edge)
    if len(struck := sizes[sizes["catastrophe"] > 0.5]["time"]):
        axes.plot(
            struck, 0.97 + 0 * struck, marker="v", ms=5, c=STRIKE, label="catastrophe", **edge
        )
        for time in struck:
            axes.axvline(time, color=STRIKE, lw=0.5, alpha=0.4, zorder=0)
    axes.set(yscale="log", ylim=(least / 3, 6 * most), xlabel="time", ylabel="population")
    theme.plain_numbers(axes)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=6)


def _risk(axes: Axes, future: pd.DataFrame) -> None:
    axes.set(xlabel="time ahead", ylabel="risk of extinction")
    if "threshold" not in future:
        axes.text(0.5, 0.5, "give a threshold\nto see the risk", ha="center", va="center")
        return
    time = future["horizon"]
    axes.fill_between(time, future["risk_low"], future["risk_high"], color=PATH, alpha=0.2, lw=0)
    axes.plot(time, future["risk"], color=PATH, label="all models")
    ignoring = future["risk_without_catastrophes"]
    axes.plot(time, ignoring, "--", color=theme.GREY, label="ignoring catastrophes")
    axes.set(xlim=(0, None), ylim=(0, min(max(axes.get_ylim()[1], 0.01), 1.02)))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.27), ncols=2, columnspacing=1)


def _residuals(axes: Axes, past: pd.DataFrame) -> None:
    past = past.dropna(subset="residual")
    scores = past["residual"].clip(1e-6, 1 - 1e-6).map(NormalDist().inv_cdf)
    axes.axhspan(-1.96, 1.96, color="0.92", lw=0)
    axes.axhline(0, color=theme.GREY, lw=0.5)
    axes.plot(past["time"], scores, "o", color="black", ms=2.2, mew=0)
    reach = max(3, 1.1 * scores.abs().max())
    axes.set(xlabel="time", ylabel="residual (normal score)", ylim=(-reach, reach))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _density(axes: Axes, name: str, rows: pd.DataFrame) -> None:
    axes.fill_between(rows["value"], rows["posterior"], step="mid", color=PATH, alpha=0.5, lw=0)
    axes.plot(rows["value"], rows["prior"], color="black", lw=0.7)
    axes.set(xlabel=theme.symbol(name), yticks=[], ylim=(0, None))
    axes.spines["left"].set_visible(False)
    axes.xaxis.set_major_locator(MaxNLocator(2))
    if rows["log"].iloc[0]:
        axes.set_xscale("log")
        axes.minorticks_off()
        digits = 2 if rows["value"].max() < 10 * rows["value"].min() else 1
        ends = np.quantile(rows["value"], [0.22, 0.78])
        axes.set_xticks([float(f"{end:.{digits}g}") for end in ends])
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(labelsize=6)


def overview(tables: Tables, fit: str) -> Figure:
    models, risks = (
        tables[name][tables[name]["fit"] == fit] for name in ("fit_models", "fit_risk")
    )
    struck = models[models["model"].astype(str).str.contains("+", regex=False)]
    horizon, threshold = risks["horizon"].max(), risks["threshold"].min()
    risks = risks[(risks["horizon"] == horizon) & (risks["threshold"] == threshold)]
    risks, rank = risks.sort_values("risk"), np.arange(len(risks))
    chances = risks["series"].map(struck.groupby("series")["probability"].sum()).fillna(0)

    figure = theme.new_figure(1 + 0.16 * min(len(risks), MAX_NAMED))
    left, right = figure.subplots(1, 2, sharey=True)
    size = 3.5 if len(risks) <= MAX_NAMED else 1.5
    left.plot(chances, rank, "o", color=STRIKE, ms=size, mew=0)
    right.hlines(rank, risks["risk_low"], risks["risk_high"], color=PATH, alpha=0.4, lw=size / 3)
    right.plot(risks["risk"], rank, "D", color=PATH, ms=size, mew=0)
    left.set(xlabel="probability of catastrophes", xlim=(-0.03, 1.03))
    right.set(xlabel=f"risk of falling to {threshold:g} within {horizon:g}", xlim=(-0.03, 1.03))
    right.xaxis.set_major_formatter(PercentFormatter(1))
    if len(risks) <= MAX_NAMED:
        left.set_yticks(
            rank, [theme.user_text(s[:30], ascii(s[:5])[1:-1]) for s in risks["series"]]
        )
    else:
        left.set_ylabel("series, in order of risk")
    return figure
