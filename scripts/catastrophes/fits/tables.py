"""The tables of fits. A series that could not be fitted has a status and no numbers."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any

import pandas as pd

from ..dag.plans import Plan
from ..inference import outlook
from ..inference.posterior import Posterior
from ..viability import categories
from . import frames, shards
from .records import Asked, Fitted

RISKS = "risk risk_low risk_high risk_without_catastrophes"


def _posterior(source: Fitted) -> tuple[Posterior | None, str]:
    if not source.shards:
        return None, source.fault
    posterior = shards.read(source.shards.paths[0])[0]
    return posterior if posterior.usable else None, posterior.status


def _joined(parts: Iterable[tuple[Fitted, pd.DataFrame]], columns: str) -> pd.DataFrame:
    header = ["fit", "series", *columns.split()]
    tables = [part.assign(fit=s.fit, series=s.series).reindex(columns=header) for s, part in parts]
    return pd.concat(tables) if tables else pd.DataFrame(columns=header)


def models(plan: Plan[Sequence[Fitted]]) -> pd.DataFrame:
    rows = []
    for source in plan.settings:
        posterior, status = _posterior(source)
        shares = posterior.probabilities.items() if posterior else [(None, None)]
        rows += [(source.fit, source.series, model, share, status) for model, share in shares]
    return pd.DataFrame(rows, columns=["fit", "series", "model", "probability", "status"])


def parameters(plan: Plan[Sequence[Fitted]]) -> pd.DataFrame:
    parts = ((s, pd.DataFrame(p.parameters())) for s in plan.settings if (p := _posterior(s)[0]))
    return _joined(parts, "model parameter median low high echoes_prior")


def history(plan: Plan[Sequence[Fitted]]) -> pd.DataFrame:
    pasts = ((s, shards.read(s.shards.paths[0])[1]) for s in plan.settings if s.shards)
    parts = ((source, pd.DataFrame(vars(past))) for source, past in pasts if past)
    return _joined(parts, "replicate time count size size_low size_high catastrophe residual")


def _starts(item: Asked, posterior: Posterior) -> list[dict[str, Any]]:
    """Each replicate has a present size of its own, and so a risk."""
    pairs = product(posterior.series.labels, item.thresholds)
    return [{"replicate": replicate, "threshold": floor} for replicate, floor in pairs]


def risk(plan: Plan[Sequence[Asked]]) -> pd.DataFrame:
    def parts() -> Iterator[tuple[Fitted, pd.DataFrame]]:
        for item in plan.settings:
            posterior, status = _posterior(item.source)
            if not posterior:
                yield item.source, pd.DataFrame({"status": [status]})
                continue
            for start in _starts(item, posterior):
                risks = vars(outlook.risk(posterior, item.horizons, **start))
                yield item.source, pd.DataFrame(risks | start | {"status": status})

    return _joined(parts(), f"replicate threshold horizon {RISKS} status")


def red_list(plan: Plan[Sequence[Asked]]) -> pd.DataFrame:
    def listed(posterior: Posterior, years: float, start: dict[str, Any]) -> pd.DataFrame:
        found = categories(lambda times: outlook.risk(posterior, times, **start).risk, years)
        rows = [vars(c) | {"category": c.name, "risk_limit": c.limit, "met": c.met} for c in found]
        return pd.DataFrame(rows).assign(generation_time=years, **start)

    parts = (
        (item.source, listed(posterior, item.generation_time, start))
        for item in plan.settings
        if item.generation_time and (posterior := _posterior(item.source)[0])
        for start in _starts(item, posterior)
    )
    columns = "replicate threshold generation_time category horizon risk_limit risk met"
    return _joined(parts, columns)


def forecast(plan: Plan[Sequence[Asked]]) -> pd.DataFrame:
    parts = (
        (item.source, frames.forecast(posterior, item.horizons[-1], item.thresholds[0]))
        for item in plan.settings
        if (posterior := _posterior(item.source)[0])
    )
    return _joined(parts, f"replicate time {' '.join(frames.FAN)} threshold horizon {RISKS}")


def densities(plan: Plan[Sequence[Fitted]]) -> pd.DataFrame:
    parts = ((s, frames.densities(p)) for s in plan.settings if (p := _posterior(s)[0]))
    return _joined(parts, "parameter log value prior posterior")
