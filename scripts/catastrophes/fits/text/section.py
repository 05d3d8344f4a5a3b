"""Fits' parts of the summary page: the risk, then what to doubt, then how the file was read."""

from collections.abc import Iterator, Mapping, Sequence

from ...report import words
from ...report.sections import Listing, Section
from .. import findings
from ..clock import Clock
from ..findings import Findings
from ..records import Described
from . import doubts, listings, sentences
from . import phrases as say

MOST_LINES = 10  # of populations
MOST_THRESHOLDS = 3
BY_SERIES = "Doubts by series"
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
    "Criterion A's limits are those of A2 and A3, and it too speaks of a whole taxon."
)


def sections(paths: Mapping[str, str], fits: Sequence[Described]) -> Iterator[Section]:
    found = findings.read(paths, [fit.name for fit in fits])
    for fit in fits:
        yield section(fit, found[fit.name])


def section(fit: Described, series: Mapping[str, Findings]) -> Section:
    usable = {name: own for name, own in series.items() if own.usable}
    doubted = {name: _doubts(fit, name, own) for name, own in series.items()}
    tables = list(listings.of_numbers(usable, fit.clock))
    if len(series) == 1:
        answers = [text for own in usable.values() for text in _in_full(own, fit)]
        own_doubts = [text for found in doubted.values() for _, text in found]
    else:
        answers = list(_at_a_glance(usable, len(series), fit))
        own_doubts = list(_tally(doubted))
        tables = [*_by_series(usable, doubted, fit), *tables]

    remarks = [LIMITS]
    if fit.hosts:
        remarks.append(HOSTS)
    if any(own.red_list for own in usable.values()):
        remarks.append(f"{words.CRITERION_E_CAVEAT} {'' if fit.hosts else CRITERION_A_CAVEAT}")
    if fit.left_out:
        remarks.append(f"{fit.left_out:,} series have no figure; `draw` says which do.")
    all_doubts = [*fit.doubts, *own_doubts]
    return Section(fit.name, answers, fit.figures, tables, remarks, all_doubts, fit.reading)


def _doubts(fit: Described, name: str, own: Findings) -> list[doubts.Doubt]:
    found = [("reading of the file", text) for text in fit.own_doubts.get(name, ())]
    found += doubts.of_series(own, fit.clock)
    populations = own.by("replicate") if own.usable else {}
    of_risks: dict[doubts.Doubt, dict[str, None]] = {}  # with the replicates that share each
    for replicate, population in populations.items():
        for part in list(population.by("threshold").values())[:MOST_THRESHOLDS]:
            for doubt in doubts.of_risk(part, fit):
                of_risks.setdefault(doubt, {})[replicate] = None
    for (label, text), whose in list(of_risks.items())[:MOST_LINES]:
        is_shared = len(whose) == len(populations)
        found.append((label, text if is_shared else f"{say.listed([*whose])}: {text}"))
    if len(of_risks) > MOST_LINES:
        found.append(("more", f"There are {len(of_risks) - MOST_LINES:,} more doubts like these."))
    return found


def _in_full(own: Findings, fit: Described) -> Iterator[str]:
    clock, populations = fit.clock, own.by("replicate")
    if len(populations) > 1:
        yield from _ranked(populations, clock)
    else:
        parts = list(own.by("threshold").values())
        for part in parts[:MOST_THRESHOLDS]:
            yield sentences.risk(part, clock)
            yield from sentences.trend(part, clock)
            yield from sentences.actions(part, clock)
        if len(parts) > MOST_THRESHOLDS:
            yield f"The tables have {len(parts) - MOST_THRESHOLDS} more thresholds."
    yield from sentences.growth(own, clock)
    yield from sentences.catastrophes(own, clock, fit.hosts)
    if len(populations) == 1:
        yield from sentences.criterion_A(own)
        yield from sentences.criterion_E(own.lowest)


def _ranked(populations: Mapping[str, Findings], clock: Clock) -> Iterator[str]:
    lowest = {name: own.lowest for name, own in populations.items()}
    names = sorted(lowest, key=lambda name: -lowest[name].risk[-1]["risk"])
    row = lowest[names[0]].risk[-1]
    which = f"The {MOST_LINES} greatest risks" if len(names) > MOST_LINES else "The risk"
    whence = "from the last count" if "last_count" in row else "for a new host"
    yield (
        f"{which} of falling to {say.count(row['threshold'])} within "
        f"{clock.duration(row['horizon'])} (95% interval), {whence}:"
    )
    for name in names[:MOST_LINES]:
        yield f"{name}: {sentences.in_brief(lowest[name], clock)}"


def _at_a_glance(usable: Mapping[str, Findings], total: int, fit: Described) -> Iterator[str]:
    if usable:
        yield from _ranked(listings.populations(usable), fit.clock)
    likely = [n for n, own in usable.items() if own.probability("catastrophes") > sentences.LIKELY]
    which = f"{len(likely):,}: {say.listed(likely)}" if likely else "none"
    yield f"{len(usable):,} of {total:,} series were fitted. Catastrophes are likely in {which}."


def _tally(doubted: Mapping[str, list[doubts.Doubt]]) -> Iterator[str]:
    """A sentence that many series share is given whole; the page has the others."""
    whose: dict[str, dict[str, None]] = {}
    texts: dict[str, set[str]] = {}
    for name, found in doubted.items():
        for label, text in found:
            whose.setdefault(label, {})[name] = None
            texts.setdefault(label, set()).add(text)
    for label, names in whose.items():
        which = say.listed([*names])
        if len(texts[label]) == 1:
            yield f"{which}: {next(iter(texts[label]))}"
        else:
            yield f"{label.capitalize()}: {which}. The page has each under {BY_SERIES!r}."


def _by_series(
    usable: Mapping[str, Findings], doubted: Mapping[str, list[doubts.Doubt]], fit: Described
) -> Iterator[Listing]:
    rows = [[name, "\n".join(_in_full(own, fit))] for name, own in usable.items()]
    yield Listing("Each series in words", ["Series", "Answer"], rows, folded=True, prose=True)
    names = sorted(doubted, key=lambda name: name in usable)
    rows = [[n, "\n".join(text for _, text in doubted[n])] for n in names if doubted[n]]
    yield Listing(BY_SERIES, ["Series", "Doubts"], rows, folded=True, prose=True)
