"""One series that fails gets a status, so that the others still get their answers."""

import traceback

from ..checks import InputError
from ..files import FileError
from ..report.caveats import Caveat

NOT_THE_SERIES = (OSError, MemoryError, ImportError, FileError)
"""Faults of the machine or the installation. They may pass, so they must not be stored."""


def failure(error: Exception) -> Caveat:
    """For an error that is being handled. An unforeseen one leaves its traceback in the log."""
    if isinstance(error, InputError):
        return Caveat("failed", str(error))
    traceback.print_exc()
    text = f"{type(error).__name__} ({error}), which is a fault of ours, so please report it"
    return Caveat("failed", text)
