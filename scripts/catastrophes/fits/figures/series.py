"""The figure of one series: its past and future, the risk, residuals and posteriors."""

from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...counts.timescales import moment_of
from ...report import theme, words
from ...report.tables import Tables
from ..clock import Clock
from ..text import phrases as say
from . import comparisons
from .comparisons import PATH, STRIKE, rows_of

MARKED = 0.5  # the probability from which a catastrophe or a bad count is marked
SUPPORTED = 0.3  # that of the models with a parameter, from which it is drawn
MOST_DENSITIES = 8
FEWEST_AHEAD = 8  # points of the forecast in sight
FAR_BELOW = 100  # times the least count; to show such a threshold would flatten the counts
ROOM = 10  # the factor by which the axis may stretch beyond the counts, for the forecast
WARNING = "#c8500a"


def figure(tables: Tables, kind: str, clock: Clock, fit: str, series: str = "") -> Figure:
    if kind == "overview":
        return comparisons.overview(tables, clock, fit)
    if kind == "what_if":
        return comparisons.what_if(tables, clock, fit, series)
    past, future, densities = (
        rows_of(tables, name, fit, series) for name in ("history", "forecast", "densities")
    )
    return draw(past, future, densities, clock, title=f"{fit}: {series}")


def draw(
    past: pd.DataFrame, future: pd.DataFrame, densities: pd.DataFrame, clock: Clock, title: str
) -> Figure:
    figure = theme.new_figure(6.2)
    figure.suptitle(theme.user_text(title[:70], ""), fontweight="bold", fontsize=10)
    top, middle, bottom = figure.subfigures(3, squeeze=False, height_ratios=[2.6, 2.1, 1.1]).flat
    path, (risk, residuals) = top.subplots(), middle.subplots(1, 2)
    _path(path, past, future, clock)
    _risk(risk, future, clock)
    _residuals(residuals, past, clock)
    for axes, letter in zip((path, risk, residuals), "ABC", strict=True):
        theme.letter(axes, letter)
    supported = densities[densities["support"] >= SUPPORTED] if len(densities) else None
    groups = {} if supported is None else dict(iter(supported.groupby("parameter")))
    names = [name for name in say.PARAMETERS if name in groups][:MOST_DENSITIES]
    for index, name in enumerate(names):
        _density(bottom.add_subplot(1, len(names), index + 1), name, groups[name])
    return figure


def _has(rows: pd.DataFrame, column: str) -> bool:
    return column in rows and bool(rows[column].notna().all())


def _shows_dates(clock: Clock) -> bool:
    return clock.length != 1


def _placed(rows: pd.DataFrame, clock: Clock) -> pd.DataFrame:
    """With its times as the axis takes them."""
    if not _shows_dates(clock):
        return rows
    moments = [moment_of(min(time, 9000)) for time in rows["time"]]  # dates end with 9999
    return rows.assign(time=dates.date2num(moments))  # type: ignore[no-untyped-call]


def _time_axis(axes: Axes, clock: Clock, ticks: int) -> None:
    if _shows_dates(clock):
        locator = dates.AutoDateLocator(minticks=2, maxticks=ticks)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        axes.set_xlabel("date")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True))
        axes.ticklabel_format(axis="x", useOffset=False)
        axes.set_xlabel(clock.timescale.unit or "time")


def _path(axes: Axes, past: pd.DataFrame, future: pd.DataFrame, clock: Clock) -> None:
    """The forecast is cut at about the counts' span, so that it leaves them room."""
    span = past["time"].max() - past["time"].min()
    ahead = max(FEWEST_AHEAD, int((future["horizon"] <= span).sum())) + 1
    if _has(future, "last_count"):
        future = future.head(ahead)
    past, future = _placed(past, clock), _placed(future, clock)
    notes = []
    if (replicates := past["replicate"].nunique()) > 1:
        notes.append(f"the first of {replicates} replicates, with the others in grey")
        for _, rows in past[past["count"] > 0].groupby("replicate"):
            axes.plot(rows["time"], rows["count"], ".-", color="0.8", lw=0.5, ms=2, zorder=0)
        past = past[past["replicate"] == future["replicate"].iloc[0]]

    seen, sizes = past[past["count"] > 0], past.drop_duplicates("time")
    band: dict[str, Any] = {"color": PATH, "lw": 0}
    axes.fill_between(sizes["time"], sizes["size_low"], sizes["size_high"], alpha=0.25, **band)
    axes.plot(sizes["time"], sizes["size"], color=PATH, label="true size")
    axes.plot(seen["time"], seen["count"], "o", color="black", ms=2.4, mew=0, label="count")
    for low, high in (("size_low", "size_high"), ("size_q25", "size_q75")):
        axes.fill_between(future["time"], future[low], future[high], alpha=0.13, **band)
    axes.plot(future["time"], future["size"], "--", color=PATH, label="forecast")

    least, most = seen["count"].min(), seen["count"].max()
    if "threshold" in future:
        threshold = future["threshold"].iloc[0]
        if threshold < least / FAR_BELOW and threshold < future["size_q25"].min():
            least = np.clip(future["size_low"].min(), least / ROOM, least)
            notes.append(f"the threshold, {say.count(threshold)}, lies further down")
        else:
            least, most = min(least, threshold), max(most, threshold)
            axes.axhline(threshold, color=theme.GREY, ls=":", label="threshold")
    _marks(axes, past)
    theme.note(axes, "; ".join(notes))
    most = np.clip(future["size"].max() / 2, most, ROOM * most)
    axes.set(yscale="log", ylim=(least / 2.5, 4 * most), ylabel="population size")
    axes.margins(x=0.015)
    theme.plain_numbers(axes)
    axes.yaxis.set_major_formatter(lambda size, _: words.size(size))
    _time_axis(axes, clock, 9)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=7, columnspacing=1.2)


