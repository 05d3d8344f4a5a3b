"""`read_counts`: the reader of counts, for Python users."""

import os
import warnings
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ..checks import InputError
from ..counts import Counts, read
from ..counts.options import Options

MAX_WARNINGS = 5


def read_counts(
    path: str | os.PathLike[str], *, skip_faulty: bool = False, **options: Any
) -> pd.DataFrame:
    """The counts in a text file, workbook or archive, as columns series, time and count.

    A column `se` is added if the file has standard errors or intervals. `only` chooses series, and
    `start` and `end` times. `time`, `count`, `se` and `series` name the file's columns, and are
    guessed where there is no doubt. Errors name the other options when they are needed.

    Dates become years, missing counts are left out, `attrs["account"]` says what was read, and
    what may have been misread gets a warning. A fault in a chosen series raises InputError;
    `skip_faulty` leaves those series out and warns.
    """
    known = [field.name for field in fields(Options)]
    for key in options:
        if key not in known:
            raise InputError(key, f"unknown option; choose from {', '.join(known)}")
    if not isinstance(path, str | os.PathLike):
        raise InputError("path", f"should be a file's name, not a {type(path).__name__}")
    found = read(path, Options(**options))
    if found.faults:
        name, fault = next(iter(found.faults.items()))
        which = f"{len(found.faults):,} series with a fault, the first being {name!r}"
        if not skip_faulty:
            raise InputError(fault.key, f"{fault.cause} (skip_faulty=True leaves out {which})")
        warnings.warn(f"Left out {which}: {fault.cause}", stacklevel=2)
    for doubt in _doubts(found):
        warnings.warn(doubt, stacklevel=2)
    series = found.series.values()
    table = pd.DataFrame(
        {
            "series": np.repeat(
                np.array(list(found.series), object), [len(s.times) for s in series]
            ),
            "time": np.concatenate([s.times for s in series]),
            "count": np.concatenate([s.counts for s in series]),
        }
    )
    if errors := [s.se for s in series if s.se is not None]:
        table["se"] = np.concatenate(errors)
    table.attrs["account"] = " ".join([found.account, *found.doubts])
    return table


def _doubts(found: Counts) -> list[str]:
    own = [(name, doubt) for name, series in found.series.items() for doubt in series.doubts]
    shown = [f"{name!r}: {doubt}" for name, doubt in own[:MAX_WARNINGS]]
    if rest := own[MAX_WARNINGS:]:
        shown.append(f"There are {len(rest):,} more doubts; read a series with `only` for its own.")
    return [*found.doubts, *shown]
