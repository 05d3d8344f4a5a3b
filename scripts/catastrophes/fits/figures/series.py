"""The figure of one series: its past and future, the risk, criterion A, and the posteriors."""

from collections.abc import Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...inference.forecast.sizes import Band
from ...inference.models.parameters import LABELS
from ...report import theme, words
from ..clock import Clock
from ..results import Count, Curves, Density, Population, Result
from ..text import phrases as say
from . import criterion_a
from .axes import (
    COUNT,
    GOING_ON,
    IF_IT_HOLDS,
    PATH,
    SMALL_COUNT,
    STRIKE,
    WARNING,
    along_edge,
    mark_zeros,
    on_axis,
    place,
    size_axis,
    time_axis,
)

# The layout, in inches: two columns, and the heights of the rows from the top down.
LEFT, LEFT_WIDTH, RIGHT, RIGHT_WIDTH = 0.75, 3.3, 4.7, 1.68
TITLE, PATH_HEIGHT, GAP, STRIP_HEIGHT, LEGEND = 0.5, 1.8, 0.08, 0.42, 0.85
CRITERION_HEIGHT, CRITERION_ROW = 1.25, 2.0
DENSITY_HEIGHT, DENSITY_ROW = 0.4, 0.95

MARKED = 0.5  # the probability from which a catastrophe or a bad count is marked
SUPPORTED = 0.3  # that of the models with a parameter, from which it is drawn
FIRST_DENSITIES = ("mu", "r", "K", "sigma", "demographic", "error", "lambda", "f", "lambda_ln_f")
MOST_DENSITIES = 8
MOST_IN_ROW = 6  # entries of the legend
FEWEST_AHEAD = 8  # points of the forecast in sight
FAR_BELOW = 100  # times the least count; to show such a threshold would flatten the counts
ROOM = 10  # the factor by which the axis may stretch beyond the counts, for the forecast
MARGIN = 2.5  # and the factor that is left free at each end


def draw(result: Result, clock: Clock, title: str) -> Figure:
    """Of the first population. The result must have its curves."""
    population, curves = result.populations[0], result.curves
    assert curves
    both = PATH_HEIGHT + GAP + STRIP_HEIGHT
    second_row = TITLE + both + LEGEND
    foot = second_row + (CRITERION_ROW if population.criterion_A else 0)
    figure = Figure((theme.WIDTH, foot + DENSITY_ROW))
    inch = 1 / figure.get_figheight()
    figure.suptitle(
        theme.user_text(title[:70], ""), y=1 - 0.06 * inch, weight="bold", size=theme.font_size(10)
    )

    path = place(figure, LEFT, TITLE, LEFT_WIDTH, PATH_HEIGHT)
    risk = place(figure, RIGHT, TITLE, RIGHT_WIDTH, both)
    residuals = place(figure, LEFT, TITLE + PATH_HEIGHT + GAP, LEFT_WIDTH, STRIP_HEIGHT)
    residuals.sharex(path)
    _path(path, result, curves, clock)
    _risk(risk, population, curves, clock)
    _residuals(residuals, result, clock)
    theme.letter(path, "A")
    theme.letter(risk, "B")
    _legend(figure, top=1 - (TITLE + both + 0.4) * inch)

    _densities(figure, _worth_drawing(result, curves.densities), foot)
    if population.criterion_A:
        top = second_row + 0.2
        trajectory = place(figure, LEFT, top, LEFT_WIDTH, CRITERION_HEIGHT)
        changes = place(figure, RIGHT, top, RIGHT_WIDTH, CRITERION_HEIGHT)
        criterion_a.trajectory(trajectory, population.criterion_A, population.counts, clock)
        criterion_a.changes(changes, population.criterion_A)
        theme.letter(trajectory, "C")
        # Moved left, to be clear of "CR".
        changes.set_title("D", x=-0.2, loc="left", fontweight="bold", fontsize=theme.font_size(10))
    figure.set_size_inches(theme.figure_size(*figure.get_size_inches()))  # the panels stretch too
    return figure


