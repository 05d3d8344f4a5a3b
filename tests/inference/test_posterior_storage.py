"""Whatever a fit writes must read back, in this version and later. All counts are simulated."""

import io
import json

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import special

import catastrophes as c
from catastrophes.inference.posterior import FORMAT, Posterior
from catastrophes.inference.sampling.averaging import infer
from catastrophes.inference.settings import Settings
from catastrophes.inference.smoothing import history
from runner import ROOT

OPTIONS = [
    {"models": ["gompertz"]},
    {"models": ["logistic"], "defaults": "broad"},
    {"models": ["trend"], "generation_time": 0.01},
    {"models": ["gompertz"], "generation_time": 1e6, "year": 365},
    {"models": ["gompertz"], "inoculum": "fitted", "defaults": "learnt"},
    {"models": ["exponential"], "demographic": "fitted", "detection_limit": 0.1},
    {"models": ["exponential"], "priors": {"r": -0.1, "bad_count": {"low": 0, "high": 0.1}}},
]
KEPT = "caveats", "settings", "priors", "probabilities", "trend_change", "doubtful_counts"


def through_a_file(posterior):
    (header, arrays), file = posterior.to_arrays(), io.BytesIO()
    np.savez(file, **arrays)
    header = json.loads(json.dumps(header, allow_nan=False))
    return Posterior.from_arrays(header, np.load(io.BytesIO(file.getvalue())))


def stored(version):
    """The header, the posterior's arrays and the history of a shard that a release wrote."""
    (path,) = (ROOT / f"tests/data/fit-format{version}").iterdir()
    with np.load(path) as file:
        arrays = dict(file)
    past = {name[8:]: arrays.pop(name) for name in list(arrays) if name.startswith("history_")}
    return json.loads(arrays.pop("header").item()), arrays, past


@settings(max_examples=16)
@given(
    number=st.integers(3, 8),
    size=st.integers(-12, 18),
    decades=st.integers(-12, 12),
    gap=st.integers(-9, 9),
    options=st.sampled_from(OPTIONS),
)
@example(number=8, size=9, decades=-7, gap=0, options=OPTIONS[1])
@example(number=8, size=2, decades=9, gap=0, options=OPTIONS[4])
@example(number=1, size=0, decades=0, gap=0, options=OPTIONS[0])
@example(number=5, size=-12, decades=1, gap=-9, options=OPTIONS[2])
def test_any_posterior_reads_back(number, size, decades, gap, options):
    """The counts start near 10^size, move by so many decades, and are 10^gap apart."""
    noise = np.random.default_rng(number).normal(0, 0.1, number)
    counts = 10 ** (size + np.linspace(0, decades, number) + noise)
    posterior = infer(np.arange(number) * 10.0**gap, counts, Settings(**options))
    again = through_a_file(posterior)
    for name in KEPT:
        assert getattr(again, name) == getattr(posterior, name)
    np.testing.assert_equal(again.to_arrays()[1], posterior.to_arrays()[1])
    assert again.parameters() == posterior.parameters()


def test_a_stored_fit_gives_the_same_answers():
    fit = c.fit(range(8), [310, 280, 330, 90, 170, 240, 300, 290], models="gompertz+catastrophes")
    again = c.Fit(through_a_file(fit.posterior))
    assert again.risk(20, 10).equals(fit.risk(20, 10))
    assert again.history.equals(fit.history)


def test_a_later_format_is_refused():
    header, arrays = c.fit([0], [1]).posterior.to_arrays()
    with pytest.raises(c.InputError, match="format"):
        Posterior.from_arrays(header | {"format": FORMAT + 1}, arrays)


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_format_keeps_every_array_and_its_past(version):
    header, arrays, past = stored(version)
    posterior = Posterior.from_arrays(header, arrays)
    again = through_a_file(posterior).to_arrays()[1]
    np.testing.assert_equal({name: again[name] for name in arrays}, arrays)
    assert history(posterior).size == pytest.approx(past["size"], rel=0.02)


def test_a_format_1_fit_has_even_weights_and_no_bad_counts():
    header, arrays, _ = stored(1)
    posterior = Posterior.from_arrays(header, arrays)
    expected = special.softmax([header["log_evidence"][model] for model in posterior.probabilities])
    assert list(posterior.probabilities.values()) == pytest.approx(expected)
    assert posterior.settings.defaults == "broad"
    assert not c.Fit(posterior).history["bad_count"].any()


def test_a_format_2_fit_answers_as_the_model_that_it_was_fitted_with():
    """Version 0.3 fitted Gompertz growth to counts that start at seven times their level."""
    header, arrays, past = stored(2)
    posterior = Posterior.from_arrays(header, arrays)
    assert history(posterior).size == pytest.approx(past["size"], rel=1e-6)
    assert posterior.time_unit == 1
    assert c.Fit(posterior).risk(50, 150)["risk"].item() == pytest.approx(0.312, abs=0.01)
