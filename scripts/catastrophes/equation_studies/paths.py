"""One trial's sizes over time, for the figure. This job simulates, so it has no scipy."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..dag import plans, shards
from ..dag.samples import Columns
from ..report.tables import Rows
from ..simulation.cell import EquationsCell
from ..simulation.equations.layout import END, INTEGRALS, TIME, End
from ..simulation.run import simulate
from .design import Grid

CANDIDATES = 4
"""The longest of so many trials is drawn, as many die too soon to show anything."""

INTERVALS = 400
PACES = 100
"""A longer path would have its catastrophes and recoveries averaged away."""


def sample_paths(grid: str) -> Rows:
    """At the middle of the grids: for the model as given, and in the limit."""
    planned: Grid = plans.read(grid)
    design, rows = planned.design, []
    drawn = [
        (
            cell.point,
            shards.Shard.from_dict(shards.read(cell.timed.shards.paths[0])[0]["shard"]).cell,
        )
        for cell in planned.cells
        if cell.timed and cell.point.values == design.middle and cell.point.alpha in (None, np.inf)
    ]
    for point, cell in drawn:
        assert isinstance(cell, EquationsCell)
        longest = PACES * max(getattr(one, "pace", 0) for _, one in drawn)
        rows += [
            design.columns(point) | row for row in _path(cell, min(design.horizons[-1], longest))
        ]
    columns = [*design.columns(planned.cells[0].point), "population", "time", "size", "extinct_at"]
    return Rows(rows, columns, design.grids)


def _path(cell: EquationsCell, duration: float) -> Iterator[Columns]:
    """The kernel keeps integrals and no sizes. But a horizon leaves a trial its random numbers, so
    the same trial run to one time after another gives the mean size between them."""
    names = tuple(cell.model.equations)
    cell = replace(cell, averages=names, dt=cell.dt and min(cell.dt, duration / INTERVALS))

    def run(until: float, start: int, stop: int) -> np.ndarray:
        return simulate(replace(cell, duration=until), start, stop, shards.patience(0))

    def until(time: float) -> np.ndarray:
        return np.asarray(run(time, trial, trial + 1)[0])

    first = run(duration, 0, CANDIDATES)
    last = first[trial := int(first[:, TIME].argmax())]
    if last[END] == End.OUT_OF_STEPS or not last[TIME]:
        return
    death = last[TIME] if last[END] == End.EXTINCT else None
    times = np.linspace(0, last[TIME], INTERVALS + 1)
    rows = np.array([np.zeros_like(last), *map(until, times[1:])])
    for column, name in enumerate(names, INTEGRALS):
        head = {"population": name, "extinct_at": death}
        yield head | {"time": 0.0, "size": cell.x0[column - INTEGRALS]}
        for before, after in pairwise(rows):
            if (length := after[TIME] - before[TIME]) > 0:
                size = (after[column] - before[column]) / length
                yield head | {"time": before[TIME] + length / 2, "size": size}
