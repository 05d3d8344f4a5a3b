"""Read counts from files as people save them, guessing only where there is no doubt."""

from .options import Options
from .series import Counts, Series, read

__all__ = ["Counts", "Options", "Series", "read"]
