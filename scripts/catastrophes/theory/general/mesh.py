"""Where to put the elements on which the backward equation is solved.

The risk jumps at the threshold, so it has kinks wherever some run of catastrophes lands exactly
there. A harvest adds a tipping point, below which the flow leads down, with kinks of its own.
These heights and K are edges, and the elements shrink toward whatever changes fast.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...checks import TIE
from .process import NONZERO, Process

# The mesh decides how soon the solver converges, and `convergence` whether it has. So the widths
# and counts below are tuned for speed: `benchmarks/risk.py --stress` shows the effect of a change.

NEGLIGIBLE_NATS = 36
"""A chance of e^−36 is negligible: it is a float's rounding error."""

RETURN_NATS = 18
"""A share of e^−18 of the answer is negligible too, so paths that rarely return are cut off."""

FOR_EVER = 1e100
"""Stands for an endless time, in formulas that need a finite one."""

NEAR = 2e-3
"""A height this close to a kink may cross it when a parameter moves for its elasticity."""

HEADROOM = 1.02
"""The top of the mesh, over the greatest height that is reached."""

REFINEMENT = 1.6
"""Each level has this many times the elements and time steps of the one before."""

FIRST_POINTS, MOST_POINTS = 5, 9
"""Coefficients per element, which rise by one a level. Every level but 0 gets one more."""

KINKS, CUSPS = 8, 4
"""How many of each get an edge at level 0. Later ones are smoother, and wait for finer levels."""

KINKS_CHECKED = 30
"""How many `near_kink` looks at."""

NATS_PER_ELEMENT = 4
"""The risk falls by a factor of at most e⁴ over a first element."""

LAYER_SPREADS = 3
"""A first element beside a kink spans this many of the lengths over which the solution turns."""

WIDENING_FROM_LAYER, WIDENING_UPWARD = 1.5, 0.7
"""The width that elements gain per unit of distance: from a layer, and above the start."""

ELEMENTS_TO_START = 2.5
"""At least this many first elements lie between the threshold and the start."""

CURVED_WIDTH = 1.5
"""The widest first element over which a term in e^y or e^−y is near enough a polynomial."""

FRONT_ELEMENTS = 4
"""The first elements on the way down from a start that the flow dooms."""

CUSP_WIDTH, ECHO_WIDTH = 1e-3, 0.05
"""The narrowest first elements at the tipping point, and a catastrophe above it."""


@dataclass(frozen=True, eq=False)
class Mesh:
    edges: np.ndarray
    points: int  # coefficients per element

    @property
    def size(self) -> int:
        return (len(self.edges) - 1) * self.points


def fineness(level: int) -> float:
    """How many times finer this level of refinement is than level 0."""
    return REFINEMENT**level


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
    tipping = process.flow_equilibria.tipping
    if not 0 < tipping < top:
        return []
    return [tipping + fall for fall in kinks(process, top - tipping, limit)]


def near_kink(process: Process, height: float) -> bool:
    top = height + NEAR
    found = kinks(process, top, KINKS_CHECKED) + cusps(process, top, KINKS_CHECKED)
    return any(abs(height - kink) < NEAR for kink in found)


def sharing_a_mesh(base: Process, moved: Process) -> tuple[Process, ...]:
    """For whom to make one mesh, so that two close processes have the same error on it."""
    before, after = base.flow_equilibria, moved.flow_equilibria
    same_kinks = [a for _, a in base.jumps] == [a for _, a in moved.jumps]
    same_cusps = max(before.tipping, 0) == max(after.tipping, 0)
    stays_clear = before.stable == after.stable or not near_kink(base, before.stable)
    if same_kinks and same_cusps and stays_clear:
        return (base,)
    return replace(moved, start=base.start), base


def make_mesh(
    processes: tuple[Process, ...],
    level: int,
    first: float,
    last: float,
    nats: float = NEGLIGIBLE_NATS,
) -> Mesh:
    """For times from `first` to `last` and chances down to e^−nats.

    It is shaped for the first process, and has edges at the kinks of all.
    """
    process, fine = processes[0], fineness(level)
    top = highest(process, last)
    rate = process.jump_rate + 1 / first  # at which a path is cut short, by a jump or by the time
    fixed = _fixed_edges(processes, top, fine, rate)
    places, widths = _layers(process, fixed[:-1], rate)
    heights = _sample_heights(fixed, places, widths, top)
    density = _element_density(process, heights, places, widths, top, last, nats)
    elements_below = np.append(0, np.cumsum(density * np.diff(heights))) * fine
    edges = _evenly_between(fixed, heights, elements_below)
    return Mesh(edges, min(FIRST_POINTS + level, MOST_POINTS) + (level > 0))


def _fixed_edges(
    processes: tuple[Process, ...], top: float, fine: float, rate: float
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


def _sample_heights(
    fixed: np.ndarray, places: np.ndarray, widths: np.ndarray, top: float
) -> np.ndarray:
    """Where to evaluate the density of elements: evenly, and by doubling steps from each layer."""
    offsets = widths[:, None] * (2.0 ** np.arange(math.log2(top / widths.min()) + 2) - 1) / 2
    near = places[:, None] + np.hstack([offsets, -offsets])
    return np.unique(np.concatenate([np.linspace(0, top, 100), fixed, near.clip(0, top).ravel()]))


def _element_density(
    process: Process,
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
    if process.has_individual_terms and process.doomed:
        density = np.maximum(density, _plunging(process, middle, gaps, theta, nats))
    return np.asarray(density)


def _evenly_between(fixed: np.ndarray, heights: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Edges that include the fixed ones, given how many elements are wanted below each height."""
    marks = np.interp(fixed, heights, wanted)
    counts = np.ceil(np.diff(marks) - 1e-6).clip(1, 1e6).astype(int)  # rounding adds no element
    ranks = np.append(0, np.cumsum(counts))
    edges = np.interp(np.interp(np.arange(ranks[-1] + 1), ranks, marks), wanted, heights)
    edges[ranks] = fixed
    return np.asarray(edges)


def _plunging(
    process: Process, y: np.ndarray, gaps: np.ndarray, theta: np.ndarray, nats: float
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


def highest(process: Process, last: float, nats: float = RETURN_NATS) -> float:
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


def _faded(process: Process, last: float) -> float:
    """A height above which the individual terms are well below the growth or decline, or unseen."""
    return _carried(process, min(last, 1 / abs(process.growth)) if process.growth else last)


def _carried(process: Process, time: float) -> float:
    """How high the individual terms could carry the start in this time, or keep it from growing."""
    if not process.has_individual_terms:
        return process.start
    steady = abs(process.harvest) if process.growth > 0 else max(-process.harvest, 0)
    root = math.sqrt(math.exp(process.start) + 2 * steady * time)
    return 2 * math.log(root + math.sqrt(NEGLIGIBLE_NATS * process.demographic * time))


def _layers(process: Process, anchors: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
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
