"""A study's part of the summary page: its answers in sentences, and what to doubt."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ..dag.cells import STEP_BIAS
from ..report import words
from ..report.sections import Section
from . import listings
from .design import UNESTABLISHED
from .listings import average_text, risk_text, tau_text
from .results import Results, Row, alpha_of, reading, spelt, stage

TABLES = ("extinction_times", "extinction_risk", "averages", "optima", "exponents")

TOLD_APART = 3
"""Standard errors by which two simulated values must differ, for one to be called higher."""

SAME = 1e-3
"""And the share by which exact ones must."""

ROUGH = 0.1
"""A simulated average is doubted if its standard error is above this share of it."""

MOST_AVERAGES = 3
"""That get a sentence."""

MEANINGS = {
    "too_few_trials": "τ rests on too few trials, and may be far too low; raise `trials`",
    "over_budget": "τ is too long to simulate within the `budget`",
    "infinite_mean": "τ is infinite, as the population may grow for ever; read the risk instead",
    "never_extinct": "nothing can take the population to the threshold, so τ is infinite",
    "already_extinct": "x0 is at or below the threshold, so τ is 0",
    "out_of_steps": "τ is too long to simulate",
    "blow_up": "τ has no number (blow_up)",
    "undefined": "τ has no number (undefined)",
}


def section(grid: str, paths: Mapping[str, str], optimise: Any) -> Section:
    """Given the paths of the study's own tables, by their names."""
    results = Results.read(grid, {name: paths.get(name, "") for name in TABLES}, optimise)
    answers = [
        sentence
        for part in (_as_given, _along_the_way, _first, _optima)
        for sentence in part(results)
    ]
    doubts = [
        sentence
        for part in (_statuses, _other_gaps, _first_changes, _steps, _unresolved, _optima_doubts)
        for sentence in part(results)
    ]
    name = results.design.study
    return Section(
        name,
        answers,
        [f"study_{name}"],
        list(listings.listings(results)),
        list(_remarks(results)),
        doubts,
    )


def _sentence(text: str) -> str:
    """τ and the user's names keep their case."""
    return text[0].upper() + text[1:] if text.startswith(("as ", "in ", "at ", "the ")) else text


def _lead(results: Results, alpha: float | None) -> str:
    return f"{stage(alpha)}, " if len(results.design.alphas) > 1 else ""


def _at(results: Results, row: Row) -> str:
    return f" at {spelt(setting)}" if (setting := results.setting(row)) else ""


def _cells(results: Results, rows: Sequence[Row], among: str = "extinction_times") -> str:
    """Which rows these are, to open a sentence."""
    place = ", ".join(
        filter(None, [_lead(results, alpha_of(rows[0]))[:-2], spelt(results.setting(rows[0]))])
    )
    if (count := len(results.tables[among])) == 1:
        return "Here"
    what = "searches" if among == "optima" else "cells"
    return f"In {len(rows)} of {count} {what} ({'the first is ' if len(rows) > 1 else ''}{place})"


def _span(results: Results, rows: Sequence[Row], quantity: str, say: Callable[[Row], str]) -> str:
    """As in "is 5" or "runs from 5 at b = 1 to 9 at b = 3"."""
    known = [row for row in rows if not math.isnan(reading(row, quantity).value)]
    if not known:
        return "has no number"
    low, high = (end(known, key=lambda row: reading(row, quantity).value) for end in (min, max))
    if say(low) == say(high):
        text = f"is {say(low)}"
    else:
        text = f"runs from {say(low)}{_at(results, low)} to {say(high)}{_at(results, high)}"
    if lacking := len(rows) - len(known):
        text += f", and has no number at {lacking} of the {len(rows)} settings"
    return text


