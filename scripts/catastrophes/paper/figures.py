"""The paper's figures."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..report import theme
from ..report.tables import read_table
from ..sweeps.panel import of_study, points, tau_panel

LIMIT_OFFSET = 3
"""α = ∞ is drawn at this many times the largest finite α."""

ORDER_COLOURS = ("#2d1254", "#9c2f8f", "#e0594f", "#e8a030")
"""Of the first four cumulants. They differ in lightness too, for grey print."""


def _study_panel(axes: Axes, tables: Sequence[str], parameter: str) -> None:
    """From a study's extinction times and curves."""
    times, curves = map(read_table, tables)
    tau_panel(axes, times, curves, parameter)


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
    over_time, along_beta = figure.subplots(1, 2)
    for order, marker in enumerate("os^D", 1):
        colour = ORDER_COLOURS[order - 1]
        rows, scaled = _order(in_time, order)
        value, error = scaled["cumulant"], 2 * scaled["cumulant_se"]
        over_time.fill_between(
            rows["time"], value - error, value + error, color=colour, alpha=0.4, lw=0
        )
        over_time.plot(rows["time"], value, color=colour)
        over_time.axhline(scaled["cumulant_exact"].iloc[-1], color=theme.GREY, ls="--", lw=0.7)
        end = (rows["time"].iloc[-1], value.iloc[-1])
        over_time.annotate(
            f"$n$ = {order}", end, (0, 3), textcoords="offset points", ha="right", fontsize=7
        )

        rows, scaled = _order(stationary, order)
        along_beta.plot(rows["beta"], scaled["cumulant_exact"], "--", color=colour)
        along_beta.errorbar(
            rows["beta"],
            scaled["cumulant"],
            2 * scaled["cumulant_se"],
            fmt=marker,
            color=colour,
            markeredgewidth=0,
            label=f"$n$ = {order}",
        )
    over_time.set(xlabel=theme.TIME, ylabel="cumulant $C_n/K^n$")
    along_beta.set(xscale="log", xlabel=r"scale $\beta$", ylabel="stationary cumulant $C_n/K^n$")
    along_beta.legend(loc="center right", bbox_to_anchor=(1, 0.6))
    theme.letter(over_time, "A")
    theme.letter(along_beta, "B")
    return figure


