"""Where to put the elements on which the backward equation is solved.

The risk jumps at the threshold, so it has kinks wherever some run of catastrophes lands exactly
there. A harvest adds a tipping point, below which the flow leads down, with kinks of its own.
These heights and K are edges, and the elements shrink toward whatever changes fast.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .process import Process

TIE, NEAR = 1e-10, 2e-3
DEPTH = 36
"""A chance of e^−36 is negligible."""

RETURN = 18
"""So is a share of e^−18 of the answer."""

CURVED = 1.5
"""The widest first element over which a term in e^y or e^−y is near enough a polynomial."""

FRONT = 4
"""The first elements on the way down from a start that the flow dooms."""

CUSP, ECHO = 1e-3, 0.05
"""The narrowest first elements at the tipping point, and a catastrophe above it."""


@dataclass(frozen=True, eq=False)
class Mesh:
    edges: np.ndarray
    points: int  # coefficients per element

    @property
    def size(self) -> int:
        return (len(self.edges) - 1) * self.points


def fineness(level: int) -> float:
    return 1.6**level


def kinks(process: Process, top: float, limit: int) -> list[float]:
    """0, then how far the shortest runs of catastrophes fall: their kinks are the sharpest."""
    sizes = [a for _, a in process.jumps]
    found: list[float] = []
    latest = [(0.0, 0)]  # a run's fall, and its last kind
    while latest and len(found) <= limit:
        found += [fall for fall, _ in latest]
        longer = [(fall + sizes[j], j) for fall, kind in latest for j in range(kind, len(sizes))]
        latest = [run for run in longer if run[0] < top]
    return found[: limit + len(sizes)]


def cusps(process: Process, top: float, limit: int) -> list[float]:
    """The tipping point, if it is above the threshold, and the heights that fall onto it."""
    tipping = process.calm.tipping
    if not 0 < tipping < top:
        return []
    return [tipping + fall for fall in kinks(process, top - tipping, limit)]


def near_kink(process: Process, height: float) -> bool:
    found = kinks(process, height + NEAR, 30) + cusps(process, height + NEAR, 30)
    return any(abs(height - kink) < NEAR for kink in found)


def shared(base: Process, moved: Process) -> tuple[Process, ...]:
    """For whom to make one mesh, so that two close processes have the same error on it."""
    same_kinks = [a for _, a in base.jumps] == [a for _, a in moved.jumps]
    same_cusps = max(base.calm.tipping, 0) == max(moved.calm.tipping, 0)
    rest = base.calm.rest
    if same_kinks and same_cusps and (rest == moved.calm.rest or not near_kink(base, rest)):
        return (base,)
    return replace(moved, start=base.start), base


def make_mesh(
    processes: tuple[Process, ...], level: int, first: float, last: float, depth: float = DEPTH
) -> Mesh:
    """For times from `first` to `last` and chances down to e^−depth.

    It is shaped for the first process, and has edges at the kinks of all.
    """
    process, fine = processes[0], fineness(level)
    top, rate = highest(process, last), process.jump_rate + 1 / first
    # Kinks far above the start matter only to populations that K holds there.
    largest = max((a for _, a in process.jumps), default=0)
    reach = top if process.calm.rest < top else min(top, process.start + fine * (largest + 0.5))
    anchors = [y for p in processes for y in (p.calm.rest, *kinks(p, reach, round(8 * fine)))]
    anchors = [y for p in processes for y in cusps(p, top, round(4 * fine))] + anchors
    within = np.clip(anchors, 0, top)
    diffusion = process.diffusion_at(within)
    blur = np.minimum(  # the width to which noise smooths a kink
        np.sqrt(diffusion / (rate + abs(process.r))),
        diffusion / (np.abs(process.flow(within)) + 1e-300),
    )
    kept = [0.0, top]
    for anchor, room in zip(anchors, (TIE + blur / 100).tolist(), strict=True):
        if 0 < anchor < top and min(abs(anchor - other) for other in kept) > room:
            kept.append(anchor)
    fixed = np.sort(kept)

    places, widths = _layers(process, fixed[:-1], rate)
    offsets = widths[:, None] * (2.0 ** np.arange(math.log2(top / widths.min()) + 2) - 1) / 2
    near = places[:, None] + np.hstack([offsets, -offsets])
    y = np.unique(np.concatenate([np.linspace(0, top, 100), fixed, near.clip(0, top).ravel()]))
    middle, gaps = (y[1:] + y[:-1]) / 2, np.diff(y)
    width = np.minimum(
        (widths[:, None] + 1.5 * np.abs(middle - places[:, None])).min(axis=0),
        max(process.start, min(top, 1) / 100) / 2.5 + 0.7 * np.maximum(middle - process.start, 0),
    )
    if process.individual:
        width = np.minimum(width, CURVED + 0.7 * np.maximum(middle - _faded(process, last), 0))
    theta = np.minimum(process.steepness(middle), depth / gaps)
    density = np.maximum(1 / width, theta / 4 * (np.cumsum(theta * gaps) - theta * gaps < depth))
    if process.individual and process.doomed:
        density = np.maximum(density, _plunging(process, middle, gaps, theta, depth))
    count = np.append(0, np.cumsum(density * gaps)) * fine
    marks = np.interp(fixed, y, count)
    cuts = np.ceil(np.diff(marks) - 1e-6).clip(1, 1e6).astype(int)
    ranks = np.append(0, np.cumsum(cuts))
    edges = np.interp(np.interp(np.arange(ranks[-1] + 1), ranks, marks), count, y)
    edges[ranks] = fixed
    return Mesh(edges, min(5 + level, 9) + (level > 0))


def _plunging(
    process: Process, y: np.ndarray, gaps: np.ndarray, theta: np.ndarray, depth: float
) -> np.ndarray:
    """The elements per unit of y that are needed where the flow carries the start down."""
    speed, below = -process.flow(y), y < process.start
    # The risk is a front that travels with the flow, so share elements out by the time it takes.
    slowness = below / (np.abs(speed) + 1e-300)
    density = FRONT * slowness / (slowness @ gaps + 1e-300)
    if process.noisy and math.isinf(depth):
        # τ may rest on the few that climb past the tipping point, so long do they then live.
        climb = np.where(below | (y > process.calm.tipping), 0, speed / process.diffusion_at(y))
        worth = theta @ gaps + DEPTH
        climb = np.minimum(climb, worth / gaps)
        above = np.cumsum((climb * gaps)[::-1])[::-1] - climb * gaps
        density = np.maximum(density, climb / 4 * (above < worth))
    return np.asarray(density)


def highest(process: Process, last: float, depth: float = RETURN) -> float:
    """A height that the population all but surely does not reach, or does not return from."""
    drift, growth = max(process.r - process.diffusion, 0), process.growth
    faded = _faded(process, last)
    rise = drift * last + process.sigma * math.sqrt(2 * DEPTH * last)
    top = (faded if growth > 0 else _carried(process, last)) + rise
    if growth < 0:  # a rise by h has a chance below exp(−2·|growth|·h/variance)
        pull = -growth / 2 if process.individual else -growth
        top = min(top, faded + depth * process.variance / (2 * pull))
    elif math.isinf(process.capacity):
        heights = [faded, faded + DEPTH] if process.individual else [0.0]
        if theta := float(process.steepness(np.array(heights)).min()):
            largest = max((a for _, a in process.jumps), default=0)
            top = min(top, faded + (depth / theta + largest))
    if math.isfinite(process.capacity):
        crowded = max(process.start, process.capacity, process.calm.rest)
        spread = DEPTH * float(process.diffusion_at(crowded)) / process.r
        top = min(top, crowded + math.log1p(math.sqrt(2 * spread) + 2 * spread))
    if process.harvest and not process.noisy and process.flow(process.start) <= 0:
        top = process.start
    return 1.02 * top + NEAR


def _faded(process: Process, last: float) -> float:
    """A height above which the individual terms are well below the growth or decline, or unseen."""
    return _carried(process, min(last, 1 / abs(process.growth)) if process.growth else last)


def _carried(process: Process, time: float) -> float:
    """How high the individual terms could carry the start in this time, or keep it from growing."""
    if not process.individual:
        return process.start
    steady = abs(process.harvest) if process.growth > 0 else max(-process.harvest, 0)
    root = math.sqrt(math.exp(process.start) + 2 * steady * time)
    return 2 * math.log(root + math.sqrt(DEPTH * process.demographic * time))


def _layers(process: Process, anchors: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """Places beside which the solution changes fast, and over what widths."""
    tipping, rest, _ = process.calm
    speed, to_rest = np.abs(process.flow(anchors)), np.abs(anchors - rest)
    diffusion = process.diffusion_at(anchors)
    spread = np.sqrt(diffusion / (rate + abs(process.r)))
    widths = np.minimum(2 * to_rest, 3 * speed / rate) + 3 * spread
    widths[widths < 10 * TIE] = 1  # the rest itself, where the solution is smooth
    if process.noisy and process.flow(0) > 0:  # noise against the flow leaves a boundary layer
        widths[0] = min(widths[0], 3 * diffusion[0] / speed[0])
    elif not process.noisy:
        widths[0] = math.inf
    places, widths = np.append(anchors, min(process.capacity, 1e30)), np.append(widths, CURVED)
    if sharp := cusps(process, anchors[-1] + NEAR, len(process.jumps)):
        least = np.full(len(sharp), ECHO)
        least[0] = min(CUSP, abs(process.start - tipping))
        blur = math.sqrt(process.diffusion_at(tipping) / (rate + abs(process.r)))
        places, widths = np.append(places, sharp), np.append(widths, least + 3 * blur)
    return places, widths.clip(1e-7 * min(process.start, 1), 1e30)
