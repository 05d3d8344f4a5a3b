"""Whether a series is a curve rather than counts: interpolated, smoothed or a model's output."""

import numpy as np

from .native import Array
from .series import SMALL, Series

TOLERANCE = 0.0015
"""The relative miss within which a count follows from its neighbours. The best real censuses miss
by several times as much."""
MOST_DECIMALS = 8
FEWEST = 6  # counts that can be judged
SHARE = 0.4  # of them, that must follow so; a half do if every other count was interpolated


def _from_neighbours(times: Array, values: Array, offsets: tuple[int, ...]) -> Array:
    """Each value by the polynomial through those at these offsets; NaN too near an end."""
    reach, guesses = max(offsets), np.full(len(values), np.nan)
    inner = np.arange(reach, len(values) - reach)
    guesses[inner] = 0
    for j in offsets:
        term = values[inner + j]
        for k in set(offsets) - {j}:
            term = term * (times[inner] - times[inner + k]) / (times[inner + j] - times[inner + k])
        guesses[inner] += term
    return guesses


def _last_digit(counts: Array) -> float:
    """The place to which they were rounded, or 0."""
    for decimals in range(MOST_DECIMALS + 1):
        if np.allclose(counts, counts.round(decimals), rtol=1e-12, atol=0):
            return float(10.0**-decimals)
    return 0.0


def _is_smooth(times: Array, counts: Array) -> bool:
    """Many counts lie on a line or a cubic through their neighbours, but for rounding."""
    digit = _last_digit(counts)
    judged = counts >= SMALL * digit  # a small census may well repeat itself
    if judged.sum() < FEWEST:
        return False
    guesses = (
        _from_neighbours(times, counts, (-1, 1)),
        np.exp(_from_neighbours(times, np.log(counts), (-1, 1))),
        np.exp(np.minimum(_from_neighbours(times, np.log(counts), (-2, -1, 1, 2)), 700)),
    )
    for guess in guesses:
        misses = ((abs(guess - counts) - digit / 2) / counts)[judged & np.isfinite(guess)]
        if len(misses) >= FEWEST and (misses < TOLERANCE).mean() >= SHARE:
            return True
    return False


def too_smooth(series: Series) -> bool:
    """Of most of its populations."""
    if series.sampled:
        return False
    units = zip(series.by_unit(series.times), series.by_unit(series.counts), strict=True)
    return bool(np.mean([_is_smooth(t[x > 0], x[x > 0]) for t, x in units]) > 0.5)
