"""The paper's figures."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..report import theme
from ..report.tables import read_table
from ..sweeps.panel import of_study, points, tau_panel

LIMIT_OFFSET = 5
"""α = ∞ is drawn at this many times the α at which the exact curve ends."""

ORDER_COLOURS = ("#2d1254", "#9c2f8f", "#e0594f", "#e8a030")
"""Of the first four cumulants. They differ in lightness too, for grey print."""

ORDER_MARKERS = (("o", 1.1), ("s", 1.1), ("^", 1.6), ("D", 0.75))
"""With their relative sizes. The last two meet at 0, where the diamond must not hide the other."""

NUMERALS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


def _study_panel(axes: Axes, tables: Sequence[str], parameter: str) -> None:
    """From a study's extinction times and curves."""
    times, curves = map(read_table, tables)
    tau_panel(axes, times, curves, parameter)


def _key(label: str, line: Literal["", "-", "--", ":"] = "-", **look: Any) -> Line2D:
    """An entry of a legend that says what a kind of mark means, in any colour."""
    look.setdefault("color", theme.GREY)
    return Line2D([], [], linestyle=line, label=label, markeredgewidth=0, **look)


def _legend(axes: Axes, loc: Any) -> None:
    """A study's series as their points, and then what the lines are."""
    keys = [
        _key(f"{label}, simulated", "", marker=series.get_marker(), color=series.get_color())
        for series in axes.lines
        if not (label := str(series.get_label())).startswith("_")
    ]
    axes.legend(handles=[*keys, _key("exact")], loc=loc)


def figure1(paths: str) -> Figure:
    table = read_table(paths)
    figure = theme.new_figure(2.3)
    titles = {"lrc": "Random catastrophes (LRC)", "les": "Environmental stochasticity (LES)"}
    for axes, letter, model in zip(figure.subplots(1, 2, sharey=True), "AB", titles, strict=True):
        path = table[table["model"] == model]
        axes.plot(path["time"], path["X"], color=theme.COLOURS[model])
        axes.set(yscale="log", xlabel=theme.TIME, ylabel="population $X$", title=titles[model])
        axes.label_outer()
        theme.letter(axes, letter)
    return figure


def figure2(a: str, b: str) -> Figure:
    in_time, stationary = read_table(a), read_table(b)
    figure = theme.new_figure(2.8)
    over_time, along_beta = figure.subplots(1, 2, sharey=True, gridspec_kw={"wspace": 0.06})
    for order, (marker, scale) in enumerate(ORDER_MARKERS, 1):
        colour = ORDER_COLOURS[order - 1]
        rows, scaled = _order(in_time, order)
        value, error = scaled["cumulant"], 2 * scaled["cumulant_se"]
        over_time.fill_between(
            rows["time"], value - error, value + error, color=colour, alpha=0.4, lw=0
        )
        over_time.plot(rows["time"], value, color=colour)
        over_time.axhline(scaled["cumulant_exact"].iloc[-1], color=theme.GREY, ls="--", lw=0.7)
        _name_order(over_time, order, rows["time"].iloc[-1], value.iloc[-1], "right")

        rows, scaled = _order(stationary, order)
        along_beta.plot(rows["beta"], scaled["cumulant_exact"], "--", color=colour)
        along_beta.errorbar(
            rows["beta"],
            scaled["cumulant"],
            2 * scaled["cumulant_se"],
            fmt=marker,
            color=colour,
            markeredgewidth=0,
            markersize=scale * mpl.rcParams["lines.markersize"],
        )
        _name_order(
            along_beta, order, rows["beta"].iloc[0], scaled["cumulant_exact"].iloc[0], "left"
        )
    over_time.set(xlabel=theme.TIME, ylabel="cumulant $C_n/K^n$")
    along_beta.set(xscale="log", xlabel=r"scale $\beta$", ylabel="stationary cumulant $C_n/K^n$")
    along_beta.xaxis.set_major_formatter("{x:g}")
    along_beta.minorticks_off()
    along_beta.tick_params(labelleft=True)
    over_time.margins(y=0.12)  # room for the legends
    top: dict[str, Any] = {"loc": "upper right", "ncols": 2, "borderaxespad": 0, "columnspacing": 1}
    over_time.legend(handles=[_key("simulated"), _key("exact, stationary", "--", lw=0.7)], **top)
    along_beta.legend(handles=[_key("simulated", "", marker="o"), _key("exact", "--")], **top)
    theme.letter(over_time, "A")
    theme.letter(along_beta, "B")
    return figure


