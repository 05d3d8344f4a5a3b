"""Where the exact τ is drawn between a study's points."""

from dataclasses import replace
from typing import Any

from ..checks import rounded
from ..config.fields import Range
from ..config.schema import Study
from .grids import GRIDS, solver_periods
from .records import Curve, Lifetimes

POINTS = 49
MAX_SERIES = 4
"""More curves per model than this, in one panel, cannot be told apart."""


def _between(values: tuple[float, ...]) -> list[float]:
    low, high = values[0], values[-1]
    spacing = "log" if 0 < 10 * low < high else "linear"
    dense = Range.model_validate({"from": low, "to": high, "points": POINTS, "spacing": spacing})
    return [rounded(value) for value in dense.values()]


def curves(study: Study, sweep: list[Lifetimes]) -> list[Curve]:
    """For each swept parameter, a few evenly chosen settings of the others."""
    points, found = [item.scenario for item in sweep], []
    alphas = study.alpha or (1.0,)
    smooth = max(map(solver_periods, points)) < 200  # beyond that a solve is slow
    for parameter in (*GRIDS, "alpha"):
        grid: tuple[float, ...] = getattr(study, parameter) or (1.0,)
        if len(grid) < 2:
            continue
        others = [other for other in GRIDS if other != parameter]
        setting = {point: tuple(getattr(point, other) for other in others) for point in points}
        settings = list(dict.fromkeys(setting.values()))
        shown = {settings[i * (len(settings) - 1) // (MAX_SERIES - 1)] for i in range(MAX_SERIES)}
        values = {*grid, *(_between(grid) if smooth else ())}
        if parameter == "x0":  # τ jumps at the threshold
            values |= {rounded(1.0001 * floor) for floor in study.threshold if grid[0] <= floor}
        at_the_end: dict[str, Any] = {parameter: grid[-1]}
        series = {
            replace(point, **at_the_end): None
            for point in points
            if setting[point] in shown
            and (point.model == "lrc" or parameter != "alpha")
            and (point.model == "les" or (point.alpha or 1) in (alphas[0], alphas[-1]))
        }
        found += [Curve(sweep[0].study, s, parameter, sorted(values)) for s in series]
    return found
