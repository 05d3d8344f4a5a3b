"""Gather the tables that `make discussion` has made, and draw a figure for each of its configs."""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from catastrophes.report import theme
from discussion_tables import GIVEN, LIMIT, NAMES, STAGES, growth_laws, invasion_rates, read

RUNS = Path("runs")
TABLES, FIGURES = RUNS / "discussion/tables", RUNS / "discussion/figures"

STAGE_STYLES = {
    GIVEN: {"color": "0.15", "marker": "x", "ls": "--"},
    1: {"color": theme.COLOURS["lrc"], "marker": "o"},
    10: {"color": "#3f68b0", "marker": "^"},
    100: {"color": "#1f9ea3", "marker": "v"},
    LIMIT: {"color": "#6dbb45", "marker": "s"},
}
COLOURS, MARKERS = ("#17607d", "0.15", "#e08a1e", "#b5332e", "#8c8fd0"), "o^vDs"
TAU, RATIO = r"mean extinction time $\tau$", r"$\tau$ with noise / $\tau$ at $\alpha = 1$"

Line = tuple[pd.DataFrame, dict[str, Any]]


def by_stage(table: pd.DataFrame) -> Iterator[Line]:
    for alpha, rows in table.groupby("alpha"):
        yield rows, STAGE_STYLES[alpha] | {"label": STAGES[alpha]}


def by_value(table: pd.DataFrame, column: str, label: str = "{}") -> Iterator[Line]:
    for index, (value, rows) in enumerate(table.groupby(column, sort=False)):
        style = {"color": COLOURS[index], "marker": MARKERS[index]}
        yield rows, style | {"label": label.format(value)}


def along_alpha(axes: Axes, rows: pd.DataFrame, column: str, style: dict[str, Any]) -> None:
    """The model as given stands apart, as it is not on the way from α = 1 to noise."""
    given, *way = rows.sort_values("alpha")[column]
    axes.plot(0, given, mfc="white", **style | {"label": None})
    axes.plot([1, 2, 3], way[:3], **style)
    axes.plot([3, 4], way[2:], ls=":", **style | {"label": None})
    axes.set_xticks(range(5), ["as\ngiven", "1", "10", "100", "noise"])
    axes.set_xlabel(r"scale $\alpha$")


def ratios(rows: pd.DataFrame, along: str, column: str) -> pd.Series:
    both = rows.pivot(index=along, columns="alpha", values=column)
    return both[LIMIT] / both[1]


def mark_equal_risk(axes: Axes) -> None:
    axes.set(yscale="log", ylabel=RATIO)
    low, high = axes.get_ylim()
    low /= (high / low) ** 0.06  # room for the words
    axes.axhspan(low, 1, color="0.92", lw=0, zorder=0)
    axes.set_ylim(low, high)
    axes.text(0.03, 0.02, "noise kills sooner", color=theme.GREY, transform=axes.transAxes)


def finish(figure: Figure, panels: Sequence[Axes]) -> Figure:
    """With the first panel's legend beneath them all."""
    for axes, letter in zip(panels, ascii_uppercase, strict=False):
        theme.letter(axes, letter)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def growth_laws_figure() -> Figure:
    figure = theme.new_figure(2.8)
    a, b, c = figure.subplots(1, 3)
    times = growth_laws(TABLES, "extinction_times").query("K == 1000")
    for rows, style in by_value(times, "law"):
        along_alpha(a, rows[rows["lambda"] == 0.1], "tau_exact", style)
        c.plot(ratios(rows, "lambda", "tau_exact"), **style)
    for rows, style in by_value(growth_laws(TABLES, "exponents"), "law"):
        along_alpha(b, rows[rows["lambda"] == 0.1], "nu_exact_fit", style)
    a.set(yscale="log", ylabel=TAU)
    b.set(ylabel=r"exponent $\nu$ in $\tau \propto K^\nu$", ylim=(0, None))
    c.set(xscale="log", xlabel=theme.LABELS["lambda"])
    theme.plain_log_ticks(c.xaxis)
    mark_equal_risk(c)
    return finish(figure, [a, b, c])


