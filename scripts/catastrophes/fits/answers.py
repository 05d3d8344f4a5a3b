"""Fits' parts of the summary page."""

from collections.abc import Iterator, Mapping, Sequence

from ..report import words
from ..report.sections import Line, Listing, Section, lines
from .records import Described

TABLES = ("models", "parameters", "risk", "history", "red_list")
MAX_LINES = 10
LIMITS = (
    "Risks run from the last count, and are averaged over the models, their parameters and the "
    "true present size; intervals hold 95%. They assume that the future is like the counted past. "
    "A catastrophe is a sudden fall, by default of half or more: lambda is how often one comes, "
    "and f the fraction that survives it."
)
HOSTS = (
    "Each count is of another host from one inoculum. Risks are a new host's from time 0, and "
    "include the chance that the inoculum is itself at or below the threshold."
)
Own = dict[str, list[Line]]


def sections(paths: Mapping[str, str], fits: Sequence[Described]) -> Iterator[Section]:
    found: dict[str, dict[str, Own]] = {fit.name: {} for fit in fits}
    for table in TABLES if fits else ():
        for line in lines(paths, f"fit_{table}"):
            own = found[line["fit"]].setdefault(line["series"], {name: [] for name in TABLES})
            own[table].append(line)
    for fit in fits:
        series, unit = found[fit.name], "years" if fit.in_years else "time units"
        usable = {name: own for name, own in series.items() if own["parameters"]}
        answers = [f"Read {fit.account}"] + [HOSTS] * fit.hosts
        if len(series) == 1:
            answers += [sentence for own in series.values() for sentence in _in_full(own, unit)]
        else:
            answers += _at_a_glance(usable, len(series), unit, fit.hosts)
        remarks = [LIMITS]
        remarks += [words.CRITERION_E_CAVEAT] * any(own["red_list"] for own in series.values())
        if fit.left_out:
            remarks.append(f"{fit.left_out} series have no figure; the key `draw` says which do.")
        yield Section(fit.name, answers, fit.figures, list(_listings(series)), remarks)


def _catastrophes(own: Own) -> float:
    return sum(float(line["probability"]) for line in own["models"] if "+" in line["model"])


def _estimate(line: Line) -> str:
    middle, low, high = (words.size(float(line[key])) for key in ("median", "low", "high"))
    return f"{middle} ({low} to {high})"


def _risk(line: Line) -> str:
    middle, low, high = (float(line[key]) for key in ("risk", "risk_low", "risk_high"))
    return f"{_percent(middle)} ({_percent(low)} to {_percent(high)})"


def _percent(chance: float) -> str:
    """An average over a few thousand draws has no finer digits."""
    return words.percent(chance) if chance >= 1e-3 else "below 0.1%"


def _has_ended(line: Line) -> bool:
    return "ended at zero" in line["status"] and line["risk_low"] == "1"


def _estimates(own: Own) -> dict[str, str]:
    """Under the likeliest model that has catastrophes, if there is one."""
    struck = [line for line in own["models"] if "+" in line["model"]]
    best = max(struck, key=lambda line: float(line["probability"]), default={"model": ""})
    return {p["parameter"]: _estimate(p) for p in own["parameters"] if p["model"] == best["model"]}


def _in_full(own: Own, unit: str) -> Iterator[str]:
    if value := _estimates(own):
        chance = _catastrophes(own)
        verdict = "likely" if chance > 0.9 else "unlikely" if chance < 0.1 else "in doubt"
        yield f"Catastrophes are {verdict}: their probability is {chance:.2f}."
        if chance > 0.5 or own["history"][0]["catastrophe"]:  # the latter with an inoculum
            yield f"lambda is {value['lambda']}, f {value['f']}, λ·ln f {value['lambda_ln_f']}."
        times = [
            f"{float(line['time']):g}"
            for line in own["history"]
            if float(line["catastrophe"] or 0) > 0.5
        ]
        if 0 < len(times) == len({*times}) <= MAX_LINES and not own["history"][0]["catastrophe"]:
            yield f"One more likely than not came just before the counts of {', '.join(times)}."
    for line in own["risk"][:MAX_LINES]:
        whose = f"{line['replicate']}: " * bool(line["replicate"])
        if not _has_ended(line):
            fall = (
                f"falling to {float(line['threshold']):g} within {float(line['horizon']):g} {unit}"
            )
            ignoring = _percent(float(line["risk_without_catastrophes"]))
            yield f"{whose}{_risk(line)} risk of {fall}; {ignoring} if catastrophes are ignored."
        elif line["horizon"] == own["risk"][0]["horizon"]:
            yield f"{whose}The series has already ended at zero."
    if len(own["risk"]) > MAX_LINES:
        yield f"The tables have {len(own['risk']) - MAX_LINES} more risks."
    if len(own["red_list"]) == 3:
        met = (line["category"] for line in own["red_list"] if line["met"] == "True")
        category = next(met, "no threatened category")
        yield f"Red List criterion E (not an assessment): the risks meet {category}."
    yield f"Status: {own['models'][0]['status']}."


