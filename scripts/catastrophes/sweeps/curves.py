"""Where the exact τ is drawn between a study's points."""

import math

from ..checks import rounded
from ..config.fields import Range
from ..config.study import Study
from .grids import solver_periods
from .scenario import Curve, Lifetimes

POINTS, INDIVIDUAL_POINTS = 49, 25
"""On a curve. With demographic noise or a harvest, each solve costs several times as much."""

MAX_SERIES = 4
"""More curves per model than this, in one panel, cannot be told apart."""


def _between(values: tuple[float, ...], points: int) -> list[float]:
    low, high = values[0], values[-1]
    spacing = "log" if 0 < 10 * low < high else "linear"
    dense = Range.model_validate({"from": low, "to": high, "points": points, "spacing": spacing})
    return [rounded(value) for value in dense.values()]


def curves(study: Study, sweep: list[Lifetimes]) -> list[Curve]:
    """For each swept parameter, a few evenly chosen settings of the others."""
    points, found = [item.scenario for item in sweep], []
    alphas = study.alpha or (1.0,)
    smooth = max(map(solver_periods, points)) < 200  # beyond that a solve is slow
    count = INDIVIDUAL_POINTS if any(any(p.terms.values()) for p in points) else POINTS
    for parameter, given in (study.grids | {"alpha": alphas}).items():
        grid = tuple(filter(math.isfinite, given))
        if len(grid) < 2:
            continue
        others = [other for other in study.grids if other != parameter]
        setting = {point: tuple(map(point.value, others)) for point in points}
        settings = list(dict.fromkeys(setting.values()))
        shown = {settings[i * (len(settings) - 1) // (MAX_SERIES - 1)] for i in range(MAX_SERIES)}
        values = {*grid, *(_between(grid, count) if smooth else ())}
        if parameter == "x0":  # τ jumps at the threshold
            values |= {rounded(1.0001 * floor) for floor in study.threshold if grid[0] <= floor}
        series = {
            point.at({parameter: grid[-1]}): None
            for point in points
            if setting[point] in shown
            and (point.model == "lrc" or parameter != "alpha")
            and (point.model != "lrc" or (point.alpha or 1) in (alphas[0], alphas[-1]))
        }
        found += [Curve(sweep[0].study, s, parameter, sorted(values)) for s in series]
    return found
