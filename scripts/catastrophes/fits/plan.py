"""Plan two shards for each series, its posterior and its result, and the figures."""

import os
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .. import digests, files
from ..checks import InputError
from ..config.fields import suggestion
from ..config.fit import Fit
from ..dag import records
from ..dag.plans import Order, Plan, Shards
from ..dag.requests import MAX_SHARDS, Requests
from ..inference import native
from ..inference.forecast.actions import Action
from ..inference.forecast.thresholds import share_of
from ..report import words
from ..report.caveats import Caveat
from .clock import Clock, far_horizon
from .data import Data
from .gathering import SHARED, Gathered, gather
from .planned import Described, Source
from .questions import Questions

MAX_DRAWN = 12
TABLES = (
    *("models", "parameters", "history", "risk", "what_if", "red_list", "decline"),
    *("trajectory", "forecast", "densities"),
)
QUESTION_KEYS = ("threshold", "horizons", "what_if", "draw")
"""The keys of a fit that no posterior depends on."""

# Rough costs on one core, by which batches are cut and a cluster's time and memory are asked for.
SECONDS_PER_COUNT = 0.05  # to fit
SECONDS_PER_FUTURES = 0.5  # for one threshold, scenario and action
FIT_MEGABYTES, MEGABYTES_PER_COUNT, ANSWER_MEGABYTES = 0.5, 0.02, 0.05
LONG_SECONDS = 120  # of CPU time; from here on, a fit is announced
NARROWING = "choose series with `only`, or times with `start` and `end`"

SERIES_FIGURE = """**A** The counts, the true size behind them with its 95% band, and the forecast
with its 50% and 95% bands, in which paths may recover from below the threshold. Beneath is how far
each count fell from what those before it predicted, in standard deviations: if the models suit,
about 95% lie in the band, in no pattern. **B** The risk of having reached the threshold, with its
95% interval, on average and if a trend goes on. {}At the foot is what the counts say of each
parameter (filled) over what was assumed (line)."""
CRITERION_A_PANELS = """**C** The true size over the period of Red List criterion A, with its 95%
band; it is dashed before the first count. **D** The change over that period and the next, with
95% intervals, against the limits of Vulnerable (VU), Endangered (EN) and Critically Endangered
(CR). """
OVERVIEW = """Every usable series, with its last count: its risk of reaching the threshold by the
last horizon, and its overall trend, each with a 95% interval. Declining series are in orange, and
have their risk if the decline goes on."""
WHAT_IF = """**Above**, the risk under each action; the line is that of doing nothing. **Below**,
what each gains over doing nothing, in percentage points. Bars are 95% intervals. A gain can be
sure where both risks are not, as they rise and fall together."""
COUNTINGS = {
    "whole": "as individuals (a sample or a census)",
    "sample": "as a sample of individuals",
    "census": "as whole numbers with some error",
    "index": "as estimates or an index",
}


def plans(requests: Requests) -> tuple[list[Plan], list[Plan]]:
    """One for each fit, and one for each of their figures."""
    fits, figures = [], []
    for name, fit in requests.config.fits.items():
        with requests.under(f"fits.{name}"):
            gathered = gather(fit, requests.config.seed)
            drawn = _drawn(fit, list(gathered.usable))
            sources = _order(requests, name, gathered, _questions(fit, gathered), drawn)
        _warn(requests, name, fit, sources, gathered.clock)
        pictures = list(_figures(name, fit, gathered, sources, drawn))
        figures += [replace(plan, name=f"figures.{plan.name}") for plan in pictures]
        described = replace(
            _describe(name, gathered, sources),
            figures=[plan.name for plan in pictures],
            left_out=len(gathered.usable) - len(drawn),
            drawn=drawn,
            tables=list(_optional_tables(fit, gathered)),
        )
        keys = requests.keys(f"fits.{name}", sorted(fit.model_fields_set), simulated=False)
        fits.append(Plan(name, described, {"seed": requests.config.seed} | keys))
    return fits, figures


