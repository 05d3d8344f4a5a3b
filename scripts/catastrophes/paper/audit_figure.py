"""The figure of what the paper could not see."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, TwoSlopeNorm
from matplotlib.figure import Figure

from ..report import theme
from ..report.tables import read_table
from ..sweeps.panel import points
from ..sweeps.statuses import SAMPLED

PAPERS_LARGEST_K = 1e4

RATIOS = (0.25, 0.5, 0.7, 1, 2, 10, 100, 1000)
"""The contours of the map. They are closer below 1, where the ratio never gets far."""


def audit(step_bias: str, convergence: str, ordering: str) -> Figure:
    figure = theme.new_figure(5.4)
    panels = list(figure.subplot_mosaic("AB;CC").values())
    _step_bias(panels[0], read_table(step_bias))
    _convergence(panels[1], read_table(convergence))
    _ordering(panels[2], read_table(ordering))
    for axes, letter in zip(panels, "ABC", strict=True):
        theme.letter(axes, letter)
    return figure


def _step_bias(axes: Axes, table: pd.DataFrame) -> None:
    table = table[table["status"].isin(SAMPLED)]
    table = table.assign(bias=100 * table["bias"], bias_se=100 * table["bias_se"])
    paper = table[table["scheme"] == "paper"]
    growing = paper["jump_growth"].astype(str) == "True"
    variants = {
        "LES, Milstein": ("les", paper[paper["model"] == "les"], "-"),
        "LRC, growth on jump steps": ("lrc", paper[growing], "--"),
        "LRC, none": ("lrc", paper[(paper["model"] == "lrc") & ~growing], "-"),
    }
    for label, (model, rows, dash) in variants.items():
        style = {
            "color": theme.shade(model, int(dash == "--"), 2),
            "linestyle": dash,
            "label": label,
        }
        points(axes, rows["dt"], rows["bias"], rows["bias_se"], model, **style)
    # The exact scheme has no such step, so it stands to the left of them all, side by side.
    left = paper["dt"].min() / 4 if len(paper) else 1e-4
    for shift, (_, row) in enumerate(table[table["scheme"] == "exact"].iterrows()):
        points(axes, [left * 1.3**shift], [row["bias"]], [row["bias_se"]], row["model"])
    axes.axhline(0, color=theme.GREY, lw=0.5, zorder=0)
    axes.set(
        xscale="log", xlabel="time step $dt$ of the paper's scheme", ylabel=r"bias of $\tau$ (%)"
    )
    steps = sorted(set(paper["dt"]))
    axes.set_xticks([left * 1.15, *steps], ["exact\nscheme", *(f"{dt:g}" for dt in steps)])
    axes.minorticks_off()
    axes.legend(loc="upper left", handlelength=3)


def _convergence(axes: Axes, table: pd.DataFrame) -> None:
    for model, part in table.groupby("model", sort=False):
        for index, (lam, rows) in enumerate(part.groupby("lambda")):
            axes.plot(
                rows["K_to"],
                rows["nu_exact_fit"] / rows["nu_asymptotic"],
                theme.DASHES[index % 4],
                color=theme.COLOURS[str(model)],
                label=rf"{str(model).upper()}, $\lambda$ = {lam:g}",
            )
    axes.axhline(1, color=theme.GREY, lw=0.5, zorder=0)
    axes.axvline(PAPERS_LARGEST_K, color=theme.GREY, lw=0.7, ls=":", label="the paper's range")
    axes.set(
        xscale="log", xlabel="largest $K$ in the fit", ylabel=r"fitted $\nu$ / asymptotic $\nu$"
    )
    axes.legend(loc="upper right")


def _ordering(axes: Axes, table: pd.DataFrame) -> None:
    ratio = table[table["grid"] == "map"].pivot(
        index="lambda", columns="K_base", values="log10_ratio"
    )
    ratio = ratio.replace([np.inf, -np.inf], np.nan)
    colours = LinearSegmentedColormap.from_list(
        "", [theme.COLOURS["les"], "white", theme.COLOURS["lrc"]]
    )
    grid = (ratio.columns, ratio.index, ratio.to_numpy())
    if min(ratio.shape) > 1:
        levels = np.log10(RATIOS)
        filled = axes.contourf(
            *grid, levels, cmap=colours, norm=TwoSlopeNorm(0, -0.6, 3.5), extend="both"
        )
        axes.contour(*grid, [0], colors="black", linewidths=1.2)
        bar = axes.figure.colorbar(
            filled, ax=axes, label=r"$\tau_\mathrm{LES} / \tau_\mathrm{LRC}$"
        )
        bar.set_ticks(levels.tolist(), labels=[f"{10**level:.4g}" for level in levels])
    paper = table[table["grid"] == "paper"]
    axes.plot([], [], color="black", lw=1.2, label="equal risk; LES is riskier above")
    axes.plot(
        paper["K_base"],
        paper["lambda"],
        "o",
        ms=2.8,
        mec="black",
        mfc="white",
        mew=0.5,
        label="grid of Figure 3D",
    )
    axes.set(xscale="log", xlabel=theme.LABELS["K"], ylabel=theme.LABELS["lambda"])
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0.1)
