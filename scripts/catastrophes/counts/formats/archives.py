"""The files in a compressed file or an archive, within the limit on size."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from xml.etree import ElementTree

from ...checks import InputError

MAX_BYTES = 250 * 10**6
ZIP = b"PK\3\4"
COMPRESSED: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
CLUTTER = re.compile(r"(^|/)(\.[^/]|__MACOSX)|\.(xml|json|html?|md|pdf|png|jpe?g|r|py)$", re.I)
DESCRIPTOR = "meta.xml"
"""Says how the tables of a Darwin Core archive are written."""
DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, tarfile.TarError)


class File(NamedTuple):
    data: bytes
    quote: str = '"'
    """The mark that may enclose a cell; empty if its archive says that none does."""


def contents(path: Path) -> dict[str, File]:
    """By name; a file that is no archive has none."""
    try:
        with path.open("rb") as file:
            within_size(path.stat().st_size)
            data = file.read(MAX_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise InputError("counts", str(error.strerror)) from None
    within_size(len(data))
    try:
        return _unpacked(data)
    except InputError:
        raise
    except (*DAMAGE, zipfile.BadZipFile, RuntimeError) as error:  # the last for a password
        cause = f"is not a workbook or an archive that can be read ({error})"
        raise InputError("counts", cause) from None


def within_size(size: int, when: str = "") -> None:
    if size > MAX_BYTES:
        raise InputError("counts", f"holds over {MAX_BYTES // 10**6} MB, the limit{when}; split it")


def _unpacked(data: bytes) -> dict[str, File]:
    for mark, opened in COMPRESSED.items():
        if re.match(mark, data):
            with opened(io.BytesIO(data)) as file:
                data = file.read(MAX_BYTES + 1)
            within_size(len(data), ", when unpacked")
    if data.startswith(ZIP):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            within_size(sum(part.file_size for part in archive.infolist()), ", when unpacked")
            if not WORKBOOK_PARTS & set(archive.namelist()):
                names = [name for name in archive.namelist() if not name.endswith("/")]
                return _files({name: archive.read(name) for name in names if _is_wanted(name)})
    elif data[257:262] == b"ustar":  # the mark of a tar archive
        with tarfile.open(fileobj=io.BytesIO(data)) as tar:
            parts = [part for part in tar if part.isfile() and _is_wanted(part.name)]
            within_size(sum(part.size for part in parts), ", when unpacked")
            return _files({p.name: file.read() for p in parts if (file := tar.extractfile(p))})
    return {"": File(data)}


def _is_wanted(name: str) -> bool:
    return PurePosixPath(name).name == DESCRIPTOR or not CLUTTER.search(name)


def _files(parts: dict[str, bytes]) -> dict[str, File]:
    descriptors = [name for name in parts if PurePosixPath(name).name == DESCRIPTOR]
    quotes = {
        PurePosixPath(name).parent / location: quote
        for name in descriptors
        for location, quote in _stated_quotes(parts[name]).items()
    }
    return {
        name: File(data, quotes.get(PurePosixPath(name), '"'))
        for name, data in parts.items()
        if name not in descriptors
    }


def _stated_quotes(descriptor: bytes) -> dict[str, str]:
    """By file. Where the descriptor cannot be read, stray quotes are still looked for later."""
    try:
        tables = ElementTree.fromstring(descriptor)
    except (ElementTree.ParseError, LookupError, ValueError):  # the last two for its encoding
        return {}
    return {
        (location.text or "").strip(): quote
        for table in tables
        if (quote := table.get("fieldsEnclosedBy")) in ("", "'")
        for location in table.iterfind(".//{*}location")
    }
