"""Plan a shard for each series of each fit, and the tables and figures."""

import os
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from .. import files
from ..checks import InputError
from ..config.fields import suggestion
from ..config.fit import Fit
from ..dag import records
from ..dag.plans import Order, Plan, Shards
from ..dag.requests import MAX_SHARDS, Requests
from .clock import Clock
from .findings import TABLES
from .gathering import SHARED, Gathered, gather
from .records import Asked, Described, Fitted
from .text.doubts import far_horizon, lacks_demographic
from .text.phrases import listed

MAX_DRAWN = 12
SECONDS_PER_COUNT = 0.05
SECONDS_PER_RISK = 0.2
LONG_SECONDS = 120  # of CPU time; from here on, a fit is announced
NARROWING = "choose series with `only`, or times with `start` and `end`"

SERIES_FIGURE = """**A** The counts, the true size behind them with its 95% band, and the forecast
with its 50% and 95% bands, in which paths may recover from below the threshold. **B** The risk of
having reached the threshold, with its 95% interval. **C** How far each count fell from what those
before it predicted; if the models suit, about 95% lie in the band, in no pattern. Below, for the
models with support, what the counts say of each parameter (filled) over what was assumed (line)."""
OVERVIEW = """Every usable series, with its last count: its risk of reaching the threshold by the
last horizon, with a 95% interval, and the probability that it has catastrophes."""
WHAT_IF = """**Above**, the risk under each action; the line is that of doing nothing. **Below**,
what each gains over doing nothing, in percentage points. Bars are 95% intervals. A gain can be
sure where both risks are not, as they rise and fall together."""
COUNTINGS = {
    "whole": "as individuals (a sample or a census)",
    "sample": "as a sample of individuals",
    "census": "as whole numbers with some error",
    "index": "as estimates or an index",
}


def plans(requests: Requests) -> tuple[list[Plan[Any]], list[Described]]:
    figures, described, asked, drawn, wild = [], [], [], [], []
    code = files.source_digest("inference") if requests.config.fits else ""
    for name, fit in requests.config.fits.items():
        with requests.under(f"fits.{name}"):
            gathered = gather(fit, requests.config.seed)
            sources = _order(requests, code, name, gathered)
            usable, clock = list(gathered.usable), gathered.clock
            shown = _chosen(fit, usable)
        horizons = fit.horizons or clock.horizons
        _warn(requests, name, fit, sources, clock)
        own = [
            Asked(source, fit.threshold, horizons, fit.generation_time, fit.what_if or {})
            for source in sources
        ]
        pictures = list(_figures(name, usable, shown, clock, bool(fit.what_if)))
        about = _describe(name, gathered)
        names, left_out = [plan.name for plan in pictures], len(usable) - len(shown)
        described.append(replace(about, figures=names, left_out=left_out))
        figures += pictures
        asked += own
        drawn += [item for item in own if item.source.series in shown]
        wild += [] if about.hosts else own
    return [*(_tables(asked, drawn, wild) if asked else ()), *figures], described


def _order(requests: Requests, code: str, fit: str, gathered: Gathered) -> list[Fitted]:
    if len(requests.orders) + (number := len(gathered.data)) > MAX_SHARDS:
        raise InputError(
            "counts", f"{number:,} series take the run past {MAX_SHARDS:,}; {NARROWING}"
        )
    sources = []
    for name, series in gathered.series.items():
        if isinstance(series, str):
            sources.append(Fitted(fit, name, None, series))
            continue
        data = gathered.data[name]
        path = requests.shard_path(f"{code}/{files.digest(records.encode(data).encode())}")
        seconds, megabytes = SECONDS_PER_COUNT * len(data.counts), 0.5 + 0.02 * len(data.counts)
        requests.order(Order(path, "fit", data, seconds, megabytes))
        sources.append(Fitted(fit, name, Shards([path])))
    return sources


def _warn(requests: Requests, name: str, fit: Fit, sources: list[Fitted], clock: Clock) -> None:
    paths = [s.shards.paths[0] for s in sources if s.shards]
    due = [requests.orders[path].seconds for path in paths if not os.path.exists(path)]
    seconds = sum(due) + SECONDS_PER_RISK * len(due) * len(fit.threshold)
    messages = []
    if seconds > LONG_SECONDS:
        cost = (
            f"{seconds / 3600:.1f} CPU hours"
            if seconds > 7200
            else f"{seconds / 60:.0f} CPU minutes"
        )
        messages.append(
            f"fit {name}: {len(due):,} series will take about {cost}. To narrow it, stop with "
            f"Ctrl-C and {NARROWING}. Finished series are kept."
        )
    if fit.horizons and clock.is_far(fit.horizons[-1]):
        messages.append(f"fit {name}: {far_horizon(clock, fit.horizons[-1])}")
    messages += [f"fit {name}, {s.series!r}: {s.fault}" for s in sources if s.fault]
    for message in messages:
        warnings.warn(message, stacklevel=1)


