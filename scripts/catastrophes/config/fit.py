"""The keys of a fit. Those about the file and the priors are checked by the code that uses them."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from .fields import Positive, PositiveGrid, Section

Words = Annotated[
    tuple[str, ...],
    BeforeValidator(
        lambda given: [*map(str, given if isinstance(given, list | tuple) else [given])],
        json_schema_input_type=str | list[str | float],
    ),
]


class Fit(Section):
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

    time: Words = ()
    """The column of times or dates; or those of the year, month and day."""
    count: Words = ()
    """The column of counts. Several, or `*`, give a series each."""
    series: Words = ()
    """The columns that tell series apart, or `none`."""
    missing: Words = ()
    """More ways in which a missing count is written, such as -99."""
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
