"""The figure of a study of equations. Each panel shows every cell, or says what it leaves out."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..report import theme, words
from .results import Results, Row, Setting, spelt, stage

Panel = Callable[[Axes], None]
Marks = tuple[float, float, float]
"""An exact value, a simulated one, and the latter's standard error. Each may be NaN."""

ROW_HEIGHT = 2.35
"""In inches, for two panels with their legends beneath."""

MOST_LINES = 5
LONGEST_LABEL = 32
WIDE = 30
"""An axis whose values span more than this factor is logarithmic."""

SYMBOLS = "osD^v"
POPULATION_COLOURS = ("#17607d", "#e08a1e", "#5b2a86", "#45a85a", "#b5332e", "0.4")


def study(grid: str, optimise: Mapping[str, str] | None, **paths: str) -> Figure:
    results = Results.read(grid, paths, optimise)
    panels = list(_panels(results))
    rows = math.ceil(len(panels) / 2)
    figure = theme.new_figure(ROW_HEIGHT * rows + 0.2)
    title = theme.user_text(results.design.study, "")
    figure.suptitle(title, fontweight="bold", fontsize=theme.font_size(10))
    places = list(range(len(panels)))
    if len(panels) % 2:  # the third takes the spare place, so that two paths are side by side
        places.insert(wide := min(2, len(panels) - 1), wide)
    mosaic = figure.subplot_mosaic(np.reshape(places, (-1, 2)).tolist())
    for index, (axes, draw) in enumerate(zip(mosaic.values(), panels, strict=True)):
        draw(axes)
        theme.plain_numbers(axes)
        theme.letter(axes, ascii_uppercase[index % len(ascii_uppercase)])
        _legend_beneath(axes)
    return figure


def _panels(results: Results) -> Iterator[Panel]:
    design = results.design
    for alpha in (None, math.inf):
        if results.rows("sample_paths", alpha=alpha):
            yield partial(_path, results, alpha)
    yield partial(_risk, results)
    if len(design.alphas) > 1 or design.swept:
        yield partial(_along, results, "extinction_times", {}, _marks("tau"), theme.label("tau"))
        # If only the searched parameter varies, the panel of the objective has the same numbers.
        goal = results.optimise["maximise"].strip() if results.optimise else None
        twin = goal if design.swept == [results.searched] else None
        for name in (name for name in design.averages if name != twin):
            label = f"average {_text(name)}"
            yield partial(_along, results, "averages", {"name": name}, _marks("average"), label)
        if design.racing:
            yield partial(_first, results)
    if results.optimise:
        yield partial(_objective, results, _text(results.optimise["maximise"]))
        if len(design.alphas) > 1 or len(design.swept) > 1:
            yield partial(_optimum, results)


def _text(text: str) -> str:
    text = text.removeprefix("parameters.")
    text = text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 1]}…"
    # A legend would skip a label that starts with _.
    return theme.user_text(text, ascii(text)[1:-1]).replace("_", " _", text.startswith("_"))


def _legend_beneath(axes: Axes) -> None:
    if labels := axes.get_legend_handles_labels()[1]:
        columns = max(1, 48 // (max(map(len, labels)) + 6))
        axes.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, -0.27),
            ncols=columns,
            fontsize=theme.font_size(6.5),
            columnspacing=1,
            borderaxespad=0,
        )


def _note(axes: Axes, *parts: str) -> None:
    text = "; ".join(filter(None, parts))
    theme.note(axes, theme.user_text(text if len(text) < 52 else f"{text[:50]}…", ""))


def _middle(results: Results, *but: str | None) -> str:
    design = results.design
    return spelt({column: design.middle[column] for column in design.swept if column not in but})


def _alpha_style(results: Results, alpha: float | None) -> dict[str, Any]:
    """From the colour of catastrophes to that of noise. The model as given is apart from both."""
    way = list(results.design.alphas[1:])
    if alpha is None:
        return {"color": "0.15", "ls": "--", "label": "as given"} if way else {"color": "0.15"}
    ends = np.array([theme.shade(model, 0, 1) for model in ("lrc", "les")])
    share = way.index(alpha) / (len(way) - 1)
    label = "limit" if math.isinf(alpha) else f"α = {theme.number(alpha)}"
    return {"color": tuple(ends[0] + share * (ends[1] - ends[0])), "label": label}


def _thinned(items: Sequence[Any], most: int = MOST_LINES) -> list[Any]:
    """Evenly, with both ends."""
    return [items[i] for i in np.unique(np.linspace(0, len(items) - 1, most).round().astype(int))]


def _some_alphas(results: Results) -> list[float | None]:
    given, *way = results.design.alphas
    return [given, *(_thinned(way) if way else [])]


def _column(rows: Sequence[Row], name: str) -> np.ndarray:
    return np.array([row[name] for row in rows], float)


def _scale(axes: Axes, axis: str, values: Any) -> None:
    values = np.asarray(values, float)
    values = values[np.isfinite(values)]
    if len(values) and values.min() > 0 and values.max() > WIDE * values.min():
        axes.set(**{f"{axis}scale": "log"})


