"""Where the compiled filter is entered, with lists of its arrays' addresses and shapes."""

from typing import Any

from numba import carray, types

from .. import layout
from .filtering import filter_draws
from .records import Results, Workspace

SIGNATURE = types.int64(types.CPointer(types.voidptr), types.CPointer(types.int64))
MAY_USE_LIBM = True


def filtering(addresses: Any, shapes: Any) -> Any:
    """The arrays come in the order of `running.run_filter`. Each has two numbers in `shapes`."""
    draws = carray(addresses[0], shapes[0], layout.DRAW)
    catastrophes = carray(addresses[1], (shapes[2], shapes[3]), layout.CATASTROPHE)
    rows = carray(addresses[2], shapes[4], layout.ROW)
    options = carray(addresses[3], shapes[6], layout.OPTIONS)[0]
    results = Results(
        densities=carray(addresses[4], (shapes[8], shapes[9]), types.float64),
        present=carray(addresses[5], (shapes[10], shapes[11]), layout.STATE),
        paths=carray(addresses[6], (shapes[12], shapes[13]), layout.STATE),
        tallies=carray(addresses[7], shapes[14], layout.TALLY),
    )
    space = Workspace(
        filtered=carray(addresses[8], shapes[16], layout.COMPONENT),
        updated=carray(addresses[9], shapes[18], layout.COMPONENT),
        reduced=carray(addresses[10], shapes[20], layout.COMPONENT),
        tape=carray(addresses[11], shapes[22], layout.COMPONENT),
        origins=carray(addresses[12], shapes[24], layout.ORIGIN),
        cells=carray(addresses[13], shapes[26], layout.CELL),
        outcomes=carray(addresses[14], shapes[28], layout.OUTCOME),
        progress=carray(addresses[15], shapes[30], layout.PROGRESS)[0],
    )
    return filter_draws(draws, catastrophes, rows, options, results, space)


KERNELS = {"filtering": filtering}
