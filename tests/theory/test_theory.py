import csv
import math
from dataclasses import replace
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import integrate

import catastrophes as c
from catastrophes.theory.mean_time import log_tau

# From an independent solver, good to 1e-6.
REFERENCE = list(
    csv.DictReader(
        (Path(__file__).parents[1] / "data/reference_times.csv").read_text().splitlines()
    )
)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


lrc_models = st.builds(
    lambda K, load, a: c.LRC(1, K, load / a, math.exp(-a)),
    powers_of_ten(0.2, 12),
    powers_of_ten(-2, 1),
    powers_of_ten(-0.5, 1),
)


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"{row['model']}-{row['tau']}")
def test_reference_values(row):
    lrc = row["model"] == "lrc"
    model = (
        c.LRC(row["r"], row["K"], row["lambda"], row["f"])
        if lrc
        else c.LES(row["r"], row["K"], row["sigma"])
    )
    tau = c.mean_extinction_time(model, row["x0"], row["threshold"])
    assert tau == pytest.approx(float(row["tau"]), rel=2e-6)
    assert c.asymptotic_exponent(model) == (pytest.approx(float(row["nu"])) if row["nu"] else None)


@pytest.mark.parametrize(
    ("sigma", "K", "x0"),
    [(0.7, 1e12, 10), (0.2, 1e3, 1.001), (2**0.5, 1e12, 1e3), (3, 50, 1e6), (0.05, 1.3, 2)],
)
def test_les_against_the_incomplete_gamma_formula(sigma, K, x0):
    k, b = 2 / sigma**2 - 1, 2 / sigma**2 / K

    def integrand(y):
        z = b * mpmath.exp(y)
        return mpmath.exp(z) * z**-k * mpmath.gammainc(k, z)

    cuts = [0, *np.geomspace(1e-3, 1, 5) * math.log(x0)]
    expected = float(2 / sigma**2 * mpmath.quad(integrand, cuts))
    assert c.mean_extinction_time(c.LES(1, K, sigma), x0) == pytest.approx(expected, rel=1e-7)


@given(lrc_models, st.floats(0.02, 1.3))
def test_lrc_solves_its_equation(model, height):
    """Integrated along the flow for a time t, which needs no derivative and holds across kinks."""
    x0, t = model.K**height, 0.2 / max(1, model.lam)
    scale = log_tau(model, x0, 1.0)

    def after(s, loss):
        x = loss / (1 / model.K + (1 / x0 - 1 / model.K) * math.exp(-s))
        return math.exp(log_tau(model, x, 1.0) - scale - model.lam * s), x

    # Five nodes will not do if τ jumps inside the interval, or the flow is very fast.
    assume((after(0, model.f)[1] > 1) == (after(t, model.f)[1] > 1) and x0 < 5 * model.K)
    nodes, weights = np.polynomial.legendre.leggauss(5)
    struck = sum(
        w * after(t * (s + 1) / 2, model.f)[0] for s, w in zip(nodes, weights, strict=True)
    )
    waited = -math.expm1(-model.lam * t) / model.lam * math.exp(-scale)
    assert waited + after(t, 1)[0] + model.lam * t / 2 * struck == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize(("lam", "f"), [(0.2, 0.3), (0.5, 0.6), (0.02, 0.1)])
def test_huge_tau_is_the_inverse_of_the_stationary_flux(lam, f):
    """Far below K, crossings are rare, and a share 1 − λa/r are the last of their cluster."""
    model = c.LRC(1, 1e12, lam, f)
    tau = c.mean_extinction_time(model, x0=1e12)
    assert tau > 1e20
    assert tau * c.stationary_pdf(model, 1) * model.long_run_growth == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("model", [c.LRC(1, 1e12, 1, 0.9), c.LES(1, 1e12, 0.1)])
def test_tau_beyond_floats_keeps_its_exponent(model):
    slope = (log_tau(model, 10.0, 1.0) - log_tau(replace(model, K=1e10), 10.0, 1.0)) / math.log(100)
    assert slope == pytest.approx(c.asymptotic_exponent(model), rel=1e-5)
    with pytest.warns(RuntimeWarning, match="beyond the largest float"):
        assert c.mean_extinction_time(model) == math.inf


def test_lrc_without_long_run_growth_follows_wald():
    """Far below K, ln X falls at λa − r, and overshoots the threshold by less than a."""
    model = c.LRC(1, 1e12, 2, math.exp(-1))
    assert math.log(1e5) < c.mean_extinction_time(model, 1e5) < math.log(1e5) + 1


@pytest.mark.parametrize("x0", [1.01, 50, 100])
def test_one_catastrophe_kills_when_f_K_is_the_threshold(x0):
    assert c.mean_extinction_time(c.LRC(1, 100, 0.05, 0.01), x0) == pytest.approx(20)


@given(lrc_models, powers_of_ten(0.01, 13))
def test_more_room_or_a_better_start_never_hurts(model, x0):
    for m in (model, c.equal_mean(model)):
        base = log_tau(m, x0, 1.0) - 1e-6
        assert log_tau(m, 2 * x0, 1.0) >= base
        assert log_tau(replace(m, K=2 * m.K), x0, 1.0) >= base


def test_ends_of_the_range():
    assert c.mean_extinction_time(c.LES(1, 100, 1), x0=5, threshold=5) == 0
    assert c.mean_extinction_time(c.LES(1, 100, 0)) == math.inf
    assert c.mean_extinction_time(c.LRC(1, 100, 0, 0.5)) == math.inf
    with pytest.raises(c.InputError, match=r"^f: .* panels"):
        c.mean_extinction_time(c.LRC(1, 1e9, 1, 1 - 1e-7))


STATIONARY = [
    c.LRC(1, 1e4, 0.1, 0.0012),
    c.LRC(2, 500, 1, 0.3),
    c.LRC(1, 10, 0.001, 0.5),
    c.LRC(7.75, 7.75e4, 50, 0.868),
    c.LES(1, 1e4, 0.8),
]


@pytest.mark.parametrize("model", STATIONARY, ids=str)
@pytest.mark.parametrize("n", [1, 2, 4])
def test_stationary_law_has_the_moments_of_equation_2(model, n):
    x = np.linspace(0, 1 if isinstance(model, c.LRC) else 20, 400_001)
    moment = integrate.trapezoid(n * x ** (n - 1) * (1 - c.stationary_cdf(model, x * model.K)), x)
    assert moment * model.K**n == pytest.approx(model.moment(n), rel=2e-5)


@pytest.mark.parametrize("model", STATIONARY, ids=str)
def test_density_integrates_to_the_distribution_function(model):
    y = np.linspace(-40, -0.1, 400_001) + math.log(model.K)
    mass = integrate.trapezoid(c.stationary_pdf(model, np.exp(y)) * np.exp(y), y)
    assert mass == pytest.approx(np.ptp(c.stationary_cdf(model, np.exp(y[[0, -1]]))), rel=1e-3)
    assert c.stationary_cdf(model, [-1, 0, math.inf]).tolist() == [0, 0, 1]
