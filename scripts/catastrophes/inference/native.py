"""Call a fit's kernels, which are cached as the simulation's are and so load without numba."""

import ctypes
import os
import subprocess
import sys
import threading
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import files

Array = NDArray[Any]
C_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
SOURCES = ("inference/kernels", "inference/layout.py")
_LOADING = threading.Lock()


def _compile(name: str) -> bytes:
    # Numba's other switches would add checks that raise, or turn compiling off.
    keep = {k: v for k, v in os.environ.items() if k[:6] != "NUMBA_" or k[:10] == "NUMBA_CPU_"}
    keep["NUMBA_LOOP_VECTORIZE"] = "0"  # the loops are short, and it compiles sooner
    command = [sys.executable, "-m", f"{__package__}.kernels.build", name]
    result = subprocess.run(command, cwd=files.PACKAGE.parent, env=keep, capture_output=True)
    if result.returncode:
        raise RuntimeError(f"compiling {name} failed:\n{result.stderr.decode()}")
    return result.stdout


def machine_code(name: str) -> bytes:
    """From the cache, unless it is missing, damaged or read-only."""
    from ..simulation.native import cached

    def make(name: str) -> bytes:
        code = _compile(name)
        if files.source_digest(*SOURCES) != sources:
            raise files.FileError("the fit's sources changed while they compiled; start again.")
        return code

    sources = files.source_digest(*SOURCES)
    return cached(name, sources, make)


@cache
def _load(name: str) -> tuple[Any, Any]:
    """The function, and the engine that its code lives in."""
    import llvmlite.binding as llvm

    from ..simulation.cpu import target_cpu, target_machine
    from ..simulation.native import ENTRY_POINT

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine(*target_cpu()))
    engine.add_object_file(llvm.ObjectFileRef.from_data(machine_code(name)))
    engine.finalize_object()
    return C_SIGNATURE(engine.get_function_address(ENTRY_POINT)), engine


def call(name: str, *tables: Array) -> int:
    """Run a kernel on two-dimensional, contiguous float64 arrays."""
    if not all(t.ndim == 2 and t.flags.c_contiguous and t.dtype == np.float64 for t in tables):
        raise TypeError(f"{name} takes contiguous tables of float64")
    with _LOADING:
        kernel, _ = _load(name)
    pointers = np.array([table.ctypes.data for table in tables], dtype=np.uintp)
    shapes = np.array([table.shape for table in tables], dtype=np.int64)
    return int(kernel(pointers.ctypes.data, shapes.ctypes.data))
