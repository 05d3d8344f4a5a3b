"""Call a fit's kernels."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..native.loading import Kernels

Array = NDArray[Any]
C_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
SOURCES = (
    "inference/kernels",
    "inference/filter/layout.py",
    "simulation/kernels",
    "simulation/layout.py",
)
KERNELS = Kernels("inference", SOURCES, C_SIGNATURE)


def call(name: str, *tables: Array) -> int:
    """Run a kernel on two-dimensional, contiguous arrays, of the types that `entries` gives."""
    if not all(table.ndim == 2 and table.flags.c_contiguous for table in tables):
        raise TypeError(f"{name} takes contiguous tables")
    pointers = np.array([table.ctypes.data for table in tables], dtype=np.uintp)
    shapes = np.array([table.shape for table in tables], dtype=np.int64)
    return int(KERNELS.load(name)(pointers.ctypes.data, shapes.ctypes.data))
