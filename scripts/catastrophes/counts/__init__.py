"""Read counts from files as people save them, guessing only where there is no doubt.

Start at `reading.read`, which takes a path and `Options` and returns `Counts`. A file passes
through four packages:

    formats    from bytes to rows of cells
    layout     from rows to columns with a meaning, and the entries in them
    values     from the text of cells to numbers, dates and durations
    assembly   from entries to series: choosing, screening, merging and combining

A *fault* is a reason why something cannot be read, and ends as an InputError that names the option
which mends it. A *caveat* is about something that was read, but may be wrong. The *account* is the
sentence that tells every guess, and all that was left out.
"""

from typing import TYPE_CHECKING, Any

from .options import Options
from .timescales import Timescale, caveats_about_times, judge_times

if TYPE_CHECKING:
    from .reading import read
    from .series import Counts, Series

__all__ = ["Counts", "Options", "Series", "Timescale", "caveats_about_times", "judge_times", "read"]


def __getattr__(name: str) -> Any:
    """A config needs the options and the decoder, but not numpy."""
    if name not in __all__:
        raise AttributeError(name)
    from . import reading

    return getattr(reading, name)
