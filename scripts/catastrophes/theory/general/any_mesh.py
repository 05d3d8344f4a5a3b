"""The mesh for any growth: edges at all its landmarks, and elements as narrow as it is curved."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ...checks import TIE, BeyondSolver
from .curve import BESIDE, SCAN, Curve, distinct
from .lifetime import TOLERANCE
from .mesh import (
    CURVED_WIDTH,
    CUSP_WIDTH,
    CUSPS,
    ECHO_WIDTH,
    ELEMENTS_TO_START,
    FOR_EVER,
    FRONT_ELEMENTS,
    KINKS,
    LAYER_SPREADS,
    NATS_PER_ELEMENT,
    NEAR,
    NEGLIGIBLE_NATS,
    NONZERO,
    WIDENING_FROM_LAYER,
    WIDENING_UPWARD,
    Mesh,
    evenly_between,
    fineness,
    kinks,
    points_at,
    sample_heights,
)
from .tails import abundance, no_return, thinning, top_of

if TYPE_CHECKING:
    from .any_growth import AnyGrowth

NARROWEST = 1e-8
"""Of a first element that is not a rest. Heights have too few digits for a much narrower one."""

WINDOW = 0.3
"""A formula's curvature is judged against its largest value within about this distance."""

MOST_ELEMENTS = 100_000
"""Far more than any solve can afford, and few enough to be listed."""


def make_mesh(process: AnyGrowth, level: int, first: float, last: float, nats: float) -> Mesh:
    """As `Process.mesh`. Where τ is infinite, it is for the chance of ever dying out."""
    top = top_of(process, math.inf if nats > NEGLIGIBLE_NATS or last >= FOR_EVER else last)
    top = (top if top < math.inf else no_return(process)) + NEAR
    if math.isinf(top):
        raise BeyondSolver("model", "growth so nearly matches the losses that no mesh is enough")
    fine, rate = fineness(level), process.jump_rate + 1 / first
    fixed = _fixed_edges(process, top, fine, rate)
    places, widths = _layers(process, fixed, rate)
    y = np.union1d(sample_heights(fixed, places, widths, top), SCAN[: np.searchsorted(SCAN, top)])
    y = np.union1d(y, np.geomspace(top / 1000, top, 200).clip(0, top))
    density = _element_density(process, y, places, widths, nats)
    elements_below = np.append(0, np.cumsum(density * np.diff(y))) * fine
    if not elements_below[-1] < MOST_ELEMENTS:
        raise BeyondSolver("model", "it would take too many elements; round very weak noise to 0")
    edges = evenly_between(fixed, y, elements_below)
    bottoms = [process.rest_edges(rest)[0] for rest in process.rests if rest < top]
    return Mesh(edges, points_at(level), tuple(np.searchsorted(edges, bottoms).tolist()))


def _tipping_points(process: AnyGrowth) -> list[float]:
    """The equilibria from which the flow leads away, on one side at least."""
    found = process.equilibria
    return [y for y in found if process.flow(y - BESIDE) < 0 or process.flow(y + BESIDE) > 0]


def _breaks(process: AnyGrowth) -> list[float]:
    return distinct(process.per_head.breaks + (process.source.breaks if process.source else []))


def _fixed_edges(process: AnyGrowth, top: float, fine: float, rate: float) -> np.ndarray:
    """Both ends, the landmarks, and the heights from which catastrophes land on a sharp one."""
    sharp = [y for y in distinct(_breaks(process) + _tipping_points(process)) if y < top]
    echoes = kinks(process, top, round(KINKS * fine))
    for landmark in sharp:
        echoes += [landmark + fall for fall in kinks(process, top - landmark, round(CUSPS * fine))]

    kept = [
        0.0,
        top,
        *(y for rest in process.rests if rest < top for y in process.rest_edges(rest)),
    ]
    landmarks = sharp + ([] if process.rests else process.equilibria)
    rooms = [*np.zeros(len(landmarks)), *_blur(process, np.array(echoes).clip(0, top), rate) / 100]
    for anchor, room in zip(landmarks + echoes, rooms, strict=True):
        if 0 < anchor < top and np.abs(np.subtract(kept, anchor)).min() > 2 * TIE + room:
            kept.append(anchor)
    return np.sort(kept)


