"""Keeping a mixture small: at most one component in each cell of a lattice in y = ln X.

Narrow components merge by their moments. A wide one, which a curved drift would bend, is spread
over the lattice in pieces.
"""

import math
from typing import NamedTuple

import numpy as np

from ...native import Array
from .mixture import set_size, set_trend
from .records import Cell, Component, inline

SMOOTH = 0.65
"""In squared spacings, the variance at which normals on a lattice sum without ripples (1e-3)."""
SPARE_CELLS = 4  # for the margins and for rounding, at the lattice's two ends
EMPTY = 1e-300  # the mass of a cell whose reciprocal may overflow


class Lattice(NamedTuple):
    origin: float  # the first cell's centre
    spacing: float
    size: int
    kept: float  # the variance of the pieces of a wide component
    top: float  # the log weight that has a mass of 1
    is_stretched: bool  # whether the spacing is wider than was asked, for want of cells


@inline
def reduce_mixture(
    mixture: Array, spacing: float, kept: float, depth: float, cells: Array, out: Array
) -> int:
    """Write the reduced mixture to `out`, down to weights of e^−depth, and return its length."""
    if len(mixture) == 1 and mixture[0].variance < kept + SMOOTH * spacing**2:
        out[0] = mixture[0]
        return 1
    lattice, count = lay_lattice(mixture, spacing, kept, depth, len(cells)), 0
    for i in range(lattice.size):
        cell = cells[i]
        cell.narrow_mass = cell.spread_mass = cell.y = cell.yy = cell.t = cell.yt = cell.tt = 0.0

    per_spacing = 1 / lattice.spacing
    for j in range(len(mixture)):
        component = mixture[j]
        weight = component.log_weight - lattice.top
        place = (component.mean - lattice.origin) * per_spacing
        if not (weight > -depth and 0 <= place < lattice.size - 0.5):
            continue
        nearest = int(place + 0.5)
        offset, excess = place - nearest, (component.variance - lattice.kept) * per_spacing**2
        if not excess < SMOOTH:
            spread(component, weight, nearest, offset, excess, depth, lattice, cells)
        elif lattice.is_stretched and weight == 0 and count == 0:
            out[0], count = component, 1  # cells this wide would blur the heaviest
        else:
            merge(component, math.exp(weight), offset * lattice.spacing, cells[nearest])

    for i in range(lattice.size):
        if cells[i].narrow_mass + cells[i].spread_mass > EMPTY:
            read_cell(cells[i], lattice.origin + i * lattice.spacing, lattice, out[count])
            count += 1
    return count


@inline
def lay_lattice(mixture: Array, spacing: float, kept: float, depth: float, room: int) -> Lattice:
    """One of at most `room` cells, that reaches wherever the mixture is above e^−depth."""
    low, high, top, widest = math.inf, -math.inf, -math.inf, 0.0
    for j in range(len(mixture)):
        component = mixture[j]
        low, high = min(low, component.mean), max(high, component.mean)
        top, widest = max(top, component.log_weight), max(widest, component.variance - kept)
    reach = math.sqrt(2 * depth * widest)
    finest = (high - low + 2 * reach) / (room - SPARE_CELLS)
    is_stretched = spacing < finest
    if is_stretched:
        spacing, kept = finest, max(kept, SMOOTH * finest**2)
    origin = (np.floor((low - reach) / spacing) - 1) * spacing
    size = min(int((high + reach - origin) / spacing) + 2, room - 1)
    return Lattice(origin, spacing, size, kept, top, is_stretched)


@inline
def merge(component: Component, mass: float, offset: float, cell: Cell) -> None:
    """Add a narrow component whose mean lies `offset` from the cell's centre."""
    cell.narrow_mass += mass
    cell.y += mass * offset
    cell.yy += mass * (component.variance + offset**2)
    cell.t += mass * component.trend
    cell.yt += mass * (component.covariance + offset * component.trend)
    cell.tt += mass * (component.trend_variance + component.trend**2)


@inline
def spread(
    component: Component,
    weight: float,
    nearest: int,
    offset: float,
    excess: float,
    depth: float,
    lattice: Lattice,
    cells: Array,
) -> None:
    """Share a wide component among the cells about the nearest.

    Its offset from that cell, and its variance beyond what the pieces keep, are in spacings.
    Along a lattice the ratios of a normal density form a geometric series, which saves an
    exponential for each cell.
    """
    spacing, kept, precision = lattice.spacing, lattice.kept, 1 / excess
    peak = math.exp(weight - offset**2 * precision / 2) * math.sqrt(precision / (2 * math.pi))
    decay, ratio_above = math.exp(-precision), math.exp((offset - 0.5) * precision)
    above, below, ratio_below = peak, peak, decay / ratio_above
    add_piece(component, peak, -offset * spacing, kept, cells[nearest])
    band = int(math.sqrt(2 * (depth + weight) * excess) + 0.5)
    for k in range(1, min(band, nearest, lattice.size - 1 - nearest) + 1):
        above, below = above * ratio_above, below * ratio_below
        ratio_above, ratio_below = ratio_above * decay, ratio_below * decay
        add_piece(component, above, (k - offset) * spacing, kept, cells[nearest + k])
        add_piece(component, below, (-k - offset) * spacing, kept, cells[nearest - k])


@inline
def add_piece(component: Component, mass: float, distance: float, kept: float, cell: Cell) -> None:
    """Add the piece of a wide component that lies `distance` from its mean."""
    cell.spread_mass += mass
    if component.trend_variance > 0:
        slope = component.covariance / component.variance
        trend = component.trend + slope * distance
        variance = component.trend_variance - slope**2 * (component.variance - kept)
        cell.t += mass * trend
        cell.yt += mass * slope * kept
        cell.tt += mass * (variance + trend**2)


@inline
def read_cell(cell: Cell, centre: float, lattice: Lattice, out: Component) -> None:
    """Make one component with the moments of all that is in the cell."""
    mass = cell.narrow_mass + cell.spread_mass
    per_mass = 1 / mass
    offset, trend = cell.y * per_mass, cell.t * per_mass
    variance = max((cell.yy + cell.spread_mass * lattice.kept) * per_mass - offset**2, 0.0)
    covariance = cell.yt * per_mass - offset * trend
    set_trend(out, trend, covariance, max(cell.tt * per_mass - trend**2, 0.0))
    set_size(out, lattice.top + math.log(mass), centre + offset, variance)
