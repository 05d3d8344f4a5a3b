"""The unit of the times that a Python user passes, and how `read_counts` hands it on."""

from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..counts import Timescale, judge_times
from ..inference.arrays import read_times

KEY = "timescale"
"""In the `attrs` of a table, which pandas passes on to its columns and rows."""


def as_attribute(timescale: Timescale, times: NDArray[np.float64]) -> dict[str, Any]:
    """In plain values, since pandas stores `attrs` as JSON."""
    return asdict(timescale) | _extent(times)


def timescale_of(times: ArrayLike) -> Timescale:
    """That of the file which the times were read from, or else what their type and name show."""
    numbers = read_times(times)
    numbers = numbers[~np.isnan(numbers)]
    stored = getattr(times, "attrs", {}).get(KEY)
    name = getattr(times, "name", None)
    if len(numbers) and _holds_dates(times):
        return judge_times(numbers, dated=True)
    if len(numbers) and name == "time" and isinstance(stored, dict) and _is_part(numbers, stored):
        return Timescale(stored["unit"], stored["form"], stored["guessed"])
    return judge_times(numbers, name if isinstance(name, str) else "")


def _holds_dates(times: ArrayLike) -> bool:
    items = np.ravel(np.asarray(times, object if isinstance(times, list | tuple) else None))
    if items.dtype != object:
        return items.dtype.kind == "M"
    return any(isinstance(t, date | np.datetime64) or hasattr(t, "to_timestamp") for t in items)


def _extent(times: NDArray[np.float64]) -> dict[str, float]:
    distinct = np.unique(times)
    step = np.diff(distinct).min() if len(distinct) > 1 else 0.0
    return {"first": float(distinct[0]), "last": float(distinct[-1]), "step": float(step)}


def _is_part(times: NDArray[np.float64], stored: dict[str, Any]) -> bool:
    """Whether these can be some of the times that were read.

    pandas keeps `attrs` through arithmetic too, after which the unit would be wrong.
    """
    own = _extent(times)
    is_within = stored["first"] <= own["first"] and own["last"] <= stored["last"]
    return bool(is_within and (own["step"] >= stored["step"] or not own["step"]))
