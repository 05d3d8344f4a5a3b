"""The keys of a fit. Those about the file and the priors are checked by the code that uses them."""

from dataclasses import fields
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Field, create_model

from ..counts.options import LIST_OPTIONS, Options
from .fields import Positive, PositiveGrid, Section

Words = Annotated[
    tuple[str, ...],
    BeforeValidator(
        lambda given: [*map(str, given if isinstance(given, list | tuple) else [given])],
        json_schema_input_type=str | list[str | float],
    ),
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


if TYPE_CHECKING:
    ReaderKeys = Section
else:
    ReaderKeys = create_model("ReaderKeys", __base__=Section, **_reader_keys())


class Fit(ReaderKeys):
    """A file of counts, and what to ask of each series in it."""

    counts: str
    """The file: delimited text, xlsx or xls."""
    threshold: PositiveGrid
    """The population counts as extinct at or below this."""
    horizons: PositiveGrid = (20.0, 50.0, 100.0)
    """Times after the last count by which the risk is reported."""
    generation_time: Positive | None = None
    """In years. Says that time is in years, and asks for Red List criterion E."""
    draw: Words | None = None
    """The series that get a figure; the first 12 if not given."""

    models: Words | None = None
    """Of exponential and logistic, each also with +catastrophes; all four if not given."""
    priors: dict[str, Any] | None = None
    """By parameter: a number to fix it, {median, log_sd}, {mean, sd} or {low, high}."""
    replicates: bool = False
    """The series share their parameters; or, where times repeat, each count is of another host."""
    inoculum: Any = None
    """The size at time 0, or `fitted`."""
    detection_limit: Positive | None = None
    """A zero is a count below this; half the smallest positive count if not given."""

    @property
    def options(self) -> Options:
        """How to read the file."""
        return Options(**{option.name: getattr(self, option.name) for option in fields(Options)})