def _describe(name: str, gathered: Gathered) -> Described:
    found, settings, fitted = gathered.found, gathered.settings, gathered.usable.values()
    reading = [f"Read {found.account}"]
    if zeros := sum(series.leading_zeros for series in fitted):
        reading.append(f"Zeros before a series' first count above zero ({zeros:,}) were left out.")
    ways = Counter(COUNTINGS[series.counting] for series in fitted)
    taken = [way if len(ways) == 1 else f"{way} in {n:,} series" for way, n in ways.items()]
    reading.append(f"The counts were taken {listed(taken)}; `counting` changes that.")
    own = {label: series.doubts for label, series in found.series.items() if series.doubts}
    if SHARED in gathered.data and SHARED not in found.series:
        own = {SHARED: tuple(f"{label}: {doubt}" for label in own for doubt in own[label])}
    return Described(
        name,
        gathered.clock,
        hosts=any(series.sampled for series in fitted),
        lacks_demographic=lacks_demographic(settings),
        reading=reading,
        doubts=found.doubts,
        own_doubts=own,
    )


def _chosen(fit: Fit, usable: list[str]) -> list[str]:
    for name in fit.draw or ():
        if name not in usable:
            raise InputError(
                "draw", f"{name!r} is no usable series; {suggestion(name, usable[:200])}"
            )
    return usable[:MAX_DRAWN] if fit.draw is None else list(dict.fromkeys(fit.draw))


def _figures(
    name: str, usable: list[str], shown: list[str], clock: Clock, has_actions: bool
) -> Iterator[Plan[Any]]:
    first = f"fit_{name}"
    if name.casefold() in (*TABLES, "forecast", "densities"):  # plans share their names
        first += ".figure"
    if len(usable) > 1:
        yield Plan(first, ["overview", clock, name], OVERVIEW, yours=True)
    taken = {"figure"}
    for series in shown:
        part = re.sub(r"[^\w-]+", "_", series).encode()[:24].decode(errors="ignore")
        if part.casefold() in taken:
            part += "-" + files.digest(series.encode())[:6]
        taken.add(part.casefold())
        stem = f"fit_{name}.{part}" if len(usable) > 1 else first
        yield Plan(stem, ["series", clock, name, series], SERIES_FIGURE, yours=True)
        if has_actions:
            yield Plan(f"{stem}.what_if", ["what_if", clock, name, series], WHAT_IF, yours=True)


def _tables(asked: list[Asked], drawn: list[Asked], wild: list[Asked]) -> Iterator[Plan[Any]]:
    """Each gets only what it depends on, so that a new question redoes no other's answer."""

    def table(name: str, items: Sequence[object], each: float = 0.01) -> Plan[Any]:
        return Plan(f"fit_{name}", items, yours=True, seconds=each * len(items))

    sources = [item.source for item in asked]
    yield table("models", sources)
    yield table("parameters", sources)
    yield table("history", sources)
    risks = [Asked(a.source, a.thresholds, a.horizons) for a in asked]
    yield table("risk", risks, SECONDS_PER_RISK)
    curves = [Asked(a.source, a.thresholds[:1], a.horizons[-1:]) for a in drawn]
    yield table("forecast", curves, 2 * SECONDS_PER_RISK)
    yield table("densities", [item.source for item in drawn])
    if of_E := [
        Asked(a.source, a.thresholds, (), a.generation_time) for a in asked if a.generation_time
    ]:
        yield table("red_list", of_E, SECONDS_PER_RISK)
    if of_A := [Asked(a.source, (), (), a.generation_time) for a in wild if a.generation_time]:
        yield table("decline", of_A, SECONDS_PER_RISK)
    if acting := [replace(a, generation_time=None) for a in asked if a.actions]:
        most = max(len(item.actions) for item in acting)
        yield table("what_if", acting, (1 + most) * SECONDS_PER_RISK)
