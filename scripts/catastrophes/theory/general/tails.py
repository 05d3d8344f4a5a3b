"""How high a mesh must reach under any growth, and what it means if no height will do.

Above the start, a height is visited about as often as exp(−rarity). The rarity gathers at the rate
at which a population with the drift of that height would thin out upward.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ...checks import BeyondSolver, BlowUp, InfiniteAverage, Undefined
from .curve import BESIDE, Curve
from .mesh import NEGLIGIBLE_NATS, RETURN_NATS

if TYPE_CHECKING:
    from .any_growth import AnyGrowth

RATES = np.geomspace(1e9, 1e-15, 1000)
"""Where `thinning` looks for its root."""

PATIENCE = 10
"""The chance of a rise within a time is at most e¹⁰ times that within a random tenth of it."""

NO_AMOUNT = -100
"""ln of a part of an average that is taken as 0, however small the rest."""

EXPLOSIVE = 0.9
"""Growth blows up if a doubling of y takes less than this share of the time of the one before."""


def thinning(process: AnyGrowth, y: np.ndarray, ending: float = 0) -> np.ndarray:
    """q, where the chance of a rise before an ending at this rate goes as exp(−∫q dy).

    It solves drift·q + D·q² + Σ λ·(e^(−qa) − 1) = ending. D is taken at the lowest of the heights.
    """
    drifts = ending / RATES - process.diffusion_at(y[0]) * RATES
    for lam, a in process.jumps:
        drifts -= lam * np.expm1(-RATES * a) / RATES
    rates = np.interp(process.drift(y), drifts, RATES, right=0)
    return np.asarray(rates if ending else rates * (process.mean_drift(y) < 0))


def abundance(process: AnyGrowth, y: np.ndarray) -> np.ndarray:
    """Roughly ln of the density in the long run, from 0 at the first of these heights."""
    middle = (y[1:] + y[:-1]) / 2
    slope = process.steepness(middle) - thinning(process, middle)
    return np.append(0, np.cumsum(slope * np.diff(y)))


@lru_cache(maxsize=256)
def top_of(process: AnyGrowth, last: float) -> float:
    """A height that is all but never passed by the time `last`, or never returned from.

    With `last` infinite it serves for τ and the average, and is inf if τ is.
    """
    curve = process.per_head
    if process.start > curve.end:
        raise _no_value("equations", curve)
    y = _from_start(process)
    ending = process.lethal if math.isinf(last) else PATIENCE / last
    rarity = _rarity(process, y, ending)
    if math.isinf(last):
        top = _reach(process, y, NEGLIGIBLE_NATS - rarity, ending)
        if process.source and top < math.inf:
            top = max(top, _source_top(process, y, rarity))
        return top
    rarity = np.maximum(rarity - PATIENCE, _rarity(process, y, 0))
    if _is_explosive(process) and rarity[-1] > RETURN_NATS:
        rarity[-1] = math.inf  # too unlikely to change the risk
    return min(_reach(process, y, NEGLIGIBLE_NATS - rarity, ending), no_return(process))


def no_return(process: AnyGrowth) -> float:
    """The height from which a fall is negligible beside one from the start; inf if none is."""
    y = _from_start(process)
    if process.ceiling < math.inf or process.per_head.fails:
        return math.inf
    short = RETURN_NATS - abundance(process, y)
    if not (theta := float(process.steepness(y[-1:])[0])):
        return math.inf
    top = y[-1] + short[-1] / theta if short[-1] > 0 else y[np.flatnonzero(short > 0)[-1] + 1]
    return float(top) + process.largest_jump


def _from_start(process: AnyGrowth) -> np.ndarray:
    y = process.per_head.heights(process.ceiling)
    return np.concatenate([[process.start], y[:-1][y[:-1] > process.start], y[-1:]])


def _rarity(process: AnyGrowth, y: np.ndarray, ending: float) -> np.ndarray:
    if ending:
        rates = thinning(process, (y[1:] + y[:-1]) / 2, ending)
        return np.append(0, np.cumsum(rates * np.diff(y)))
    if not process.noisy and not process.jumps:
        return np.zeros(len(y))
    density = abundance(process, y)
    return np.asarray(np.maximum.accumulate(density) - density)


def _reach(process: AnyGrowth, y: np.ndarray, weight: np.ndarray, ending: float) -> float:
    """The height above which this weight, in nats, stays below 0."""
    curve = process.per_head
    if weight[-1] <= 0:
        return float(y[np.flatnonzero(weight > 0)[-1] + 1])
    if process.ceiling < math.inf:
        return process.ceiling
    if curve.fails:
        raise _no_value("equations", curve)
    if _is_explosive(process):
        raise BlowUp(
            "equations",
            f"{curve.population} can blow up: it reaches infinity in a finite time; add a term "
            "that slows its growth",
        )
    if process.mean_drift(y[-1]) < 0 and weight[-1] > NEGLIGIBLE_NATS - RETURN_NATS:
        _require_settled(process)
    rate = float(thinning(process, y[-1:], ending)[0])
    return float(y[-1] + weight[-1] / rate) if rate else math.inf


def _source_top(process: AnyGrowth, y: np.ndarray, rarity: np.ndarray) -> float:
    """As far as the source, weighted by how often each height is visited, adds to the average."""
    source = process.source
    assert source
    if process.start > source.end:
        raise _no_value("formula", source)
    with np.errstate(divide="ignore"):
        amount = np.log(np.abs(source(y))) - rarity
    known = int(np.searchsorted(y, source.end + BESIDE))
    least = max(amount[:known].max() - NEGLIGIBLE_NATS, NO_AMOUNT)
    if known < len(y) and source.fails and rarity[known - 1 :].min() < NEGLIGIBLE_NATS:
        raise _no_value("formula", source)
    weight = amount[:known] - least
    if weight[-1] <= 0:
        return float(y[np.flatnonzero(weight > 0).max(initial=-1) + 1])
    if known == len(y) and process.ceiling < math.inf:
        return process.ceiling
    power = source.power
    if weight[-1] < NEGLIGIBLE_NATS - RETURN_NATS and (power is None or not _settled(process)):
        return float(y[known - 1])  # what is left is far below the accuracy
    _require_settled(process)
    if power is None:
        raise BeyondSolver("formula", "its average rests on sizes too large for the solver")
    drift = float(process.drift(y[-1]))
    gain = drift * power + process.diffusion * power**2
    gain += sum(lam * math.expm1(-power * a) for lam, a in process.jumps)
    if power > BESIDE and gain >= process.lethal - BESIDE * abs(drift):
        raise InfiniteAverage(
            "formula",
            f"its average is infinite: rare, long booms of {source.population} outweigh all else",
        )
    rate = float(thinning(process, y[-1:], process.lethal)[0])
    if rate <= power:
        raise BeyondSolver("formula", "its average is too near to being infinite for the solver")
    return float(y[known - 1] + weight[-1] / (rate - power))


def _is_explosive(process: AnyGrowth) -> bool:
    curve = process.per_head
    if process.ceiling < math.inf or curve.fails:
        return False
    earlier, later = process.flow(curve.end * np.array([0.5, 1]))
    return bool(
        later > process.mean_fall and 2 * earlier < EXPLOSIVE * later and not _settled(process)
    )


def _settled(process: AnyGrowth) -> bool:
    """Whether growth per head has stopped changing by the end of the scan."""
    earlier, later = process.mean_drift(process.per_head.end * np.array([0.8, 1]))
    return bool(abs(later - earlier) <= BESIDE * max(abs(later), process.lethal))


def _require_settled(process: AnyGrowth) -> None:
    if process.per_head.fails or not _settled(process):
        size = process.per_head.size(process.per_head.end)
        raise BeyondSolver("model", f"the answer rests on sizes above {size:.0e}; simulate")


def _no_value(key: str, curve: Curve) -> Undefined:
    what = f"the growth of {curve.population}" if key == "equations" else "it"
    return Undefined(
        key,
        f"{what} has no finite value at or just above {curve.population} = "
        f"{curve.size(curve.end):.6g}, which can be reached; keep it in range, as with max(…, 0)",
    )
