"""What to say of the cells that were read as something other than a plain count."""

import numpy as np

from ..arrays import Mask, Places
from ..values.cells import UNSAVED, folded
from ..values.counts import ERROR_CELL
from ..wording import first_few, number_of, quoted
from .account import describe_cells
from .observations import Observations, by_series, has_bad_error


def note_cells(observed: Observations, used: Mask) -> None:
    entries, notes, owner = observed.entries, observed.notes, observed.naming.owner
    notes.how += describe_cells(entries, observed.values, used)
    if absences := int((used & np.isin(entries.line, entries.absences)).sum()):
        notes.how.append(f"{number_of(absences, 'absence')} as 0")
    # #N/A is how a spreadsheet is told that a value is missing.
    forms = observed.values.forms.items()
    broken = [i for i, form in forms if form == ERROR_CELL and folded(entries.counts[i]) != "#n/a"]
    for series, places in by_series(owner, used & np.isin(entries.count, broken)):
        cell = entries.counts[entries.count[places[0]]]
        what = "a formula with no saved value" if cell == UNSAVED else f"the error {quoted(cell)}"
        notes.warn(
            series,
            "spreadsheet error",
            f"The count is missing on {_lines(observed, places)}, where the spreadsheet has {what}; "
            "mend the cell there, and save the file again.",
        )
    bounds = [i for i, form in forms if form == "least"]
    for series, places in by_series(owner, used & np.isin(entries.count, bounds)):
        cell = entries.counts[entries.count[places[0]]]
        notes.warn(
            series,
            "lower bound",
            f"On {_lines(observed, places)}, a lower bound such as {quoted(cell)} was taken as the "
            "count; if there may have been far more, add it to `missing`.",
        )
    for series, places in by_series(owner, used & has_bad_error(observed)):
        assert observed.errors
        cause = observed.errors.faults[entries.error[places[0]]].cause
        text = f"The standard error is unknown on {_lines(observed, places)}: {cause}."
        notes.warn(series, "unknown standard error", text)


def _lines(observed: Observations, places: Places) -> str:
    lines = [str(line) for line in np.unique(observed.entries.line[places])]
    return f"line{'s' if lines[1:] else ''} {first_few(lines)}"
