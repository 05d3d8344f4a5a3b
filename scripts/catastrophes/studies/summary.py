"""Studies' parts of the summary page: their answers in sentences."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import median

from ..report import words
from ..report.sections import Line, Section, lines
from .listings import UNSOLVED, Results, listings, setting

TABLES = (
    "extinction_times",
    "extinction_risk",
    "minimum_viable_K",
    "maximum_harvest",
    "risk_elasticities",
    "threats",
    "red_list",
)
FOUND = ("found", "harvest", "release")
"""The statuses of a search that ended with a number."""

MAX_HORIZONS = 4
"""With more, only the first and the last get a sentence."""

SLIGHT_ELASTICITY = 0.01
"""If no parameter has more effect than this, none is named."""

NOT_THREATENED = "no threatened category"
KEY = (
    "The risk is the chance of falling from x0 to the threshold or below. Growth is at rate r, up "
    "to the carrying capacity K; catastrophes come at rate lambda and leave a fraction f; sigma is "
    "the strength of the noise."
)
TERMS = {
    "demographic": "Chance in single births and deaths adds a variance of demographic per head.",
    "harvest": "The harvest is a number taken per unit time, or below 0 released.",
}


def sections(paths: Mapping[str, str], names: Sequence[str]) -> Iterator[Section]:
    """One for each of these studies, given the paths of the run's tables."""
    for name, tables in _lines_by_study(paths, names).items():
        study = Results(tables)
        parts = _risks, _viable, _harvest, _most_sensitive, _threats, _red_list
        answers = [sentence for part in parts for sentence in part(study)]
        doubts = [words.FEW_CAVEAT] if _rests_on_few(study) else []
        figures, remarks = [f"study_{name}"], list(_remarks(study))
        yield Section(name, answers, figures, list(listings(study)), remarks, doubts=doubts)


def _lines_by_study(
    paths: Mapping[str, str], names: Sequence[str]
) -> dict[str, dict[str, list[Line]]]:
    own: dict[str, dict[str, list[Line]]] = {name: {t: [] for t in TABLES} for name in names}
    for table in TABLES if names else ():
        for line in lines(paths, table):
            if line["study"] in own:
                own[line["study"]][table].append(line)
    return own


def _remarks(study: Results) -> Iterator[str]:
    cell = study.tables["extinction_times"][0]
    key = [KEY, *(meaning for term, meaning in TERMS.items() if cell.get(term))]
    if study.fixed:
        key.append(f"Here {setting(study.fixed)}.")
    yield " ".join(key)
    if study.tables["red_list"]:
        yield words.CRITERION_E_CAVEAT


def _rests_on_few(study: Results) -> bool:
    """A study that gives `demographic`, even as 0, has thought of it."""
    cells = study.tables["extinction_times"]
    sizes = [cell[column] for cell in cells for column in ("x0", "K_base")]
    sizes += [line["K_exact"] for line in study.by("minimum_viable_K", study.horizons[-1])]
    return not cells[0].get("demographic") and any(
        float(s) < words.FEW_INDIVIDUALS for s in sizes if s
    )


def _risk(line: Line) -> float:
    """Simulated only where the solver has no answer."""
    return float(line["risk_exact"] or line["risk"])


def _risk_in_words(line: Line) -> str:
    percent = words.percent(_risk(line))
    return percent if line["risk_exact"] else f"{percent} simulated"


def _risks(study: Results) -> Iterator[str]:
    horizons = study.horizons
    for horizon in horizons if len(horizons) <= MAX_HORIZONS else (horizons[0], horizons[-1]):
        cells = study.by("extinction_risk", horizon)
        ends = min(cells, key=_risk), max(cells, key=_risk)
        low, high = map(_risk_in_words, ends)
        if low == high:
            yield f"{low.capitalize()} risk {study.within(horizon)}."
        else:
            span = f"{low}{study.at(ends[0])} to {high}{study.at(ends[1])}"
            yield f"The risk {study.within(horizon)} runs from {span}."


