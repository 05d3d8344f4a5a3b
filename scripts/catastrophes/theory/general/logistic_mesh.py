"""The mesh for logistic growth, from the formulas for its equilibria and its tails."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...checks import TIE
from .mesh import (
    CURVED_WIDTH,
    CUSP_WIDTH,
    CUSPS,
    ECHO_WIDTH,
    ELEMENTS_TO_START,
    FRONT_ELEMENTS,
    KINKS,
    LAYER_SPREADS,
    NATS_PER_ELEMENT,
    NEAR,
    NEGLIGIBLE_NATS,
    NONZERO,
    RETURN_NATS,
    WIDENING_FROM_LAYER,
    WIDENING_UPWARD,
    Mesh,
    evenly_between,
    fineness,
    kinks,
    points_at,
    sample_heights,
)

if TYPE_CHECKING:
    from .logistic import Logistic

HEADROOM = 1.02
"""The top of the mesh, over the greatest height that is reached."""

KINKS_CHECKED = 30
"""How many `near_kink` looks at."""


def cusps(process: Logistic, top: float, limit: int) -> list[float]:
    """The tipping point, if it is above the threshold, and the heights that fall onto it."""
    tipping = process.flow_equilibria.tipping
    if not 0 < tipping < top:
        return []
    return [tipping + fall for fall in kinks(process, top - tipping, limit)]


def near_kink(process: Logistic, height: float) -> bool:
    top = height + NEAR
    found = kinks(process, top, KINKS_CHECKED) + cusps(process, top, KINKS_CHECKED)
    return any(abs(height - kink) < NEAR for kink in found)


def sharing_a_mesh(base: Logistic, moved: Logistic) -> tuple[Logistic, ...]:
    """For whom to make one mesh, so that two close processes have the same error on it."""
    before, after = base.flow_equilibria, moved.flow_equilibria
    same_kinks = [a for _, a in base.jumps] == [a for _, a in moved.jumps]
    same_cusps = max(before.tipping, 0) == max(after.tipping, 0)
    stays_clear = before.stable == after.stable or not near_kink(base, before.stable)
    if same_kinks and same_cusps and stays_clear:
        return (base,)
    return replace(moved, start=base.start), base


def make_mesh(
    processes: tuple[Logistic, ...],
    level: int,
    first: float,
    last: float,
    nats: float,
) -> Mesh:
    """For times from `first` to `last` and chances down to e^−nats.

    It is shaped for the first process, and has edges at the kinks of all.
    """
    process, fine = processes[0], fineness(level)
    top = highest(process, last)
    rate = process.jump_rate + 1 / first  # at which a path is cut short, by a jump or by the time
    fixed = _fixed_edges(processes, top, fine, rate)
    places, widths = _layers(process, fixed[:-1], rate)
    heights = sample_heights(fixed, places, widths, top)
    density = _element_density(process, heights, places, widths, top, last, nats)
    elements_below = np.append(0, np.cumsum(density * np.diff(heights))) * fine
    edges = evenly_between(fixed, heights, elements_below)
    return Mesh(edges, points_at(level))


def _fixed_edges(
    processes: tuple[Logistic, ...], top: float, fine: float, rate: float
) -> np.ndarray:
    """The heights that must be edges: both ends, the equilibria, and the sharpest kinks."""
    process = processes[0]
    # Kinks far above the start matter only to populations that K holds there.
    if process.flow_equilibria.stable < top:
        reach = top
    else:
        reach = min(top, process.start + fine * (process.largest_jump + 0.5))
    anchors = [y for each in processes for y in cusps(each, top, round(CUSPS * fine))]
    for each in processes:
        anchors += [each.flow_equilibria.stable, *kinks(each, reach, round(KINKS * fine))]

    within = np.clip(anchors, 0, top)
    diffusion = process.diffusion_at(within)
    blur = np.minimum(  # the width to which noise smooths a kink
        np.sqrt(diffusion / (rate + abs(process.r))),
        diffusion / (np.abs(process.flow(within)) + NONZERO),
    )
    kept = [0.0, top]  # two kinks within a hundredth of their blur share an edge
    for anchor, room in zip(anchors, (TIE + blur / 100).tolist(), strict=True):
        if 0 < anchor < top and min(abs(anchor - other) for other in kept) > room:
            kept.append(anchor)
    return np.sort(kept)


def _element_density(
    process: Logistic,
    heights: np.ndarray,
    places: np.ndarray,
    widths: np.ndarray,
    top: float,
    last: float,
    nats: float,
) -> np.ndarray:
    """First elements per unit of y, between each two heights: the most that any need asks for."""
    middle, gaps = (heights[1:] + heights[:-1]) / 2, np.diff(heights)
    beside_layers = widths[:, None] + WIDENING_FROM_LAYER * np.abs(middle - places[:, None])
    below_start = max(process.start, min(top, 1) / 100) / ELEMENTS_TO_START
    width = np.minimum(
        beside_layers.min(axis=0),
        below_start + WIDENING_UPWARD * np.maximum(middle - process.start, 0),
    )
    if process.has_individual_terms:
        above_terms = np.maximum(middle - _faded(process, last), 0)
        width = np.minimum(width, CURVED_WIDTH + WIDENING_UPWARD * above_terms)

    theta = np.minimum(process.steepness(middle), nats / gaps)
    matters = np.cumsum(theta * gaps) - theta * gaps < nats  # the risk is not yet negligible
    density = np.maximum(1 / width, theta / NATS_PER_ELEMENT * matters)
    if process.plunges:
        density = np.maximum(density, _plunging(process, middle, gaps, theta, nats))
    return np.asarray(density)


def _plunging(
    process: Logistic, y: np.ndarray, gaps: np.ndarray, theta: np.ndarray, nats: float
) -> np.ndarray:
    """The elements per unit of y that are needed where the flow carries the start down."""
    speed, below = -process.flow(y), y < process.start
    # The risk is a front that travels with the flow, so share elements out by the time it takes.
    slowness = below / (np.abs(speed) + NONZERO)
    density = FRONT_ELEMENTS * slowness / (slowness @ gaps + NONZERO)
    if process.noisy and math.isinf(nats):
        # τ may rest on the few that climb past the tipping point, so long do they then live.
        elsewhere = below | (y > process.flow_equilibria.tipping)
        climb = np.where(elsewhere, 0, speed / process.diffusion_at(y))
        worth = theta @ gaps + NEGLIGIBLE_NATS
        climb = np.minimum(climb, worth / gaps)
        above = np.cumsum((climb * gaps)[::-1])[::-1] - climb * gaps
        density = np.maximum(density, climb / NATS_PER_ELEMENT * (above < worth))
    return np.asarray(density)


def highest(process: Logistic, last: float, nats: float = RETURN_NATS) -> float:
    """A height that the population all but surely does not reach, or does not return from."""
    drift, growth = max(process.r - process.diffusion, 0), process.growth
    faded = _faded(process, last)
    rise = drift * last + process.sigma * math.sqrt(2 * NEGLIGIBLE_NATS * last)
    top = (faded if growth > 0 else _carried(process, last)) + rise
    if growth < 0:  # a rise by h has a chance below exp(−2·|growth|·h/variance)
        pull = -growth / 2 if process.has_individual_terms else -growth
        top = min(top, faded + nats * process.variance / (2 * pull))
    elif math.isinf(process.capacity):  # a fall by h has a chance of about exp(−θ·h)
        heights = [faded, faded + NEGLIGIBLE_NATS] if process.has_individual_terms else [0.0]
        if theta := float(process.steepness(np.array(heights)).min()):
            top = min(top, faded + (nats / theta + process.largest_jump))
    if math.isfinite(process.capacity):  # above K, X has the tail of a gamma law
        crowded = max(process.start, process.capacity, process.flow_equilibria.stable)
        spread = NEGLIGIBLE_NATS * float(process.diffusion_at(crowded)) / process.r
        top = min(top, crowded + math.log1p(math.sqrt(2 * spread) + 2 * spread))
    if process.harvest and not process.noisy and process.flow(process.start) <= 0:  # nothing rises
        top = process.start
    return HEADROOM * top + NEAR


def _faded(process: Logistic, last: float) -> float:
    """A height above which the individual terms are well below the growth or decline, or unseen."""
    return _carried(process, min(last, 1 / abs(process.growth)) if process.growth else last)


def _carried(process: Logistic, time: float) -> float:
    """How high the individual terms could carry the start in this time, or keep it from growing."""
    if not process.has_individual_terms:
        return process.start
    steady = abs(process.harvest) if process.growth > 0 else max(-process.harvest, 0)
    root = math.sqrt(math.exp(process.start) + 2 * steady * time)
    return 2 * math.log(root + math.sqrt(NEGLIGIBLE_NATS * process.demographic * time))


def _layers(process: Logistic, anchors: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """Places beside which the solution changes fast, and over what widths."""
    tipping, stable, _ = process.flow_equilibria
    speed, to_stable = np.abs(process.flow(anchors)), np.abs(anchors - stable)
    diffusion = process.diffusion_at(anchors)
    spread = np.sqrt(diffusion / (rate + abs(process.r)))
    widths = np.minimum(2 * to_stable, LAYER_SPREADS * speed / rate) + LAYER_SPREADS * spread
    widths[widths < 10 * TIE] = 1  # the stable height itself, where the solution is smooth
    if process.noisy and process.flow(0) > 0:  # noise against the flow leaves a boundary layer
        widths[0] = min(widths[0], LAYER_SPREADS * diffusion[0] / speed[0])
    elif not process.noisy:
        widths[0] = math.inf

    far = 1e30  # in place of infinity, which cannot be subtracted
    places, widths = np.append(anchors, min(process.capacity, far)), np.append(widths, CURVED_WIDTH)
    if sharp := cusps(process, anchors[-1] + NEAR, len(process.jumps)):
        least = np.full(len(sharp), ECHO_WIDTH)
        least[0] = min(CUSP_WIDTH, abs(process.start - tipping))
        blur = math.sqrt(process.diffusion_at(tipping) / (rate + abs(process.r)))
        places, widths = np.append(places, sharp), np.append(widths, least + LAYER_SPREADS * blur)
    narrowest = 1e-7 * min(process.start, 1)
    return places, widths.clip(narrowest, far)
