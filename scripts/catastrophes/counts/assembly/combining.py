"""`combine`: one series from several sites or indices, and what to say of its filled gaps."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...checks import InputError
from ...report.caveats import Caveat
from ..arrays import Floats, Mask
from ..layout.entries import MAX_COUNTS
from ..layout.vocabulary import TOTAL, words_in
from ..series import Series
from ..timescales import Timescale
from ..values.cells import folded
from ..wording import MAX_SERIES_NAMED, first_few, quoted
from .account import ReadingNotes
from .filling import fill

NAMES = {"sum": "total", "index": "index"}
"""What the combined series is called."""
INDEX_MEAN = 100.0
MAX_TIMES = 2000
"""Filling inverts a matrix with a row for each time, which takes seconds at this size."""
MUCH_FILLED = 0.1
"""A caveat is given once this share of the average total was filled in. It lies well below the
30% of missing counts at which validation/sites.py measures the effect on a risk."""
LONG_ABSENCE, LARGE_ABSENCE = 3, 0.1
"""Sites that lack this many of the first or last times, and are given this share of the total
there, get a caveat: they may have been empty, which would move a change by about that share."""
FEWEST_TO_MATCH = 3
"""A series that equals the sum of the others at this many times, and at all its times, is their
total. Fewer could be chance."""


@dataclass(frozen=True)
class Sites:
    """The series that are combined, as tables of [site, time] with NaN where there is no count."""

    names: list[str]
    times: Floats
    counts: Floats
    se: Floats

    @property
    def counted(self) -> Mask:
        return ~np.isnan(self.counts)

    def where(self, which: Mask) -> "Sites":
        """Some of the sites, at the times when any of those was counted."""
        names = [name for name, kept in zip(self.names, which, strict=True) if kept]
        used = self.counted[which].any(axis=0)
        return Sites(names, self.times[used], self.counts[which][:, used], self.se[which][:, used])


def combine(
    series: dict[str, Series], how: str, scale: Timescale, notes: ReadingNotes
) -> dict[str, Series]:
    """The sum of the series, or their mean on one scale. What was done is added to `notes`."""
    if scale.dated:
        series = _in_rounds(series, notes)
    sites = _without_totals(_tabulated(series), notes)
    _check(sites, how, scale)
    counts, variance = _filled(sites, how)

    total = counts.sum(axis=0)
    se = np.sqrt(variance + _counting_variance(sites, counts))
    shares = np.divide(counts, total, out=np.zeros_like(counts), where=total > 0)
    if how == "index":  # each has an equal say, whatever its value at the time
        shares = np.full_like(counts, 1 / len(counts))
    filled_share = np.where(sites.counted, 0, shares).sum(axis=0)
    notes.how.append(_account(sites, how, filled_share, scale))

    caveats = [
        Caveat(caveat.code, f"{quoted(name)}: {caveat.text}")
        for name in sites.names
        for caveat in series[name].caveats
    ]
    caveats += _misspelt(sites)
    if filled_share.mean() >= MUCH_FILLED:
        caveats.append(_much_filled(how, float(filled_share.mean())))
    if how == "sum":
        caveats += _absences(sites, shares, scale)
    return {NAMES[how]: Series(sites.times, total, se, tuple(caveats))}


def _in_rounds(series: dict[str, Series], notes: ReadingNotes) -> dict[str, Series]:
    """Give one date to the counts of one survey, which seldom reaches all sites on the same day.

    A pause of over half the usual time between a site's counts ends a round. If some site was then
    counted twice in a round, there are no rounds, and the dates stay as they are.
    """
    dates = np.unique(np.concatenate([own.times for own in series.values()]))
    waits = np.concatenate([np.diff(own.times) for own in series.values()])
    if not len(waits):
        return series
    round_of = np.cumsum(np.diff(dates, prepend=dates[0]) > np.median(waits) / 2)
    rounds = np.split(dates, np.flatnonzero(np.diff(round_of)) + 1)
    middles = np.array([days[(len(days) - 1) // 2] for days in rounds])
    moved = {name: middles[round_of[dates.searchsorted(s.times)]] for name, s in series.items()}
    if len(rounds) == len(dates) or any(0 in np.diff(times) for times in moved.values()):
        return series
    notes.how.append(f"{len(dates):,} dates as {len(rounds):,} surveys, each at its middle date")
    return {name: replace(own, times=moved[name]) for name, own in series.items()}


def _tabulated(series: dict[str, Series]) -> Sites:
    times = np.unique(np.concatenate([own.times for own in series.values()]))
    if len(times) > MAX_TIMES or len(times) * len(series) > MAX_COUNTS:
        raise InputError(
            "combine",
            f"has {len(series):,} series at {len(times):,} times, and `combine` stops at "
            f"{MAX_TIMES:,} times or {MAX_COUNTS:,} counts; choose fewer with `only`, `start` and "
            "`end`, or name a column of years with `time`",
        )
    counts, se = np.full((2, len(series), len(times)), np.nan)
    for site, own in enumerate(series.values()):
        places = times.searchsorted(own.times)
        counts[site, places] = own.counts
        if own.se is not None:
            se[site, places] = own.se
    return Sites(list(series), times, counts, se)


def _without_totals(sites: Sites, notes: ReadingNotes) -> Sites:
    """A total that the file already holds would be counted twice."""
    is_total = np.array([_is_called_total(name) for name in sites.names])
    if is_total.all():  # as in "total north" and "total south"
        is_total[:] = False
    if not is_total.any() and len(sites.names) > 2:
        others = np.nansum(sites.counts, axis=0) - sites.counts
        matches = np.isclose(sites.counts, others, atol=0)
        often = (matches & (sites.counts > 0)).sum(axis=1) >= FEWEST_TO_MATCH
        is_total = often & (matches == sites.counted).all(axis=1)
        for site in np.flatnonzero(is_total):
            text = (
                f"{quoted(sites.names[site])} was left out, since it always equals the sum of the "
                "other series. If it is a site of its own, the total is too small."
            )
            notes.caveats.append(Caveat("taken for a total", text))
    if is_total.any():
        names = [quoted(sites.names[site]) for site in np.flatnonzero(is_total)]
        notes.left_out.append(f"{first_few(names)} as a total of the other series")
    return sites.where(~is_total)


def _is_called_total(name: str) -> bool:
    return "total" in words_in(name) or any(map(TOTAL.fullmatch, folded(name).split(" / ")))


def _check(sites: Sites, how: str, scale: Timescale) -> None:
    if len(sites.names) < 2:
        raise InputError(
            "combine",
            f"has only the series {quoted(sites.names[0])}, so there is nothing to combine; name "
            "the column of sites with `series`, or a column for each site with `count`",
        )
    is_empty = ~(sites.counts > 0).any(axis=1)
    if how == "index" and is_empty.any():
        name = quoted(sites.names[int(is_empty.argmax())])
        cause = f"{name} is always 0, and so has no scale as an index; leave it out with `only`"
        raise InputError("combine", cause)
    if sites.counted.all() or is_empty.all():
        return
    if sites.counted[~is_empty].sum(axis=1).max() < 2:
        raise InputError("combine", "no series has two counts, so its gaps cannot be filled in")
    has_begun = np.logical_or.accumulate(sites.counted, axis=1)
    goes_on = np.logical_or.accumulate(sites.counted[:, ::-1], axis=1)[:, ::-1]
    is_spanned = (has_begun[:, :-1] & goes_on[:, 1:]).any(axis=0)
    if how == "index" and not is_spanned.all():
        last, first = map(scale.show, sites.times[is_spanned.argmin() :][:2].tolist())
        raise InputError(
            "combine",
            f"no index runs from {last} or before to {first} or after, so their scales cannot be "
            "matched; choose one side with `start` or `end`",
        )


def _filled(sites: Sites, how: str) -> tuple[Floats, Floats]:
    """The table that is to be summed over sites, and the variance that filling gives each sum."""
    counts, occupied = np.nan_to_num(sites.counts), (sites.counts > 0).any(axis=1)
    if not occupied.any():
        return counts, np.zeros(len(sites.times))
    if how == "sum":
        counts[occupied], variance = fill(sites.times, sites.counts[occupied], by_size=True)
        were_whole = (sites.counts[sites.counted] % 1 == 0).all()
        return counts.round() if were_whole else counts, variance
    # Indices cover different periods, so their means compare only once their gaps are filled.
    means = fill(sites.times, sites.counts, by_size=False).counts.mean(axis=1, keepdims=True)
    return fill(sites.times, sites.counts / means * INDEX_MEAN / len(means), by_size=False)


def _counting_variance(sites: Sites, counts: Floats) -> Floats:
    """From the file's own standard errors, taken as independent and scaled as `counts` were.

    As in a fit, a count with no standard error gets the median one, relative to its size.
    """
    is_known = np.isfinite(sites.se) & (sites.counts > 0)
    if not is_known.any():
        return np.zeros(len(sites.times))
    relative = sites.se[is_known] / sites.counts[is_known]
    errors = np.where(sites.counted, np.median(relative) * counts, 0)
    errors[is_known] = relative * counts[is_known]
    return np.asarray((errors**2).sum(axis=0))


def _percent(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def _account(sites: Sites, how: str, filled_share: Floats, scale: Timescale) -> str:
    names = first_few([quoted(name) for name in sites.names])
    made = f"the sum of {names} as one series"
    if how == "index":
        made = f"{names} as one index, with equal weights and a mean of {INDEX_MEAN:g}"
    if not (gaps := int((~sites.counted).sum())):
        return f"{made}, with nothing filled in"
    worst = int(filled_share.argmax())
    return (
        f"{made}, with {gaps:,} of {sites.counts.size:,} counts filled in "
        f"({_percent(filled_share.mean())} of the {NAMES[how]} on average, and "
        f"{_percent(filled_share[worst])} for {scale.show(sites.times[worst])})"
    )


def _misspelt(sites: Sites) -> Iterator[Caveat]:
    """One site under two spellings is filled in twice. They are then never counted together."""
    first_with: dict[tuple[str, ...], int] = {}
    for site, name in enumerate(sites.names):
        other = first_with.setdefault(tuple(re.findall(r"[^\W\d_]|\d+", folded(name))), site)
        if not (sites.counted[site] & sites.counted[other]).any():
            yield Caveat(
                "one site twice",
                f"{quoted(sites.names[other])} and {quoted(name)} were taken for two series. If "
                "they are one, it is counted twice; spell it one way.",
            )


def _much_filled(how: str, share: float) -> Caveat:
    return Caveat(
        "gaps filled in",
        f"On average {_percent(share)} of the {NAMES[how]} was filled in. A crash that fell in a "
        "gap is missed or spread over several counts, so the risk may be too low; compare it with "
        "that of the best-counted series, chosen with `only`.",
    )


def _absences(sites: Sites, shares: Floats, scale: Timescale) -> Iterator[Caveat]:
    """Caveats about the sites whose counts stop early or start late."""

    def absent(period: slice, end: int) -> str | None:
        which = np.asarray(~sites.counted[:, period].any(axis=1))
        if (share := shares[which, end].sum()) < LARGE_ABSENCE:
            return None
        largest_first = [site for site in np.argsort(-shares[:, end]) if which[site]]
        names = first_few([quoted(sites.names[site]) for site in largest_first], MAX_SERIES_NAMED)
        return f"Of the total for {scale.show(sites.times[end])}, {_percent(share)} is for {names}"

    if stopped := absent(slice(-LONG_ABSENCE, None), -1):
        yield Caveat(
            "sites no longer counted",
            f"{stopped}, where counting had stopped. If that is because none were left, the "
            "decline and the risk are too low; write 0 for those times.",
        )
    if late := absent(slice(LONG_ABSENCE), 0):
        yield Caveat(
            "sites not yet counted",
            f"{late}, where counting had not begun. If that is because none were there yet, the "
            "early totals and any decline are too large; write 0 for those times.",
        )
