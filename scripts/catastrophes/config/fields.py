"""The kinds of value that a config holds, read as people type them."""

import difflib
import unicodedata
from collections.abc import Callable, Iterable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, model_validator

from .. import checks

MAX_GRID = 1000
"""Values of one parameter. More is likelier a slip, such as `points: 1e4`, than a wish."""

MAX_NAME, MAX_NAME_BYTES = 60, 190
"""A name becomes part of files' names, which most systems limit to 255 bytes."""

# How a number appears in the published schema.
NUMBER: dict[str, Any] = {"type": ["number", "string"]}
AS_NUMBER = WithJsonSchema(NUMBER)


def suggestion(word: object, choices: Iterable[str]) -> str:
    """For an unknown word: the choice that was probably meant, or else all of them."""
    known = {choice.lower(): choice for choice in choices}
    if near := difflib.get_close_matches(str(word).lower(), known, n=1, cutoff=0.6):
        return f"did you mean {known[near[0]]!r}?"
    return f"choose from {', '.join(known.values())}"


def one_of(*choices: str) -> BeforeValidator:
    def check(value: object) -> str:
        if (word := str(value).strip().lower()) not in choices:
            raise ValueError(f"{value!r} is unknown; {suggestion(value, choices)}")
        return word

    return BeforeValidator(check)


def safe_name(name: str) -> str:
    """Letters and digits of any script, with their marks and joiners: fit for a file or column."""
    rest = all(c in "_-\u200c\u200d" or unicodedata.category(c)[0] in "LMN" for c in name)
    is_short = len(name) <= MAX_NAME and len(name.encode()) <= MAX_NAME_BYTES
    if not (rest and name[:1].isalnum() and is_short):
        raise ValueError(
            f"{name!r} is not safe as a file name; use up to {MAX_NAME} letters, digits, "
            "_ and -, starting with a letter or digit"
        )
    return name


def by_safe_name(blocks: object) -> object:
    """Named blocks, in the order of their names."""
    if not isinstance(blocks, dict):
        return blocks
    taken: dict[str, str] = {}
    for name in map(safe_name, map(str, blocks)):
        on_disk = unicodedata.normalize("NFC", name.casefold())
        if (other := taken.setdefault(on_disk, name)) != name:
            raise ValueError(f"{name!r} and {other!r} are one file name on some systems")
    return {str(name): blocks[name] for name in sorted(blocks, key=str)}


def rounding(check: Callable[[object], float]) -> BeforeValidator:
    return BeforeValidator(lambda value: checks.rounded(check(value)))


class Section(BaseModel):
    """A block of the config. Unknown keys are refused, and a null means the default."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: object) -> dict[str, Any]:
        if not isinstance(values, dict):
            raise ValueError(f"{values!r} should be a block of `key: value` lines")
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        for key in values:
            if key not in keys:
                raise checks.InputError(str(key), f"unknown key; {suggestion(key, keys)}")
        return {key: value for key, value in values.items() if value is not None}


class Range(Section):
    """Evenly spaced values, both ends included."""

    start: Annotated[float, BeforeValidator(checks.number), AS_NUMBER] = Field(alias="from")
    to: Annotated[float, BeforeValidator(checks.number), AS_NUMBER]
    points: Annotated[int, BeforeValidator(checks.whole(2, MAX_GRID))]
    spacing: Annotated[Literal["linear", "log"], one_of("linear", "log")] = "linear"

    def values(self) -> list[float]:
        shares = [i / (self.points - 1) for i in range(self.points)]
        if self.start == self.to:
            raise ValueError(f"{self.to:g} appears twice, as both ends of a range")
        if self.spacing == "linear":
            return [self.start * (1 - share) + self.to * share for share in shares]
        if min(self.start, self.to) <= 0:
            raise ValueError(f"log spacing needs ends above 0, not {self.start:g} and {self.to:g}")
        return [self.start * (self.to / self.start) ** share for share in shares]


def read_grid(given: object, check: Callable[[object], float]) -> tuple[float, ...]:
    """A number, a range, or a list of either, as a sorted tuple."""
    parts = given if isinstance(given, list | tuple) else [given]
    items = [part for part in parts if not isinstance(part, dict)]
    ranged = [v for p in parts if isinstance(p, dict) for v in Range.model_validate(p).values()]
    if not 1 <= (count := len(items) + len(ranged)) <= MAX_GRID:
        raise ValueError(f"the grid has {count} values; it needs 1 to {MAX_GRID:,}")
    values = sorted(checks.rounded(check(item)) for item in items)
    if repeated := [value for value in values if values.count(value) > 1]:
        raise ValueError(f"{repeated[0]:g} appears twice")
    # A range may pass through a listed number, or begin where another ends.
    return tuple(sorted({*values, *(checks.rounded(check(value)) for value in ranged)}))


def grid_of(check: Callable[[object], float]) -> BeforeValidator:
    return BeforeValidator(lambda given: read_grid(given, check))


RANGE = Range.model_json_schema()
AS_GRID = WithJsonSchema(
    {"anyOf": [NUMBER, {"type": "array", "items": {"anyOf": [NUMBER, RANGE]}}, RANGE]}
)

Positive = Annotated[float, rounding(checks.positive), AS_NUMBER]
Fraction = Annotated[float, rounding(checks.fraction), AS_NUMBER]
Trials = Annotated[int, BeforeValidator(checks.trial_count), AS_NUMBER]
Points = Annotated[int, BeforeValidator(checks.whole(2, 10_000)), AS_NUMBER]
PositiveGrid = Annotated[tuple[float, ...], grid_of(checks.positive), AS_GRID]
RateGrid = Annotated[tuple[float, ...], grid_of(checks.non_negative), AS_GRID]
SignedGrid = Annotated[tuple[float, ...], grid_of(checks.signed), AS_GRID]
CapacityGrid = Annotated[tuple[float, ...], grid_of(checks.capacity), AS_GRID]
ShareGrid = Annotated[tuple[float, ...], grid_of(checks.surviving_share), AS_GRID]
