"""Expand a study of equations into the points of its grid, and name their columns."""

import math
from itertools import product

from ..checks import InputError
from ..config.equation_study import EquationStudy, Grid, Grids
from ..report.tables import SETTINGS, TEXT
from ..sweeps.exponents import EXPONENT_COLUMNS
from .design import Design, Point

MAX_CELLS = 2000
"""Planning takes a rough run of each, which lasts up to a tenth of a second."""

RESULTS = """
    scheme compare trials trial time horizon cause dt jump_growth effective_trials status_exact
    tau tau_se tau_exact log10_tau_exact step_check step_bias step_bias_se
    risk risk_low risk_high risk_exact median median_low median_high median_exact
    name average average_se average_exact population size extinct_at sigma f
    parameter best best_low best_high maximise value value_se value_as_given at_edge dies_early
    method tied simulated se exact z allowance decisive quantity
"""
TAKEN = {*RESULTS.split(), *SETTINGS, *TEXT, *EXPONENT_COLUMNS}
"""Columns that mean something else in some table. A parameter of such a name gets a prefix."""


def design_of(name: str, study: EquationStudy) -> Design:
    grids: dict[str, Grid] = {}

    def column(title: str, grid: Grid) -> str:
        if title in grids:
            raise InputError("catastrophes", f"two columns would be called {title}; rename a kind")
        grids[title] = grid
        return title

    def each(key: str, given: Grids) -> list[str]:
        if isinstance(given, dict):
            return [column(f"{key}_{who}", given[who]) for who in study.equations]
        return [column(key, given)] * len(study.equations)

    kinds = [
        (column(f"lambda{end}", rate), each(f"f{end}", f)) for end, (rate, f) in study.kinds.items()
    ]
    sigma, x0 = each("sigma", study.sigma) if study.sigma else [], each("x0", study.x0)
    column("threshold", study.threshold)
    taken = {*TAKEN, *grids, *(f"first_{who}" for who in study.equations)}
    taken |= {f"average_{what}" for what in study.averages}
    parameters = {p: f"parameters.{p}" if p in taken else p for p in study.parameters}
    way = [*(study.alpha or [1.0]), math.inf] if study.compare == "diffusion_limit" else []
    return Design(
        name,
        study.equations,
        parameters,
        kinds,
        sigma,
        x0,
        study.extinct,
        study.averages,
        {parameters[p]: grid for p, grid in study.parameters.items()} | grids,
        [None, *way],
        study.horizons,
    )


def points_of(design: Design) -> list[Point]:
    """Every combination of the grids, for each α in turn."""
    grids = design.grids
    if (count := len(design.alphas) * math.prod(map(len, grids.values()))) > MAX_CELLS:
        largest = max(grids, key=lambda name: len(grids[name]))
        key = next((f"parameters.{p}" for p, c in design.parameters.items() if c == largest), None)
        raise InputError(
            key or largest, f"the grids make {count:,} cells; the limit is {MAX_CELLS:,}"
        )
    return [
        Point(alpha, dict(zip(grids, values, strict=True)))
        for alpha in design.alphas
        for values in product(*grids.values())
    ]
