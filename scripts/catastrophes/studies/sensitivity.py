"""What the solver alone says of each cell: what its risk is sensitive to, and its category."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from ..checks import BeyondSolver
from ..dag import plans
from ..dag.samples import Columns
from ..report import words
from ..report.tables import Rows
from ..sweeps.scenario import Lifetimes, Scenario
from ..sweeps.tables import scenario_columns
from ..theory import viability
from ..theory.elasticities import Parameter

ELASTICITY_COLUMNS = ("parameter", "elasticity", "below", "above", "kink")
UNSOLVED: Columns = {"status_exact": "beyond_solver"}


def _solved(
    cells: Sequence[Lifetimes], answer: Callable[[Scenario], Iterable[Columns]], *columns: str
) -> Rows:
    """A table of each scenario's columns and then these. A refusal gets one row."""
    rows = []
    heads: Columns = {}
    for item in cells:
        heads |= (head := scenario_columns(item.study, item.scenario))
        try:
            rows += [head | row | {"status_exact": "converged"} for row in answer(item.scenario)]
        except BeyondSolver:
            rows.append(head | UNSOLVED)
    return Rows(rows, columns=[*heads, *columns, "status_exact"])


def _elasticity_rows(
    point: Scenario, found: Mapping[Parameter, tuple[float, float]]
) -> Iterator[Columns]:
    for key, (below, above) in found.items():
        name = words.parameter(key, [])  # a study's kinds go by name, even if there is only one
        if isinstance(key, tuple) and point.kinds:
            name += f"_{point.kind_names[key[1]]}"
        kink = viability.is_kink(below, above)
        middle = math.nan if kink else (below + above) / 2
        yield dict(zip(ELASTICITY_COLUMNS, (name, middle, below, above, kink), strict=True))


def elasticities(cells: Sequence[Lifetimes]) -> Rows:
    def answer(point: Scenario) -> Iterator[Columns]:
        return _elasticity_rows(point, viability.elasticities(*point.start))

    return _solved(cells, answer, *ELASTICITY_COLUMNS)


def risk_elasticities(cells: Sequence[Lifetimes], horizons: Sequence[float]) -> Rows:
    def answer(point: Scenario) -> Iterator[Columns]:
        found = viability.risk_elasticities(*point.start, horizons)
        for horizon, sides in zip(horizons, found, strict=True):
            yield from ({"horizon": horizon} | row for row in _elasticity_rows(point, sides))

    return _solved(cells, answer, "horizon", *ELASTICITY_COLUMNS)


def threats(cells: Sequence[Lifetimes], horizons: Sequence[float]) -> Rows:
    def answer(point: Scenario) -> Iterator[Columns]:
        names = point.kind_names or ["catastrophes"]
        risks = viability.risk(*point.start, horizons)
        for key, rests in viability.risk_without(*point.start, horizons).items():
            threat = key if isinstance(key, str) else names[key[1]]
            for horizon, risk, rest in zip(horizons, risks, rests, strict=True):
                share = 1 - rest / risk if risk else math.nan
                risk_columns = {"risk_exact": risk, "risk_without": rest, "share_removed": share}
                yield {"horizon": horizon, "threat": threat} | risk_columns

    return _solved(
        cells, answer, "horizon", "threat", "risk_exact", "risk_without", "share_removed"
    )


def red_list(grid: str, generation_time: float) -> Rows:
    def answer(point: Scenario) -> Iterator[Columns]:
        risks = viability.criterion_E(*point.start, generation_time)
        for category, risk in risks.items():
            yield {
                "generation_time": generation_time,
                "category": category.name,
                "horizon": category.horizon,
                "risk_limit": category.risk_limit,
                "risk_exact": risk,
                "met": category.is_met_by(risk),
            }

    columns = "generation_time", "category", "horizon", "risk_limit", "risk_exact", "met"
    return _solved(plans.read(grid).cells, answer, *columns)
