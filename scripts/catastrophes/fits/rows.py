"""A result as the rows of each table, for the workflow and `Fit` alike.

A row leaves out the columns that do not apply to it. A column that ends in `_if_trend_goes_on`
holds the same as its namesake, under the scenario in which the trend does.
"""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from ..inference.estimates import Estimate
from ..inference.forecast.criterion_a import LIMITS, Change, CriterionA
from ..inference.forecast.criterion_e import Assessed
from ..inference.forecast.futures import Risk
from ..inference.forecast.what_if import Effect
from .results import AtThreshold, Population, Result, WhatIf
from .text.actions import notes
from .text.criterion_a import FROM_ZEROS, extension
from .text.flags import status
from .text.red_list import verdict_E

Row = dict[str, Any]


def _going_on(row: Row) -> Row:
    return {f"{column}_if_trend_goes_on": value for column, value in row.items()}


def _estimate(column: str, value: Estimate) -> Row:
    return {column: value.median, f"{column}_low": value.low, f"{column}_high": value.high}


def _risk(risk: Risk) -> Row:
    return {"risk": risk.mean, "risk_low": risk.low, "risk_high": risk.high}


def _by_horizon(risk: Risk) -> Row:
    without = {"risk_without_catastrophes": risk.without_catastrophes}
    return {"horizon": risk.horizon} | _risk(risk) | without


def _gain(effect: Effect) -> Row:
    return {
        "gain": effect.gain,
        "gain_low": effect.gain_low,
        "gain_high": effect.gain_high,
        "risk_without_action": effect.risk_without_action,
    }


def _last_count(population: Population) -> Row:
    last = population.last
    return {"last_time": last.time, "last_count": last.count} if last else {}


def _threshold(population: Population, at: AtThreshold) -> Row:
    return {"replicate": population.replicate, "threshold": at.size, "threshold_share": at.share}


def _each_threshold(result: Result) -> Iterator[tuple[Population, AtThreshold]]:
    return ((population, at) for population in result.populations for at in population.thresholds)


def _trend(result: Result, population: Population) -> Row:
    row: Row = {} if population.is_new_host else {"falling": population.is_falling}
    row |= {"change_over_record": population.fall.change} if population.fall else {}
    if not (trend := population.trend):
        return row
    row |= _estimate("trend", trend.rate)
    if trend.is_recent and (change := result.trend_change):
        row |= {"trend_changed": change.time, "trend_before": change.before}
    return row | {"probability_falling": trend.probability_falling}


def models(result: Result) -> Iterator[Row]:
    if not result.models:
        yield {"status": status(result.caveats)}
    for model, probability in result.models.items():
        yield {"model": model, "probability": probability, "status": status(result.caveats)}


def parameters(result: Result) -> Iterator[Row]:
    for own in result.parameters:
        names = {"model": own.model, "parameter": own.name}
        yield names | vars(own.value) | {"echoes_prior": own.echoes_prior}


def history(result: Result) -> Iterator[Row]:
    for population in result.populations:
        for count in population.counts:
            yield {"replicate": population.replicate} | vars(count) | _estimate("size", count.size)


def risk_by_horizon(result: Result, population: Population, at: AtThreshold) -> Iterator[Row]:
    each = zip_longest(at.risks, at.risks_if_trend_goes_on, at.risks_without_doubtful_counts)
    for i, (average, going_on, refitted) in enumerate(each):
        row = _by_horizon(average) | _last_count(population)
        row |= {"assumed_detection_limit": limit} if (limit := population.assumed_limit) else {}
        row |= {"risk_if_zeros_below_threshold": at.zeros.risks[i].mean} if at.zeros else {}
        row |= {"risk_without_doubtful_counts": refitted.mean} if refitted else {}
        yield row | (_going_on(_risk(going_on)) if going_on else {}) | _trend(result, population)


def risk(result: Result) -> Iterator[Row]:
    if not result.populations:
        yield {"status": status(result.caveats)}
    for population, at in _each_threshold(result):
        shared = _threshold(population, at) | {"status": status(result.caveats)}
        yield from (shared | row for row in risk_by_horizon(result, population, at))


