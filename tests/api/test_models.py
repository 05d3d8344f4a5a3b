import dataclasses
import math

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import catastrophes as c
from catastrophes.models import simplest
from catastrophes.sweeps.scenario import Scenario

PAPER = c.LRC(r=1, K=1e4, lam=0.1, f=0.0012)
growing = st.builds(
    lambda r, K, share, f: c.LRC(r, K, share * r / -math.log(f), f),
    st.floats(0.1, 5),
    st.floats(10, 1e9),
    st.floats(0.01, 0.9),
    st.floats(1e-4, 0.9),
)


@given(growing)
def test_mean_and_variance_are_equations_3_and_4(m):
    share = 1 + m.lam / m.r * math.log(m.f)
    assert m.moment(0) == 1
    assert m.moment(1) == pytest.approx(m.K * share)
    variance = m.K**2 * m.lam / m.r * (-math.log(m.f) - (1 - m.f)) * share
    assert m.cumulant(2) == pytest.approx(variance)


@pytest.mark.parametrize("n", [1, 2, 3, 4, 9])
def test_les_has_the_moments_of_a_gamma_law(n):
    m, shape, scale = c.LES(r=1, K=100, sigma=0.5), 7, 12.5
    assert m.moment(n) == pytest.approx(stats.gamma(shape, scale=scale).moment(n))
    assert m.cumulant(n) == pytest.approx(math.factorial(n - 1) * shape * scale**n)


@pytest.mark.parametrize("beta", [1e3, 1e7])
def test_fourth_cumulant_survives_cancellation(beta):
    m = c.beta_scaled(PAPER, beta)
    with mpmath.workdps(80):
        f, lam = mpmath.mpf(m.f), mpmath.mpf(m.lam)
        m1 = 1 + lam * mpmath.log(f)
        m2 = m1 * (1 - lam * (1 - f))
        m3 = m2 * (1 - lam * (1 - f**2) / 2)
        m4 = m3 * (1 - lam * (1 - f**3) / 3)
        expected = float(m4 - 4 * m3 * m1 - 3 * m2**2 + 12 * m2 * m1**2 - 6 * m1**4) * m.K**4
    assert m.cumulant(4) == pytest.approx(expected, rel=1e-12, abs=0)


@given(growing, st.floats(0.1, 1e3))
def test_each_mapping_keeps_its_mean(m, scale):
    assert c.beta_scaled(m, scale).moment(1) == pytest.approx(m.moment(1))
    assert c.equal_mean(m).moment(1) == pytest.approx(m.moment(1))
    assert c.alpha_transformed(m, scale).moment(1) == pytest.approx(m.K)
    assert c.diffusion_limit(m).moment(1) == pytest.approx(m.K)


def test_alpha_leads_to_the_diffusion_limit():
    limit = c.diffusion_limit(PAPER).moment(3)
    assert c.alpha_transformed(PAPER, 1e10).moment(3) == pytest.approx(limit, rel=1e-3)


@pytest.mark.parametrize("compare", ["diffusion_limit", "equal_mean"])
def test_sigma_in_place_of_f(compare):
    point = Scenario("les", compare, r=1, K=100, x0=10, threshold=1, lam=0.1, sigma=0.8)
    assert point.simulated().sigma == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("f", 0),
        ("f", 1),
        ("r", 0),
        ("lam", -1),
        ("K", math.nan),
        ("K", math.inf),
        ("r", True),
        ("f", "0,1"),
    ],
)
def test_bad_parameters_are_named(key, value):
    with pytest.raises(c.InputError, match=f"^{key}: "):
        dataclasses.replace(PAPER, **{key: value})


def test_models_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        PAPER.r = 2


@pytest.mark.parametrize("model", [c.LES(0.5, 100, 1), c.LRC(1, 100, 0.3, 0.01)])
def test_no_moments_without_long_run_growth(model):
    with pytest.raises(c.InputError, match="long-run growth"):
        model.moment(1)


@pytest.mark.parametrize(
    ("model", "twin"),
    [
        (c.LRC(1, 100, 0.2, 0.3), c.Population(1, 100, catastrophes=[(0.05, 0.3), (0.15, 0.3)])),
        (c.LES(1, 100, 0.7), c.Population(1, 100, 0.7, [(1e-12, 0.5)])),
    ],
    ids=str,
)
def test_the_general_methods_agree_with_those_for_the_papers_models(model, twin):
    """Each twin is the same model in a form that is not recognised as it."""
    assert simplest(twin) is twin
    for ask, tolerance in [
        (c.mean_extinction_time, 1e-4),
        (c.asymptotic_exponent, 1e-6),
        (lambda m: c.elasticities(m)["r"], 1e-3),
        (lambda m: m.cumulant(3), 1e-6),
    ]:
        assert ask(twin) == pytest.approx(ask(model), rel=tolerance)


def test_a_population_that_is_an_les_model_has_its_gamma_law():
    law = stats.gamma(2 / 0.7**2 - 1, scale=100 * 0.7**2 / 2)
    assert c.stationary_cdf(c.Population(1, 100, 0.7), 40) == pytest.approx(law.cdf(40))


def test_moments_of_a_mixture():
    """From the stationary balance of ln X and of X."""
    m = c.Population(1, 100, 0.5, [(0.2, 0.3), (0.1, 0.6)])
    assert m.moment(1) == pytest.approx(100 * m.long_run_growth)
    assert m.moment(2) == pytest.approx(100 * m.moment(1) * (1 - 0.2 * 0.7 - 0.1 * 0.4))


def test_exponent_of_a_mixture_is_the_slope_of_tau():
    m = c.Population(0.6, 1e12, 0.4, [(0.1, 0.3), (0.1, 0.6)])
    assert c.asymptotic_exponent(m) == pytest.approx(c.elasticities(m)["K"], rel=1e-3)
    assert c.asymptotic_exponent(dataclasses.replace(m, catastrophes=[(0.1, 0)])) is None


@pytest.mark.parametrize(
    "mapping",
    [
        c.diffusion_limit,
        c.equal_mean,
        lambda m: c.alpha_transformed(m, 2),
        lambda m: c.beta_scaled(m, 2),
    ],
)
def test_mappings_take_only_lrc_and_its_twin(mapping):
    assert mapping(c.Population(1, 1e4, 0, [(0.1, 0.0012)])) == mapping(PAPER)
    for other in (c.LES(1, 100, 0.5), c.Population(1, 100, 0.1, [(0.1, 0.5)]), None):
        with pytest.raises(c.InputError, match=r"^model: "):
            mapping(other)


@pytest.mark.parametrize(
    ("message", "fields"),
    [
        ("r: .*`K: inf`", {"r": 0, "K": 100}),
        ("K: ", {"K": -math.inf}),
        ("catastrophes: ", {"catastrophes": (0.1, 0.2)}),
        ("catastrophes: ", {"catastrophes": [{"lambda": 0.1, "f": 0.2}]}),
        ("catastrophes: ", {"catastrophes": ["10"]}),
        ("catastrophes: f: 1e-301 is too close to 0", {"catastrophes": [(0.1, 1e-301)]}),
        ("catastrophes: lambda: ", {"catastrophes": [(-1, 0.5)]}),
    ],
)
def test_bad_populations_are_named(message, fields):
    with pytest.raises(c.InputError, match=f"^{message}"):
        c.Population(**{"r": 1} | fields)
