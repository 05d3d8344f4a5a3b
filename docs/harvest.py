"""Draw docs/harvest.png from the tables of `catastrophes run config/harvest.yaml`."""

import sys
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from catastrophes.report import theme
from catastrophes.report.tables import read_table
from catastrophes.studies.harvest_panel import harvest_panel
from catastrophes.sweeps.panel import of_study

TABLES = Path(sys.argv[1] if sys.argv[1:] else "runs/harvest", "results/tables")


def ordering(times: pd.DataFrame, axes: Axes) -> None:
    taus = times.pivot_table("tau_exact", ["lambda_base", "demographic", "K_base"], "model")
    ratios = (taus["les"] / taus["lrc"]).rename("ratio").reset_index()
    rates = ratios.groupby("lambda_base")
    for index, (rate, both) in enumerate(rates):
        colour = theme.shade("population", index, len(rates))
        for (_, rows), style in zip(both.groupby("demographic"), ("D-", "x--"), strict=True):
            axes.plot(rows["K_base"], rows["ratio"], style, color=colour)
        end = both["K_base"].max(), both["ratio"].iloc[-1]
        axes.annotate(f"λ = {rate}", end, (7, 2), textcoords="offset points", fontsize=7)
    for value, style in zip(ratios["demographic"].unique(), ("D-", "x--"), strict=True):
        axes.plot([], [], style, color=theme.GREY, label=f"v = {value:g}")
    axes.axhline(1, color=theme.GREY, lw=0.5)
    axes.set(xscale="log", yscale="log", xlabel=theme.label("K"), ylabel="τ, LES over LRC")
    theme.plain_numbers(axes)


def figure() -> Figure:
    drawn = theme.new_figure(3.2)
    left, right = drawn.subplots(1, 2)
    harvest_panel(read_table(TABLES / "maximum_harvest.csv"), ["alpha", "demographic"], left)
    ordering(of_study(read_table(TABLES / "extinction_times.csv"), "ordering"), right)
    for axes, letter in ((left, "A"), (right, "B")):
        theme.letter(axes, letter)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2)
    return drawn


if __name__ == "__main__":
    theme.draw(figure, [str(Path(__file__).with_suffix(".png"))])