def _along_grid(axes: Axes, column: str, grid: Sequence[float]) -> None:
    """The x axis spans the whole grid, even where there is nothing to draw."""
    axes.set_xlabel(_text(column))
    _scale(axes, "x", grid)
    axes.update_datalim([(grid[0], 1), (grid[-1], 1)], updatey=False)


def _population_style(index: int) -> dict[str, Any]:
    turn, colour = divmod(index, len(POPULATION_COLOURS))
    return {"color": POPULATION_COLOURS[colour], "ls": theme.DASHES[turn]}


def _path(results: Results, alpha: float | None, axes: Axes) -> None:
    design, threshold = results.design, results.design.middle["threshold"]
    for index, name in enumerate(design.equations):
        rows = results.rows("sample_paths", alpha=alpha, population=name)
        label = _text(name) if len(design.equations) > 1 else None
        times, sizes = _column(rows, "time"), _column(rows, "size")
        axes.plot(times, sizes, lw=0.8, label=label, **_population_style(index))
    axes.axhline(threshold, color=theme.GREY, lw=0.6, ls=":")
    axes.plot(rows[0]["extinct_at"], threshold, "x", color="0.15", ms=5)
    sizes = _column(results.rows("sample_paths"), "size")  # of both paths, which share the scale
    least, most = np.nanmin(sizes), np.nanmax(sizes)
    limits = np.clip(least, threshold / 100, threshold) / 2, 2 * np.clip(most, threshold, 1e100)
    axes.set(yscale="log", ylim=limits)
    axes.set(xlabel=theme.label("time"), ylabel="size", xlim=(0, None))
    _note(axes, stage(alpha) if len(design.alphas) > 1 else "", _middle(results))


def _risk(results: Results, axes: Axes) -> None:
    for alpha in _some_alphas(results):
        rows = results.rows("risk_over_time", results.design.middle, alpha=alpha)
        times, exact, style = (
            _column(rows, "time"),
            _column(rows, "risk_exact"),
            _alpha_style(results, alpha),
        )
        axes.plot(times, 100 * np.where(np.isnan(exact), _column(rows, "risk"), exact), **style)
        low, high = 100 * _column(rows, "risk_low"), 100 * _column(rows, "risk_high")
        axes.fill_between(times, low, high, color=style["color"], alpha=0.18, lw=0)
    axes.set(xlabel=theme.label("time"), ylabel="risk of extinction (%)")
    axes.set(xlim=(0, results.design.horizons[-1]), ylim=(0, min(axes.get_ylim()[1], 102)))
    _say_if_empty(axes)
    _note(axes, _middle(results))


def _say_if_empty(axes: Axes) -> None:
    if not any(np.isfinite(np.asarray(line.get_ydata(), float)).any() for line in axes.lines):
        text = "no number to draw:\nsee the table's status"
        axes.text(
            0.5, 0.5, text, ha="center", va="center", color=theme.GREY, transform=axes.transAxes
        )
        axes.set_yticks([])


def _marks(quantity: str) -> Callable[[Row], Marks]:
    def marks(row: Row) -> Marks:
        exact = row[f"{quantity}_exact"]
        if row["status"] == "to_horizon" and not math.isnan(exact):  # it is another quantity
            return exact, math.nan, math.nan
        return exact, row[quantity], row[f"{quantity}_se"]

    return marks


def _abscissa(results: Results, axes: Axes, but: str | None = None) -> tuple[str, np.ndarray]:
    """α, or without it the parameter with the most values: its column, and their places."""
    design = results.design
    if len(design.alphas) == 1:
        column = max((c for c in design.swept if c != but), key=lambda c: len(design.grids[c]))
        _along_grid(axes, column, design.grids[column])
        return column, np.array(design.grids[column])
    way = np.log10(np.array(design.alphas[1:-1], float))
    gap = max(np.ptp(way) / 2.5, 0.5)
    places = np.array([way[0] - gap, *way, way[-1] + gap])
    ticks = [(places[0], "as given"), (places[-1], "limit")]
    for place, alpha in zip(way, design.alphas[1:-1], strict=True):
        if abs(place - ticks[-1][0]) > gap / 2:
            ticks.append((place, theme.number(alpha or 0)))
    axes.set_xticks(*zip(*ticks, strict=True))
    axes.axvspan(
        places[-1] - gap / 3, places[-1] + gap / 3, color=theme.COLOURS["les"], alpha=0.12, lw=0
    )
    axes.set(xlabel=theme.label("alpha"), xlim=(places[0] - gap / 3, places[-1] + gap / 3))
    return "alpha", places


def _settings(
    results: Results, axes: Axes, *but: str | None
) -> Iterator[tuple[Setting, dict[str, Any]]]:
    """Those that get a line each, with its style."""
    columns = [column for column in results.design.swept if column not in but]
    grids = [results.design.grids[column] for column in columns]
    every = [dict(zip(columns, values, strict=True)) for values in product(*grids)]
    if len(shown := _thinned(every)) < len(every):
        _note(axes, f"{len(shown)} of {len(every)} settings")
    for index, setting in enumerate(shown):
        colour = colormaps["cividis"](0.8 * index / max(len(shown) - 1, 1))
        label = _text(spelt(setting)) or None
        yield setting, {"color": colour, "marker": SYMBOLS[index], "label": label}


