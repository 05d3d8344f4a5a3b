"""What a fit says, from made-up results: no fit is run here."""

import math
import re
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

from catastrophes.counts import Timescale
from catastrophes.fits.clock import Clock
from catastrophes.fits.figures import criterion_a as panels
from catastrophes.fits.figures.comparisons import overview
from catastrophes.fits.planned import Described
from catastrophes.fits.results import (
    AtThreshold,
    Count,
    Parameter,
    Population,
    Result,
    WhatIf,
    Zeros,
)
from catastrophes.fits.text import actions, phrases, red_list
from catastrophes.fits.text.section import section
from catastrophes.inference.estimates import Estimate
from catastrophes.inference.forecast.actions import KEYS, Action
from catastrophes.inference.forecast.criterion_a import Change, CriterionA, Step
from catastrophes.inference.forecast.criterion_e import Assessed, Assessment, CriterionE
from catastrophes.inference.forecast.futures import Risk
from catastrophes.inference.forecast.trend import Trend
from catastrophes.inference.forecast.what_if import Effect
from catastrophes.inference.posterior import TrendChange
from catastrophes.report.caveats import Caveat
from catastrophes.theory.red_list import categories

CLOCK = Clock(Timescale("year", "year"), 19, 1)
STEADY = [300.0] * 20
CYCLES = Caveat("cycles", "do this")
FALLING = Trend(False, Estimate(math.log(0.95), -0.08, -0.02), 0.99, is_falling=True)
LEVEL = {"logistic+catastrophes": 0.6, "logistic": 0.36, "exponential": 0.04}


def about(value):
    return Estimate(value, value / 2, 2 * value)


def risks(*means, assumed=0.0):
    """Within 20 and 50 years."""
    pairs = zip((20.0, 50.0), means, strict=False)
    return [Risk(years, p, p / 2, min(2 * p, 1), p * (1 - assumed)) for years, p in pairs]


def result(counts=STEADY, size=60, means=(0.1, 0.3), trend=None, A=None, at=(), **more):
    """Yearly counts up to 2019. `at` changes the threshold's answers, and `more` the rest."""
    first = 2020.0 - len(counts)
    past = [Count(first + i, n, about(n or 0.05), 0.0, 0.5, 0.0) for i, n in enumerate(counts)]
    going_on = risks(0.5, 0.9) if trend else ()
    threshold = replace(AtThreshold(size, None, risks(*means), going_on), **dict(at))
    population = Population("", past, False, [threshold], trend, trend, A)
    values = {"K": about(300), "lambda": about(0.11), "f": about(0.2)}
    values["bad_count"] = Estimate(0.0006, 0.0006, 0.0006)
    parameters = [Parameter("logistic+catastrophes", *pair, False) for pair in values.items()]
    parameters.append(Parameter("exponential", "mu", about(0.01), False))
    parameters = [own for own in parameters if own.model in more.get("models", LEVEL)]
    return replace(Result((), LEVEL, parameters, [population]), **more)


def with_count(own, index, **changes):
    counts = own.populations[0].counts
    counts[index] = replace(counts[index], **changes)
    return own


def told(own, **keys):
    return section(Described("x", CLOCK, **keys), own if isinstance(own, dict) else {"a": own})


def test_a_flag_gets_its_words_from_its_values():
    counts = tuple((40.0 + i, 2000.0 + i, "north") for i in range(6))
    (doubt,) = told(result(caveats=[Caveat("jump", values=counts)])).doubts
    assert doubt.startswith("Jump: the step to 40 at 2000 in 'north', 41 at 2001 in 'north', 42")
    assert "43 at 2003 in 'north' and 2 more is unlike any other" in doubt


def test_the_risk_comes_first_beside_the_last_count():
    page = told(result())
    assert page.answers[0] == (
        "From the last count, 300 in 2019, the risk of falling to 60 is 10% within 20 years "
        "(95% interval: 5.0% to 20%). It is 30% (15% to 60%) within 50 years."
    )
    assert page.answers[1].startswith("The population tends towards a size of about 300")
    assert len(page.answers) == 2, "catastrophes that the counts do not show get no sentence"
    assert page.doubts == []
    assert "300 (2019)" in page.listings[0].rows[0]


