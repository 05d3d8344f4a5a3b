"""Machine code on disk. The cache only saves time, so any fault in it means compiling."""

import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from .. import files


def cache_folder() -> Path:
    if chosen := os.environ.get("CATASTROPHES_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "catastrophes")


def ensure_cache(fallback: str) -> None:
    """Keep kernels in `fallback` if the usual folder is read-only, so that jobs share them."""
    with suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
    if not os.access(cache_folder(), os.W_OK):
        os.environ["CATASTROPHES_CACHE"] = fallback


def cached(name: str, make: Callable[[], bytes]) -> bytes:
    """Of several processes that ask at once, one makes it and the others wait."""
    path = cache_folder() / f"{name}.kernel"
    with ExitStack() as stack:
        with suppress(ImportError, OSError):  # without locks, several jobs compile; that is safe
            import fcntl

            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(stack.enter_context(path.with_suffix(".lock").open("a")), fcntl.LOCK_EX)
        with suppress(OSError):
            checksum, _, code = path.read_bytes().partition(b"\n")
            if checksum == files.digest(code).encode():
                return code
        code = make()
        with suppress(files.FileError), files.atomic(path) as file:
            file.write(files.digest(code).encode() + b"\n" + code)
        return code
