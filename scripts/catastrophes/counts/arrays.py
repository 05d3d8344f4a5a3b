"""The kinds of array that the reader passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Places = NDArray[np.intp]
"""Positions in another array."""
Codes = NDArray[np.intc]
"""Positions in a list of distinct values, in half the memory, as there is one for every cell."""
