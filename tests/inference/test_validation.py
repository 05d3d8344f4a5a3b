"""Small, seeded runs of the protocols in docs/validation.md."""

import math
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from test_futures import dynamics, risks

import catastrophes as c
from runner import ROOT

sys.path.append(str(ROOT / "validation"))

import calibration
import crashes
import declines
import hindcast
import peers
import scores
from trials import records_of
from truth import Chain, Truth


@pytest.mark.slow
def test_the_truths_simulator_matches_the_solver():
    truth, rng = Truth(0.4, 300, 0.2, 0.1, 0.1, 0.2), np.random.default_rng(0)
    expected = c.extinction_risk(c.Population(0.4, 300, 0.2, [(0.1, 0.2)]), 50, 50, 5)
    found = truth.risk((math.log(50), 0.0), 50, 5, rng, trials=3000)
    assert found == pytest.approx(expected, abs=4 * math.sqrt(expected * (1 - expected) / 3000))


@pytest.mark.parametrize("series", [3, pytest.param(60, marks=pytest.mark.slow)])
def test_intervals_cover_the_truth(series):
    table = calibration.coverage_table(records_of(calibration.protocol, range(series))).loc["all"]
    covered = (table.coverage * table.series).round()
    fewest = stats.binom.ppf(1e-3, table.series.sum(), 0.95)
    assert covered.sum() >= fewest > 0.6 * table.series.sum()
    assert (covered >= stats.binom.ppf(1e-3, table.series, 0.95)).all(), table


def test_noise_raises_no_alarm():
    table = crashes.false_alarm_table(records_of(crashes.false_alarms, [0]))
    assert table.loc["all", ["series", "alarms"]].tolist() == [5, 0]


@pytest.mark.slow
def test_a_regime_is_detected_once_it_has_struck_for_long():
    table = crashes.detection_table(records_of(crashes.detection, range(2)))
    assert table.detected["severe", 80] == 1
    assert (table.detected <= table.held_one).all()


@pytest.mark.slow
def test_the_right_model_gives_about_the_right_risk():
    control = crashes.wrong_model_table(records_of(crashes.wrong_models, range(6))).loc["control"]
    assert control.true_risk / 2 < control.fitted_risk < control.true_risk * 1.5


@pytest.mark.slow
def test_declines_get_a_high_risk_and_level_populations_a_low_one():
    risks = declines.table(records_of(declines.protocol, range(5))).median_risk
    assert risks["falling, quiet"] > 0.55
    assert risks["level, quiet"] < 0.1


@pytest.mark.parametrize(("factor", "side"), [(1, None), (1e-4, "below"), (1e4, "above")])
def test_a_long_range_forecast_is_of_the_last_count_within_40_years(factor, side):
    counts = crashes.CALM.counts(60, np.random.default_rng(0))[0]
    counts[54] *= factor
    ours, *_ = scores.long_range_records(np.arange(1950.0, 2010), counts)
    assert (ours["years"], ours["below"], ours["above"]) == (40, side == "below", side == "above")
    assert not list(scores.long_range_records(np.arange(1950.0, 1982), counts[:32]))


def test_a_chains_exact_risk_is_the_share_of_its_censuses_that_end():
    chain, rng = Chain(4), np.random.default_rng(0)
    ended = np.mean([chain.census(9, rng)[-1] == 0 for _ in range(400)])
    assert ended == pytest.approx(chain.risk(4, 8, 0), abs=0.075)


def test_the_gompertz_peer_is_a_mixture_of_normal_laws():
    times, logs = np.array([0.0, 1, 3, 4]), np.array([2.0, 2.4, 1.7, 2.1])
    peer = peers.Kalman.fitted(times[:3], logs[:3], returns=True)
    # Jointly, from a first size about the first count and a level about the median.
    rate, sigma, error = (x[:, None, None] for x in (peer.rate, peer.sigma, peer.error))
    t, s = times[1:, None], times[None, 1:]
    covariance = sigma**2 / (2 * rate) * (np.exp(-rate * abs(t - s)) - np.exp(-rate * (t + s)))
    covariance += error**2 * (np.exp(-rate * (t + s)) + np.eye(3))
    covariance += 1.5**2 * np.expm1(-rate * t) * np.expm1(-rate * s)

    def evidence(n):
        part, miss = covariance[:, :n, :n], logs[1 : n + 1] - 2
        squares = miss @ np.linalg.inv(part) @ miss
        return np.log(np.mean(np.exp(-squares / 2) / np.sqrt(np.linalg.det(math.tau * part))))

    found = peer.log_density(times[3:], logs[3:], logs[3:, None])
    assert found == pytest.approx([evidence(3) - evidence(2)])

    counts = np.arange(1.0, 13)
    cells = scores.cell_points(counts, whole=True)
    densities = np.ravel([peer.log_density([4], [0], [cell]) for cell in cells])
    chances = np.exp(densities) * np.log((counts + 0.5) / (counts - 0.5))
    drawn = np.exp(peer.forecast([4], 20_000, np.random.default_rng(0))).round()
    assert chances == pytest.approx((drawn == counts).mean(axis=0), abs=0.01)


def test_the_ranked_probability_score_is_that_of_a_normal_law():
    forecasts, z = stats.norm.ppf((np.arange(4000)[:, None] + 0.5) / 4000), np.array([0, 1.5])
    exact = z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - 1 / math.sqrt(math.pi)
    assert scores.ranked_probability(forecasts, z) == pytest.approx(exact, abs=1e-3)


@pytest.mark.slow
def test_a_hindcast_scores_every_series(tmp_path):
    rng, years = np.random.default_rng(0), np.arange(1990.0, 2010)
    counts = [crashes.WITHOUT_CATASTROPHES["mild"].counts(20, rng)[0].round() for _ in range(2)]
    counts.append(np.array([2.0, 1, 3, 0, 2] * 4))
    series = [({"database": "simulated", "series": i}, years, x) for i, x in enumerate(counts)]
    hindcast.report([hindcast.records_of(one) for one in series], tmp_path)
    table = pd.read_csv(tmp_path / "hindcast.csv").set_index("method")
    assert table["series"].tolist() == [2] * 5
    gains = table["density"]["ours"] - table["density"]
    assert table["density_gain"].tolist() == pytest.approx(gains.tolist(), abs=1e-3)
    assert pd.read_csv(tmp_path / "hindcast_status.csv")["series"].sum() == 3
    assert pd.read_csv(tmp_path / "hindcast_zeros.csv").iloc[-1][["cases", "seen"]].tolist() == [
        1,
        1,
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "truth",
    [
        Truth(0, 100, 0.5, 0.1, return_rate=0.4),
        Truth(0, 100, 0.3, 0.1, 0.05, 0.3, return_rate=1),
        Truth(0.02, np.inf, 0.2, 0.1, 0.05, 0.3, trend_sd=0.1, trend_memory=3),
    ],
)
def test_futures_match_the_truths_simulator_where_there_is_no_solver(truth):
    one = dynamics(
        start=math.log(100),
        pull=truth.return_rate,
        level=math.log(100),
        sigma=truth.sigma,
        rate=truth.lam,
        fall=-math.log(truth.f),
        trend_sd=truth.trend_sd,
        memory=truth.trend_memory,
    )
    expected = truth.risk((math.log(100), 0.0), 40, 25, np.random.default_rng(0), 40_000)
    assert 0.2 < expected < 0.9
    assert risks(one, 25, [40]) == pytest.approx([expected], abs=0.01)
