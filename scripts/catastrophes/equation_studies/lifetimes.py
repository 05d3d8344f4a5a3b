"""τ, the averages over the time alive, and the exponent of τ: simulated, and exact for one."""

import math
from collections.abc import Iterator

import numpy as np

from ..checks import InfiniteAverage, Undefined
from ..dag import plans
from ..dag.samples import Columns
from ..report.tables import Rows, read_rows
from ..sweeps.exponents import fitted_slopes, largest_K
from ..sweeps.statuses import MIN_EFFECTIVE_TRIALS
from ..theory.answers import exact_average, exact_tau
from ..theory.mean_time import log_tau
from .design import UNESTABLISHED, Design, Grid, Point, series_along
from .samples import Runs, cause, failure_columns

TIME_COLUMNS = [
    *("trials", "status", "tau", "tau_se", "tau_exact", "log10_tau_exact", "effective_trials"),
    *("dt", "cell", "status_exact", "step_check", "step_bias", "step_bias_se", "cause"),
]
AVERAGE_COLUMNS = [
    *("name", "average", "average_se", "average_exact", "trials", "status", "status_exact"),
    *("horizon", "step_bias", "step_bias_se", "cell", "cause"),
]
SAFE_START = 1000
"""So many times x0 is taken to be clear of an early death."""

LARGER_STARTS = (30, SAFE_START)
"""Times x0. From the larger alone, a consumer might strip its resource and crash."""

FAR_LONGER = 100
"""Times τ. It is well beyond a rough run's error."""

COMING_DOWN = 10
"""Times τ. A rough run that is any shorter may see no death just because it started high."""


def lifetimes(grid: str) -> dict[str, Rows]:
    planned: Grid = plans.read(grid)
    design, times, averages = planned.design, [], []
    for cell in planned.cells:
        runs, head = Runs(cell), design.columns(cell.point)
        times.append(head | (time := _time(design, runs)))
        averages += [head | row for row in _averages(design, runs, time["status"])]
    firsts = [f"first_{name}" for name in design.racing]
    return {
        "times": Rows(times, [*head, *TIME_COLUMNS, *firsts], design.grids),
        "averages": Rows(averages, [*head, *AVERAGE_COLUMNS], design.grids),
    }


def _time(design: Design, runs: Runs) -> Columns:
    start = design.start(runs.planned.point)
    exact = exact_tau(*start)
    row: Columns = {"trials": 0, "status": runs.status, "status_exact": exact.status}
    if not math.isnan(exact.value):
        row |= {"tau_exact": exact.value, "log10_tau_exact": log_tau(*start) / math.log(10)}
    elif len(design.equations) == 1:
        row["cause"] = cause(exact.cause)
    if runs.status == "already_extinct":
        return row | {"tau": 0.0, "tau_se": 0.0, "cause": runs.planned.cause}
    if not runs.whole or runs.whole.failure:
        return row | failure_columns(runs.whole)
    outcomes, bias = runs.whole.outcomes, runs.whole.check.time
    effective = round(
        _effective_share(design, runs.planned.point, outcomes.times) * len(outcomes.rows)
    )
    row["status"] = "simulated" if effective >= MIN_EFFECTIVE_TRIALS else "too_few_trials"
    if math.isnan(exact.value) and _is_unestablished(
        design, runs.planned.point, outcomes.tau.value
    ):
        row |= {"status": "too_few_trials", "cause": UNESTABLISHED}
    return row | {
        "trials": len(outcomes.rows),
        "tau": outcomes.tau.value,
        "tau_se": outcomes.tau.se,
        "effective_trials": effective,
        "dt": outcomes.cell.dt,
        "cell": outcomes.cell.id,
        "step_check": runs.whole.verdict,
        "step_bias": bias.value,
        "step_bias_se": bias.se,
        **{f"first_{name}": outcomes.first[name].mean() for name in design.racing},
    }


def _effective_share(design: Design, point: Point, times: np.ndarray) -> float:
    """Roughly what share of the trials the mean time rests on.

    So few may rise clear of an early death that the sample has none, which a solver can tell.
    """
    share = float(times.mean() ** 2 / max(times.var(), times.mean() ** 2))
    model, x0, threshold = design.start(point)
    if len(design.equations) == 1 and (model.parts.noise or model.parts.growth(x0)[0] > 0):
        here, safe = (exact_tau(model, x, threshold).value for x in (x0, SAFE_START * x0))
        share = float(np.fmin(share, here / safe))
    return share


def _is_unestablished(design: Design, point: Point, tau: float) -> bool:
    """Whether rare escapes to a long life may carry the mean. The sample itself cannot tell."""
    runs = (design.rough_run(point, larger) for larger in LARGER_STARTS)
    return any(run.lifetime > FAR_LONGER * tau and run.followed > COMING_DOWN * tau for run in runs)


def _averages(design: Design, runs: Runs, status: str) -> Iterator[Columns]:
    (model, x0, threshold), sample = design.start(runs.planned.point), runs.longest
    for index, (name, formula) in enumerate(design.formulas(runs.planned.point).items()):
        exact = exact_average(model, formula, x0, threshold)
        row: Columns = {"name": name, "trials": 0, "status": status}
        row |= {"average_exact": exact.value, "status_exact": exact.status}
        row["cause"] = cause(exact.cause) if len(design.equations) == 1 else None
        if not sample or sample.failure:
            yield row | failure_columns(sample)
        elif exact.status in (InfiniteAverage.status, Undefined.status):
            yield row | {"status": exact.status}  # the trials' mean would only be their luck
        elif math.isnan((found := sample.outcomes.averages[index]).value):
            yield row | {
                "status": Undefined.status,
                "cause": "it had no finite value in some trial",
            }
        else:
            cell, bias = sample.outcomes.cell, sample.check.averages[index]
            yield row | {
                "average": found.value,
                "average_se": found.se,
                "trials": len(sample.outcomes.rows),
                "status": "to_horizon" if cell.duration else status,
                "horizon": cell.duration,
                "step_bias": bias.value,
                "step_bias_se": bias.se,
                "cell": cell.id,
            }


def exponents(grid: str, times: str, fit_points: int | None) -> Rows:
    """ν of τ ~ K^ν, for each series of cells that differ only in the parameter K."""
    planned: Grid = plans.read(grid)
    design, cells, rows = planned.design, read_rows(times), []
    for series in series_along((cell.point for cell in planned.cells), "K"):
        window = largest_K([cells[i] for i in series], fit_points)
        head = design.columns(planned.cells[series[0]].point)
        del head["K"], head["scheme"]
        rows.append(
            head | fitted_slopes(window) | {"K_from": window[0]["K"], "K_to": window[-1]["K"]}
        )
    results = ["nu", "nu_se", "nu_exact_fit", "status", "fit_points", "K_from", "K_to"]
    return Rows(rows, [*head, *results], design.grids)
