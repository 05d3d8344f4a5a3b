"""The keys of a fit. Those about the file come from `Options`, and the models' from `Settings`."""

from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, create_model

from .. import checks
from ..checks import InputError
from ..counts.options import LIST_OPTIONS, Options
from ..inference.forecast.actions import KEYS, read_action
from ..inference.forecast.thresholds import DEFAULT_THRESHOLD, Threshold, read_threshold, share_of
from ..inference.settings import Settings
from .fields import AS_GRID, Positive, PositiveGrid, Section, read_grid

Words = Annotated[
    tuple[str, ...],
    BeforeValidator(
        lambda given: [*map(str, given if isinstance(given, list | tuple) else [given])],
        json_schema_input_type=str | list[str | float],
    ),
]


def _thresholds(given: object) -> tuple[Threshold, ...]:
    """Sizes in rising order, and then shares. The first is the one that figures show."""
    items = given if isinstance(given, list | tuple) else [given]
    shares = [read_threshold(item) for item in items if str(item).strip().endswith("%")]
    if not shares:
        return read_grid(given, checks.positive)
    if repeated := [share for share in shares if shares.count(share) > 1]:
        raise ValueError(f"{repeated[0]} appears twice")
    sizes = [item for item in items if not str(item).strip().endswith("%")]
    shares.sort(key=lambda share: share_of(share) or 0)
    return (*(read_grid(sizes, checks.positive) if sizes else ()), *shares)


Thresholds = Annotated[tuple[Threshold, ...], BeforeValidator(_thresholds), AS_GRID]


def _actions(given: object) -> dict[str, dict[str, float]]:
    example = "as in {fewer_spills: {lambda_times: 0.5}}"
    if not isinstance(given, dict):
        raise ValueError(f"{given!r} should name each action, {example}")
    actions = {}
    for name in sorted(given, key=str):
        if (changes := given[name]) is None:
            continue
        if name in KEYS and not isinstance(changes, dict):
            raise InputError(name, f"is a change; put it under a name for the action, {example}")
        if not str(name).strip():
            raise ValueError(f"an action needs a name, {example}")
        action = read_action(changes, str(name))
        actions[str(name)] = {key: getattr(action, key) for key in KEYS if key in changes}
    return actions


Actions = Annotated[
    dict[str, dict[str, float]],
    BeforeValidator(_actions, json_schema_input_type=dict[str, dict[str, str | float] | None]),
]


def _reader_keys() -> dict[str, Any]:
    """Each of the reader's options, with its own check and description."""
    keys = {}
    for option in fields(Options):
        spelt = str | float | list[str | float] if option.name in LIST_OPTIONS else str | float
        check = BeforeValidator(option.metadata["check"], json_schema_input_type=spelt)
        described = Field(option.default, description=option.metadata["description"])
        keys[option.name] = (Annotated[option.type, check], described)
    return keys


def _model_keys() -> dict[str, Any]:
    """Each described field of `Settings`, which checks the values once the file is read."""
    as_typed: dict[object, Any] = {
        tuple[str, ...]: Words | None,
        Mapping[str, Any]: dict[str, Any] | None,
        float | None: Positive | None,
        float | str | None: Any,
    }
    return {
        option.name: (
            as_typed.get(option.type, option.type),
            Field(option.default, description=text),
        )
        for option in fields(Settings)
        if (text := option.metadata["description"])
    }


if TYPE_CHECKING:
    ReaderKeys = Section

    class ModelKeys(BaseModel):
        replicates: bool
        inoculum: float | str | None
else:
    ReaderKeys = create_model("ReaderKeys", __base__=Section, **_reader_keys())
    ModelKeys = create_model("ModelKeys", __base__=Section, **_model_keys())


class Fit(ModelKeys, ReaderKeys):
    """A file of counts, and what to ask of each series in it."""

    counts: str
    """The file: delimited text, xlsx or xls."""
    threshold: Thresholds = (DEFAULT_THRESHOLD,)
    """The population counts as lost at or below this: a size, or a share of the present size.
    It is 10% if not given."""
    horizons: PositiveGrid | None = None
    """Times after the last count, in the file's unit (years, for dates), by which the risk is
    reported. If not given: 20, 50 and 100 years, or what suits a short span of counts."""
    generation_time: Positive | None = None
    """In years. It asks for Red List criteria A and E, and sets the pace of some priors."""
    what_if: Actions | None = None
    """Actions to compare, by name. Each sets some of lambda_times, K_times, growth_plus, release
    and harvest."""
    draw: Words | None = None
    """The series that get a figure; the first 12 if not given."""

    @property
    def options(self) -> Options:
        """How to read the file."""
        return Options(**{option.name: getattr(self, option.name) for option in fields(Options)})
