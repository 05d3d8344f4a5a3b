"""Small, seeded runs of the protocols in docs/validation.md."""

import math
import sys

import numpy as np
import pytest
from scipy import stats

import catastrophes as c
from runner import ROOT

sys.path.append(str(ROOT / "validation"))

import protocols
from truth import Truth


@pytest.mark.slow
def test_the_truths_simulator_matches_the_solver():
    truth, rng = Truth(0.4, 300, 0.2, 0.1, 0.1, 0.2), np.random.default_rng(0)
    expected = c.extinction_risk(c.Population(0.4, 300, 0.2, [(0.1, 0.2)]), 50, 50, 5)
    found = truth.risk(math.log(50), 50, 5, rng, trials=3000)
    assert found == pytest.approx(expected, abs=4 * math.sqrt(expected * (1 - expected) / 3000))


@pytest.mark.parametrize("series", [3, pytest.param(60, marks=pytest.mark.slow)])
def test_intervals_cover_the_truth(series):
    records = protocols.records_of(protocols.calibration, range(series))
    for row in protocols.coverage_table(records).itertuples():
        assert round(row.coverage * row.series) >= stats.binom.ppf(1e-3, row.series, 0.95), row


def test_noise_raises_no_alarm():
    table = protocols.false_alarm_table(protocols.records_of(protocols.false_alarms, [0]))
    assert table.loc["all", ["series", "alarms"]].tolist() == [5, 0]


@pytest.mark.slow
def test_a_regime_is_detected_once_it_has_struck_for_long():
    table = protocols.detection_table(protocols.records_of(protocols.detection, range(2)))
    assert table.detected["severe", 80] == 1
    assert (table.detected <= table.held_one).all()


@pytest.mark.slow
def test_the_right_model_gives_about_the_right_risk():
    table = protocols.wrong_model_table(protocols.records_of(protocols.wrong_models, range(6)))
    control = table.loc["control"]
    assert control.fitted_risk == pytest.approx(control.true_risk, abs=4 * control.se)