def _searched(
    study: Results, table: str, column: str, remedy: str, say: Callable[[Line], str]
) -> str:
    """What the searches by the last horizon found: of more than two, the two extremes."""
    shown = searches = study.by(table, study.horizons[-1])
    lost = 0
    if len(searches) > 2:
        found = [line for line in searches if line["status_exact"] in FOUND]
        ordered = sorted(found, key=lambda line: float(line[column])) or searches[:1]
        shown = [ordered[0], ordered[-1]] if len(ordered) > 1 else ordered
        lost = sum(line["status_exact"] == "unreachable" for line in searches)
    clauses = [
        f"at {setting(place)}, {say(line)}" if (place := study.place(line)) else say(line)
        for line in shown
    ]
    if lost:
        clauses.append(f"at {lost} of {len(searches)} settings no {remedy} will do")
    return f"For {study.target(searches[0])}: {'; '.join(clauses)}."


def _viable(study: Results) -> Iterator[str]:
    yield _searched(study, "minimum_viable_K", "K_exact", "K", study.viable)


def _harvest(study: Results) -> Iterator[str]:
    if not study.tables["maximum_harvest"]:
        return
    yield _searched(study, "maximum_harvest", "harvest_max", "release", study.harvest)
    solved = [line for line in study.tables["maximum_harvest"] if line["harvest_max"]]
    excessive = sum(float(s["harvest_max"]) > float(s["harvest_sustainable"]) for s in solved)
    if excessive and len(solved) > 1:  # the sentence above does not show every answer
        yield (
            f"{excessive} of the {len(solved)} safe harvests, by setting and horizon, cannot be "
            "sustained and only put off the end; harvest_sustainable in maximum_harvest.csv has "
            "the limits."
        )


def _medians(found: list[Line], key: str, *columns: str) -> dict[str, float]:
    """For each value of the key, the median of these columns over the cells."""
    values: dict[str, list[float]] = {}
    for line in found:
        values.setdefault(line[key], []).extend(float(line[c]) for c in columns if line[c])
    return {name: median(numbers) for name, numbers in values.items() if numbers}


def _typically(study: Results) -> str:
    """For a median over several cells."""
    return "typically " if study.swept else ""


def _most_sensitive(study: Results) -> Iterator[str]:
    elasticities = study.by("risk_elasticities", study.horizons[-1])
    slopes = _medians(elasticities, "parameter", "below", "above")
    slopes.pop("threshold", None)  # a definition, which nobody can act on
    name, slope = max(slopes.items(), key=lambda item: abs(item[1]), default=("", 0))
    if abs(slope) >= SLIGHT_ELASTICITY:
        change = f"{'raises' if slope > 0 else 'lowers'} it by {words.size(abs(slope))}%"
        yield f"The risk is most sensitive to {name}: 1% more in size {_typically(study)}{change}."


def _threats(study: Results) -> Iterator[str]:
    horizon = study.horizons[-1]
    general = [line for line in study.by("threats", horizon) if line["model"] == "population"]
    if len(shares := _medians(general, "threat", "share_removed")) > 1:
        parts = ", ".join(f"{words.share(part)} without {name}" for name, part in shares.items())
        yield f"The risk {study.within(horizon)} {_typically(study)}falls by {parts}."


def _red_list(study: Results) -> Iterator[str]:
    gravest: dict[tuple[str, ...], str] = {}  # by cell, whose lines come gravest first
    for line in study.tables["red_list"]:
        cell = tuple(study.place(line).values())
        if gravest.setdefault(cell, NOT_THREATENED) != NOT_THREATENED:
            continue
        if not line["category"]:
            gravest[cell] = UNSOLVED
        elif line["met"] == "True":
            gravest[cell] = line["category"]
    if counts := Counter(gravest.values()):
        cells = (f"{name} in {n} of {len(gravest)} cells" for name, n in counts.items())
        met = ", ".join(cells if study.swept else counts)
        yield f"Red List criterion E (not an assessment): the risks meet {met}."