def _at_a_glance(usable: Mapping[str, Own], total: int, unit: str, hosts: bool) -> Iterator[str]:
    likely = sum(_catastrophes(own) > 0.9 for own in usable.values())
    yield f"{len(usable)} of {total} series fitted; catastrophes are above 0.9 in {likely}."
    last = {name: own["risk"][-1] for name, own in usable.items()}
    if not last:
        return
    line = next(iter(last.values()))
    fall = f"falling to {float(line['threshold']):g} within {float(line['horizon']):g} {unit}"
    yield f"The {'greatest risks' if len(last) > MAX_LINES else 'risk'} of {fall}:"
    for name in sorted(last, key=lambda name: -float(last[name]["risk"]))[:MAX_LINES]:
        risk = "has already ended at zero" if _has_ended(last[name]) else _risk(last[name])
        status = f"; {last[name]['status']}" * (last[name]["status"] != "ok")
        loss = _estimates(usable[name]).get("lambda_ln_f") if hosts else None
        status = f"; λ·ln f {loss}" * bool(loss) + status
        yield f"{name}: {risk}; catastrophes {_catastrophes(usable[name]):.2f}{status}"


def _listings(series: Mapping[str, Own]) -> Iterator[Listing]:
    def listing(title: str, table: str, header: str, rows: list[list[str]]) -> Listing:
        skip = len(series) == 1 and len({row[0] for row in rows}) == 1
        columns = ["Series", *header.split(", ")][skip:]
        return Listing(title, columns, [row[skip:] for row in rows], "", f"fit_{table}")

    def each(table: str) -> Iterator[tuple[str, Line]]:
        for name, own in series.items():
            yield from ((line.get("replicate") or name, line) for line in own[table])

    rows = [
        [name, line["threshold"], line["horizon"]]
        + (
            ["ended at zero", ""]
            if _has_ended(line)
            else [_risk(line), _percent(float(line["risk_without_catastrophes"]))]
        )
        for name, line in each("risk")
        if line["risk"]
    ]
    yield listing(
        "Risk of extinction", "risk", "Threshold, Within, Risk, Ignoring catastrophes", rows
    )
    rows = [
        [name, line["model"], f"{float(line['probability']):.2f}"]
        for name, line in each("models")
        if line["model"]
    ]
    yield listing("Models", "models", "Model, Probability", rows)
    rows = [
        [name, p["model"], p["parameter"], _estimate(p), "yes" * (p["echoes_prior"] == "True")]
        for name, p in each("parameters")
    ]
    header = "Model, Parameter, Median (95% interval), Only echoes its prior"
    yield listing("Parameters", "parameters", header, rows)
    rows = [
        [
            name,
            c["threshold"],
            c["category"],
            f"{float(c['risk_limit']):.0%} within {c['horizon']} years",
            _percent(float(c["risk"])),
            "yes" if c["met"] == "True" else "no",
        ]
        for name, c in each("red_list")
    ]
    yield listing("Red List criterion E", "red_list", "Threshold, Category, Needs, Risk, Met", rows)
    statuses = [[name, own["models"][0]["status"]] for name, own in series.items()]
    flagged = [row for row in statuses if row[1] != "ok" and len(series) > 1]
    flagged.sort(key=lambda row: not row[1].startswith("unusable"))
    yield Listing(
        "What to know before trusting a fit", ["Series", "Status"], flagged, "", "fit_models"
    )
