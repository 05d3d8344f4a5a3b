"""Writing files whole, and naming them by their content."""

import errno
import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

PACKAGE = Path(__file__).resolve().parent
HOME = PACKAGE / "pipeline" if (PACKAGE / "pipeline").is_dir() else PACKAGE.parents[1]
"""The folder of the Snakefile: inside the installed package, or the checkout."""

FREE_TEXT = ("series", "replicate", "action")
"""The columns whose text comes from users' files, and so may be anything."""


class FileError(Exception):
    """A file that cannot be read or written. The message says how to mend it."""


@contextmanager
def atomic(path: str | Path) -> Iterator[IO[bytes]]:
    """Open `path` for writing, such that it appears complete or not at all."""
    path = Path(path)
    partial = path.with_name(f".{path.name}.{os.urandom(4).hex()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())  # network file systems may report a full disk only now
        partial.replace(path)
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        remedy = "Make room there" if is_full else "Make that folder writable"
        raise FileError(
            f"cannot write {path}: {error.strerror or error}. {remedy} or choose "
            "another folder with --directory, then run again; finished work is kept."
        ) from None
    finally:
        if os.path.exists(partial):
            partial.unlink()


def write_text(path: str | Path, text: str) -> None:
    with atomic(path) as file:
        file.write(text.encode())


def text_or_empty(path: str | Path) -> str:
    """Empty if there is no such file."""
    return Path(path).read_text(encoding="utf-8") if os.path.exists(path) else ""


def ensure_text(path: Path, text: str) -> None:
    """Write the file unless it holds this text already."""
    if not path.exists() or path.read_bytes() != text.encode():
        write_text(path, text)


def guarded(text: str) -> str:
    """For a CSV cell: an apostrophe keeps a spreadsheet from taking the text for a formula."""
    return re.sub(r"^(?='*[=+@\t\r-])", "'", text)


def unguarded(text: str) -> str:
    return re.sub(r"^'(?='*[=+@\t\r-])", "", text)


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


def checksum(path: str | Path) -> str | None:
    """None if there is no such file."""
    return digest(Path(path).read_bytes()) if os.path.exists(path) else None


def source_digest(*names: str) -> str:
    """A fingerprint of these modules and sub-packages of the library."""
    paths = [PACKAGE / name for name in names]
    sources = [file for p in paths for file in (sorted(p.rglob("*.py")) if p.is_dir() else [p])]
    return digest(*(file.read_bytes().replace(b"\r\n", b"\n") for file in sources))
