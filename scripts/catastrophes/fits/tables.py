"""The tables of fits. A series that could not be fitted has a status and no numbers."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from ..dag.plans import Plan
from ..inference.posterior import Posterior
from ..report.tables import Rows
from . import rows, shards
from .records import Asked, Fitted
from .rows import Row

RISKS = "risk risk_low risk_high risk_without_catastrophes"
LAST = "last_time last_count"
TREND = "risk_if_trend_goes_on trend trend_low trend_high trend_changed trend_before"
Parts = Iterable[tuple[Fitted, list[Row]]]


def _posterior(source: Fitted) -> tuple[Posterior | None, str]:
    if not source.shards:
        return None, source.fault
    posterior = shards.read(source.shards.paths[0])[0]
    return posterior if posterior.usable else None, posterior.status


def _usable(items: Sequence[Asked]) -> Iterator[tuple[Asked, Posterior]]:
    return ((item, posterior) for item in items if (posterior := _posterior(item.source)[0]))


def _starts(item: Asked, posterior: Posterior) -> list[Row]:
    """Each replicate has a present size of its own, and so a risk."""
    pairs = product(posterior.series.labels, item.thresholds)
    return [{"replicate": replicate, "threshold": floor} for replicate, floor in pairs]


def _joined(parts: Parts, columns: str) -> Rows:
    named = [row | {"fit": s.fit, "series": s.series} for s, part in parts for row in part]
    return Rows(named, ["fit", "series", *columns.split()])


def models(plan: Plan[Sequence[Fitted]]) -> Rows:
    def parts() -> Parts:
        for source in plan.settings:
            posterior, status = _posterior(source)
            shares = posterior.probabilities.items() if posterior else [(None, None)]
            yield source, [{"model": m, "probability": p, "status": status} for m, p in shares]

    return _joined(parts(), "model probability status")


def parameters(plan: Plan[Sequence[Fitted]]) -> Rows:
    parts = ((s, p.parameters()) for s in plan.settings if (p := _posterior(s)[0]))
    return _joined(parts, "model parameter median low high echoes_prior")


def history(plan: Plan[Sequence[Fitted]]) -> Rows:
    pasts = ((s, shards.read(s.shards.paths[0])[1]) for s in plan.settings if s.shards)
    parts = ((source, rows.from_columns(vars(past))) for source, past in pasts if past)
    columns = "replicate time count size size_low size_high catastrophe residual bad_count"
    return _joined(parts, columns)


def risk(plan: Plan[Sequence[Asked]]) -> Rows:
    def parts() -> Parts:
        for item in plan.settings:
            posterior, status = _posterior(item.source)
            if not posterior:
                yield item.source, [{"status": status}]
                continue
            for start in _starts(item, posterior):
                risks = rows.risks(posterior, item.horizons, **start)
                yield item.source, [row | start | {"status": status} for row in risks]

    return _joined(parts(), f"replicate threshold horizon {RISKS} status {LAST} {TREND}")


def what_if(plan: Plan[Sequence[Asked]]) -> Rows:
    def parts() -> Parts:
        for item, posterior in _usable(plan.settings):
            for start in _starts(item, posterior):
                effects = rows.effects(posterior, item.horizons, **start, actions=item.actions)
                yield item.source, [row | start for row in effects]

    gains = "risk_without_action gain gain_low gain_high"
    return _joined(parts(), f"replicate threshold action horizon {RISKS} {gains} {LAST} note")


def red_list(plan: Plan[Sequence[Asked]]) -> Rows:
    from .red_list import criterion_E  # brings the solvers, which no other table should wait for

    def parts() -> Parts:
        for item, posterior in _usable(plan.settings):
            assert item.generation_time
            for start in _starts(item, posterior):
                listing = criterion_E(posterior, generation_time=item.generation_time, **start)
                shared = start | rows.last_count(posterior, start["replicate"])
                shared |= {"generation_time": item.generation_time, "can_tell": listing.can_tell}
                yield item.source, [vars(category) | shared for category in listing.categories]

    columns = "replicate threshold generation_time category horizon risk_limit risk met"
    return _joined(
        parts(), f"{columns} risk_low risk_high probability probability_met can_tell {LAST}"
    )


def decline(plan: Plan[Sequence[Asked]]) -> Rows:
    from . import red_list

    def parts() -> Parts:
        for item, posterior in _usable(plan.settings):
            assert item.generation_time
            for replicate in posterior.series.labels:
                periods = red_list.decline(posterior, item.generation_time, replicate)
                shared = rows.last_count(posterior, replicate)
                shared |= {"replicate": replicate, "generation_time": item.generation_time}
                yield item.source, [vars(period) | shared for period in periods]

    changes = "change change_low change_high p30 p50 p80"
    return _joined(parts(), f"replicate generation_time period years {changes} {LAST} note")


def forecast(plan: Plan[Sequence[Asked]]) -> Rows:
    parts = (
        (item.source, rows.forecast(posterior, item.horizons[-1], item.thresholds[0]))
        for item, posterior in _usable(plan.settings)
    )
    sizes = "size_low size_q25 size size_q75 size_high"
    return _joined(
        parts, f"replicate time {sizes} threshold horizon {RISKS} {LAST} risk_if_trend_goes_on"
    )


def densities(plan: Plan[Sequence[Fitted]]) -> Rows:
    parts = ((s, rows.densities(p)) for s in plan.settings if (p := _posterior(s)[0]))
    return _joined(parts, "parameter log value prior posterior support")