def of_posteriors(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a fit's keys that its posteriors depend on."""
    return {path: keys[path] for path in keys if path.rpartition(".")[2] not in QUESTION_KEYS}


def _drawn(fit: Fit, usable: list[str]) -> list[str]:
    for name in fit.draw or ():
        if name not in usable:
            hint = suggestion(name, usable[:200])
            raise InputError("draw", f"{name!r} is no usable series; {hint}")
    return usable[:MAX_DRAWN] if fit.draw is None else list(dict.fromkeys(fit.draw))


def _questions(fit: Fit, gathered: Gathered) -> Questions:
    return Questions(
        thresholds=fit.threshold,
        horizons=fit.horizons or gathered.clock.horizons,
        generation_years=fit.generation_time,
        year=gathered.settings.year or 1.0,
        actions=[(name, Action(**changes)) for name, changes in (fit.what_if or {}).items()],
    )


def _path(requests: Requests, code: str, *content: object) -> str:
    """A shard is named by all that decides it, so a changed series or question redoes no other."""
    return requests.shard_path(f"{code}/{files.digest(records.encode(content).encode())}")


def _order_fit(requests: Requests, data: Data) -> str:
    # The kernels are compiled rather than imported, so no import leads to them.
    code = digests.of_numbers("fits.shards", native.FILTER.entries)
    path, counts = _path(requests, code, data), len(data.counts)
    megabytes = FIT_MEGABYTES + MEGABYTES_PER_COUNT * counts
    requests.order(Order(path, "fit", data, SECONDS_PER_COUNT * counts, megabytes))
    return path


def _order_answer(requests: Requests, fitted: str, questions: Questions, populations: int) -> str:
    code = digests.of_numbers("fits.answer_shards", native.FILTER.entries, native.FUTURES.entries)
    path = _path(requests, code, os.path.basename(fitted), questions)
    futures = populations * len(questions.thresholds) * (1 + len(questions.actions))
    seconds = SECONDS_PER_FUTURES * futures
    requests.order(Order(path, "answer", questions, seconds, ANSWER_MEGABYTES, needs=[fitted]))
    return path


def _order(
    requests: Requests, fit: str, gathered: Gathered, questions: Questions, drawn: list[str]
) -> list[Source]:
    if len(requests.orders) + 2 * (number := len(gathered.data)) > MAX_SHARDS:
        raise InputError(
            "counts", f"{number:,} series take the run past {MAX_SHARDS:,} shards; {NARROWING}"
        )
    sources = []
    for name, series in gathered.series.items():
        if isinstance(series, Caveat):
            sources.append(Source(fit, name, None, faults=(series,)))
            continue
        fitted = _order_fit(requests, gathered.data[name])
        asked = replace(questions, is_drawn=name in drawn)
        answered = _order_answer(requests, fitted, asked, len(series.labels))
        sources.append(Source(fit, name, Shards([answered])))
    return sources


def _optional_tables(fit: Fit, gathered: Gathered) -> Iterator[str]:
    if fit.what_if:
        yield "what_if"
    if fit.generation_time and not share_of(fit.threshold[0]):
        yield "red_list"
    if _has_criterion_A(fit, gathered):
        yield from ("decline", "trajectory")


def _has_criterion_A(fit: Fit, gathered: Gathered) -> bool:
    return bool(fit.generation_time) and not all(s.sampled for s in gathered.usable.values())


def _warn(requests: Requests, name: str, fit: Fit, sources: list[Source], clock: Clock) -> None:
    answers = [requests.orders[source.shards.paths[0]] for source in sources if source.shards]
    orders = [*answers, *(requests.orders[order.needs[0]] for order in answers)]
    due = [order for order in orders if not os.path.exists(order.path)]
    messages = []
    if (seconds := sum(order.seconds for order in due)) > LONG_SECONDS:
        hours, series = seconds / 3600, sum(order.stage == "answer" for order in due)
        cost = f"{hours:.1f} CPU hours" if hours > 2 else f"{60 * hours:.0f} CPU minutes"
        messages.append(
            f"fit {name}: {series:,} series will take about {cost}. To narrow it, stop with "
            f"Ctrl-C and {NARROWING}. Finished series are kept."
        )
    if fit.horizons and clock.is_far(fit.horizons[-1]):
        messages.append(f"fit {name}: {far_horizon(clock, fit.horizons[-1])}")
    messages += [
        f"fit {name}, {own.series!r}: {fault.flag}" for own in sources for fault in own.faults
    ]
    for message in messages:
        warnings.warn(message, stacklevel=1)


def _describe(name: str, gathered: Gathered, sources: Sequence[Source]) -> Described:
    found, fitted = gathered.found, gathered.usable.values()
    reading = [f"Read {found.account}"]
    if zeros := sum(series.leading_zeros for series in fitted):
        reading.append(f"Zeros before a series' first count above zero ({zeros:,}) were left out.")
    ways = Counter(COUNTINGS[series.counting] for series in fitted)
    taken = [way if len(ways) == 1 else f"{way} in {n:,} series" for way, n in ways.items()]
    reading.append(f"The counts were taken {words.listed(taken)}; `counting` changes that.")
    own = [(label, caveat) for label, series in found.series.items() for caveat in series.caveats]
    if SHARED in gathered.data and SHARED not in found.series:
        own = [(SHARED, Caveat(caveat.code, f"{label}: {caveat.text}")) for label, caveat in own]
    return Described(name, gathered.clock, sources, reading, found.caveats, own)


def _figures(
    name: str, fit: Fit, gathered: Gathered, sources: list[Source], drawn: list[str]
) -> Iterator[Plan]:
    first, clock, is_many = f"fit_{name}", gathered.clock, len(gathered.usable) > 1
    if name.casefold() in TABLES:  # so that no figure has a table's name
        first += ".figure"
    if is_many:
        yield Plan(first, ["overview", clock, sources], caption=OVERVIEW)
    caption = SERIES_FIGURE.format(CRITERION_A_PANELS if _has_criterion_A(fit, gathered) else "")
    by_series, taken = {source.series: source for source in sources}, {"figure"}
    for series in drawn:
        part = re.sub(r"[^\w-]+", "_", series).encode()[:24].decode(errors="ignore")
        if part.casefold() in taken:
            part += "-" + files.digest(series.encode())[:6]
        taken.add(part.casefold())
        stem, own = f"fit_{name}.{part}" if is_many else first, [by_series[series]]
        yield Plan(stem, ["series", clock, own], caption=caption)
        if fit.what_if:
            yield Plan(f"{stem}.what_if", ["what_if", clock, own], caption=WHAT_IF)
