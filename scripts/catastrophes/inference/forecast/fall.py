"""Whether a population has collapsed over its whole record, whatever its trend.

Where counts swing widely, a run of bad years explains any fall as well as a trend does, so no trend
is found. The population has fallen all the same, and this compares its last level with an
earlier one.
"""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ..native import Array

AT_EACH_END, FEWEST_AT_EACH_END = 5, 2  # counts; and never more than a third of all
MOST_LEFT = 0.2  # of the earlier level: the Red List's gravest limit is a fall by 80%
CLEARLY = 2.0  # the factor by which two levels must differ to be told apart
LASTING = 10  # counts; a high or a halt that is shorter may be only a phase
MOST_LEFT_OF_HIGHEST = 0.05  # less, as mere swings put the highest level far above the rest
FEWEST_ZEROS = 3  # for a population to be all but gone


@dataclass(frozen=True)
class Level:
    """The median true size over the counts from `start` to `end`."""

    start: float
    end: float
    size: float


@dataclass(frozen=True)
class Fall:
    """From the `first` level, which opens the record or is its highest, to the `last`.

    If the population is all but gone, `zeros` of its last `latest_counts` are 0.
    """

    first: Level
    last: Level
    zeros: int = 0
    latest_counts: int = 0
    has_halted: bool = False  # long ago, so that its pace says nothing of the present

    @property
    def change(self) -> float:
        return self.last.size / self.first.size - 1

    @property
    def rate(self) -> float:
        """Of ln X, from the middle of the first level's times to that of the last's."""
        time = (self.last.start + self.last.end - self.first.start - self.first.end) / 2
        return (math.log(self.last.size) - math.log(self.first.size)) / time


def fall_over_record(times: Array, counts: Array, sizes: Array) -> Fall | None:
    """None unless four fifths are lost. `sizes` are one population's true ones, at its counts."""
    width = min(AT_EACH_END, len(sizes) // 3)
    if width < FEWEST_AT_EACH_END:
        return None
    levels = np.median(np.lib.stride_tricks.sliding_window_view(sizes, width), axis=1)
    start = int(levels.argmax()) if _fell_from_a_lasting_high(levels) else 0
    first, last = float(levels[start]), float(levels[-1])
    if last >= MOST_LEFT * first or sizes[-FEWEST_AT_EACH_END:].min() > _way_back(first, last):
        return None
    *earlier, present = _lows(levels, first)
    if any(min(low) <= last and len(low) >= len(present) for low in earlier):
        return None  # it has come back from such a low before, so this is only a trough
    zeros, latest_counts = _mostly_zeros(counts, width)
    later_half = levels[(start + len(levels)) // 2 :]
    is_steady = len(later_half) >= LASTING and bool(later_half.max() < CLEARLY * last)
    return Fall(
        Level(float(times[start]), float(times[start + width - 1]), first),
        Level(float(times[-width]), float(times[-1]), last),
        zeros,
        latest_counts,
        has_halted=is_steady and bool(counts[-width:].all()),  # zeros would hide a further fall
    )


def _way_back(high: float, last: float) -> float:
    """The size above which a population has come back: half the fall in ln X, and a fifth."""
    return high * max(math.sqrt(last / high), MOST_LEFT)


def _lows(levels: Array, high: float) -> list[list[float]]:
    """The stretches of levels that are not back from a fall from `high`. The last is not."""
    back = _way_back(high, levels[-1])
    return [[*run] for is_low, run in groupby(levels, lambda level: level <= back) if is_low]


def _fell_from_a_lasting_high(levels: Array) -> bool:
    """Whether the highest level is the one to go by, and neither an outbreak nor a cycle's peak.

    Any series has a highest level, so this asks more than of a fall from the first.
    """
    first, highest, last = levels[0], levels.max(), levels[-1]
    is_lasting = (MOST_LEFT * levels > last).sum() >= max(LASTING, len(levels) / 3)
    if highest < CLEARLY * first or last >= MOST_LEFT_OF_HIGHEST * highest or not is_lasting:
        return False
    *earlier, present = _lows(levels, highest)
    return all(len(low) < len(present) for low in earlier)


def _mostly_zeros(counts: Array, width: int) -> tuple[int, int]:
    """The zeros and the counts in the longest ending that starts at a zero and is mostly zeros."""
    if not counts[-width:].all():
        for start in np.flatnonzero(counts == 0):
            zeros, length = int((counts[start:] == 0).sum()), len(counts[start:])
            if zeros >= FEWEST_ZEROS and 2 * zeros > length:
                return zeros, length
    return 0, 0
