"""Trends, whole counts, bad counts and demographic noise in the filter. All counts are made up."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import catastrophes as c
from catastrophes.inference.filter.running import FITTING, run_filter
from catastrophes.inference.models.parameters import ABSENT
from catastrophes.inference.priors import as_draws
from catastrophes.inference.series import make_series
from plain_filter import general_filter

TIMES = np.cumsum([1, 1, 0.5, 2, 1, 1, 1, 3, 1, 1.0])
ANCESTORS = 300  # about the distinct pasts that survive among the particles
BASE = ABSENT | {"r": 0.02, "sigma": 0.2, "error": 0.15}
LOGISTIC, TREND = {"r": 0.6, "K": 6}, {"trend_sd": 0.2, "trend_memory": 5}
GOMPERTZ, CRASHES = {"return_rate": 0.5, "K": 50}, {"lambda": 0.2, "f": 0.3}
INDIVIDUALS = {"demographic": 0.9}
CRASHING = [30, 41, 52, 47, 13, 24, 36, 52, 17, 31]
CASES = {  # parameters, how it is counted, and the counts; the first is also the size at time 0
    "Gompertz with catastrophes": (GOMPERTZ | CRASHES, "index", CRASHING),
    "a trend with catastrophes": (TREND | CRASHES, "index", CRASHING),
    "standard errors": (TREND, "index", [50, 70, 60, 110, 90, 150, 120, 60, 70, 35]),
    "bad counts": (
        LOGISTIC | CRASHES | {"bad_count": 0.1},
        "index",
        [5, 7, 6, 7, 60, 4, 6, 2, 6, 1],
    ),
    "a sparse sample": (LOGISTIC | {"K": 1.5}, "sample", [2, 3, 0, 0, 3, 1, 4, 0, 1, 0]),
    "a sample with a trend": (
        TREND | {"bad_count": 0.1},
        "sample",
        [9, 6, 7, 2, 70, 1, 0, 0, 1, 0],
    ),
    "a census": (LOGISTIC | CRASHES | {"error": 0.05}, "census", [5, 6, 6, 7, 2, 3, 4, 6, 1, 2]),
    "demographic noise": (LOGISTIC | INDIVIDUALS, "census", [9, 6, 8, 4, 3, 6, 9, 5, 2, 4]),
    "dying out": (TREND | INDIVIDUALS, "census", [9, 7, 8, 4, 5, 2, 1, 0, 0, 0]),
}


def filtered(p, series, effort, draws=1, **options):
    values = {name: np.full(draws, float(value)) for name, value in p.items()}
    return run_filter(as_draws(values), series.rows(), effort, **options)


def case(name):
    changes, counting, listed = CASES[name]
    counts, start = np.array(listed, dtype=float), listed[0]
    p = BASE | changes | {"inoculum": start, "poisson": counting == "sample"}
    rng, relative = np.random.default_rng(3), 0.3 if name == "standard errors" else 0
    se = counts * relative * np.linspace(0.2, 2, len(counts))
    series = make_series(TIMES, counts, se=se, inoculated=True, counting=counting)
    return p, series, lambda size: general_filter(p, start, TIMES, counts, se, counting, rng, size)


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_agrees_with_a_particle_filter(name):
    p, series, plain = case(name)
    runs = [plain(3000)[0] for _ in range(5)]
    for effort, bias in (FITTING[0], 0.25), (FITTING[-1], 0.1):
        found = filtered(p, series, effort).densities[0, 0]
        assert found == pytest.approx(np.mean(runs), abs=bias + 3 * stats.sem(runs))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a trend with catastrophes", "bad counts"])
def test_traced_pasts_agree_with_a_particle_smoother(name):
    p, series, plain = case(name)
    logs, trends, bad = plain(12_000)[1]
    traced = filtered(p, series, FITTING[0], draws=1000, paths=1)
    for part, expected in ("log_size", logs), ("trend", trends):
        found = traced.paths[part][:, 1:]
        margin = 4 * expected.std(1).max() / math.sqrt(ANCESTORS) + 1e-9
        assert found.mean(0) == pytest.approx(expected.mean(1), abs=margin)
        assert found.std(0) == pytest.approx(expected.std(1), abs=margin)
    assert traced.tallies["bad_count"][1:] / 1000 == pytest.approx(bad.mean(1), abs=0.05)


def chance_of(count, counting, size, error):
    """By the filter, for a count of a known size."""
    series = make_series([0], [count], inoculated=True, counting=counting)
    p = BASE | {"inoculum": size, "error": error, "poisson": counting == "sample"}
    width = math.log((count + 0.5) / (count - 0.5)) if count else 1
    return math.exp(filtered(p, series, FITTING[0]).densities[0, 0]) * width


@given(st.sampled_from([0, 1, 2, 7, 60]), st.floats(0.05, 80), st.floats(0.01, 5))
def test_a_whole_count_has_the_chance_that_quadrature_gives(count, size, error):
    law = stats.norm(math.log(size), error)
    z = np.linspace(*law.ppf([1e-12, 1 - 1e-12]), 4001)
    sample = integrate.trapezoid(stats.poisson.pmf(count, np.exp(z)) * law.pdf(z), z)
    assert chance_of(count, "sample", size, error) == pytest.approx(sample, rel=0.06, abs=1e-3)
    census = law.cdf(math.log(count + 0.5)) - (law.cdf(math.log(count - 0.5)) if count else 0)
    assert chance_of(count, "census", size, error) == pytest.approx(census, rel=0.01, abs=1e-5)


def test_demographic_noise_alone_gives_fellers_density():
    """Without growth, X/(vt/4) is noncentral chi-squared with no degrees of freedom."""
    model = c.Population(0, sigma=0, demographic=0.8)
    for count in 6, 12, 20:
        expected = math.log(count / 0.4 * stats.ncx2.pdf(count / 0.4, 1e-9, 12 / 0.4))
        found = c.log_likelihood(model, [0, 2], [12, count], 1e-3)
        assert found == pytest.approx(expected, abs=0.06)


def test_a_harvest_is_refused():
    with pytest.raises(c.InputError, match="model: has a harvest"):
        c.log_likelihood(c.Population(0.3, 50, 0.1, harvest=1), [0, 1], [30, 40], 0.1)
