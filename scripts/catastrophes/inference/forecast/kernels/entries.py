"""Where the compiled simulation is entered, with lists of its arrays' addresses and shapes."""

from typing import Any

from numba import carray, njit, types

from .futures import simulate

SIGNATURE = types.int64(types.CPointer(types.voidptr), types.CPointer(types.int64))
MAY_USE_LIBM = True


@njit(inline="always")
def table(addresses: Any, shapes: Any, i: int, dtype: Any) -> Any:
    return carray(addresses[i], (shapes[2 * i], shapes[2 * i + 1]), dtype)


def futures(addresses: Any, shapes: Any) -> Any:
    draws = table(addresses, shapes, 0, types.float64)
    owners = table(addresses, shapes, 1, types.int64)
    streams = table(addresses, shapes, 2, types.uint32)
    stops = table(addresses, shapes, 3, types.float32)
    results = table(addresses, shapes, 4, types.float32)
    scratch = table(addresses, shapes, 5, types.float32)
    return simulate(draws, owners, streams, stops, results, scratch)


KERNELS = {"futures": futures}