def _order(table: pd.DataFrame, order: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of one cumulant, and their values in units of Kⁿ."""
    rows = table[table["order"] == order]
    return rows, rows.filter(like="cumulant").div(rows["K"] ** order, axis=0)


def figure3(a: str, b_means: str, b: Sequence[str], c: Sequence[str], d: str) -> Figure:
    figure = theme.new_figure(6.4)
    layout = figure.add_gridspec(2, 2, height_ratios=[1.3, 1])
    frames = read_table(a).groupby("alpha")
    rows_of_two = math.ceil(len(frames) / 2)
    grid = layout[0].subgridspec(rows_of_two, 2).subplots(sharex=True, sharey=True, squeeze=False)
    for axes, (_, rows) in zip(grid.flat, frames, strict=False):
        _histogram(axes, rows)
    grid[len(grid) // 2, 0].set_ylabel("stationary density")
    for axes in grid[-1]:
        axes.set_xlabel(r"$\log_{10} X$")

    stack = layout[1].subgridspec(2, 1, height_ratios=[1, 2.6])
    means, times = stack.subplots(sharex=True, squeeze=False).flat
    _along_alpha(means, times, read_table(b_means), b)
    against_K, exponents = figure.add_subplot(layout[2]), figure.add_subplot(layout[3])
    _study_panel(against_K, c, "K")
    against_K.legend()
    _exponents(exponents, read_table(d))
    for axes, letter in zip((grid[0, 0], means, against_K, exponents), "ABCD", strict=True):
        theme.letter(axes, letter)
    return figure


def _histogram(axes: Axes, rows: pd.DataFrame) -> None:
    model, alpha, x = rows["model"].iloc[0], rows["alpha"].iloc[0], rows["log10_X"]
    axes.fill_between(x, rows["density"], step="mid", color=theme.COLOURS[model], alpha=0.55, lw=0)
    axes.plot(x, rows["density_exact"], color="black", lw=0.6)
    label = "LES limit" if model == "les" else rf"$\alpha$ = {alpha:g}"
    axes.text(0.06, 0.85, label, transform=axes.transAxes, fontsize=7)
    axes.set(yscale="log", ylim=(2e-3, 40), yticks=[0.01, 0.1, 1, 10])
    axes.minorticks_off()


def _along_alpha(means: Axes, times: Axes, cumulants: pd.DataFrame, tables: Sequence[str]) -> None:
    _study_panel(times, tables, "alpha")
    cells = read_table(tables[0])
    limit = cells[np.isinf(cells["alpha"])]
    at_infinity = LIMIT_OFFSET * cells["alpha"].replace(np.inf, np.nan).max()
    points(times, [at_infinity] * len(limit), limit["tau"], limit["tau_se"], "les")
    for value in limit["tau_exact"]:
        times.axhline(value, color=theme.COLOURS["les"])
    times.legend(loc="lower right")
    times.set_ylabel(theme.TAU.replace(" (", "\n("))

    rows = of_study(cumulants, "figure3b").query("order == 1")
    for model, part in rows.groupby("model"):
        x, exact = part["alpha"].replace(np.inf, at_infinity), part["cumulant_exact"]
        points(means, x, part["cumulant"] / exact, part["cumulant_se"] / exact, str(model))
    means.axhline(1, color=theme.GREY, ls="--", lw=0.7)
    means.set(ylabel="mean / $K$")
    means.margins(y=0.6)
    if len(limit):
        ticks = [
            t for t in 10.0 ** np.arange(-6, 12) if cells["alpha"].min() <= t < at_infinity / 2
        ]
        times.set_xticks([*ticks, at_infinity], [*(f"{t:g}" for t in ticks), r"$\infty$"])
        times.set_xticks([], minor=True)


def _exponents(axes: Axes, table: pd.DataFrame) -> None:
    for model, rows in table.sort_values("sigma2").groupby("model", sort=False):
        colour = theme.COLOURS[str(model)]
        axes.plot(rows["sigma2"], rows["nu_exact_fit"], color=colour)
        axes.plot(rows["sigma2"], rows["nu_asymptotic"], ":", color=colour)
        points(
            axes, rows["sigma2"], rows["nu"], rows["nu_se"], str(model), label=str(model).upper()
        )
    axes.plot([], [], color=theme.GREY, label=r"same fit, exact $\tau$")
    axes.plot([], [], ":", color=theme.GREY, label=r"$K \to \infty$")
    axes.set(xlabel=r"noise $\sigma^2 = \lambda \ln^2 f$", ylabel=r"exponent $\nu$")
    if len(table):
        axes.loglog()
        theme.plain_log_ticks(axes.xaxis, axes.yaxis)
    axes.legend()


def supplementary1(tables: Sequence[str]) -> Figure:
    figure = theme.new_figure(2.7, theme.WIDTH / 2)
    axes = figure.subplots()
    _study_panel(axes, tables, "x0")
    axes.set_yscale("function", functions=(np.log1p, np.expm1))  # shifted, so that τ = 0 shows
    axes.autoscale(axis="y")
    axes.set_ylim(-0.3, 3 * axes.get_ylim()[1])
    powers = range(1, int(np.log10(axes.get_ylim()[1])) + 1)
    axes.set_yticks([0, *(10.0**p for p in powers)], ["0", *(f"$10^{{{p}}}$" for p in powers)])
    axes.legend(loc="lower right")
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
    inset.tick_params(labelsize=6, pad=1)
    theme.letter(means, "A")
    theme.letter(times, "B")
    return figure
