"""The stationary law of either model, without extinction.

LES has a gamma law. For LRC, growth carries as much probability up through each level as
catastrophes carry down: with y = ln(X/K), p its density and a = −ln f,

    r·(1 − e^y)·p(y) = λ·P(y < Y ≤ y + a).

Within one catastrophe of K this gives P(X > x) ∝ ((K − x)/x)^(λ/r). From there it marches down
a period at a time, until only the tail p ∝ e^(νy) is left.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...checks import BeyondSolver, InputError
from ...models import LES, LRC, Model, Population, require_stationary, simplest
from ..exponents import asymptotic_exponent
from .chebyshev import DERIVATIVE, IDENTITY, NODES, POINTS, interpolate

MAX_PANELS = 300_000
"""This many take seconds, and the solver refuses more."""

EXTRA_PERIODS = 20
"""Marched beyond the tail's depth, so that the echoes of K's singularity die out too."""

SINGULAR_BITS = 40
"""Panels halve toward K's singularity until what is left of it is a share of 2⁻⁴⁰."""

TAIL_DEPTH = 25
"""At X = K·e^−25 crowding is negligible and the density is a pure power law."""


def stationary_pdf(model: Model, x: ArrayLike) -> np.ndarray:
    """The stationary density of X at x."""
    return _law(model, x)[0]


def stationary_cdf(model: Model, x: ArrayLike) -> np.ndarray:
    """The stationary P(X ≤ x)."""
    return _law(model, x)[1]


def _law(model: Model, x: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    require_stationary(model)
    model = simplest(model)
    if isinstance(model, Population):
        raise InputError(
            "model",
            "the stationary law is solved for noise alone or one kind of catastrophe alone; "
            "for a mixture use its exact `moment` and `cumulant`",
        )
    if model.noise_variance == 0:
        key = "sigma" if isinstance(model, LES) else "lam"
        raise InputError(key, "0 leaves the population at K, which has no density")
    x = np.asarray(x, dtype=float)
    if np.isnan(x).any():
        raise InputError("x", "nan is not a population size")
    inside = (x > 0) & (x < (math.inf if isinstance(model, LES) else model.K))
    pdf, cdf = np.zeros(x.shape), np.array(x > 0, dtype=float)
    law = _gamma_law if isinstance(model, LES) else _lrc_law(model).evaluate
    pdf[inside], cdf[inside] = law(model, x[inside])  # type: ignore[arg-type]
    return pdf, cdf


def _gamma_law(model: LES, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    shape, z = 2 * model.r / model.sigma**2 - 1, 2 * model.r / model.sigma**2 * x / model.K
    return np.exp(shape * np.log(z) - z - special.gammaln(shape)) / x, special.gammainc(shape, z)


@dataclass(frozen=True)
class LRCLaw:
    """The LRC law by depth −y. `edges` are one period's panels, numbered downward."""

    edges: np.ndarray
    within: np.ndarray  # [panel, node]: the mass between the panel's upper edge and the node
    window: np.ndarray  # [panel, node]: the mass within one catastrophe above the node
    below: np.ndarray  # [panel]: the mass below the panel's upper edge; last, the tail's
    exponent: float

    def evaluate(self, model: LRC, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        a, slots, depth = self.edges[-1], len(self.edges) - 1, np.log(model.K / x)
        deepest = len(self.within) // slots * a * (1 - 1e-15)
        period, offset = np.divmod(np.minimum(depth, deepest), a)
        slot = np.clip(np.searchsorted(self.edges, offset) - 1, 0, slots - 1)
        panel = period.astype(int) * slots + slot
        position = (offset - self.edges[slot]) / np.diff(self.edges)[slot]
        tail = np.exp(-self.exponent * np.maximum(depth - deepest, 0))
        cdf = (self.below[panel] - interpolate(self.within[panel], position)) * tail
        window = interpolate(self.window[panel], position) * tail
        top = period == 0  # no polynomial follows the power law at K, but there is a formula
        window[top] = self.window[slots - 1, -1] * _top_mass(model, depth[top])
        cdf[top] = 1 - window[top]
        pdf = model.lam * window / (model.r * x * -np.expm1(-depth))
        return np.maximum(pdf, 0), np.clip(cdf, 0, 1)


def _top_mass(model: LRC, depth: np.ndarray) -> np.ndarray:
    """P(X > x) within one catastrophe of K, relative to P(X > f·K)."""
    return np.asarray((np.expm1(depth) / (1 / model.f - 1)) ** (model.lam / model.r))


def _period_edges(model: LRC) -> np.ndarray:
    """Panels that crowd toward the top of a period, where K's singularity echoes."""
    a, power = -math.log(model.f), model.lam / model.r
    even = np.linspace(0, a, math.ceil(max(a, power / 2)) + 1)
    crowded = even[1] * 0.5 ** np.arange(math.ceil(SINGULAR_BITS / (1 + power)), 0, -1)
    return np.concatenate([[0], crowded, even[1:]])


@lru_cache(maxsize=16)
def _lrc_law(model: LRC) -> LRCLaw:
    edges = _period_edges(model)
    a, width = edges[-1], np.diff(edges)[:, None]
    periods = math.ceil(TAIL_DEPTH / a) + EXTRA_PERIODS
    offsets = edges[:-1, None] + width * NODES
    if periods * len(width) > MAX_PANELS:
        raise BeyondSolver(
            "f", f"{model.f:.12g} needs more than the solver's {MAX_PANELS:,} panels"
        )

    within, window = np.zeros((2, periods, len(width), POINTS))
    log_scale = np.zeros(periods)  # each period is stored with a mass of 1
    window[0] = _top_mass(model, offsets)
    within[0] = window[0] - window[0, :, :1]
    for period in range(1, periods):
        # The balance of the module's opening, as a linear system for each panel.
        growth = -model.r * np.expm1(-period * a - offsets)
        system = (growth / (model.lam * width))[:, :, None] * DERIVATIVE - IDENTITY
        system[:, 0] = IDENTITY[0]
        inverse = np.linalg.inv(system)
        inverse[:, :, 0] = 0

        # A node's window is what lies below it in the last period, and above it in this one.
        last = within[period - 1]
        left_over = np.cumsum(last[::-1, -1])[::-1, None] - last
        passed = 0.0
        for slot in range(len(width)):
            within[period, slot] = inverse[slot] @ (left_over[slot] + passed)
            window[period, slot] = left_over[slot] + passed + within[period, slot]
            passed += within[period, slot, -1]
        within[period] /= passed
        window[period] /= passed
        log_scale[period] = log_scale[period - 1] + math.log(passed)

    # Put the periods on one scale, add the tail's mass, and make the whole 1.
    scale = np.exp(log_scale - log_scale.max())[:, None, None]
    within, window = (within * scale).reshape(-1, POINTS), (window * scale).reshape(-1, POINTS)
    exponent = asymptotic_exponent(model) or math.nan
    tail = model.lam * window[-1, -1] / (model.r * exponent)
    below = np.cumsum(np.append(within[:, -1], tail)[::-1])[::-1]
    return LRCLaw(edges, within / below[0], window / below[0], below / below[0], exponent)
