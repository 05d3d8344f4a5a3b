"""A fit's tables as the page shows them. All are folded, as the sentences say what matters."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest

from ...inference.forecast.criterion_a import LIMITS, Change
from ...inference.forecast.what_if import Effect
from ...inference.models.parameters import LABELS
from ...report import words
from ...report.sections import Listing
from ..clock import Clock
from ..results import AtThreshold, Population, Result
from . import actions, criterion_a
from . import phrases as say

SUPPORTED = 0.1  # the probability from which a model's parameters are shown
Cells = dict[str, str]
"""One row, by heading."""


def populations(results: Mapping[str, Result]) -> dict[str, tuple[Result, Population]]:
    """Replicates go by their own names."""
    return {
        population.replicate or name: (result, population)
        for name, result in results.items()
        for population in result.populations
    }


def _listing(title: str, table: str, rows: list[Cells], note: str = "") -> Listing:
    """It names the series only if there are several, and leaves out a column that is all blank."""
    headings = [heading for heading in (rows[0] if rows else ()) if any(r[heading] for r in rows)]
    if len({row["Series"] for row in rows}) == 1:
        headings = [heading for heading in headings if heading != "Series"]
    lines = [[row[heading] for heading in headings] for row in rows]
    return Listing(title, headings, lines, note, f"fit_{table}", folded=True)


def _start(population: Population, at: AtThreshold, clock: Clock) -> Cells:
    last = population.last
    counted = f"{words.count(last.count)} ({clock.timescale.show(last.time)})" if last else ""
    reached = ", reached" if population.has_reached(at) else ""
    reached += " if that count holds" if population.is_discounted(at) else ""
    return {"Last count": counted, "Threshold": words.count(at.size) + reached}


def _risks(population: Population, clock: Clock) -> Iterator[Cells]:
    for at in population.thresholds:
        by_zeros = at.zeros.risks if at.zeros and not at.zeros.discounts_last_zero else ()
        for risk, going_on, lower in zip_longest(at.risks, at.risks_if_trend_goes_on, by_zeros):
            yield {
                "Within": clock.duration(risk.horizon),
                "Risk (95% interval)": say.risk(risk),
                "If the trend goes on": say.risk(going_on) if going_on else "",
                "If a 0 is below the threshold": say.risk(lower) if lower else "",
                "Ignoring catastrophes": words.rough_percent(risk.without_catastrophes),
            } | _start(population, at, clock)


def _gain(effect: Effect) -> str:
    return f"{words.points(effect.gain)} ({actions.interval(effect)})"


def _what_ifs(population: Population, clock: Clock) -> Iterator[Cells]:
    for at in population.thresholds:
        for i, idle in enumerate(at.risks):
            for own in sorted(at.what_ifs, key=lambda own: -own.effects[i].gain):
                going_on = own.effects_if_trend_goes_on
                yield {
                    "Within": clock.duration(idle.horizon),
                    "Action": actions.described(own, clock),
                    "Risk": say.risk(own.effects[i].risk),
                    "Gain": _gain(own.effects[i]),
                    "Gain if the trend goes on": _gain(going_on[i]) if going_on else "",
                    "Threshold": words.count(at.size),
                }


def _period(name: str, change: Change) -> Cells:
    cells = {"Period": name, "Change": criterion_a.size(change)}
    for (category, limit), probability in zip(LIMITS.items(), change.probabilities, strict=True):
        cells[f"{limit:.0%}, {category}"] = words.probability(probability)
    return cells


def _criterion_A(population: Population, clock: Clock) -> Iterator[Cells]:
    if not (criterion := population.criterion_A):
        return
    past, ahead = criterion_a.dates(criterion, clock)
    if criterion.is_extended:
        past += f", {words.size(criterion.years_counted)} years counted"
    for name, change in (
        (past, criterion.past),
        (f"{ahead}, forecast", criterion.future),
        (f"{ahead}, if the trend goes on", criterion.future_if_trend_goes_on),
    ):
        if change:
            yield _period(name, change)


def _criterion_E(population: Population, clock: Clock) -> Iterator[Cells]:
    for at in population.thresholds:
        if not (criterion := at.criterion_E):
            continue
        others = criterion.if_trend_goes_on.categories if criterion.if_trend_goes_on else ()
        for own, going_on in zip_longest(criterion.on_average.categories, others):
            category = own.category
            yield {
                "Category": category.name,
                "Needs": f"{category.risk_limit:.0%} in {words.size(category.horizon)} years",
                "Risk": say.risk(own.risk),
                "Probability": words.probability(own.probability),
                "If the trend goes on": words.probability(going_on.probability) if going_on else "",
                "Threshold": words.count(at.size),
            }


def _models(result: Result) -> Iterator[Cells]:
    if len(result.models) > 1:
        for model in sorted(result.models, key=lambda model: -result.models[model]):
            yield {"Model": model, "Probability": words.probability(result.models[model])}


def _parameters(result: Result) -> Iterator[Cells]:
    for own in sorted(result.parameters, key=lambda own: -result.models[own.model]):
        if result.models[own.model] >= SUPPORTED and not own.is_fixed:
            yield {
                "Model": own.model,
                "Parameter": f"{own.name}: {LABELS[own.name]}",
                "Median (95% interval)": say.estimate(own.value),
                "Only echoes its prior": "yes" if own.echoes_prior else "",
            }


def of_numbers(results: Mapping[str, Result], clock: Clock) -> Iterator[Listing]:
    gain = "A gain is the fall in the risk, in percentage points."
    fall = "Under each category is the probability of a fall of at least that much."
    gravest = "The probability is that of being the gravest category whose limit is reached."
    for title, table, cells_of, note in (
        ("Risks by horizon", "risk", _risks, ""),
        ("What if", "what_if", _what_ifs, gain),
        ("Red List criterion A", "decline", _criterion_A, fall),
        ("Red List criterion E", "red_list", _criterion_E, gravest),
    ):
        rows = [
            {"Series": name} | cells
            for name, (_, population) in populations(results).items()
            for cells in cells_of(population, clock)
        ]
        yield _listing(title, table, rows, note)
    rates = f"Rates are per {clock.timescale.unit or 'time unit'}."
    for title, table, of_result, note in (
        ("Models", "models", _models, ""),
        ("Parameters of the likely models", "parameters", _parameters, rates),
    ):
        rows = [{"Series": name} | cells for name in results for cells in of_result(results[name])]
        yield _listing(title, table, rows, note)