def _as_given(results: Results) -> Iterator[str]:
    horizon, lead = results.design.horizons[-1], _lead(results, None)
    tau = _span(results, results.rows("extinction_times", alpha=None), "tau", tau_text)
    yield _sentence(f"{lead}the mean time to extinction τ {tau}.")
    risks = results.rows("extinction_risk", alpha=None, horizon=horizon)
    risk = _span(results, risks, "risk", risk_text)
    yield _sentence(f"{lead}the risk by time {words.as_given(horizon)} {risk}.")
    for name in list(results.design.averages)[:MOST_AVERAGES]:
        span = _span(
            results, results.rows("averages", alpha=None, name=name), "average", average_text
        )
        yield _sentence(f"{lead}the average of `{name}` {span}.")


def _along_the_way(results: Results) -> Iterator[str]:
    if len(results.design.alphas) > 1:
        yield _trend(results, "τ", "extinction_times", "tau", tau_text)
        for name in list(results.design.averages)[:MOST_AVERAGES]:
            yield _trend(results, f"`{name}`", "averages", "average", average_text, name=name)


def _direction(first: Row, last: Row, quantity: str) -> str:
    start, end = reading(first, quantity), reading(last, quantity)
    if math.isnan(start.value) or math.isnan(end.value):
        return "cannot be compared"
    margin = max(
        TOLD_APART * math.hypot(start.se, end.se), SAME * min(abs(start.value), abs(end.value))
    )
    if not abs(end.value - start.value) > margin:
        return "shows no clear change"
    return "rises" if end.value > start.value else "falls"


def _trend(
    results: Results,
    subject: str,
    table: str,
    quantity: str,
    say: Callable[[Row], str],
    **where: str,
) -> str:
    design = results.design
    starts, ends = (results.rows(table, where, alpha=design.alphas[i]) for i in (1, -1))
    counts = Counter(_direction(*pair, quantity) for pair in zip(starts, ends, strict=True))
    first, last = (
        results.rows(table, design.middle, alpha=design.alphas[i], **where)[0] for i in (1, -1)
    )
    opening = f"From α = {words.setting(design.alphas[1] or 0)} to the limit, {subject}"
    change = f"from {say(first)} to {say(last)}"
    if len(starts) == 1:
        return f"{opening} {next(iter(counts))}: {change}."
    every = "both" if len(starts) == 2 else f"all {len(starts)}"
    parts = [
        f"{verb} at {every if count == len(starts) else f'{count} of {len(starts)}'} settings"
        for verb, count in counts.most_common()
    ]
    return f"{opening} {words.listed(parts)}:{_at(results, first)}, {change}."


def _first(results: Results) -> Iterator[str]:
    design, clauses = results.design, []
    for alpha in (None, math.inf) if design.racing else ():
        for row in results.rows("extinction_times", design.middle, alpha=alpha):
            if row["trials"]:
                name = max(design.racing, key=lambda name: row[f"first_{name}"])
                share = words.share(row[f"first_{name}"])
                clauses.append(f"{_lead(results, alpha)}`{name}` in {share} of the trials")
    if clauses:
        yield f"The first to fall{_at(results, design.middle)}: {'; '.join(clauses)}."


def _optima(results: Results) -> Iterator[str]:
    if not results.optimise:
        return
    goal, parameter = results.optimise["maximise"], results.optimise["parameter"]
    searches = [*results.rows("optima", results.design.middle), *results.tables["optima"]]
    if not (answered := [row for row in searches if not math.isnan(row["best"])]):
        return
    found = {
        alpha: row
        for alpha in (None, math.inf)
        for row in results.rows("optima", results.setting(answered[0]), alpha=alpha)
        if not math.isnan(row["best"])
    }
    for alpha, row in found.items():
        setting = f" with {spelt(results.setting(row))}" if results.setting(row) else ""
        tau = (
            f" and τ is {words.size(row['tau'])}"
            if goal.strip() != "tau" and row["tau"] >= 0
            else ""
        )
        yield _sentence(
            f"{_lead(results, alpha)}the best {parameter} for `{goal}`{setting} is "
            f"{words.size(row['best'])} ({listings.ties(row)}). "
            f"There it is {listings.value_text(row)}{tau}."
        )
    differ = len({row["best"] for row in found.values()}) == 2
    if differ and math.isfinite(planned := found[math.inf]["value_as_given"]):
        yield (
            f"Planning for noise, with {parameter} = {words.size(found[math.inf]['best'])}, gives "
            f"{words.size(planned)} when catastrophes come as given, against the best "
            f"{words.size(found[None]['value'])}."
        )
        yield _boost(results, parameter, found[None], found[math.inf])