def test_a_decline_comes_before_the_risk_and_no_level_is_claimed():
    assert told(result(trend=FALLING)).answers == [
        "The population is declining: its trend is about −5% a year (−7.7% to −2%).",
        "If the decline goes on from the last count, 300 in 2019, the risk of falling to 60 is "
        "50% (25% to 100%) within 20 years and 90% (45% to 100%) within 50 years.",
        "Allowing that it may end, the risk is 10% (5.0% to 20%) within 20 years and "
        "30% (15% to 60%) within 50 years.",
    ]


def test_a_changed_trend_is_dated():
    change, recent = TrendChange(2006, 0.05, 0, 0, 0), replace(FALLING, is_recent=True)
    first = told(result(trend=recent, trend_change=change)).answers[0]
    assert first.startswith("The population is declining. The trend has changed, around 2006")
    assert "it had averaged +5.1% a year, and is now −5% a year" in first
    rising = Trend(True, about(0.1), 0.0, is_falling=False)
    _, changed, going_on = told(result(trend=rising, trend_change=change)).answers
    assert "is now +11% a year" in changed
    assert going_on.startswith("If the recent trend goes on, the risk of falling to 60 is 50%")


def test_a_share_is_told_with_its_size_and_is_no_threshold_for_criterion_E():
    page = told(result(size=30, at={"share": 0.1}, generation_years=5))
    assert "falling to 30 (10% of the present size) is" in page.answers[0]
    assert "criterion E needs a real `threshold`" in page.answers[-1]


def test_a_crash_is_told_in_words():
    own = with_count(result(shows_catastrophes=True), 7, catastrophe=0.9)
    said = told(own).answers[-1]
    assert "a crash about every 9.1 years (4.5 to 18 years), leaving a fifth" in said
    assert "just before the count of 2007" in said


@pytest.mark.parametrize("shown", [False, True])
def test_models_that_the_user_chose_are_no_finding(shown):
    said = " ".join(
        told(result(models={"logistic+catastrophes": 1}, shows_catastrophes=shown)).answers
    )
    assert "The models that you chose assume a usual size" in said
    assert ("The models that you chose assume catastrophes" in said) == shown
    assert "probability" not in said
    assert "likely" not in said


def test_only_fitted_parameters_of_likely_models_are_listed():
    listing = told(result()).listings[-1]
    assert [row[1].partition(":")[0] for row in listing.rows] == ["K", "lambda", "f"]


def test_a_last_zero_is_evidence_and_earlier_ones_are_recalled():
    page = told(result([3, 0, 2, 0, 1, 2, 2, 0], size=0.1))
    assert page.answers[0].startswith("The last count, 0 in 2019, is already at or below")
    assert "is 10% within 20 years" in page.answers[1]
    assert "before (on 2 occasions, the last in 2015) and came back" in page.doubts[0]


def test_a_bad_last_count_changes_nothing_where_the_true_size_is_below_the_threshold_too():
    page = told(with_count(result([*STEADY, 20, 20]), -1, count=1, bad_count=0.9))
    assert page.answers[0].startswith("The last count, 1 in 2019, is already at or below")


ASSUMED = {"risks": risks(0.02, 0.08, assumed=0.8)}


@pytest.mark.parametrize(
    ("own", "keys", "doubt"),
    [
        (result(at={"risks_with_demographic_noise": (0.2, 0.6)}), {}, "from 30% to about 60%"),
        (result(at={"risks_with_demographic_noise": (0.13, 0.38)}), {}, None),
        (result(means=(0, 0.001), at={"risks_with_demographic_noise": (0, 0.01)}), {}, None),
        (result(at=ASSUMED), {}, "About 80% of the 8.0% risk within 50 years comes from catas"),
        (result(at=ASSUMED, shows_catastrophes=True), {}, None),
        (result(at={"risks": risks(0.001, 0.005, assumed=1)}), {}, None),
        (result(size=500), {}, "No count was above the threshold of 500"),
        (result(STEADY[:5]), {}, "The counts span 4 years, so a risk within 50 years"),
        (result(caveats=[CYCLES]), {}, "Cycles: do this."),
        (result(caveats=[Caveat("jump", "in 'North; upper'")]), {}, "Jump: in 'North; upper'."),
        (result(), {"own_caveats": [("a", Caveat("totals", "None."))]}, "None."),
        (result(), {"own_caveats": [("b", Caveat("totals", "None."))]}, None),
    ],
)
def test_a_doubt_is_raised_only_where_it_applies(own, keys, doubt):
    assert [doubt in text for text in told(own, **keys).doubts] == ([True] if doubt else [])


