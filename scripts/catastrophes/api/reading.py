"""`read_counts`: the reader of counts, for Python users."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import fields
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ..checks import InputError
from ..counts import Counts, Options, read
from . import timescales

MAX_WARNINGS = 5
"""About single series. A large file could give thousands."""

Names = str | int | Sequence[str | int] | None


def read_counts(
    path: str | os.PathLike[str],
    *,
    only: Names = None,
    start: float | str | date | None = None,
    end: float | str | date | None = None,
    time: Names = None,
    count: Names = None,
    se: Names = None,
    series: Names = None,
    missing: str | float | Sequence[str | float] | None = None,
    replicates: bool = False,
    repeated: str | None = None,
    combine: str | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    header: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    skip_faulty: bool = False,
    **unknown: Any,
) -> pd.DataFrame:
    """Read a file of counts into a table with a row for each count.

    Most files need no option. What is left out is found from the file where there is no doubt,
    and otherwise the error names the option that settles it. Columns are given by name, in any
    case, or by position from 1.

    Parameters
    ----------
    path : str or path
        Delimited text or an xlsx or xls workbook, which may be compressed or in an archive.
    only : str or list of str, optional
        The series to keep: by name or id, or by a value in any column of text.
    start, end : number, str or date, optional
        The first and last time to keep. Both are included, and a year includes all its dates.
    time : str or list of str, optional
        The column of times or dates; or those of the year, month and day.
    count : str or list of str, optional
        The column of counts. Several columns give a series each, and so does "*", which stands for
        all that hold numbers, except row numbers, weather and effort.
    se : str or list of str, optional
        For each column of counts, that of its standard errors or the two of its 95% interval.
        "none" ignores any errors in the file.
    series : str or list of str, optional
        The columns that tell series apart, or "none" if all rows are of one series.
    missing : str, number or list, optional
        More ways in which a missing count is written, such as -99.
    replicates : bool, default False
        Whether a time may repeat within a series, as when hosts are each sampled once.
    repeated : {"sum", "mean", "max"}, optional
        How to merge the counts that one series has for one time.
    combine : {"sum", "index"}, optional
        Make one series of all, filling in their gaps. "sum" adds up the sites of one population,
        and "index" averages indices of it that are on different scales.
    layout : {"long", "wide"}, optional
        Whether the file has a row or a column for each time.
    sheet : str, optional
        The name of a workbook's sheet, or of a file in an archive.
    header : int, optional
        The number of the line that names the columns, from 1.
    separator : {"tab", "semicolon", "bar", "comma", "space"}, optional
        What stands between the cells of a text file.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    dates : {"dmy", "mdy", "ymd", "my", "serial", "none"}, optional
        The order of day, month and year. "serial" is for a spreadsheet's day numbers, and "none"
        for plain numbers that only look like dates or years.
    encoding : str, optional
        That of a text file, such as "cp1250" or "shift_jis".
    skip_faulty : bool, default False
        Whether to leave out the series that have a fault, with a warning, instead of raising.

    Returns
    -------
    pandas.DataFrame
        The columns are `series`, `time` and `count`, sorted and without missing counts. Dates
        become years with a fraction. A column `se` holds standard errors, in the counts' unit, if
        the file has any or if series were combined. `attrs["account"]` says what was read and what
        was left out, and `attrs["notes"]` lists the warnings. `attrs["timescale"]` holds the times'
        unit, which `fit` finds there when it is given the column `time`.

    Raises
    ------
    InputError
        If the file cannot be read beyond doubt, a chosen series has a fault, or an option cannot
        apply to the file.

    Warns
    -----
    UserWarning
        For whatever may have been misread, and when much of a combined series was filled in.

    Examples
    --------
    Two made-up colonies halve every year, and one of them was not counted in 2022.

    >>> import pathlib, tempfile
    >>> import catastrophes as c
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "colonies.csv")
    >>> _ = path.write_text("year,North,South\\n2021,800,80\\n2022,400,\\n2023,200,20\\n")
    >>> c.read_counts(path, count="South")
      series    time  count
    0  South  2021.0   80.0
    1  South  2023.0   20.0
    >>> c.read_counts(path, count="*", combine="sum")["count"].tolist()
    [880.0, 440.0, 220.0]
    >>> folder.cleanup()
    """
    arguments = locals()
    known = [option.name for option in fields(Options)]
    for key in unknown:
        raise InputError(key, f"unknown option; choose from {', '.join(known)}")
    if not isinstance(path, str | os.PathLike):
        raise InputError("path", f"should be a file's name, not a {type(path).__name__}")
    if skip_faulty and combine:
        cause = "would combine only some of the series; choose those with `only` instead"
        raise InputError("skip_faulty", cause)
    found = read(path, Options(**{name: arguments[name] for name in known}))

    notes = [*_faults(found, skip_faulty), *_caveats(found)]
    for note in notes:
        warnings.warn(note, stacklevel=2)
    table = _table(found)
    table.attrs["account"] = " ".join([found.account, *(caveat.text for caveat in found.caveats)])
    table.attrs["notes"] = notes
    # Not table["time"]: pandas 2 would keep that column, and hand it out without this attribute.
    times = np.concatenate([own.times for own in found.series.values()])
    table.attrs[timescales.KEY] = timescales.as_attribute(found.timescale, times)
    return table


def _faults(found: Counts, skip_faulty: bool) -> list[str]:
    if not found.faults:
        return []
    name, fault = next(iter(found.faults.items()))
    which = f"{len(found.faults):,} series with a fault, the first being {name!r}"
    if not skip_faulty:
        raise InputError(fault.key, f"{fault.cause} (skip_faulty=True leaves out {which})")
    return [f"Left out {which}: {fault.cause}"]


def _caveats(found: Counts) -> list[str]:
    own = [(name, caveat) for name, series in found.series.items() for caveat in series.caveats]
    shown = [f"{name!r}: {caveat.text}" for name, caveat in own[:MAX_WARNINGS]]
    if rest := own[MAX_WARNINGS:]:
        shown.append(f"There are {len(rest):,} more doubts; read a series with `only` for its own.")
    return [*(caveat.text for caveat in found.caveats), *shown]


def _table(found: Counts) -> pd.DataFrame:
    series = found.series.values()
    names = np.array(list(found.series), object)
    table = pd.DataFrame(
        {
            "series": np.repeat(names, [len(own.times) for own in series]),
            "time": np.concatenate([own.times for own in series]),
            "count": np.concatenate([own.counts for own in series]),
        }
    )
    if errors := [own.se for own in series if own.se is not None]:
        table["se"] = np.concatenate(errors)
    return table
