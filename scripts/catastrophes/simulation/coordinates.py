"""A cell in its kernel's terms, and the kernel's states as sizes again.

Logarithms and exponentials here avoid libm, whose last bit differs between machines.
"""

import math
from decimal import Context, Decimal

import numpy as np

from ..models import Population, as_population, individual_terms
from .cell import Cell
from .layout import KIND, TIE

NO_STEP = 1e30
"""The step of a rule that is exact at any length: beyond every horizon, and yet a float32."""

SLOW_GROWTH = 1e-3
"""Of r/λ. Above it, a float32 loses the growth of fewer than one wait in 30,000."""

HEAD_START = 1e-8
"""Well above a tie, and below the error of a float32."""


def _log(x: float) -> float:
    return float(Decimal(x).ln(Context(prec=25)))


LN2 = _log(2)


def exp(y: np.ndarray) -> np.ndarray:
    """e^y to a relative error of 1e-13; inf beyond the largest float."""
    y = np.clip(y, -1000, 1000)
    doublings = np.rint(y / LN2)
    rest, series = y - doublings * LN2, np.ones_like(y)
    for n in range(13, 0, -1):
        series = 1 + series * rest / n
    with np.errstate(over="ignore", under="ignore"):
        return np.asarray(np.ldexp(series, doublings.astype(np.int32)))


def log(x: np.ndarray) -> np.ndarray:
    """ln x to a relative error of 1e-13, by the series of 2·artanh."""
    mantissa, doublings = np.frexp(x)
    low = mantissa < math.sqrt(0.5)
    mantissa, doublings = mantissa * (1 + low), doublings - low
    with np.errstate(all="ignore"):
        s, series = (mantissa - 1) / (mantissa + 1), np.zeros_like(mantissa)
        for n in range(17, 0, -2):
            series = 2 / n + series * s * s
        is_usual = (x > 0) & (x < math.inf)
        return np.asarray(np.where(is_usual, doublings * LN2 + s * series, np.log(x)))


def _is_logarithm(cell: Cell) -> bool:
    return cell.kernel == "exponential_population"


def _is_reciprocal(cell: Cell) -> bool:
    return cell.kernel in ("lrc_jumps", "les_splitting", "logistic_population")


def parameters(cell: Cell) -> dict[str, float]:
    """The fields of layout.PARAMETERS that are not 0."""
    model = cell.model
    if isinstance(model, Population):
        rate = math.fsum(lam for lam, _ in model.catastrophes) or 1e-300
        common = {"r": model.r, "sigma": model.sigma, "lam": rate, "dt": cell.dt or NO_STEP}
        terms = {name: value / cell.threshold for name, value in individual_terms(model).items()}
        return common | terms | {"crowding": model.r if math.isfinite(model.K) else 0}
    options = {"dt": cell.dt or 0, "jump_growth": cell.jump_growth, "timing": cell.timing}
    return {name: value for name, value in vars(model).items() if name != "K"} | options


def least_words(rates: np.ndarray) -> np.ndarray:
    """Where each kind of catastrophe begins, as they share the random words by their rates."""
    ends = np.cumsum(rates)
    return np.asarray(np.minimum(np.rint(np.append(0, ends[:-1]) / ends[-1] * 2**32), 2**32 - 1))


def kinds(cell: Cell) -> np.ndarray:
    """The kinds of catastrophe, as layout.KIND has them."""
    if not isinstance(cell.model, Population):
        return np.empty(0, KIND)
    rates, shares = np.array([k for k in cell.model.catastrophes if k[0]] or [(1.0, 1.0)]).T
    table = np.empty(len(rates), KIND)
    table["bits"] = least_words(rates)
    if individual_terms(cell.model):
        table["jump"] = shares
    elif math.isinf(cell.model.K):
        table["jump"] = [_log(f) for f in shares]
    else:
        table["jump"] = [1 / f if f else math.inf for f in shares]
    return table


def _head_start(cell: Cell) -> float:
    """The share by which x0 is raised, if growth is too slow to be seen.

    Catastrophes that would take x0 exactly to the threshold miss it after any growth, however
    slight. The kernels would round that growth away, and call the tie fatal.
    """
    model = as_population(cell.model)
    is_slow = 0 < model.r < SLOW_GROWTH * sum(lam for lam, _ in model.catastrophes)
    return HEAD_START if is_slow and cell.threshold and cell.x0 < model.K and not cell.dt else 0.0


def start_and_threshold(cell: Cell, K: float | np.ndarray) -> tuple[float | np.ndarray, ...]:
    threshold, x0 = cell.threshold * (1 + TIE), cell.x0 * (1 + _head_start(cell))
    if _is_logarithm(cell):
        return 0.0, _log(threshold / x0)
    unit = K if math.isfinite(cell.model.K) else cell.threshold
    return unit / x0 if _is_reciprocal(cell) else x0 / unit, threshold / unit


def extinct_state(cell: Cell) -> float:
    if _is_logarithm(cell):
        return -math.inf
    return math.inf if _is_reciprocal(cell) else 0.0


def tick(cell: Cell) -> float | None:
    """The time that one unit of the kernel's clock stands for, where it counts steps."""
    return None if isinstance(cell.model, Population) else cell.dt


def relative_sizes(cell: Cell, states: np.ndarray) -> np.ndarray:
    """X/K, in place of the states: fresh memory costs more than the division."""
    if _is_reciprocal(cell):
        np.reciprocal(states, out=states)
    return states


def sizes(cell: Cell, states: np.ndarray) -> np.ndarray:
    if _is_logarithm(cell):
        return exp(states + _log(cell.x0))
    unit = cell.model.K if math.isfinite(cell.model.K) else cell.threshold
    return np.asarray(relative_sizes(cell, states) * unit)