def test_a_bad_count_is_named_once_with_its_probability():
    own = result(caveats=[Caveat("bad counts", "the fit largely ignores 300 at 2005")])
    (doubt,) = told(with_count(own, 5, bad_count=0.93)).doubts
    assert doubt.startswith("Probably a bad count: 300 in 2005 (probability 0.93).")


def test_a_lone_low_count_gets_both_risks_and_one_doubt():
    flag = Caveat("lone low count", "40 at 2005 may be a crash or a bad count")
    own = result(caveats=[flag], at={"risks_without_doubtful_counts": risks(0.01, 0.02)})
    page = told(with_count(own, 5, count=40, bad_count=0.44, is_doubtful=True))
    assert "Without 40 in 2005, the risk is 1.0% (0.50% to 2.0%) within 20" in page.answers[1]
    assert page.doubts == ["Lone low count: 40 at 2005 may be a crash or a bad count."]


def what_if(name, changes, gains, going_on=(), notes=()):
    def effects(idle, own_gains):
        after = risks(*(p - gain for p, gain in zip(idle, own_gains, strict=False)))
        return [
            Effect(risk, risk.mean + g, g, g, g) for risk, g in zip(after, own_gains, strict=True)
        ]

    return WhatIf(
        name, Action(**changes), effects((0.5, 0.99), gains), effects((0.5, 0.9), going_on), notes
    )


def test_actions_are_ranked_where_they_differ_most():
    compared = [
        what_if("cull", {"harvest": 5}, (-0.01, -0.001)),
        what_if("K_times 2", {"K_times": 2}, (0, 0), notes=["K is idle."]),
        what_if("lambda_times 0.5", {"lambda_times": 0.5}, (0.2, 0.01)),
    ]
    _, ranked, note, *_ = told(result(means=(0.5, 0.99), at={"what_ifs": compared})).answers
    assert ranked.endswith(
        "50% within 20 years. Best first, it would be 30% with half as many crashes, 20 points "
        "lower (20 to 20); 50% with twice the carrying capacity, no change; 51% with 'cull' "
        "(a further harvest of 5 a year), 1 point higher (1 to 1)."
    )
    assert note == "A note on twice the carrying capacity. K is idle."


def test_an_action_has_its_gain_if_a_decline_goes_on():
    halt = what_if("growth_plus 0.05", {"growth_plus": 0.05}, (0.01, 0.08), going_on=(0.4, 0.85))
    *_, going_on, average = told(result(trend=FALLING, at={"what_ifs": [halt]})).answers
    assert "should the decline go on: doing nothing leaves a risk of 90%" in going_on
    assert "5.0% with growth raised by 0.05 a year, 85 points lower" in going_on
    assert ", 8 points lower" in average


@pytest.mark.parametrize("key", KEYS)
def test_every_change_has_words(key):
    said = actions.described(what_if(f"{key} 3", {key: 3}, ()), CLOCK)
    assert "3" in said
    assert "_" not in said


def criterion_A(past, future, going_on=None, last=2019.0):
    """Over 30 years, of which 15 were counted."""
    ends = Step(last - 30, about(1.0), False), Step(last, about(1.0), True)
    return CriterionA(30, 15, past, ends, 30, future, going_on)


FELL = Change(Estimate(-0.71, -0.85, -0.45), (0.99, 0.93, 0.02))


def test_criterion_A_gives_its_dates_and_how_many_years_were_counted():
    future = Change(Estimate(-0.1, -0.8, 0.5), (0.4, 0.03, 0.02))
    *_, before, after = told(result(trend=FALLING, A=criterion_A(FELL, future, FELL))).answers
    assert "(not an assessment), 1989 to 2019 (30 years): the change was −71% (−85% to" in before
    assert "Only 15 of the 30 years were counted" in before
    assert after.startswith("The 30 years after the last count, 2019 to 2049: if the decline goes")
    assert "On average, −10% (−80% to +50%)" in after


