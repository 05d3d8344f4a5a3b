"""A fit's two compiled kernels: the filter, and the simulation of futures."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..native.loading import Kernels

Array = NDArray[Any]
C_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)


class Kernel:
    """The one kernel in `package.kernels`. It is compiled anew whenever a source changes."""

    def __init__(self, name: str, package: str, sources: tuple[str, ...]) -> None:
        self.name, self._kernels = name, Kernels(package, sources, C_SIGNATURE)
        self.entries = f"{package}.kernels.entries"  # the module that the compiler starts from

    def compile(self) -> None:
        """Put its machine code in the cache, if it is not there yet."""
        self._kernels.machine_code(self.name)

    def load(self) -> Any:
        return self._kernels.load(self.name)

    def call(self, *arrays: Array) -> int:
        """Run it on arrays of the types that its `entries` gives. A list counts as one column."""
        if not all(array.ndim in (1, 2) and array.flags.c_contiguous for array in arrays):
            raise TypeError(f"{self.name} takes contiguous lists and tables")
        addresses = np.array([array.ctypes.data for array in arrays], dtype=np.uintp)
        shapes = np.array([(*array.shape, 1)[:2] for array in arrays], dtype=np.int64)
        return int(self.load()(addresses.ctypes.data, shapes.ctypes.data))


FILTER = Kernel(
    "filtering", "inference.filter", ("inference/filter/kernels", "inference/filter/layout.py")
)
FUTURES = Kernel(
    "futures",
    "inference.forecast",
    (
        "inference/forecast/kernels",
        "inference/forecast/layout.py",
        "simulation/kernels",
        "simulation/layout.py",
    ),
)
