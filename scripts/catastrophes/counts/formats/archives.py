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
from pathlib import Path
from typing import Any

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
DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, tarfile.TarError)


def contents(path: Path) -> dict[str, bytes]:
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


def _unpacked(data: bytes) -> dict[str, bytes]:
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
                return {name: archive.read(name) for name in names if not CLUTTER.search(name)}
    elif data[257:262] == b"ustar":  # the mark of a tar archive
        with tarfile.open(fileobj=io.BytesIO(data)) as tar:
            parts = [part for part in tar if part.isfile() and not CLUTTER.search(part.name)]
            within_size(sum(part.size for part in parts), ", when unpacked")
            return {part.name: file.read() for part in parts if (file := tar.extractfile(part))}
    return {"": data}
