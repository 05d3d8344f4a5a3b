"""Whether a population has collapsed over its whole record, whatever its trend.

Where counts swing widely, a run of bad years explains any fall as well as a trend does, so no trend
is found. The population has fallen all the same, and this compares its two ends.
"""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ..native import Array

AT_EACH_END, FEWEST_AT_EACH_END = 5, 2  # counts; and never more than a third of all
MOST_LEFT = 0.2  # of the first level: the Red List's gravest limit is a fall by 80%
FEWEST_ZEROS = 3  # for a population to be all but gone


@dataclass(frozen=True)
class Level:
    """The median true size over the counts from `start` to `end`."""

    start: float
    end: float
    size: float


@dataclass(frozen=True)
class Fall:
    """If the population is all but gone, `zeros` of its last `latest_counts` are 0."""

    first: Level
    last: Level
    zeros: int = 0
    latest_counts: int = 0

    @property
    def change(self) -> float:
        return self.last.size / self.first.size - 1

    @property
    def rate(self) -> float:
        """Of ln X, from the middle of the first level's times to that of the last's."""
        time = (self.last.start + self.last.end - self.first.start - self.first.end) / 2
        return (math.log(self.last.size) - math.log(self.first.size)) / time


def fall_over_record(times: Array, counts: Array, sizes: Array) -> Fall | None:
    """None unless four fifths are lost. `sizes` are one population's true ones, at its counts.

    One that has come back from a low as deep and as long as this is only in a trough. To come back
    is to make up half the fall in ln X, and to pass a fifth of the first level.
    """
    width = min(AT_EACH_END, len(sizes) // 3)
    if width < FEWEST_AT_EACH_END:
        return None
    levels = np.median(np.lib.stride_tricks.sliding_window_view(sizes, width), axis=1)
    first, last = float(levels[0]), float(levels[-1])
    if last >= MOST_LEFT * first:
        return None
    back = first * max(math.sqrt(last / first), MOST_LEFT)
    *earlier, present = ([*run] for is_low, run in groupby(levels, lambda x: x <= back) if is_low)
    if any(min(low) <= last and len(low) >= len(present) for low in earlier):
        return None
    return Fall(
        Level(float(times[0]), float(times[width - 1]), first),
        Level(float(times[-width]), float(times[-1]), last),
        *_mostly_zeros(counts, width),
    )


def _mostly_zeros(counts: Array, width: int) -> tuple[int, int]:
    """The zeros and the counts in the longest ending that starts at a zero and is mostly zeros."""
    if not counts[-width:].all():
        for start in np.flatnonzero(counts == 0):
            zeros, length = int((counts[start:] == 0).sum()), len(counts[start:])
            if zeros >= FEWEST_ZEROS and 2 * zeros > length:
                return zeros, length
    return 0, 0