def fishery_figure() -> Figure:
    figure = theme.new_figure(4.7)
    panels = figure.subplots(2, 3, sharex="row", sharey="col")
    times, yields, optima = (read(TABLES, "fishery", name) for name in NAMES["fishery"])
    cells = times.assign(value=yields["average_exact"])  # one average, so one row for each cell
    policies = {"effort": ("E", "effort $E$"), "escapement": ("b", "escapement $b$")}
    for row, (study, (parameter, label)) in zip(panels, policies.items(), strict=True):
        for rows, style in by_stage(cells[cells["study"] == study]):
            best = optima[(optima["study"] == study) & (optima["alpha"] == rows["alpha"].iloc[0])]
            curves = rows["value"], rows["tau_exact"], rows["value"] * rows["tau_exact"]
            stars = best["value"], best["tau"], best["value"] * best["tau"]
            for axes, curve, star in zip(row, curves, stars, strict=True):
                axes.plot(rows[parameter], curve, **style | {"marker": None})
                axes.plot(best["best"], star, "*", color=style["color"], ms=8, mec="w", mew=0.3)
        row[0].set(xlabel=label, ylabel="yield", ylim=(0, 380))
        row[1].set(xlabel=label, ylabel=TAU, yscale="log")
        row[2].set(xlabel=label, ylabel=r"total catch, yield $\times\ \tau$", yscale="log")
    for axes in panels.ravel():
        axes.minorticks_off()
    return finish(figure, panels.ravel())


def rivals_figure() -> Figure:
    figure = theme.new_figure(2.7)
    a, b, c = figure.subplots(1, 3, sharex=True)
    for rows, style in by_stage(read(TABLES, "rivals", "extinction_times")):
        a.errorbar(rows["c"], rows["tau"], 2 * rows["tau_se"], **style)
        b.plot(rows["c"], 100 * rows["first_A"], **style)
        if rows["alpha"].iloc[0] in (GIVEN, LIMIT):
            rates = rows.apply(invasion_rates, axis=1, result_type="expand")
            c.plot(rows["c"], rates, **style | {"marker": None, "label": None})
            for name, rate in rates.iloc[0].items():
                is_below = name == "A" and rows["alpha"].iloc[0] == GIVEN
                place = (0.03, rate + (-0.19 if is_below else 0.03))
                c.text(*place, name, color=style["color"], fontstyle="italic")
    c.axhline(0, color=theme.GREY, lw=0.5)
    a.set(ylabel=r"mean time of coexistence $\tau$", ylim=(0, None))
    b.set(ylabel="$A$ falls first (% of trials)", ylim=(0, 104))
    c.set(ylabel="invasion rate", ylim=(None, 1.15))
    for axes in (a, b, c):
        axes.set(xlabel="competition $c$", xticks=np.arange(0, 1.7, 0.4))
    return finish(figure, [a, b, c])


def bet_hedging_figure() -> Figure:
    figure = theme.new_figure(3.0)
    a, b = figure.subplots(1, 2)
    times, optima = (read(TABLES, "bet-hedging", name) for name in NAMES["bet-hedging"])
    for rows, style in by_stage(times.query("study == 'best_switching'")):
        a.errorbar(rows["s"], rows["tau"], 2 * rows["tau_se"], **style | {"ms": 2.5})
        best = optima[optima["alpha"] == rows["alpha"].iloc[0]]
        a.plot(best["best"], best["tau"], "*", color=style["color"], ms=9, mew=0, zorder=5)
    a.set(xscale="log", yscale="log", xlabel="switching rate $s$", ylabel=TAU)
    rare = times.query("study == 'rare_switching'")
    for rows, style in by_value(rare, "lambda", "$\\lambda$ = {:g}"):
        errors = rows.assign(share=rows["tau_se"] / rows["tau"])
        shares = errors.pivot(index="s", columns="alpha", values="share")
        ratio = ratios(rows, "s", "tau")
        b.errorbar(ratio.index, ratio, 2 * ratio * np.hypot(shares[1], shares[LIMIT]), **style)
    b.set(xlabel="switching rate $s$", xticks=[0, 0.001, 0.002, 0.003])
    b.legend(loc="lower left", bbox_to_anchor=(0, 0.1))
    mark_equal_risk(b)
    theme.plain_log_ticks(a.xaxis, a.yaxis, b.yaxis)
    b.set_yticks([0.4, 0.6, 0.8, 1, 1.2, 1.4])
    return finish(figure, [a, b])


def main() -> None:
    makers = (growth_laws_figure, fishery_figure, rivals_figure, bet_hedging_figure)
    FIGURES.mkdir(parents=True, exist_ok=True)
    for (config, names), make in zip(NAMES.items(), makers, strict=True):
        (TABLES / config).mkdir(parents=True, exist_ok=True)
        for name in names:
            shutil.copy(RUNS / config / f"results/tables/{name}.csv", TABLES / config)
        theme.draw(make, [str(FIGURES / f"{config}.{kind}") for kind in ("png", "pdf")])
    print(f"The figures are in {FIGURES}/")


if __name__ == "__main__":
    main()
