"""A collapse is told, however noisy the counts and whatever a zero means. All are simulated."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import catastrophes as c
from catastrophes.config.fit import Fit
from catastrophes.fits.answering import answer
from catastrophes.fits.fitted import completed
from catastrophes.fits.gathering import gather
from catastrophes.fits.questions import Questions
from catastrophes.inference.forecast.fall import fall_over_record

YEARS = np.arange(1985.0, 2025)
STEADY = ["exponential", "gompertz"]  # quick to fit
CLEARED = [4.4e7, 2.8e7, 6.1e7, 3.3e7, 5e7, 2.2e7, 3.9e7, 4.6e7, 2.5e7, 3.6e7, 0, 0]
NEARLY_GONE = [160, 71, 230, 104, 150, 48, 199, 90, 35, 14, 0, 8, 0, 0, 0, 0, 5, 0, 0, 0, 0, 2, 0]


def swings(seed, sd):
    """Logarithms about 0, with half of each year's departure left in the next."""
    logs = np.random.default_rng(seed).normal(0, sd, len(YEARS))
    for i in range(1, len(logs)):
        logs[i] = 0.5 * logs[i - 1] + 0.75**0.5 * logs[i]
    return logs


def fall_of(sizes):
    sizes = np.asarray(sizes, float)
    return fall_over_record(np.arange(len(sizes)), sizes, np.maximum(sizes, 0.1))


def test_a_fall_is_between_the_medians_of_five_at_each_end():
    fall = fall_of([900, 5000, 1000, 1100, 20, *[400] * 10, 50, 3, 40, 700, 60])
    assert fall.change == pytest.approx(50 / 1000 - 1)
    assert (fall.first.start, fall.first.end, fall.last.start, fall.last.end) == (0, 4, 15, 19)
    assert not fall.zeros


def test_a_trough_is_a_fall_only_once_it_is_the_deepest_or_the_longest():
    cycle = [*[1000] * 5, *[50] * 6, *[1000] * 5]
    assert not fall_of([*cycle, *[50] * 6])
    assert fall_of([*cycle, *[50] * 9])
    assert fall_of([*cycle, *[40] * 6])


@pytest.mark.parametrize(("sd", "most"), [(0.3, 0), (0.6, 0.01), (1.0, 0.05)])
def test_level_populations_seldom_seem_to_fall_and_collapses_seldom_do_not(sd, most):
    noise = [swings(seed, sd) for seed in range(400)]
    assert np.mean([bool(fall_of(1e4 * np.exp(logs))) for logs in noise]) <= most
    collapse = np.geomspace(1e4, 100, len(YEARS))
    assert np.mean([bool(fall_of(collapse * np.exp(logs))) for logs in noise]) > 0.95


@given(st.integers(5, 12), st.integers(5, 12), st.integers(5, 15), st.floats(6, 1e4))
def test_a_low_that_was_come_back_from_is_a_trough_until_it_lasts_longer(high, then, now, size):
    sizes = [*[size] * high, *[1] * then, *[size] * high, *[1] * now]
    assert bool(fall_of(sizes)) == (now - 2 > then), "the last two counts centre no level"


HUMP = np.r_[np.geomspace(50, 9e4, 10), np.geomspace(9e4, 400, 26)]


@pytest.mark.parametrize(
    "sizes", [HUMP, np.r_[900, 700, 800, np.geomspace(4e4, 400, 40)], [2, 0, 1, 3, *NEARLY_GONE]]
)
def test_a_collapse_is_from_the_highest_level_however_low_the_first_counts(sizes):
    fall = fall_of(sizes)
    assert fall.first.size == max(np.median(sizes[i : i + 5]) for i in range(len(sizes) - 4))
    assert fall.change < -0.97
    assert not fall.has_halted


def test_an_outbreak_or_a_cycle_seldom_seems_to_be_a_collapse():
    outbreaks, cycles, years = [], [], np.arange(len(YEARS))
    for seed in range(400):
        rng, noise = np.random.default_rng([seed, 1]), swings(seed, 0.3)
        start, length, period = rng.integers(3, 27), rng.integers(1, 9), rng.uniform(4, 12)
        outbreak = 5 * ((start <= years) & (years < start + length))
        cycle = 2 * np.sin(2 * np.pi * (years / period + rng.random()))
        outbreaks.append(bool(fall_of(100 * np.exp(noise + outbreak))))
        cycles.append(bool(fall_of(100 * np.exp(noise + cycle))))
    assert np.mean(outbreaks) <= 0.05
    assert np.mean(cycles) <= 0.05


