"""Plan the cells of the audit's three panels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..checks import InputError, check_threshold, rounded
from ..config.schema import Audit
from ..dag.plans import Plan
from ..dag.requests import Requests
from ..sweeps.grids import MAX_CELLS, check_workload
from ..sweeps.plan import lifetimes, warn_over_budget
from ..sweeps.scenario import Curve, Lifetimes, Scenario

PAIR_KEYS = ("r", "f", "x0", "threshold")


def plans(requests: Requests, panel: Audit) -> Iterator[Plan]:
    keys = requests.keys("panels.audit", [*PAIR_KEYS, "bias_K", "bias_lambda", "dt", "trials"])
    yield Plan("panels.audit_bias", _steps(requests, panel), keys)

    names = [*PAIR_KEYS, "fit_lambda", "fit_K", "fit_from"]
    keys = requests.keys("panels.audit", names, simulated=False)
    yield Plan("panels.audit_fits", _widening_fits(panel), keys)

    grids = {"map": _solver_grid(panel, "map_K", panel.map_lambda, panel.map_K)}
    keys = requests.keys("panels.audit", [*PAIR_KEYS, "map_lambda", "map_K"], simulated=False)
    if (paper := requests.config.studies.get("figure3d")) and paper.lam:
        grids["paper"] = _solver_grid(panel, "map_K", paper.lam, paper.K)
        keys |= requests.keys("studies.figure3d", ["lambda", "K"], simulated=False)
    yield Plan("panels.audit_map", grids, keys, solving_seconds=1)


def _pair(panel: Audit, lam: float, K: float) -> tuple[Scenario, Scenario]:
    check_threshold(K, panel.x0, panel.threshold)
    start = Scenario("lrc", "diffusion_limit", panel.r, K, panel.x0, panel.threshold, lam, panel.f)
    return replace(start, alpha=1.0), replace(start, model="les", alpha=float("inf"))


def _steps(requests: Requests, panel: Audit) -> list[Lifetimes]:
    """One cell of each model in the exact scheme, and in the paper's at each dt."""
    if panel.x0 <= panel.threshold:
        raise InputError("x0", f"{panel.x0:g} must be above the threshold, {panel.threshold:g}")
    (lrc, les), trials = (
        _pair(panel, panel.bias_lambda, panel.bias_K),
        requests.trials(panel.trials),
    )
    sweep = [lifetimes(requests, "audit", s, trials, scheme="exact") for s in (lrc, les)]
    sweep += [
        lifetimes(requests, "audit", s, trials, scheme="paper", dt=dt, jump_growth=growth)
        for s, growth in ((lrc, False), (lrc, True), (les, False))
        for dt in panel.dt
    ]
    warn_over_budget(requests, sweep)
    return sweep


def _widening_fits(panel: Audit) -> list[Curve]:
    """The paper's fit, to the last five of ten log-spaced K, as the largest K grows."""
    if panel.fit_K[0] <= panel.fit_from:
        raise InputError("fit_K", f"{panel.fit_K[0]:g} must be above fit_from, {panel.fit_from:g}")
    check_threshold(panel.fit_from, panel.x0, panel.threshold)
    ends = _solver_grid(panel, "fit_K", panel.fit_lambda, panel.fit_K)
    spacing = [(end.K / panel.fit_from) ** (1 / 9) for end in ends]
    return [
        Curve("audit", end, "K", [rounded(end.K / ratio**i) for i in range(5)])
        for end, ratio in zip(ends, spacing, strict=True)
    ]


def _solver_grid(
    panel: Audit, key: str, lambdas: Sequence[float], Ks: Sequence[float]
) -> list[Scenario]:
    if (count := 2 * len(lambdas) * len(Ks)) > MAX_CELLS:
        raise InputError(key, f"the grids make {count:,} cells; the limit is {MAX_CELLS:,}")
    points = [point for lam in lambdas for K in Ks for point in _pair(panel, lam, K)]
    check_workload(points)
    return points