@pytest.mark.parametrize(
    ("chances", "said"),
    [
        ((0.01, 0, 0), "is unlikely to meet Vulnerable (a fall of 30% or more; probability 0.01)."),
        ((1, 0.95, 0.01), "meets Endangered (a fall of 50% or more; probability 0.95)."),
        (
            (1, 0.47, 0),
            "meets at least Vulnerable (a fall of 30% or more; probability above 0.99). "
            "Endangered or worse has probability 0.47.",
        ),
        (
            (0.6, 0.2, 0.1),
            "−45%). Vulnerable or worse has probability 0.60, Endangered or worse 0.20 and "
            "Critically Endangered 0.10.",
        ),
    ],
)
def test_criterion_A_names_every_plausible_category(chances, said):
    change = replace(FELL, probabilities=chances)
    assert told(result(A=criterion_A(FELL, change))).answers[-1].endswith(said)


def test_a_change_that_may_be_a_halving_or_a_doubling_is_told_as_no_rise():
    vague = Change(Estimate(0.9, -0.98, 200), (0.36, 0.31, 0.21))
    page = told(result(A=criterion_A(FELL, vague)))
    assert "anything from a fall of 98% to a rise by a factor of 200" in page.answers[-1]
    assert "90%" not in str(page)
    axes = Figure().subplots()
    panels.changes(axes, criterion_A(FELL, vague))
    assert [line.get_xdata()[0] for line in axes.lines if line.get_marker() != "None"] == [-71]


def test_the_trajectory_shows_its_zeros():
    axes, counts = Figure().subplots(), result([90, 0, 40, 0]).populations[0].counts
    panels.trajectory(axes, criterion_A(FELL, FELL), counts, CLOCK)
    (zeros,) = [line for line in axes.lines if line.get_marker() == "x"]
    assert list(zeros.get_xdata()) == [2017, 2019]


def test_a_period_that_is_a_few_days_longer_than_the_counts_is_told_as_theirs():
    ends = Step(1986.99, about(1.0), False), Step(2019, about(1.0), True)
    *_, before, after = told(result(A=CriterionA(32.01, 32, FELL, ends, 32.01, FELL, None))).answers
    assert "1987 to 2019 (32 years)" in before
    assert "Only" not in before
    assert "2019 to 2051:" in after


def test_the_doubt_that_counts_are_logarithms_comes_before_the_answers_that_it_undoes():
    logged = Caveat("looks logged", "Undo it.")
    for keys in {"caveats": [logged]}, {"own_caveats": [("a", logged)]}:
        assert told(result(), **keys).answers[0].startswith("Some counts may be logarithms")


def test_a_series_that_may_be_at_the_threshold_is_ranked_first_and_marked():
    doubted = with_count(result(means=(0.001, 0.003)), -1, count=0, bad_count=0.99)
    zeros = Zeros(60, risks(0.001, 0.002), discounts_last_zero=True)
    (own,) = doubted.populations
    for at in own.thresholds[0], replace(own.thresholds[0], zeros=zeros):
        populations = [replace(own, assumed_limit=100, thresholds=[at])]
        both = {"ill": result(), "cleared": replace(doubted, populations=populations)}
        there, _, cleared, ill, _ = told(both).answers
        assert there.startswith("Perhaps at the threshold already, 1 of 2: cleared.")
        assert cleared.startswith("cleared: may be at the threshold already")
        assert "a 0 means below 100, so give `detection_limit`" in cleared
        assert "0.20%" not in cleared, "a lower limit must not seem to make it safer"
        assert ill.startswith("ill: 30%")
    marks = {line.get_label(): line for line in overview(both, CLOCK).axes[0].lines}
    assert marks["if the last count holds"].get_xydata().tolist() == [[1, 1]]


@pytest.mark.parametrize(("age", "is_old"), [(0, False), (5, False), (6, True), (45, True)])
def test_criterion_A_is_doubted_if_the_counts_are_old(age, is_old):
    last = float(date.today().year - age)
    own = with_count(result(STEADY * 4, A=criterion_A(FELL, FELL, last=last)), -1, time=last)
    doubts = " ".join(told(own).doubts)
    assert (f"The counts ended in {last:.0f}, over 5 years ago" in doubts) == is_old


def test_a_mean_outside_its_interval_gets_a_word():
    doomed = [Risk(20, 0.996, 0.998, 1, 0.9), Risk(50, 0.9995, 1, 1, 0.9)]
    assert (
        told(result(at={"risks": doomed}))
        .answers[0]
        .endswith(
            "99.6% within 20 years (a mean, which rare cases pull below its 95% interval of "
            "99.8% to 100%). It is above 99.9% (99.9% to 100%) within 50 years."
        )
    )
    lopsided = Effect(doomed[0], 1, 0.004, 0, 0.001)
    assert "rare cases pull outside its 95% interval of 0 to 0.1" in actions.interval(lopsided)


