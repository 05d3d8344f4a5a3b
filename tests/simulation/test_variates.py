from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from catastrophes.simulation.kernels import elementary, fused, variates
from streams import draws, mapped


def floats_between(low, high):
    """Every 997th positive float32 in the range."""
    ends = np.array([low, high], np.float32).view(np.int32)
    return np.arange(*ends, 997, dtype=np.int32).view(np.float32)


def test_log_keeps_its_error_bound():
    x = np.concatenate([floats_between(1.2e-38, 3e38), np.linspace(0.999, 1.001, 999, dtype="f4")])
    np.testing.assert_allclose(mapped(elementary.log, x), np.log(x.astype(float)), rtol=4e-7)


def test_exp_keeps_its_error_bound():
    x = np.concatenate([sign * floats_between(1e-9, 87) for sign in (-1, 1)])
    error = np.abs(mapped(elementary.exp, x) / np.exp(x.astype(float)) - 1)
    assert (error < 3e-7 + 3e-9 * np.abs(x)).all()
    assert mapped(elementary.exp, np.array([0, -np.inf], "f4")) == pytest.approx([1, 0], abs=1e-37)


def test_sine_and_cosine_keep_their_error_bound():
    x = np.linspace(-np.pi / 4, np.pi / 4, 10_001, dtype="f4")
    sine = mapped(lambda value: elementary.sin_cos(value)[0], x)
    cosine = mapped(lambda value: elementary.sin_cos(value)[1], x)
    np.testing.assert_allclose(sine, np.sin(x.astype(float)), rtol=0, atol=4e-7)
    np.testing.assert_allclose(cosine, np.cos(x.astype(float)), rtol=0, atol=4e-7)


@pytest.mark.parametrize(
    ("emulated", "dtype"),
    [(fused.emulated32, "f4"), (fused.emulated64, "f8")],
)
def test_emulated_fma_rounds_once(emulated, dtype):
    """Short mantissas put a·b on ties, which a tiny c must break and a c near −a·b must reveal."""
    rng, n, digits = np.random.default_rng(0), 6000, np.finfo(dtype).nmant + 1
    lengths = rng.choice([digits, digits // 2, digits // 2 + 1], (2, n))
    a, b = (rng.integers(2 ** (lengths - 1), 2**lengths) / 2.0**lengths).astype(dtype)
    a *= rng.choice([-1, 1], n)
    small = rng.normal(size=n) * 2.0 ** rng.integers(-3 * digits, 9, n)
    c = np.where(rng.random(n) < 0.2, -a * b, small).astype(dtype)
    results = mapped(emulated, a, b, c)
    for *operands, result in zip(a, b, c, results, strict=True):
        x, y, z = (Fraction(float(operand)) for operand in operands)
        nearby = (result, *np.nextafter(result, np.array([-np.inf, np.inf], dtype)))
        error, *others = (abs(Fraction(float(value)) - (x * y + z)) for value in nearby)
        assert error < min(others) or (error == min(others) and not result.tobytes()[0] & 1)
    assert (results != a * b + c).mean() > 0.1
    infinite = np.array([[np.inf, 2, 1], [1, 2, -np.inf]], dtype).T
    assert mapped(emulated, *infinite).tolist() == [np.inf, -np.inf]


def test_exponential_range_is_what_the_bridge_assumes():
    largest, smallest = mapped(variates.exponential, np.array([0, 2**32 - 1], np.uint32))
    assert 22 < largest < variates.LARGEST_EXPONENTIAL
    assert smallest == 0


def test_generator_is_xoshiro128_plus_seeded_by_splitmix():
    def splitmix(key, index):
        z = (key + index * 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        return z ^ z >> 31

    s = [word for key in (1, 2) for word in divmod(splitmix(key, 12), 2**32)[::-1]]
    for drawn in draws("bits", 3, first_trial=7)[:, 5]:
        assert drawn == (s[0] + s[3]) % 2**32
        shifted = (s[1] << 9) % 2**32
        for target, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
            s[target] ^= s[source]
        s[2] ^= shifted
        s[3] = (s[3] << 11 | s[3] >> 21) % 2**32


@pytest.mark.parametrize(("kind", "law"), [("normals", "norm"), ("exponentials", "expon")])
def test_variates_have_their_law(kind, law):
    assert stats.kstest(draws(kind, 1000).ravel(), law).pvalue > 1e-4


def test_the_two_normals_of_a_pair_are_independent():
    first, second = draws("normals", 1000).reshape(1000, 2, -1).transpose(1, 0, 2).reshape(2, -1)
    counts = np.histogram2d(stats.norm.cdf(first), stats.norm.cdf(second), 16)[0]
    assert stats.chisquare(counts.ravel()).pvalue > 1e-4
