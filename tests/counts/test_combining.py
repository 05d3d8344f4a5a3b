"""One series from several sites or indices. Every file here is made up or simulated."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import catastrophes as c
from catastrophes.counts.assembly.filling import fill
from count_files import load, only, table

YEARS = np.arange(2000, 2012)
SHAPE = np.array([100, 96, 90, 92, 40, 48, 55, 60, 58, 50, 44, 40])
"""With a crash in 2004."""


def sites(counts, years=YEARS):
    """A column for each site."""
    header = ",".join(["year", *"abcdefgh"[: len(counts)]])
    return table(header, years, *counts).replace("nan", "")


def without(counts, *gaps):
    counts = np.array(counts, float)
    for gap in gaps:
        counts[gap] = np.nan
    return counts


def combined(counts, how="sum"):
    (series,) = load(sites(counts), count="*", combine=how).series.values()
    return series


def codes(series):
    return [caveat.code for caveat in series.caveats]


def test_without_gaps_it_is_the_plain_sum():
    found = load(sites([SHAPE, 2 * SHAPE[::-1]]), count="*", combine="sum")
    assert only(found) == list(zip(YEARS, SHAPE + 2 * SHAPE[::-1], strict=True))
    assert not found.series["total"].se.any()
    assert "with nothing filled in" in found.account


def test_every_layout_gives_the_same_total():
    counts = without([SHAPE, 2 * SHAPE[::-1], SHAPE + 7], (0, 3), (1, 0), (2, 11))
    long = table("site,year,pairs", np.repeat([*"abc"], 12), [*YEARS] * 3, counts.ravel())
    wide = table(",".join(["site", *map(str, YEARS)]), "abc", *counts.T)
    expected = only(load(sites(counts), count="*", combine="sum"))
    assert only(load(long, combine="sum")) == only(load(wide, combine="sum")) == expected


@pytest.mark.parametrize(
    ("spelling", "is_doubted"),
    [("BAY 1", True), ("bay 1.", True), ("bay1", True), ("bay 2", False), ("cove", False)],
)
def test_a_site_under_two_spellings_is_doubted(spelling, is_doubted):
    names = ["bay 1"] * 11 + [spelling] + ["reef"] * 12
    text = table("site,year,pairs", names, [*YEARS] * 2, [*SHAPE, *2 * SHAPE])
    assert ("one site twice" in codes(load(text, combine="sum").series["total"])) == is_doubted


def test_a_shared_crash_is_kept_at_a_site_that_missed_it():
    total = combined(without([10 * SHAPE, 20 * SHAPE, 40 * SHAPE], (2, slice(3, 6))))
    # A straight line through the gap would give over 4,000 for the true 2,800.
    assert total.counts == pytest.approx(70 * SHAPE, rel=0.04)
    assert np.flatnonzero(total.se).tolist() == [3, 4, 5]


def test_a_site_that_is_no_longer_counted_falls_with_the_others():
    steady = 1000 * 0.9 ** np.arange(12)
    total = combined(without([steady, 2 * steady, 7 * steady], (2, slice(8, None))))
    assert total.counts == pytest.approx(10 * steady)
    assert codes(total) == ["gaps filled in", "sites no longer counted"]
    assert "Of the total for 2011, 70% is for 'c'" in total.caveats[1].text


def test_a_tiny_colony_counted_alone_does_not_take_the_others_with_it():
    counts = without(np.outer([5000, 4000, 20], np.ones(12)), (slice(2), 6))
    counts[2, 6:] = 2
    assert combined(counts).counts[6] == pytest.approx(9000, rel=0.1)


def test_an_abandoned_site_stays_empty():
    counts = without([SHAPE, [50, 20, 5, *[0] * 9]], (1, slice(6, None)))
    assert combined(counts).counts[3:].tolist() == SHAPE[3:].tolist()


def test_the_account_says_how_much_was_filled_in():
    found = load(sites(without([[30] * 12, [10] * 12], (0, 5))), count="*", combine="sum")
    assert "1 of 24 counts filled in (6% of the total on average, and 75% for 2005" in found.account
    assert found.series["total"].caveats == ()


def test_indices_on_different_scales_have_an_equal_say():
    rising, falling = np.linspace(1, 3, 12), np.linspace(3000, 1000, 12)
    assert combined([rising, falling], "index").counts == pytest.approx(100)


def test_indices_of_different_periods_are_joined_where_they_overlap():
    steady = 0.9 ** np.arange(12)
    counts = without([7 * steady, 9000 * steady], (0, slice(7, None)), (1, slice(5)))
    assert combined(counts, "index").counts == pytest.approx(100 * steady / steady.mean())


def test_the_sites_own_errors_add_up():
    text = "site,year,n,se\na,1,50,3\na,2,60,6\nb,1,70,4\nb,2,80,8"
    assert load(text, combine="sum").series["total"].se == pytest.approx([5, 10])


@pytest.mark.parametrize("name", ["Total", "everywhere"])
def test_a_total_in_the_file_is_not_counted_twice(name):
    text = table(f"year,a,b,{name}", YEARS, SHAPE, SHAPE[::-1], SHAPE + SHAPE[::-1])
    found = load(text, count="*", combine="sum")
    assert found.series["total"].counts.tolist() == (SHAPE + SHAPE[::-1]).tolist()
    assert f"'{name}' as a total" in found.account
    assert len(found.caveats) == (name != "Total")


def test_the_dates_of_one_survey_are_one_time():
    days = [f"{year}-06-{day}" for day in (10, 14) for year in (2001, 2002, 2003)]
    found = load(table("site,date,n", "aaabbb", days, [5, 4, 3, 50, 40, 30]), combine="sum")
    assert found.series["total"].counts.tolist() == [55, 44, 33]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("year,n\n1,5\n2,6", {"combine": "sum"}, "nothing to combine"),
        ("site,t,n\na,1,5\nb,2,6", {"combine": "sum"}, "no series has two counts"),
        ("site,t,n\na,1,5\na,2,6\nb,3,7\nb,4,8", {"combine": "index"}, "cannot be matched"),
        ("site,t,n\na,1,5\na,2,6\nb,1,0\nb,2,0", {"combine": "index"}, "'b' is always 0"),
        ("site,t,n\na,1,5\na,2,6\nb,1,x\nb,2,8", {"combine": "sum"}, "line 4: the count 'x'"),
        ("year,n\n1,5", {"combine": "sum", "replicates": True}, "choose one"),
        ("year,n\n1,5", {"combine": "mean"}, "choose from sum, index"),
    ],
)
def test_what_cannot_be_combined_is_refused(text, options, message):
    with pytest.raises(c.InputError, match=message):
        load(text, **options)


@given(
    counts=st.lists(
        st.lists(st.none() | st.integers(0, 10**6), min_size=5, max_size=5), min_size=2, max_size=4
    ),
    how=st.sampled_from(["sum", "index"]),
)
def test_any_sites_are_combined_or_refused(counts, how):
    counts = np.array(counts, float)
    try:
        found = load(sites(counts, YEARS[:5]), count="*", combine=how)
    except c.InputError:
        return
    (series,) = found.series.values()
    assert np.isfinite(series.counts + series.se).all()
    if how == "sum" and "as a total" not in found.account:
        assert (series.counts >= np.nansum(counts, axis=0)[series.times.astype(int) - 2000]).all()


def test_the_standard_errors_are_the_size_of_the_errors():
    """Under the filling's own model: a shared path, and a random walk at each site."""
    rng, scores = np.random.default_rng(0), []
    for _ in range(200):
        steps = rng.normal(0, 0.2, 20) + rng.normal(0, 0.1, (6, 20))
        counts = np.exp(rng.normal(7, 0.5, (6, 1)) + steps.cumsum(axis=1))
        gapped = np.where(rng.random(counts.shape) < 0.3, np.nan, counts)
        filled, variance = fill(np.arange(20.0), gapped, by_size=True)
        has_gap = variance > 0
        scores.append((filled - counts).sum(axis=0)[has_gap] / np.sqrt(variance[has_gap]))
    means = np.array([own.mean() for own in scores])
    assert abs(means.mean()) < 4 * means.std() / np.sqrt(len(means))
    assert 0.9 < np.mean(abs(np.concatenate(scores)) < 1.96) < 0.99
