"""The figures that set risks side by side: of a fit's series, and of actions."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...inference.forecast.what_if import Effect
from ...report import theme, words
from ..clock import Clock
from ..results import Population, Result
from ..text import actions, ranking
from ..text import phrases as say
from .axes import IF_IT_HOLDS, PATH, WARNING

MOST_NAMED = 40
ROW_HEIGHT = 0.17  # inches
LONGEST_NAME = 30
APART = 0.17  # of a row, by which the two scenarios' marks lie off its middle

Mark = tuple[float, float, float, float]
"""A row's place, and its value with the ends of an interval."""


def _name(text: str) -> str:
    return theme.user_text(text, ascii(text[:5])[1:-1])


def _label(name: str, population: Population, clock: Clock) -> str:
    name = _name(name[:LONGEST_NAME])
    return name if population.is_new_host else f"{name} ({say.last_count(population, clock)})"


def _dots(axes: Axes, marks: Sequence[Mark], is_warning: bool, size: float = 3.5) -> None:
    if marks:
        colour, marker = (WARNING, "v") if is_warning else (PATH, "D")
        places, values, low, high = np.transpose(marks)
        axes.hlines(places, low, high, color=colour, alpha=0.4, lw=size / 2.5)
        label = say.going_on(is_falling=True) if is_warning else "on average"
        axes.plot(values, places, marker, color=colour, ms=size, mew=0, label=label)


def _legend(figure: Figure, axes: Axes) -> None:
    marks, labels = axes.get_legend_handles_labels()
    figure.legend(marks, labels, loc="outside lower center", ncols=len(labels))


def overview(results: Mapping[str, Result], clock: Clock) -> Figure:
    """At the first threshold and the last horizon, with the greatest risk on top."""
    named = {name: own for name, (_, own) in reversed(ranking.by_risk(results).items())}
    populations, is_named = list(named.values()), len(named) <= MOST_NAMED
    figure = theme.new_figure(1.2 + ROW_HEIGHT * min(len(named), MOST_NAMED))
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    size = 3.5 if is_named else 1.5

    risks: dict[bool, list[Mark]] = {False: [], True: []}
    trends: dict[bool, list[Mark]] = {False: [], True: []}
    for place, own in enumerate(populations):
        at, apart = own.thresholds[0], APART if own.is_falling else 0
        risk = at.risks[-1]
        risks[False].append((place - apart, risk.mean, risk.low, risk.high))
        if own.is_falling:
            risk = at.risks_if_trend_goes_on[-1]
            risks[True].append((place + apart, risk.mean, risk.low, risk.high))
        if trend := own.overall_trend:
            rates = [trend.rate.median, trend.rate.low, trend.rate.high]
            median, low, high = np.multiply(rates, clock.length)
            trends[own.is_falling].append((place, median, low, high))
    for is_falling in False, True:
        _dots(left, risks[is_falling], is_falling, size)
        _dots(right, trends[is_falling], is_falling, size)
    there = [place for place, own in enumerate(populations) if own.is_discounted(own.thresholds[0])]
    if there:
        left.plot([1] * len(there), there, "X", c=WARNING, ms=1.5 * size, mew=0, label=IF_IT_HOLDS)
    if risks[True] or there:
        _legend(figure, left)

    at = populations[0].thresholds[0]
    fall, within = say.share(at) or words.count(at.size), clock.duration(at.risks[-1].horizon)
    left.set(xlabel=f"risk of falling to {fall}\nwithin {within}", xlim=(-0.03, 1.03))
    left.xaxis.set_major_formatter(PercentFormatter(1))
    right.axvline(0, color=theme.GREY, lw=0.5)
    right.set_xlabel(f"overall trend of ln size\nper {clock.unit}")
    right.xaxis.set_major_locator(MaxNLocator(4))
    right.set_visible(any(trends.values()))  # hosts have none
    if is_named:
        left.set_yticks(range(len(named)), [_label(*pair, clock) for pair in named.items()])
    else:
        left.set_ylabel("series, in order of risk")
    return figure


def _effects(risk: Axes, gain: Axes, found: Sequence[Effect], offset: float) -> None:
    """Those of a decline that goes on lie above the average's, at a positive offset."""
    is_warning, places = offset > 0, np.arange(len(found)) + offset
    pairs = list(zip(places, found, strict=True))
    _dots(risk, [(y, e.risk.mean, e.risk.low, e.risk.high) for y, e in pairs], is_warning)
    points = [(y, 100 * e.gain, 100 * e.gain_low, 100 * e.gain_high) for y, e in pairs]
    _dots(gain, points, is_warning)


def what_if(series: str, population: Population, clock: Clock) -> Figure:
    """At the first threshold, and at up to three horizons."""
    at, is_falling = population.thresholds[0], population.is_falling
    shown = [own for own, _ in actions.ranked(at.what_ifs, is_falling)][:MOST_NAMED][::-1]
    horizons = sorted({0, len(at.risks) // 2, len(at.risks) - 1})
    figure = theme.new_figure(1.9 + 4 * ROW_HEIGHT * len(shown))
    title = _label(population.replicate or series, population, clock)
    figure.suptitle(f"What if: {title}", fontweight="bold", fontsize=theme.font_size(10))

    grid = figure.subplots(2, len(horizons), sharex="row", sharey=True, squeeze=False)
    for (risk, gain), i in zip(grid.T, horizons, strict=True):
        _effects(risk, gain, [own.effects[i] for own in shown], -APART if is_falling else 0)
        if is_falling:
            _effects(risk, gain, [own.effects_if_trend_goes_on[i] for own in shown], APART)
            risk.axvline(at.risks_if_trend_goes_on[i].mean, color=WARNING, ls=":")
        risk.axvline(at.risks[i].mean, color=PATH, ls=":")
        gain.axvline(0, color=theme.GREY, ls=":")
        risk.set_title(f"within {clock.duration(at.risks[i].horizon)}")
        risk.set_xlabel(f"risk of falling to {words.count(at.size)}")
        gain.set_xlabel("gain (points)")
    risk, gain = grid[:, 0]
    if is_falling:
        _legend(figure, risk)
    most = min(max(risk.get_xlim()[1], 0.01), 1.0)
    risk.set(xlim=(-0.03 * most, 1.03 * most), ylim=(-0.6, len(shown) - 0.4))
    risk.xaxis.set_major_formatter(PercentFormatter(1))
    for axes in risk, gain:
        axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 2.5, 5, 10]))
    names = [_name(actions.described(own, clock)) for own in shown]
    labels = [textwrap.fill(name, LONGEST_NAME, max_lines=2, placeholder=" …") for name in names]
    risk.set_yticks(range(len(shown)), labels)
    return figure