def _marks(axes: Axes, past: pd.DataFrame) -> None:
    """Zeros along the foot, catastrophes along the top, and a ring round each bad count."""
    edge: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False, "ls": ""}
    if len(zeros := past[past["count"] == 0]["time"]):
        axes.plot(zeros, np.zeros(len(zeros)), marker="x", c="black", label="zero", **edge)
    if len(struck := past[past["catastrophe"] > MARKED]["time"].unique()):
        top = np.full(len(struck), 0.97)
        axes.plot(struck, top, marker="v", ms=5, c=STRIKE, label="catastrophe", **edge)
        axes.vlines(struck, 0, 1, STRIKE, lw=0.5, alpha=0.4, zorder=0, transform=edge["transform"])
    if len(bad := past[past["bad_count"] > MARKED]):
        ring: dict[str, Any] = {"marker": "o", "ms": 7, "mfc": "none", "c": WARNING}
        seen, unseen = bad[bad["count"] > 0], bad[bad["count"] == 0]
        axes.plot(seen["time"], seen["count"], ls="", label="bad count", **ring)
        if len(unseen):
            axes.plot(unseen["time"], unseen["count"], **ring, **edge)


def _risk(axes: Axes, future: pd.DataFrame, clock: Clock) -> None:
    start = "from time 0"
    if _has(future, "last_count"):
        last = future.iloc[0]
        date, count = clock.timescale.show(last["last_time"]), say.count(last["last_count"])
        start = f"after {date} (count: {count})"
    unit, length = clock.told_in(future["horizon"].iloc[-1])
    axes.set_xlabel(f"{unit}s {start}")
    if "threshold" not in future:
        axes.set_ylabel("risk")
        axes.text(0.5, 0.5, "give a threshold\nto see the risk", ha="center", va="center")
        return
    time = future["horizon"] / length
    axes.fill_between(time, future["risk_low"], future["risk_high"], color=PATH, alpha=0.2, lw=0)
    axes.plot(time, future["risk"], color=PATH, label="risk")
    ignoring = future["risk_without_catastrophes"]
    axes.plot(time, ignoring, "--", color=theme.GREY, label="ignoring catastrophes")
    if _has(future, "risk_if_trend_goes_on"):
        axes.plot(
            time, future["risk_if_trend_goes_on"], "-.", c=WARNING, label="if the trend goes on"
        )
    axes.set(xlim=(0, time.iloc[-1]), ylim=(0, min(max(axes.get_ylim()[1], 0.01), 1.02)))
    axes.set_ylabel(f"risk of falling to {say.count(future['threshold'].iloc[0])}")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.27), ncols=2, columnspacing=1)


def _residuals(axes: Axes, past: pd.DataFrame, clock: Clock) -> None:
    past = _placed(past.dropna(subset="residual"), clock)
    scores = past["residual"].clip(1e-6, 1 - 1e-6).map(NormalDist().inv_cdf)
    axes.axhspan(-1.96, 1.96, color="0.92", lw=0)
    axes.axhline(0, color=theme.GREY, lw=0.5)
    axes.plot(past["time"], scores, "o", color="black", ms=2.4, mew=0)
    reach = max(3, 1.1 * scores.abs().max())
    axes.set(ylabel="surprise (s.d.)", ylim=(-reach, reach))
    _time_axis(axes, clock, 5)


def _density(axes: Axes, name: str, rows: pd.DataFrame) -> None:
    """A logarithm is drawn on a linear axis, which is much the quicker to lay out."""
    is_log = rows["log"].iloc[0]
    place = np.log if is_log else np.asarray
    x = place(rows["value"])
    axes.fill_between(x, rows["posterior"], color=PATH, alpha=0.5, lw=0)
    axes.plot(x, rows["prior"], color="black", lw=0.7)
    ends = np.quantile(rows["value"], [0.22, 0.78])
    ticks = ends
    for digits in (1, 2, 3):  # the fewest that leave each tick about where it is
        ticks = np.array([float(f"{end:.{digits}g}") for end in ends])
        if abs(place(ticks) - place(ends)).max() < 0.1 * np.ptp(x):
            break
    axes.set_xticks(place(ticks), [_short(tick) for tick in ticks], fontsize=6)
    first, _, rest = say.PARAMETERS[name].rpartition(" ")
    axes.set_xlabel(f"{first}\n{rest}", fontsize=6.5)
    axes.set(yticks=[], ylim=(0, None))
    axes.spines["left"].set_visible(False)


def _short(value: float) -> str:
    """As in 0.02, 300 or 2e6."""
    if not value or 1e-3 <= abs(value) < 1e5:
        return f"{value:g}"
    mantissa, exponent = f"{value:e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"
