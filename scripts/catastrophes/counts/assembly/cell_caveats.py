"""What to say of the cells that were read as something other than a plain count."""

import numpy as np

from ..arrays import Mask, Places, by_series
from ..values.cells import UNSAVED, folded
from ..values.counts import ERROR_CELL
from ..wording import first_few, number_of, quoted
from .account import describe_cells
from .observations import Observations


def note_cells(observed: Observations, used: Mask) -> None:
    entries, notes = observed.entries, observed.notes
    notes.how += describe_cells(entries, observed.values, used)
    if absences := int((used & np.isin(entries.line, entries.absences)).sum()):
        notes.how.append(f"{number_of(absences, 'absence')} as 0")
    _warn_of_spreadsheet_errors(observed, used)
    _warn_of_lower_bounds(observed, used)
    _warn_of_bad_standard_errors(observed, used)


def _warn_of_spreadsheet_errors(observed: Observations, used: Mask) -> None:
    entries, forms = observed.entries, observed.values.forms.items()
    # #N/A is how a spreadsheet is told that a value is missing.
    broken = [i for i, form in forms if form == ERROR_CELL and folded(entries.counts[i]) != "#n/a"]
    for series, places in by_series(observed.series, used & np.isin(entries.count, broken)):
        cell = entries.counts[entries.count[places[0]]]
        what = "a formula with no saved value" if cell == UNSAVED else f"the error {quoted(cell)}"
        text = (
            f"The count is missing on {_lines(observed, places)}, where the spreadsheet has "
            f"{what}; mend the cell there, and save the file again."
        )
        observed.notes.warn(series, "spreadsheet error", text)


def _warn_of_lower_bounds(observed: Observations, used: Mask) -> None:
    entries = observed.entries
    bounds = [i for i, form in observed.values.forms.items() if form == "least"]
    for series, places in by_series(observed.series, used & np.isin(entries.count, bounds)):
        cell = entries.counts[entries.count[places[0]]]
        text = (
            f"On {_lines(observed, places)}, a lower bound such as {quoted(cell)} was taken as the "
            "count; if there may have been far more, add it to `missing`."
        )
        observed.notes.warn(series, "lower bound", text)


def _warn_of_bad_standard_errors(observed: Observations, used: Mask) -> None:
    if not observed.errors:
        return
    for series, places in by_series(observed.series, used & observed.has_bad_error):
        cause = observed.errors.faults[observed.entries.error[places[0]]].cause
        text = f"The standard error is unknown on {_lines(observed, places)}: {cause}."
        observed.notes.warn(series, "unknown standard error", text)


def _lines(observed: Observations, places: Places) -> str:
    lines = [str(line) for line in np.unique(observed.entries.line[places])]
    return f"line{'s' if lines[1:] else ''} {first_few(lines)}"