def _boost(results: Results, parameter: str, given: Row, limit: Row) -> str:
    """How much of the move in the optimum is due to the growth that every α adds."""
    opening = "The limit also raises growth by the catastrophes' mean loss."
    rows = results.rows("optima", results.setting(given), alpha=1)
    if not rows or math.isnan(rows[0]["best"]):
        return f"{opening} To tell that from the effect of noise takes an optimum at α = 1."
    best, value = (
        [words.size(row[c]) for row in (given, rows[0], limit)] for c in ("best", "value")
    )
    return (
        f"{opening} That alone (α = 1) takes the best {parameter} from {best[0]} to {best[1]}, and "
        f"its value from {value[0]} to {value[1]}. Noise takes them on to {best[2]} and {value[2]}."
    )


def _cause(row: Row) -> str:
    return f": {row['cause']}" if isinstance(row["cause"], str) else ""


def _statuses(results: Results) -> Iterator[str]:
    if early := results.rows("extinction_times", cause=UNESTABLISHED):
        yield (
            f"{_cells(results, early)} τ may be far too low, whatever its error: {UNESTABLISHED}. "
            "Escapes too rare to be sampled can carry the mean, so read the risk instead."
        )
    for status, meaning in MEANINGS.items():
        rows = results.rows("extinction_times", status=status)
        rows = [row for row in rows if row["cause"] != UNESTABLISHED]
        if status in ("too_few_trials", "over_budget"):  # an exact τ is quoted in its place
            rows = [row for row in rows if math.isnan(row["tau_exact"])]
        if rows:
            yield f"{_cells(results, rows)} {meaning}{_cause(rows[0])}."
    if rows := results.rows("extinction_times", status_exact="beyond_solver"):
        yield f"{_cells(results, rows)} the solver could not reach its accuracy, so τ is not exact."


def _other_gaps(results: Results) -> Iterator[str]:
    """Where a risk or an average is missing or cut short, for a reason that τ does not share."""
    design, cells = results.design, results.tables["extinction_times"]
    risks = results.rows("extinction_risk", horizon=design.horizons[-1])
    pairs = zip(risks, cells, strict=True)
    if rows := [
        row for row, cell in pairs if math.isnan(row["risk"]) and row["status"] != cell["status"]
    ]:
        yield f"{_cells(results, rows)} the risk has no simulated number{_cause(rows[0])}."
    for name in design.averages:
        pairs = zip(results.rows("averages", name=name), cells, strict=True)
        inexact = [
            row
            for row, cell in pairs
            if math.isnan(row["average_exact"]) and row["status"] != cell["status"]
        ]
        if rows := [row for row in inexact if row["status"] == "to_horizon"]:
            yield (
                f"{_cells(results, rows)} `{name}` is averaged only up to time "
                f"{words.as_given(design.horizons[-1])}, so it still depends on x0."
            )
        if rows := [row for row in inexact if math.isnan(row["average"])]:
            yield f"{_cells(results, rows)} `{name}` has no average{_cause(rows[0])}."
        if rows := list(filter(_is_rough, results.rows("averages", name=name))):
            yield (
                f"{_cells(results, rows)} the average of `{name}` has an error above {ROUGH:.0%} "
                "of it. If rare booms carry it, it may be far off or infinite; raise `trials`, and "
                "see whether it settles."
            )


def _is_rough(row: Row) -> bool:
    value, se = reading(row, "average")
    return se > ROUGH * abs(value)


def _clearly_first(results: Results, row: Row) -> str | None:
    shares = sorted((row[f"first_{name}"], name) for name in results.design.racing)
    (second, _), (most, name) = shares[-2:]
    return name if most - second > TOLD_APART * math.sqrt((most + second) / row["trials"]) else None


