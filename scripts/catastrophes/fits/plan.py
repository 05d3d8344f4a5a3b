"""Read each file of counts, and plan a shard for each series, the tables and the figures."""

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from itertools import chain
from typing import Any

from .. import files
from ..checks import InputError
from ..config.fields import suggestion
from ..config.fit import Fit
from ..counts import Counts, Options, read
from ..dag import records
from ..dag.plans import Order, Plan, Shards
from ..dag.requests import MAX_SHARDS, Requests
from ..inference.series import make_series
from ..inference.settings import FITTED, Settings
from ..inference.status import why_unusable
from .records import Asked, Data, Described, Fitted

SHARED = "all replicates"
TABLES = ("models", "parameters", "history", "risk", "forecast", "densities", "red_list")
MAX_DRAWN = 12
SECONDS_PER_COUNT = 0.05
SERIES_FIGURE = """**A** The counts, the inferred true size with its 95% band, and the forecast with
its 50% and 95% bands, in which paths may recover from below the threshold. Triangles mark gaps
that more likely than not held a catastrophe. **B** The risk of reaching the threshold, with its
95% interval, and from a fit that ignores catastrophes. **C** Where each count fell in its
prediction from those before; if the model is right, about 95% lie in the band, in no pattern.
Below, each parameter's posterior (filled) over its prior (line)."""
OVERVIEW = """Every usable series: the probability that it has catastrophes, and its risk of
reaching the threshold by the last horizon, with a 95% interval."""


def plans(requests: Requests) -> tuple[list[Plan[Any]], list[Described]]:
    figures, described, asked, drawn = [], [], [], []
    code = files.source_digest("inference") if requests.config.fits else ""
    for name, fit in requests.config.fits.items():
        with requests.under(f"fits.{name}"):
            found, data = gather(fit, requests.config.seed)
            if len(requests.orders) + len(data) > MAX_SHARDS:
                raise InputError("counts", f"{len(data):,} series take the run past {MAX_SHARDS:,}")
            sources = [_order(requests, code, name, series, d) for series, d in data.items()]
            usable = [source.series for source in sources if source.shards]
            shown = _chosen(fit, usable)
        for source in sources:
            if source.fault:
                warnings.warn(f"fit {name}, {source.series!r}: {source.fault}", stacklevel=1)
        own = [Asked(s, fit.threshold, fit.horizons, fit.generation_time) for s in sources]
        asked += own
        drawn += [replace(a, generation_time=None) for a in own if a.source.series in shown]
        pictures = list(_figures(name, usable, shown))
        figures += pictures
        calendar = all(1500 < s.times[0] < 2200 for s in found.series.values() if len(s.times))
        in_years = found.dated or calendar or bool(fit.generation_time)
        names = [plan.name for plan in pictures]
        hosts = any(isinstance(d, Data) and _are_hosts(d) for d in data.values())
        left_out = len(usable) - len(shown)
        described.append(Described(name, found.account, in_years, hosts, names, left_out))
    return [*(_tables(asked, drawn) if asked else ()), *figures], described


def gather(fit: Fit, seed: int) -> tuple[Counts, dict[str, Data | str]]:
    """The file, and for each series what to fit, or why it cannot be fitted."""
    keys = fit.model_dump(include={"models", "priors", "replicates", "inoculum", "detection_limit"})
    settings = Settings(
        **{key: value for key, value in keys.items() if value is not None}, seed=seed
    )
    found = read(fit.counts, Options(**fit.model_dump(include={f.name for f in fields(Options)})))
    series = {name: (s.times.tolist(), s.counts.tolist()) for name, s in found.series.items()}
    are_hosts = any(len(set(times)) < len(times) for times, _ in series.values())
    if fit.replicates and (are_hosts or all(len(times) < 2 for times, _ in series.values())):
        settings = replace(settings, inoculum=settings.inoculum or FITTED, models=keys["models"])
    data = {name: Data(*both, None, settings.to_json()) for name, both in series.items()}
    if fit.replicates and not are_hosts and len(series) > 1:
        times, counts = ([*chain(*parts)] for parts in zip(*series.values(), strict=True))
        labels = [name for name, (own, _) in series.items() for _ in own]
        data = {SHARED: Data(times, counts, labels, settings.to_json())}

    faults = {name: f"unusable: {fault}" for name, fault in found.faults.items()}
    both = {name: _fault(d, settings) or d for name, d in data.items()} | faults
    if all(isinstance(item, str) for item in both.values()):
        name, fault = next(iter(both.items()))
        raise InputError("counts", f"{fit.counts} has no series to fit; {name!r} is {fault}")
    return found, dict(sorted(both.items()))


def _are_hosts(data: Data) -> bool:
    how = data.settings["replicates"] and data.settings["inoculum"]
    return bool(how) and (not data.replicate or len(set(data.replicate)) == len(data.times))


def _fault(data: Data, settings: Settings) -> str | None:
    how: dict[str, Any] = {"replicates": settings.replicates, "inoculated": bool(settings.inoculum)}
    try:
        return why_unusable(make_series(data.times, data.counts, data.replicate, **how)[0])
    except InputError as error:
        return f"unusable: {error}"


def _order(requests: Requests, code: str, fit: str, series: str, data: Data | str) -> Fitted:
    if isinstance(data, str):
        return Fitted(fit, series, None, data)
    path = requests.shard_path(f"{code}/{files.digest(records.encode(data).encode())}")
    seconds, megabytes = SECONDS_PER_COUNT * len(data.counts), 0.5 + 0.02 * len(data.counts)
    requests.order(Order(path, "fit", "fits.shards", data, seconds, megabytes))
    return Fitted(fit, series, Shards([path]))


def _chosen(fit: Fit, usable: list[str]) -> list[str]:
    for name in fit.draw or ():
        if name not in usable:
            raise InputError(
                "draw", f"{name!r} is no usable series; {suggestion(name, usable[:200])}"
            )
    return usable[:MAX_DRAWN] if fit.draw is None else list(dict.fromkeys(fit.draw))


def _figures(name: str, usable: list[str], shown: list[str]) -> Iterator[Plan[Any]]:
    first = f"fit_{name}" + ".figure" * (name.casefold() in TABLES)  # plans share their names
    if len(usable) > 1:
        yield Plan(first, [name], OVERVIEW, yours=True)
    taken = {"figure"}
    for series in shown:
        part = re.sub(r"[^\w-]+", "_", series).encode()[:24].decode(errors="ignore")
        if part.casefold() in taken:
            part += "-" + files.digest(series.encode())[:6]
        taken.add(part.casefold())
        stem = f"fit_{name}.{part}" if len(usable) > 1 else first
        yield Plan(stem, [name, series], SERIES_FIGURE, yours=True)


def _tables(asked: list[Asked], drawn: list[Asked]) -> Iterator[Plan[Any]]:
    def table(name: str, items: Sequence[object], each: float = 0.01) -> Plan[Any]:
        return Plan(f"fit_{name}", items, yours=True, seconds=each * len(items))

    sources = [item.source for item in asked]
    yield table("models", sources)
    yield table("parameters", sources)
    yield table("history", sources)
    yield table("risk", [replace(item, generation_time=None) for item in asked], 0.2)
    yield table("forecast", drawn, 0.5)
    yield table("densities", [item.source for item in drawn])
    if listed := [replace(item, horizons=()) for item in asked if item.generation_time]:
        yield table("red_list", listed, 0.2)
