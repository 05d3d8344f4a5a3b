"""What a fit says, from made-up tables: no fit is run here."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catastrophes.counts import Timescale
from catastrophes.fits.clock import Clock, signed_percent
from catastrophes.fits.findings import Findings
from catastrophes.fits.records import Described
from catastrophes.fits.text import phrases
from catastrophes.fits.text.section import section

YEARS, DATES, DAY = Timescale("year", "year"), Timescale("year", "day"), 1 / 365.25
STEADY = [300.0] * 20


def findings(counts=STEADY, threshold=60, risks=(0.1, 0.3), name="a", status="ok", **more):
    """Yearly counts up to 2019, with risks at 20 and 50 years. `more` are tables, or columns."""
    tables = {key: more.pop(key) for key in ("what_if", "red_list", "decline") if key in more}
    own = {"series": name, "replicate": ""}
    start = own | {"threshold": threshold, "last_time": 2019.0, "last_count": counts[-1]}
    past = [
        own | {"time": 2020.0 - len(counts) + i, "count": n, "size_low": 0.5, "size_high": 2.0}
        | {"bad_count": 0.0}
        for i, n in enumerate(counts)
    ]  # fmt: skip
    risk = [
        start | {"horizon": horizon, "risk": p, "risk_low": p / 2, "risk_high": min(2 * p, 1)}
        | {"risk_without_catastrophes": p / 5} | more
        for horizon, p in zip((20.0, 50.0), risks, strict=True)
    ]  # fmt: skip
    shares = {"logistic+catastrophes": 0.96, "exponential": 0.04}
    models = [own | {"model": m, "probability": p, "status": status} for m, p in shares.items()]
    values = [
        ("logistic+catastrophes", *pair) for pair in [("K", 300), ("lambda", 0.11), ("f", 0.2)]
    ]
    parameters = [
        own | {"model": model, "parameter": key, "median": x, "low": x / 2, "high": 2 * x}
        | {"echoes_prior": False}
        for model, key, x in [*values, ("exponential", "mu", 0.01)]
    ]  # fmt: skip
    tables = {key: [start | row for row in rows] for key, rows in tables.items()}
    return Findings(models, parameters, past, risk, **tables)


def told(*series, **keys):
    fit = Described("x", Clock(YEARS, 19, 1), **{"lacks_demographic": True} | keys)
    return section(fit, {own.models[0]["series"]: own for own in series})


def test_the_risk_comes_first_beside_the_last_count():
    page = told(findings())
    assert page.answers[0] == (
        "From the last count, 300 in 2019, the risk of falling to 60 is 10% within 20 years "
        "(95% interval: 5.0% to 20%). It is 30% (15% to 60%) within 50 years."
    )
    assert page.doubts == []
    assert "300 (2019)" in page.listings[0].rows[0]


def test_a_crash_is_told_in_words():
    own = findings()
    own.history[7]["catastrophe"] = 0.9
    said = told(own).answers[-1]
    assert "a crash about every 9.1 years (4.5 to 18 years), leaving a fifth" in said
    assert "just before the count of 2007" in said


def test_parameters_without_support_are_set_apart():
    *_, likely, unlikely = told(findings()).listings
    assert {row[0] for row in likely.rows} == {"logistic+catastrophes"}
    assert ({row[0] for row in unlikely.rows}, unlikely.folded) == ({"exponential"}, True)


def test_a_last_zero_is_evidence_and_earlier_ones_are_recalled():
    page = told(findings([3, 0, 2, 0, 1, 2, 2, 0], threshold=0.1))
    assert page.answers[0].startswith("The last count, 0 in 2019, is already at or below")
    assert "is 10% within 20 years" in page.answers[0]
    assert "before (on 2 occasions, the last in 2015) and came back" in page.doubts[0]


@pytest.mark.parametrize(
    ("own", "keys", "doubt"),
    [
        (findings([30.0] * 20, threshold=2, risks=(0, 0)), {}, "fewer than 50 individuals"),
        (findings(threshold=2), {}, "fewer than 50 individuals"),
        (findings(threshold=2), {"lacks_demographic": False}, None),
        (findings(threshold=2, risks=(0.001, 0.02)), {}, None),
        (findings([1000.0] * 20, threshold=20), {}, None),
        (findings([1.5] * 20, threshold=0.1), {}, None),
        (findings(threshold=500), {}, "No count was above the threshold of 500"),
        (findings(STEADY[:5]), {}, "The counts span 4 years, so a risk within 50 years"),
        (findings(status="cycles: do this"), {}, "Cycles: do this."),
        (findings(), {"own_doubts": {"a": ["Totals are missing."]}}, "Totals are missing."),
    ],
)
def test_a_doubt_is_raised_only_where_it_applies(own, keys, doubt):
    assert [doubt in text for text in told(own, **keys).doubts] == ([True] if doubt else [])


def test_a_bad_count_is_named_once_with_its_probability():
    own = findings(status="bad counts: the fit largely ignores 300 at 2005")
    own.history[5]["bad_count"] = 0.93
    (doubt,) = told(own).doubts
    assert doubt.startswith("Probably a bad count: 300 in 2005 (probability 0.93).")


def test_a_changed_trend_is_dated_and_followed():
    rates = {"trend": math.log(0.85), "trend_low": -0.3, "trend_high": -0.1, "trend_before": 0.05}
    said = told(findings(**rates, trend_changed=2006, risk_if_trend_goes_on=0.9)).answers[1]
    assert "changed, around 2006: it had averaged +5.1% a year, and is now −15% a year" in said
    assert "If the recent trend goes on, the risk is 90% within 20 years" in said


def test_actions_are_ranked_before_extinction_is_sure():
    effects = [
        {"action": name, "horizon": horizon, "risk_without_action": idle, "note": note}
        | dict.fromkeys(["risk", "risk_low", "risk_high"], idle - gain)
        | dict.fromkeys(["gain", "gain_low", "gain_high"], gain)
        for horizon, idle in [(20.0, 0.5), (50.0, 0.99)]
        for name, gain, note in [("cull", -0.01, ""), ("room", 0, "K is idle."), ("feed", 0.2, "")]
    ]
    page = told(findings(risks=(0.5, 0.99), what_if=effects))
    _, ranked, note, *_ = page.answers
    assert ranked.endswith(
        "50% within 20 years. Best first, it would be 30% with 'feed' (20 points lower, 20 to 20), "
        "50% with 'room' (no change) and 51% with 'cull' (1 point higher, 1 to 1)."
    )
    assert note == "A note on 'room'. K is idle."
    assert [row[-1] for row in page.listings[1].rows] == ["", "(1)", ""] * 2
    assert page.listings[1].note.endswith("(1) K is idle.")


@pytest.mark.parametrize(
    ("vulnerable", "said"),
    [
        (0.95, "the risks meet Vulnerable (probability 0.95)"),
        (0.3, "these 20 counts cannot tell the category"),
        (0.3, "0.30 for Vulnerable and 0.70 for no threatened category"),
    ],
)
def test_criterion_E_says_when_it_cannot_tell(vulnerable, said):
    numbers = dict.fromkeys(["risk", "risk_low", "risk_high", "risk_limit", "horizon"], 0.1)
    row = {"category": "Vulnerable", "probability": vulnerable, "can_tell": vulnerable > 0.9}
    assert said in told(findings(red_list=[row | numbers])).answers[-1]


def test_many_series_are_ranked_and_their_doubts_tallied():
    page = told(
        findings(name="safe", status="cycles: do this"),
        findings([*STEADY, 40.0], risks=(1, 1), name="lost", status="cycles: do this"),
        Findings([{"series": "short", "model": "", "status": "unusable: too few; add some"}]),
    )
    assert page.answers[1].startswith("lost: above 99.9% (50% to 100%), from 40 in 2019; already")
    assert page.answers[2] == "safe: 30% (15% to 60%), from 300 in 2019."
    assert page.doubts[0] == "safe and lost: Cycles: do this."
    assert page.doubts[-1] == "short: Unusable: too few; add some."


@pytest.mark.parametrize(
    ("clock", "horizons"),
    [
        (Clock(YEARS, 4, 1), "20 years, 50 years and 100 years"),
        (Clock(DATES, 12, 7 * DAY), "20 years, 50 years and 100 years"),
        (Clock(Timescale("day"), 7000, 30), "20 years, 50 years and 100 years"),
        (Clock(Timescale(), 40, 1), "20 time units, 50 time units and 100 time units"),
        (Clock(DATES, 23 * DAY, DAY), "10 days, 20 days and 50 days"),
        (Clock(DATES, DAY, DAY / 24), "10 hours, 20 hours and 50 hours"),
        (Clock(Timescale("year", "month"), 1.5, 1 / 12), "10 months, 20 months and 50 months"),
        (Clock(Timescale("hour"), 48, 6), "20 hours, 50 hours and 100 hours"),
        (Clock(Timescale("week"), 1.2, 0.1), "0.5 weeks, 1 week and 2 weeks"),
    ],
)
def test_horizons_suit_the_span(clock, horizons):
    assert phrases.listed([*map(clock.duration, clock.horizons)]) == horizons


@given(st.floats(1e-5, 9), st.sampled_from([DATES, Timescale("day"), Timescale("generation")]))
def test_a_short_span_never_gets_a_far_horizon(span, timescale):
    clock = Clock(timescale, span, span / 20)
    first, middle, last = clock.horizons
    assert span / 5 < first < middle < last < 5 * span


@pytest.mark.parametrize(
    ("change", "text"), [(-0.4, "−40%"), (-0.9999, "−99%"), (0.085, "+8.5%"), (48, "×49")]
)
def test_changes_in_words(change, text):
    assert signed_percent(change) == text
