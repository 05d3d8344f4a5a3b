"""Where to put the elements on which the backward equation is solved.

The risk jumps at the threshold, so it has kinks wherever some run of catastrophes lands exactly
there. Those heights and K are edges, and the elements shrink toward whatever changes fast.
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


def near_kink(process: Process, height: float) -> bool:
    return any(abs(height - kink) < NEAR for kink in kinks(process, height + NEAR, 30))


def shared(base: Process, moved: Process) -> tuple[Process, ...]:
    """For whom to make one mesh, so that two close processes have the same error on it."""
    same_kinks = [a for _, a in base.jumps] == [a for _, a in moved.jumps]
    if same_kinks and (base.capacity == moved.capacity or not near_kink(base, base.capacity)):
        return (base,)
    return replace(moved, start=base.start), base


def make_mesh(
    processes: tuple[Process, ...], level: int, first: float, last: float, depth: float = DEPTH
) -> Mesh:
    """For times from `first` to `last` and chances down to e^−depth.

    It is shaped for the first process, and has edges at the kinks of all.
    """
    process, fine = processes[0], fineness(level)
    top, rate = _top(process, last), process.jump_rate + 1 / first
    # Kinks far above the start matter only to populations that K holds there.
    largest = max((a for _, a in process.jumps), default=0)
    reach = top if process.capacity < top else min(top, process.start + fine * (largest + 0.5))
    anchors = [y for p in processes for y in (p.capacity, *kinks(p, reach, round(8 * fine)))]
    blur = np.minimum(  # the width to which noise smooths a kink
        math.sqrt(process.diffusion / (rate + abs(process.r))),
        process.diffusion / (np.abs(process.drift(np.minimum(anchors, top))) + 1e-300),
    )
    kept = [0.0, top]
    for anchor, room in zip(anchors, (TIE + blur / 100).tolist(), strict=True):
        if anchor < top and min(abs(anchor - other) for other in kept) > room:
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
    theta = np.minimum(process.steepness(middle), depth / gaps)
    density = np.maximum(1 / width, theta / 4 * (np.cumsum(theta * gaps) - theta * gaps < depth))
    count = np.append(0, np.cumsum(density * gaps)) * fine
    marks = np.interp(fixed, y, count)
    cuts = np.ceil(np.diff(marks) - 1e-6).clip(1, 1e6).astype(int)
    ranks = np.append(0, np.cumsum(cuts))
    edges = np.interp(np.interp(np.arange(ranks[-1] + 1), ranks, marks), count, y)
    edges[ranks] = fixed
    return Mesh(edges, min(5 + level, 9) + (level > 0))


def _top(process: Process, last: float) -> float:
    """A height that the population all but surely does not reach, or does not return from."""
    drift, growth = max(process.r - process.diffusion, 0), process.growth
    rise = drift * last + process.sigma * math.sqrt(2 * DEPTH * last)
    if growth < 0:  # a rise by h has a chance below exp(−2·|growth|·h/variance)
        rise = min(rise, RETURN * process.variance / (2 * -growth))
    elif math.isinf(process.capacity) and (theta := float(process.steepness(np.zeros(1))[0])):
        rise = min(rise, RETURN / theta + max((a for _, a in process.jumps), default=0))
    top = process.start + rise
    if math.isfinite(process.capacity):
        spread = DEPTH * process.diffusion / process.r
        overshoot = math.log1p(math.sqrt(2 * spread) + 2 * spread)
        top = min(top, max(process.start, process.capacity) + overshoot)
    return 1.02 * top + NEAR


def _layers(process: Process, anchors: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """Places beside which the solution changes fast, and over what widths."""
    speed, to_K = np.abs(process.drift(anchors)), np.abs(anchors - process.capacity)
    spread = math.sqrt(process.diffusion / (rate + abs(process.r)))
    widths = np.minimum(2 * to_K, 3 * speed / rate) + 3 * spread
    widths[widths < 10 * TIE] = 1  # K itself, where the solution is smooth
    if process.sigma and process.drift(0) > 0:  # noise against the flow leaves a boundary layer
        widths[0] = min(widths[0], 3 * process.diffusion / speed[0])
    elif not process.sigma:
        widths[0] = math.inf
    places = np.append(anchors, min(process.capacity, 1e30))
    return places, np.append(widths, 1.5).clip(1e-7 * min(process.start, 1), 1e30)
