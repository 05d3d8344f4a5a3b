"""How the kernels' helpers are compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit

inline: Callable[[Callable[..., Any]], Callable[..., Any]] = njit(
    forceinline=True,
    error_model="numpy",
    no_cpython_wrapper=True,
    no_cfunc_wrapper=True,
    _nrt=False,
)
"""Into its caller, and without counting references: the caller owns every array."""