def _legend(figure: Figure, top: float) -> None:
    """One for the first two panels, in one row or in two even ones."""
    entries = sum(len(axes.get_legend_handles_labels()[1]) for axes in figure.axes)
    columns = entries if entries <= MOST_IN_ROW else -(-entries // 2)
    figure.legend(loc="upper center", bbox_to_anchor=(0.5, top), ncols=columns, columnspacing=1.2)


def _times(counts: Sequence[Count], clock: Clock) -> Sequence[float]:
    return on_axis([own.time for own in counts], clock)


def _past(axes: Axes, counts: Sequence[Count], clock: Clock) -> None:
    by_time = list({own.time: own for own in counts}.values())  # hosts share their times
    low, median, high = np.transpose([(c.size.low, c.size.median, c.size.high) for c in by_time])
    axes.fill_between(_times(by_time, clock), low, high, alpha=0.25, color=PATH, lw=0)
    axes.plot(_times(by_time, clock), median, color=PATH, label="true size")
    seen = [own for own in counts if own.count]
    axes.plot(_times(seen, clock), [own.count for own in seen], label="count", **COUNT)


def _future(
    axes: Axes, population: Population, curves: Curves, clock: Clock
) -> tuple[Sequence[Band], Sequence[Band]]:
    """It is cut at about the counts' span, to leave them room. Returns the bands in sight."""
    bands, present = curves.sizes, 0.0
    if last := population.last:
        span, present = last.time - population.counts[0].time, last.time
        bands = bands[: max(FEWEST_AHEAD, sum(band.horizon <= span for band in bands)) + 1]
    times = on_axis([present + band.horizon for band in bands], clock)
    shade: dict[str, Any] = {"alpha": 0.13, "color": PATH, "lw": 0}
    axes.fill_between(times, [b.low for b in bands], [b.high for b in bands], **shade)
    axes.fill_between(times, [b.q25 for b in bands], [b.q75 for b in bands], **shade)
    axes.plot(times, [band.median for band in bands], "--", color=PATH, label="forecast")
    if going_on := curves.sizes_if_trend_goes_on[: len(bands)]:
        label = say.going_on(population.is_falling)
        axes.plot(times, [band.median for band in going_on], label=label, **GOING_ON)
    return bands, going_on


def _path(axes: Axes, result: Result, curves: Curves, clock: Clock) -> None:
    population, *others = result.populations
    notes = [f"the first of {len(others) + 1} replicates, the others in grey"] if others else []
    _past(axes, population.counts, clock)
    for other in others:
        seen = [own for own in other.counts if own.count]
        grey: dict[str, Any] = {"color": "0.8", "lw": 0.5, "ms": 2, "zorder": 0}
        axes.plot(_times(seen, clock), [own.count for own in seen], ".-", **grey)
    bands, going_on = _future(axes, population, curves, clock)
    _marks(axes, population.counts, clock)

    counts = [own.count for each in result.populations for own in each.counts if own.count]
    least, most = min(counts), max(counts)
    lowest = min([band.q25 for band in bands] + [band.median for band in going_on])
    bottom = float(np.clip(lowest, least / ROOM, least))
    top = float(np.clip(max(band.median for band in bands), most, ROOM * most))
    for at in population.thresholds[:1]:
        if at.size < min(least / FAR_BELOW, lowest):
            notes.append(f"the threshold, {words.count(at.size)}, lies further down")
        else:
            bottom, top = min(bottom, at.size), max(top, at.size)
            axes.axhline(at.size, color=theme.GREY, ls=":", label="threshold")
    if limit := population.assumed_limit:
        if limit < bottom / FAR_BELOW:
            notes.append(f"a zero is guessed to be below {words.size(limit)}")
        else:
            bottom = min(bottom, limit)
            axes.axhline(limit, color="black", lw=0.6, ls="--", label="guessed limit")
    theme.note(axes, "\n".join(notes))
    size_axis(axes, bottom / MARGIN, top * MARGIN)
    axes.tick_params(labelbottom=False)


def _marks(axes: Axes, counts: Sequence[Count], clock: Clock) -> None:
    """Zeros along the foot, catastrophes along the top, and a ring round each bad count."""
    edge = along_edge(axes)
    mark_zeros(axes, counts, clock, label="zero")
    if struck := _times([own for own in counts if (own.catastrophe or 0) > MARKED], clock):
        top = np.full(len(struck), 0.97)
        axes.plot(struck, top, marker="v", ms=5, c=STRIKE, label="catastrophe", **edge)
        axes.vlines(struck, 0, 1, STRIKE, lw=0.5, alpha=0.4, zorder=0, transform=edge["transform"])
    if bad := [own for own in counts if own.bad_count > MARKED]:
        ring: dict[str, Any] = {"marker": "o", "ms": 7, "mfc": "none", "c": WARNING}
        seen = [own for own in bad if own.count]
        axes.plot(_times(seen, clock), [c.count for c in seen], ls="", label="bad count", **ring)
        if unseen := _times([own for own in bad if not own.count], clock):
            axes.plot(unseen, np.zeros(len(unseen)), **ring, **edge)


def _risk(axes: Axes, population: Population, curves: Curves, clock: Clock) -> None:
    last = population.last
    unit, length = clock.told_in(curves.sizes[-1].horizon)
    axes.set_xlabel(
        f"{unit}s " + (f"after {clock.timescale.show(last.time)}" if last else "from 0")
    )
    if not population.thresholds:
        axes.set_ylabel("risk")
        axes.text(0.5, 0.5, "give a threshold\nto see the risk", ha="center", va="center")
        return
    times = [risk.horizon / length for risk in curves.risks]

    low, mean, high = np.transpose([(own.low, own.mean, own.high) for own in curves.risks])
    axes.fill_between(times, low, high, color=PATH, alpha=0.2, lw=0)
    axes.plot(times, mean, "--", color=PATH)
    if going_on := curves.risks_if_trend_goes_on:
        axes.plot(times, [own.mean for own in going_on], **GOING_ON)
        axes.plot(times, [(own.low, own.high) for own in going_on], color=WARNING, lw=0.3)
    at = population.thresholds[0]
    if population.is_discounted(at):
        axes.plot(times, np.ones(len(times)), ":", color=WARNING, label=IF_IT_HOLDS)
    if (zeros := at.zeros) and not zeros.discounts_last_zero:
        horizons, risks = np.transpose([(own.horizon / length, own.mean) for own in zeros.risks])
        label = f"if a zero is below {words.count(zeros.lower_limit)}"
        axes.plot(horizons, risks, "X", color=WARNING, ms=5, mew=0, clip_on=False, label=label)
    ignoring = [risk.without_catastrophes for risk in curves.risks]
    axes.plot(times, ignoring, color=theme.GREY, lw=0.6, label="ignoring catastrophes")
    axes.set(xlim=(0, times[-1]), ylim=(0, min(max(axes.get_ylim()[1], 0.01), 1.02)))
    axes.set_ylabel(f"risk of falling to {words.count(at.size)}")
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(lambda risk, _: f"{100 * risk:g}%")


def _residuals(axes: Axes, result: Result, clock: Clock) -> None:
    normal, rarest = NormalDist(), 1e-6
    judged = [c for each in result.populations for c in each.counts if c.residual is not None]
    scores = [normal.inv_cdf(min(max(own.residual or 0, rarest), 1 - rarest)) for own in judged]
    axes.axhspan(normal.inv_cdf(0.025), normal.inv_cdf(0.975), color="0.92", lw=0)
    axes.plot(_times(judged, clock), scores, **SMALL_COUNT)
    reach = 1.15 * max(2.6, *map(abs, scores))
    axes.set(ylabel="surprise", ylim=(-reach, reach), yticks=[-2, 2])
    time_axis(axes, clock)


def _worth_drawing(result: Result, densities: Sequence[Density]) -> list[Density]:
    """Neither the level of a falling population, nor catastrophes that are only assumed."""
    supported = {own.parameter: own for own in densities if own.support >= SUPPORTED}
    unclaimed = ["K", "r", "return_rate"] if result.populations[0].is_falling else []
    unclaimed += [] if result.shows_catastrophes else ["lambda", "f"]
    names = [
        name
        for name in dict.fromkeys([*FIRST_DENSITIES, *LABELS])
        if name in supported and name not in unclaimed
    ]
    return [supported[name] for name in names[:MOST_DENSITIES]]


def _densities(figure: Figure, shown: Sequence[Density], top: float) -> None:
    margin, between = 0.15, 0.12
    step = (theme.WIDTH - 2 * margin) / max(len(shown), 1)
    for i, own in enumerate(shown):
        left = margin + i * step + between / 2
        _density(place(figure, left, top, step - between, DENSITY_HEIGHT), own)


def _density(axes: Axes, own: Density) -> None:
    """A logarithm is drawn on a linear axis, which is much the quicker to lay out."""
    scale = np.log if own.is_log else np.asarray
    x = scale(own.values)
    axes.fill_between(x, own.posterior, color=PATH, alpha=0.5, lw=0)
    axes.plot(x, own.prior, color="black", lw=0.7)
    ticks = ends = np.quantile(own.values, [0.22, 0.78])
    for digits in (1, 2, 3):  # the fewest that leave each tick about where it is
        ticks = np.array([float(f"{end:.{digits}g}") for end in ends])
        if abs(scale(ticks) - scale(ends)).max() < 0.1 * np.ptp(x):
            break
    axes.set_xticks(
        scale(ticks), [words.compact(tick) for tick in ticks], fontsize=theme.font_size(6)
    )
    first, _, rest = LABELS[own.parameter].rpartition(" ")
    axes.set_xlabel(f"{first}\n{rest}", fontsize=theme.font_size(6.5))
    axes.set(yticks=[], ylim=(0, None))
    axes.spines["left"].set_visible(False)
