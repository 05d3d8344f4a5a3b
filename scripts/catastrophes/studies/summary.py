"""Studies' parts of the summary page: their answers in sentences."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import median

from ..report import words
from ..report.sections import Line, Section, lines
from .listings import UNSOLVED, Results, listings, setting

TABLES = """extinction_times extinction_risk minimum_viable_K maximum_harvest risk_elasticities
    threats red_list"""
FOUND = ("found", "harvest", "release")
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
    own: dict[str, dict[str, list[Line]]] = {n: {t: [] for t in TABLES.split()} for n in names}
    for table in TABLES.split() if names else ():
        for line in lines(paths, table):
            if line["study"] in own:
                own[line["study"]][table].append(line)
    for name, tables in own.items():
        study = Results(tables)
        parts = _risks, _viable, _harvest, _levers, _red_list
        answers = [sentence for part in parts for sentence in part(study)]
        doubts = [words.FEW_CAVEAT] if _rests_on_few(study) else []
        figures, remarks = [f"study_{name}"], list(_remarks(study))
        yield Section(name, answers, figures, list(listings(study)), remarks, doubts=doubts)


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
    return not cells[0].get("demographic") and any(float(s) < words.FEW for s in sizes if s)


def _risk(line: Line) -> float:
    """Simulated only where the solver has no answer."""
    return float(line["risk_exact"] or line["risk"])


def _risks(study: Results) -> Iterator[str]:
    horizons = study.horizons
    for horizon in horizons if len(horizons) < 5 else (horizons[0], horizons[-1]):
        cells = study.by("extinction_risk", horizon)
        ends = min(cells, key=_risk), max(cells, key=_risk)
        low, high = (words.percent(_risk(e)) + " simulated" * (not e["risk_exact"]) for e in ends)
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
        shown = ordered[:1] + ordered[1:][-1:]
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
    values: dict[str, list[float]] = {}
    for line in found:
        values.setdefault(line[key], []).extend(float(line[c]) for c in columns if line[c])
    return {name: median(numbers) for name, numbers in values.items() if numbers}


def _share(share: float) -> str:
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _levers(study: Results) -> Iterator[str]:
    typically, horizon = "typically " * bool(study.swept), study.horizons[-1]
    slopes = _medians(study.by("risk_elasticities", horizon), "parameter", "below", "above")
    slopes.pop("threshold", None)  # a definition, not a lever
    name, slope = max(slopes.items(), key=lambda item: abs(item[1]), default=("", 0))
    if abs(slope) >= 0.01:
        change = f"{'raises' if slope > 0 else 'lowers'} it by {words.size(abs(slope))}%"
        yield f"The risk is most sensitive to {name}: 1% more in size {typically}{change}."
    general = [line for line in study.by("threats", horizon) if line["model"] == "population"]
    if len(shares := _medians(general, "threat", "share_removed")) > 1:
        parts = ", ".join(f"{_share(share)} without {threat}" for threat, share in shares.items())
        yield f"The risk {study.within(horizon)} {typically}falls by {parts}."


def _red_list(study: Results) -> Iterator[str]:
    gravest: dict[tuple[str, ...], str] = {}
    for line in study.tables["red_list"]:
        if not gravest.get(cell := tuple(study.place(line).values())):
            met = line["category"] if line["met"] == "True" else ""
            gravest[cell] = met if line["category"] else UNSOLVED
    if counts := Counter(name or "no threatened category" for name in gravest.values()):
        cells = (f"{name} in {n} of {len(gravest)} cells" for name, n in counts.items())
        met = ", ".join(cells if study.swept else counts)
        yield f"Red List criterion E (not an assessment): the risks meet {met}."