def test_a_population_that_is_back_at_its_last_two_counts_has_not_fallen():
    fallen = [*[1000] * 5, 400, 150, *[60] * 12]
    assert not fall_of([*fallen, 900, 1000])
    assert fall_of([*fallen, 60, 1000]), "one count may be a swing"


def test_an_old_step_down_is_told_but_is_no_decline():
    counts = np.r_[[5000] * 5, [600] * 35] * np.exp(swings(1, 0.1))
    risk = c.fit(YEARS, counts).risk(20)
    assert risk["change_over_record"].item() == pytest.approx(600 / 5000 - 1, abs=0.03)
    assert not risk["falling"].item()
    assert "Most of that fall came in the first half" in risk.attrs["notes"][0]
    sinking = counts * np.exp(-0.025 * np.arange(len(YEARS)))
    assert c.fit(YEARS, sinking).risk(20)["falling"].item(), "a slow decline since still counts"


def test_a_noisy_collapse_is_told_first_with_the_risk_if_it_goes_on():
    counts = np.geomspace(4e4, 400, len(YEARS)) * np.exp(swings(3, 1.1))
    risk = c.fit(YEARS, counts, models=STEADY, priors={"sigma": 1, "error": 0.1}).risk(50)
    assert risk["probability_falling"].item() < 0.75, "so no trend would have told it"
    assert risk["falling"].item()
    expected = np.median(counts[-5:]) / np.median(counts[:5]) - 1
    assert risk["change_over_record"].item() == pytest.approx(expected, abs=0.005)
    assert risk["risk_if_trend_goes_on"].item() > risk["risk"].item()
    fell, going_on, *_ = risk.attrs["notes"]
    assert fell.startswith("Over the whole record, the population fell by about 9")
    assert going_on.startswith("If the decline goes on")


def test_a_collapse_goes_on_at_its_own_pace_whatever_the_prior_for_a_trend():
    counts, sigma = np.geomspace(4e4, 400, len(YEARS)), 0.3
    priors = {"mu": 0, "sigma": sigma, "error": 1e-3}
    risk = c.fit(YEARS, counts, models="exponential", priors=priors).risk(15, 50).iloc[0]
    rate, depth, sd = np.log(0.01) / 39, np.log(400 / 50), sigma * np.sqrt(15)
    exact = stats.norm.cdf((-depth - rate * 15) / sd)  # the first passage of a drifting walk
    exact += np.exp(-2 * rate * depth / sigma**2) * stats.norm.cdf((-depth + rate * 15) / sd)
    assert risk["trend"] == pytest.approx(rate, abs=1e-3)
    assert risk["risk_if_trend_goes_on"] == pytest.approx(exact, abs=0.01)


def test_a_population_that_is_all_but_gone_has_no_threshold_or_percentage_from_its_zeros():
    fit = c.fit(YEARS[-23:], NEARLY_GONE, models=STEADY, generation_time=3)
    risk = fit.risk(20)
    assert risk["threshold"].item() == 1
    assert risk["change_over_record"].item() < -0.98
    assert "It is all but gone: 10 of the last 13 counts are 0." in risk.attrs["notes"][0]
    assert fit.risk(20, 0.1)["threshold"].item() == 0.1, "a size is the user's to choose"
    assert fit.decline()[["change", "p30"]].isna().all(axis=None)
    assert "+" not in " ".join(fit.decline().attrs["notes"])
    assert fit.decline(7)["change"][0] < -0.98, "this period starts before the zeros"
    assert fit.plot().axes


def test_a_share_of_an_index_may_be_below_one():
    counts = [4, 5, 3, 6, 4, 5]
    assert c.fit(range(6), counts, models=STEADY).risk(5)["threshold"].item() == 1
    index = c.fit(range(6), counts, models=STEADY, counting="index")
    assert index.risk(5)["threshold"].item() == pytest.approx(0.45, abs=0.1)


@pytest.fixture(scope="module")
def cleared():
    return c.fit(range(12), CLEARED)