def _first_changes(results: Results) -> Iterator[str]:
    """The answers name the first to fall only at the middle of the grid."""
    design = results.design
    if not design.racing:
        return
    risks = results.rows("extinction_risk", horizon=design.horizons[-1])
    pairs = zip(results.tables["extinction_times"], risks, strict=True)
    rows = [whole if whole["trials"] else timed for whole, timed in pairs]
    for alpha in design.alphas:
        places: dict[str, Row] = {}
        for row in rows:
            if alpha_of(row) == alpha and row["trials"] and (name := _clearly_first(results, row)):
                places.setdefault(name, row)
        if len(places) > 1:
            firsts = "; ".join(f"`{name}`{_at(results, row)}" for name, row in places.items())
            yield _sentence(
                f"{_lead(results, alpha)}the first to fall changes across the grid: {firsts}. "
                "So τ and the risk are not about one population. Even a resource ends a trial."
            )
            return


def _steps(results: Results) -> Iterator[str]:
    horizon = results.design.horizons[-1]
    checked = {
        "τ": results.rows("extinction_times"),
        "the risk": results.rows("extinction_risk", horizon=horizon),
    }
    for subject, rows in checked.items():
        if failed := [row for row in rows if row["step_check"] == "failed"]:
            yield (
                f"{_cells(results, failed)} halving the time step shows a bias above "
                f"{STEP_BIAS:.1%} in the trials behind {subject}, or in their averages."
            )
        if unchecked := [row for row in rows if row["step_check"] == "unchecked"]:
            yield (
                f"{_cells(results, unchecked)} the time step behind {subject} could not be "
                "checked, as a trial failed when it was halved."
            )


def _unresolved(results: Results) -> Iterator[str]:
    """Only where no exact value is quoted in place of the simulated one."""
    times = results.rows("extinction_times", step_check="unresolved")
    risks = results.rows(
        "extinction_risk", step_check="unresolved", horizon=results.design.horizons[-1]
    )
    if rows := [row for row in times if math.isnan(row["tau_exact"])]:
        worst = max(abs(row["step_bias"]) + 2 * row["step_bias_se"] for row in rows)
        yield (
            f"{_cells(results, rows)} the check of the time step is unresolved: it rules out only "
            f"a bias in τ above {worst:.1%}."
        )
    elif rows := [row for row in risks if math.isnan(row["risk_exact"])]:
        yield f"{_cells(results, rows)} the check of the time step behind the risk is unresolved."


def _optima_doubts(results: Results) -> Iterator[str]:
    if not results.optimise:
        return
    parameter = results.optimise["parameter"]
    if rows := results.rows("optima", at_edge="True"):
        yield (
            f"{_cells(results, rows, 'optima')} the best {parameter} is at the edge of its grid, "
            "so a better one may lie beyond."
        )
    if rows := results.rows("optima", dies_early="True"):
        yield (
            f"{_cells(results, rows, 'optima')} the optimum dies early: τ is only "
            f"{words.size(rows[0]['tau'])}, and other values of {parameter} live longer. "
            "Dying early can raise an average; an average times tau is what a whole life gathers."
        )
    for status, meaning in listings.UNFOUND.items():
        if rows := results.rows("optima", status=status):
            yield f"{_cells(results, rows, 'optima')} {meaning}."


def _remarks(results: Results) -> Iterator[str]:
    design = results.design
    if len(design.equations) == 1:
        yield "Numbers with no ± come from a solver, and the simulations check them."
    else:
        whose = "any one population" if design.extinct == "any" else "the sum of the populations"
        yield f"Extinct means that {whose} has fallen to the threshold. ± is one standard error."
    if len(design.alphas) > 1:
        yield (
            "At α, catastrophes are α times as frequent and milder, and growth is raised by their "
            "mean loss. So α = 1 is not the model as given. In the limit they are noise."
        )
