"""Which merged counts lack one of their parts, and so are no counts.

A *total* here is whatever `repeated` makes of the counts of one series and time, be it their sum,
mean or maximum. A *part* is what one of those counts is of, such as a site.
"""

import numpy as np

from ...checks import InputError
from ..arrays import Floats, Mask, Places, by_series
from ..layout.vocabulary import HOST, NAME, REMARKS, TIME, bare_name
from ..values.cells import label
from ..wording import MAX_SERIES_NAMED, MAX_TIMES_NAMED, first_few, quoted
from .merging import SortedCounts
from .observations import Faults, Observations

LARGEST_SHIFT = 0.1
"""A mean or maximum is dropped if the parts that it lacks would move it by more than this share,
which is about the error of a good count."""
NOUNS = {"sum": "total", "mean": "mean", "max": "maximum"}


def complete_totals(
    observed: Observations, counts: SortedCounts, how: str
) -> tuple[SortedCounts, Faults]:
    """The counts of the totals that lack nothing, and a fault for each series that has none."""
    total = np.cumsum(counts.starts()) - 1
    labels = _part_labels(observed, counts, total, how)
    counted = ~np.isnan(counts.counts)
    has_count = np.bincount(total, counted) > 0
    lacks_part = _lacks_part(counts, total, _group_numbers(counts.series, *labels), how)
    incomplete = (lacks_part & has_count)[total]
    kept = counted & ~incomplete

    faults = _report_incomplete(observed, counts, incomplete, kept, how)
    if how == "sum" and not labels:  # only the number of its rows can show what a total lacks
        rows = np.bincount(total, counted)[total]
        is_short = (rows > 0) & (rows < _largest_by(counts.series, rows)[counts.series])
        _report_short(observed, counts, is_short & ~incomplete)
    return counts.where(kept), faults


def _lacks_part(counts: SortedCounts, total: Places, part: Places, how: str) -> Mask:
    """For each total, compare the parts that it has with all that its series ever has."""
    counted, series_of_total = ~np.isnan(counts.counts), counts.series[counts.starts()]
    visits = np.bincount(part, counted)
    typical = np.bincount(part, np.nan_to_num(counts.counts)) / np.maximum(visits, 1)

    def merged(groups: Places, places: Places) -> Floats:
        """For each group, the number of its parts, or what their typical counts merge to."""
        size, own, values = groups[-1] + 1, groups[places], typical[part[places]]
        number = np.bincount(own, minlength=size)
        if how == "sum":
            return number.astype(float)
        if how == "mean":
            return np.bincount(own, values, size) / np.maximum(number, 1)
        return _largest_by(own, values, size)

    one_per_part = np.unique(part, return_index=True)[1][visits > 0]
    firsts = np.unique(_group_numbers(total, part)[counted], return_index=True)[1]
    one_per_part_and_total = np.flatnonzero(counted)[firsts]
    found = merged(total, one_per_part_and_total)
    whole = merged(counts.series, one_per_part)[series_of_total]
    if how != "sum":
        return np.asarray(abs(found - whole) > LARGEST_SHIFT * whole)
    has_blank = np.bincount(total, ~counted & (visits[part] > 0)) > 0
    return np.asarray((found < whole) | has_blank)


def _part_labels(
    observed: Observations, counts: SortedCounts, total: Places, how: str
) -> list[Places]:
    """Codes for each count, from each column that tells the parts of a total apart."""
    table, columns, entries = observed.table, observed.columns, observed.entries
    if not columns.time:  # each row of a wide table is a part
        return [entries.line[counts.entry].astype(np.intp)]
    totals, rows = total[-1] + 1, len(total)
    named, unnamed = [], []
    for place, column in enumerate(columns.labels):
        heading = bare_name(table.names[column])
        is_named = bool(NAME.fullmatch(heading))
        if column in columns.others and (REMARKS.fullmatch(heading) or TIME.fullmatch(heading)):
            continue  # it is a label only for the sake of `only`
        if how != "sum" and (HOST.match(heading) or not is_named):
            continue  # visits and replicates stand in for each other
        cells = [label(key[place]) for key in entries.keys]
        codes = np.unique(cells, return_inverse=True)[1][entries.key[counts.entry]]
        labels_in_series = _group_numbers(counts.series, codes).max() + 1
        labels_in_totals = _group_numbers(total, codes).max() + 1
        if labels_in_series == labels_in_totals and (heading in ("id", "name") or not is_named):
            continue  # it never recurs, and may number the rows
        # Where no total has two rows, the sites were never counted at one time.
        if labels_in_totals == totals < rows:
            continue  # it is the same throughout each total
        if is_named:
            named.append(codes)
        elif labels_in_totals == rows > totals:
            # Under any other heading, the fullest total of each series must hold all its labels.
            fullest = _largest_by(counts.series, np.bincount(total)[total])
            if labels_in_series == fullest.sum():
                unnamed.append(codes)
    return named or unnamed[:1]


def _report_incomplete(
    observed: Observations, counts: SortedCounts, incomplete: Mask, kept: Mask, how: str
) -> Faults:
    """A series that keeps some total gets a caveat, and one that keeps none a fault."""
    noun = NOUNS[how]
    remedy = (
        "write 0 where none were seen, or choose sites and times with `only`, `start` and `end`"
    )
    if how == "sum":
        remedy += ", or fill in the gaps by setting `combine` to sum, with a series for each site"
    survivors, faults, named = set(counts.series[kept].tolist()), {}, []
    for series, places in by_series(counts.series, incomplete):
        when, name = _when(observed, counts.time[places]), quoted(observed.series_names[series])
        if series in survivors:
            named.append(f"{name}: {when}" if len(observed.series_names) > 1 else when)
            text = (
                f"The {noun} is missing for {when}, when a site or other part was not counted; to "
                f"keep it, {remedy}."
            )
            observed.notes.warn(series, "incomplete total", text)
        else:
            cause = f"every {noun} of {name} lacks a site or other part; {remedy}"
            if observed.columns.time and observed.timescale.dated:
                cause += ", or name a column of years with `time`"
            faults[series] = InputError("repeated", cause)

    lost = incomplete & counts.starts() & ~np.isin(counts.series, list(faults))
    more = "; …" if len(named) > MAX_SERIES_NAMED else ""
    listed = f"({'; '.join(named[:MAX_SERIES_NAMED])}{more})"
    observed.notes.leave_out(int(lost.sum()), f"incomplete {noun}", listed)
    return faults


def _report_short(observed: Observations, counts: SortedCounts, is_short: Mask) -> None:
    for series, places in by_series(counts.series, is_short):
        text = (
            f"The total for {_when(observed, counts.time[places])} is of fewer rows than others; "
            "if a site was not counted then, add a row for it with a blank count."
        )
        observed.notes.warn(series, "total of fewer rows", text)


def _when(observed: Observations, times: Floats) -> str:
    return first_few(list(map(observed.timescale.show, np.unique(times).tolist())), MAX_TIMES_NAMED)


def _largest_by(groups: Places, values: Floats | Places, size: int | None = None) -> Floats:
    """The largest of each group's values, and 0 for a group with none. `groups` is in order."""
    largest = np.zeros(groups[-1] + 1 if size is None else size)
    np.maximum.at(largest, groups, values)
    return largest


def _group_numbers(first: Places, *others: Places) -> Places:
    """A number from 0 up for each distinct combination."""
    codes = np.unique(first, return_inverse=True)[1]
    for other in others:
        codes = np.unique(codes * (int(other.max()) + 1) + other, return_inverse=True)[1]
    return codes