chances = st.sampled_from([0, 0.0004, 0.001, 0.00104, 0.0022, 0.3, 0.301, 0.996, 0.998, 0.9995, 1])


@settings(max_examples=300)
@given(chances, chances, chances)
def test_a_printed_risk_lies_in_its_printed_interval_or_says_why_not(mean, one_end, other_end):
    said = phrases.risk(Risk(20, mean, *sorted([one_end, other_end]), 0))
    shown, low, high = map(float, re.findall(r"([\d.]+)%(?! interval)", said))
    shown += {"below": -1e-6, "above": 1e-6}.get(said.split()[0], 0)
    assert (low <= shown <= high) != ("rare cases" in said)


def assessment(*probabilities):
    """Of being Critically Endangered, Endangered and Vulnerable."""
    met = [sum(probabilities[: i + 1]) for i in range(3)]
    each = zip(categories(3), probabilities, met, strict=True)
    return Assessment([Assessed(c, Risk(c.horizon, m / 2, 0, m, 0), p, m) for c, p, m in each])


SAFE = assessment(0, 0, 0.005)


@pytest.mark.parametrize(
    ("criterion", "said"),
    [
        (CriterionE(assessment(0, 0, 0.95), None, 30), "meet Vulnerable (probability 0.95)."),
        (
            CriterionE(assessment(0, 0.6, 0.395), None, 30),
            "meet at least Vulnerable (probability above 0.99), and probably Endangered (prob",
        ),
        (CriterionE(assessment(0, 0.3, 0.4), None, 30), "probably meet at least Vulnerable (prob"),
        (
            CriterionE(assessment(0, 0, 0.3), None, 30),
            "probability 0.30), as the risk within 100 years may be anything from 0% to 30% and",
        ),
        (CriterionE(SAFE, None, 30), "meet no threatened category (probability above 0.99)."),
        (CriterionE(SAFE, SAFE, 30), "above 0.99), even if the decline goes on."),
        (CriterionE(SAFE, None, 9), "cannot tell the category, as they span 9 years, less than"),
        (
            CriterionE(SAFE, assessment(0, 0, 0.95), 30),
            "whether the trend goes on. If the decline goes on, the risks meet Vulnerable",
        ),
    ],
)
def test_criterion_E_gives_a_verdict_or_the_reason_for_none(criterion, said):
    assert said in red_list.verdict_E(criterion, is_falling=True)


weights = st.lists(st.sampled_from([0, 1, 5, 200]), min_size=4, max_size=4).filter(any)
assessments = weights.map(lambda w: assessment(*(x / sum(w) for x in w[:3])))


@given(assessments, assessments, st.sampled_from([5, 30]))
def test_nothing_is_cleared_that_either_scenario_lists(average, going_on, years):
    criterion = CriterionE(average, going_on, years)
    is_listed = any(own.met for each in (average, going_on) for own in each.categories)
    for tell in red_list.verdict_E, red_list.criterion_E_in_brief:
        said = tell(criterion, is_falling=True)
        assert not (is_listed and "no threatened" in said)
        assert not (criterion.can_tell and "cannot tell" in said)


def test_many_series_are_ranked_by_their_greater_risk_and_their_doubts_tallied():
    page = told(
        {
            "safe": result(caveats=[CYCLES]),
            "sinking": result(means=(0.01, 0.02), trend=FALLING),
            "lost": result([*STEADY, 40.0], means=(1, 1), caveats=[CYCLES]),
            "short": Result([Caveat("unusable", "too few; add some")]),
        }
    )
    falling, _, lost, sinking, safe, fitted = page.answers
    assert falling == "Probably declining, 1 of 3: sinking."
    assert lost.startswith("lost: above 99.9% (50% to 100%), from 40 in 2019, which is already")
    assert sinking.startswith("sinking: declining, at −5% a year; 90% (45% to 100%) if that goes")
    assert safe == "safe: 30% (15% to 60%), from 300 in 2019."
    assert fitted == "3 of 4 series were fitted."
    assert page.doubts[0] == "safe and lost: Cycles: do this."
    assert page.doubts[-1] == "short: Unusable: too few; add some."
