"""What a fit's panels share: colours, placing, and axes of time and of size."""

from collections.abc import Sequence
from typing import Any

from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...counts.timescales import moment_of
from ...report import theme, words
from ..clock import Clock
from ..results import Count

PATH, STRIKE = theme.COLOURS["population"], theme.COLOURS["lrc"]
WARNING = "#c8500a"  # for a decline that goes on, and for a bad count
GOING_ON: dict[str, Any] = {"color": WARNING, "linestyle": "-."}
COUNT: dict[str, Any] = {"marker": "o", "ls": "", "color": "black", "markersize": 2.4, "mew": 0}
SMALL_COUNT: dict[str, Any] = COUNT | {"markersize": 1.8}
IF_IT_HOLDS = "if the last count holds"  # the label of a risk of 100% that the fit doubts
LAST_YEAR = 9000  # dates end with 9999


def place(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    """In inches from the top left corner. A layout engine would take longer than the drawing."""
    across, down = figure.get_size_inches()
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def _shows_dates(clock: Clock) -> bool:
    return clock.length != 1


def on_axis(times: Sequence[float], clock: Clock) -> Sequence[float]:
    """Times as the axis takes them."""
    if not _shows_dates(clock):
        return times
    moments = [moment_of(min(max(time, 1), LAST_YEAR)) for time in times]
    return list(dates.date2num(moments))  # type: ignore[no-untyped-call]


def time_axis(axes: Axes, clock: Clock, ticks: int = 7) -> None:
    if _shows_dates(clock):
        locator = dates.AutoDateLocator(minticks=2, maxticks=ticks)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        axes.set_xlabel("date")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True))
        axes.ticklabel_format(axis="x", useOffset=False)
        axes.set_xlabel(clock.timescale.unit or "time")


def along_edge(axes: Axes) -> dict[str, Any]:
    """For marks whose height is a share of the axes'."""
    return {"transform": axes.get_xaxis_transform(), "clip_on": False, "ls": ""}


def mark_zeros(axes: Axes, counts: Sequence[Count], clock: Clock, label: str = "") -> None:
    """Along the foot, as a logarithmic axis has no place for them."""
    if times := on_axis([own.time for own in counts if not own.count], clock):
        axes.plot(times, [0] * len(times), marker="x", c="black", label=label, **along_edge(axes))


def size_axis(axes: Axes, least: float, most: float) -> None:
    axes.set(yscale="log", ylim=(least, most), ylabel="population size")
    axes.margins(x=0.015)
    theme.plain_numbers(axes)
    show = words.size if most < 1e7 else words.compact  # the margin has room for seven digits
    axes.yaxis.set_major_formatter(lambda size, _: show(size))
