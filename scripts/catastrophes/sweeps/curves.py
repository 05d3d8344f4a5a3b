"""Where the exact τ is drawn between a study's points."""

import math

from ..checks import rounded
from ..config.fields import Range
from ..config.study import Study
from .grids import solver_periods
from .scenario import Curve, Lifetimes, Scenario

CURVE_POINTS, INDIVIDUAL_CURVE_POINTS = 49, 25
"""On a curve. With demographic noise or a harvest, each solve costs several times as much."""

MAX_SERIES = 4
"""More curves per model than this, in one panel, cannot be told apart."""

MAX_SMOOTH_PERIODS = 200
"""Beyond this much work a solve is slow, and a curve joins the grid's own points only."""

TOWARDS_THE_LIMIT = (2.5, 8, 25, 100)
"""Figure 3B's curve goes on to these multiples of the last α, as τ nears its limit like 1/√α."""

MAX_FURTHER_PERIODS = 1000
"""It stops where a solve would be more work than this, which is about a quarter of a second."""

JUST_ABOVE = 1.0001
"""τ jumps at the threshold, so a curve along x0 gets a point at this multiple of it."""


def curves(study: Study, sweep: list[Lifetimes]) -> list[Curve]:
    """For each swept parameter, a few evenly chosen settings of the others."""
    points, found = [item.scenario for item in sweep], []
    is_smooth = max(map(solver_periods, points)) < MAX_SMOOTH_PERIODS
    has_terms = any(any(point.terms.values()) for point in points)
    count = INDIVIDUAL_CURVE_POINTS if has_terms else CURVE_POINTS
    for parameter, given in (study.grids | {"alpha": study.alpha or (1.0,)}).items():
        grid = tuple(filter(math.isfinite, given))
        if len(grid) < 2:
            continue
        values = {*grid, *(_between(grid, count) if is_smooth else ())}
        if parameter == "x0":
            values |= {rounded(JUST_ABOVE * floor) for floor in study.threshold if grid[0] <= floor}
        ends = (point.at({parameter: grid[-1]}) for point in _shown(study, points, parameter))
        for end in dict.fromkeys(ends):
            goes_on = sweep[0].study == "figure3b" and parameter == "alpha"
            further = _further_alphas(end, grid[-1]) if goes_on else []
            found.append(Curve(sweep[0].study, end, parameter, [*sorted(values), *further]))
    return found


def _further_alphas(end: Scenario, last: float) -> list[float]:
    alphas = [rounded(last * factor) for factor in TOWARDS_THE_LIMIT]
    return [a for a in alphas if solver_periods(end.at({"alpha": a})) < MAX_FURTHER_PERIODS]


def _between(values: tuple[float, ...], points: int) -> list[float]:
    """Evenly spaced as the axis will be, which is logarithmic if it spans a factor of ten."""
    low, high = values[0], values[-1]
    spacing = "log" if 0 < 10 * low < high else "linear"
    dense = Range.model_validate({"from": low, "to": high, "points": points, "spacing": spacing})
    return [rounded(value) for value in dense.values()]


def _shown(study: Study, points: list[Scenario], parameter: str) -> list[Scenario]:
    """The points that a curve along this parameter passes through."""
    others = [other for other in study.grids if other != parameter]
    setting = {point: tuple(map(point.value, others)) for point in points}
    settings = list(dict.fromkeys(setting.values()))
    chosen = {settings[i * (len(settings) - 1) // (MAX_SERIES - 1)] for i in range(MAX_SERIES)}
    alphas = study.alpha or (1.0,)

    def has_curve(point: Scenario) -> bool:
        if point.model == "lrc":  # only at the two ends of α
            return (point.alpha or 1) in (alphas[0], alphas[-1])
        return parameter != "alpha"

    return [point for point in points if setting[point] in chosen and has_curve(point)]
