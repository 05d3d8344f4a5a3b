"""The panels of Red List criterion A: the trajectory, and the change against the limits."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...inference.forecast.criterion_a import LIMITS, CriterionA, Step
from ...report import theme, words
from ..clock import Clock
from ..results import Count
from .axes import COUNT, PATH, WARNING, mark_zeros, on_axis, size_axis, time_axis

CODES = {"Vulnerable": "VU", "Endangered": "EN", "Critically Endangered": "CR"}
SHADES = ("#fbf0c4", "#f8d5ad", "#f0b0a4")  # darker with the threat, in grey too
LEAST_RISE, MOST_RISE = 0.2, 1.0  # in sight; a greater one would squeeze the limits together
ROOM = 30  # the factor by which the band may stretch the axis beyond the median
MARGIN = 1.3


def trajectory(axes: Axes, criterion: CriterionA, counts: Sequence[Count], clock: Clock) -> None:
    def part(steps: Sequence[Step], alpha: float, dashes: str) -> None:
        times = on_axis([step.time for step in steps], clock)
        low, high = [step.size.low for step in steps], [step.size.high for step in steps]
        axes.fill_between(times, low, high, color=PATH, alpha=alpha, lw=0)
        axes.plot(times, [step.size.median for step in steps], dashes, color=PATH)

    steps = criterion.trajectory
    first = next(i for i, step in enumerate(steps) if step.is_counted)
    part(steps[first:], 0.25, "-")
    if first:
        part(steps[: first + 1], 0.13, "--")
    within = [own for own in counts if own.time >= steps[0].time]
    seen = [own for own in within if own.count]
    mark_zeros(axes, within, clock)
    axes.plot(on_axis([own.time for own in seen], clock), [own.count for own in seen], **COUNT)

    central = [size for step in steps if (size := step.size.median)] + [own.count for own in seen]
    least = max(min(step.size.low for step in steps), min(central) / ROOM)
    most = min(max(step.size.high for step in steps), max(central) * ROOM)
    size_axis(axes, min(least, *central) / MARGIN, max(most, *central) * MARGIN)
    time_axis(axes, clock)
    counted = words.size(criterion.years_counted) if criterion.is_extended else "all"
    theme.note(axes, f"criterion A's {words.size(criterion.years)} years, {counted} counted")


def changes(axes: Axes, criterion: CriterionA) -> None:
    rows = [("past", criterion.past, PATH), ("future", criterion.future, PATH)]
    if criterion.future_if_trend_goes_on:
        rows.append(("if it\ngoes on", criterion.future_if_trend_goes_on, WARNING))
    spans = pairwise([*LIMITS.values(), 1.0])
    for name, (limit, graver), shade in zip(LIMITS, spans, SHADES, strict=True):
        axes.axvspan(-100 * graver, -100 * limit, color=shade, lw=0)
        above = axes.get_xaxis_transform()
        axes.text(
            -50 * (limit + graver),
            1.02,
            CODES[name],
            ha="center",
            size=theme.font_size(6),
            transform=above,
        )
    axes.axvline(0, color=theme.GREY, lw=0.5)

    highest = max((change.size.high for _, change, _ in rows if change), default=0)
    rise = float(np.clip(highest, LEAST_RISE, MOST_RISE))
    for place, (_, change, colour) in enumerate(rows):
        if not change:
            axes.text(
                -95, place, "none: it starts among zeros", va="center", size=theme.font_size(6)
            )
            continue
        size = change.size
        axes.hlines(place, 100 * size.low, 100 * size.high, color=colour, lw=1.3)
        if change.is_vague:  # the text gives no median either
            continue
        marker = "D" if size.median <= rise else ">"  # an arrow for what lies beyond the axis
        axes.plot(100 * min(size.median, rise), place, marker, color=colour, mew=0, clip_on=False)
    axes.set_yticks(range(len(rows)), [name for name, _, _ in rows])
    axes.set(xlim=(-100, 100 * rise), ylim=(len(rows) - 0.4, -0.6), xlabel="change (%)")
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2.5, 5, 10]))
