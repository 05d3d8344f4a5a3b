"""A fit's part of the summary page: the verdict, then what to doubt, and the rest folded away."""

from collections.abc import Iterator, Mapping, Sequence

from ...counts.layout.column_caveats import LOOKS_LOGGED
from ...report import words
from ...report.caveats import Caveat
from ...report.sections import Listing, Section
from ..clock import Clock
from ..planned import Described
from ..results import Result
from ..stored import results_of
from . import actions, criterion_a, doubts, dynamics, listings, ranking, red_list, risks

MOST_DOUBTS = 10  # about the risks of one series
MOST_THRESHOLDS = 3
BY_SERIES = "Doubts by series"
IF_LOGGED = (
    "Some counts may be logarithms, as a doubt below explains. If they are, their risks and Red "
    "List categories are wrong, and any fall is understated."
)
LIMITS = (
    "Risks allow for doubt about the model, its parameters and the true present size; ranges in "
    "brackets hold 95%. They assume that the future is like the counted past. A catastrophe is a "
    "sudden crash, by default to half or less."
)
HOSTS = (
    "Each count is of another host from one inoculum. Risks are a new host's from time 0, and "
    "include the chance that the inoculum is itself at or below the threshold."
)
CRITERION_A_CAVEAT = (
    "Criterion A is no Red List assessment here. It speaks of the mature individuals of a whole "
    "taxon. The limits are those of A2 and A3; A1, for a fall whose causes have ceased, has others."
)


def sections(fits: Sequence[Described]) -> Iterator[Section]:
    return (section(fit, results_of(fit.sources)) for fit in fits)


def section(fit: Described, results: Mapping[str, Result]) -> Section:
    """`results` are by series."""
    answered = {name: result for name, result in results.items() if result.populations}
    doubted = {name: _doubts(fit, name, result) for name, result in results.items()}
    tables = list(listings.of_numbers(answered, fit.clock))
    if len(results) == 1:
        answers = [text for name in answered for text in _in_full(name, results[name], fit.clock)]
        own_doubts = [caveat.text for found in doubted.values() for caveat in found]
    else:
        answers = list(_at_a_glance(answered, len(results), fit.clock))
        own_doubts = list(_tally(doubted))
        tables = [*_by_series(answered, doubted, fit.clock), *tables]
    of_reader = [*fit.caveats, *(caveat for name, caveat in fit.own_caveats if name in answered)]
    if answered and any(caveat.code == LOOKS_LOGGED for caveat in of_reader):
        answers.insert(0, IF_LOGGED)
    if any(_lacks_criterion_E(result) for result in answered.values()):
        answers.append(red_list.NEEDS_A_SIZE)
    return Section(
        title=fit.name,
        answers=answers or ["There is no answer; the doubts say why."],
        figures=fit.figures,
        listings=tables,
        remarks=list(_remarks(fit, answered)),
        doubts=[*(caveat.text for caveat in fit.caveats), *own_doubts],
        reading=fit.reading,
        is_brief=True,
    )


def _lacks_criterion_E(result: Result) -> bool:
    return bool(result.generation_years) and not result.populations[0].thresholds[0].criterion_E


def _remarks(fit: Described, answered: Mapping[str, Result]) -> Iterator[str]:
    populations = [own for result in answered.values() for own in result.populations]
    yield LIMITS
    if any(own.is_new_host for own in populations):
        yield HOSTS
    if any(own.thresholds[0].criterion_E for own in populations):
        yield words.CRITERION_E_CAVEAT
    if any(own.criterion_A for own in populations):
        yield CRITERION_A_CAVEAT
    if fit.left_out:
        yield f"{fit.left_out:,} series have no figure; `draw` says which do."


def _doubts(fit: Described, name: str, result: Result) -> list[Caveat]:
    found = [caveat for series, caveat in fit.own_caveats if series == name]
    found += doubts.of_series(result, fit.clock)
    sharing: dict[Caveat, dict[str, None]] = {}  # the replicates that share each
    for population in result.populations:
        own = [*criterion_a.old_counts(population, fit.clock)]
        for at in population.thresholds[:MOST_THRESHOLDS]:
            own += doubts.of_risk(result, population, at, fit.clock)
        for caveat in own:
            sharing.setdefault(caveat, {})[population.replicate] = None
    for caveat, whose in list(sharing.items())[:MOST_DOUBTS]:
        names = "" if len(whose) == len(result.populations) else f"{words.listed([*whose])}: "
        found.append(Caveat(caveat.code, names + caveat.text))
    if (more := len(sharing) - MOST_DOUBTS) > 0:
        found.append(Caveat("more", f"There are {more:,} more doubts like these."))
    return found


def _in_full(name: str, result: Result, clock: Clock) -> Iterator[str]:
    population, *replicates = result.populations
    if replicates:
        yield from ranking.ranked({name: result}, clock)
    else:
        for at in population.thresholds[:MOST_THRESHOLDS]:
            yield from risks.discounted(population, at, clock)
        yield from risks.decline(result, population, clock)
        for at in population.thresholds[:MOST_THRESHOLDS]:
            yield from risks.zeros(population, at, clock)
            yield from risks.risk(result, population, at, clock)
            yield from risks.without_doubtful_counts(result, at, clock)
            yield from actions.sentences(population, at, clock)
        if (more := len(population.thresholds) - MOST_THRESHOLDS) > 0:
            yield f"The tables have {more} more thresholds."
        yield from risks.other_trend(result, population, clock)
    yield from dynamics.growth(result, clock)
    yield from dynamics.catastrophes(result, clock)
    if not replicates:
        yield from criterion_a.sentences(population, clock)
        yield from red_list.criterion_E(population)


def _at_a_glance(answered: Mapping[str, Result], total: int, clock: Clock) -> Iterator[str]:
    if answered:
        yield from ranking.ranked(answered, clock)
    text = f"{len(answered):,} of {total:,} series were fitted."
    if struck := [name for name, result in answered.items() if result.shows_catastrophes]:
        text += f" The counts show catastrophes in {len(struck):,}: {words.listed(struck)}."
    yield text


def _tally(doubted: Mapping[str, list[Caveat]]) -> Iterator[str]:
    """A sentence that many series share is given whole; the page has the others."""
    whose: dict[str, dict[str, None]] = {}
    texts: dict[str, set[str]] = {}
    for name, found in doubted.items():
        for caveat in found:
            whose.setdefault(caveat.code, {})[name] = None
            texts.setdefault(caveat.code, set()).add(caveat.text)
    for code, names in whose.items():
        which = words.listed([*names])
        if len(texts[code]) == 1:
            yield f"{which}: {next(iter(texts[code]))}"
        else:
            yield f"{code.capitalize()}: {which}. The page has each under {BY_SERIES!r}."


def _by_series(
    answered: Mapping[str, Result], doubted: Mapping[str, list[Caveat]], clock: Clock
) -> Iterator[Listing]:
    """The page cuts a long listing short, so the greatest risks and the failures come first."""
    names = sorted(answered, key=lambda name: answered[name].populations[0].urgency, reverse=True)
    rows = [[name, "\n".join(_in_full(name, answered[name], clock))] for name in names]
    yield Listing("Each series in words", ["Series", "Answer"], rows, folded=True, prose=True)
    names = [name for name in doubted if name not in answered] + names
    rows = [[n, "\n".join(caveat.text for caveat in doubted[n])] for n in names if doubted[n]]
    yield Listing(BY_SERIES, ["Series", "Doubts"], rows, folded=True, prose=True)
