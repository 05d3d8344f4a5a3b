"""Read counts from files as people save them, guessing only where there is no doubt."""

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