def _draw(
    axes: Axes, column: str, x: np.ndarray, marks: Sequence[Marks], style: Mapping[str, Any]
) -> None:
    """Exact values are hollow, under the simulated. The model as given is not on the way."""
    exact, simulated, se = np.array(marks, float).T
    y = np.array([one if math.isnan(solved) else solved for solved, one, _ in marks])
    y[np.isinf(y)], colour = math.nan, style["color"]
    if column == "alpha":
        axes.plot(x[1:-1], y[1:-1], color=colour)
        axes.plot(x[-2:], y[-2:], color=colour, ls=":")
    else:
        axes.plot(x, y, color=colour, ls=style.get("ls", "-"))
    marker = {"marker": style.get("marker", "o"), "color": colour, "ls": "none"}
    axes.plot(x, np.where(np.isfinite(exact), exact, np.nan), mfc="white", mew=0.7, **marker)
    axes.errorbar(x, simulated, 2 * se, mew=0, ms=4, elinewidth=0.8, **marker)
    axes.plot([], [], **{"mew": 0, "marker": marker["marker"], **style})  # for the legend


def _along(
    results: Results,
    table: str,
    where: Mapping[str, str],
    marks: Callable[[Row], Marks],
    label: str,
    axes: Axes,
) -> None:
    column, x = _abscissa(results, axes)
    values: list[float] = []
    for setting, style in _settings(results, axes, column):
        drawn = [marks(row) for row in results.rows(table, {**where, **setting})]
        _draw(axes, column, x, drawn, style)
        values += [value for one in drawn for value in one[:2]]
    _scale(axes, "y", values)
    if lacking := int((~np.isfinite(values)).reshape(-1, 2).all(axis=1).sum()):
        _note(axes, axes.get_title("right"), f"{lacking} with no number")
    if any(
        row.get("horizon", math.nan) > 0 and math.isnan(marks(row)[0])
        for row in results.rows(table, where)
    ):
        label += f"\n(some only to t = {words.as_given(results.design.horizons[-1])})"
    axes.set_ylabel(label)
    _say_if_empty(axes)


def _first(results: Results, axes: Axes) -> None:
    design = results.design
    column, x = _abscissa(results, axes)
    rows = results.rows("extinction_times", {c: v for c, v in design.middle.items() if c != column})
    for index, name in enumerate(design.racing):
        shares = _column(rows, f"first_{name}")
        errors = np.sqrt(shares * (1 - shares) / _column(rows, "trials"))
        marks = [
            (math.nan, 100 * share, 100 * se) for share, se in zip(shares, errors, strict=True)
        ]
        style = {"label": _text(name), "marker": SYMBOLS[index % len(SYMBOLS)]}
        _draw(axes, column, x, marks, style | _population_style(index))
    axes.set(ylabel="first to fall (% of trials)", ylim=(-4, 104))
    _say_if_empty(axes)
    _note(axes, _middle(results, column))


def _objective(results: Results, label: str, axes: Axes) -> None:
    design, column = results.design, results.searched or ""
    where, x = (
        {c: v for c, v in design.middle.items() if c != column},
        np.array(design.grids[column]),
    )
    for alpha in _some_alphas(results):
        rows, style = results.rows("objective", where, alpha=alpha), _alpha_style(results, alpha)
        marks = [
            (row["value"], math.nan, math.nan)
            if row["method"] == "exact"
            else (math.nan, row["value"], row["value_se"])
            for row in rows
        ]
        _draw(axes, column, x, marks, style)
        (best,) = results.rows("optima", where, alpha=alpha)
        axes.plot(
            best["best"],
            best["value"],
            "*",
            ms=9,
            color=style["color"],
            mec="white",
            mew=0.4,
            zorder=5,
        )
    _along_grid(axes, column, design.grids[column])
    _scale(axes, "y", _column(results.rows("objective", where), "value"))
    axes.set_ylabel(label)
    _say_if_empty(axes)
    _note(axes, _middle(results, column))


def _optimum(results: Results, axes: Axes) -> None:
    searched = results.searched or ""
    column, x = _abscissa(results, axes, searched)
    for setting, style in _settings(results, axes, column, searched):
        rows = results.rows("optima", setting)
        marks = [
            (row["best"], math.nan, math.nan)
            if row["method"] == "exact"
            else (math.nan, row["best"], 0.0)
            for row in rows
        ]
        _draw(axes, column, x, marks, style)
        low, high = _column(rows, "best_low"), _column(rows, "best_high")
        axes.vlines(x, low, high, color=style["color"], lw=4, alpha=0.3)
    _say_if_empty(axes)
    grid = results.design.grids[searched]
    for edge in (grid[0], grid[-1]):
        axes.axhline(edge, color=theme.GREY, lw=0.6, ls=":")
    _scale(axes, "y", grid)
    axes.set_ylabel(f"best {_text(searched)}")