def _speed(process: AnyGrowth, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lesser and the greater of the flow's speeds on the two sides of each height."""
    speeds = np.abs(process.flow([np.maximum(y - BESIDE, BESIDE), y + BESIDE]))
    return speeds.min(axis=0), speeds.max(axis=0)


def _slope(process: AnyGrowth, y: np.ndarray) -> np.ndarray:
    """Of the flow, just above each height and so clear of a step there; without its sign."""
    return np.asarray(np.abs(process.flow(y + 2e-6) - process.flow(y + 1e-6)) / 1e-6)


def _spread(process: AnyGrowth, y: np.ndarray, rate: float) -> np.ndarray:
    """How far noise takes a path before a jump or the slope of the flow has its say."""
    return np.asarray(np.sqrt(process.diffusion_at(y) / (rate + _slope(process, y))))


def _blur(process: AnyGrowth, y: np.ndarray, rate: float) -> np.ndarray:
    """The width to which noise smooths a kink."""
    against = process.diffusion_at(y) / (_speed(process, y)[1] + NONZERO)
    return np.asarray(np.minimum(_spread(process, y, rate), against))


def _layers(process: AnyGrowth, fixed: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """Places beside which the solution changes fast, and over what widths."""
    top, anchors, tipping = fixed[-1], fixed[:-1], _tipping_points(process)
    stable = np.array([y for y in process.equilibria if y not in tipping] + [math.inf])

    def to_stable(y: np.ndarray) -> np.ndarray:
        return np.asarray(np.abs(y[:, None] - stable).min(axis=1))

    slowest, fastest = _speed(process, anchors)
    travel = LAYER_SPREADS * np.where(slowest > 0, slowest, fastest) / rate
    widths = np.minimum(2 * to_stable(anchors), travel)
    # At a stable height the solution is smooth, unless a step in the flow holds the population.
    held = [y for y in stable[:-1] if process.per_head.has_step(y)]
    is_held = np.abs(anchors[:, None] - np.array([*held, math.inf])).min(axis=1) < BESIDE
    widths = np.where(is_held, travel, widths)
    widths += LAYER_SPREADS * _spread(process, anchors, rate)
    widths[widths < 10 * BESIDE] = 1
    layers = list(zip(anchors.tolist(), widths.tolist(), strict=True))

    if process.noisy:  # noise against the flow leaves a boundary layer
        steps = np.array([0.0, *(y for y in _breaks(process) if y < top)])
        layers += zip(steps, LAYER_SPREADS * _blur(process, steps, rate), strict=True)
    for point in (y for y in tipping if y < top):
        layers += _cusp_layers(process, point, stable, top, rate)
    places, widths = np.array(layers).T
    return places, widths.clip(NARROWEST, top)


def _cusp_layers(
    process: AnyGrowth, point: float, stable: np.ndarray, top: float, rate: float
) -> list[tuple[float, float]]:
    """At a tipping point and a catastrophe above it, down to the nearest that paths often come."""
    blur = LAYER_SPREADS * float(_spread(process, np.array(point), rate))
    from_start = abs(process.start - point)
    nearest, layers = min(CUSP_WIDTH, from_start if from_start > BESIDE else 1), []
    for echo in (point + a for _, a in process.jumps if point + a < top):
        # From a stable height, catastrophes land ever nearer to one place. It may be the cusp.
        gap = float(np.abs(echo - stable).min())
        layers.append((echo, min(ECHO_WIDTH, gap) + blur))
        nearest = min(nearest, gap)
        if gap + blur < NARROWEST and not any(map(process.per_head.has_step, (point, echo))):
            # The share of the answer that is decided within a distance goes as this power of it.
            power = (rate / (_slope(process, np.array([point, echo])) + NONZERO)).sum()
            if NARROWEST**power > TOLERANCE:
                raise BeyondSolver(
                    "f",
                    f"a catastrophe takes {process.per_head.size(echo):.6g} exactly to the tipping "
                    f"point, {process.per_head.size(point):.6g}, where the least rounding decides "
                    "the outcome; change f a little",
                )
    return [*layers, (point, nearest + blur)]


def _element_density(
    process: AnyGrowth, y: np.ndarray, places: np.ndarray, widths: np.ndarray, nats: float
) -> np.ndarray:
    """First elements per unit of y, between each two heights: the most that any need asks for."""
    middle, gaps, top = (y[1:] + y[:-1]) / 2, np.diff(y), y[-1]
    below_start = max(process.start, min(top, 1) / 100) / ELEMENTS_TO_START
    width = below_start + WIDENING_UPWARD * np.maximum(middle - process.start, 0)
    needs = [
        (places, widths),
        _curved(process.per_head, top, process.mean_fall + process.diffusion),
    ]
    if process.source:
        needs.append(_curved(process.source, top, 0))
        width = np.minimum(width, CURVED_WIDTH / (abs(process.source.power or 0) + NONZERO))
    for at, need in needs:
        width = np.minimum(width, _widened(middle, at, need))
    if process.demographic:
        width = np.minimum(width, CURVED_WIDTH)

    theta = np.minimum(process.steepness(middle), nats / gaps) if process.variance else 0 * gaps
    matters = np.cumsum(theta * gaps) - theta * gaps < nats  # the risk is not yet negligible
    density = np.maximum(1 / width, theta / NATS_PER_ELEMENT * matters)
    if nats > NEGLIGIBLE_NATS and (process.noisy or process.jumps):
        density = np.maximum(density, _climbing(process, y) / NATS_PER_ELEMENT)
    if process.plunges:
        # The risk is a front that travels with the flow, so elements go by the time that it takes.
        slowness = (middle < process.start) / (np.abs(process.flow(middle)) + NONZERO)
        density = np.maximum(density, FRONT_ELEMENTS * slowness / (slowness @ gaps + NONZERO))
    return np.asarray(density)


def _climbing(process: AnyGrowth, y: np.ndarray) -> np.ndarray:
    """Nats per unit of y on a climb against the mean motion, where what lies above repays it.

    τ may rest on the few that reach a higher balance, and an average on the few that boom.
    """
    middle, gaps = (y[1:] + y[:-1]) / 2, np.diff(y)
    density = abundance(process, y)[1:]
    prize = np.where(process.mean_drift(middle) > 0, density, -math.inf)
    repays = density < np.maximum.accumulate(prize[::-1])[::-1] + NEGLIGIBLE_NATS
    repays &= density > np.maximum.accumulate(density) - 20 * NEGLIGIBLE_NATS  # else it underflows
    if process.source:
        repays |= middle > process.start
    can_rise = process.noisy | (process.flow(middle) > 0)
    return np.asarray(
        np.minimum(thinning(process, middle), NEGLIGIBLE_NATS / gaps) * repays * can_rise
    )


def _curved(curve: Curve, top: float, scale: float) -> tuple[np.ndarray, np.ndarray]:
    """Heights, and the width over which the formula is near enough a polynomial at each."""
    y = SCAN[: np.searchsorted(SCAN, min(top, curve.end))]
    if len(y) < 4:
        return np.zeros(1), np.full(1, math.inf)
    third = values = curve(y)
    window = (y / WINDOW).astype(int)
    largest = np.zeros(window[-1] + 3)
    np.maximum.at(largest, window + 1, np.abs(values))
    nearby = np.max([largest[window[1:-2] + side] for side in range(3)], axis=0)
    for order in (1, 2, 3):
        third = np.diff(third) * order / (y[order:] - y[:-order])
    smooth = np.searchsorted(curve.breaks, y[:-3] - BESIDE) == np.searchsorted(
        curve.breaks, y[3:] + BESIDE
    )
    curvature = np.cbrt(np.abs(third) / (nearby + scale + NONZERO)) * smooth
    return (y[1:-2] + y[2:-1]) / 2, CURVED_WIDTH / 2 / (curvature + NONZERO)


def _widened(y: np.ndarray, places: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """At each height, the least of these widths, each of which grows with the distance from it."""
    order = np.argsort(places)
    places, widths, slope = places[order], widths[order], WIDENING_FROM_LAYER
    below = np.append(math.inf, np.minimum.accumulate(widths - slope * places))
    above = np.append(np.minimum.accumulate((widths + slope * places)[::-1])[::-1], math.inf)
    index = np.searchsorted(places, y)
    return np.asarray(np.minimum(below[index] + slope * y, above[index] - slope * y))
