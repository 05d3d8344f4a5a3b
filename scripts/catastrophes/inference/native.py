"""Call a fit's kernels."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..native.loading import Kernels

Array = NDArray[Any]
C_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
KERNELS = Kernels("inference", ("inference/kernels", "inference/layout.py"), C_SIGNATURE)


def call(name: str, *tables: Array) -> int:
    """Run a kernel on two-dimensional, contiguous float64 arrays."""
    if not all(t.ndim == 2 and t.flags.c_contiguous and t.dtype == np.float64 for t in tables):
        raise TypeError(f"{name} takes contiguous tables of float64")
    pointers = np.array([table.ctypes.data for table in tables], dtype=np.uintp)
    shapes = np.array([table.shape for table in tables], dtype=np.int64)
    return int(KERNELS.load(name)(pointers.ctypes.data, shapes.ctypes.data))
