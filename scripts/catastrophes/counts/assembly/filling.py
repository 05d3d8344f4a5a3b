"""Fill in the counts that sites lack, so that they can be added up.

The logarithm of each site's count is taken to be a path that all sites share, plus a random walk of
the site's own. The shared path is fitted by least squares to every change from one of a site's
counts to its next. A missing count then moves with the shared path, so that a bad year at the
counted sites is one at the others too, and is tied to the site's own counts on either side.

A "site" here is anything that is combined, which may also be an index. Tables are [site, time].
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Places

STEADYING = 0.05
"""The weight that pulls the shared path towards a steady trend, as a share of the weight that the
counts give to an average time. It is small enough to leave a shared bad year nearly whole, and
large enough that a tiny colony, counted alone in some year, does not take the others with it."""

POOLED_CHANGES = 2
"""A site's scatter is estimated as if it had this many more changes, with the scatter of all sites.
That gives one to a site with a single count, and matters little to a site with ten."""


class Filled(NamedTuple):
    counts: Floats
    """The table, with no gaps."""
    variance: Floats
    """For each time, the variance that filling gives to the sum over sites."""


class Changes(NamedTuple):
    """An item for each pair of successive counts at one site."""

    site: Places
    start: Places
    """The place of the earlier count's time, and `end` that of the later."""
    end: Places
    duration: Floats
    size: Floats
    """The change in the logarithm."""
    weight: Floats
    """How much the site has to say, whatever the duration."""


class SharedPath(NamedTuple):
    level: Floats
    """A logarithm for each time. Only its differences mean anything."""
    covariance: Floats
    """Of the errors in `level`."""
    scatter: Floats
    """For each site, the variance of its own walk per unit of time."""


class Gaps(NamedTuple):
    """An item for each missing count."""

    site: Places
    time: Places
    before: Places
    """The place of the site's last count before it, and `after` that of its next. Beyond the site's
    first or last count, both are that one."""
    after: Places
    progress: Floats
    """How far it lies from `before` to `after`, from 0 to 1."""
    reach: Floats
    """The variance there of a unit random walk that is known at the site's counts."""


def fill(times: Floats, counts: Floats, *, by_size: bool) -> Filled:
    """Fill each NaN in `counts`. Every site needs a count above zero, and some site two counts.

    With `by_size`, sites have a say in the shared path by their share of the total. Without it they
    have an equal say, and their scales do not matter.
    """
    gaps = _gaps(times, counts)
    if not len(gaps.site):
        return Filled(counts, np.zeros(len(times)))
    path = _shared_path(times, _changes(times, counts, by_size), sites=len(counts))
    guesses = _guesses(counts, gaps, path.level)
    filled = counts.copy()
    filled[gaps.site, gaps.time] = guesses
    return Filled(filled, _variance(guesses, gaps, path))


def _gaps(times: Floats, counts: Floats) -> Gaps:
    counted, places = ~np.isnan(counts), np.arange(len(times))
    site, time = np.nonzero(~counted)
    last = np.maximum.accumulate(np.where(counted, places, -1), axis=1)[site, time]
    backwards = np.where(counted, places, len(times))[:, ::-1]
    following = np.minimum.accumulate(backwards, axis=1)[:, ::-1][site, time]
    before = np.where(last >= 0, last, following)
    after = np.where(following < len(times), following, last)
    since, length = times[time] - times[before], times[after] - times[before]
    progress = np.divide(since, length, out=np.zeros(len(site)), where=length > 0)
    return Gaps(site, time, before, after, progress, reach=abs(since) * (1 - progress))


def _changes(times: Floats, counts: Floats, by_size: bool) -> Changes:
    # A zero has no logarithm, so it stands for half of the smallest count on its scale.
    smallest = np.where(counts > 0, counts, np.inf).min(axis=None if by_size else 1, keepdims=True)
    logs = np.log(np.maximum(counts, smallest / 2))
    site, time = np.nonzero(~np.isnan(counts))
    same_site = np.diff(site) == 0
    site, start, end = site[1:][same_site], time[:-1][same_site], time[1:][same_site]
    weight = np.ones(len(site))
    if by_size:
        shares = _rough_shares(times, logs)
        # With these weights, the mean of the sites' changes is the change of their total.
        weight = _logarithmic_mean(shares[site, start], shares[site, end])
    size = logs[site, end] - logs[site, start]
    return Changes(site, start, end, times[end] - times[start], size, weight)


