"""What a fit found, in words. Findings are of one population and threshold, unless they say."""

from collections.abc import Iterator

from ...report import words
from ..clock import Clock, signed_percent
from ..findings import Findings, Row
from . import phrases as say

LIKELY, UNLIKELY = 0.9, 0.1  # probabilities
MORE_LIKELY_THAN_NOT = 0.5
FAVOURED = 0.75  # the probability from which growth without a level is described alone
LEAST_GAIN = 0.0005  # it would show as 0 points
MOST_HORIZONS = 4  # in one sentence
SHARES = {2: "half", 3: "a third", 4: "a quarter", 5: "a fifth", 10: "a tenth"}


def _some(rows: list[Row]) -> list[Row]:
    """Of a long grid of horizons: the first, the middle and the last."""
    return rows if len(rows) <= MOST_HORIZONS else [rows[0], rows[len(rows) // 2], rows[-1]]


def _telling(rows: list[Row], column: str) -> list[Row]:
    """Without the horizons before the last of negligible risk, or after the first of a sure one."""
    start = max((i for i, row in enumerate(rows) if row[column] < say.FINEST), default=0)
    stop = min((i for i, row in enumerate(rows) if row[column] > 1 - say.FINEST), default=len(rows))
    return rows[start : stop + 1]


def already_there(row: Row, clock: Clock) -> str:
    last, threshold = say.last_count(row, clock), say.count(row["threshold"])
    return f"The last count, {last}, is already at or below the threshold of {threshold}."


def risk(own: Findings, clock: Clock) -> str:
    first, *later = _some(_telling(own.risk, "risk"))
    threshold, last = say.count(first["threshold"]), say.last_count(first, clock)
    if "last_count" not in first:
        opening = f"For {last}, the risk of falling to {threshold}"
    elif say.is_there_already(first):
        now = own.history[-1]
        low, high = words.size(now["size_low"]), words.size(now["size_high"])
        opening = (
            f"{already_there(first, clock)} "
            f"A count is evidence, not proof: the true size was between {low} and {high}. "
            f"The risk that it has fallen to {threshold}, or will,"
        )
    else:
        opening = f"From the last count, {last}, the risk of falling to {threshold}"
    text = (
        f"{opening} is {say.percent(first['risk'])} within {clock.duration(first['horizon'])} "
        f"(95% interval: {say.interval(first)})."
    )
    if later:
        parts = [f"{say.risk(row)} within {clock.duration(row['horizon'])}" for row in later]
        text += f" It is {say.listed(parts)}."
    return text


def trend(own: Findings, clock: Clock) -> Iterator[str]:
    if "trend" not in (row := own.risk[0]):
        return
    now = (
        f"{clock.change(row['trend'])} {clock.per_unit} "
        f"({clock.change(row['trend_low'])} to {clock.change(row['trend_high'])})"
    )
    if "trend_changed" in row:
        story = (
            f"The trend has changed, around {clock.timescale.show(row['trend_changed'])}: "
            f"it had averaged {clock.change(row['trend_before'])} {clock.per_unit}, "
            f"and is now {now}."
        )
    else:
        story = f"The population most likely follows a trend that can change, now {now}."
    risks = [
        f"{say.percent(row['risk_if_trend_goes_on'])} within {clock.duration(row['horizon'])}"
        for row in _some(_telling(own.risk, "risk_if_trend_goes_on"))
    ]
    yield (
        f"{story} The risk above expects it to fade or turn in time. "
        f"If the recent trend goes on, the risk is {say.listed(risks)}."
    )


def _gain(row: Row) -> str:
    if abs(row["gain"]) < LEAST_GAIN:
        return "no change"
    sign, way = (1, "lower") if row["gain"] > 0 else (-1, "higher")
    low, high = map(say.points, sorted(sign * row[end] for end in ("gain_low", "gain_high")))
    points = say.points(abs(row["gain"]))
    return f"{points} {'point' if points == '1' else 'points'} {way}, {low} to {high}"


def actions(own: Findings, clock: Clock) -> Iterator[str]:
    if not own.what_if:
        return
    rows = own.ranked_actions
    parts = [f"{say.percent(row['risk'])} with {row['action']!r} ({_gain(row)})" for row in rows]
    yield (
        f"What if: doing nothing leaves a risk of {say.percent(rows[0]['risk_without_action'])} "
        f"within {clock.duration(rows[0]['horizon'])}. {'Best first, it' if rows[1:] else 'It'} "
        f"would be {say.listed(parts)}."
    )
    for note in dict.fromkeys(row["note"] for row in rows if row["note"]):
        names = [repr(row["action"]) for row in rows if row["note"] == note]
        yield f"A note on {say.listed(names)}. {note}"


def growth(own: Findings, clock: Clock) -> Iterator[str]:
    """Of a whole series. Where the trend models win, `trend` has said it."""
    if "trend" in own.risk[0]:
        return
    level = own.probability("logistic") + own.probability("gompertz")
    if level >= LIKELY:
        K = own.estimates(max("logistic", "gompertz", key=own.probability))["K"]
        crashes = own.probability("catastrophes") > LIKELY
        yield (
            f"{'Between crashes, the' if crashes else 'The'} population tends towards a size of "
            f"about {say.estimate(K)}; "
            f"the probability that it has such a level is {say.probability(level)}."
        )
    elif own.probability("exponential") >= FAVOURED:
        estimates = own.estimates("exponential")
        rate = estimates.get("mu") or estimates["r"]
        median, low, high = (clock.change(rate[key]) for key in ("median", "low", "high"))
        aside = ", crashes aside," if "lambda" in estimates else ""
        yield (
            f"The population changes{aside} by about {median} {clock.per_unit} ({low} to {high}), "
            "with little sign of levelling off."
        )
    elif level > 1 - FAVOURED:
        yield (
            "The counts cannot tell whether the population returns to a usual size (probability "
            f"{say.probability(level)}) or drifts freely. The risk allows for both."
        )
    else:
        yield (
            "The population shows little sign of returning to a usual size "
            f"(probability {say.probability(level)})."
        )


def _crash(own: Findings, clock: Clock) -> str:
    estimates = own.estimates("catastrophes")
    rate, f = estimates["lambda"], estimates["f"]
    waits = [clock.duration(float(f"{1 / rate[key]:.2g}")) for key in ("median", "high", "low")]
    if waits[1].split()[1:] == waits[2].split()[1:]:  # their unit is said once
        waits[1] = waits[1].split()[0]
    left = [words.percent(f[key]) for key in ("median", "low", "high")]
    near = [name for part, name in SHARES.items() if abs(part * f["median"] - 1) < 0.08]
    return (
        f"a crash about every {waits[0]} ({waits[1]} to {waits[2]}), "
        f"leaving {near[0] if near else left[0]} ({left[1]} to {left[2]})"
    )


def catastrophes(own: Findings, clock: Clock, hosts: bool) -> Iterator[str]:
    """Of a whole series."""
    if not any("catastrophes" in row["model"] for row in own.models):
        return
    chance = own.probability("catastrophes")
    verdict = "likely" if chance > LIKELY else "unlikely" if chance < UNLIKELY else "in doubt"
    text = f"Catastrophes are {verdict} (probability {say.probability(chance)})"
    struck = [r["time"] for r in own.history if r.get("catastrophe", 0) > MORE_LIKELY_THAN_NOT]
    is_one = len(own.by("replicate")) == 1
    if hosts or (chance > MORE_LIKELY_THAN_NOT and struck):
        text += f"{':' if chance > LIKELY else '. If they happen, there is'} {_crash(own, clock)}."
    elif chance >= UNLIKELY:
        text += ": the counts show no clear crash, but cannot rule out rare ones."
    else:
        text += "."
    if hosts:
        loss = say.estimate(own.estimates("catastrophes")["lambda_ln_f"])
        text += f" Hosts tell best what crashes cost in growth: λ·ln f is {loss}."
    elif struck and is_one:
        times = say.listed([clock.timescale.show(time) for time in struck])
        text += f" {'Crashes' if struck[1:] else 'One'} probably came just before the "
        text += f"{'counts' if struck[1:] else 'count'} of {times}."
    row = own.lowest.risk[-1]
    ignoring = say.percent(row["risk_without_catastrophes"])
    if is_one and chance > MORE_LIKELY_THAN_NOT and ignoring != say.percent(row["risk"]):
        text += (
            f" Taking them for ordinary ups and downs would make the risk {ignoring} within "
            f"{clock.duration(row['horizon'])}."
        )
    yield text


def criterion_A(own: Findings) -> Iterator[str]:
    for row in own.decline:
        median, low, high = (signed_percent(row[f"change{end}"]) for end in ("", "_low", "_high"))
        period, verb = ("last", "was") if row["period"] == "past" else ("next", "is forecast at")
        p30, p50, p80 = (say.probability(row[key]) for key in ("p30", "p50", "p80"))
        graver = f", of 50% (Endangered) {p50}, and of 80% (Critically Endangered) {p80}"
        yield (
            f"Red List criterion A, {period} {words.size(row['years'])} years: the change {verb} "
            f"{median} ({low} to {high}). The probability of a fall of 30% or more (Vulnerable) is "
            f"{p30}{'' if p30.startswith('below') else graver}. {row['note']}"
        ).rstrip()


def _categories(own: Findings) -> dict[str, float]:
    """The probability that each is the one that criterion E gives."""
    chances = {row["category"]: row["probability"] for row in own.red_list}
    return chances | {"no threatened category": 1 - sum(chances.values())}


def _category(own: Findings) -> str | None:
    chances = _categories(own)
    return max(chances, key=lambda name: chances[name]) if own.red_list[0]["can_tell"] else None


def criterion_E(own: Findings) -> Iterator[str]:
    if not own.red_list:
        return
    chances, threshold = _categories(own), say.count(own.risk[0]["threshold"])
    opening = f"Red List criterion E (not an assessment), with extinction at {threshold}:"
    if best := _category(own):
        yield f"{opening} the risks meet {best} (probability {say.probability(chances[best])})."
    else:
        parts = [f"{say.probability(chance)} for {name}" for name, chance in chances.items()]
        yield (
            f"{opening} these {len(own.history):,} counts cannot tell the category. "
            f"The probabilities are {say.listed(parts)}."
        )


def in_brief(own: Findings, clock: Clock) -> str:
    """One of many, under a line that gives the threshold and the horizon."""
    row = own.risk[-1]
    parts = [f"{say.risk(row)}, from {say.last_count(row, clock)}"]
    if "last_count" not in row:
        parts = [say.risk(row)]
        if any("catastrophes" in model["model"] for model in own.models):
            parts.append(f"λ·ln f {say.estimate(own.estimates('catastrophes')['lambda_ln_f'])}")
    if say.is_there_already(row):
        parts.append("already at or below the threshold")
    if "trend" in row:
        going_on = say.percent(row["risk_if_trend_goes_on"])
        parts.append(f"{going_on} if the recent trend goes on")
    if "trend_changed" in row:
        parts.append(f"the trend changed around {clock.timescale.show(row['trend_changed'])}")
    effects = [effect for effect in own.what_if if effect["horizon"] == row["horizon"]]
    if effects and (best := max(effects, key=lambda effect: effect["gain"]))["gain"] >= LEAST_GAIN:
        parts.append(f"{say.percent(best['risk'])} with the best action, {best['action']!r}")
    if own.decline:
        past = own.decline[0]
        parts.append(
            f"{signed_percent(past['change'])} in the last {words.size(past['years'])} years"
        )
    if own.red_list:
        parts.append(f"criterion E: {_category(own) or 'cannot tell'}")
    return "; ".join(parts) + "."
