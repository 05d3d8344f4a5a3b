"""What a user can say about a file. The config's keys and the command's options derive from it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

from ..checks import InputError, checked, whole

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
"""In the order in which they are tried."""

SPELLINGS = {mark: name for name, mark in SEPARATORS.items()} | {".": "point", "\\t": "tab"}


def _is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _text(value: object) -> str:
    if _is_many(value):
        raise ValueError(f"{value!r} should be a single value")
    if isinstance(value, float) and value.is_integer():  # as pandas often holds ids and years
        return str(int(value))
    return value.isoformat() if isinstance(value, date) else str(value)


def _words(value: Any) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        raise ValueError(f"{value!r} should be a value or a list")
    return tuple(map(_text, value if _is_many(value) else [value]))


def _flag(value: object) -> bool:
    if value not in (True, False):
        raise ValueError(f"{value!r} should be true or false")
    return bool(value)


def _one_of(*choices: str) -> Callable[[object], str]:
    def check(value: object) -> str:
        if (word := SPELLINGS.get(str(value), str(value).strip().lower())) not in choices:
            raise ValueError(f"{value!r} is unknown; choose from {', '.join(choices)}")
        return word

    return check


def _option(check: Callable[[object], object], description: str, default: object = None) -> Any:
    return field(default=default, metadata={"check": check, "description": description})


def _list_option(description: str) -> Any:
    return _option(_words, description, default=())


@dataclass(frozen=True)
class Options:
    """What is left out is found from the file. One value may stand for a tuple of one."""

    only: tuple[str, ...] = _list_option("The series to use, by name or id; all if not given.")
    start: str | None = _option(_text, "The first time to use: a number or a date.")
    end: str | None = _option(_text, "The last time to use: a number or a date.")
    time: tuple[str, ...] = _list_option(
        "The column of times or dates; or those of the year, month and day."
    )
    count: tuple[str, ...] = _list_option(
        "The column of counts. Several, or `*` for all, give a series each."
    )
    se: tuple[str, ...] = _list_option(
        "The column of standard errors, or the two of a 95% interval; or `none`."
    )
    series: tuple[str, ...] = _list_option("The columns that tell series apart, or `none`.")
    missing: tuple[str, ...] = _list_option(
        "More ways in which a missing count is written, such as -99."
    )
    replicates: bool = _option(
        _flag, "A time may repeat within a series, as when hosts are each sampled once.", False
    )
    repeated: str | None = _option(
        _one_of("sum", "mean", "max"), "Merge the counts of one time by their sum, mean or max."
    )
    combine: str | None = _option(
        _one_of("sum", "index"),
        "Make one series of all, filling in their gaps: sum for sites, index for indices.",
    )
    layout: str | None = _option(
        _one_of("long", "wide"), "long (a row per time) or wide (a column per time)."
    )
    sheet: str | None = _option(_text, "The name of a workbook's sheet, or of a file in a zip.")
    header: int | None = _option(whole(1, 10**6), "The number of the line that names the columns.")
    separator: str | None = _option(_one_of(*SEPARATORS), "tab, semicolon, bar, comma or space.")
    decimal: str | None = _option(_one_of("point", "comma"), "The decimal mark: point or comma.")
    dates: str | None = _option(
        _one_of("dmy", "mdy", "ymd", "my", "serial", "none"),
        "dmy, mdy, ymd or my; serial for a spreadsheet's day numbers; none for plain numbers.",
    )
    encoding: str | None = _option(_text, "The text's encoding, such as cp1250 or shift_jis.")

    def __post_init__(self) -> None:
        for option in fields(self):
            value = option.default
            if (given := getattr(self, option.name)) is not None:
                value = checked(option.name, given, option.metadata["check"])
            object.__setattr__(self, option.name, value)
        if self.replicates and self.repeated:
            raise InputError("repeated", "merges the counts that `replicates` keeps; choose one")
        if self.replicates and self.combine:
            raise InputError("combine", "joins the series that `replicates` keeps; choose one")
        if len(self.time) > 3:
            raise InputError("time", "is one column, or those of the year, month and day")
        if self.layout == "wide" and (self.time or self.count):
            raise InputError("layout", "a wide table has no `time` or `count` column to name")


LIST_OPTIONS = tuple(option.name for option in fields(Options) if option.default == ())