def _rough_shares(times: Floats, logs: Floats) -> Floats:
    """Each site's share of the total, with straight lines through its gaps."""
    counted = ~np.isnan(logs)
    lines = [np.interp(times, times[own], row[own]) for row, own in zip(logs, counted, strict=True)]
    sizes: Floats = np.exp(lines)
    return np.asarray(sizes / sizes.sum(axis=0))


def _logarithmic_mean(a: Floats, b: Floats) -> Floats:
    differ = ~np.isclose(a, b, atol=0)
    return np.asarray(np.divide(a - b, np.log(a / b), out=a.copy(), where=differ))


def _shared_path(times: Floats, changes: Changes, sites: int) -> SharedPath:
    start, end, size = changes.start, changes.end, len(times)
    trend = (changes.weight @ changes.size) / (changes.weight @ changes.duration)
    excess = changes.size - trend * changes.duration
    precision = changes.weight / changes.duration

    from_counts = _normal_matrix(start, end, precision, size)
    steady = _normal_matrix(np.arange(size - 1), np.arange(1, size), 1 / np.diff(times), size)
    normal = from_counts + STEADYING * from_counts.trace() / steady.trace() * steady
    inverse = np.zeros((size, size))
    inverse[1:, 1:] = np.linalg.inv(normal[1:, 1:])  # the path starts at 0
    pull = precision * excess
    wiggle = inverse @ (np.bincount(end, pull, size) - np.bincount(start, pull, size))

    # A large site draws the path to itself, so its scatter is judged against the path that the
    # other changes alone would give: the usual leave-one-out residual.
    residual = excess - (wiggle[end] - wiggle[start])
    leverage = precision * (inverse[start, start] + inverse[end, end] - 2 * inverse[start, end])
    squares = (residual / (1 - leverage)) ** 2 / changes.duration
    pooled = np.average(squares, weights=changes.weight)
    scatter = (np.bincount(changes.site, squares, sites) + POOLED_CHANGES * pooled) / (
        np.bincount(changes.site, minlength=sites) + POOLED_CHANGES
    )
    unit_variance = (precision @ residual**2) / (1 - leverage).sum()
    return SharedPath(trend * (times - times[0]) + wiggle, unit_variance * inverse, scatter)


def _normal_matrix(start: Places, end: Places, precision: Floats, size: int) -> Floats:
    """That of least squares for levels, of which the differences `end` − `start` were measured."""
    links = np.zeros((size, size))
    np.add.at(links, (start, end), precision)
    links += links.T
    return np.asarray(np.diag(links.sum(axis=1)) - links)


def _guesses(counts: Floats, gaps: Gaps, level: Floats) -> Floats:
    """Carry the counts on both sides of each gap along the shared path, and blend the two."""

    def carried(source: Places) -> Floats:
        return np.asarray(counts[gaps.site, source] * np.exp(level[gaps.time] - level[source]))

    earlier, later, progress = carried(gaps.before), carried(gaps.after), gaps.progress
    geometric = earlier ** (1 - progress) * later**progress
    # Next to a zero, the geometric mean would be zero all through the gap.
    return np.where(geometric > 0, geometric, earlier * (1 - progress) + later * progress)


def _variance(guesses: Floats, gaps: Gaps, path: SharedPath) -> Floats:
    """The sites' own walks are independent, but an error in the shared path moves all alike."""
    size = len(path.level)
    own = np.bincount(gaps.time, guesses**2 * path.scatter[gaps.site] * gaps.reach, size)
    slopes = np.zeros((size, size))  # of each time's sum, against each time's level
    np.add.at(slopes, (gaps.time, gaps.time), guesses)
    np.add.at(slopes, (gaps.time, gaps.before), -guesses * (1 - gaps.progress))
    np.add.at(slopes, (gaps.time, gaps.after), -guesses * gaps.progress)
    shared = ((slopes @ path.covariance) * slopes).sum(axis=1)
    return np.asarray(own + np.maximum(shared, 0))
