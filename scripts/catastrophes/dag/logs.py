"""What a job leaves behind: its log, and the versions that its stage ran with."""

import gc
import json
import logging
import os
import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .. import files
from ..native.cache import ensure_cache

LIBRARIES = ("numpy", "scipy", "pandas", "llvmlite", "numba", "matplotlib", "seaborn", "jinja2")
OVER_THE_BAR = "\r\033[K" if sys.stderr.isatty() else ""
"""Clears the terminal's line, on which the run may be drawing its progress bar."""


def tell(message: str) -> None:
    print(OVER_THE_BAR + message, file=sys.stderr)


@contextmanager
def logged(log: str) -> Iterator[list[str]]:
    """Run a job, and write the lines that it collects to its log.

    A failure also goes to standard error, which is all that is left when the disk is full.
    The library's own exceptions carry a message for the user and need no traceback.
    """
    gc.set_threshold(50_000)  # most of a short job is imports, which make no garbage
    warnings.formatwarning = lambda message, *_: f"{OVER_THE_BAR}Warning: {message}\n"
    ensure_cache(fallback=".snakemake/kernels")
    logging.basicConfig(format=f"{OVER_THE_BAR}%(message)s")
    logging.getLogger("catastrophes").setLevel(logging.INFO)  # as that a kernel is being compiled
    lines: list[str] = []
    began = time.perf_counter()
    try:
        yield lines
        files.ensure_text(Path(log).with_name("versions.json"), json.dumps(_versions()))
        lines.append(f"done in {time.perf_counter() - began:.2f} s")
    except Exception as error:
        ours = type(error).__module__.startswith("catastrophes.")
        lines.append(f"Error: {error}" if ours else traceback.format_exc())
        sys.exit(OVER_THE_BAR + lines[-1])
    finally:
        with suppress(OSError):
            Path(log).write_text("\n".join([*lines, ""]), encoding="utf-8")
    gc.freeze()  # spares the exit a last collection


def _versions() -> dict[str, str]:
    """From the names of the installed folders: importlib.metadata is slow to load."""
    found = {"python": sys.version.split()[0]}
    for folder in filter(os.path.isdir, reversed(sys.path)):
        for entry in os.listdir(folder):
            name, _, version = os.path.splitext(entry)[0].lower().partition("-")
            if name in LIBRARIES and entry.endswith("-info"):
                found[name] = version.partition("-")[0]
    return found