def _name_order(axes: Axes, order: int, x: float, y: float, side: str) -> None:
    """Just above its line, so that neither colour nor a legend is needed to tell which it is."""
    size = theme.font_size(7)
    axes.annotate(f"$n$ = {order}", (x, y), (0, 3), textcoords="offset points", ha=side, size=size)


def _order(table: pd.DataFrame, order: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of one cumulant, and their values in units of Kⁿ."""
    rows = table[table["order"] == order]
    return rows, rows.filter(like="cumulant").div(rows["K"] ** order, axis=0)


def figure3(a: str, b_means: str, b: Sequence[str], c: Sequence[str], d: str) -> Figure:
    figure = theme.new_figure(6.4)
    layout = figure.add_gridspec(2, 2, height_ratios=[1.3, 1], wspace=0.05)
    frames = read_table(a).groupby("alpha")
    rows_of_two = math.ceil(len(frames) / 2)
    grid = layout[0].subgridspec(rows_of_two, 2).subplots(sharex=True, sharey=True, squeeze=False)
    for number, (axes, (_, rows)) in enumerate(zip(grid.flat, frames, strict=False), 1):
        _histogram(axes, rows, "x" * (number // 10) + NUMERALS[number % 10])
    bars = Patch(color=theme.GREY, alpha=0.55, lw=0, label="simulated")
    grid[0, 1].legend(  # above the frames, beside the panel's letter
        handles=[bars, _key("exact", color="black", lw=0.6)],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=2,
        borderaxespad=0.2,
        columnspacing=1,
    ).set_in_layout(False)
    grid[len(grid) // 2, 0].set_ylabel("stationary density")
    for axes in grid[-1]:
        axes.set_xlabel(r"$\log_{10} X$")

    stack = layout[1].subgridspec(2, 1, height_ratios=[1, 2.6])
    means, times = stack.subplots(sharex=True, squeeze=False).flat
    _along_alpha(means, times, read_table(b_means), b)
    against_K, exponents = figure.add_subplot(layout[2]), figure.add_subplot(layout[3])
    _study_panel(against_K, c, "K")
    theme.plain_numbers(against_K)
    _round_ticks(against_K.yaxis)
    _legend(against_K, loc="upper left")
    _exponents(exponents, read_table(d))
    for axes, letter in zip((grid[0, 0], means, against_K, exponents), "ABCD", strict=True):
        theme.letter(axes, letter)
    return figure


def _histogram(axes: Axes, rows: pd.DataFrame, numeral: str) -> None:
    model, alpha, x = rows["model"].iloc[0], rows["alpha"].iloc[0], rows["log10_X"]
    axes.fill_between(x, rows["density"], step="mid", color=theme.COLOURS[model], alpha=0.55, lw=0)
    axes.plot(x, rows["density_exact"], color="black", lw=0.6)
    label = "LES limit" if model == "les" else f"α = {alpha:g}"
    axes.text(0.04, 0.87, f"({numeral}) {label}", transform=axes.transAxes, size=theme.font_size(7))
    axes.set(yscale="log", ylim=(2e-3, 40), yticks=[0.01, 0.1, 1, 10])
    axes.yaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
    axes.minorticks_off()


def _along_alpha(means: Axes, times: Axes, cumulants: pd.DataFrame, tables: Sequence[str]) -> None:
    cells, curves = map(read_table, tables)
    tau_panel(times, cells, curves, "alpha")
    limit = cells[np.isinf(cells["alpha"])]
    alphas = np.array([*cells["alpha"], *curves["alpha"]], float)
    last = alphas[np.isfinite(alphas)].max()
    at_infinity = LIMIT_OFFSET * last
    points(times, [at_infinity] * len(limit), limit["tau"], limit["tau_se"], "les")
    for value in limit["tau_exact"]:
        times.axhline(value, color=theme.COLOURS["les"])
    _legend(times, loc="lower right")
    times.minorticks_off()
    times.set_ylabel(theme.TAU.replace(" (", "\n("))

    rows = of_study(cumulants, "figure3b").query("order == 1")
    for model, part in rows.groupby("model"):
        x, exact = part["alpha"].replace(np.inf, at_infinity), part["cumulant_exact"]
        points(means, x, part["cumulant"] / exact, part["cumulant_se"] / exact, str(model))
    means.axhline(1, color=theme.GREY, lw=0.7)
    means.set(ylabel="mean / $K$")
    means.margins(y=0.6)
    if len(limit):
        ticks = [t for t in 10.0 ** np.arange(-6, 12) if cells["alpha"].min() <= t <= last]
        times.set_xticks([*ticks, at_infinity], [*(f"{t:g}" for t in ticks), "∞"])


def _exponents(axes: Axes, table: pd.DataFrame) -> None:
    keys = []
    for model, rows in table.sort_values("sigma2").groupby("model", sort=False):
        colour = theme.COLOURS[str(model)]
        axes.plot(rows["sigma2"], rows["nu_exact_fit"], color=colour)
        axes.plot(rows["sigma2"], rows["nu_asymptotic"], ":", color=colour)
        points(axes, rows["sigma2"], rows["nu"], rows["nu_se"], str(model))
        label = f"{str(model).upper()}, slope of simulated τ"
        keys.append(_key(label, "", marker=theme.MARKERS[str(model)], color=colour))
    keys += [_key("slope of exact τ, at the same K"), _key("exact slope as K → ∞", ":")]
    axes.set(
        xlabel=r"noise $\sigma^2 = \lambda \ln^2 f$",
        ylabel=r"exponent $\nu$ in $\tau \propto K^\nu$",
    )
    if len(table):
        axes.loglog()
        for axis in axes.xaxis, axes.yaxis:
            _round_ticks(axis)
        axes.minorticks_off()
    axes.legend(handles=keys, loc="upper right", borderaxespad=0, handletextpad=0.5)


def _round_ticks(axis: Axis) -> None:
    """On a log axis of up to three decades, whose powers of ten may be just two ticks."""
    low, high = axis.get_view_interval()
    if axis.get_scale() == "log" and high < 1000 * low:
        theme.plain_log_ticks(axis)
        if high < 30 * low:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 1.5, 2, 3, 4, 6, 8)))


def supplementary1(tables: Sequence[str]) -> Figure:
    figure = theme.new_figure(2.7, theme.WIDTH / 2)
    axes = figure.subplots()
    times, curves = map(read_table, tables)
    tau_panel(axes, times, curves, "x0")
    axes.set_yscale("function", functions=(np.log1p, np.expm1))  # shifted, so that τ = 0 shows
    axes.autoscale(axis="y")
    axes.set_ylim(-0.4, 3 * axes.get_ylim()[1])
    powers = range(1, int(np.log10(axes.get_ylim()[1])) + 1)
    axes.set_yticks([0, *(10.0**p for p in powers)], ["0", *(f"$10^{{{p}}}$" for p in powers)])
    axes.xaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    # At the threshold both models have τ = 0: a larger circle stays in sight behind the square.
    at_once = times.query("model == 'lrc' and tau == 0")
    behind: dict[str, Any] = {"mew": 0, "ms": 2.2 * mpl.rcParams["lines.markersize"], "zorder": 1.9}
    axes.plot(at_once["x0"], at_once["tau"], "o", color=theme.COLOURS["lrc"], **behind)
    _legend(axes, loc="lower right")
    return figure


def supplementary2(a: str, b: Sequence[str], b_inset: Sequence[str]) -> Figure:
    figure = theme.new_figure(3)
    means, times = figure.subplots(1, 2)
    table = read_table(a)
    for (model, absorbing), rows in table.groupby(
        ["model", table["threshold"].notna()], sort=False
    ):
        label = f"{str(model).upper()}, {'with' if absorbing else 'no'} extinction"
        colour = theme.shade(str(model), int(bool(absorbing)), 3)
        means.plot(
            rows["time"], rows["cumulant"], "--" if absorbing else "-", color=colour, label=label
        )
    means.axhline(
        table["cumulant_exact"].max(), color=theme.GREY, ls=":", lw=0.7, label="stationary mean"
    )
    means.set(xlabel=theme.TIME, ylabel="mean population", ylim=(0, 1.5 * table["cumulant"].max()))
    means.legend(loc="upper right")

    _study_panel(times, b, "lambda")
    times.set_xlabel(r"catastrophe rate $\lambda$, with $\sigma^2 = -2\lambda\ln f$")
    times.legend(loc="lower left", ncols=2, borderaxespad=0.1)
    times.margins(y=0.1)
    inset = times.inset_axes((0.58, 0.6, 0.4, 0.38))
    _study_panel(inset, b_inset, "K")
    inset.set(xlabel="$K$", ylabel=r"$\tau$")
    inset.xaxis.labelpad = inset.yaxis.labelpad = 0
    inset.tick_params(labelsize=theme.font_size(6), pad=1)
    theme.letter(means, "A")
    theme.letter(times, "B")
    return figure
