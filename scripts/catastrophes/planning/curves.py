"""Where the exact τ is drawn between a study's points."""

from dataclasses import asdict, replace

from ..checks import rounded
from .fields import Range
from .schema import Study
from .studies import GRIDS, Row, scenarios, solver_periods

POINTS = 49
MAX_SERIES = 4
"""More curves per model than this, in one panel, cannot be told apart."""


def _between(values: tuple[float, ...]) -> list[float]:
    low, high = values[0], values[-1]
    spacing = "log" if 0 < 10 * low < high else "linear"
    dense = Range.model_validate({"from": low, "to": high, "points": POINTS, "spacing": spacing})
    return [rounded(value) for value in dense.values()]


def curve_rows(name: str, study: Study) -> list[Row]:
    """For each swept parameter, a few evenly chosen settings of the others."""
    points, rows = scenarios(study), []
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
        at_the_end: Row = {parameter: grid[-1]}
        series = {
            replace(point, **at_the_end): None
            for point in points
            if setting[point] in shown
            and (point.model == "lrc" or parameter != "alpha")
            and (point.model == "les" or (point.alpha or 1) in (alphas[0], alphas[-1]))
        }
        rows += [
            {"study": name, "parameter": parameter, "scenario": asdict(s), "values": sorted(values)}
            for s in series
        ]
    return rows
