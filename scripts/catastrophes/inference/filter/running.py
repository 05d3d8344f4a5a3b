"""Running the compiled filter, for many draws of the parameters at once."""

from dataclasses import dataclass

import numpy as np

from .. import native
from ..native import Array
from . import layout

MOST_OUTCOMES = 1024  # sets of catastrophes in one step

# Room for branches, at first. If it runs out, the filter starts again with GROWTH times as much.
ROOM_FOR_ONE_DRAW = 2048  # in one step
ROOM_PER_CELL = 64  # for many draws, whose work a second start would repeat
ROOM_PER_TRACED_ROW = 256
GROWTH = 8


@dataclass(frozen=True)
class Effort:
    """How hard the filter works. Its error falls about as the square of `resolution`.

    It drops what adds less than e^−depth to a count's density, and looks as far as `max_depth`
    for a count that surprises it. A gap takes at most `max_steps`, on a lattice of `max_cells`.
    """

    resolution: float
    depth: float
    max_depth: float
    max_steps: int
    max_cells: int


ROUGH = Effort(0.3, 7, 20, 6, 40)  # only steers the sampler
FITTING = (
    Effort(0.55, 8, 30, 16, 100),
    Effort(0.75, 9, 45, 40, 200),
    Effort(1.05, 11, 100, 100, 400),
    Effort(1.5, 13, 200, 250, 800),
)
"""A fit takes the first of these that agrees with the one two further on, or with the last."""


@dataclass(frozen=True, eq=False)
class Draws:
    parameters: Array  # [draw] of layout.DRAW
    catastrophes: Array  # [draw, kind] of layout.CATASTROPHE

    def __len__(self) -> int:
        return len(self.parameters)


@dataclass(frozen=True, eq=False)
class Filtered:
    densities: Array  # [draw, column]: the last rows' log densities, and first the others' sum
    present: Array  # [draw, population] of layout.STATE: a draw of the state at the last count
    paths: Array  # [draw, row] of layout.STATE: the last past that was traced for each draw
    tallies: Array  # [row] of layout.TALLY
    work: int  # branches followed


def run_filter(
    draws: Draws, rows: Array, effort: Effort, seed: int = 0, columns: int = 1, paths: int = 0
) -> Filtered:
    """Filter `rows` (of layout.ROW) under each draw, and trace `paths` pasts for each."""
    catastrophes = draws.catastrophes
    if not catastrophes["rate"].any():  # then the filter may drop what only a crash could explain
        catastrophes = catastrophes[:, :0]
    limits = effort.resolution, effort.depth, effort.max_depth, effort.max_steps
    options = np.array([(*limits, paths)], layout.OPTIONS)

    traced_rows = len(rows) if paths else 0
    per_step = ROOM_FOR_ONE_DRAW if len(draws) == 1 else ROOM_PER_CELL * effort.max_cells
    on_tape = per_step + ROOM_PER_TRACED_ROW * traced_rows
    while True:
        results = (
            np.zeros((len(draws), columns)),
            np.zeros((len(draws), rows["population"][-1] + 1), layout.STATE),
            np.zeros((len(draws), traced_rows), layout.STATE),
            np.zeros(traced_rows, layout.TALLY),
        )
        space = _workspace(per_step, on_tape, effort.max_cells, seed, is_tracing=paths > 0)
        work = native.FILTER.call(draws.parameters, catastrophes, rows, options, *results, *space)
        if work >= 0:
            return Filtered(*results, work)
        per_step = min(GROWTH * per_step, effort.max_cells * MOST_OUTCOMES)
        on_tape *= GROWTH


def _workspace(
    per_step: int, on_tape: int, cells: int, seed: int, is_tracing: bool
) -> tuple[Array, ...]:
    """The fields of the kernel's `Workspace`. A count that may be bad doubles a mixture."""
    progress = np.zeros(1, layout.PROGRESS)
    progress["random"] = seed
    return (
        np.empty(2 * per_step, layout.COMPONENT),
        np.empty(2 * per_step, layout.COMPONENT),
        np.empty(cells, layout.COMPONENT),
        np.empty(on_tape, layout.COMPONENT),
        np.empty(on_tape if is_tracing else 0, layout.ORIGIN),
        np.empty(cells, layout.CELL),
        np.empty(MOST_OUTCOMES, layout.OUTCOME),
        progress,
    )