def test_zeros_that_may_be_above_the_threshold_give_both_risks(cleared):
    risk, given = cleared.risk(5, 100), c.fit(range(12), CLEARED, detection_limit=100).risk(5, 100)
    assert risk["assumed_detection_limit"].item() == 1.1e7
    assert risk["risk_if_zeros_below_threshold"].item() == given["risk"].item() > 0.9
    (note,) = [note for note in risk.attrs["notes"] if "`detection_limit`" in note]
    reached, second, last = risk.attrs["notes"][:3]
    assert "holds and means below 100, the threshold of 100 has been reached" in reached
    assert note == second
    assert "11,000,000" in note
    assert last.startswith("If a 0 means only below 11,000,000, the risk")
    for settled in given, cleared.risk(5, 2e7):
        assert settled["risk_if_zeros_below_threshold"].isna().all()
        assert "detection_limit" not in " ".join(settled.attrs["notes"])


def test_criterion_A_and_the_figure_show_a_guessed_detection_limit(cleared):
    assert "below 11,000,000, which is a guess" in cleared.decline(3).attrs["notes"][0]
    lines = {line.get_label(): line for line in cleared.plot(100).axes[0].lines}
    assert lines["guessed limit"].get_ydata()[0] == 1.1e7


def test_one_last_zero_may_mean_that_the_threshold_is_reached_though_a_fit_doubts_it():
    reached, *others = c.fit(range(11), CLEARED[:-1]).risk(5, 100).attrs["notes"]
    assert "holds and means below 100, the threshold of 100 has been reached" in reached
    assert "below 100, the fit takes the last 0 for a mistake" in " ".join(others)


@pytest.mark.parametrize(("last", "limit"), [(0, 1), (3, None)])
def test_a_discounted_last_count_at_the_threshold_comes_first_and_clears_nothing(last, limit):
    counts = np.r_[3100 * np.exp(0.05 * np.sin(np.arange(22) ** 2)), last]
    keys = {"models": "gompertz", "priors": {"bad_count": 0.05}, "detection_limit": limit}
    fit = c.fit(YEARS[-23:], counts, **keys)
    risk = fit.risk(20, 50)
    assert risk["risk"].item() < 0.05, "so the risk alone would call it safe"
    assert risk.attrs["notes"][0].startswith(
        f"If the last count, {last} in 2024, holds, the threshold of 50 has been reached. "
        f"The fit takes that {last} for a mistake"
    )
    assert fit.decline(3).attrs["notes"][0].startswith("Criterion A discounts the last count")
    (population,) = answer(completed(fit.posterior), Questions([50], [20], 3)).populations
    criterion = population.thresholds[0].criterion_E
    assert criterion.on_average.is_clear_of_threat
    assert not criterion.can_tell


def test_no_category_is_ruled_out_while_zeros_are_in_doubt():
    counts = 1e6 * (1.05 + 0.02 * np.sin(np.arange(30) ** 2))
    counts[10] = 0
    priors = {"bad_count": 0.05, "return_rate": 0.5, "sigma": 0.02}
    for limit, is_cleared in (None, False), (50, True):
        fit = c.fit(YEARS[:30], counts, models="gompertz", priors=priors, detection_limit=limit)
        (population,) = answer(completed(fit.posterior), Questions([50], [20], 3)).populations
        assert population.thresholds[0].criterion_E.is_cleared == is_cleared


def limits(tmp_path, keys=(), **series):
    lines = [f"{name},{day},{n}" for name in series for day, n in enumerate(series[name])]
    (tmp_path / "counts.csv").write_text("\n".join(["series,day,count", *lines]))
    fit = Fit.model_validate({"counts": str(tmp_path / "counts.csv"), **dict(keys)})
    return {name: own.detection_limit for name, own in gather(fit, 0).usable.items()}


def test_the_detection_limit_comes_from_the_whole_file(tmp_path):
    hosts = {"cleared": CLEARED, "low": [9000, 400, 1200, 200, 600]}
    assert limits(tmp_path, **hosts)["cleared"] == 100
    assert limits(tmp_path, {"only": "cleared"}, **hosts) == {"cleared": 100}
    assert limits(tmp_path, {"detection_limit": 7}, **hosts)["cleared"] == 7


def test_an_index_that_shows_its_own_limit_takes_none_from_another_scale(tmp_path):
    found = limits(tmp_path, own=[8.1, 2.5, 0, 0.2, 0, 1.4], other=[0.0002, 0.0005, 0.0003])
    assert found["own"] == 0.1
