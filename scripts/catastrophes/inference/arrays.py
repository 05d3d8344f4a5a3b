"""Lists of numbers and of times, from whatever Python, NumPy or pandas holds them in."""

from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from ..checks import InputError
from .native import Array

DURATIONS = "are durations; divide them by the unit you want, such as np.timedelta64(1, 'h')"


def _is_missing(item: Any) -> bool:
    """None, a masked value, NaN or NaT, or pandas' NA, which refuses to be true or false."""
    try:
        return item is None or item is np.ma.masked or bool(item != item)
    except TypeError:
        return True


def _unpacked(key: str, values: Any) -> tuple[Array, Array]:
    """The values that are there, and where they are in the list."""
    # NumPy would turn a list's masked values into numbers, and mixed types into text.
    array = np.atleast_1d(np.asarray(values, object if isinstance(values, list | tuple) else None))
    if array.ndim > 1:
        raise InputError(key, f"must be one list of numbers, not a table of shape {array.shape}")
    if array.dtype == object:
        if any(np.ndim(item) for item in array):
            raise InputError(key, "must be one list of numbers, not a list of lists")
        missing = np.array([_is_missing(item) for item in array], dtype=bool)
    else:
        missing = array != array
    if np.ma.isMaskedArray(values):
        missing |= np.ma.getmaskarray(values)
    return array[~missing], ~missing


def _holds(array: Array, *types: type) -> bool:
    items = array if array.dtype == object else array[:1]
    return any(isinstance(item, types) for item in items)


def _floats(key: str, given: Array, there: Array) -> Array:
    if _holds(given, timedelta, np.timedelta64):
        raise InputError(key, DURATIONS)
    if _holds(given, date, np.datetime64):
        raise InputError(key, "must be numbers (give dates as years, such as 2031.5)")
    floats = np.full(len(there), np.nan)
    try:
        if _holds(given, bool, np.bool_, complex, np.complexfloating):
            raise TypeError
        floats[there] = given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(key, "must be numbers") from None
    if np.isinf(floats).any():
        raise InputError(key, "must be finite")
    return floats


def numbers(key: str, values: Any) -> Array:
    """A list of floats, with NaN wherever one is missing or masked."""
    return _floats(key, *_unpacked(key, values))


def _moment(item: Any) -> date | np.datetime64:
    """A date as its own clock showed it, whatever the time zone."""
    if hasattr(item, "to_timestamp"):  # a period of pandas
        item = item.to_timestamp()
    if not isinstance(item, date | np.datetime64):
        raise InputError("times", f"mix dates with {item!r}; give only dates, or only numbers")
    return item.replace(tzinfo=None) if isinstance(item, datetime) else item


def read_times(values: Any) -> Array:
    """As `numbers`, but dates become years, as they do in a file of counts."""
    given, there = _unpacked("times", values)
    if _holds(given, date, np.datetime64) or any(hasattr(t, "to_timestamp") for t in given[:1]):
        moments = np.array([_moment(item) for item in given], dtype="datetime64[us]")
        years = moments.astype("datetime64[Y]")
        start, end = years.astype(moments.dtype), (years + 1).astype(moments.dtype)
        given = 1970 + years.astype(int) + (moments - start) / (end - start)
    return _floats("times", given, there)


def read_labels(key: str, values: Any) -> Array:
    """Text for each value, and None wherever one is missing or masked."""
    given, there = _unpacked(key, values)
    labels = np.full(len(there), None)
    labels[there] = [str(item) for item in given]
    return labels
