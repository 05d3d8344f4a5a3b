"""What a user can say about a file. Each field is a config key and a command option."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import partial

from ..checks import InputError, checked, whole

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
"""In the order in which they are tried."""

CHOICES = {
    "repeated": ("sum", "mean", "max"),
    "layout": ("long", "wide"),
    "separator": tuple(SEPARATORS),
    "decimal": ("point", "comma"),
    "dates": ("dmy", "mdy", "ymd", "serial", "none"),
}
SPELLINGS = {mark: name for name, mark in SEPARATORS.items()} | {".": "point", "\\t": "tab"}


@dataclass(frozen=True)
class Options:
    """What is left out is found from the file. One value may stand for a tuple of one."""

    time: tuple[str, ...] = ()
    """The column of times or dates; or those of the year, month and day."""
    count: tuple[str, ...] = ()
    """The column of counts. Several, or `*` for all that hold numbers, give a series each."""
    series: tuple[str, ...] = ()
    """The columns that tell series apart, or `none`."""
    missing: tuple[str, ...] = ()
    """More ways in which a missing count is written, such as -99."""
    replicates: bool = False
    """A time may repeat within a series, as when several hosts are sampled at once."""
    repeated: str | None = None
    """Merge the counts of one time by their sum, mean or max."""
    layout: str | None = None
    """long (a row per time) or wide (a column per time)."""
    sheet: str | None = None
    """The name of a workbook's sheet."""
    header: int | None = None
    """The number of the line that names the columns."""
    separator: str | None = None
    """tab, semicolon, bar, comma or space."""
    decimal: str | None = None
    """The decimal mark: point or comma."""
    dates: str | None = None
    """dmy, mdy or ymd; serial for a spreadsheet's day numbers; none for plain numbers."""
    encoding: str | None = None
    """The text's encoding, such as cp1250 or shift_jis."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = checked(field.name, getattr(self, field.name), partial(_tidy, field.name))
            object.__setattr__(self, field.name, value)
        if self.replicates and self.repeated:
            raise InputError("repeated", "merges the counts that `replicates` keeps; choose one")
        if len(self.time) > 3:
            raise InputError("time", "is one column, or those of the year, month and day")
        if self.layout == "wide" and (self.time or self.count):
            raise InputError("layout", "a wide table has no `time` or `count` column to name")


def _tidy(key: str, value: object) -> object:
    if key in ("time", "count", "series", "missing"):
        if isinstance(value, Iterable) and not isinstance(value, str):
            return tuple(map(str, value))
        return () if value is None else (str(value),)
    if key == "replicates":
        if value not in (True, False, None):
            raise ValueError(f"{value!r} should be true or false")
        return bool(value)
    if value is None:
        return None
    if key == "header":
        return whole(1, 10**6)(value)
    if key not in CHOICES:
        return str(value)
    if (word := SPELLINGS.get(str(value), str(value).strip().lower())) not in CHOICES[key]:
        raise ValueError(f"{value!r} is unknown; choose from {', '.join(CHOICES[key])}")
    return word
