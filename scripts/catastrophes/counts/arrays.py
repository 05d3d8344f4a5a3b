"""The kinds of array that the reader passes around, and how to go through one by series."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Places = NDArray[np.intp]
"""Positions in another array."""
Codes = NDArray[np.intc]
"""Positions in a list of distinct values, in half the memory, as there is one for every cell."""


def by_series(series: Codes | Places, flagged: Mask) -> Iterator[tuple[int, Places]]:
    """Each series that has flagged items, with their places in order."""
    places = np.flatnonzero(flagged)
    places = places[np.argsort(series[places], kind="stable")]
    distinct, starts = np.unique(series[places], return_index=True)
    return zip(distinct.tolist(), np.split(places, starts)[1:], strict=True)
