"""The kernels that `native` compiles. Each takes lists of its arrays' pointers and shapes."""

from typing import Any

from numba import carray, njit, types

from .filtering import run_filter

SIGNATURE = types.int64(types.CPointer(types.voidptr), types.CPointer(types.int64))
MAY_USE_LIBM = True


@njit(inline="always")
def table(p: Any, s: Any, i: int) -> Any:
    """The ith array, from the lists of pointers and of shapes."""
    return carray(p[i], (s[2 * i], s[2 * i + 1]), types.float64)


def filtering(p: Any, s: Any) -> Any:
    data = table(p, s, 0), table(p, s, 1), table(p, s, 2)
    results = table(p, s, 3), table(p, s, 4), table(p, s, 5)
    mixtures = table(p, s, 6), table(p, s, 7), table(p, s, 8), table(p, s, 9)
    state = carray(p[12], 1, types.uint64)
    return run_filter(*data, *results, *mixtures, table(p, s, 10), table(p, s, 11), state)


KERNELS = {"filtering": filtering}
