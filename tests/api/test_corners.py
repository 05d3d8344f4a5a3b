"""At the ends of the supported ranges, where a float loses the growth between catastrophes."""

import math

import pytest

import catastrophes as c


@pytest.mark.parametrize("r", [1e-18, 1e-17, 1e-12])
def test_all_but_no_growth_leaves_a_count_of_catastrophes(r):
    assert c.mean_extinction_time(c.LRC(r, 100, 0.2, 0.2)) == pytest.approx(2 / 0.2)


@pytest.mark.parametrize("r", [1e-18, 1e-9, 1e-7])
@pytest.mark.parametrize(
    "make",
    [
        lambda r: c.LRC(r, 100, 1, 0.5),
        lambda r: c.Population(r, 100, catastrophes=[(0.5, 0.5), (0.5, 0.5)]),
        lambda r: c.Population(r, math.inf, catastrophes=[(1, 0.5)]),
    ],
)
def test_any_growth_outlasts_a_tie(make, r):
    """Three halvings of 8 would just reach 1, so it takes a fourth."""
    assert c.mean_extinction_time(make(r), 8, 1) == pytest.approx(4, rel=1e-4)
    assert c.extinction_times(make(r), 10_000, 8, 1).mean() == pytest.approx(4, abs=4 * 2 / 100)


@pytest.mark.parametrize(
    "model", [c.LRC(1e-9, 2, 1, 0.5), c.Population(1e-9, 2, 0.5, [(1, 0.5)])], ids=["lrc", "noisy"]
)
def test_slight_growth_still_crowds_a_start_far_above_K(model):
    times = c.extinction_times(model, 4000, 1e18, 1)
    error = times.std() / math.sqrt(len(times))
    assert times.mean() == pytest.approx(c.mean_extinction_time(model, 1e18, 1), abs=4 * error)


def test_a_tie_that_slight_growth_could_break_either_way_is_refused():
    """From above K it first shrinks, and then grows."""
    with pytest.raises(c.InputError, match="change x0 or f a little"):
        c.mean_extinction_time(c.LRC(1e-18, 100, 1, 0.5), 128, 1)


def test_the_smallest_f_is_allowed():
    model = c.LRC(1, 100, 0.2, 1e-300)
    assert c.mean_extinction_time(model) == pytest.approx(5)
    assert c.elasticities(model)["lambda"] == pytest.approx(-1)
    assert c.extinction_times(model, 10_000).mean() == pytest.approx(5, abs=4 * 5 / 100)
