"""Any shard on disk: a NumPy archive of arrays, and a JSON `header` that says what they are."""

import io
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from .. import files

T = TypeVar("T")
Header = dict[str, Any]
Arrays = dict[str, np.ndarray]


def write(path: str | Path, header: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
    # In memory first: on a full disk, NumPy 2.0's half-written archive prints a traceback.
    archive = io.BytesIO()
    np.savez(archive, header=json.dumps(header), **arrays)
    with files.atomic(path) as file:
        file.write(archive.getbuffer())


def read(
    path: str | Path,
    newest: int,
    belongs: Callable[[Header], bool],
    parse: Callable[[Header, Arrays], T],
) -> T:
    """What a shard holds, once its checksums, its format and its name have passed."""
    try:
        with open(path, "rb") as file, np.load(file) as archive:
            if archive.zip.testzip():
                raise ValueError("bad checksum")
            arrays = dict(archive)
        header = json.loads(arrays.pop("header").item())
        if header["format"] > newest:
            fault = f"has format {header['format']}, but this version reads up to format {newest}"
        elif not belongs(header):
            fault = "holds something other than its name says"
        else:
            return parse(header, arrays)
    except FileNotFoundError:
        raise files.FileError(f"shard {path} is missing. Run again to compute it.") from None
    except Exception as error:  # damage surfaces as almost any exception type
        fault = f"is damaged ({type(error).__name__})"
    raise files.FileError(f"shard {path} {fault}. Delete that file and run again to recompute it.")