def effect_by_horizon(population: Population, own: WhatIf) -> Iterator[Row]:
    for average, going_on in zip_longest(own.effects, own.effects_if_trend_goes_on):
        row = _by_horizon(average.risk) | _gain(average) | _last_count(population)
        yield row | (_going_on(_risk(going_on.risk) | _gain(going_on)) if going_on else {})


def what_if(result: Result) -> Iterator[Row]:
    for population, at in _each_threshold(result):
        for own in at.what_ifs:
            shared = _threshold(population, at) | {"action": own.name, "note": " ".join(notes(own))}
            yield from (shared | row for row in effect_by_horizon(population, own))


def _assessed(own: Assessed) -> Row:
    chances = {"probability": own.probability, "probability_met": own.probability_met}
    return _risk(own.risk) | {"met": own.met} | chances


def red_list(result: Result) -> Iterator[Row]:
    for population, at in _each_threshold(result):
        if not (criterion := at.criterion_E):
            continue
        shared = _threshold(population, at) | _last_count(population)
        shared |= {"generation_time": result.generation_years, "can_tell": criterion.can_tell}
        shared["note"] = verdict_E(criterion, population.is_falling)
        others = criterion.if_trend_goes_on.categories if criterion.if_trend_goes_on else ()
        for own, going_on in zip_longest(criterion.on_average.categories, others):
            limit = {"horizon": own.category.horizon, "risk_limit": own.category.risk_limit}
            row = shared | {"category": own.category.name} | limit | _assessed(own)
            yield row | (_going_on(_assessed(going_on)) if going_on else {})


def _change(change: Change | None) -> Row:
    if not change:
        return {}
    columns = [f"p{100 * limit:.0f}" for limit in LIMITS.values()]
    return _estimate("change", change.size) | dict(zip(columns, change.probabilities, strict=True))


def _period(start: float, end: float, change: Change | None) -> Row:
    return {"start": start, "end": end} | _change(change)


def periods(criterion: CriterionA) -> tuple[Row, Row]:
    """The past and the future."""
    past: Row = {"period": "past", "years": criterion.years}
    past |= _period(*criterion.past_period, criterion.past)
    future: Row = {"period": "future", "years": criterion.years_ahead}
    future |= _period(*criterion.future_period, criterion.future)
    future |= _going_on(_change(criterion.future_if_trend_goes_on))
    return past | {"years_counted": criterion.years_counted}, future | {"years_counted": 0.0}


def decline(result: Result) -> Iterator[Row]:
    for population in result.populations:
        if criterion := population.criterion_A:
            shared = {"replicate": population.replicate, "generation_time": result.generation_years}
            past, future = (shared | _last_count(population) | row for row in periods(criterion))
            yield past | {"note": extension(criterion) if criterion.past else FROM_ZEROS}
            yield future | {"note": "" if criterion.future else FROM_ZEROS}


def trajectory(result: Result) -> Iterator[Row]:
    for population in result.populations:
        for step in population.criterion_A.trajectory if population.criterion_A else ():
            row = {"replicate": population.replicate, "time": step.time, "counted": step.is_counted}
            yield row | _estimate("size", step.size)


def forecast(result: Result) -> Iterator[Row]:
    if not (curves := result.curves):
        return
    population = result.populations[0]
    shared = _threshold(population, population.thresholds[0]) | _last_count(population)
    present = population.last.time if population.last else 0.0
    for i, band in enumerate(curves.sizes):
        row = shared | {"time": present + band.horizon} | _by_horizon(curves.risks[i])
        row |= _estimate("size", Estimate(band.median, band.low, band.high))
        row |= {"size_q25": band.q25, "size_q75": band.q75}
        if population.trend:
            size, risk = curves.sizes_if_trend_goes_on[i], curves.risks_if_trend_goes_on[i]
            row |= _going_on({"risk": risk.mean, "size": size.median})
        yield row


def densities(result: Result) -> Iterator[Row]:
    for own in result.curves.densities if result.curves else ():
        shared = {"parameter": own.parameter, "log": own.is_log, "support": own.support}
        for value, prior, posterior in zip(own.values, own.prior, own.posterior, strict=True):
            yield shared | {"value": value, "prior": prior, "posterior": posterior}
